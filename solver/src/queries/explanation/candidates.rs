//! The assumptions that may repair a specification: instances of a few patterns, as in the mining
//! of assumptions by Li, Dworkin and Seshia (2011).

use rustc_hash::FxHashSet;
use tlsf_ltl::arithmetic::{Relation, Sum};
use tlsf_ltl::formula::window::Window;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Unary};
use tlsf_ltl::specification::{EnumValue, Section, Signal, Specification};

use crate::collections::FxIndexSet;
use crate::prover::formulas::literal;

/// Patterns over two signals draw on so many conditions of each side, which gives about as many
/// candidates as can be tried in a few seconds.
const MOST_PAIRED: usize = 48;
/// Pairs within a wider bus would be too many to assume.
const WIDEST_EXCLUSION: u32 = 64;

/// Which part of a signal a condition is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Index {
    Single,
    Bit(u32),
    /// The repair is a conjunction over all bits.
    Each,
    /// The bus has this value of its enum.
    Value(usize),
    /// The number is no less than this, which is above its least value and no more than its largest.
    AtLeast(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Condition {
    /// Among the outputs for a trigger, and otherwise among the inputs.
    pub signal: usize,
    pub index: Index,
    pub holds: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Repair {
    /// `G F c`
    Fairness(Condition),
    /// `c` in the first step.
    Initial(Condition),
    /// `c` in every step, for a number.
    Bound(Condition),
    /// `c || d` in every step.
    Exclusion(Condition, Condition),
    /// In every step, at most one bit of this input is high.
    AtMostOne(usize),
    /// `G (trigger -> F c)`
    Response { trigger: Condition, answer: Condition },
    /// `!c -> G[1:steps] c` in every step: an event on an input is followed by a pause.
    Spacing { pause: Condition, steps: u32 },
    /// `trigger -> X c` in every step.
    PromptResponse { trigger: Condition, answer: Condition },
}

/// `bus == value`, as the evaluator writes it.
pub fn value_formula(arena: &mut Arena, bus: &Signal, value: &EnumValue) -> Formula {
    let symbol = arena.symbol(&bus.name);
    let mut cubes = Vec::new();
    for pattern in &value.patterns {
        let fixed = (0..).zip(pattern.bytes()).filter(|&(_, wanted)| wanted != b'*');
        let bit = |(bit, wanted)| literal(arena, Atom::new(symbol, Some(bit)), wanted == b'1');
        let literals = Vec::from_iter(fixed.map(bit));
        cubes.push(arena.fold(Binary::And, literals));
    }
    arena.fold(Binary::Or, cubes)
}

impl Condition {
    /// `each` is the bit that [`Index::Each`] stands for.
    fn formula(self, arena: &mut Arena, signals: &[Signal], each: u32) -> Formula {
        let signal = &signals[self.signal];
        let symbol = arena.symbol(&signal.name);
        let formula = match self.index {
            Index::Single => arena.atom(symbol, None),
            Index::Bit(bit) => arena.atom(symbol, Some(bit)),
            Index::Each => arena.atom(symbol, Some(each)),
            Index::Value(value) => value_formula(arena, signal, &signal.values[value]),
            Index::AtLeast(bound) => {
                let bits = Vec::from_iter(signal.bits().map(|bit| arena.atom(symbol, bit)));
                let number = Sum::binary(&bits)
                    .and_then(|it| it.compare(arena, Relation::GreaterEqual, bound.into()));
                number.expect("a range has at most 32 bits")
            }
        };
        if self.holds { formula } else { arena.unary(Unary::Not, formula) }
    }

    /// The width of the bus, if this is about each of its bits.
    fn range(self, signals: &[Signal]) -> Option<u32> {
        if self.index == Index::Each { signals[self.signal].width } else { None }
    }

    /// The condition, for each bit that it is about.
    pub(super) fn formulas(self, specification: &mut Specification) -> Vec<Formula> {
        Repair::Initial(self).formulas(specification)
    }
}

impl Repair {
    pub fn section(self) -> Section {
        match self {
            Repair::Fairness(_) | Repair::Response { .. } => Section::Assume,
            Repair::Initial(_) => Section::Initially,
            _ => Section::Require,
        }
    }

    /// Conditions on inputs, each of which makes the repair hold if it holds in every step.
    pub fn demands(mut self) -> Vec<Condition> {
        if let Repair::AtMostOne(signal) = self {
            return vec![Condition { signal, index: Index::Each, holds: false }];
        }
        let conditions = self.conditions_mut().into_iter();
        conditions.filter(|&(_, is_trigger)| !is_trigger).map(|(it, _)| *it).collect()
    }

    /// Each condition, and whether it is a trigger.
    pub(super) fn conditions_mut(&mut self) -> Vec<(&mut Condition, bool)> {
        match self {
            Repair::Fairness(only)
            | Repair::Initial(only)
            | Repair::Bound(only)
            | Repair::Spacing { pause: only, .. } => {
                vec![(only, false)]
            }
            Repair::Exclusion(one, other) => vec![(one, false), (other, false)],
            Repair::AtMostOne(_) => Vec::new(),
            Repair::Response { trigger, answer } | Repair::PromptResponse { trigger, answer } => {
                vec![(answer, false), (trigger, true)]
            }
        }
    }

    /// What it says about a whole trace.
    pub(super) fn claim(self, specification: &mut Specification) -> Formula {
        let lines = self.formulas(specification);
        let claim = specification.arena.fold(Binary::And, lines);
        match self.section() {
            Section::Require => specification.arena.unary(Unary::Globally, claim),
            _ => claim,
        }
    }

    /// The lines that it adds to its section.
    pub(super) fn formulas(self, specification: &mut Specification) -> Vec<Formula> {
        let Specification { arena, inputs, outputs, .. } = specification;
        let demands = self.demands();
        let width = demands.iter().find_map(|demand| demand.range(inputs)).unwrap_or(1);
        let mut lines = Vec::new();
        for each in 0..width {
            let demand = demands[0].formula(arena, inputs, each);
            match self {
                Repair::Fairness(_) => {
                    lines.push(arena.under([Unary::Globally, Unary::Finally], demand))
                }
                Repair::Initial(_) | Repair::Bound(_) => lines.push(demand),
                Repair::Exclusion(_, other) => {
                    let other = other.formula(arena, inputs, each);
                    lines.push(arena.binary(Binary::Or, demand, other));
                }
                Repair::AtMostOne(_) => lines.extend((each + 1..width).map(|later| {
                    let other = demands[0].formula(arena, inputs, later);
                    arena.binary(Binary::Or, demand, other)
                })),
                Repair::Response { trigger, .. } => {
                    let trigger = trigger.formula(arena, outputs, each);
                    let eventually = arena.unary(Unary::Finally, demand);
                    lines.push(arena.over(Unary::Globally, Binary::Implies, trigger, eventually));
                }
                Repair::Spacing { steps: last, .. } => {
                    let (step, operand) = (Unary::Next, demand);
                    let pause = Window { is_universal: true, step, first: 1, last, operand };
                    let pause = pause.formula(arena);
                    lines.push(arena.binary(Binary::Or, demand, pause));
                }
                Repair::PromptResponse { trigger, .. } => {
                    let trigger = trigger.formula(arena, outputs, each);
                    let next = arena.unary(Unary::Next, demand);
                    lines.push(arena.binary(Binary::Implies, trigger, next));
                }
            }
        }
        lines
    }
}

/// The repairs over these atoms, liveness before safety. The earlier sets of atoms are preferred.
/// A spacing stands for all that are longer.
/// Each bound on a number is the one that assumes most, and is to be weakened.
pub fn candidates(
    specification: &mut Specification,
    relevant: &[FxIndexSet<Atom>],
    finite: bool,
) -> Vec<Repair> {
    let Specification { arena, inputs, outputs, .. } = specification;
    let answers = conditions(arena, inputs, relevant, false);
    let paired = &answers[..answers.len().min(MOST_PAIRED)];
    let mut triggers = conditions(arena, outputs, relevant, true);
    triggers.truncate(MOST_PAIRED);
    triggers.sort_by_key(|it| !it.holds && !matches!(it.index, Index::Value(_)));
    let mut responses = Vec::new();
    for &trigger in &triggers {
        let range = trigger.range(outputs);
        let fitting = paired.iter().filter(|it| match (trigger.index, it.index) {
            (Index::Each, _) => it.range(inputs) == range,
            (Index::Bit(_), Index::Each) => false,
            _ => true,
        });
        responses.extend(fitting.map(|&answer| (trigger, answer)));
    }
    // A controller that may stop need not wait for anything, so liveness is not assumed of it.
    let mut all = Vec::from_iter(answers.iter().filter(|_| !finite).copied().map(Repair::Fairness));
    let eventual = responses.iter().filter(|_| !finite);
    all.extend(eventual.map(|&(trigger, answer)| Repair::Response { trigger, answer }));
    all.extend(answers.iter().copied().map(Repair::Initial));
    let on_numbers = answers.iter().filter(|it| matches!(it.index, Index::AtLeast(_)));
    all.extend(on_numbers.copied().map(Repair::Bound));
    for (at, &one) in paired.iter().enumerate() {
        let range = one.range(inputs);
        if !one.holds && range.is_some_and(|width| (2..=WIDEST_EXCLUSION).contains(&width)) {
            all.push(Repair::AtMostOne(one.signal));
        }
        let fits = |other: &&Condition| match (one.index, other.index) {
            (Index::Bit(bit), Index::Bit(other_bit)) if bit != other_bit => true,
            (Index::Each, Index::Each) if other.range(inputs) != range => false,
            (Index::Each, Index::Bit(_)) | (Index::Bit(_), Index::Each) => false,
            _ => one.signal != other.signal,
        };
        all.extend(paired[at..].iter().filter(fits).map(|&other| Repair::Exclusion(one, other)));
    }
    all.extend(answers.iter().map(|&pause| Repair::Spacing { pause, steps: 1 }));
    all.extend(
        responses.iter().map(|&(trigger, answer)| Repair::PromptResponse { trigger, answer }),
    );
    all
}

fn conditions(
    arena: &mut Arena,
    signals: &[Signal],
    relevant: &[FxIndexSet<Atom>],
    are_triggers: bool,
) -> Vec<Condition> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    for atoms in relevant {
        for (at, signal) in signals.iter().enumerate() {
            let symbol = arena.symbol(&signal.name);
            let bits = signal.bits().filter(|&bit| atoms.contains(&Atom::new(symbol, bit)));
            let mut indices = Vec::from_iter(bits.map(|bit| bit.map_or(Index::Single, Index::Bit)));
            if indices.is_empty() {
                continue;
            } else if let Some(bounds) = &signal.bounds {
                if bounds.start() < bounds.end() && seen.insert((at, Index::Single)) {
                    found.extend([false, true].map(|holds| {
                        let bound =
                            if holds == are_triggers { bounds.start() + 1 } else { *bounds.end() };
                        Condition { signal: at, index: Index::AtLeast(bound), holds }
                    }));
                }
                continue;
            } else if !signal.values.is_empty() {
                indices = (0..signal.values.len()).map(Index::Value).collect();
            } else if signal.width.is_some_and(|width| width > 1) {
                indices.push(Index::Each);
            }
            indices.retain(|&index| seen.insert((at, index)));
            // Ruling out a value is weaker than demanding another, or of two values the same.
            for holds in [false, true].into_iter().filter(|&it| it || signal.values.len() != 2) {
                found.extend(indices.iter().map(|&index| Condition { signal: at, index, holds }));
            }
        }
    }
    found
}

//! The sanity checks of a specification, and where its shape suggests them.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::traversal::conjuncts;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};
use tlsf_ltl::specification::{Conjunct, EnumValue, Equation, Section, Signal, Specification};

use super::Tester;
use crate::budget::{Budget, Halt};
use crate::queries::explanation::value_formula;
use crate::queries::satisfiability::is_assumption;

/// Formulas are in the arena of the specification. Outputs and conjuncts go by their index.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum SanityCheck {
    Allow(Formula),
    Forbid(Formula),
    Cover(Formula),
    /// About the item that starts with this conjunct.
    Vacuous {
        conjunct: usize,
        triggered: Formula,
    },
    Unreachable {
        output: usize,
        value: usize,
        reached: Formula,
    },
    /// `bit` is set for one signal of a plain bus.
    Stuck {
        output: usize,
        bit: Option<u32>,
    },
    /// `gap` holds in a step without a case, and `stays` where the output keeps its value.
    MissingCase {
        output: usize,
        cases: Vec<UpdateCase>,
        gap: Formula,
        stays: Formula,
    },
    BreakableLater,
}

/// A conjunct that gives an output its next value under some condition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct UpdateCase {
    pub conjunct: usize,
    condition: Formula,
    /// The implications around the equation.
    pub depth: usize,
    /// The next value is computed from the present one.
    pub is_recurrence: bool,
}

impl Tester<'_> {
    /// `is_item` tells the lines that the author wrote in ASSERT or GUARANTEE.
    pub fn checks_on_weaknesses(
        &mut self,
        is_item: impl Fn(&Conjunct) -> bool,
    ) -> Result<Vec<SanityCheck>, Halt> {
        let (is_finite, specification) = (self.specification.is_finite(), &mut self.specification);
        let mut steps = Vec::new();
        for (at, conjunct) in specification.conjuncts.iter().enumerate().filter(|it| is_item(it.1))
        {
            self.budget.spend(1)?;
            steps.push((at, step_of(&specification.arena, conjunct)));
        }
        let mut checks = vacuities(specification, &steps, self.budget)?;
        checks.extend(missing_cases(specification, &steps, is_finite, self.budget)?);
        let Specification { arena, outputs, conjuncts, .. } = specification;
        for (output, signal) in outputs.iter().enumerate().filter(|it| !it.1.is_internal) {
            self.budget.spend(signal.values.len() + signal.bits().count())?;
            for (value, named) in signal.values.iter().enumerate() {
                let is_taken = value_formula(arena, signal, named);
                let reached = arena.unary(Unary::Finally, is_taken);
                checks.push(SanityCheck::Unreachable { output, value, reached });
            }
            let is_whole = signal.bounds.is_some() || !signal.values.is_empty();
            let parts = if is_whole { vec![None] } else { Vec::from_iter(signal.bits()) };
            for bit in parts.into_iter().filter(|_| !is_finite) {
                checks.push(SanityCheck::Stuck { output, bit });
            }
        }
        if conjuncts.iter().any(|conjunct| is_assumption(conjunct.section)) {
            checks.push(SanityCheck::BreakableLater);
        }
        Ok(checks)
    }
}

/// What a conjunct says of every step, if that is all it says.
fn step_of(arena: &Arena, conjunct: &Conjunct) -> Option<Formula> {
    match arena.node(conjunct.formula) {
        Node::Unary(Unary::Globally, step) => Some(step),
        _ if conjunct.section == Section::Assert => Some(conjunct.formula),
        _ => None,
    }
}

/// That the output, or this bit of it, has the same value in the next step.
pub(super) fn stays(arena: &mut Arena, signal: &Signal, bit: Option<u32>) -> Formula {
    // An enum may have several patterns for one value.
    let is_ambiguous = |it: &EnumValue| it.patterns.len() > 1 || it.patterns[0].contains('*');
    let parts = match bit {
        None if signal.values.iter().any(is_ambiguous) => {
            Vec::from_iter(signal.values.iter().map(|value| value_formula(arena, signal, value)))
        }
        _ => {
            let symbol = arena.symbol(&signal.name);
            let bits = if bit.is_some() { vec![bit] } else { Vec::from_iter(signal.bits()) };
            Vec::from_iter(bits.into_iter().map(|bit| arena.atom(symbol, bit)))
        }
    };
    let same = |now| {
        let next = arena.unary(Unary::Next, now);
        arena.binary(Binary::Equivalent, now, next)
    };
    let parts = Vec::from_iter(parts.into_iter().map(same));
    arena.fold(Binary::And, parts)
}

/// One for each item that consists of implications about every step.
fn vacuities(
    specification: &mut Specification,
    steps: &[(usize, Option<Formula>)],
    budget: &Budget,
) -> Result<Vec<SanityCheck>, Halt> {
    let Specification { arena, conjuncts: lines, spellings, .. } = specification;
    let mut checks = Vec::new();
    for item in steps.chunk_by(|one, next| lines[one.0].origin.item == lines[next.0].origin.item) {
        let conjunct = item[0].0;
        let Some(steps) = item.iter().map(|it| it.1).collect::<Option<Vec<_>>>() else { continue };
        let comparisons = spellings.get(&lines[conjunct].origin.item);
        let premise = |rule| match arena.node(rule) {
            _ if comparisons.is_some_and(|it| it.contains_key(&rule)) => None,
            Node::Binary(Binary::Implies, premise, _) => Some(premise),
            _ => None,
        };
        let rules = steps.into_iter().flat_map(|step| conjuncts(arena, step));
        let Some(premises) = rules.map(premise).collect::<Option<Vec<_>>>() else { continue };
        budget.spend(1 + premises.len())?;
        if !premises.is_empty() {
            let any = arena.fold(Binary::Or, premises);
            let triggered = arena.unary(Unary::Finally, any);
            checks.push(SanityCheck::Vacuous { conjunct, triggered });
        }
    }
    Ok(checks)
}

/// One for each output that some case computes from its own value.
fn missing_cases(
    specification: &mut Specification,
    steps: &[(usize, Option<Formula>)],
    is_finite: bool,
    budget: &Budget,
) -> Result<Vec<SanityCheck>, Halt> {
    let Specification { arena, outputs, equations, .. } = specification;
    let mut by_bus: FxHashMap<&str, Vec<&Equation>> = FxHashMap::default();
    equations.iter().for_each(|it| by_bus.entry(&it.bus).or_default().push(it));
    let mut checks = Vec::new();
    for (output, signal) in outputs.iter().enumerate() {
        let Some(equations) = by_bus.get(signal.name.as_str()) else { continue };
        if !equations.iter().any(|it| it.is_recurrence) {
            continue;
        }
        let (updates, mut cases) = (Updates::new(arena, signal, equations), Vec::new());
        for &(conjunct, step) in steps {
            if let Some(step) = step {
                updates.add_cases(arena, conjunct, step, &mut cases, budget)?;
            }
        }
        if cases.iter().any(|it| it.is_recurrence) && cases.iter().all(|it| it.depth > 0) {
            let any = arena.fold(Binary::Or, cases.iter().map(|case| case.condition));
            let mut gap = arena.unary(Unary::Not, any);
            if is_finite {
                let goes_on = arena.unary(Unary::StrongNext, Formula::TRUE);
                gap = arena.binary(Binary::And, gap, goes_on);
            }
            let stays = stays(arena, signal, None);
            checks.push(SanityCheck::MissingCase { output, cases, gap, stays });
        }
    }
    Ok(checks)
}

/// The formulas that give one output a value.
struct Updates {
    /// `next(x) == e`, and whether `e` reads `x`.
    of_next_value: FxHashMap<Formula, bool>,
    /// The conjuncts of each `x == e`, which does the same after an `X`.
    of_present_value: Vec<Vec<Formula>>,
}

impl Updates {
    fn new(arena: &mut Arena, signal: &Signal, equations: &[&Equation]) -> Updates {
        let next = equations.iter().filter(|it| it.is_next);
        let present = equations.iter().filter(|it| !it.is_next);
        let values = signal.values.iter().map(|value| value_formula(arena, signal, value));
        let present = Vec::from_iter(present.map(|it| it.comparison).chain(values));
        let of_next_value = next.map(|it| (it.comparison, it.is_recurrence)).collect();
        let of_present_value =
            present.into_iter().map(|it| conjuncts(arena, it).collect()).collect();
        Updates { of_next_value, of_present_value }
    }

    fn add_cases(
        &self,
        arena: &mut Arena,
        conjunct: usize,
        step: Formula,
        cases: &mut Vec<UpdateCase>,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let mut pending = vec![(Formula::TRUE, 0, step)];
        while let Some((condition, depth, owed)) = pending.pop() {
            for part in conjuncts(arena, owed) {
                budget.spend(1)?;
                let case = |is_recurrence| UpdateCase { conjunct, condition, depth, is_recurrence };
                match (self.of_next_value.get(&part), arena.node(part)) {
                    (Some(&is_recurrence), _) => cases.push(case(is_recurrence)),
                    (_, Node::Binary(Binary::Implies, premise, owed)) => pending.push((
                        arena.binary(Binary::And, condition, premise),
                        depth + 1,
                        owed,
                    )),
                    (_, Node::Unary(Unary::Next | Unary::StrongNext, later)) => {
                        let later = FxHashSet::from_iter(conjuncts(arena, later));
                        budget.spend(later.len() + self.of_present_value.len())?;
                        let is_said =
                            |parts: &Vec<Formula>| parts.iter().all(|it| later.contains(it));
                        if self.of_present_value.iter().any(is_said) {
                            cases.push(case(false));
                        }
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

//! The wording of cores, of findings about assumptions, and of plays.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::specification::{Conjunct, Section, Specification, Variant};
use tlsf_ltl::wording::{counted, listed};
use tlsf_solver::Conflict;
use tlsf_solver::explanation::Run;
use tlsf_syntax::TextRange;

use super::{Illustration, spelling};
use crate::{Code, Diagnostic};

/// A message quotes the other members of a set if they are this few.
const MOST_QUOTED: usize = 3;
const MOST_RELATED: usize = 16;
/// A set that is not minimal may be the whole file.
const MOST_WARNINGS_AT_AN_ITEM: usize = 16;
const MOST_WARNINGS: usize = 256;
/// A caption spells out a run if it changes this seldom and has this few values in a step.
const MOST_SPELLED_STRETCHES: usize = 3;
const MOST_SPELLED_VALUES: usize = 6;

pub struct Wording<'a> {
    specification: &'a Specification,
    main: TextRange,
}

impl Wording<'_> {
    pub fn new(specification: &Specification, main: TextRange) -> Wording<'_> {
        Wording { specification, main }
    }

    pub fn core(&self, core: &Conflict, mealy_would_do: bool) -> Vec<Diagnostic> {
        if core.conjuncts.is_empty() {
            return vec![Diagnostic::new(Code::Unrealizable, self.main, "no controller exists")];
        }
        self.mark(Code::Unrealizable, core, "cannot be met together with", |claims| {
            let mut message = format!("no controller can guarantee {claims}");
            if mealy_would_do {
                message += "; a Mealy machine could, since it sees the inputs of a step before it \
                            sets the outputs";
            }
            message
        })
    }

    pub fn breakable(&self, set: &Conflict) -> Vec<Diagnostic> {
        let Specification { arena, conjuncts, outputs, .. } = self.specification;
        let formulas = set.conjuncts.iter().map(|&at| conjuncts[at].formula);
        let mentioned = spelling::names_in(arena, formulas);
        let levers = outputs.iter().filter(|output| mentioned.contains(&output.name));
        let levers = Vec::from_iter(levers.map(|output| format!("`{}`", output.name)));
        let condition = match levers.len() {
            0 => "wherever the controller stops".to_owned(),
            1..=MOST_QUOTED => format!("whatever the controller does with {}", listed(levers)),
            _ => "whatever the controller does".to_owned(),
        };
        self.mark(Code::BreakableAssumptions, set, "cannot be kept together with", |claims| {
            format!(
                "a controller can stop the environment from keeping {claims}, and is then free of \
                 its guarantees; assume only what can be kept {condition}"
            )
        })
    }

    /// `items` has a conjunct of each.
    pub fn unneeded(&self, items: &[usize], breakable: bool) -> Vec<Diagnostic> {
        let remark = match items.len() {
            _ if breakable => ", perhaps only because a controller can break another",
            1 => "",
            _ => ", as long as the others stay",
        };
        let message = format!("the specification is realizable without this assumption{remark}");
        let item = |&at: &usize| self.specification.conjuncts[at].origin.item;
        items
            .iter()
            .map(|at| Diagnostic::new(Code::UnneededAssumption, item(at), &message))
            .collect()
    }

    /// The conjunct, when it is owed, and its bindings.
    fn claim(&self, conjunct: &Conjunct) -> String {
        let mut claim = format!("`{}`", spelling::quote(self.specification, conjunct.formula));
        if !conjunct.origin.bindings.is_empty() {
            claim += &format!(" ({})", conjunct.origin.bindings);
        }
        match conjunct.section {
            Section::Require | Section::Assert => claim + " in every step",
            _ => claim,
        }
    }

    /// One warning for each member of the set, linked to the others.
    fn mark(
        &self,
        code: Code,
        set: &Conflict,
        link: &str,
        message: impl Fn(&str) -> String,
    ) -> Vec<Diagnostic> {
        let mut at_item: FxHashMap<TextRange, usize> = FxHashMap::default();
        let mut members =
            Vec::from_iter(set.conjuncts.iter().map(|&at| &self.specification.conjuncts[at]));
        members.sort_by_key(|conjunct| conjunct.origin.item.start());
        if !set.minimal {
            members.retain(|conjunct| {
                let count = at_item.entry(conjunct.origin.item).or_default();
                *count += 1;
                *count <= MOST_WARNINGS_AT_AN_ITEM
            });
            members.truncate(MOST_WARNINGS);
        }
        let claims = Vec::from_iter(members.iter().map(|conjunct| self.claim(conjunct)));
        let warning = |at: usize| {
            let others = || (0..members.len()).filter(move |&other| other != at);
            let company = match set.conjuncts.len() - 1 {
                0 => String::new(),
                1..=MOST_QUOTED => {
                    format!(" together with {}", listed(others().map(|other| &claims[other])))
                }
                many => format!(" together with {}", counted(many as u64, "other conjunct")),
            };
            let mut message = message(&format!("{}{company}", claims[at]));
            if !set.minimal {
                message += "; this set may not be minimal, since the budget ran out";
            }
            let relate = |warning: Diagnostic, other: usize| {
                warning
                    .with_related(members[other].origin.item, format!("{link} {}", claims[other]))
            };
            let warning = Diagnostic::new(code, members[at].origin.item, message);
            others().take(MOST_RELATED).fold(warning, relate)
        };
        (0..members.len()).map(warning).collect()
    }

    /// `set` are the conjuncts that the run is about.
    pub fn illustration(&self, code: Code, set: &[usize], run: &Run) -> Illustration {
        let finite = self.specification.info.semantics.variant == Variant::Finite;
        let (moves, step) = (self.moves(run, code), run.fails_at);
        let failing = match (run.broken, set) {
            (Some(at), _) | (None, &[at]) => self.claim(&self.specification.conjuncts[at]),
            _ => format!("one of the {} conjuncts", set.len()),
        };
        let caption = if run.broken.is_some() {
            let fate = match step {
                Some(step) => format!("{failing} fails in step {step}"),
                None if finite => format!("{failing} is unmet when the trace ends"),
                None => format!("{failing} is never fulfilled"),
            };
            match (code, moves) {
                (Code::Unrealizable, _) => format!(
                    "The environment has an answer to each choice of outputs. In one play, {fate}."
                ),
                (_, Some(moves)) => format!("In one play the controller sets {moves}, and {fate}."),
                (_, None) => format!("In one play against the controller, {fate}."),
            }
        } else {
            let start = match moves {
                _ if run.inputs.is_empty() => "No input matters".to_owned(),
                Some(moves) => format!("The environment wins with {moves}"),
                None => "One sequence of inputs defeats every controller".to_owned(),
            };
            let fate = match step {
                Some(step) if finite => {
                    format!("is unmet wherever the trace ends, and past hope by step {step}")
                }
                Some(step) => format!("fails by step {step}"),
                None if finite => "is unmet wherever the trace ends".to_owned(),
                None if set.len() > 1 => "fails or is never fulfilled".to_owned(),
                None => "is never fulfilled".to_owned(),
            };
            format!("{start}: whatever the outputs, {failing} {fate}.")
        };
        let (diagram, is_fixed_attack) = (run.diagram.clone(), run.broken.is_none());
        Illustration { code, caption, diagram, is_fixed_attack, fails_at: step }
    }

    /// The winner's signals in words, if that is short: "`a` in step 0, then `!a` for ever".
    fn moves(&self, run: &Run, code: Code) -> Option<String> {
        let arena = &self.specification.arena;
        let signals = if code == Code::Unrealizable { &run.inputs } else { &run.outputs };
        let atoms = run.trace.steps.iter().flatten().chain(&run.mentioned);
        let bits = FxHashSet::from_iter(atoms.map(|it| (arena.name(it.symbol).as_str(), it.bit())));
        let wanted = |name: &str, bit| bits.contains(&(name, Some(bit)));
        let steps =
            run.trace.steps.iter().map(|high| spelling::values(arena, signals, high, wanted));
        let steps = Vec::from_iter(steps);
        let stretches = Vec::from_iter(steps.chunk_by(|one, other| one == other));
        let last = steps.len() - stretches.last()?.len();
        if stretches.len() > MOST_SPELLED_STRETCHES
            || !(1..=MOST_SPELLED_VALUES).contains(&steps[0].len())
            || run.trace.loop_start.is_some_and(|start| start < last)
        {
            return None;
        }
        let (mut parts, mut first) = (Vec::new(), 0);
        for stretch in stretches {
            let when = match stretch.len() {
                _ if first == last && run.trace.loop_start.is_some() => "for ever".to_owned(),
                1 => format!("in step {first}"),
                length => format!("in steps {first} to {}", first + length - 1),
            };
            parts.push(format!("`{}` {when}", stretch[0].join(" && ")));
            first += stretch.len();
        }
        Some(parts.join(", then "))
    }
}

//! Recognising Generalized Reactivity, GR(k):
//!
//! ```text
//! env_init -> (sys_init && (sys_trans W !env_trans) && (G env_trans -> k pairs))
//! ```
//!
//! A conjunct is moved to one of these places only if the same systems satisfy the result.

mod environment;
mod liveness;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use crate::specification::Section;
use rustc_hash::FxHashSet;

use self::liveness::{Liveness, LivenessError, Pair};
use crate::formula::traversal::conjuncts;
use crate::formula::{Binary, Formula, Node, Unary};
use crate::horizon::Reaches;
use crate::objection::Ground;
use crate::objection::Objection;
use crate::semantics::{always, convert_semantics};
use crate::specification::{Conjunct, Machine, Origin, Semantics, Specification, Variant};
use crate::transform::normalise;

/// Spends so much effort from the caller's budget, and says whether work may go on.
pub type Meter<'a> = &'a dyn Fn(usize) -> bool;

#[derive(Debug, Default)]
pub struct Reactivity {
    pub(super) env_init: Vec<Formula>,
    pub(super) sys_init: Vec<Formula>,
    pub(super) env_trans: Vec<Formula>,
    pub(super) sys_trans: Vec<Formula>,
    /// Assumptions and guarantees, each of which stands under `G F` and may speak of the next step.
    pub(super) pairs: Vec<[Vec<Formula>; 2]>,
    /// The conjunct that makes k greater than 1.
    pub(super) second_pair: Option<Origin>,
}

impl Reactivity {
    /// The k of GR(k), which is 0 if no liveness is guaranteed.
    pub fn level(&self) -> usize {
        self.pairs.len()
    }
}

/// Converts the specification to Mealy semantics, which GR(k) has, and finds its parts; or else
/// gives a reason, of which there is at least one, for each conjunct that is outside.
pub fn detect_reactivity(
    spec: &mut Specification,
    meter: Meter,
) -> Result<Reactivity, Vec<Objection>> {
    let Semantics { machine, variant } = spec.info.semantics;
    if variant == Variant::Finite {
        let message = "not in GR(k), which is about infinite traces: the semantics is finite";
        return Err(vec![Objection::new(Ground::OutsideFragment, message).at_semantics()]);
    }
    convert_semantics(spec, Semantics { machine: Machine::Mealy, variant })
        .map_err(|objection| vec![objection])?;
    let has = |section| spec.section(section).next().is_some();
    let strict_invariants = variant == Variant::Strict
        && has(Section::Assert)
        && (has(Section::Require) || has(Section::Assume));
    let mut reaches = Reaches::new(spec);
    let mut detector = Detector {
        liveness: Liveness::new(&mut spec.arena, &mut reaches, meter),
        strict_invariants,
        found: Reactivity::default(),
    };
    let mut objections = detector.run(&spec.conjuncts);
    if objections.is_empty() {
        return Ok(detector.found);
    }
    // Once the budget is spent, it fails conjuncts that may well be inside.
    if objections.iter().any(|objection| objection.ground == Ground::OutsideFragment) {
        objections.retain(|objection| objection.ground == Ground::OutsideFragment);
    } else {
        objections.truncate(1);
    }
    if machine == Machine::Moore {
        for objection in &mut objections {
            objection.message += "; Moore semantics puts an `X` before each input";
        }
    }
    Err(objections)
}

struct Detector<'a> {
    liveness: Liveness<'a>,
    /// ASSERT must hold until REQUIRE fails, whatever else is assumed.
    strict_invariants: bool,
    found: Reactivity,
}

/// Liveness conditions as pairs, each with its place in the source.
type Conditions<'c> = Vec<(Rc<[Pair]>, &'c Origin)>;

impl Detector<'_> {
    fn run(&mut self, lines: &[Conjunct]) -> Vec<Objection> {
        let mut objections = Vec::new();
        let (mut assumptions, mut guarantees) = (Vec::new(), Vec::new());
        for line in lines {
            let side = match line.section {
                Section::Require | Section::Assume => &mut assumptions,
                _ => &mut guarantees,
            };
            match self.place(line) {
                Ok(rest) => side.extend(rest.map(|formula| (formula, &line.origin))),
                Err(objection) => objections.push(objection),
            }
        }
        let assumptions = self.parts(assumptions);
        let failures =
            file_each(assumptions, &mut objections, |formula, origin| self.assume(formula, origin));
        let guarantees = self.parts(guarantees);
        let has_safety = guarantees.iter().any(|&(formula, _)| self.is_safety(formula));
        let conditional = has_safety && !self.let_environment_go_on(&failures);
        let promises = file_each(guarantees, &mut objections, |formula, origin| {
            self.guarantee(formula, origin, conditional)
        });
        if objections.is_empty() {
            objections.extend(self.combine(failures, promises).err());
        }
        // The parts of one conjunct follow each other.
        objections.dedup();
        objections
    }

    /// Files a line whose section settles its place, or returns what it says about the whole run.
    fn place(&mut self, line: &Conjunct) -> Result<Option<Formula>, Objection> {
        let reach = self.liveness.reaches.of(self.liveness.arena, line.formula);
        let (place, fits, rule) = match line.section {
            Section::Initially => (
                &mut self.found.env_init,
                reach.is_input_state(),
                "INITIALLY may speak only of the inputs of the first step",
            ),
            Section::Preset => (
                &mut self.found.sys_init,
                reach.is_state(),
                "PRESET may speak only of the first step",
            ),
            Section::Require if self.strict_invariants => (
                &mut self.found.env_trans,
                reach.is_input_step(),
                "REQUIRE may speak only of one step and of the inputs of the next",
            ),
            Section::Assert if self.strict_invariants => (
                &mut self.found.sys_trans,
                reach.is_step(),
                "ASSERT may speak only of one step and the next",
            ),
            Section::Require | Section::Assert => {
                return Ok(Some(always(self.liveness.arena, line.formula)));
            }
            _ => return Ok(Some(line.formula)),
        };
        if !fits {
            return Err(outside(rule, &line.origin));
        }
        place.push(line.formula);
        Ok(None)
    }

    /// Splits formulas into conjuncts, also under `G`. One that has a known form stays as written;
    /// the others are brought into negation normal form.
    fn parts<'c>(&mut self, lines: Vec<(Formula, &'c Origin)>) -> Vec<(Formula, &'c Origin)> {
        let mut normal: Vec<Formula> = lines.iter().map(|line| line.0).collect();
        normalise(self.liveness.arena, &mut normal);
        let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
        for ((written, origin), normal) in lines.into_iter().zip(normal) {
            let known = self.is_safety(written) || self.is_recurrence(written);
            let mut pending = vec![if known { written } else { normal }];
            while let Some(formula) = pending.pop() {
                let whole = self.is_safety(formula);
                let arena = &mut *self.liveness.arena;
                let halves = match arena.node(formula) {
                    Node::Constant(true) => continue,
                    Node::Binary(Binary::And, left, right) => [right, left],
                    Node::Unary(Unary::Globally, body)
                        if !whole
                            && let Node::Binary(Binary::And, left, right) = arena.node(body) =>
                    {
                        [right, left].map(|part| always(arena, part))
                    }
                    _ => {
                        parts.push((formula, origin));
                        continue;
                    }
                };
                if seen.insert(formula) {
                    pending.extend(halves);
                }
            }
        }
        parts
    }

    /// Files a safety assumption, or returns how a liveness assumption fails.
    fn assume(
        &mut self,
        formula: Formula,
        origin: &Origin,
    ) -> Result<Option<Rc<[Pair]>>, Objection> {
        let reach = self.liveness.reaches.of(self.liveness.arena, formula);
        if reach.is_state() {
            if !reach.is_input_state() {
                return Err(outside("an initial assumption may speak only of inputs", origin));
            } else if self.strict_invariants || !self.found.sys_init.is_empty() {
                let rule = "this initial assumption does not cover PRESET or strict invariants, \
                            as it would in INITIALLY";
                return Err(outside(rule, origin));
            }
            self.found.env_init.push(formula);
        } else if let Some(step) = self.invariant(formula) {
            if !self.liveness.reaches.of(self.liveness.arena, step).is_input_step() {
                return Err(outside("an assumption may not put `X` before an output", origin));
            } else if self.strict_invariants {
                let rule = "this safety assumption does not cover ASSERT, as it would in REQUIRE";
                return Err(outside(rule, origin));
            }
            self.found.env_trans.extend(conjuncts(self.liveness.arena, step));
        } else {
            return self.liveness.pairs(formula, true).map(Some).map_err(|it| failed(it, origin));
        }
        Ok(None)
    }

    /// Whether the assumptions can be met from any state in which they have held so far. To that
    /// end, an invariant on the current inputs is restated for the first and the next inputs.
    fn let_environment_go_on(&mut self, failures: &Conditions) -> bool {
        let mut fairness = Vec::new();
        for (pairs, _) in failures {
            // An assumption holds if one of these pairs fails, as `G F a -> G F false` does by `a`.
            let owes_false = |pair: &&Pair| pair.guarantees.iter().any(Vec::is_empty);
            let Some(pair) = pairs.iter().find(owes_false) else { return false };
            fairness.extend(&pair.assumptions);
        }
        let Liveness { arena, reaches, meter, .. } = &mut self.liveness;
        if !self.strict_invariants && self.found.sys_init.is_empty() {
            for step in &mut self.found.env_trans {
                if reaches.of(arena, *step).is_input_state() {
                    self.found.env_init.push(*step);
                    *step = arena.unary(Unary::Next, *step);
                }
            }
        }
        environment::can_go_on(arena, reaches, &self.found.env_trans, &fairness, *meter)
    }

    /// Files a safety guarantee, or returns the pairs of a liveness guarantee.
    fn guarantee(
        &mut self,
        formula: Formula,
        origin: &Origin,
        conditional: bool,
    ) -> Result<Option<Rc<[Pair]>>, Objection> {
        let (place, body, section) = match self.invariant(formula) {
            Some(step) => (&mut self.found.sys_trans, step, "ASSERT under strict semantics"),
            None if self.is_state(formula) => (&mut self.found.sys_init, formula, "PRESET"),
            None => {
                let pairs = self.liveness.pairs(formula, false);
                return pairs.map(Some).map_err(|failure| failed(failure, origin));
            }
        };
        if conditional {
            let rule = format!(
                "this safety guarantee lapses if an assumption fails at any later time, which the \
                 environment may be unable to avoid; it would not lapse in {section}"
            );
            return Err(outside(&rule, origin));
        }
        place.extend(conjuncts(self.liveness.arena, body));
        Ok(None)
    }

    /// Some assumption fails, or all promises hold.
    fn combine(&mut self, failures: Conditions, promises: Conditions) -> Result<(), Objection> {
        let Some(&(_, first)) = promises.first() else { return Ok(()) };
        let pairs_of = |conditions: &Conditions| -> Vec<_> {
            conditions.iter().map(|(pairs, _)| pairs.clone()).collect()
        };
        let mut either = pairs_of(&failures);
        let too_large = |failure| failed(failure, first);
        either.push(self.liveness.all(&pairs_of(&promises)).map_err(too_large)?);
        let pairs = self.liveness.any(&either).map_err(too_large)?;
        for pair in pairs.iter() {
            let states = pair.guarantees.iter();
            let guarantees =
                states.map(|it| self.liveness.arena.fold(Binary::Or, it.iter().copied()));
            self.found.pairs.push([pair.assumptions.clone(), guarantees.collect()]);
        }
        if self.found.level() > 1 {
            let assumed = promises.iter().find_map(|(pairs, _)| Some(&pairs.first()?.assumptions));
            let differs =
                |pairs: &[Pair]| pairs.iter().any(|pair| Some(&pair.assumptions) != assumed);
            let culprit = (failures.iter().find(|(pairs, _)| pairs.len() > 1))
                .or_else(|| promises.iter().find(|(pairs, _)| differs(pairs)));
            self.found.second_pair = Some(culprit.map_or(first, |culprit| culprit.1).clone());
        }
        Ok(())
    }

    fn is_safety(&mut self, formula: Formula) -> bool {
        self.is_state(formula) || self.invariant(formula).is_some()
    }

    /// `G F p`, where `p` speaks only of one step and the next.
    fn is_recurrence(&mut self, formula: Formula) -> bool {
        let arena = &*self.liveness.arena;
        let Node::Unary(Unary::Globally, body) = arena.node(formula) else { return false };
        let Node::Unary(Unary::Finally, step) = arena.node(body) else { return false };
        self.liveness.reaches.of(arena, step).is_step()
    }

    fn is_state(&mut self, formula: Formula) -> bool {
        self.liveness.reaches.of(self.liveness.arena, formula).is_state()
    }

    /// The `p` of `G p`, if it speaks only of one step and the next.
    fn invariant(&mut self, formula: Formula) -> Option<Formula> {
        match self.liveness.arena.node(formula) {
            Node::Unary(Unary::Globally, step) => {
                self.liveness.reaches.of(self.liveness.arena, step).is_step().then_some(step)
            }
            _ => None,
        }
    }
}

/// Hands each part to `file`, but none again that it has taken. Returns the liveness conditions.
fn file_each<'c>(
    parts: Vec<(Formula, &'c Origin)>,
    objections: &mut Vec<Objection>,
    mut file: impl FnMut(Formula, &Origin) -> Result<Option<Rc<[Pair]>>, Objection>,
) -> Conditions<'c> {
    let (mut conditions, mut taken) = (Vec::new(), FxHashSet::default());
    for (formula, origin) in parts {
        if taken.contains(&formula) {
            continue;
        }
        match file(formula, origin) {
            Ok(pairs) => {
                taken.insert(formula);
                conditions.extend(pairs.map(|pairs| (pairs, origin)));
            }
            Err(objection) => objections.push(objection),
        }
    }
    conditions
}

fn outside(rule: &str, origin: &Origin) -> Objection {
    Objection::new(Ground::OutsideFragment, format!("not in GR(k): {rule}")).in_conjunct(origin)
}

fn failed(failure: LivenessError, origin: &Origin) -> Objection {
    match failure {
        LivenessError::NotLiveness => outside(
            "this is not an initial condition, an invariant over one step and the next, or a \
             Boolean combination of `G F` and `F G` conditions on such steps",
            origin,
        ),
        LivenessError::TooLarge => {
            let message = "the liveness conditions are too large to bring into the form of GR(k)";
            Objection::new(Ground::LimitExceeded, message).in_conjunct(origin)
        }
    }
}

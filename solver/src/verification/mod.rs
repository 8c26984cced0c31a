//! LTL model checking of circuits: whether a controller or a counter-strategy wins every play.
//!
//! The circuit becomes constraints (`model`). Invariants that are inductive are proved at once
//! (`induction`). For the rest, the prover looks for a trace of them that the
//! circuit loses, one guarantee at a time. Meanwhile a [`CaseFilter`] proves guarantees on the reachable
//! states, which it computes once. A counterexample is confirmed by simulation (`replay`).

pub(crate) mod blame;
mod induction;
pub(crate) mod model;
pub(crate) mod replay;
#[cfg(test)]
mod tests;
pub(crate) mod wiring;

use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};
use tlsf_ltl::objection::Objection;
use tlsf_ltl::semantics::target_formula;
use tlsf_ltl::specification::{Signal, Specification};
use tlsf_ltl::trace::{Diagram, Trace};

use crate::budget::{Budget, Halt};
use crate::circuit::{ALIVE, Aig, Player};
use crate::prover::case_split::{Cases, first_success_with_filter, split};
use crate::prover::normal_form::NormalForms;
use crate::prover::timers::{TimedFormula, with_timers};
use crate::prover::trace_minimization::minimize_trace;
use crate::prover::{CaseFilter, ProofContext, Satisfiability, effort_for_window};
use blame::PartClaims;
pub use blame::Violation;
use model::CircuitModel;
use replay::Simulator;
use wiring::{Stop, Wiring};

/// Induction proves nothing of many circuits, which pay this much for the attempt: about a tenth of
/// a second.
const INDUCTION_EFFORT: u64 = 1 << 21;
/// A large circuit gets more: each gate may take a conflict, and the other methods have less chance.
const INDUCTION_EFFORT_PER_VARIABLE: u64 = 1 << 14;
/// Each false lemma about a latch can take a SAT call on the whole circuit.
const MOST_LEMMAS: usize = 256;

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Verification {
    Holds,
    Violated(Box<Counterexample>),
    /// The circuit moves first, but this output has this input in its combinational cone.
    ReadsPresentInput {
        output: String,
        input: String,
    },
    /// The signals do not fit, as this says in the user's words.
    Misfit(String),
    /// The specification has no formula for its target.
    Unconvertible(Objection),
    Undecided(Halt),
}

/// A play that the circuit loses.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Counterexample {
    pub defeat: Defeat,
    /// With the output that stops a finite trace.
    pub diagram: Diagram,
    /// The guarantees that a controller breaks, or the assumptions that a counter-strategy does.
    pub violations: Vec<Violation>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Defeat {
    /// The formula fails against a controller, or holds against a counter-strategy.
    Formula,
    /// A finite controller stops before the first step.
    EmptyTrace,
    NeverStops,
    /// [`ALIVE`] rises again.
    Resumes,
}

/// The circuit's literals must be as [`Aig`] describes them.
pub fn verify(
    specification: &Specification,
    circuit: &Aig,
    player: Player,
    budget: &Budget,
) -> Verification {
    if let Err(halt) = budget.look() {
        return Verification::Undecided(halt);
    }
    let judge = match Judge::new(specification, circuit, player) {
        Ok(judge) => judge,
        Err(refusal) => return refusal,
    };
    match judge.search(circuit, budget, |checker, loss, trace| checker.explain(loss, &trace)) {
        Ok(None) => Verification::Holds,
        Ok(Some(counterexample)) => Verification::Violated(Box::new(counterexample)),
        Err(halt) => Verification::Undecided(halt),
    }
}

pub(crate) fn diagram(
    signals: &Specification,
    arena: &Arena,
    trace: &Trace,
) -> Result<Diagram, Halt> {
    Diagram::new(signals, arena, trace).ok_or(Halt::DiagramSize)
}

/// Checks circuits that have the same inputs and outputs.
pub(crate) struct Judge {
    specification: Specification,
    pub arena: Arena,
    pub wiring: Wiring,
    /// What holds of a play that the circuit loses.
    pub lost: Formula,
    pub moves_first: bool,
}

impl Judge {
    pub fn new(
        specification: &Specification,
        circuit: &Aig,
        player: Player,
    ) -> Result<Judge, Verification> {
        let mut specification = specification.clone();
        let (formula, machine) =
            target_formula(&mut specification).map_err(Verification::Unconvertible)?;
        let mut arena = specification.arena.clone();
        let wiring = Wiring::new(&specification, &mut arena, circuit, player)
            .map_err(Verification::Misfit)?;
        let moves_first = player.moves_first(machine);
        if moves_first && let Some((output, input)) = wiring.combinational_path(circuit) {
            return Err(Verification::ReadsPresentInput { output, input });
        }
        let lost =
            if player == Player::Controller { arena.unary(Unary::Not, formula) } else { formula };
        Ok(Judge { specification, arena, wiring, lost, moves_first })
    }

    /// For infinite traces. Of the play, only the circuit's inputs count.
    pub fn lost_play(&self, circuit: &Aig, budget: &Budget) -> Result<Option<Trace>, Halt> {
        if self.moves_first && self.wiring.combinational_path(circuit).is_some() {
            return Err(Halt::Unconfirmed);
        }
        self.search(circuit, budget, |_, _, trace| Ok(trace))
    }

    fn search<T>(
        &self,
        circuit: &Aig,
        budget: &Budget,
        conclude: impl FnOnce(ModelChecker, &Loss, Trace) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let (Judge { specification, wiring, lost, .. }, mut arena) = (self, self.arena.clone());
        let mut model = CircuitModel::new(circuit, wiring, &mut arena, budget)?;
        let finite = specification.is_finite();
        let inlined = model.inline_aliases(*lost, &mut arena);
        let definitions = &mut model.definitions;
        let timed = with_timers(inlined, finite, u32::MAX, &mut arena, definitions, budget)?;
        let simulator = Simulator { circuit, wiring, model: &model, budget };
        let mut checker = ModelChecker { specification, arena, simulator };
        let found = checker.lost_play(*lost, timed)?;
        found.map(|(loss, trace)| conclude(checker, &loss, trace)).transpose()
    }
}

/// One way to lose.
#[derive(Clone, Copy)]
struct Loss {
    defeat: Defeat,
    finite: bool,
    /// Over the signals, to be confirmed on the play.
    condition: Formula,
    /// Over the latches too: where the circuit ends the trace.
    ending: Formula,
}

/// Cases of one loss that have all but one formula in common.
struct CaseGroup<'a> {
    loss: &'a Loss,
    common: Vec<Formula>,
    alternatives: Vec<Vec<Formula>>,
    /// The conjunction of each alternative.
    wholes: Vec<Formula>,
}

impl CaseGroup<'_> {
    /// With the index that its first case has there. `None` for a single case, which shares nothing.
    fn filter<'a>(
        &self,
        model: &CircuitModel,
        context: ProofContext<'a>,
    ) -> Result<Option<(CaseFilter<'a>, usize)>, Halt> {
        if self.wholes.len() == 1 {
            return Ok(None);
        }
        let asked = [&self.common[..], &self.wholes].concat();
        let circuit = model.definitions.cone(&asked, context.arena, context.budget)?;
        let common = circuit.len() + self.common.len();
        Ok(Some((context.translate([circuit, asked].concat())?.into_case_filter(common)?, common)))
    }
}

struct ModelChecker<'a> {
    specification: &'a Specification,
    arena: Arena,
    simulator: Simulator<'a>,
}

impl ModelChecker<'_> {
    /// `timed` is the form of `lost` that is searched.
    fn lost_play(
        &mut self,
        lost: Formula,
        timed: TimedFormula,
    ) -> Result<Option<(Loss, Trace)>, Halt> {
        let Simulator { model, budget, .. } = self.simulator;
        let losses = self.losses(lost)?;
        let mut groups = Vec::new();
        for loss in &losses {
            let condition = match loss.defeat {
                Defeat::Formula => timed.formula,
                _ => model.inline_aliases(loss.condition, &mut self.arena),
            };
            let mut forms = NormalForms { arena: &mut self.arena, finite: loss.finite, budget };
            let normal = forms.of(&[condition])?[0];
            groups.extend(split(&mut forms, normal)?.into_iter().map(|cases| (loss, cases)));
        }
        let induction = || {
            let mut infinite = groups.iter_mut().filter(|(loss, _)| !loss.finite);
            infinite.try_for_each(|(_, cases)| self.drop_inductive_cases(cases))
        };
        let effort = INDUCTION_EFFORT_PER_VARIABLE * self.simulator.circuit.variables() as u64;
        if let Err(halt) = budget.grant(INDUCTION_EFFORT.max(effort), induction)
            && !halt.is_local()
        {
            return Err(halt);
        }
        let mut parts = Vec::new();
        for (loss, cases) in groups {
            let independent = model.independent(cases, &self.arena, budget)?;
            parts.extend(independent.into_iter().map(|cases| (loss, cases)));
        }
        let groups = Vec::from_iter(parts.into_iter().map(|(loss, cases)| {
            let Cases { mut common, alternatives } = cases;
            let fold = |own| self.arena.fold(Binary::And, Vec::clone(own));
            let wholes = Vec::from_iter(alternatives.iter().map(fold));
            common.push(loss.ending);
            CaseGroup { loss, common, alternatives, wholes }
        }));
        let cases_of = |number: usize| (0..groups[number].wholes.len()).map(move |at| (number, at));
        let cases = Vec::from_iter((0..groups.len()).flat_map(cases_of));
        let arena = &self.arena;
        let context = |group: &CaseGroup| ProofContext { arena, finite: group.loss.finite, budget };
        // The group that was last asked about, and its filter if it has one that works.
        let (mut filtered, mut filter) = (None, None);
        let excludes = |(number, at): (usize, usize)| {
            let group = &groups[number];
            let mut ask = || {
                if filtered != Some(number) {
                    (filtered, filter) = (None, None);
                    (filter, filtered) = (group.filter(model, context(group))?, Some(number));
                }
                filter.as_mut().map_or(Ok(false), |(filter, common)| filter.excludes(*common + at))
            };
            // Cases with clocks share few of their states.
            let excluded = if timed.longest > 0 { Ok(false) } else { ask() };
            if !excluded.is_err_and(Halt::is_local) {
                return excluded;
            }
            (filtered, filter) = (Some(number), None);
            Ok(false)
        };
        let search = |(number, at): (usize, usize)| {
            let group = &groups[number];
            let mut formulas = [&group.alternatives[at][..], &group.common].concat();
            formulas.extend(model.definitions.cone(&formulas, arena, budget)?);
            Ok(match context(group).decide_as_written(&formulas)? {
                Satisfiability::Trace(trace) => Some((*group.loss, formulas, trace)),
                Satisfiability::Contradiction(_) => None,
            })
        };
        let effort = effort_for_window(timed.longest);
        let found = first_success_with_filter(&cases, effort, budget, excludes, search)?;
        drop(filter);
        let Some((loss, formulas, mut trace)) = found else { return Ok(None) };
        minimize_trace(ProofContext { arena, finite: loss.finite, budget }, &formulas, &mut trace);
        Ok(Some((loss, trace)))
    }

    fn drop_inductive_cases(&self, cases: &mut Cases) -> Result<(), Halt> {
        let Simulator { model, budget, .. } = self.simulator;
        let asked = [cases.common.clone(), cases.alternatives.concat()].concat();
        let common =
            [cases.common.clone(), model.definitions.cone(&asked, &self.arena, budget)?].concat();
        let lemmas = if model.latches.len() <= MOST_LEMMAS { &model.latches[..] } else { &[] };
        let logic = induction::Logic {
            next_values: &model.definitions.next_values,
            outputs: &model.gate_outputs,
            lemmas,
        };
        let refuted = induction::refuted(&self.arena, &common, &cases.alternatives, logic, budget)?;
        let mut refuted = refuted.into_iter();
        cases.alternatives.retain(|_| refuted.next() == Some(false));
        Ok(())
    }

    fn losses(&mut self, lost: Formula) -> Result<Vec<Loss>, Halt> {
        let Simulator { circuit, wiring, model, budget } = self.simulator;
        let finite = self.specification.is_finite();
        let loss =
            |defeat, finite, condition| Loss { defeat, finite, condition, ending: Formula::TRUE };
        let Some(Stop { name, atom, literal }) = wiring.stop else {
            return Ok(vec![loss(Defeat::Formula, finite, lost)]);
        };
        let arena = &mut self.arena;
        let high = arena.intern(Node::Atom(atom));
        let low = arena.unary(Unary::Not, high);
        let goes_on = arena.unary(Unary::StrongNext, Formula::TRUE);
        let mut losses = Vec::new();
        let (running, each_step) = if name == ALIVE {
            let again = arena.unary(Unary::StrongNext, high);
            let resumes = arena.binary(Binary::And, low, again);
            losses.push(loss(Defeat::EmptyTrace, true, low));
            losses.push(loss(Defeat::Resumes, true, arena.unary(Unary::Finally, resumes)));
            let stops = model.later(circuit, literal ^ 1, arena, budget)?;
            let (alive, may_end) =
                (model.now(literal, arena), arena.binary(Binary::Or, goes_on, stops));
            (high, arena.binary(Binary::And, alive, may_end))
        } else {
            let not_done = model.now(literal ^ 1, arena);
            (low, arena.binary(Binary::Equivalent, not_done, goes_on))
        };
        losses.push(loss(Defeat::NeverStops, false, arena.unary(Unary::Globally, running)));
        let ending = arena.unary(Unary::Globally, each_step);
        losses.push(Loss { ending, ..loss(Defeat::Formula, true, lost) });
        Ok(losses)
    }

    fn explain(mut self, loss: &Loss, found: &Trace) -> Result<Counterexample, Halt> {
        let stop = self.simulator.wiring.stop;
        // A verdict that is at hand is not given up for the time that it takes to show it.
        let budget = self.simulator.budget.without_deadline();
        let mut play = Simulator { budget: &budget, ..self.simulator }.replay(found)?;
        let mut ends_there = true;
        if let (Defeat::Formula, Some(Stop { name, atom, .. })) = (loss.defeat, stop) {
            let first = |value| play.steps.iter().position(|high| high.contains(&atom) == value);
            let length = if name == ALIVE { first(false) } else { first(true).map(|at| at + 1) };
            ends_there = length == Some(found.steps.len());
        }
        if loss.finite {
            play.steps.pop();
        }
        let claims = PartClaims::of(self.specification, &mut self.arena);
        let context = ProofContext { arena: &self.arena, finite: loss.finite, budget: &budget };
        if !ends_there || !context.satisfies(&play, &[loss.condition])? {
            return Err(Halt::Unconfirmed);
        }
        let violations = match loss.defeat {
            Defeat::Formula => claims.violations(self.specification, context, &play)?,
            _ => Vec::new(),
        };
        let mut shown = self.specification.clone();
        shown.outputs.extend(stop.map(|stop| Signal::single(stop.name, Default::default())));
        let diagram = diagram(&shown, &self.arena, &play)?;
        Ok(Counterexample { defeat: loss.defeat, diagram, violations })
    }
}

//! Decides whether some formulas have a common trace.
//!
//! `translate` turns them into a `circuit`, which several methods search in `turns`.

mod bounded;
mod circuit;
mod encode;
mod focus;
mod ic3;
mod sat;
mod stepper;
mod symbolic;
#[cfg(test)]
mod tests;
mod translate;
mod turns;
mod walk;

use rustc_hash::FxHashSet;

use super::budget::{Budget, Halt, within};
use bounded::Unrolling;
use circuit::{Circuit, LatchId};
use tlsf_ltl::formula::{Arena, Formula};
use tlsf_ltl::trace::Trace;
pub use turns::Prover;

/// The most truth values that the evaluator may keep for one trace.
const MAX_TRUTH_VALUES: usize = 300_000_000;

/// Where formulas live, how to read them, and what deciding them may cost.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub arena: &'a Arena,
    pub finite: bool,
    pub budget: &'a Budget<'a>,
}

#[derive(Debug)]
pub enum Verdict {
    /// The evaluator has confirmed it.
    Trace(Trace),
    /// Those of the formulas asked that suffice for the contradiction, in the order asked.
    Contradiction(Vec<usize>),
}

/// A trace, with signals by their index in the circuit.
struct Run {
    steps: Vec<Vec<u32>>,
    loop_start: Option<usize>,
}

enum Outcome {
    Run(Run),
    /// No fair run starts with these latches set.
    Dead(Vec<LatchId>),
}

/// Some formulas, translated once for many questions.
pub struct Problem<'a> {
    context: Context<'a>,
    formulas: Vec<Formula>,
    circuit: Circuit,
}

impl<'a> Context<'a> {
    pub fn problem(self, formulas: Vec<Formula>) -> Result<Problem<'a>, Halt> {
        let circuit = translate::translate(self.arena, &formulas, self.finite, self.budget)?;
        Ok(Problem { context: self, formulas, circuit })
    }

    pub fn decide(self, formulas: &[Formula]) -> Result<Verdict, Halt> {
        let all: Vec<usize> = (0..formulas.len()).collect();
        self.problem(formulas.to_vec())?.prover().decide(&all)
    }

    /// Whether each formula holds on the trace.
    pub fn evaluate(self, trace: &Trace, formulas: &[Formula]) -> Result<Vec<bool>, Halt> {
        let mut values = 0;
        trace.evaluate(self.arena, formulas, |computed| {
            values += computed;
            within(values, MAX_TRUTH_VALUES)?;
            self.budget.spend(2 + computed / 16)
        })
    }
}

impl<'a> Problem<'a> {
    pub fn prover(&'a self) -> Prover<'a> {
        Prover::new(self)
    }

    /// A trace of all the formulas with at most this many steps, if unrolling finds one.
    pub fn trace_within(&self, length: usize) -> Result<Option<Trace>, Halt> {
        let all: Vec<usize> = (0..self.formulas.len()).collect();
        match self.unroll(&self.promises(&all), length)?.solve()? {
            Some(Outcome::Run(run)) => self.confirm(run, &all).map(Some),
            _ => Ok(None),
        }
    }

    fn promises(&self, subset: &[usize]) -> Vec<LatchId> {
        let mut promises: Vec<_> = subset.iter().map(|&index| self.circuit.roots[index]).collect();
        promises.sort_unstable();
        promises.dedup();
        promises
    }

    fn unroll(&self, promises: &[LatchId], length: usize) -> Result<Unrolling<'_>, Halt> {
        Unrolling::new(&self.circuit, promises, length, self.context.budget)
    }

    fn confirm(&self, run: Run, subset: &[usize]) -> Result<Trace, Halt> {
        let mut trace = Trace { steps: Vec::new(), loop_start: run.loop_start };
        for high in run.steps {
            self.context.budget.spend(1 + high.len())?;
            trace.steps.push(high.iter().map(|&at| self.circuit.signals[at as usize]).collect());
        }
        let formulas: Vec<Formula> = subset.iter().map(|&index| self.formulas[index]).collect();
        let holds = !self.context.evaluate(&trace, &formulas)?.contains(&false);
        debug_assert!(holds, "the search found a trace that is none");
        if holds { Ok(trace) } else { Err(Halt::Unconfirmed) }
    }

    fn verdict(&self, outcome: Outcome, subset: &[usize]) -> Result<Verdict, Halt> {
        match outcome {
            Outcome::Run(run) => self.confirm(run, subset).map(Verdict::Trace),
            Outcome::Dead(latches) => {
                let mut latches: FxHashSet<LatchId> = latches.into_iter().collect();
                let blamed = |&index: &usize| latches.remove(&self.circuit.roots[index]);
                Ok(Verdict::Contradiction(subset.iter().copied().filter(blamed).collect()))
            }
        }
    }
}

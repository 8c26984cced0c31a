//! LTL satisfiability: decides whether some formulas have a common trace.
//!
//! `translate` turns them into a symbolic `tableau`, whose language is then checked for emptiness by
//! bounded model checking, IC3 and BDDs, under one `schedule`.

mod bmc;
pub mod case_split;
mod cnf;
pub mod definitions;
mod focus;
pub mod formulas;
mod ic3;
mod lasso_search;
pub mod normal_form;
mod schedule;
mod stepper;
mod symbolic;
mod tableau;
#[cfg(test)]
mod tests;
pub mod timers;
pub mod trace_minimization;
mod translate;

use rustc_hash::FxHashSet;

use crate::budget::{Budget, Halt};
use crate::collections::sorted_set;
use bmc::Unrolling;
use definitions::Definitions;
use formulas::atoms_in;
pub use schedule::Prover;
pub use symbolic::CaseFilter;
use tableau::{LatchId, Tableau};
use timers::{TimedFormula, with_timers};
use tlsf_ltl::formula::traversal::operands;
use tlsf_ltl::formula::window::Windows;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula};
use tlsf_ltl::trace::Trace;

/// A window of up to so many steps does better with a latch for each, which the SAT methods suit.
const LONGEST_UNROLLED: u32 = 64;
/// Even a longer one gets this effort first: a short trace is found at once if the window is unrolled,
/// but a counter has to run to its end.
const EFFORT_BEFORE_TIMERS: u64 = 1 << 20;

/// No signal has a space in its name.
const COUNTER_PREFIX: &str = "the counter ";

/// A fresh atom that the prover knows to be this bit of a counter, 0 being the lowest.
pub fn counter_bit(arena: &mut Arena, name: &str, significance: u32) -> Atom {
    Atom::new(arena.symbol(&format!("{COUNTER_PREFIX}{name}")), Some(significance))
}

/// Where formulas live, how to read them, and what deciding them may cost.
#[derive(Clone, Copy)]
pub struct ProofContext<'a> {
    pub arena: &'a Arena,
    pub finite: bool,
    pub budget: &'a Budget<'a>,
}

#[derive(Debug)]
pub enum Satisfiability {
    /// The evaluator has confirmed it.
    Trace(Trace),
    /// Those of the formulas asked that suffice for the contradiction, in the order asked.
    Contradiction(Vec<usize>),
}

/// A trace, with signals by their index in the tableau.
struct FairRun {
    steps: Vec<Vec<u32>>,
    loop_start: Option<usize>,
}

enum Emptiness {
    FairRun(FairRun),
    /// No fair run starts with these latches set.
    Dead(Vec<LatchId>),
}

/// Some formulas, translated once for many questions.
pub struct Translation<'a> {
    context: ProofContext<'a>,
    formulas: Vec<Formula>,
    tableau: Tableau,
}

impl<'a> ProofContext<'a> {
    pub fn translate(self, formulas: Vec<Formula>) -> Result<Translation<'a>, Halt> {
        let tableau = translate::translate(self.arena, &formulas, self.finite, self.budget)?;
        Ok(Translation { context: self, formulas, tableau })
    }

    pub fn decide(self, formulas: &[Formula]) -> Result<Satisfiability, Halt> {
        let as_written = || self.decide_as_written(formulas);
        if !self.may_need_timers(formulas) {
            return as_written();
        }
        if let Some(answer) = self.budget.grant(EFFORT_BEFORE_TIMERS, as_written)? {
            return Ok(answer);
        }
        self.decide_with_timers(formulas, LONGEST_UNROLLED)?.map_or_else(as_written, Ok)
    }

    /// `None` if the formulas contradict each other.
    pub fn common_trace(self, formulas: &[Formula]) -> Result<Option<Trace>, Halt> {
        Ok(match self.decide(formulas)? {
            Satisfiability::Trace(trace) => Some(trace),
            Satisfiability::Contradiction(_) => None,
        })
    }

    /// If so, a [`Translation`] of the formulas may be far slower than [`ProofContext::decide`].
    pub fn may_need_timers(self, formulas: &[Formula]) -> bool {
        longest_window(self.arena, formulas) > LONGEST_UNROLLED
    }

    /// The effort that a first try at any of the formulas should get.
    pub fn least_effort(self, formulas: &[Formula]) -> u64 {
        effort_for_window(longest_window(self.arena, formulas))
    }

    /// A delay of more steps than `longest_left` gets a counter that can only find a trace. `None` if
    /// that finds none, or if such a delay into the past is left.
    fn decide_with_timers(
        self,
        formulas: &[Formula],
        longest_left: u32,
    ) -> Result<Option<Satisfiability>, Halt> {
        let ProofContext { finite, budget, .. } = self;
        let (arena, mut definitions) = (&mut self.arena.clone(), Definitions::default());
        let all = arena.fold(Binary::And, formulas.iter().copied());
        let TimedFormula { formula: timed, longest, is_exact } =
            with_timers(all, finite, longest_left, arena, &mut definitions, budget)?;
        let asked =
            [operands(arena, Binary::And, timed), definitions.cone(&[timed], arena, budget)?];
        let asked = asked.concat();
        if longest_window(arena, &asked) > longest_left {
            return Ok(None);
        }
        let effort = if is_exact { u64::MAX } else { effort_for_window(longest) };
        let decide = || ProofContext { arena, finite, budget }.decide_as_written(&asked);
        let mut trace = match budget.grant(effort, decide)? {
            Some(Satisfiability::Trace(trace)) => trace,
            Some(Satisfiability::Contradiction(_)) if is_exact => {
                return Ok(Some(Satisfiability::Contradiction((0..formulas.len()).collect())));
            }
            _ => return Ok(None),
        };
        let read = atoms_in(arena, [all]);
        trace.steps.iter_mut().for_each(|high| high.retain(|atom| read.contains(atom)));
        if !self.satisfies(&trace, formulas)? {
            return Err(Halt::Unconfirmed);
        }
        Ok(Some(Satisfiability::Trace(trace)))
    }

    /// With a latch for each step of a window.
    pub fn decide_as_written(self, formulas: &[Formula]) -> Result<Satisfiability, Halt> {
        let all: Vec<usize> = (0..formulas.len()).collect();
        Prover::new(&self.translate(formulas.to_vec())?).decide(&all)
    }

    pub fn satisfies(self, trace: &Trace, formulas: &[Formula]) -> Result<bool, Halt> {
        Ok(!self.evaluate(trace, formulas)?.contains(&false))
    }

    /// Whether each formula holds on the trace.
    pub fn evaluate(self, trace: &Trace, formulas: &[Formula]) -> Result<Vec<bool>, Halt> {
        let mut values = 0;
        trace.evaluate(self.arena, formulas, |computed| {
            values += computed;
            self.budget.hold(values, size_of::<bool>())?;
            self.budget.spend(2 + computed / 16)
        })
    }
}

/// What a proof mostly takes with a window of so many steps. A shorter try would be lost.
pub fn effort_for_window(steps: u32) -> u64 {
    u64::from(steps) << 15
}

fn longest_window(arena: &Arena, formulas: &[Formula]) -> u32 {
    let windows = Windows::find_in_all(arena, formulas.iter().copied());
    windows.all_long().map(|window| window.last).max().unwrap_or(0)
}

impl<'a> Translation<'a> {
    /// The first `common` formulas hold in every case, and each of the others is a case.
    pub fn into_case_filter(self, common: usize) -> Result<CaseFilter<'a>, Halt> {
        let promises = self.promises(&Vec::from_iter(0..common));
        CaseFilter::new(self.tableau, promises, self.context.budget)
    }

    /// A trace of all the formulas with at most this many steps, if unrolling finds one.
    pub fn trace_within(&self, length: usize) -> Result<Option<Trace>, Halt> {
        let (all, budget) = (Vec::from_iter(0..self.formulas.len()), self.context.budget);
        match Unrolling::new(&self.tableau, &self.promises(&all), length, budget)?.solve()? {
            Some(Emptiness::FairRun(run)) => self.confirm(run, &all).map(Some),
            _ => Ok(None),
        }
    }

    fn promises(&self, subset: &[usize]) -> Vec<LatchId> {
        sorted_set(subset.iter().map(|&index| self.tableau.roots[index]))
    }

    fn confirm(&self, run: FairRun, subset: &[usize]) -> Result<Trace, Halt> {
        let mut trace = Trace { steps: Vec::new(), loop_start: run.loop_start };
        for high in run.steps {
            self.context.budget.spend(1 + high.len())?;
            trace.steps.push(high.iter().map(|&at| self.tableau.signals[at as usize]).collect());
        }
        let formulas: Vec<Formula> = subset.iter().map(|&index| self.formulas[index]).collect();
        let holds = self.context.satisfies(&trace, &formulas)?;
        debug_assert!(holds, "the search found a trace that is none");
        if holds { Ok(trace) } else { Err(Halt::Unconfirmed) }
    }

    fn verdict(&self, outcome: Emptiness, subset: &[usize]) -> Result<Satisfiability, Halt> {
        match outcome {
            Emptiness::FairRun(run) => self.confirm(run, subset).map(Satisfiability::Trace),
            Emptiness::Dead(latches) => {
                let mut latches: FxHashSet<LatchId> = latches.into_iter().collect();
                let blamed = |&index: &usize| latches.remove(&self.tableau.roots[index]);
                Ok(Satisfiability::Contradiction(subset.iter().copied().filter(blamed).collect()))
            }
        }
    }
}

//! The methods take turns, each twice as long as its last, until one of them has the answer.

use super::circuit::LatchId;
use super::focus::Focus;
use super::ic3::Reach;
use super::symbolic::Symbolic;
use super::walk::Walk;
use super::{Outcome, Problem, Verdict};
use crate::Halt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Finds short traces, and conflicts in the first steps.
    Unroll,
    /// Complete, and the strongest at proofs.
    Walk,
    /// Complete, with BDDs.
    Sets,
    /// Runs the other three on a few of the formulas.
    Focus,
}

impl Method {
    /// The effort that it waits for before its first turn, and how many times its effort counts.
    fn handicap(self) -> (u64, u64) {
        match self {
            Method::Unroll => (0, 2),
            Method::Walk => (0, 1),
            Method::Sets => (200_000, 2),
            Method::Focus => (100_000, 2),
        }
    }
}

/// Answers questions about subsets of a problem's formulas, and learns from each.
pub struct Prover<'a> {
    problem: &'a Problem<'a>,
    reach: Option<Reach<'a>>,
}

/// How far each method has come with one question.
struct Progress<'a> {
    promises: Vec<LatchId>,
    length: usize,
    walk: Walk,
    symbolic: Option<Symbolic<'a>>,
    focus: Focus,
}

impl<'a> Prover<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Prover<'a> {
        Prover { problem, reach: None }
    }

    pub fn decide(&mut self, subset: &[usize]) -> Result<Verdict, Halt> {
        self.decide_by(&[Method::Unroll, Method::Walk, Method::Sets, Method::Focus], subset)
    }

    pub fn decide_by(&mut self, methods: &[Method], subset: &[usize]) -> Result<Verdict, Halt> {
        let (circuit, budget) = (&self.problem.circuit, self.problem.context.budget);
        let promises = self.problem.promises(subset);
        let walk = Walk::new(circuit.start(&promises), circuit.finite);
        let mut progress =
            Progress { promises, length: 1, walk, symbolic: None, focus: Focus::default() };
        let first_turn = 2000 + 20 * circuit.gates.len() as u64;
        let mut queue: Vec<_> =
            methods.iter().map(|&method| (method.handicap().0, method)).collect();
        loop {
            queue.sort_by_key(|&(counted, _)| counted);
            let (counted, method) = queue.first_mut().ok_or(Halt::TooLarge)?;
            let (before, weight) = (budget.spent(), method.handicap().1);
            let turn = || self.turn(*method, subset, &mut progress);
            match budget.grant(first_turn + *counted / weight, turn) {
                Ok(Some(Some(verdict))) => return Ok(verdict),
                Ok(None) => *counted += weight * (budget.spent() - before),
                Ok(Some(None)) | Err(Halt::TooLarge) => _ = queue.remove(0),
                Err(halt) => return Err(halt),
            }
        }
    }

    /// `None` if the method has nothing more to try.
    fn turn(
        &mut self,
        method: Method,
        subset: &[usize],
        progress: &mut Progress<'a>,
    ) -> Result<Option<Verdict>, Halt> {
        let problem = self.problem;
        let (circuit, budget) = (&problem.circuit, problem.context.budget);
        let outcome = match method {
            Method::Unroll => loop {
                let unrolling = problem.unroll(&progress.promises, progress.length)?;
                // A length that is too hard gets no second turn: showing that it has no trace can
                // be much harder than finding a longer one.
                progress.length *= 2;
                if let Some(outcome) = unrolling.solve()? {
                    break outcome;
                }
            },
            Method::Walk => {
                let reach = match &mut self.reach {
                    Some(reach) => reach,
                    none => none.insert(Reach::new(circuit, budget)?),
                };
                progress.walk.resume(reach, budget)?
            }
            Method::Sets => {
                let symbolic = match &mut progress.symbolic {
                    Some(symbolic) => symbolic,
                    none => none.insert(Symbolic::new(circuit, &progress.promises, budget)?),
                };
                let run = symbolic.resume(circuit.finite)?;
                run.map_or_else(|| Outcome::Dead(progress.promises.clone()), Outcome::Run)
            }
            Method::Focus => return progress.focus.resume(problem, subset),
        };
        // The method has moved on, so a pause now would lose its trace.
        budget.unpaused(|| problem.verdict(outcome, subset)).map(Some)
    }
}

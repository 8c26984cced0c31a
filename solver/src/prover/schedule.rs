//! A sequential portfolio: the methods take turns, each twice as long as its last, until one of them
//! has the answer.

use super::bmc::Unrolling;
use super::focus::Focus;
use super::ic3::Ic3;
use super::lasso_search::LassoSearch;
use super::symbolic::SymbolicSearch;
use super::tableau::LatchId;
use super::{Emptiness, Satisfiability, Translation};
use crate::budget::Halt;

/// The bit from which a counter takes more steps than the SAT methods mostly manage.
const WIDE_COUNTER: u32 = 5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ProofMethod {
    /// Finds short traces, and conflicts in the first steps.
    Unroll,
    /// Complete, and the strongest at proofs.
    Ic3,
    /// Complete, with BDDs.
    Symbolic,
    /// Runs the other three on a few of the formulas.
    Focus,
}

impl ProofMethod {
    /// The effort that it waits for before its first turn, and how many times its effort counts.
    /// IC3 decides most, and so gets most. The last two are costly to set up, which a small
    /// question should not pay for. Only BDDs get through the many steps of a wide counter.
    fn handicap(self, has_wide_counter: bool) -> (u64, u64) {
        match self {
            ProofMethod::Symbolic if has_wide_counter => (20_000, 1),
            _ if has_wide_counter => (0, 8),
            ProofMethod::Unroll => (0, 2),
            ProofMethod::Ic3 => (0, 1),
            ProofMethod::Symbolic => (200_000, 2),
            ProofMethod::Focus => (100_000, 2),
        }
    }
}

/// Answers questions about subsets of a translation's formulas, and learns from each.
pub struct Prover<'a> {
    translation: &'a Translation<'a>,
    ic3: Option<Ic3<'a>>,
}

/// How far each method has come with one question.
struct MethodStates<'a> {
    promises: Vec<LatchId>,
    length: usize,
    walk: LassoSearch,
    symbolic: Option<SymbolicSearch<'a>>,
    focus: Focus,
}

impl<'a> Prover<'a> {
    pub fn new(translation: &'a Translation<'a>) -> Prover<'a> {
        Prover { translation, ic3: None }
    }

    pub fn decide(&mut self, subset: &[usize]) -> Result<Satisfiability, Halt> {
        use ProofMethod::*;
        self.decide_by(&[Unroll, Ic3, Symbolic, Focus], subset)
    }

    pub fn decide_by(
        &mut self,
        methods: &[ProofMethod],
        subset: &[usize],
    ) -> Result<Satisfiability, Halt> {
        let (tableau, budget) = (&self.translation.tableau, self.translation.context.budget);
        let promises = self.translation.promises(subset);
        let walk = LassoSearch::new(tableau.start(&promises), tableau.finite);
        let mut progress =
            MethodStates { promises, length: 1, walk, symbolic: None, focus: Focus::default() };
        let first_turn = 2000 + 20 * tableau.gates.len() as u64;
        let mut dropout = Halt::GaveUp;
        let is_wide = tableau.significances.iter().any(|&bit| bit >= Some(WIDE_COUNTER));
        let mut queue = Vec::from_iter(methods.iter().map(|&it| (it.handicap(is_wide).0, it)));
        loop {
            queue.sort_by_key(|&(counted, _)| counted);
            let (counted, method) = queue.first_mut().ok_or(dropout)?;
            let (before, weight) = (budget.spent(), method.handicap(is_wide).1);
            let turn = || self.turn(*method, subset, &mut progress);
            match budget.grant(first_turn + *counted / weight, turn) {
                Ok(Some(Some(verdict))) => return Ok(verdict),
                Ok(None) => *counted += weight * (budget.spent() - before),
                Ok(Some(None)) | Err(Halt::GaveUp) => _ = queue.remove(0),
                Err(halt) if halt.is_local() => {
                    dropout = halt;
                    queue.remove(0);
                }
                Err(halt) => return Err(halt),
            }
        }
    }

    /// `None` if the method has nothing more to try.
    fn turn(
        &mut self,
        method: ProofMethod,
        subset: &[usize],
        progress: &mut MethodStates<'a>,
    ) -> Result<Option<Satisfiability>, Halt> {
        let translation = self.translation;
        let (tableau, budget) = (&translation.tableau, translation.context.budget);
        let outcome = match method {
            ProofMethod::Unroll => loop {
                let unrolling =
                    Unrolling::new(tableau, &progress.promises, progress.length, budget)?;
                // A length that is too hard gets no second turn: showing that it has no trace can
                // be much harder than finding a longer one.
                progress.length *= 2;
                if let Some(outcome) = unrolling.solve()? {
                    break outcome;
                }
            },
            ProofMethod::Ic3 => {
                let ic3 = match &mut self.ic3 {
                    Some(ic3) => ic3,
                    none => none.insert(Ic3::new(tableau, budget)?),
                };
                progress.walk.resume(ic3, budget)?
            }
            ProofMethod::Symbolic => {
                let symbolic = match &mut progress.symbolic {
                    Some(symbolic) => symbolic,
                    none => none.insert(SymbolicSearch::new(tableau, &progress.promises, budget)?),
                };
                let run = symbolic.resume(tableau.finite)?;
                run.map_or_else(|| Emptiness::Dead(progress.promises.clone()), Emptiness::FairRun)
            }
            ProofMethod::Focus => return progress.focus.resume(translation, subset),
        };
        // The method has moved on, so a pause now would lose its trace.
        budget.unpaused(|| translation.verdict(outcome, subset)).map(Some)
    }
}

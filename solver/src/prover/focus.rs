//! Counterexample-guided abstraction refinement over the formulas: decides a few of them, and adds
//! those that the trace found violates. A conflict among small formulas then shows, however hard the
//! others are.

use super::schedule::ProofMethod::{Ic3, Symbolic, Unroll};
use super::{Prover, Satisfiability, Translation};
use crate::budget::Halt;
use tlsf_ltl::formula::Formula;

#[derive(Default)]
pub struct Focus {
    /// Positions in the subset asked, in ascending order.
    chosen: Vec<usize>,
}

impl Focus {
    /// `None` once every formula is chosen, which would only repeat the other methods.
    pub fn resume(
        &mut self,
        translation: &Translation,
        subset: &[usize],
    ) -> Result<Option<Satisfiability>, Halt> {
        let context = translation.context;
        let formulas: Vec<Formula> = subset.iter().map(|&at| translation.formulas[at]).collect();
        while self.chosen.len() < formulas.len() {
            let part = context.translate(self.chosen.iter().map(|&at| formulas[at]).collect())?;
            let all: Vec<usize> = (0..self.chosen.len()).collect();
            let trace = match Prover::new(&part).decide_by(&[Unroll, Ic3, Symbolic], &all)? {
                Satisfiability::Trace(trace) => trace,
                Satisfiability::Contradiction(blamed) => {
                    let blamed = blamed.into_iter().map(|at| subset[self.chosen[at]]);
                    return Ok(Some(Satisfiability::Contradiction(blamed.collect())));
                }
            };
            let holds = context.evaluate(&trace, &formulas)?;
            let mut violated: Vec<usize> = (0..holds.len()).filter(|&at| !holds[at]).collect();
            if violated.is_empty() {
                return Ok(Some(Satisfiability::Trace(trace)));
            }
            violated.sort_by_key(|&at| context.arena.printed_size(formulas[at]));
            violated.truncate(1 + self.chosen.len() / 4);
            self.chosen.extend(violated);
            self.chosen.sort_unstable();
        }
        Ok(None)
    }
}

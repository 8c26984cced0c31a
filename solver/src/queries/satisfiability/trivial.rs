//! Validity: finds the items of ASSERT and GUARANTEE that hold on every trace.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::{Formula, Unary};
use tlsf_ltl::specification::{Section, Specification, TextRange};

use super::claims::Claims;
use crate::budget::{Budget, Halt, RetryQueue};
use crate::collections::FxIndexMap;
use crate::prover::ProofContext;
use crate::queries::conflict::FIRST_PROOF_EFFORT;

pub struct TrivialItems {
    /// With the negations of the conjuncts that are not yet known to hold always.
    open: RetryQueue<(TextRange, Vec<Formula>)>,
    pub found: Vec<TextRange>,
}

impl TrivialItems {
    pub fn new(
        specification: &Specification,
        claims: &mut Claims,
        budget: &Budget,
    ) -> Result<TrivialItems, Halt> {
        // The constraint of an enum has its place at the declaration, and is no item.
        let declared: FxHashSet<TextRange> =
            specification.outputs.iter().map(|signal| signal.range).collect();
        let mut open = FxIndexMap::<_, Vec<_>>::default();
        for (conjunct, &claim) in specification.conjuncts.iter().zip(&claims.formulas) {
            budget.spend(1)?;
            let range = conjunct.origin.item;
            if matches!(conjunct.section, Section::Assert | Section::Guarantee)
                && !declared.contains(&range)
            {
                open.entry(range).or_default().push(claims.arena.unary(Unary::Not, claim));
            }
        }
        Ok(TrivialItems { open: RetryQueue::new(open, FIRST_PROOF_EFFORT), found: Vec::new() })
    }

    /// After a pause, a second call goes on where the first stopped.
    pub fn resume(&mut self, context: ProofContext) -> Result<(), Halt> {
        let mut is_trivial = |(_, violations): &mut (TextRange, Vec<Formula>)| {
            // A retry starts with another conjunct, in case that one is easily refuted.
            violations.rotate_right(1);
            while let Some(&violation) = violations.last() {
                if context.common_trace(&[violation])?.is_some() {
                    return Ok(false);
                }
                violations.pop();
            }
            Ok(true)
        };
        while let Some((item, verdict)) = self.open.finish_one(context.budget, &mut is_trivial)? {
            if verdict == Ok(true) {
                self.found.push(item.0);
            }
        }
        Ok(())
    }
}

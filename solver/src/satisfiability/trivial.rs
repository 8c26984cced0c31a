//! Validity: finds the items of ASSERT and GUARANTEE that hold on every trace.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::specification::{Section, TextRange};

use super::claims::Claims;
use crate::prover::{ProofContext, Satisfiability};
use crate::{Budget, Halt};
use tlsf_ltl::formula::{Formula, Unary};
use tlsf_ltl::specification::Specification;

/// The effort for the first try at a conjunct. Hard ones wait for the easy ones.
const FIRST_EFFORT: u64 = 1 << 20;

pub struct TrivialItems {
    open: VecDeque<OpenItem>,
    pub found: Vec<TextRange>,
}

struct OpenItem {
    range: TextRange,
    /// The negations of the conjuncts that are not yet known to hold always.
    violations: Vec<Formula>,
    effort: u64,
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
        let mut open = VecDeque::new();
        let mut positions = FxHashMap::default();
        for (conjunct, &claim) in specification.conjuncts.iter().zip(&claims.formulas) {
            budget.spend(1)?;
            let range = conjunct.origin.item;
            if matches!(conjunct.section, Section::Assert | Section::Guarantee)
                && !declared.contains(&range)
            {
                let position = *positions.entry(range).or_insert_with(|| {
                    open.push_back(OpenItem {
                        range,
                        violations: Vec::new(),
                        effort: FIRST_EFFORT,
                    });
                    open.len() - 1
                });
                open[position].violations.push(claims.arena.unary(Unary::Not, claim));
            }
        }
        Ok(TrivialItems { open, found: Vec::new() })
    }

    /// After a pause, a second call goes on where the first stopped.
    pub fn resume(&mut self, context: ProofContext) -> Result<(), Halt> {
        while let Some(item) = self.open.front_mut() {
            let Some(&violation) = item.violations.last() else {
                self.found.push(item.range);
                self.open.pop_front();
                continue;
            };
            match context.budget.grant(item.effort, || context.decide(&[violation])) {
                Ok(Some(Satisfiability::Contradiction(_))) => _ = item.violations.pop(),
                Ok(Some(Satisfiability::Trace(_))) | Err(Halt::TooLarge) => {
                    _ = self.open.pop_front()
                }
                Ok(None) => {
                    item.effort = item.effort.saturating_mul(4);
                    item.violations.rotate_right(1);
                    self.open.rotate_left(1);
                }
                Err(halt) => return Err(halt),
            }
        }
        Ok(())
    }
}

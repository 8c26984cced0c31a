//! Whether a core is lost only because a number cannot hold what it is given.

use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::{Binary, Formula};
use tlsf_ltl::specification::Overflow;

use super::{Explainer, realizable};
use crate::budget::{Budget, Halt};
use crate::queries::satisfiability::is_assumption;

/// Each takes a game.
const MOST_TRIED: usize = 8;

impl Explainer {
    /// A comparison of the core that would make it realizable by holding wherever it overflows.
    pub(super) fn overflow(
        &self,
        core: &[usize],
        budget: &Budget,
    ) -> Result<Option<&Overflow>, Halt> {
        let specification = &self.specification;
        if specification.overflows.is_empty() {
            return Ok(None);
        }
        let parts = specification
            .arena
            .reachable(core.iter().map(|&at| specification.conjuncts[at].formula));
        let is_in_core = |overflow: &&Overflow| {
            parts.binary_search(&overflow.comparison).is_ok()
                && core.iter().any(|&at| self.item(at) == overflow.item)
        };
        for overflow in specification.overflows.iter().filter(is_in_core).take(MOST_TRIED) {
            let mut variant = self.with_guarantees(core);
            let (arena, conjuncts) = (&mut variant.arena, &mut variant.conjuncts);
            let comparison = arena.node(overflow.comparison);
            let relaxed = arena.binary(Binary::Or, overflow.condition, overflow.comparison);
            let own = conjuncts
                .iter_mut()
                .filter(|it| it.origin.item == overflow.item && !is_assumption(it.section));
            for conjunct in own {
                let roots: &mut [Formula] = std::slice::from_mut(&mut conjunct.formula);
                rewrite(arena, roots, |_, node| (node == comparison).then_some(relaxed));
            }
            if realizable(variant, budget)? {
                return Ok(Some(overflow));
            }
        }
        Ok(None)
    }
}

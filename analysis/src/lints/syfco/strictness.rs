//! Whether a strict file says something else when it is read with standard semantics.

use tlsf_ltl::semantics::split_strict_1_0;
use tlsf_ltl::specification::Section::{self, Assert, Assume, Preset, Require};

use crate::Analysis;
use crate::eval::evaluate;
use crate::hir::connectives::target_section;

/// The two differ only in whether a broken REQUIRE or ASSUME excuses ASSERT, and the guarantees
/// that a 1.0 file moves to PRESET. Values are only looked at if `is_evaluated`.
pub(super) fn matters(analysis: &Analysis, is_evaluated: bool) -> bool {
    let has = |wanted: &[Section]| {
        analysis.source.entries.iter().filter(|entry| !entry.is_lone_signal).any(|entry| {
            target_section(entry.section).is_some_and(|section| wanted.contains(&section))
                && (!is_evaluated || evaluate(&analysis.db, entry.item).extent.conjuncts > 0)
        })
    };
    if !has(&[Require, Assume]) {
        return false;
    }
    if !analysis.has_only_1_0_sections() {
        return has(&[Assert]);
    }
    let Ok(mut specification) = analysis.specification() else { return true };
    split_strict_1_0(&mut specification);
    let has = |wanted: [Section; 2]| {
        specification.conjuncts.iter().any(|conjunct| wanted.contains(&conjunct.section))
    };
    has([Require, Assume]) && has([Assert, Preset])
}

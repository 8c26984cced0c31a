//! Rewrites that keep the truth of a formula in every step of every trace.

mod negation;
mod pull;
mod push;
mod remove;
mod simplify;
#[cfg(test)]
mod tests;

pub use negation::{negate, to_negation_normal_form};
pub(super) use push::next_to_signals;
pub(super) use remove::Banned;

use crate::formula::{Arena, Formula};
use crate::objection::Objection;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Inwards,
    Outwards,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Transformations {
    pub weak_simplify: bool,
    /// Includes weak simplification, negation normal form, no `W`, no `R`, and pulling outwards
    /// whatever is not pushed inwards.
    pub strong_simplify: bool,
    /// Strong simplification that keeps `->`, `<->`, `W` and `R`, as SyFCo's does.
    pub compact: bool,
    pub negation_normal_form: bool,
    pub globally: Option<Direction>,
    pub finally: Option<Direction>,
    pub next: Option<Direction>,
    pub no_weak_until: bool,
    pub no_release: bool,
    pub no_finally: bool,
    pub no_globally: bool,
    /// No `W`, `F`, `G`, `O` or `H`.
    pub no_derived: bool,
}

/// The passes to run, for the user and for a format together.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct TransformPlan {
    finite: bool,
    simplify: Option<simplify::Strength>,
    negations: Option<negation::NegationDepth>,
    globally: Option<Direction>,
    finally: Option<Direction>,
    next: Option<Direction>,
    banned: Banned,
}

impl TransformPlan {
    pub fn new(wanted: Transformations, lacking: Banned, finite: bool) -> TransformPlan {
        let strong = wanted.strong_simplify;
        let plan = TransformPlan {
            finite,
            simplify: wanted.weak_simplify.then_some(simplify::Strength::Weak),
            negations: (wanted.negation_normal_form || strong)
                .then_some(negation::NegationDepth::Full),
            globally: wanted.globally,
            finally: wanted.finally,
            next: wanted.next,
            banned: Banned {
                weak_until: lacking.weak_until
                    || wanted.no_weak_until
                    || wanted.no_derived
                    || strong,
                release: lacking.release || wanted.no_release || strong,
                finally: lacking.finally || wanted.no_finally || wanted.no_derived,
                globally: lacking.globally || wanted.no_globally || wanted.no_derived,
                derived_past: lacking.derived_past || wanted.no_derived,
                ..lacking
            },
        };
        if strong || wanted.compact { plan.compacting() } else { plan }
    }

    /// Adds those parts of strong simplification that never copy a subformula.
    pub fn compacting(self) -> TransformPlan {
        let outwards = |direction: Option<Direction>| direction.or(Some(Direction::Outwards));
        TransformPlan {
            simplify: Some(simplify::Strength::Strong),
            negations: self.negations.or(Some(negation::NegationDepth::KeepArrows)),
            globally: outwards(self.globally),
            finally: outwards(self.finally),
            next: outwards(self.next),
            ..self
        }
    }

    pub fn run(&self, arena: &mut Arena, roots: &mut [Formula]) -> Result<(), Objection> {
        let simplify = |arena: &mut Arena, roots: &mut [Formula]| {
            if let Some(strength) = self.simplify {
                simplify::run(arena, roots, strength, self.finite);
            }
        };
        let keep_normal = self.negations == Some(negation::NegationDepth::Full);
        simplify(arena, roots);
        if let Some(extent) = self.negations {
            negation::run(arena, roots, extent, self.finite);
        }
        // These become `G`, `&&` and `||`, which the passes below should see.
        remove::run(arena, roots, self.banned.binary_only(), keep_normal)?;
        simplify(arena, roots);
        push::run(arena, roots, self)?;
        pull::run(arena, roots, self);
        simplify(arena, roots);
        if self.banned != self.banned.binary_only() {
            remove::run(arena, roots, self.banned, keep_normal)?;
        }
        Ok(())
    }
}

/// Negation normal form without constants, for infinite traces.
pub(super) fn normalise(arena: &mut Arena, roots: &mut [Formula]) {
    negation::run(arena, roots, negation::NegationDepth::Full, false);
    simplify::run(arena, roots, simplify::Strength::Weak, false);
}

//! Finds the bound of a window that is nearest to the written one and makes a specification
//! realizable.

use tlsf_ltl::specification::TextRange;

use super::bisection::nearest_that_helps;
use super::{AssumptionFlaw, Author, Explainer, realizable};
use crate::budget::{Budget, Halt, RetryQueue};

/// A bound grows by at most so many steps, and twice the other bounds that may be in its way.
const FURTHEST_GROWTH: u32 = 32;
/// A bound takes about so many games, and at first has the time of as many tries.
const GAMES_PER_BOUND: u64 = 8;

/// A number in the source that sets where a window begins or ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WindowBound {
    /// Opaque to the solver: the number, and the text that shows what it is for.
    pub place: TextRange,
    pub context: TextRange,
    pub value: u32,
    /// Beyond these, the window would be empty.
    pub least: u32,
    pub most: Option<u32>,
}

impl Explainer {
    /// Reports each bound that helps with its new value. Fails if the search was cut short.
    pub(super) fn window_repairs(
        &self,
        cores: &[Vec<usize>],
        author: &dyn Author,
        budget: &Budget,
        mut report: impl FnMut(WindowBound, u32),
    ) -> Result<(), Halt> {
        let bounds_of = |conjuncts: &[usize]| {
            let mut items = Vec::from_iter(conjuncts.iter().map(|&at| self.item(at)));
            items.dedup();
            author.window_bounds(&items)
        };
        let of_cores = Vec::from_iter(cores.iter().map(|core| bounds_of(core)));
        let mut bounds = of_cores.first().cloned().unwrap_or_default();
        // A window in a guarantee helps only if it is part of every conflict.
        bounds.retain(|bound| of_cores.iter().all(|others| others.contains(bound)));
        for bound in bounds_of(&self.assumptions()) {
            if !bounds.contains(&bound) {
                bounds.push(bound);
            }
        }
        let reach = |reach: u32, it: &WindowBound| reach.saturating_add(it.value.saturating_mul(2));
        let reach = bounds.iter().fold(FURTHEST_GROWTH, reach);
        let mut open = RetryQueue::new(bounds, self.first_try.get() * GAMES_PER_BOUND);
        let mut mended = Vec::new();
        loop {
            // One change to a window is enough: its end comes first, and is the likelier fault.
            let search = |bound: &mut WindowBound| match mended.contains(&bound.context) {
                true => Ok(None),
                false => working_value(*bound, reach, author, budget),
            };
            match open.finish_one(budget, search)? {
                None => return Ok(()),
                Some((bound, Ok(Some(value)))) => {
                    mended.push(bound.context);
                    report(bound, value);
                }
                Some(_) => {}
            }
        }
    }
}

/// Whether a window should shrink or grow depends on its operator and on the negations around it,
/// so both are tried. One game with the most extreme value refutes all others in its direction.
fn working_value(
    bound: WindowBound,
    reach: u32,
    author: &dyn Author,
    budget: &Budget,
) -> Result<Option<u32>, Halt> {
    let helps = |value| match author.with_bound(bound, value) {
        Some(variant) => realizable(variant, budget),
        None => Ok(false),
    };
    let WindowBound { value, least, most, .. } = bound;
    let found = if least < value && helps(least)? {
        nearest_that_helps(value, least, helps)?
    } else {
        let may_help = match most {
            Some(most) => value < most && helps(most)?,
            None => author.without_end(bound).map_or(Ok(true), |it| realizable(it, budget))?,
        };
        let furthest = most.unwrap_or(value.saturating_add(reach));
        if may_help { nearest_that_helps(value, furthest, helps)? } else { None }
    };
    let Some(variant) = found.and_then(|value| author.with_bound(bound, value)) else {
        return Ok(None);
    };
    Ok(if AssumptionFlaw::of(&variant, true, budget)?.is_none() { found } else { None })
}

//! Finds the bound of a window that is nearest to the written one and makes a specification
//! realizable.

use tlsf_ltl::specification::TextRange;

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
    pub most: u32,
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
        let search = |bound: &mut WindowBound| working_value(*bound, reach, author, budget);
        let mut mended = Vec::new();
        while let Some((bound, found)) = open.finish_one(budget, search)? {
            // One change to a window is enough: its end comes first, and is the likelier fault.
            if let Ok(Some(value)) = found
                && !mended.contains(&bound.context)
            {
                mended.push(bound.context);
                report(bound, value);
            }
        }
        Ok(())
    }
}

/// Whether a window should shrink or grow depends on its operator and on the negations around it,
/// so both are tried.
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
        Some(nearest_that_helps(value, least, helps)?)
    } else {
        least_above(value, most.min(value.saturating_add(reach)), helps)?
    };
    let Some(variant) = found.and_then(|value| author.with_bound(bound, value)) else {
        return Ok(None);
    };
    Ok(if AssumptionFlaw::of(&variant, true, budget)?.is_none() { found } else { None })
}

/// The least value above `futile` and up to `most` that helps, by doubling and bisection.
pub(super) fn least_above(
    mut futile: u32,
    most: u32,
    helps: impl Fn(u32) -> Result<bool, Halt>,
) -> Result<Option<u32>, Halt> {
    let start = futile;
    while futile < most {
        let further = most.min(futile.saturating_add((futile - start).max(1)));
        if helps(further)? {
            return nearest_that_helps(futile, further, helps).map(Some);
        }
        futile = further;
    }
    Ok(None)
}

/// By bisection. The result helps, and its neighbour on the side of `futile` does not.
fn nearest_that_helps(
    mut futile: u32,
    mut helpful: u32,
    helps: impl Fn(u32) -> Result<bool, Halt>,
) -> Result<u32, Halt> {
    while helpful.abs_diff(futile) > 1 {
        let middle = helpful.midpoint(futile);
        *(if helps(middle)? { &mut helpful } else { &mut futile }) = middle;
    }
    Ok(helpful)
}

//! Cardinality constraints by the totalizer of Bailleux and Boufkhad (2003), which counts in unary.
//! For a small bound it is far smaller than adders: at most one of n takes n log n literals.

use std::ops::RangeInclusive;

use super::gates::Gates;
use super::{ArithmeticError, Weighted};
use crate::formula::Formula;

/// The work grows with this, and beyond it adders are smaller for all but a few dozen literals.
const HIGHEST_COUNT: i128 = 16;

/// That the number of true literals is in the range. `None` if this is no such constraint, or if
/// neither the true nor the false literals are few.
pub(super) fn within(
    gates: &mut Gates,
    literals: &[Weighted],
    range: RangeInclusive<i128>,
) -> Result<Option<Formula>, ArithmeticError> {
    let (count, (low, high)) = (literals.len() as i128, range.into_inner());
    let highest_needed = |low: i128, high: i128| if high < count { high + 1 } else { low };
    let counts_false = highest_needed(count - high, count - low) < highest_needed(low, high);
    let (low, high) = if counts_false { (count - high, count - low) } else { (low, high) };
    let highest = highest_needed(low, high);
    if count < 2 || highest > HIGHEST_COUNT || literals.iter().any(|&(_, weight)| weight != 1) {
        return Ok(None);
    }
    gates.0.afford((count * highest) as u64)?;
    let counted =
        |&(literal, _): &Weighted| if counts_false { gates.not(literal) } else { literal };
    let counted: Vec<Formula> = literals.iter().map(counted).collect();
    let at_least = unary_count(gates, &counted, highest as usize);
    let not_more =
        if high < count { gates.not(at_least[high as usize + 1]) } else { Formula::TRUE };
    Ok(Some(gates.and(at_least[low as usize], not_more)))
}

/// For each k up to `highest` and the number of literals: at least k of them hold.
fn unary_count(gates: &mut Gates, literals: &[Formula], highest: usize) -> Vec<Formula> {
    if let [only] = *literals {
        return vec![Formula::TRUE, only];
    }
    let (left, right) = literals.split_at(literals.len().div_ceil(2));
    let (left, right) = (unary_count(gates, left, highest), unary_count(gates, right, highest));
    let mut at_least = vec![Formula::FALSE; highest.min(literals.len()) + 1];
    for (in_right, &second) in right.iter().enumerate() {
        for (&first, any) in left.iter().zip(at_least.iter_mut().skip(in_right)) {
            let both = gates.and(first, second);
            *any = gates.or(*any, both);
        }
    }
    at_least
}

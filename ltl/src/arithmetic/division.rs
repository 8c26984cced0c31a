//! Division by a constant, without a divider.
//!
//! Each weight is divided on its own. The remainders of the weights add up to less than the divisor
//! times the number of bits, so a few comparisons tell how often the divisor goes into their sum.

use super::gates::Gates;
use super::{ArithmeticError, Builder, Sum, Weighted, adders, at_least, total, width_of};
use crate::formula::Formula;

/// With more cases than this, binary digits are the smaller way to divide by a power of two.
const FEW_CASES: i128 = 4;

impl Sum {
    /// The quotient, rounded down, and the remainder. The divisor is not 0.
    pub fn divide(
        &self,
        builder: &mut dyn Builder,
        divisor: i128,
    ) -> Result<[Sum; 2], ArithmeticError> {
        if divisor < 0 {
            let [quotient, remainder] = self.negated()?.divide(builder, -divisor)?;
            return Ok([quotient, remainder.negated()?]);
        }
        let gates = &mut Gates(builder);
        let sum = self.positive(gates, 0)?;
        let part = |of: fn(i128, i128) -> i128| {
            let parts = sum.literals.iter().map(|&(bit, weight)| (bit, of(weight, divisor)));
            let bits = parts.filter(|&(_, weight)| weight != 0).collect();
            Sum { constant: of(sum.constant, divisor), bits, cases: Vec::new() }
        };
        let (mut quotient, mut rest) = (part(i128::div_euclid), part(i128::rem_euclid));
        let largest = rest.constant + total(&rest.bits);
        if largest / divisor >= FEW_CASES && divisor.count_ones() == 1 {
            let digits = adders::digits(gates, &rest.bits, rest.constant, width_of(largest))?;
            let (low, high) = digits.split_at(divisor.trailing_zeros() as usize);
            quotient.add(1, &Sum::binary(high)?)?;
            return Ok([quotient, Sum::binary(low)?]);
        }
        if largest >= divisor {
            let times = times_contained(gates, &rest, divisor, largest / divisor)?;
            rest.cases.push(times.iter().map(|&(case, times)| (case, -times * divisor)).collect());
            quotient.cases.push(times);
        }
        Ok([quotient, rest])
    }

    fn negated(&self) -> Result<Sum, ArithmeticError> {
        let mut negated = Sum::default();
        negated.add(-1, self)?;
        Ok(negated)
    }
}

/// For each number up to `most`: the divisor goes into the sum so many times.
fn times_contained(
    gates: &mut Gates,
    sum: &Sum,
    divisor: i128,
    most: i128,
) -> Result<Vec<Weighted>, ArithmeticError> {
    let (mut cases, mut reached) = (Vec::new(), Formula::TRUE);
    for times in 0..=most {
        let exceeded = at_least(gates, &sum.bits, (times + 1) * divisor - sum.constant)?;
        let below = gates.not(exceeded);
        cases.push((gates.and(reached, below), times));
        reached = exceeded;
    }
    Ok(cases)
}

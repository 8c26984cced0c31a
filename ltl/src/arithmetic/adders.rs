//! Weighted sums by carry-save addition, as in Dadda's multiplier: each column of bits is reduced
//! to two without a carry that ripples. Only the comparison of the two rows spans the width.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::gates::Gates;
use super::{ArithmeticError, Weighted, total, width_of};
use crate::formula::Formula;

/// Two binary numbers and a carry into their lowest place.
struct Rows {
    carry: Formula,
    places: Vec<[Formula; 2]>,
}

/// `bound` is positive and no more than the total of the weights.
pub(super) fn at_least(
    gates: &mut Gates,
    literals: &[Weighted],
    bound: i128,
) -> Result<Formula, ArithmeticError> {
    // With this constant, the sum reaches the bound exactly if it reaches the place `top`.
    let top = width_of(total(literals));
    let Rows { mut carry, places } = rows(gates, literals, (1 << top) - bound, top + 1)?;
    for &[a, b] in &places[..top] {
        carry = gates.majority(a, b, carry);
    }
    let [a, b] = places[top];
    let either = gates.or(a, b);
    Ok(gates.or(either, carry))
}

/// `value` is no more than the total of the weights. Where the digits of a sum are known, each
/// carry follows from the place below alone (Cortadella and Llabería, 1992).
pub(super) fn equal(
    gates: &mut Gates,
    literals: &[Weighted],
    value: i128,
) -> Result<Formula, ArithmeticError> {
    let Rows { mut carry, places } = rows(gates, literals, 0, width_of(total(literals)))?;
    let mut all = Formula::TRUE;
    for (place, [a, b]) in places.into_iter().enumerate() {
        let digit = value >> place & 1 == 1;
        let differ = gates.xor(a, b);
        let fits = if digit { gates.xor(differ, carry) } else { gates.iff(differ, carry) };
        all = gates.and(all, fits);
        carry = match (digit, carry) {
            (true, Formula::FALSE) | (false, Formula::TRUE) => carry,
            (true, _) => gates.and(a, b),
            // The two bits are equal, so either will do, and the second may be absent.
            (false, Formula::FALSE) => b,
            (false, _) => gates.or(a, b),
        };
    }
    Ok(all)
}

/// The lowest `width` binary digits of the sum. Each holds the carries below it.
pub(super) fn digits(
    gates: &mut Gates,
    literals: &[Weighted],
    constant: i128,
    width: usize,
) -> Result<Vec<Formula>, ArithmeticError> {
    let Rows { mut carry, places } = rows(gates, literals, constant, width)?;
    let digit = |[a, b]: [Formula; 2]| {
        let (digit, next) = full_adder(gates, a, b, carry);
        carry = next;
        digit
    };
    Ok(places.into_iter().map(digit).collect())
}

/// Rows with the same sum, modulo `2^width`.
fn rows(
    gates: &mut Gates,
    literals: &[Weighted],
    constant: i128,
    width: usize,
) -> Result<Rows, ArithmeticError> {
    let summands = || [(Formula::TRUE, constant)].into_iter().chain(literals.iter().copied());
    gates.0.afford(summands().map(|(_, weight)| u64::from(weight.count_ones())).sum())?;
    let (mut rows, mut carries) = (Rows { carry: Formula::FALSE, places: Vec::new() }, Vec::new());
    for place in 0..width {
        let mut column = Column::default();
        let own = summands().filter(|&(_, weight)| weight >> place & 1 == 1).map(|(bit, _)| bit);
        own.chain(carries.drain(..)).for_each(|bit| column.push(gates, bit));
        let height = if place == 0 { 3 } else { 2 };
        while column.bits.len() > height {
            // A full adder would take the carry from below as well, and so let it ripple.
            let is_half = column.bits.len() == height + 1;
            let (a, b) = (column.pop(), column.pop());
            let c = if is_half { Formula::FALSE } else { column.pop() };
            let (digit, carry) = full_adder(gates, a, b, c);
            column.push(gates, digit);
            carries.push(carry);
        }
        if column.bits.len() == 3 {
            rows.carry = column.pop();
        }
        rows.places.push([column.pop(), column.pop()]);
    }
    Ok(rows)
}

fn full_adder(gates: &mut Gates, a: Formula, b: Formula, c: Formula) -> (Formula, Formula) {
    let differ = gates.xor(a, b);
    (gates.xor(differ, c), gates.majority(a, b, c))
}

/// An adder copies its operands, so the smallest go first. Ties go by arrival, never by id.
#[derive(Default)]
struct Column {
    bits: BinaryHeap<Reverse<(u64, usize, Formula)>>,
    arrivals: usize,
}

impl Column {
    fn push(&mut self, gates: &Gates, bit: Formula) {
        if bit != Formula::FALSE {
            let size = if bit == Formula::TRUE { 0 } else { gates.size(bit) };
            self.bits.push(Reverse((size, self.arrivals, bit)));
            self.arrivals += 1;
        }
    }

    fn pop(&mut self) -> Formula {
        self.bits.pop().map_or(Formula::FALSE, |Reverse((_, _, bit))| bit)
    }
}

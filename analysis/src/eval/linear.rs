//! What can be said about terms without their bits: their linear form, and the values they can take.

use rustc_hash::FxHashMap;
use tlsf_ltl::arithmetic::{ArithmeticError, fitting};
use tlsf_syntax::Op;

use super::Value;
use super::encoder::Encoder;
use super::terms::{Bounds, Term, interval};

/// The operations that trying all values of an index may take.
const MOST_TRIED: i128 = 1 << 20;

/// A number so many steps ahead.
pub(super) type Timed = (Value, u32);

/// A constant, and multiples of distinct buses, elements, bits, quotients and remainders.
#[derive(Default)]
pub(super) struct Linear {
    pub constant: i128,
    pub multiples: Vec<(Timed, i128)>,
}

impl Encoder<'_, '_> {
    /// The operands of a linear operation, each with its factor.
    fn summands(&self, (value, delay): Timed) -> Option<Vec<(Timed, i128)>> {
        let now = |value: Value| (value, delay);
        Some(match self.terms().of(value)? {
            Term::Next(operand) => vec![((operand, delay + 1), 1)],
            Term::Unsigned(bus) => vec![(now(bus), 1)],
            Term::Arithmetic(Op::Add, [left, right]) => vec![(now(left), 1), (now(right), 1)],
            Term::Arithmetic(Op::Subtract, [left, right]) => vec![(now(left), 1), (now(right), -1)],
            Term::Arithmetic(
                Op::Multiply,
                [Value::Number(factor), other] | [other, Value::Number(factor)],
            ) => vec![(now(other), factor.into())],
            _ => return None,
        })
    }

    /// Each distinct part once, after its operands and from left to right. Terms may be long chains
    /// and share their parts, so nothing recurses or is visited twice.
    fn post_order(
        &mut self,
        roots: &[Timed],
        operands: impl Fn(&Self, Timed) -> Vec<Timed>,
    ) -> Result<(Vec<Timed>, FxHashMap<Timed, usize>), ArithmeticError> {
        let (mut order, mut positions) = (Vec::new(), FxHashMap::default());
        let mut pending: Vec<(Timed, bool)> = roots.iter().rev().map(|&it| (it, false)).collect();
        while let Some((part, is_ready)) = pending.pop() {
            self.spend(8)?;
            if is_ready {
                positions.insert(part, order.len());
                order.push(part);
            } else if !positions.contains_key(&part) {
                pending.push((part, true));
                pending.extend(operands(self, part).into_iter().rev().map(|it| (it, false)));
            }
        }
        Ok((order, positions))
    }

    /// The sum of these multiples.
    pub fn linear(&mut self, roots: &[(Timed, i128)]) -> Result<Linear, ArithmeticError> {
        let parts = |multiples: &[(Timed, i128)]| multiples.iter().map(|&(it, _)| it).collect();
        let starts: Vec<Timed> = parts(roots);
        let (order, positions) =
            self.post_order(&starts, |this, it| parts(&this.summands(it).unwrap_or_default()))?;
        let (mut linear, mut factors) = (Linear::default(), vec![0; order.len()]);
        roots.iter().for_each(|(root, factor)| factors[positions[root]] += factor);
        for (position, &part) in order.iter().enumerate().rev() {
            let factor = factors[position];
            let add = |sum: i128, multiple: i128| {
                fitting(multiple.checked_mul(factor).and_then(|it| it.checked_add(sum)))
            };
            match (part.0, self.summands(part)) {
                _ if factor == 0 => {}
                (Value::Number(number), _) => {
                    linear.constant = add(linear.constant, number.into())?
                }
                (_, Some(summands)) => {
                    for (operand, own) in summands {
                        factors[positions[&operand]] = add(factors[positions[&operand]], own)?;
                    }
                }
                (_, None) => linear.multiples.push((part, factor)),
            }
        }
        linear.multiples.reverse();
        Ok(linear)
    }

    /// By the declared ranges.
    pub fn bounds(&self, linear: &Linear) -> Result<Bounds, ArithmeticError> {
        linear.multiples.iter().try_fold([linear.constant; 2], |sum, &((value, _), factor)| {
            interval(Op::Add, sum, interval(Op::Multiply, self.terms().bounds(value), [factor; 2])?)
        })
    }

    /// A value that the declared ranges let the index take, and that is not below `size`, or negative.
    pub fn value_outside(
        &mut self,
        index: Value,
        size: u32,
    ) -> Result<Option<i128>, ArithmeticError> {
        let is_outside = |value: &i128| !(0..size.into()).contains(value);
        if let Value::Number(number) = index {
            return Ok([number.into()].into_iter().find(is_outside));
        }
        let linear = self.linear(&[((index, 0), 1)])?;
        let Some(stray) = self.bounds(&linear)?.into_iter().find(is_outside) else {
            return Ok(None);
        };
        // Intervals forget that `x` and `x % 2` are related, so the values are tried if they are few.
        let operands = |this: &Self, (value, delay): Timed| match this.terms().of(value) {
            Some(Term::Arithmetic(_, sides)) => sides.map(|side| (side, delay)).to_vec(),
            Some(Term::Next(operand)) => vec![(operand, delay + 1)],
            Some(Term::Unsigned(bus)) => vec![(bus, delay)],
            _ => Vec::new(),
        };
        let (order, positions) = self.post_order(&[(index, 0)], operands)?;
        let step = |&part: &Timed| {
            let inputs = operands(self, part).iter().map(|it| positions[it]).collect();
            (self.terms().of(part.0), self.terms().bounds(part.0), inputs)
        };
        let program: Vec<(Option<Term>, Bounds, Vec<usize>)> = order.iter().map(step).collect();
        let variables = program.iter().filter(|(_, _, inputs)| inputs.is_empty());
        let combinations = variables
            .fold(1i128, |count, (_, [low, high], _)| count.saturating_mul(high - low + 1));
        if combinations.saturating_mul(program.len() as i128) > MOST_TRIED {
            return Ok(Some(stray));
        }
        self.spend(combinations as u64 * program.len() as u64)?;
        let mut values = vec![0; program.len()];
        for mut combination in 0..combinations {
            for (position, (term, [low, high], inputs)) in program.iter().enumerate() {
                values[position] = match (term, &inputs[..]) {
                    (Some(Term::Arithmetic(op, _)), &[left, right]) => {
                        interval(*op, [values[left]; 2], [values[right]; 2])?[0]
                    }
                    (_, &[operand]) => values[operand],
                    _ => {
                        let digit = combination % (high - low + 1);
                        combination /= high - low + 1;
                        low + digit
                    }
                };
            }
            if let Some(&stray) = values.last().filter(|value| is_outside(value)) {
                return Ok(Some(stray));
            }
        }
        Ok(None)
    }
}

//! Bit-blasting: comparisons of exact integers become formulas over their bits.
//!
//! Basic TLSF cannot name a subformula, so what counts is the size of a formula as a tree. Numbers
//! therefore stay linear combinations of bits until they are compared, and no sum is ever written
//! out in binary. A comparison of a fixed number of terms is then linear in their width.

mod adders;
mod counting;
mod division;
mod gates;

use rustc_hash::FxHashMap;

use crate::formula::{Arena, Formula, Node, Unary};
pub use gates::Gates;

/// No weight or constant has more bits, so that millions of them add up within an `i128`.
pub const WIDEST: u32 = 100;

/// A comparison is written once for each combination of cases, up to this many. Further case
/// distinctions become bits, which are smaller in number but larger to add.
const MOST_CASES: usize = 32;

/// Where formulas are built.
pub trait Builder {
    fn arena(&self) -> &Arena;

    fn build(&mut self, node: Node) -> Formula;

    /// Called before building some formulas for each of `bits`.
    fn afford(&mut self, bits: u64) -> Result<(), ArithmeticError>;
}

impl Builder for Arena {
    fn arena(&self) -> &Arena {
        self
    }

    fn build(&mut self, node: Node) -> Formula {
        self.intern(node)
    }

    fn afford(&mut self, _: u64) -> Result<(), ArithmeticError> {
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ArithmeticError {
    /// A weight has more than [`WIDEST`] bits.
    Overflow,
    /// The builder has refused to go on.
    OutOfBudget,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Relation {
    /// The relation with its sides swapped.
    pub fn mirrored(self) -> Relation {
        match self {
            Relation::Less => Relation::Greater,
            Relation::LessEqual => Relation::GreaterEqual,
            Relation::Greater => Relation::Less,
            Relation::GreaterEqual => Relation::LessEqual,
            symmetric => symmetric,
        }
    }

    pub fn holds(self, difference: i128) -> bool {
        match self {
            Relation::Equal => difference == 0,
            Relation::NotEqual => difference != 0,
            Relation::Less => difference < 0,
            Relation::LessEqual => difference <= 0,
            Relation::Greater => difference > 0,
            Relation::GreaterEqual => difference >= 0,
        }
    }
}

/// A formula, and what it adds if it holds.
type Weighted = (Formula, i128);

/// An integer that depends on formulas.
#[derive(Debug, Clone, Default)]
pub struct Sum {
    constant: i128,
    bits: Vec<Weighted>,
    /// Of each list, exactly one formula holds.
    cases: Vec<Vec<Weighted>>,
}

/// `constant` plus distinct literals with positive weights.
struct PositiveSum {
    constant: i128,
    literals: Vec<Weighted>,
}

/// The result of a checked operation, if it has at most [`WIDEST`] bits.
pub fn fitting(value: Option<i128>) -> Result<i128, ArithmeticError> {
    match value {
        Some(value) if value.unsigned_abs() >> WIDEST == 0 => Ok(value),
        _ => Err(ArithmeticError::Overflow),
    }
}

impl Sum {
    /// The number with these bits, the least significant first.
    pub fn binary(bits: &[Formula]) -> Result<Sum, ArithmeticError> {
        if bits.len() > WIDEST as usize {
            return Err(ArithmeticError::Overflow);
        }
        let bits = bits.iter().enumerate().map(|(place, &bit)| (bit, 1 << place)).collect();
        Ok(Sum { bits, ..Sum::default() })
    }

    pub fn add_constant(&mut self, value: i128) -> Result<(), ArithmeticError> {
        self.constant = fitting(self.constant.checked_add(value))?;
        Ok(())
    }

    /// Adds `factor * other`.
    pub fn add(&mut self, factor: i128, other: &Sum) -> Result<(), ArithmeticError> {
        let scaled = |weighted: &[Weighted]| -> Result<Vec<Weighted>, ArithmeticError> {
            let scale = |&(bit, weight): &Weighted| Ok((bit, fitting(weight.checked_mul(factor))?));
            weighted.iter().map(scale).collect()
        };
        self.add_constant(fitting(other.constant.checked_mul(factor))?)?;
        self.bits.extend(scaled(&other.bits)?);
        for cases in &other.cases {
            self.cases.push(scaled(cases)?);
        }
        Ok(())
    }

    /// The number of formulas in it.
    pub fn size(&self) -> usize {
        self.bits.len() + self.cases.iter().map(Vec::len).sum::<usize>()
    }

    /// The formula for `self relation value`. It is right for all values of the bits.
    pub fn compare(
        &self,
        builder: &mut dyn Builder,
        relation: Relation,
        value: i128,
    ) -> Result<Formula, ArithmeticError> {
        let gates = &mut Gates(builder);
        let mut combinations = vec![(Formula::TRUE, 0)];
        let mut distinguished = 0;
        while let Some(cases) = self.cases.get(distinguished)
            && (distinguished == 0 || combinations.len() * cases.len() <= MOST_CASES)
        {
            let mut refined = Vec::new();
            for &(before, offset) in &combinations {
                refined
                    .extend(cases.iter().map(|&(it, own)| (gates.and(before, it), offset + own)));
            }
            (combinations, distinguished) = (refined, distinguished + 1);
        }
        let sum = self.positive(gates, distinguished)?;
        let mut any = Formula::FALSE;
        for (condition, offset) in combinations {
            let bound = value - offset - sum.constant;
            let holds = match relation {
                Relation::Equal | Relation::NotEqual => equal(gates, &sum.literals, bound)?,
                Relation::GreaterEqual | Relation::Less => at_least(gates, &sum.literals, bound)?,
                Relation::Greater | Relation::LessEqual => {
                    at_least(gates, &sum.literals, bound + 1)?
                }
            };
            let both = gates.and(condition, holds);
            any = gates.or(any, both);
        }
        Ok(match relation {
            Relation::NotEqual | Relation::Less | Relation::LessEqual => gates.not(any),
            _ => any,
        })
    }

    /// Without the first `skipped` case distinctions.
    fn positive(&self, gates: &mut Gates, skipped: usize) -> Result<PositiveSum, ArithmeticError> {
        gates.0.afford(self.size() as u64)?;
        let (mut constant, mut bits) = (self.constant, self.bits.clone());
        for cases in &self.cases[skipped..] {
            constant += cases_as_bits(gates, cases, &mut bits);
        }
        let (mut merged, mut positions) = (Vec::<Weighted>::new(), FxHashMap::default());
        for (bit, weight) in bits {
            let (bit, weight) = match gates.node(bit) {
                Node::Constant(holds) => {
                    constant += weight * i128::from(holds);
                    continue;
                }
                Node::Unary(Unary::Not, operand) => {
                    constant += weight;
                    (operand, -weight)
                }
                _ => (bit, weight),
            };
            let position = *positions.entry(bit).or_insert(merged.len());
            match merged.get_mut(position) {
                Some(known) => known.1 += weight,
                None => merged.push((bit, weight)),
            }
        }
        merged.retain(|&(_, weight)| weight != 0);
        for (bit, weight) in merged.iter_mut().filter(|(_, weight)| *weight < 0) {
            constant += *weight;
            (*bit, *weight) = (gates.not(*bit), -*weight);
        }
        Ok(PositiveSum { constant, literals: merged })
    }
}

/// Adds the binary digits of what the cases add beyond their least, and returns that least.
fn cases_as_bits(gates: &mut Gates, cases: &[Weighted], bits: &mut Vec<Weighted>) -> i128 {
    let offsets = || cases.iter().map(|&(_, offset)| offset);
    let least = offsets().min().unwrap_or(0);
    let unit = offsets().fold(0, |unit, offset| gcd(unit, offset - least)).max(1);
    let most = (offsets().max().unwrap_or(0) - least) / unit;
    for place in 0..width_of(most) {
        let set = cases.iter().filter(|&&(_, offset)| ((offset - least) / unit) >> place & 1 == 1);
        let digit = set.fold(Formula::FALSE, |any, &(condition, _)| gates.or(any, condition));
        bits.push((digit, unit << place));
    }
    least
}

fn at_least(
    gates: &mut Gates,
    literals: &[Weighted],
    bound: i128,
) -> Result<Formula, ArithmeticError> {
    if bound <= 0 || bound > total(literals) {
        return Ok(Formula::constant(bound <= 0));
    }
    let (literals, unit) = in_lowest_terms(literals);
    let bound = (bound + unit - 1) / unit;
    let added = adders::at_least(gates, &literals, bound)?;
    let counted = counting::within(gates, &literals, bound..=total(&literals))?;
    Ok(gates.smaller(added, counted))
}

fn equal(
    gates: &mut Gates,
    literals: &[Weighted],
    value: i128,
) -> Result<Formula, ArithmeticError> {
    let (literals, unit) = in_lowest_terms(literals);
    if value % unit != 0 || !(0..=total(&literals)).contains(&(value / unit)) {
        return Ok(Formula::FALSE);
    }
    let value = value / unit;
    let added = adders::equal(gates, &literals, value)?;
    let counted = counting::within(gates, &literals, value..=value)?;
    Ok(gates.smaller(added, counted))
}

/// The weights divided by their greatest common divisor, and that divisor.
fn in_lowest_terms(literals: &[Weighted]) -> (Vec<Weighted>, i128) {
    let unit = literals.iter().fold(0, |unit, &(_, weight)| gcd(unit, weight)).max(1);
    (literals.iter().map(|&(literal, weight)| (literal, weight / unit)).collect(), unit)
}

fn total(literals: &[Weighted]) -> i128 {
    literals.iter().map(|&(_, weight)| weight).sum()
}

/// The binary digits of a number that is not negative; none for 0.
fn width_of(number: i128) -> usize {
    (i128::BITS - number.leading_zeros()) as usize
}

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

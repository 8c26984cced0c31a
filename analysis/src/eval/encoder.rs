//! Turns terms into sums of bits, which `tlsf_ltl::arithmetic` compares.
//!
//! The declared ranges play no part here. They are constraints that a player can break, and what a
//! formula means then must not depend on how it was simplified.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tlsf_ltl::arithmetic::{ArithmeticError, Builder, Gates, Relation, Sum};
use tlsf_ltl::formula::{Arena, Formula, Node, Unary};
use tlsf_syntax::{Op, with_stack};

use super::Value;
use super::evaluator::{Evaluator, STEPS_PER_NODE};
use super::failure::{EvalResult, Stopped};
use super::linear::{Linear, Timed};
use super::terms::{STEPS_PER_TERM, Term, Terms};
use super::value::Set;
use crate::hir::item_diagnostic::Site;

/// The time that adding one bit takes. The formulas that it builds are counted on their own.
const STEPS_PER_BIT: u64 = 32;

/// A range with a stride and more elements than this is tested by a remainder.
const MOST_LISTED: u64 = 8;

type Encoded<T> = Result<T, ArithmeticError>;

pub(super) struct Encoder<'a, 'db> {
    evaluator: &'a mut Evaluator<'db>,
    site: Site,
    stop: Option<Stopped>,
    sums: FxHashMap<Timed, Rc<Sum>>,
}

impl<'db> Evaluator<'db> {
    pub fn encode<T>(
        &mut self,
        site: Site,
        work: impl FnOnce(&mut Encoder<'_, 'db>) -> Encoded<T>,
    ) -> EvalResult<T> {
        let mut encoder = Encoder { evaluator: self, site, stop: None, sums: FxHashMap::default() };
        let (result, stop) = (work(&mut encoder), encoder.stop);
        result.map_err(|_| stop.unwrap_or_else(|| self.too_wide(site)))
    }
}

impl Builder for Encoder<'_, '_> {
    fn arena(&self) -> &Arena {
        &self.evaluator.store.arena
    }

    fn build(&mut self, node: Node) -> Formula {
        self.evaluator.store.build(node)
    }

    fn afford(&mut self, bits: u64) -> Encoded<()> {
        self.spend(bits * STEPS_PER_BIT)
    }
}

impl Encoder<'_, '_> {
    pub fn terms(&self) -> &Terms {
        &self.evaluator.store.terms
    }

    pub fn spend(&mut self, steps: u64) -> Encoded<()> {
        self.evaluator.spend_at(steps, self.site).map_err(|stop| {
            self.stop = Some(stop);
            ArithmeticError::OutOfBudget
        })
    }

    pub fn delayed(&mut self, formula: Formula, delay: u32) -> Encoded<Formula> {
        self.spend(STEPS_PER_NODE + u64::from(delay))?;
        Ok((0..delay).fold(formula, |formula, _| self.evaluator.store.unary(Unary::Next, formula)))
    }

    /// Those of a bus, its next value or an element of an array, so many steps ahead.
    pub fn bits(&mut self, mut bus: Value, mut delay: u32) -> Encoded<Vec<Formula>> {
        while let Some(Term::Next(operand)) = self.terms().of(bus) {
            (bus, delay) = (operand, delay + 1);
        }
        self.spend(delay.into())?;
        if let Value::Bus { symbol, width, .. } = bus {
            let bit = |bit| {
                let atom = self.evaluator.store.atom(symbol, Some(bit));
                self.delayed(atom, delay)
            };
            return (0..width).map(bit).collect();
        }
        let Some(Term::Element { array: Value::Array { symbol, length, domain }, index }) =
            self.terms().of(bus)
        else {
            unreachable!("nothing else has a domain")
        };
        let (index, mut picked) = (self.sum((index, delay))?, Vec::new());
        picked.resize(self.terms().width(domain) as usize, Formula::FALSE);
        for position in 0..length {
            let is_picked = index.compare(self, Relation::Equal, position.into())?;
            let element = self.evaluator.array_element(symbol, domain, position);
            for (any, bit) in picked.iter_mut().zip(self.bits(element, delay)?) {
                *any = self.or_both(*any, is_picked, bit);
            }
        }
        Ok(picked)
    }

    pub fn picked_bit(&mut self, bus: Value, index: Value) -> Encoded<Formula> {
        let (bits, index) = (self.bits(bus, 0)?, self.sum((index, 0))?);
        let mut any = Formula::FALSE;
        for (position, bit) in (0..).zip(bits) {
            let is_picked = index.compare(self, Relation::Equal, position)?;
            any = self.or_both(any, is_picked, bit);
        }
        Ok(any)
    }

    fn or_both(&mut self, any: Formula, one: Formula, other: Formula) -> Formula {
        let both = Gates(self).and(one, other);
        Gates(self).or(any, both)
    }

    fn sum(&mut self, term: Timed) -> Encoded<Sum> {
        let linear = self.linear(&[(term, 1)])?;
        self.sum_of(&linear)
    }

    fn sum_of(&mut self, linear: &Linear) -> Encoded<Sum> {
        let mut sum = Sum::default();
        sum.add_constant(linear.constant)?;
        for &(part, factor) in &linear.multiples {
            if !self.sums.contains_key(&part) {
                self.spend(4 * STEPS_PER_TERM)?;
                let own = with_stack(|| self.sum_of_part(part))?;
                self.sums.insert(part, Rc::new(own));
            }
            let own = self.sums[&part].clone();
            self.afford(own.size() as u64)?;
            sum.add(factor, &own)?;
        }
        Ok(sum)
    }

    fn sum_of_part(&mut self, (value, delay): Timed) -> Encoded<Sum> {
        match self.terms().of(value) {
            Some(Term::Bit(formula)) => Sum::binary(&[self.delayed(formula, delay)?]),
            Some(Term::Arithmetic(op, [dividend, Value::Number(divisor)])) => {
                let [quotient, rest] = self.sum((dividend, delay))?.divide(self, divisor.into())?;
                Ok(if op == Op::Divide { quotient } else { rest })
            }
            _ => Sum::binary(&self.bits(value, delay)?),
        }
    }

    /// `linear relation 0`
    pub fn comparison(&mut self, mut linear: Linear, relation: Relation) -> Encoded<Formula> {
        let quotient = |(position, &((value, delay), factor)): (usize, &(Timed, i128))| match self
            .terms()
            .of(value)?
        {
            Term::Arithmetic(Op::Divide, [dividend, Value::Number(divisor @ 1..)])
                if factor.abs() == 1 && divisor.count_ones() > 1 =>
            {
                Some((position, (dividend, delay), i128::from(divisor), factor))
            }
            _ => None,
        };
        let Some((position, dividend, divisor, sign)) =
            linear.multiples.iter().enumerate().find_map(quotient)
        else {
            return self.sum_of(&linear)?.compare(self, relation, 0);
        };
        // `t / c + u` is 0 exactly if `t + c * u` is from 0 to `c - 1`, so nothing is divided.
        linear.multiples.remove(position);
        let mut scaled = self.sum(dividend)?;
        scaled.add(sign * divisor, &self.sum_of(&linear)?)?;
        match if sign < 0 { relation.mirrored() } else { relation } {
            it @ (Relation::Less | Relation::GreaterEqual) => scaled.compare(self, it, 0),
            it @ (Relation::LessEqual | Relation::Greater) => scaled.compare(self, it, divisor - 1),
            Relation::Equal => self.between(&scaled, 0, divisor - 1),
            Relation::NotEqual => {
                let equal = self.between(&scaled, 0, divisor - 1)?;
                Ok(Gates(self).not(equal))
            }
        }
    }

    fn between(&mut self, sum: &Sum, low: i128, high: i128) -> Encoded<Formula> {
        let above = sum.compare(self, Relation::GreaterEqual, low)?;
        let below = sum.compare(self, Relation::LessEqual, high)?;
        Ok(Gates(self).and(above, below))
    }

    /// The set holds numbers.
    pub fn membership(&mut self, linear: &Linear, set: &Set) -> Encoded<Formula> {
        let sum = self.sum_of(linear)?;
        if let Set::Range { first, step, count } = *set
            && (step == 1 || count > MOST_LISTED)
        {
            let (first, step) = (i128::from(first), i128::from(step));
            let within = self.between(&sum, first, first + step * i128::from(count - 1))?;
            let [_, rest] = sum.divide(self, step)?;
            let is_met = rest.compare(self, Relation::Equal, first.rem_euclid(step))?;
            return Ok(Gates(self).and(within, is_met));
        }
        let mut any = Formula::FALSE;
        for element in set.values() {
            let [number, _] = self.terms().bounds(element);
            let equal = sum.compare(self, Relation::Equal, number)?;
            any = Gates(self).or(any, equal);
        }
        Ok(any)
    }
}

//! Incompletely specified functions, and their irredundant sums of products (Minato and Morreale).

use rustc_hash::FxHashMap;

use super::{Bdd, Bdds, Variable};
use crate::budget::Halt;
use crate::collections::sorted_set;
use crate::with_stack;

/// Where a function must be high and where low. Elsewhere it is free.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Interval {
    pub on: Bdd,
    pub off: Bdd,
}

impl Interval {
    pub fn new(bdds: &Bdds, function: &Bdd, care: &Bdd) -> Result<Interval, Halt> {
        Ok(Interval { on: bdds.and(care, function)?, off: bdds.minus(care, function)? })
    }

    pub fn support(&self) -> Vec<Variable> {
        sorted_set([self.on.support(), self.off.support()].concat())
    }

    /// Does without each of the variables in turn, if it can.
    pub fn drop_variables(&mut self, bdds: &Bdds, variables: &[Variable]) -> Result<(), Halt> {
        let set = bdds.set(variables.iter().copied())?;
        let (on, off) = (bdds.exists(&self.on, &set)?, bdds.exists(&self.off, &set)?);
        if bdds.and(&on, &off)?.is_false() {
            *self = Interval { on, off };
        } else if variables.len() > 1 {
            let (first, second) = variables.split_at(variables.len() / 2);
            self.drop_variables(bdds, first)?;
            self.drop_variables(bdds, second)?;
        }
        Ok(())
    }

    pub fn function(&self, bdds: &Bdds) -> Result<Bdd, Halt> {
        let simple = bdds.simplify(&self.on, &bdds.or(&self.on, &self.off)?)?;
        Ok([simple, self.off.not()].into_iter().min_by_key(Bdd::size).expect("there are two"))
    }

    /// The function of a sum of products within the interval, and that sum in the caller's form.
    /// `join` makes it from the terms with a variable, those with its negation, and those without.
    pub fn cover<T: Clone, E: From<Halt>>(
        &self,
        bdds: &Bdds,
        known: &mut FxHashMap<Interval, (Bdd, T)>,
        constant: fn(bool) -> T,
        join: &mut impl FnMut(Variable, [T; 3]) -> Result<T, E>,
    ) -> Result<(Bdd, T), E> {
        let (Some(on), Some(off)) = (self.on.decision(), self.off.decision()) else {
            return Ok((bdds.constant(!self.on.is_false()), constant(!self.on.is_false())));
        };
        if let Some(known) = known.get(self) {
            return Ok(known.clone());
        }
        let variable = std::cmp::min_by_key(on.variable, off.variable, |&it| bdds.level(it));
        let literal = bdds.literal(variable, true)?;
        let case = |value: &Bdd| -> Result<Interval, Halt> {
            Ok(Interval {
                on: bdds.cofactor(&self.on, value)?,
                off: bdds.cofactor(&self.off, value)?,
            })
        };
        let (high, low) = (case(&literal)?, case(&literal.not())?);
        let mut cover =
            |on, off| with_stack(|| Interval { on, off }.cover(bdds, known, constant, join));
        let if_high = cover(bdds.and(&high.on, &low.off)?, high.off.clone())?;
        let if_low = cover(bdds.and(&low.on, &high.off)?, low.off.clone())?;
        let left = bdds.or(&bdds.minus(&high.on, &if_high.0)?, &bdds.minus(&low.on, &if_low.0)?)?;
        let either_way = cover(left, bdds.or(&high.off, &low.off)?)?;
        let function = bdds.or(&bdds.ite(&literal, &if_high.0, &if_low.0)?, &either_way.0)?;
        let result = (function, join(variable, [if_high.1, if_low.1, either_way.1])?);
        known.insert(self.clone(), result.clone());
        Ok(result)
    }
}

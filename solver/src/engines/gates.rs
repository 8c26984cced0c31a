//! The Tseitin encoding of gates, with structural hashing.

use rustc_hash::FxHashMap;

use super::sat::{Lit, Sat};
use crate::budget::Budget;
use crate::collections::sorted_set;

pub struct HashedGates<'a> {
    pub sat: Sat<'a>,
    known: FxHashMap<Box<[Lit]>, Lit>,
}

impl<'a> HashedGates<'a> {
    pub fn new(budget: &'a Budget<'a>) -> HashedGates<'a> {
        HashedGates { sat: Sat::new(budget), known: FxHashMap::default() }
    }

    pub fn all(&mut self, operands: Vec<Lit>) -> Lit {
        let (truth, sat) = (self.sat.truth, &mut self.sat);
        let operands = sorted_set(operands.into_iter().filter(|&it| it != truth));
        match operands[..] {
            _ if operands.contains(&!truth) || operands.windows(2).any(|it| it[0] == !it[1]) => {
                !truth
            }
            [] => truth,
            [only] => only,
            _ => *self.known.entry(operands.into()).or_insert_with_key(|operands| {
                let all = sat.variable();
                operands.iter().for_each(|&operand| sat.clause([!all, operand]));
                sat.clause([all].into_iter().chain(operands.iter().map(|&it| !it)));
                all
            }),
        }
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        self.all(vec![a, b])
    }

    pub fn equivalence(&mut self, a: Lit, b: Lit) -> Lit {
        let (only_a, only_b) = (self.and(a, !b), self.and(!a, b));
        self.and(!only_a, !only_b)
    }
}

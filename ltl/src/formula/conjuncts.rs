//! The top-level conjuncts of a formula, which are the lines of basic TLSF.

use super::{Arena, Binary, Formula, Node};

/// How much a formula takes in basic TLSF. Both figures stop at `u64::MAX`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Extent {
    pub conjuncts: u64,
    /// Without indentation, `;` and line ends.
    pub bytes: u64,
}

impl std::ops::Add for Extent {
    type Output = Extent;

    fn add(self, other: Extent) -> Extent {
        Extent {
            conjuncts: self.conjuncts.saturating_add(other.conjuncts),
            bytes: self.bytes.saturating_add(other.bytes),
        }
    }
}

impl std::iter::Sum for Extent {
    fn sum<I: Iterator<Item = Extent>>(extents: I) -> Extent {
        extents.fold(Extent::default(), |sum, one| sum + one)
    }
}

/// From left to right, without those that are `true`.
pub struct Conjuncts<'a> {
    arena: &'a Arena,
    next: Option<Formula>,
    later: Vec<Formula>,
}

impl Arena {
    pub fn conjuncts(&self, formula: Formula) -> Conjuncts<'_> {
        Conjuncts { arena: self, next: Some(formula), later: Vec::new() }
    }
}

impl Iterator for Conjuncts<'_> {
    type Item = Formula;

    fn next(&mut self) -> Option<Formula> {
        loop {
            let formula = self.next.take().or_else(|| self.later.pop())?;
            match self.arena.node(formula) {
                // A conjunction of nothing but `true` may be exponentially large.
                _ if self.arena.extent(formula).conjuncts == 0 => {}
                Node::Binary(Binary::And, left, right) => {
                    self.next = Some(left);
                    self.later.push(right);
                }
                _ => return Some(formula),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Unary;

    #[test]
    fn the_extent_is_that_of_the_conjuncts_however_they_are_shared() {
        for seed in 0..50 {
            let (mut random, mut arena) = (fastrand::Rng::with_seed(seed), Arena::default());
            for _ in 0..30 {
                let count = arena.count() as u32;
                let [left, right] =
                    [(); 2].map(|()| Formula(random.u32(count.saturating_sub(4)..count)));
                let formula = match random.u8(..8) {
                    0 => arena.unary(Unary::Next, left),
                    _ => arena.binary(Binary::And, left, right),
                };
                let sizes =
                    Vec::from_iter(arena.conjuncts(formula).map(|it| arena.printed_size(it)));
                let expected = Extent { conjuncts: sizes.len() as u64, bytes: sizes.iter().sum() };
                assert_eq!(arena.extent(formula), expected);
            }
        }
    }
}

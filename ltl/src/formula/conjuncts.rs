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
    /// Conjunctions of nothing but `true`, which may be exponentially large.
    empty: rustc_hash::FxHashSet<Formula>,
}

impl Arena {
    pub fn conjuncts(&self, formula: Formula) -> Conjuncts<'_> {
        Conjuncts { arena: self, next: Some(formula), later: Vec::new(), empty: Default::default() }
    }

    /// Takes time for the size of the arena, not for the number of conjuncts.
    pub fn extent(&self, formula: Formula) -> Extent {
        self.walked_extent(formula).unwrap_or_else(|| self.tabled_extent(formula))
    }

    fn single_extent(&self, conjunct: Formula) -> Extent {
        match conjunct {
            Formula::TRUE => Extent::default(),
            _ => Extent { conjuncts: 1, bytes: self.printed_size(conjunct) },
        }
    }

    /// Needs next to no memory, but gives up if shared conjunctions make the walk long.
    fn walked_extent(&self, mut formula: Formula) -> Option<Extent> {
        let (mut extent, mut earlier) = (Extent::default(), Vec::new());
        for _ in 0..=2 * formula.index() {
            if let Node::Binary(Binary::And, left, right) = self.node(formula) {
                earlier.push(left);
                formula = right;
            } else {
                extent = extent + self.single_extent(formula);
                let Some(next) = earlier.pop() else { return Some(extent) };
                formula = next;
            }
        }
        None
    }

    fn tabled_extent(&self, formula: Formula) -> Extent {
        let mut extents: Vec<Extent> = Vec::with_capacity(formula.index() + 1);
        for formula in (0..=formula.0).map(Formula) {
            extents.push(match self.node(formula) {
                Node::Binary(Binary::And, left, right) => {
                    extents[left.index()] + extents[right.index()]
                }
                _ => self.single_extent(formula),
            });
        }
        extents[formula.index()]
    }
}

impl Conjuncts<'_> {
    fn is_empty(&mut self, formula: Formula) -> bool {
        let arena = self.arena;
        if formula == Formula::TRUE || arena.truth(formula) != Some(true) {
            return formula == Formula::TRUE;
        }
        if self.empty.is_empty() {
            self.empty.insert(Formula::TRUE);
            for formula in (0..arena.count() as u32).map(Formula) {
                if let Node::Binary(Binary::And, left, right) = arena.node(formula)
                    && self.empty.contains(&left)
                    && self.empty.contains(&right)
                {
                    self.empty.insert(formula);
                }
            }
        }
        self.empty.contains(&formula)
    }
}

impl Iterator for Conjuncts<'_> {
    type Item = Formula;

    fn next(&mut self) -> Option<Formula> {
        loop {
            let formula = self.next.take().or_else(|| self.later.pop())?;
            match self.arena.node(formula) {
                Node::Constant(true) => {}
                // Short ones are quicker to walk than to look up.
                Node::Binary(Binary::And, ..)
                    if self.arena.printed_size(formula) > 256 && self.is_empty(formula) => {}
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
        let mut walked = Vec::new();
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
                walked.push(arena.walked_extent(formula).is_some());
            }
        }
        assert!(walked.contains(&true) && walked.contains(&false));
    }
}

//! How tools group operators, and hence which parentheses a text needs.

use crate::formula::Fixity;
use crate::formula::Op::{self, *};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// The side on which a chain of one level needs no parentheses, if there is one.
type Grouping = Option<Side>;

const LEFT: Grouping = Some(Side::Left);
const RIGHT: Grouping = Some(Side::Right);

#[derive(Debug, Clone, Copy)]
pub enum Precedence {
    Tlsf,
    /// From the level that binds most tightly. A prefix operator that is not listed comes first.
    Levels(&'static [(&'static [Op], Grouping)]),
}

use Precedence::Levels;

const BINARY_TEMPORAL: &[Op] = &[Until, WeakUntil, Release, Since, Triggered];
const CONNECTIVES: &[Op] = &[And, Or, Implies, Equivalent];

/// Spot's, which is also that of the textbooks.
pub const SPOT: Precedence = Levels(&[
    (BINARY_TEMPORAL, RIGHT),
    (&[And], LEFT),
    (&[Or], LEFT),
    (&[Implies, Equivalent], RIGHT),
]);

/// Also that of Strix and Rabinizer 4. A chain of the first level groups to the right, unless a
/// prefix operator takes a part of it: `! a -> b U c` is `! (a -> b) U c`.
pub const OWL: Precedence = Levels(&[
    (&[Implies, Equivalent, Until, WeakUntil, Release], None),
    (&[And], LEFT),
    (&[Or], LEFT),
]);

/// That of `spin -f`, from which LTL2BA and LTL3BA have their parsers.
pub const SPIN: Precedence = Levels(&[(BINARY_TEMPORAL, LEFT), (CONNECTIVES, LEFT)]);

pub const PSL: Precedence = Levels(&[
    (&[Not], LEFT),
    (&[And], LEFT),
    (&[Or], LEFT),
    (&[Next, Finally], LEFT),
    (&[Until], RIGHT),
    (&[Implies, Equivalent], RIGHT),
    (&[Globally], LEFT),
]);

const ALL_BINARY: &[Op] = &[And, Or, Implies, Equivalent, Until, Release];

/// Also Lily's. `!` takes the rest of the formula.
pub const WRING: Precedence = Levels(&[(ALL_BINARY, LEFT), (&[Not], LEFT)]);

pub const SMV: Precedence = Levels(&[
    (BINARY_TEMPORAL, LEFT),
    (&[And], LEFT),
    (&[Or], LEFT),
    (&[Equivalent], LEFT),
    (&[Implies], RIGHT),
]);

/// Trusts no grouping of binary operators.
pub const NONE: Precedence = Levels(&[(ALL_BINARY, None)]);

impl Precedence {
    fn level(self, op: Op) -> (usize, Grouping) {
        match self {
            Precedence::Tlsf => {
                (op.level().into(), if op.fixity() == Fixity::Right { RIGHT } else { LEFT })
            }
            Levels(levels) => match levels.iter().position(|(ops, _)| ops.contains(&op)) {
                Some(index) => (index + 1, levels[index].1),
                None if op.fixity() == Fixity::Prefix => (0, LEFT),
                None => (usize::MAX, None),
            },
        }
    }

    /// Whether an operand on that side of `parent` must stand in parentheses.
    pub fn encloses(self, parent: Op, side: Side, child: Op) -> bool {
        let ((outer, grouping), (inner, _)) = (self.level(parent), self.level(child));
        inner > outer || (inner == outer && grouping != Some(side))
    }
}

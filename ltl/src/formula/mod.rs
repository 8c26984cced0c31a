//! Expanded LTL formulas, interned so that equal subformulas share one id.
//!
//! A formula can be millions of nodes deep and exponentially larger than its arena. Operands
//! always have smaller ids than their parents, so passes loop over [`Arena::reachable`] or keep
//! their own stack; they do not recurse.

mod arena;
mod conjuncts;
mod operator;
pub mod readable;
pub mod traversal;
pub mod window;

use smol_str::SmolStr;

pub use arena::Arena;
pub use conjuncts::{Conjuncts, Extent};
pub use operator::{Fixity, Op};

/// A formula in an [`Arena`]. Two formulas of one arena are equal exactly if their ids are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Formula(u32);

impl Formula {
    pub const TRUE: Formula = Formula(0);
    pub const FALSE: Formula = Formula(1);

    #[inline]
    pub fn constant(value: bool) -> Formula {
        if value { Formula::TRUE } else { Formula::FALSE }
    }

    /// The position in the arena, for tables that hold something for each formula.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The interned name of a signal or bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

/// A signal, or one signal of a bus.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom {
    pub symbol: Symbol,
    bit: u32,
}

impl Atom {
    const NO_BIT: u32 = u32::MAX;

    #[inline]
    pub fn new(symbol: Symbol, bit: Option<u32>) -> Atom {
        Atom { symbol, bit: bit.unwrap_or(Atom::NO_BIT) }
    }

    #[inline]
    pub fn bit(self) -> Option<u32> {
        (self.bit != Atom::NO_BIT).then_some(self.bit)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Unary {
    Not,
    /// Weak on finite traces: it holds in the last step.
    Next,
    /// Occurs only under finite semantics.
    StrongNext,
    Finally,
    Globally,
    /// False in the first step.
    Previous,
    Once,
    Historically,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Binary {
    And,
    Or,
    Implies,
    Equivalent,
    WeakUntil,
    Until,
    Release,
    Since,
    Triggered,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(bool),
    Atom(Atom),
    Unary(Unary, Formula),
    Binary(Binary, Formula, Formula),
}

impl Node {
    pub fn operands(self) -> impl Iterator<Item = Formula> {
        let (operands, count) = match self {
            Node::Constant(_) | Node::Atom(_) => ([Formula::TRUE; 2], 0),
            Node::Unary(_, operand) => ([operand; 2], 1),
            Node::Binary(_, left, right) => ([left, right], 2),
        };
        operands.into_iter().take(count)
    }
}

impl Unary {
    pub const fn op(self) -> Op {
        match self {
            Unary::Not => Op::Not,
            Unary::Next | Unary::StrongNext => Op::Next,
            Unary::Finally => Op::Finally,
            Unary::Globally => Op::Globally,
            Unary::Previous => Op::Previous,
            Unary::Once => Op::Once,
            Unary::Historically => Op::Historically,
        }
    }

    #[inline]
    pub const fn symbol(self) -> &'static str {
        if let Unary::StrongNext = self { "X[!]" } else { self.op().symbol() }
    }
}

impl Binary {
    pub fn op(self) -> Op {
        match self {
            Binary::And => Op::And,
            Binary::Or => Op::Or,
            Binary::Implies => Op::Implies,
            Binary::Equivalent => Op::Equivalent,
            Binary::WeakUntil => Op::WeakUntil,
            Binary::Until => Op::Until,
            Binary::Release => Op::Release,
            Binary::Since => Op::Since,
            Binary::Triggered => Op::Triggered,
        }
    }

    #[inline]
    pub fn symbol(self) -> &'static str {
        self.op().symbol()
    }
}

/// The name of a signal in basic TLSF: `r_0` for `r[0]`, and `x_1_0` for `x[1][0]`.
pub fn basic_name(name: &str, bit: Option<u32>) -> SmolStr {
    match (split_element(name), bit) {
        (Some((array, index)), Some(bit)) => smol_str::format_smolstr!("{array}_{index}_{bit}"),
        (Some((array, index)), None) => smol_str::format_smolstr!("{array}_{index}"),
        (None, Some(bit)) => smol_str::format_smolstr!("{name}_{bit}"),
        (None, None) => name.into(),
    }
}

/// The name of the bus that is an element of an array.
pub fn element_name(array: &str, index: u32) -> SmolStr {
    smol_str::format_smolstr!("{array}[{index}]")
}

/// `x` and `1` for `x[1]`.
#[inline]
pub fn split_element(name: &str) -> Option<(&str, &str)> {
    name.strip_suffix(']')?.split_once('[')
}

/// The length of [`basic_name`] without a bit.
#[inline]
pub(crate) fn basic_length(name: &str) -> u64 {
    name.len() as u64 - u64::from(name.ends_with(']'))
}

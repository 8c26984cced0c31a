//! Where the parts of a lowered item stand, counted from the start of the item.

use tlsf_syntax::{TextRange, TextSize};

use super::{ExprId, LocalId};
use crate::problem::Part;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub range: TextRange,
    /// With the parentheses around it.
    pub outer: TextRange,
    /// The operator with its brackets; the whole range where there is none.
    pub operator: TextRange,
}

impl Span {
    pub fn is_parenthesised(self) -> bool {
        self.outer != self.range
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LocalSpan {
    pub name: TextRange,
    /// Where the variable can be used.
    pub scope: TextRange,
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) struct SourceMap {
    pub name: TextRange,
    pub(super) exprs: Vec<Span>,
    pub(super) locals: Vec<LocalSpan>,
    pub(super) clauses: Vec<TextRange>,
    pub(super) variants: Vec<TextRange>,
    pub(super) bits: Vec<TextRange>,
}

impl SourceMap {
    pub fn expr(&self, id: ExprId) -> Span {
        self.exprs[id.0 as usize]
    }

    pub fn local(&self, id: LocalId) -> LocalSpan {
        self.locals[id.0 as usize]
    }

    pub fn range(&self, part: Part) -> TextRange {
        match part {
            Part::Name => self.name,
            Part::Expr(id) => self.expr(id).range,
            Part::Operator(id) => self.expr(id).operator,
            Part::Local(id) => self.local(id).name,
            Part::Clause(index) => self.clauses[index as usize],
            Part::Variant(index) => self.variants[index as usize],
            Part::Bits(index) => self.bits[index as usize],
        }
    }

    /// The expressions around a range, from the innermost outwards.
    pub fn exprs_around(&self, range: TextRange) -> impl Iterator<Item = ExprId> {
        let around = move |(_, span): &(usize, &Span)| {
            !span.outer.is_empty() && span.outer.contains_range(range)
        };
        self.exprs.iter().enumerate().filter(around).map(|(index, _)| ExprId(index as u32))
    }

    /// The variables that can be used at `offset`, the innermost last.
    pub fn locals_at(&self, offset: TextSize) -> impl DoubleEndedIterator<Item = LocalId> {
        let visible = move |(_, span): &(usize, &LocalSpan)| span.scope.contains_inclusive(offset);
        self.locals.iter().enumerate().filter(visible).map(|(index, _)| LocalId(index as u32))
    }
}

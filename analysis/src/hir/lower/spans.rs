//! Where the parts of a lowered item stand, counted from the start of the item.

use tlsf_syntax::{TextRange, TextSize};

use super::{ExprId, LocalId, Repeat};
use crate::hir::item_diagnostic::ItemPart;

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

    fn moved(self, shift: TextSize) -> Span {
        Span {
            range: self.range + shift,
            outer: self.outer + shift,
            operator: self.operator + shift,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct LocalSpan {
    pub name: TextRange,
    /// Where the variable can be used.
    pub scope: TextRange,
}

/// The expressions below the root of a repeated group, which stand as in its first occurrence.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Copied {
    first: u32,
    root: u32,
    /// How far back the first occurrence is, in expressions and in the text.
    distance: u32,
    shift: TextSize,
    /// Where the root is in `SourceMap::exprs`.
    root_index: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) struct SourceMap {
    pub name: TextRange,
    /// Without those inside of `copies`.
    pub(super) exprs: Vec<Span>,
    copies: Vec<Copied>,
    pub(super) locals: Vec<LocalSpan>,
    pub(super) clauses: Vec<TextRange>,
    pub(super) variants: Vec<TextRange>,
    pub(super) bits: Vec<TextRange>,
}

impl SourceMap {
    pub fn expr(&self, ExprId(mut id): ExprId) -> Span {
        let mut shift = TextSize::new(0);
        loop {
            let copy = match self.copies.last() {
                Some(last) if id < last.first => {
                    self.copies[..self.copies.partition_point(|copy| copy.first <= id)].last()
                }
                last => last,
            };
            match copy {
                Some(copy) if id < copy.root => {
                    (id, shift) = (id - copy.distance, shift + copy.shift)
                }
                Some(copy) => {
                    return self.exprs[(copy.root_index + id - copy.root) as usize].moved(shift);
                }
                None => return self.exprs[id as usize].moved(shift),
            }
        }
    }

    /// Notes that the last expression stands in parentheses.
    pub(super) fn enclose(&mut self, outer: TextRange) {
        self.exprs.last_mut().into_iter().for_each(|span| span.outer = outer);
    }

    pub(super) fn repeat(&mut self, Repeat { first, root, original }: Repeat, shift: TextSize) {
        let (distance, root_index) = (root.0 - original.0, self.exprs.len() as u32);
        self.exprs.push(self.expr(original).moved(shift));
        self.copies.push(Copied { first: first.0, root: root.0, distance, shift, root_index });
    }

    pub fn local(&self, id: LocalId) -> LocalSpan {
        self.locals[id.0 as usize]
    }

    pub fn range(&self, part: ItemPart) -> TextRange {
        match part {
            ItemPart::Name => self.name,
            ItemPart::Expr(id) => self.expr(id).range,
            ItemPart::Operator(id) => self.expr(id).operator,
            ItemPart::Local(id) => self.local(id).name,
            ItemPart::Clause(index) => self.clauses[index as usize],
            ItemPart::Variant(index) => self.variants[index as usize],
            ItemPart::Bits(index) => self.bits[index as usize],
        }
    }

    /// The expressions around a range, from the innermost outwards.
    pub fn exprs_around(&self, range: TextRange) -> impl Iterator<Item = ExprId> {
        let around = move |&id: &ExprId| {
            let Span { outer, .. } = self.expr(id);
            !outer.is_empty() && outer.contains_range(range)
        };
        let count = self.exprs.len() as u32
            + self.copies.last().map_or(0, |last| last.root - last.root_index);
        let mut copies = self.copies.iter().peekable();
        // Nothing in a group is around a range that the group is not around.
        let mut next = move |id: u32| match copies.next_if(|copy| copy.first == id) {
            Some(copy) if !around(&ExprId(copy.root)) => copy.root,
            _ => id,
        };
        std::iter::successors(Some(next(0)), move |id| Some(next(id + 1)))
            .take_while(move |&id| id < count)
            .map(ExprId)
            .filter(around)
    }

    /// The variables that can be used at `offset`, the innermost last.
    pub fn locals_at(&self, offset: TextSize) -> impl DoubleEndedIterator<Item = LocalId> {
        let visible = move |(_, span): &(usize, &LocalSpan)| span.scope.contains_inclusive(offset);
        self.locals.iter().enumerate().filter(visible).map(|(index, _)| LocalId(index as u32))
    }
}

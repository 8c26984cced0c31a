//! Groups that occur several times in one item, as they do throughout generated files.
//!
//! Each occurrence has expressions of its own, so that each has a place in the text. But they are
//! copied instead of lowered, and inference looks only at the first. Groups are equal by their text,
//! so this must change no answer: evaluation, whose steps are counted, takes each one.

use rustc_hash::FxHashMap;
use tlsf_syntax::ast;

use super::expressions::Lowering;
use super::{Expr, ExprId};

/// Shorter groups are quicker to lower than to look up.
const SHORTEST: u32 = 48;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Repeat {
    pub first: ExprId,
    pub root: ExprId,
    /// The root of the first occurrence.
    pub original: ExprId,
}

/// Most items have none, and then pay only for the pointer.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) struct Repeats(Option<Box<Tables>>);

#[derive(Debug, Clone, PartialEq, Eq, Default)]
struct Tables {
    in_order: Vec<Repeat>,
    originals: FxHashMap<ExprId, ExprId>,
    /// A bit for each key of `originals`, which spares most expressions the search.
    roots: Vec<u64>,
}

impl Repeats {
    /// None of them holds another.
    pub fn in_order(&self) -> &[Repeat] {
        self.0.as_ref().map_or(&[], |tables| &tables.in_order)
    }

    /// For the root of any occurrence of a repeated group, the root of the first.
    #[inline]
    pub fn original(&self, id: ExprId) -> Option<ExprId> {
        let tables = self.0.as_ref()?;
        tables.roots.get(id.0 as usize / 64).filter(|&bits| bits >> (id.0 % 64) & 1 == 1)?;
        tables.originals.get(&id).copied()
    }

    fn add(&mut self, repeat: Repeat) {
        self.0.get_or_insert_default().in_order.push(repeat);
        self.mark(repeat.root, repeat.original);
        self.mark(repeat.original, repeat.original);
    }

    fn mark(&mut self, root: ExprId, original: ExprId) {
        let (tables, word) = (self.0.get_or_insert_default(), root.0 as usize / 64);
        tables.roots.resize(tables.roots.len().max(word + 1), 0);
        tables.originals.insert(root, original);
        tables.roots[word] |= 1 << (root.0 % 64);
    }
}

impl<'a> Lowering<'a> {
    /// Without variables, a group means the same wherever it stands.
    #[inline]
    pub fn may_repeat(&self, group: ast::Paren<'a>) -> bool {
        u32::from(group.0.range().len()) >= SHORTEST
            && self.pattern.is_none()
            && self.scope_mark() == 0
    }

    #[inline(never)]
    pub fn repeatable(&mut self, group: ast::Paren<'a>) -> ExprId {
        let first = ExprId(self.body.exprs.len() as u32);
        let offset = group.0.range().start();
        let Some(&(start, original, original_offset)) = self.groups.get(&group.0.identity()) else {
            let side_tables = |this: &Self| {
                let body = &this.body;
                [body.lists.len(), body.locals.len(), body.problems.len(), this.bare_steps.len()]
            };
            let before = side_tables(self);
            let root = self.optional(group.inner());
            // A missing first operand has its place before the group.
            let starts_inside = self.body.exprs.get(first.0 as usize) != Some(&Expr::Missing);
            if side_tables(self) == before && starts_inside {
                self.groups.insert(group.0.identity(), (first, root, offset));
            }
            return root;
        };
        self.db.check_cancelled();
        let moved = |id: &mut ExprId| id.0 += first.0 - start.0;
        self.body.exprs.extend_from_within(start.0 as usize..=original.0 as usize);
        for expr in &mut self.body.exprs[first.0 as usize..] {
            match expr {
                Expr::Unary(_, operand)
                | Expr::Steps { operand, .. }
                | Expr::Big { operand, .. }
                | Expr::Call { callee: operand, .. } => moved(operand),
                Expr::Binary(_, left, right) | Expr::Index { bus: left, index: right } => {
                    [left, right].into_iter().for_each(moved)
                }
                Expr::Range(bounds) => bounds.iter_mut().for_each(moved),
                // The others have no operands, or fill a side table.
                _ => {}
            }
        }
        let root = ExprId(self.body.exprs.len() as u32 - 1);
        let repeat = Repeat { first, root, original };
        if let Some(map) = &mut self.map {
            map.repeat(repeat, offset - original_offset);
        }
        self.body.repeats.add(repeat);
        root
    }
}

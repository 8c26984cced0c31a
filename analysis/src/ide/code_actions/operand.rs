//! Mends `&&[0 <= i < n] r[i] -> g[i]`, whose second `i` stands outside the big operator.

use tlsf_syntax::Edit;

use super::shape::parents;
use crate::db::Db;
use crate::diagnostics::diagnostic::Fix;
use crate::hir::lower::{Expr, ExprId, body, source_map};
use crate::source::Entry;

/// Puts the operand in parentheses that reach over the later uses of `name`, of which `id` is one.
pub(super) fn widen(db: &dyn Db, entry: Entry, id: ExprId, name: &str) -> Option<Fix> {
    let (body, map) = (body(db, entry.item), source_map(db, entry.item));
    let binds = |&binder: &ExprId| match body.expr(binder) {
        Expr::Member { local, .. } | Expr::Interval { local, .. } => body.local(local).name == name,
        _ => false,
    };
    let (big, op, operand) = body.all_exprs().rev().find_map(|(big, expr)| match expr {
        Expr::Big { op, binders, operand } if big < id && body.list(binders).iter().any(binds) => {
            Some((big, op, operand))
        }
        _ => None,
    })?;
    // The parentheses cannot end outside a bracket that the big operator is in.
    let parents = parents(body);
    let outwards = |&inner: &ExprId| {
        let parent = parents[inner.0 as usize].filter(|_| !map.expr(inner).is_parenthesised())?;
        let is_bare = match body.expr(parent) {
            Expr::Binary(..) | Expr::Unary(..) => true,
            Expr::Steps { operand, .. } | Expr::Big { operand, .. } => operand == inner,
            _ => false,
        };
        is_bare.then_some(parent)
    };
    let around: Vec<ExprId> = std::iter::successors(Some(big), outwards).collect();
    let mut within = (id.0..=around.last()?.0).map(ExprId);
    let last_use = within.rfind(|&other| body.expr(other) == body.expr(id))?;
    let reach = *around.iter().find(|&&outer| outer > last_use)?;
    let start = map.expr(operand).outer.start() + entry.range.start();
    let end = map.expr(reach).range.end() + entry.range.start();
    Some(Fix {
        title: format!("Put the operand of `{}[...]` in parentheses", op.symbol()),
        edits: vec![Edit::insert(start, "("), Edit::insert(end, ")")],
    })
}

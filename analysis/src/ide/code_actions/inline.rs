//! Puts the value of a definition in place of one call or use.

use rustc_hash::FxHashSet;
use tlsf_syntax::TextRange;

use super::proviso::proviso;
use super::rewrite::{Substitution, View};
use super::shape::Owner;
use crate::diagnostics::diagnostic::Fix;
use crate::eval::EditorProbe;
use crate::hir::lower::{Clause, Expr, ExprId, Guard, LocalId, LocalKind};
use crate::hir::resolve::GlobalKind;

pub(super) fn inline(view: &View<'_>, range: TextRange) -> Option<Fix> {
    let innermost = view.map.exprs_around(range).next()?;
    let id = match view.body.expr(innermost) {
        Expr::Callee(_) => view.parent(innermost)?,
        Expr::Call { .. } if range.start() > view.map.expr(innermost).range.start() => return None,
        _ => innermost,
    };
    let (name, arguments) = match view.body.expr(id) {
        Expr::Call { callee, arguments } => (callee, view.body.list(arguments)),
        _ => (id, &[][..]),
    };
    let global = view.global(name)?;
    if !matches!(global.kind, GlobalKind::Function | GlobalKind::Constant) {
        return None;
    }
    let callee = View::of(view.analysis, view.db, global.item, Owner::Copied)?;
    let (value, proviso) = match *callee.body.clauses() {
        [Clause { guard: Guard::Always, value }, ..]
        | [Clause { guard: Guard::Otherwise, value }] => (value, String::new()),
        _ => clause_taken(view, &callee, name, arguments)?,
    };
    let is_captured = |local: &LocalId| callee.body.local(*local).kind == LocalKind::Pattern;
    if callee.body.free_locals(value).iter().any(is_captured) {
        return None;
    }
    let mut substitution = renaming(view, &callee, id, value);
    for (&argument, index) in arguments.iter().zip(0..) {
        let piece = view.copy(argument, &Substitution::default())?;
        substitution.variables.insert(LocalId(index), piece);
    }
    let mut piece = callee.copy(value, &substitution)?;
    let margins = [callee.indent(value), view.indent(id)].map(|indent| format!("\n{indent}"));
    piece.text = piece.text.replace(&margins[0], &margins[1]);
    let edits = view.replace(id, piece, None)?;
    Some(Fix { title: format!("Inline `{}`{proviso}", callee.body.own_name()), edits })
}

/// The value of the clause that applies, if that is the same one wherever the call is evaluated.
fn clause_taken(
    view: &View<'_>,
    callee: &View<'_>,
    name: ExprId,
    arguments: &[ExprId],
) -> Option<(ExprId, String)> {
    let guards = callee.body.clauses().iter().filter_map(|clause| match clause.guard {
        Guard::When(guard) => Some(guard),
        _ => None,
    });
    let used: FxHashSet<LocalId> =
        guards.clone().flat_map(|guard| callee.body.free_locals(guard)).collect();
    let positions = arguments.iter().zip(0..);
    let deciding =
        positions.filter(|&(_, index)| used.contains(&LocalId(index))).map(|(&id, _)| id);
    if deciding.clone().any(|argument| !view.body.free_locals(argument).is_empty()) {
        return None;
    }
    let mut probe = EditorProbe::new(view.db);
    let value = probe.clause_taken(view.entry.item, name, arguments)?;
    let sources = guards.map(|guard| (callee.entry.item, guard));
    let sources: Vec<_> = sources.chain(deciding.map(|id| (view.entry.item, id))).collect();
    Some((value, proviso(view, &sources, &mut probe)?))
}

/// New names for the variables bound in `value` that would hide a name in use at the call.
fn renaming(view: &View<'_>, callee: &View<'_>, call: ExprId, value: ExprId) -> Substitution {
    let visible = view.map.locals_at(view.map.expr(call).range.start());
    let mut in_use: FxHashSet<&str> =
        visible.map(|local| view.body.local(local).name.as_str()).collect();
    in_use.extend(view.body.subtree(call).filter_map(|(_, expr)| match expr {
        Expr::Global(name) | Expr::Callee(name) => Some(view.body.name_of(name).as_str()),
        Expr::Member { local, .. } | Expr::Interval { local, .. } => {
            Some(view.body.local(local).name.as_str())
        }
        _ => None,
    }));
    let locals = view.body.locals.iter().chain(&callee.body.locals);
    let taken: FxHashSet<&str> = locals.map(|local| local.name.as_str()).collect();
    let is_free = |name: &String| {
        !taken.contains(name.as_str()) && view.analysis.scope().value(name.as_str()).is_none()
    };
    let (mut substitution, mut numbers) = (Substitution::default(), 2u64..);
    for (_, expr) in callee.body.subtree(value) {
        let (Expr::Member { local, .. } | Expr::Interval { local, .. }) = expr else { continue };
        let old = callee.body.local(local).name.as_str();
        if in_use.contains(old) {
            // No number is used twice and none follows a digit, so the new names differ.
            let stem = old.trim_end_matches(|c: char| c.is_ascii_digit());
            let new = numbers.by_ref().map(|number| format!("{stem}{number}")).find(is_free);
            substitution.variables.extend(new.map(|new| (local, callee.variable(local, &new))));
        }
    }
    substitution
}

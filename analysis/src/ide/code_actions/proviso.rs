//! The parameters whose values a refactoring writes into the code.

use rustc_hash::FxHashSet;
use tlsf_syntax::Op;

use super::rewrite::View;
use crate::db::Item;
use crate::eval::{EditorProbe, Value};
use crate::hir::lower::{Expr, ExprId, body};
use crate::hir::resolve::{Global, GlobalKind, resolve};
use tlsf_ltl::wording::listed;

/// For a title: " for n = 3 only", if values that get written out follow from parameters
/// through these expressions. `None` if one is overridden, since the file then says something else.
pub(super) fn proviso(
    view: &View<'_>,
    sources: &[(Item, ExprId)],
    probe: &mut EditorProbe<'_>,
) -> Option<String> {
    let db = view.db;
    let (mut pending, mut buses, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
    let mut reads_width = false;
    let mut visit = |item: Item, expr: Expr, pending: &mut Vec<Global>| match expr {
        Expr::Global(name) | Expr::Callee(name) => {
            let global = resolve(db, item)[name.0 as usize].filter(|&it| seen.insert(it));
            let is_bus = global.is_some_and(|global| global.kind == GlobalKind::Bus);
            if is_bus && !reads_width { buses.extend(global) } else { pending.extend(global) }
        }
        // Nothing else makes a value of the width of a bus.
        Expr::Unary(Op::SizeOf, _) => {
            reads_width = true;
            pending.append(&mut buses);
        }
        _ => {}
    };
    for &(item, id) in sources {
        body(db, item).subtree(id).for_each(|(_, expr)| visit(item, expr, &mut pending));
    }
    let mut parameters = Vec::new();
    while let Some(Global { item, kind }) = pending.pop() {
        parameters.extend((kind == GlobalKind::Parameter).then_some(item));
        body(db, item).exprs.iter().for_each(|&expr| visit(item, expr, &mut pending));
    }
    parameters.sort_by_key(|&item| view.analysis.start_of(item));
    let mut setting = |item: Item| {
        let name = body(db, item).own_name();
        let Ok(Value::Number(value)) = probe.item(item) else { return None };
        (!view.analysis.overrides().contains_key(name)).then(|| format!("{name} = {value}"))
    };
    let settings = parameters.into_iter().map(&mut setting).collect::<Option<Vec<_>>>()?;
    Some(if settings.is_empty() {
        String::new()
    } else {
        format!(" for {} only", listed(settings))
    })
}

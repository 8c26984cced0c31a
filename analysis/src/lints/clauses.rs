//! Clauses that no call can reach.

use rustc_hash::FxHashMap;
use tlsf_syntax::{Edit, ast};

use crate::db::{Db, Item};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::hir::item_diagnostic::ItemPart;
use crate::hir::lower::{Expr, Guard, body, source_map};

pub(super) fn unreachable(db: &dyn Db, item: Item, found: &mut Vec<Diagnostic>) {
    let body = body(db, item);
    let clauses = body.clauses();
    let Some(node) = ast::Definition::cast(item.tree(db).root()).filter(|_| clauses.len() > 1)
    else {
        return;
    };
    let always = clauses.iter().position(|clause| match clause.guard {
        Guard::When(guard) => body.expr(guard) == Expr::Bool(true),
        guard => guard == Guard::Always,
    });
    let range = |index: usize| source_map(db, item).range(ItemPart::Clause(index as u32));
    let mut first_with_guard = FxHashMap::default();
    for (index, (clause, node)) in clauses.iter().zip(node.clauses()).enumerate() {
        let tokens =
            node.guard().into_iter().flat_map(|guard| guard.without_parentheses().node().tokens());
        let guard: Vec<&str> = tokens
            .chain(node.otherwise())
            .filter(|token| !token.kind().is_trivia())
            .map(|token| token.text())
            .collect();
        let twin = *first_with_guard.entry(guard).or_insert(index);
        let (cause, reason) = match always {
            Some(always) if always < index && clause.guard == Guard::Always => {
                (always, "an earlier one always holds. Is an operator missing before it?")
            }
            Some(always) if always < index || clause.guard == Guard::Otherwise => {
                (always, "another one always holds")
            }
            _ if twin < index => (twin, "an earlier one has the same guard"),
            _ => continue,
        };
        let warning = Diagnostic::new(
            Code::UnreachableClause,
            range(index),
            format!("this clause is never taken: {reason}"),
        );
        let removed = match index {
            0 => range(0).cover_offset(range(1).start()),
            _ => range(index).cover_offset(range(index - 1).end()),
        };
        found.push(
            warning
                .with_related(range(cause), "this one is taken instead")
                .with_fix("Remove the clause", [Edit::replace(removed, "")]),
        );
    }
}

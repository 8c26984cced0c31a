//! Removes the parentheses that change nothing, for TLSF and for its readers.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_syntax::{Edit, Fixity, SyntaxKind, TextRange, TextSize, Token, ast};

use super::piece::Slot;
use super::rewrite::View;
use super::shape::{self, Owner};
use crate::Analysis;
use crate::db::{Database, Db, File, Item};
use crate::diagnostics::diagnostic::Fix;
use crate::hir::lower::{Expr, ExprId, body};

/// Of a larger selection, the result would take too long to check whenever the selection changes.
const LARGEST_SELECTION: u32 = 4 << 20;

/// In a selection, or else in the item at the cursor.
pub(super) fn remove(analysis: &Analysis, db: &dyn Db, selection: TextRange) -> Option<Fix> {
    if u32::from(selection.len()) > LARGEST_SELECTION {
        return None;
    }
    let mut edits = Vec::new();
    for entry in analysis.source.entries_in(selection).iter().filter(|it| !it.is_lone_signal) {
        db.check_cancelled();
        let Some(view) = View::of(analysis, db, entry.item, Owner::Edited) else { continue };
        let within =
            if selection.is_empty() { Some(entry.range) } else { entry.range.intersect(selection) };
        let needless = needless(&view, within? - entry.range.start());
        if !needless.is_empty() {
            edits.push((*entry, without(&view, &needless)));
        }
    }
    // Spacing can make a call of a guard, for one, so each result is parsed again.
    let scratch = Database::default();
    edits.retain(|(entry, text)| {
        db.check_cancelled();
        let parse = analysis.parse().item(entry.section, text);
        let item = Item::new(
            &scratch,
            parse.tree().subtree(parse.lone_item()),
            entry.section,
            File::builder().new(&scratch),
        );
        let [old, new] = [body(db, entry.item), body(&scratch, item)];
        parse.errors().is_empty()
            && shape::are_alike(shape::of_item(old, None), shape::of_item(new, None))
    });
    let edits: Vec<Edit> =
        edits.into_iter().map(|(entry, text)| Edit::replace(entry.range, text)).collect();
    if edits.is_empty() {
        None
    } else {
        Some(Fix { title: "Remove needless parentheses".into(), edits })
    }
}

/// The offsets of the opening and closing parentheses.
fn needless(view: &View<'_>, within: TextRange) -> FxHashSet<TextSize> {
    let spans = view.body.all_exprs().map(|(id, _)| (view.map.expr(id), id));
    let enclosed: FxHashMap<TextRange, ExprId> = spans
        .filter(|(span, _)| span.is_parenthesised())
        .map(|(span, id)| (span.range, id))
        .collect();
    let can_stand_bare = |&id: &ExprId| match (view.bare_slot(id), view.body.expr(id)) {
        // It would seem to reach over what follows.
        (Slot::LeftOf(_), Expr::Big { .. }) => false,
        (slot, _) => slot.takes(view.form(id)),
    };
    let mut found = FxHashSet::default();
    for element in view.entry.item.tree(view.db).root().descendants() {
        let Some(paren) = element.into_node().and_then(ast::Paren::cast) else { continue };
        let is_needless = match paren.inner() {
            Some(ast::Expr::Paren(_)) => true,
            Some(inner) => enclosed.get(&inner.node().range()).is_some_and(can_stand_bare),
            None => false,
        };
        let range = paren.0.range();
        if is_needless && within.contains_range(range) {
            found.extend([range.start(), range.end() - TextSize::of(')')]);
        }
    }
    found
}

/// The item without these parentheses, and without the white space just inside of them.
fn without(view: &View<'_>, removed: &FxHashSet<TextSize>) -> String {
    let (mut text, mut last, mut gap) = (String::new(), None::<Token<'_>>, "");
    let (mut is_opened, mut is_cut) = (false, false);
    for token in view.entry.item.tree(view.db).root().tokens() {
        if token.kind() == SyntaxKind::Whitespace {
            if !is_opened && gap.is_empty() {
                gap = token.text();
            }
        } else if removed.contains(&token.range().start()) {
            (is_opened, is_cut) = (token.kind() == SyntaxKind::LParen, true);
            if !is_opened && last.is_none_or(|last| !last.text().starts_with("//")) {
                gap = "";
            }
        } else {
            if is_cut && gap.is_empty() && last.is_some_and(|last| would_join(last, token)) {
                gap = " ";
            }
            text.extend([gap, token.text()]);
            (last, gap, is_opened, is_cut) = (Some(token), "", false, false);
        }
    }
    text + gap
}

/// Whether TLSF or SyFCo would read the two as one token, or PSL as `X!`.
fn would_join(left: Token<'_>, right: Token<'_>) -> bool {
    let is_word = |c: char| c.is_ascii_alphanumeric() || "_@'".contains(c);
    let is_sign = |c: char| "&|!<>=+-*/%~:".contains(c);
    let (last, first) = (left.text(), right.text());
    match left.kind() {
        SyntaxKind::Operator(op) if op.fixity() == Fixity::Prefix => last.ends_with(is_word),
        SyntaxKind::LParen | SyntaxKind::LBracket => first.starts_with(['+', '*', '/']),
        _ => {
            last.ends_with(is_word) && first.starts_with(is_word)
                || last.ends_with(is_sign) && first.starts_with(is_sign)
        }
    }
}

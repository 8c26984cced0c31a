//! The spellings and spacings that SyFCo's reader refuses.

use std::cell::Cell;

use rustc_hash::FxHashSet;
use tlsf_syntax::{Edit, Fixity, Node, Op, SyntaxKind, Token, ast};

use super::refusal;
use crate::db::Db;
use crate::diagnostics::diagnostic::Diagnostic;
use crate::lints::MOST_IN_ITEM;

const SHORTEST_SKIPPED: u32 = 48;

pub(super) fn check(db: &dyn Db, item: Node<'_>, found: &mut Vec<Diagnostic>) {
    if item.kind() == SyntaxKind::Enum {
        return found.extend(detached_commas(item).take(MOST_IN_ITEM));
    }
    let limit = found.len() + MOST_IN_ITEM;
    // A group that comes again need not be read again, as long as there was nothing to report.
    let (mut groups, is_clean) = (FxHashSet::default(), Cell::new(true));
    let is_known = |node: Node<'_>| {
        node.kind() == SyntaxKind::Paren
            && u32::from(node.range().len()) >= SHORTEST_SKIPPED
            && is_clean.get()
            && !groups.insert(node.identity())
    };
    // The last two tokens that are no trivia, and the last trivia after them.
    let [mut before, mut left, mut gap]: [Option<Token<'_>>; 3] = [None; 3];
    // The head of a definition is no expression, and may be spaced in any way.
    let head_end = item.token(SyntaxKind::Equals).map(|equals| equals.range().end());
    let in_head = |token: &Token<'_>| head_end.is_some_and(|end| token.range().start() < end);
    for (count, token) in item.tokens_skipping(is_known).skip_while(in_head).enumerate() {
        if count % 16384 == 16383 {
            db.check_cancelled();
        }
        let warning = left.and_then(|left| {
            refused_word(left, token).or_else(|| match gap {
                None => too_close(before, left, token),
                Some(gap) => too_far(left, gap, token),
            })
        });
        if let Some(warning) = warning {
            is_clean.set(false);
            found.extend((found.len() < limit).then_some(warning));
        }
        if token.kind().is_trivia() {
            gap = Some(token);
        } else {
            (before, left, gap) = (left, Some(token), None);
        }
    }
    if let Some(definition) = ast::Definition::cast(item) {
        let pairs = definition.clauses().zip(definition.clauses().skip(1));
        found.extend(pairs.filter_map(|(above, next)| run_on(above.0, next.0)));
    }
}

fn detached_commas(enumeration: Node<'_>) -> impl Iterator<Item = Diagnostic> {
    let pairs = enumeration.tokens().zip(enumeration.tokens().skip(1));
    pairs
        .filter(|(left, right)| left.kind().is_trivia() && right.kind() == SyntaxKind::Comma)
        .map(|(_, comma)| refusal(comma.range(), "a space or comment before a comma in an enum"))
}

/// SyFCo stops at the shorter operator in `LEQ` and `EQUIV`, and takes `s (\)` for a call.
#[inline]
fn refused_word(left: Token<'_>, token: Token<'_>) -> Option<Diagnostic> {
    let SyntaxKind::Operator(op) = token.kind() else { return None };
    let (place, other) = match (op, token.text()) {
        (Op::LessEqual | Op::GreaterEqual | Op::Equivalent, word) if word != op.symbol() => {
            ("", op.symbol())
        }
        (Op::Difference, "(\\)") if left.kind() == SyntaxKind::Ident => (" after a name", "(-)"),
        _ => return None,
    };
    let warning = refusal(token.range(), &format!("`{}`{place}", token.text()));
    Some(warning.with_fix(format!("Change to `{other}`"), [Edit::replace(token.range(), other)]))
}

#[inline]
fn too_close(before: Option<Token<'_>>, left: Token<'_>, right: Token<'_>) -> Option<Diagnostic> {
    if right.kind() == SyntaxKind::Whitespace {
        return (right.text().starts_with('\r') && is_prefix_word(left)).then(|| {
            refusal(
                left.range(),
                &format!("a CRLF or CR line end directly after `{}`", left.text()),
            )
        });
    }
    needs_space(before, left, right).then(|| {
        let text = right.text();
        let start = if right.kind() == SyntaxKind::Comment { &text[..2] } else { text };
        let what = format!("`{}{start}` without a space between", left.text());
        refusal(left.range().cover(right.range()), &what)
            .with_fix("Insert a space", [Edit::insert(right.range().start(), " ")])
    })
}

/// SyFCo takes a run of operator characters, `(` and `/` among them, for one token.
#[inline]
fn needs_space(before: Option<Token<'_>>, left: Token<'_>, right: Token<'_>) -> bool {
    let starts_with_sign = || {
        right.kind() != SyntaxKind::Strong
            && right.text().starts_with(['!', '&', '|', '+', '*', '(', '/'])
    };
    match left.kind() {
        SyntaxKind::Operator(op) if op.fixity() == Fixity::Prefix => {
            is_prefix_word(left)
                && !matches!(right.kind(), SyntaxKind::LParen | SyntaxKind::LBracket)
        }
        SyntaxKind::Operator(_) | SyntaxKind::Colon => starts_with_sign(),
        SyntaxKind::LBracket => before.is_some_and(is_prefix) && starts_with_sign(),
        SyntaxKind::LParen => right.text().starts_with(['+', '*', '/']),
        _ => false,
    }
}

#[inline]
fn too_far(left: Token<'_>, gap: Token<'_>, right: Token<'_>) -> Option<Diagnostic> {
    (right.kind() == SyntaxKind::LBracket && is_prefix(left)).then(|| {
        let what = format!("a space between `{}` and `[`", left.text());
        let warning = refusal(left.range().cover(right.range()), &what);
        if gap.kind() == SyntaxKind::Whitespace && gap.range().start() == left.range().end() {
            warning.with_fix("Remove the space", [Edit::replace(gap.range(), "")])
        } else {
            warning
        }
    })
}

/// Nothing separates two clauses, so SyFCo reads on if the second can start like an operator or
/// like the arguments of a call.
fn run_on(above: Node<'_>, clause: Node<'_>) -> Option<Diagnostic> {
    let first = clause.tokens().find(|token| !token.kind().is_trivia())?;
    if first.kind() == SyntaxKind::LParen {
        let last = above.tokens().filter(|token| !token.kind().is_trivia()).last()?;
        return (last.kind() == SyntaxKind::Ident).then(|| {
            let what = format!("this guard, which it takes for arguments of `{}`", last.text());
            refusal(first.range(), &what)
        });
    }
    let infix = Op::ALL.iter().filter(|op| op.fixity() != Fixity::Prefix);
    let word = infix.flat_map(|op| op.info().spellings).find(|word| {
        word.starts_with(char::is_uppercase)
            && first.text().strip_prefix(**word).is_some_and(|rest| !rest.is_empty())
    })?;
    let what = format!(
        "a later clause that starts with `{}`: it reads the operator `{word}`",
        first.text()
    );
    Some(refusal(first.range(), &what))
}

fn is_prefix(token: Token<'_>) -> bool {
    matches!(token.kind(), SyntaxKind::Operator(op) if op.fixity() == Fixity::Prefix)
}

fn is_prefix_word(token: Token<'_>) -> bool {
    is_prefix(token) && token.text().starts_with(char::is_uppercase)
}

//! Expressions, by the levels of the operator table.

use rowan::TextRange;

use super::{advice, at_header, items};
use crate::SyntaxKind::{self, *};
use crate::builder::Mark;
use crate::parser::{Context, Parser, quoted};
use crate::{Edit, Fixity, Op, notation};

pub(super) fn expression(p: &mut Parser<'_>) {
    chain(p, Op::LOOSEST);
}

/// chain = operand (infix operand)*, one flat node for each run of one level up to `loosest`
fn chain(p: &mut Parser<'_>, loosest: u8) {
    let Some(mark) = operand(p, loosest) else { return };
    let mut next = infix(p);
    while let Some(level) = next.map(Op::level).filter(|&level| level <= loosest) {
        while let Some(op) = next.filter(|op| op.level() == level) {
            if !p.at(Operator(op)) && p.text() != op.symbol() {
                p.misspelt(op.symbol());
                p.item.failed |= p.at(Equals);
            }
            p.bump_as(Operator(op));
            chain(p, level - 1);
            next = infix(p);
        }
        p.close(mark, Chain);
    }
}

/// The operator that the current token is, or was meant to be, after an operand.
#[inline(always)]
fn infix(p: &Parser<'_>) -> Option<Op> {
    match p.kind() {
        Operator(op) if op.fixity() == Fixity::Prefix => None,
        Operator(op) => (!at_big_operator(p, op)).then_some(op),
        Ident | Bar | Equals => unusual_infix(p),
        _ => None,
    }
}

#[inline(never)]
fn unusual_infix(p: &Parser<'_>) -> Option<Op> {
    let in_clause = p.item.context == Context::Clause;
    match p.kind() {
        Bar if p.item.context == Context::Bars || in_clause && opens_size(p) => None,
        Bar => Some(Op::Or),
        Equals => Some(Op::Equal),
        _ => {
            let word = || match notation::word(p.text()) {
                Some((Operator(op), _)) if !in_clause && !p.opens_line() => Some(op),
                _ => None,
            };
            p.past_operator().or_else(word).filter(|op| op.fixity() != Fixity::Prefix)
        }
    }
}

/// Whether this `|` has a partner, which no operand follows on its line.
fn opens_size(p: &Parser<'_>) -> bool {
    let mut ahead = p.ahead();
    let stop =
        ahead.by_ref().take(256).find(|next| matches!(next.kind, Bar | Colon | Semicolon | Eof));
    stop.is_some_and(|stop| stop.kind == Bar)
        && (p.opens_line()
            || !ahead.next().is_some_and(|next| {
                matches!(
                    next.kind,
                    Ident | LParen | Operator(Op::Not | Op::Next | Op::Finally | Op::Globally)
                )
            }))
}

fn big_form(op: Op) -> Option<Op> {
    match op {
        Op::And | Op::BigAnd => Some(Op::BigAnd),
        Op::Or | Op::BigOr => Some(Op::BigOr),
        Op::Add | Op::BigSum => Some(Op::BigSum),
        Op::Multiply | Op::BigProduct => Some(Op::BigProduct),
        Op::Union => Some(Op::BigUnion),
        Op::Intersection => Some(Op::BigIntersection),
        _ => None,
    }
}

/// `&& [] a` is a conjunction with Spin's `G`.
#[inline(always)]
fn at_big_operator(p: &Parser<'_>, op: Op) -> bool {
    big_form(op).is_some() && p.bracket_follows() && !box_follows(p)
}

#[cold]
fn box_follows(p: &Parser<'_>) -> bool {
    p.rest()[p.text().len()..].trim_start().starts_with("[] ")
}

fn starts_operand(kind: SyntaxKind) -> bool {
    match kind {
        Ident | Number | True | False | Underscore | Otherwise | LParen | LBrace | Bar => true,
        Operator(op) => op.fixity() == Fixity::Prefix,
        _ => false,
    }
}

#[inline(always)]
pub(super) fn at_expression(p: &Parser<'_>) -> bool {
    match p.kind() {
        Ident => !at_header(p),
        Operator(op) => {
            matches!(op, Op::Match) || op.fixity() == Fixity::Prefix || at_big_operator(p, op)
        }
        LBracket => p.rest().starts_with("[]"),
        kind => starts_operand(kind),
    }
}

#[inline]
fn operand(p: &mut Parser<'_>, loosest: u8) -> Option<Mark> {
    if !at_expression(p) {
        missing_operand(p);
        return None;
    }
    let mark = p.open();
    if p.item.depth > p.max_depth {
        p.too_deep();
        items::skip_rest(p);
        return None;
    }
    p.item.depth += 1;
    crate::with_stack(|| prefix_or_atom(p, mark, loosest));
    p.item.depth -= 1;
    Some(mark)
}

#[cold]
fn missing_operand(p: &mut Parser<'_>) {
    if p.at(Operator(Op::Subtract)) && p.peek().kind == Number {
        p.fail(p.range(), "TLSF has no negative literals: subtract from 0, as in `0 - 1`", None);
    }
    p.expected("an expression");
}

fn prefix_or_atom(p: &mut Parser<'_>, mark: Mark, loosest: u8) {
    match p.kind() {
        Ident => name_or_word_operator(p, mark, loosest),
        LParen => {
            p.group(|p| {
                delimited(p, RParen, "an operator or `)`", expression);
                p.close(mark, Paren);
            });
            index(p, mark);
        }
        Operator(Op::Match) => {
            p.misspelt("!");
            p.bump_as(Operator(Op::Not));
            prefix(p, mark, Op::Not, loosest);
        }
        Operator(op) => match big_form(op) {
            Some(big_op) => big(p, mark, big_op, loosest),
            None => {
                p.bump();
                prefix(p, mark, op, loosest);
            }
        },
        LBracket => {
            let range = TextRange::at(p.range().start(), 2.into());
            p.slip(
                range,
                "TLSF writes `G`, not `[]`",
                Some(Edit::replace(range, p.spaced(range, "G"))),
            );
            p.bump_range(Operator(Op::Globally), range);
            prefix(p, mark, Op::Globally, loosest);
        }
        Bar if p.bracket_follows() => {
            p.misspelt("||");
            big(p, mark, Op::BigOr, loosest);
        }
        Bar => {
            delimited(p, Bar, "`|`", expression);
            p.close(mark, Size);
        }
        LBrace => set(p, mark),
        kind => {
            if kind == Otherwise {
                p.fail(p.range(), "`otherwise` can only be the guard of a clause", None);
            }
            p.bump();
            p.close(mark, Literal);
        }
    }
}

fn name_or_word_operator(p: &mut Parser<'_>, mark: Mark, loosest: u8) {
    let is_letter = p.bytes().len() == 1;
    if is_letter && at_bound_variable(p) {
        p.declare();
    } else if is_letter
        && let Some(op) = p.past_operator().filter(|op| op.fixity() == Fixity::Prefix)
        && p.speculate(|p| {
            p.bump();
            p.at(LBracket) || at_expression(p)
        })
    {
        p.bump_as(Operator(op));
        return prefix(p, mark, op, loosest);
    }
    p.bump();
    p.close(mark, NameRef);
    match p.kind() {
        LParen if !starts_clause(p) => {
            delimited(p, RParen, "`,` or `)`", |p| list(p, RParen));
            p.close(mark, Call);
            index(p, mark);
        }
        LBracket => index(p, mark),
        Ident | Operator(Op::Not | Op::Next | Op::Finally | Op::Globally) => fused_operators(p),
        _ => {}
    }
}

/// `GF a` and `not a`: a word that is directly followed by an operand.
#[cold]
fn fused_operators(p: &mut Parser<'_>) {
    let (word, range) = (p.text_of(p.previous()), p.previous().range());
    let operator_follows = infix(p).is_some() || notation::missing_operator(p.text()).is_some();
    if p.item.failed || p.opens_line() || operator_follows {
        return;
    }
    let in_clause = p.item.context == Context::Clause;
    let meant = notation::split_operators(word).or_else(|| match notation::word(word) {
        _ if notation::is_weak_next(word) => Some(Op::Next.symbol().into()),
        _ if in_clause => None,
        Some((Operator(op), spelling)) if op.fixity() == Fixity::Prefix => Some(spelling.into()),
        _ => notation::split_operators(&word.to_ascii_uppercase()),
    });
    if let Some(meant) = meant
        && !(in_clause && ends_in_colon(p))
    {
        p.misspelt_operator(range, &meant);
        chain(p, Op::Not.level());
    }
}

/// Whether the current name stands as in `[i IN` or `< i <`.
fn at_bound_variable(p: &Parser<'_>) -> bool {
    let is_bound = |kind| matches!(kind, Operator(Op::Less | Op::LessEqual));
    match p.previous().kind {
        LBracket | Comma => p.peek().kind == Operator(Op::In),
        before => is_bound(before) && is_bound(p.peek().kind),
    }
}

/// A `(` that opens a line and whose expression ends in `:` is no call.
fn starts_clause(p: &mut Parser<'_>) -> bool {
    p.item.context == Context::Clause && p.opens_line() && ends_in_colon(p)
}

fn ends_in_colon(p: &mut Parser<'_>) -> bool {
    // Inside a trial, one more clause is assumed; trying it too would take exponential time.
    p.item.speculating
        || p.speculate(|p| {
            expression(p);
            p.at(Colon)
        })
}

/// index = atom ('[' expression ']')*
#[inline]
fn index(p: &mut Parser<'_>, mark: Mark) {
    let mut depth = p.item.depth;
    while p.at(LBracket) && !(p.opens_line() && p.rest().starts_with("[]")) {
        // Each further index nests the tree one level deeper.
        if depth > p.max_depth.saturating_add(1) {
            p.too_deep();
            return items::skip_rest(p);
        }
        depth += 1;
        let (before, opening) = (p.previous(), p.range());
        delimited(p, RBracket, "`]`", |p| {
            expression(p);
            if before.kind == Ident {
                advice::range_as_index(p, p.text_of(before), opening);
            }
        });
        p.close(mark, Index);
    }
}

/// prefix = operator steps? operand, with the operator already taken
fn prefix(p: &mut Parser<'_>, mark: Mark, op: Op, loosest: u8) {
    let takes_steps = matches!(
        op,
        Op::Next | Op::Finally | Op::Globally | Op::Previous | Op::Once | Op::Historically
    );
    if takes_steps && p.at(LBracket) && !p.rest().starts_with("[]") {
        steps(p, op);
    }
    chain(p, op.level().min(loosest));
    p.close(mark, Prefix);
}

/// steps = '[' '!'? (expression (':' expression)?)? '!'? ']'
#[inline(never)]
fn steps(p: &mut Parser<'_>, op: Op) {
    let mark = p.open();
    let symbol = op.symbol();
    let strong = |p: &mut Parser<'_>| {
        let found = p.at(Operator(Op::Not));
        if found {
            if !matches!(op, Op::Next | Op::Finally | Op::Globally) {
                p.fail(p.range(), format!("`{symbol}` has no strong form"), None);
            }
            p.bump_as(Strong);
        }
        found
    };
    delimited(p, RBracket, "`]`", |p| {
        let leading = strong(p);
        if leading && op == Op::Next && p.at(RBracket) {
            return;
        }
        expression(p);
        if matches!(op, Op::Next | Op::Previous) {
            if matches!(p.kind(), Colon | DotDot) {
                p.fail(
                    p.range(),
                    format!("`{symbol}` takes one number of steps, as in `{symbol}[2]`"),
                    None,
                );
            }
        } else if matches!(p.kind(), Colon | DotDot | Comma) {
            if !p.at(Colon) {
                p.misspelt(":");
            }
            p.bump_as(Colon);
            expression(p);
        } else {
            p.expected(&format!("`:` and the last step, as in `{symbol}[1:3]`"));
        }
        if !leading {
            strong(p);
        }
    });
    p.close(mark, Steps);
}

/// big = operator '[' expression (',' expression)* ']' operand
#[inline(never)]
fn big(p: &mut Parser<'_>, mark: Mark, op: Op, loosest: u8) {
    p.bump_as(Operator(op));
    if p.at(LBracket) {
        binders(p);
    } else {
        p.expected("binders such as `[0 <= i < n]`");
    }
    chain(p, op.level().min(loosest));
    p.close(mark, Big);
}

/// binders = '[' list ']'
pub(super) fn binders(p: &mut Parser<'_>) {
    let mark = p.open();
    delimited(p, RBracket, "`,` or `]`", |p| {
        if p.at(RBracket) {
            p.expected("a binder such as `0 <= i < n`");
        }
        list(p, RBracket);
    });
    p.close(mark, Binders);
}

/// set = '{' list '}' | '{' expression ',' expression '..' expression '}'
#[inline(never)]
fn set(p: &mut Parser<'_>, mark: Mark) {
    let mut kind = Set;
    p.item.open_braces += 1;
    let closed = delimited(p, RBrace, "`,` or `}`", |p| {
        if p.at(RBrace) {
            return;
        }
        let first = p.range();
        let mut count = 0;
        while count == 0 || p.eat(Comma) {
            expression(p);
            count += 1;
        }
        if p.at(DotDot) {
            if count != 2 {
                let literal = p.previous().range() == first && p.previous().kind == Number;
                let second = p.text_of(p.previous()).parse::<u32>().ok().filter(|_| literal);
                let fix = second.map(|first| {
                    Edit::insert(p.previous().range().end(), format!(", {}", u64::from(first) + 1))
                });
                p.fail(
                    p.range(),
                    "a range names its first two elements and its last, as in `{0, 1 .. n}`",
                    fix,
                );
            }
            p.bump();
            expression(p);
            kind = Range;
        }
    });
    // At the bracket around the set, its own brace is taken to be missing.
    if closed || p.at(RBracket) {
        p.item.open_braces = p.item.open_braces.saturating_sub(1);
    }
    p.close(mark, kind);
}

/// list = (expression (',' expression)*)?
fn list(p: &mut Parser<'_>, closer: SyntaxKind) {
    if !p.at(closer) {
        expression(p);
        while p.eat(Comma) {
            expression(p);
        }
    }
}

/// Takes the opening token, the content and the closing token, and tells whether that was there.
#[inline]
pub(super) fn delimited<'a>(
    p: &mut Parser<'a>,
    closer: SyntaxKind,
    expected: &str,
    content: impl FnOnce(&mut Parser<'a>),
) -> bool {
    let (opening, outer) = (p.range(), p.item.context);
    p.item.context = if closer == Bar { Context::Bars } else { Context::Plain };
    p.bump();
    content(p);
    p.item.context = outer;
    closing(p, opening, closer, expected)
}

#[inline]
pub(super) fn closing(
    p: &mut Parser<'_>,
    opening: TextRange,
    closer: SyntaxKind,
    expected: &str,
) -> bool {
    let closed = p.at(closer);
    if closed {
        p.bump();
    } else if !p.item.failed {
        unclosed(p, opening, closer, expected);
    }
    closed
}

#[cold]
fn unclosed(p: &mut Parser<'_>, opening: TextRange, closer: SyntaxKind, expected: &str) {
    let (left, right) = match closer {
        RParen => ("(", ")"),
        RBracket => ("[", "]"),
        RBrace => ("{", "}"),
        _ => ("|", "|"),
    };
    if matches!(p.kind(), Semicolon | RBrace | Eof) || at_header(p) {
        let fix = Edit::insert(p.previous().range().end(), right);
        p.fail(
            opening,
            format!("this {} is never closed: {} is missing", quoted(left), quoted(right)),
            Some(fix),
        );
    } else if let Some(message) = notation::missing_operator(p.text()) {
        p.fail(p.range(), message, None);
    } else {
        p.expected(expected);
    }
}

//! Declarations and indices as other languages write them, answered with the form of TLSF.

use rowan::{TextRange, TextSize};

use crate::Edit;
use crate::SyntaxKind::*;
use crate::parser::Parser;

/// More values than this are left out of a message.
const MOST_SHOWN: usize = 4;
/// Longer bounds of a range are not repeated in a message.
const LONGEST_BOUND: usize = 40;

/// After `enum name`: values without bits, as in `= A, B` and `{ A, B }`. Tells whether it failed.
pub(super) fn enum_without_bits(p: &mut Parser<'_>) -> bool {
    let name = p.previous();
    let (mut values, mut end, mut in_braces) = (Vec::new(), p.range().end(), p.at(LBrace));
    if !in_braces && !p.at(Equals) {
        return false;
    }
    for next in p.ahead() {
        match next.kind {
            Ident => values.push(p.text_of(next)),
            Comma | Bar => {}
            LBrace if values.is_empty() && !in_braces => in_braces = true,
            RBrace if in_braces => in_braces = false,
            Semicolon | RBrace => break,
            _ => return false,
        }
        end = next.range().end();
    }
    let Some(last) = values.len().checked_sub(1) else { return false };
    let width = last.max(1).ilog2() as usize + 1;
    let numbered = values.iter().enumerate();
    let written: Vec<_> = numbered.map(|(at, value)| format!("{value}: {at:0width$b}")).collect();
    let message = format!(
        "each value of an enum needs its bits, as in `enum {} = {}{};`",
        p.text_of(name),
        written[..written.len().min(MOST_SHOWN)].join(" "),
        if written.len() > MOST_SHOWN { " …" } else { "" }
    );
    let range = TextRange::new(p.range().start(), end);
    p.fail(range, message, Some(Edit::replace(range, format!("= {}", written.join(" ")))));
    true
}

/// At the `:` of `m : M`, where the declaration began at `start`. Tells whether it failed.
pub(super) fn type_after_signal(p: &mut Parser<'_>, start: TextSize) -> bool {
    let kind = p.peek();
    let ends =
        p.ahead().nth(1).is_some_and(|it| matches!(it.kind, Semicolon | RBrace | Comma | Eof));
    let signal = p.slice(TextRange::new(start, p.previous().range().end()));
    if kind.kind != Ident || !ends || signal.contains(char::is_control) {
        return false;
    }
    let type_name = p.text_of(kind);
    let (reason, meant) = match type_name.to_ascii_lowercase().as_str() {
        "bool" | "boolean" | "bit" => ("a signal is boolean without a type", signal.to_owned()),
        "int" | "integer" | "nat" | "uint" => {
            let message = format!("a number is declared with its range, as in `{signal} : 0..7;`");
            p.fail(kind.range(), message, None);
            return true;
        }
        _ => ("the enum stands before the name of its bus", format!("{type_name} {signal}")),
    };
    let range = TextRange::new(start, kind.range().end());
    p.fail(range, format!("{reason}: write `{meant};`"), Some(Edit::replace(range, meant)));
    true
}

/// At the bracket of `x : [0..5]` or `x : {0..5}`. Tells whether it failed.
pub(super) fn bracketed_bounds(p: &mut Parser<'_>) -> bool {
    if !matches!(p.kind(), LBracket | LBrace) {
        return false;
    }
    let (mut dots, opening) = (0, p.range());
    for next in p.ahead() {
        match next.kind {
            DotDot => dots += 1,
            RBracket | RBrace if dots == 1 => {
                let meant = p.slice(TextRange::new(opening.end(), next.range().start())).trim();
                let range = opening.cover(next.range());
                p.fail(range, "a range has no brackets", Some(Edit::replace(range, meant)));
                return true;
            }
            LBracket | LBrace | RBracket | RBrace | Comma | Semicolon | Eof => break,
            _ => {}
        }
    }
    false
}

/// At the `..` or `:` of `r[0..n-1]` in a declaration; `opening` is the `[`.
pub(super) fn range_as_width(p: &mut Parser<'_>, bus: &str, opening: TextRange) {
    let Some((range, first, last)) = bounds(p, opening) else { return };
    let before_minus_one = |bound: &str| {
        Some(bound.strip_suffix('1')?.trim_end().strip_suffix('-')?.trim_end().to_owned())
    };
    let width = match (first, last) {
        _ if let (Ok(first), Ok(last)) = (first.parse::<u32>(), last.parse::<u32>()) => {
            (u64::from(first.abs_diff(last)) + 1).to_string()
        }
        ("0", bound) | (bound, "0") => before_minus_one(bound).unwrap_or(format!("{bound} + 1")),
        ("1", bound) => bound.to_owned(),
        _ => format!("{last} - ({first}) + 1"),
    };
    let message = format!(
        "a bus is declared with its width, and its signals count from 0: write `{bus}[{width}]`"
    );
    p.fail(range, message, Some(Edit::replace(range, width)));
}

/// The same in a formula.
pub(super) fn range_as_index(p: &mut Parser<'_>, bus: &str, opening: TextRange) {
    let Some((range, first, last)) = bounds(p, opening) else { return };
    let message = format!(
        "an index is one number; for all of these signals, write `&&[{first} <= i <= {last}] {bus}[i]`, and `||` for any"
    );
    p.fail(range, message, None);
}

/// What stands between the brackets, and its two sides, if the current token divides it.
fn bounds<'a>(p: &Parser<'a>, opening: TextRange) -> Option<(TextRange, &'a str, &'a str)> {
    if p.item.failed || !matches!(p.kind(), DotDot | Colon) {
        return None;
    }
    let closing = p
        .ahead()
        .find(|next| matches!(next.kind, LBracket | RBracket | RBrace | Semicolon | Eof))?;
    let inside = TextRange::new(opening.end(), closing.range().start());
    let first = p.slice(TextRange::new(inside.start(), p.range().start())).trim();
    let last = p.slice(TextRange::new(p.range().end(), inside.end())).trim();
    let is_short = |bound: &str| {
        (1..=LONGEST_BOUND).contains(&bound.len()) && !bound.contains(char::is_control)
    };
    if closing.kind == RBracket && is_short(first) && is_short(last) {
        Some((inside, first, last))
    } else {
        None
    }
}

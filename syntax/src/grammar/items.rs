//! The items of a section, and how the parser finds the end of one that is wrong.

use rowan::{TextRange, TextSize};

use super::expressions::{self, at_expression, expression};
use super::{advice, at_header, at_section_end, at_word, components};
use crate::SyntaxKind::{self, *};
use crate::parser::{Context, ItemState, Parser, quoted};
use crate::{Edit, Op, Section, notation};

/// Takes at least one token.
pub(crate) fn item(p: &mut Parser<'_>, section: Section) {
    if p.eat(Semicolon) {
        return;
    }
    let mark = p.open();
    let kind = match section {
        Section::Definitions if at_enum(p) => enumeration(p),
        Section::Definitions => definition(p),
        Section::Parameters => parameter(p),
        Section::Import => components::import(p),
        Section::Components => components::component(p),
        Section::Inputs | Section::Outputs => signal(p),
        _ => {
            if section.is_scenario() && p.eat(String) && !p.eat(Colon) {
                p.missing(":", "`:` is missing after the title");
            }
            if !at_expression(p) {
                unexpected(p, "a formula");
            }
            expression(p);
            FormulaItem
        }
    };
    end(p, kind);
    p.close(mark, kind);
    p.item = ItemState::default();
}

fn at_title(p: &Parser<'_>) -> bool {
    p.at(String) && p.peek().kind == Colon
}

/// parameter = name '=' expression
fn parameter(p: &mut Parser<'_>) -> SyntaxKind {
    if name(p, "the name of a parameter") && equals(p) {
        expression(p);
    }
    Parameter
}

/// definition = name ('(' names ')')? '=' clause+
fn definition(p: &mut Parser<'_>) -> SyntaxKind {
    if !name(p, "the name of a definition") {
        return Definition;
    }
    let is_function = p.at(LParen);
    if is_function {
        arguments(p);
    }
    if !p.item.failed && equals(p) {
        p.item.context = Context::Clause;
        let mut guarded = clause(p);
        while (guarded || is_function) && at_expression(p) && !at_next_definition(p) {
            guarded = clause(p);
        }
        p.item.context = Context::Plain;
    }
    Definition
}

fn arguments(p: &mut Parser<'_>) {
    let mark = p.open();
    let opening = p.range();
    p.bump();
    if !p.at(RParen) {
        while name(p, "the name of an argument") && p.eat(Comma) {}
    }
    expressions::closing(p, opening, RParen, "`,` or `)`");
    p.close(mark, Arguments);
}

/// clause = (('otherwise' | expression) ':')? expression
fn clause(p: &mut Parser<'_>) -> bool {
    if !at_expression(p) {
        p.expected("an expression");
        return false;
    }
    let mark = p.open();
    let guarded = if p.eat(Otherwise) {
        if !p.eat(Colon) {
            p.missing(" :", "`:` is missing after `otherwise`");
        }
        true
    } else {
        expression(p);
        p.eat(Colon)
    };
    if guarded {
        expression(p);
    }
    p.close(mark, Clause);
    guarded
}

/// Whether a definition starts here, so that the one before lacks its `;`.
pub(super) fn at_next_definition(p: &Parser<'_>) -> bool {
    if !p.at(Ident) {
        return false;
    }
    let mut ahead = p.ahead().map(|lexeme| lexeme.kind);
    match ahead.next() {
        Some(Ident) => at_enum(p),
        Some(LParen) => {
            ahead.find(|kind| !matches!(kind, Ident | Comma)) == Some(RParen)
                && ahead.next() == Some(Equals)
        }
        // `k = 0 : a` is a guard with the wrong sign.
        Some(Equals) => {
            let ends = |kind: &SyntaxKind| {
                matches!(kind, Colon | Semicolon | Equals | LBracket | LBrace | RBrace | Eof)
            };
            ahead.find(ends) != Some(Colon)
        }
        _ => false,
    }
}

fn at_enum(p: &Parser<'_>) -> bool {
    p.at(Ident) && p.text().eq_ignore_ascii_case("enum") && p.peek().kind == Ident
}

/// enumeration = 'enum' name '=' (name ':' bits (',' bits)*)+
fn enumeration(p: &mut Parser<'_>) -> SyntaxKind {
    if p.text() != "enum" {
        p.misspelt("enum");
    }
    p.bump_as(EnumKeyword);
    if name(p, "the name of the enum") && !advice::enum_without_bits(p) && equals(p) {
        variant(p);
        while !p.item.failed && at_word(p) && !at_header(p) && !at_next_definition(p) {
            variant(p);
        }
    }
    Enum
}

fn variant(p: &mut Parser<'_>) {
    if !at_word(p) || at_header(p) {
        return p.expected("a value such as `IDLE: 00`");
    }
    let mark = p.open();
    if name(p, "the name of a value") {
        if !p.eat(Colon) {
            p.expected("`:`");
        }
        while !p.item.failed && bits(p) && p.at(Comma) {
            let comma = p.range();
            p.bump();
            if p.at(Ident) {
                p.slip(
                    comma,
                    "no `,` stands between the values of an enum",
                    Some(Edit::replace(comma, "")),
                );
                break;
            }
        }
    }
    p.close(mark, Variant);
}

fn bits(p: &mut Parser<'_>) -> bool {
    let length = p.rest().bytes().take_while(|&byte| byte.is_ascii_digit() || byte == b'*').count();
    if length == 0 {
        p.expected("a pattern of `0`, `1` and `*`");
        return false;
    }
    let range = TextRange::at(p.range().start(), TextSize::new(length as u32));
    if p.rest()[..length].bytes().any(|byte| byte > b'1') {
        p.fail(range, "a pattern holds only `0`, `1` and `*`", None);
    }
    p.bump_range(Bits, range);
    true
}

/// signal = name size? (':' bounds)? | enum-name name size?
fn signal(p: &mut Parser<'_>) -> SyntaxKind {
    if p.at(Ident) && !p.byte_follows(b';') && at_enum_bus(p) {
        let mark = p.open();
        p.bump();
        p.close(mark, NameRef);
    }
    if !name(p, "the name of a signal") {
        return Signal;
    }
    let start = p.previous().range().start();
    if p.at(LBracket) {
        let (bus, opening) = (p.text_of(p.previous()), p.range());
        p.bump();
        expression(p);
        advice::range_as_width(p, bus, opening);
        expressions::closing(p, opening, RBracket, "`]`");
    }
    if p.at(Operator(Op::In)) || p.at(Ident) && p.text() == "in" && p.peek().kind == Number {
        p.misspelt(":");
    } else if !p.at(Colon) {
        return Signal;
    }
    if !p.item.failed && !advice::type_after_signal(p, start) {
        p.bump_as(Colon);
        bounds(p);
    }
    Signal
}

/// Whether two names, and perhaps a size, are the whole item.
fn at_enum_bus(p: &Parser<'_>) -> bool {
    let mut ahead = p.ahead().map(|lexeme| lexeme.kind);
    if ahead.next() != Some(Ident) {
        return false;
    }
    let mut depth = 0u32;
    loop {
        match ahead.next() {
            Some(LBracket) => depth += 1,
            Some(RBracket) if depth > 0 => depth -= 1,
            Some(Semicolon) => return true,
            Some(RBrace) if depth == 0 => return true,
            Some(Eof) => return false,
            _ if depth == 0 => return false,
            _ => {}
        }
    }
}

/// bounds = expression '..' expression
fn bounds(p: &mut Parser<'_>) {
    if advice::bracketed_bounds(p) {
        return;
    }
    if !at_expression(p) && !p.at(Operator(Op::Subtract)) {
        return p.expected("a range such as `0..7`");
    }
    let mark = p.open();
    expression(p);
    if p.eat(DotDot) {
        expression(p);
    } else {
        p.expected("`..` and the largest value, as in `0..7`");
    }
    p.close(mark, Bounds);
}

fn name(p: &mut Parser<'_>, what: &str) -> bool {
    if p.at(Ident) && !at_header(p) {
        let mark = p.open();
        p.declare();
        p.bump();
        p.close(mark, Name);
        return true;
    }
    if at_word(p) && !p.at(Ident) {
        p.fail(p.range(), format!("{} is reserved and cannot be a name", quoted(p.text())), None);
    } else {
        unexpected(p, what);
    }
    false
}

pub(super) fn unexpected(p: &mut Parser<'_>, what: &str) {
    if p.at(Unknown) {
        p.expected(what);
    } else {
        p.fail(p.range(), format!("expected {what}, found {}", quoted(p.text())), None);
    }
}

pub(super) fn equals(p: &mut Parser<'_>) -> bool {
    if matches!(p.kind(), Colon | Operator(Op::Equal)) {
        p.misspelt("=");
        p.bump_as(Equals);
    } else if !p.eat(Equals) {
        p.expected("`=`");
    }
    !p.item.failed
}

/// The `;` of an item, which the last one of a section may lack.
fn end(p: &mut Parser<'_>, kind: SyntaxKind) {
    if !p.item.failed && !p.at(Semicolon) && !at_section_end(p) {
        let next_item = match kind {
            FormulaItem => (at_expression(p) || at_title(p)) && p.opens_line(),
            Signal => p.at(Ident),
            Import => p.at(Ident) || p.at(String),
            Component => p.at(Ident) || p.at(LBracket),
            _ => at_next_definition(p) || p.at(Ident) && p.opens_line(),
        };
        if next_item {
            return p
                .missing(";", format!("`;` is missing after {}", quoted(p.text_of(p.previous()))));
        }
        match p.kind() {
            Comma => {
                p.slip(
                    p.range(),
                    "items are separated by `;`, not `,`",
                    Some(Edit::replace(p.range(), ";")),
                );
                return p.bump_as(Comma);
            }
            RParen | RBracket => {
                let message = format!("this {} closes nothing", quoted(p.text()));
                p.fail(p.range(), message, Some(Edit::replace(p.range(), "")));
            }
            _ if let Some(message) = notation::missing_operator(p.text()) => {
                p.fail(p.range(), message, None)
            }
            _ if matches!(kind, Signal | Import | Component) => unexpected(p, "`;`"),
            _ => unexpected(p, "an operator or `;`"),
        }
    }
    if p.item.failed {
        skip_rest(p);
    }
    p.eat(Semicolon);
}

/// Skips what is left of a failed item.
pub(super) fn skip_rest(p: &mut Parser<'_>) {
    super::skip_while(p, |p| match p.kind() {
        Semicolon => false,
        LBrace => {
            p.item.open_braces += 1;
            true
        }
        RBrace => {
            let next = p.peek();
            let closes_section = match next.kind {
                Eof => true,
                Ident => {
                    p.item.open_braces == 0
                        || super::keywords().any(|(keyword, _)| keyword == p.text_of(next))
                }
                RBrace => p.item.open_braces == 0,
                _ => false,
            };
            p.item.open_braces = p.item.open_braces.saturating_sub(1);
            !closes_section
        }
        _ => !at_header(p),
    });
}

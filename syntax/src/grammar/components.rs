//! The items that name other files: imports and components.

use super::at_header;
use super::expressions::{binders, delimited, expression};
use super::items::{equals, unexpected};
use crate::SyntaxKind::{self, *};
use crate::parser::Parser;

/// import = string | name
pub(super) fn import(p: &mut Parser<'_>) -> SyntaxKind {
    if p.at(Ident) && [b'.', b'/'].into_iter().any(|byte| p.byte_follows(byte)) {
        p.fail(p.range(), "a path stands in double quotes", None);
    } else if p.at(String) || p.at(Ident) {
        p.bump();
    } else {
        unexpected(p, "a path in double quotes, or the name of a built-in library");
    }
    Import
}

/// component = binders? name '=' string bindings?
pub(super) fn component(p: &mut Parser<'_>) -> SyntaxKind {
    if p.at(LBracket) {
        binders(p);
    }
    if p.item.failed || !label(p, "the name of an instance") || !equals(p) {
        return Component;
    }
    if !p.eat(String) {
        p.expected("the path of a specification or circuit, in double quotes");
    } else if p.at(LParen) {
        let mark = p.open();
        delimited(p, RParen, "`,` or `)`", |p| {
            if !p.at(RParen) {
                while binding(p) && p.eat(Comma) {}
            }
        });
        p.close(mark, Bindings);
    }
    Component
}

/// binding = name '=' expression
fn binding(p: &mut Parser<'_>) -> bool {
    if !p.at(Ident) {
        p.expected("a binding such as `request = a`");
        return false;
    }
    let mark = p.open();
    if label(p, "a name") && equals(p) {
        expression(p);
    }
    p.close(mark, Binding);
    !p.item.failed
}

/// A name that no expression of this file can use, so that `S` stays an operator beside it.
fn label(p: &mut Parser<'_>, what: &str) -> bool {
    if !p.at(Ident) || at_header(p) {
        unexpected(p, what);
        return false;
    }
    let mark = p.open();
    p.bump();
    p.close(mark, Name);
    true
}

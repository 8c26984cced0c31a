//! The fields of INFO. Which words make a semantics is checked later.

use super::{at_header, at_word, misspelt_keyword, skip_while};
use crate::SyntaxKind::*;
use crate::parser::{Parser, quoted};
use crate::{Edit, Field, nearest};

/// field = keyword ':' value ';'?
pub(super) fn field(p: &mut Parser<'_>) {
    let mark = p.open();
    let Some(field) = keyword(p) else {
        let message = format!(
            "expected TITLE, DESCRIPTION, SEMANTICS, TARGET or TAGS, found {}",
            quoted(p.text())
        );
        p.fail(p.range(), message, None);
        let start = p.range();
        return skip_while(p, |p| p.range() == start || !at_field_end(p));
    };
    if p.text() != field.keyword() {
        misspelt_keyword(p, field.keyword());
    }
    p.bump_as(FieldKeyword(field));
    if p.at(Equals) {
        p.misspelt(":");
        p.bump_as(Colon);
    } else if !p.eat(Colon) {
        p.missing(":", format!("`:` is missing after `{}`", field.keyword()));
    }
    match field {
        Field::Title | Field::Description => {
            if !p.eat(String) {
                p.expected("a string in double quotes");
            }
        }
        Field::Semantics | Field::Target => {
            while !(at_field_end(p) || p.at(Semicolon) || p.opens_line() && p.peek().kind == Colon)
            {
                p.bump();
            }
        }
        Field::Tags => tags(p),
    }
    if !at_field_end(p) && !p.at(Semicolon) && !p.opens_line() {
        let fix = p.at(Comma).then(|| Edit::replace(p.range(), ""));
        p.fail(
            p.range(),
            format!("unexpected {} after the value of {}", quoted(p.text()), field.keyword()),
            fix,
        );
    }
    skip_while(p, |p| p.item.failed && !at_field_end(p));
    p.eat(Semicolon);
    p.close(mark, FieldNode);
}

/// tags = (tag (',' tag)*)?
fn tags(p: &mut Parser<'_>) {
    if at_field_end(p) || p.at(Semicolon) {
        return;
    }
    loop {
        if p.at(String) {
            p.bump();
        } else if at_word(p) && p.peek().kind != Colon {
            p.bump_as(Ident);
        } else {
            return p.expected("a tag");
        }
        if !p.eat(Comma) {
            return;
        }
    }
}

fn keyword(p: &Parser<'_>) -> Option<Field> {
    let find = |word: &str| Field::ALL.into_iter().find(|field| field.keyword() == word);
    find(p.text()).or_else(|| {
        let names_a_field = p.at(Ident) && p.peek().kind == Colon;
        find(names_a_field.then(|| nearest(p.text(), Field::ALL.map(Field::keyword)))??)
    })
}

fn at_field_end(p: &Parser<'_>) -> bool {
    p.at(RBrace) || p.at(Eof) || at_header(p) || keyword(p).is_some()
}

//! Finds out in what kind of place a cursor stands, from what comes last before it.

use tlsf_syntax::{
    Block, Element, Field, Node, Parse, Section, SyntaxKind, TextRange, TextSize, Token, ast,
};

use super::reader::Reader;
use crate::Analysis;

pub(super) enum Place<'a> {
    /// Only a new name, a string, bits or punctuation can follow.
    Nowhere,
    Blocks,
    Fields(ast::BlockNode<'a>),
    /// In SEMANTICS or TARGET; `first` is the word before the comma, if there is one.
    Value {
        field: Field,
        first: Option<&'a str>,
    },
    Sections(ast::BlockNode<'a>),
    /// At the start of an item that is no formula.
    Declaration(Section),
    /// At the start of a binding of this item.
    Binding(TextRange),
    Expression(Box<Reader<'a>>),
}

/// The word that the cursor is in or directly after, or else the empty range at the cursor.
/// `None` in a comment, a string or a number, and in text that is not read.
pub(super) fn word_at(analysis: &Analysis, offset: TextSize) -> Option<TextRange> {
    if !analysis.source.is_parsed() || !analysis.text().is_char_boundary(offset.into()) {
        return None;
    }
    let nothing = TextRange::empty(offset);
    let root = analysis.parse().tree().root();
    let mut touching = root.descendants_in(nothing).filter_map(Element::into_token);
    let Some(token) = touching.find(|token| token.range().start() < offset) else {
        return Some(nothing);
    };
    let (text, at_end) = (token.text(), token.range().end() == offset);
    match token.kind() {
        SyntaxKind::Comment if at_end && is_closed_block(text) => Some(nothing),
        // The keyword of scenarios is ignored text until it has its brace.
        SyntaxKind::Trailer if let Some(word) = start_of_scenarios(token, offset) => Some(word),
        SyntaxKind::Comment
        | SyntaxKind::String
        | SyntaxKind::Number
        | SyntaxKind::Bits
        | SyntaxKind::Trailer => None,
        _ if text.starts_with(|c: char| c.is_ascii_alphabetic() || "_@".contains(c)) => {
            Some(token.range())
        }
        SyntaxKind::Whitespace => Some(nothing),
        _ => at_end.then_some(nothing),
    }
}

fn start_of_scenarios(trailer: Token<'_>, offset: TextSize) -> Option<TextRange> {
    let word = trailer.text().split(|c: char| !c.is_ascii_alphabetic()).next()?;
    let range = TextRange::at(trailer.range().start(), TextSize::of(word));
    let fits = Block::Scenarios.keyword().starts_with(&word.to_ascii_uppercase());
    (fits && offset <= range.end()).then_some(range)
}

/// Comments nest, so an unclosed one may end in `*/` too.
fn is_closed_block(comment: &str) -> bool {
    comment.starts_with("/*")
        && comment.len() >= 4
        && comment.ends_with("*/")
        && comment.matches("/*").count() <= comment.matches("*/").count()
}

pub(super) fn at(parse: &Parse, offset: TextSize) -> Place<'_> {
    match last_child(parse.tree().root(), offset) {
        Some(Element::Node(node)) => match ast::BlockNode::cast(node) {
            Some(block) => in_block(block, offset),
            None if open_braces(node, offset) > 0 => Place::Nowhere,
            None => Place::Blocks,
        },
        Some(Element::Token(_)) => Place::Nowhere,
        None => Place::Blocks,
    }
}

fn in_block(block: ast::BlockNode<'_>, offset: TextSize) -> Place<'_> {
    let between = match block.block() {
        Some(Block::Info) => Place::Fields(block),
        _ => Place::Sections(block),
    };
    let inside = match last_child(block.0, offset) {
        Some(Element::Token(token)) => match token.kind() {
            SyntaxKind::RBrace => Some(Place::Blocks),
            SyntaxKind::BlockKeyword(_) => Some(Place::Nowhere),
            _ => None,
        },
        Some(Element::Node(node)) => match node.kind() {
            SyntaxKind::SectionNode => in_section(ast::SectionNode(node), offset),
            SyntaxKind::FieldNode => in_field(ast::FieldNode(node), offset),
            _ => match open_braces(node, offset) {
                ..0 => Some(Place::Blocks),
                0 => None,
                _ => Some(Place::Nowhere),
            },
        },
        None => None,
    };
    inside.unwrap_or(between)
}

/// `None` once the field is complete.
fn in_field(node: ast::FieldNode<'_>, offset: TextSize) -> Option<Place<'_>> {
    let field = node.field();
    let last = tokens_before(node.0, offset).last()?.kind();
    let first = node.value().next().map(Token::text).filter(|_| last == SyntaxKind::Comma);
    match (field, last) {
        (Field::Semantics, SyntaxKind::Comma)
        | (Field::Semantics | Field::Target, SyntaxKind::Colon) => {
            Some(Place::Value { field, first })
        }
        (_, SyntaxKind::FieldKeyword(_) | SyntaxKind::Colon | SyntaxKind::Comma) => {
            Some(Place::Nowhere)
        }
        _ => None,
    }
}

/// `None` once the section is closed.
fn in_section(node: ast::SectionNode<'_>, offset: TextSize) -> Option<Place<'_>> {
    let section = node.section();
    let item = match last_child(node.0, offset)? {
        Element::Token(token) if token.kind() == SyntaxKind::RBrace => return None,
        Element::Token(token) if token.range() == node.keyword().range() => {
            return Some(Place::Nowhere);
        }
        Element::Token(_) => None,
        Element::Node(item) => {
            let ends = |last: Element<'_>| {
                last.as_token().is_some_and(|token| token.kind() == SyntaxKind::Semicolon)
            };
            Some(item).filter(|&item| !last_child(item, offset).is_some_and(ends))
        }
    };
    Some(match item {
        Some(item) if section == Section::Components => in_component(item, offset),
        Some(item) => in_item(section, item, offset),
        None if section.holds_formulas() => Place::Expression(Box::new(Reader::new(section))),
        None if section == Section::Parameters => Place::Nowhere,
        None => Place::Declaration(section),
    })
}

fn in_item(section: Section, item: Node<'_>, offset: TextSize) -> Place<'_> {
    let mut reader = Reader::new(section);
    reader.item = Some(item.range());
    let mut tokens = tokens_before(item, offset);
    let mut passes = |kind| tokens.any(|token| token.kind() == kind);
    let in_expression = match ast::Item::cast(item) {
        Some(ast::Item::FormulaItem(it)) => it.title().is_none() || passes(SyntaxKind::Colon),
        Some(ast::Item::Parameter(_)) => passes(SyntaxKind::Equals),
        Some(ast::Item::Definition(definition)) => {
            reader.declare_arguments(definition.arguments().into_iter().flatten());
            passes(SyntaxKind::Equals)
        }
        Some(ast::Item::Signal(_))
            if tokens_before(item, offset).any(|it| it.kind() == SyntaxKind::Colon) =>
        {
            passes(SyntaxKind::Colon)
        }
        Some(ast::Item::Signal(_)) => {
            let closed = item.token(SyntaxKind::RBracket);
            closed.is_none_or(|bracket| bracket.range().start() >= offset)
                && passes(SyntaxKind::LBracket)
        }
        _ => false,
    };
    if !in_expression {
        return Place::Nowhere;
    }
    let mut opens_line = false;
    let start = tokens.next().map_or(offset, |token| token.range().start());
    for token in item.tokens().take_while(|token| token.range().start() < offset) {
        if token.kind().is_trivia() {
            opens_line |= token.text().contains(['\n', '\r']);
        } else if token.range().start() >= start {
            reader.read(token, std::mem::take(&mut opens_line));
        }
    }
    Place::Expression(Box::new(reader))
}

fn in_component(item: Node<'_>, offset: TextSize) -> Place<'_> {
    let tokens = Vec::from_iter(tokens_before(item, offset));
    let mut reader = Reader::new(Section::Components);
    reader.item = Some(item.range());
    let (mut depth, mut has_path, mut value) = (0, false, None);
    for (at, &token) in tokens.iter().enumerate() {
        let kind = token.kind();
        if !has_path && (depth > 0 || at == 0 && kind == SyntaxKind::LBracket) {
            match at {
                0 => reader.open_binders(),
                _ => reader.read(token, false),
            }
        }
        match kind {
            SyntaxKind::LParen | SyntaxKind::LBracket | SyntaxKind::LBrace => depth += 1,
            SyntaxKind::RParen | SyntaxKind::RBracket | SyntaxKind::RBrace => depth -= 1,
            SyntaxKind::String => has_path = true,
            SyntaxKind::Equals if has_path && depth == 1 => value = Some(at + 1),
            SyntaxKind::Comma if depth == 1 => value = None,
            _ => {}
        }
    }
    let follows = |kind| tokens.last().is_some_and(|last| last.kind() == kind);
    match value {
        _ if depth <= 0 => return Place::Nowhere,
        Some(start) => tokens[start..].iter().for_each(|&token| reader.read(token, false)),
        None if !has_path => {}
        None if follows(SyntaxKind::LParen) || follows(SyntaxKind::Comma) => {
            return Place::Binding(item.range());
        }
        None => return Place::Nowhere,
    }
    Place::Expression(Box::new(reader))
}

fn last_child(node: Node<'_>, offset: TextSize) -> Option<Element<'_>> {
    let range = |child: &Element<'_>| match child {
        Element::Node(node) => node.range(),
        Element::Token(token) => token.range(),
    };
    let counts = |child: &Element<'_>| {
        !range(child).is_empty() && !child.as_token().is_some_and(|token| token.kind().is_trivia())
    };
    node.children().take_while(|child| range(child).start() < offset).filter(counts).last()
}

fn tokens_before(node: Node<'_>, offset: TextSize) -> impl Iterator<Item = Token<'_>> {
    let before = node.tokens().take_while(move |token| token.range().start() < offset);
    before.filter(|token| !token.kind().is_trivia())
}

/// The braces that skipped text leaves open; below 0 if it closes those around it.
fn open_braces(skipped: Node<'_>, offset: TextSize) -> i64 {
    let change = |token: Token<'_>| match token.kind() {
        SyntaxKind::LBrace => 1,
        SyntaxKind::RBrace => -1,
        _ => 0,
    };
    tokens_before(skipped, offset).map(change).sum()
}

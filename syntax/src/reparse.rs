//! Parses again only the items around an edit.
//!
//! Between two items the parser has no state, and it never looks past a `;`. So it can start after
//! the last `;` before the edit and stop at the first later one that also ended an item before.

use rowan::{NodeOrToken, TextRange, TextSize};

use crate::parser::{Letters, Parser};
use crate::{
    Edit, Element, Node, Parse, Section, SyntaxError, SyntaxKind, Tree, ast, grammar,
    is_past_letter,
};

impl Parse {
    /// The parse of `text`, which is the old text with something else in place of `replaced`.
    pub fn edited(&self, text: &str, replaced: TextRange) -> Parse {
        self.reparse_items(text, replaced).unwrap_or_else(|| Parse::new(text, self.max_depth))
    }

    pub(crate) fn reparse_items(&self, text: &str, replaced: TextRange) -> Option<Parse> {
        if self.has_unclosed_token {
            return None;
        }
        let root = self.tree.root();
        let (block_index, block) = child_around(root, replaced)?;
        let (section_index, node) = child_around(block, replaced)?;
        let section = ast::SectionNode::cast(node)?;
        let (old_length, new_length) = (root.range().end(), TextSize::of(text));
        let moved = |offset: TextSize| new_length.checked_sub(old_length - offset);

        let mut stops = stops(node).peekable();
        let mut start = stops.next_if(|stop| stop.offset <= replaced.start())?;
        while let Some(stop) =
            stops.next_if(|stop| stop.offset <= replaced.start() && !stop.closes_section)
        {
            start = stop;
        }
        let stops = stops.filter(|stop| {
            stop.offset > replaced.end() || stop.closes_section && stop.offset == replaced.end()
        });
        let parser = Parser::new(text, start.offset.into(), self.max_depth, self.declared_letters);
        let (items, end) = parse_items(parser, section.section(), stops, moved)
            .filter(|_| !start.closes_section)?;

        let old_range = TextRange::new(start.offset, end.offset);
        let keeps_letters = if self.declared_letters == Letters::NONE {
            items.declared_letters == Letters::NONE
        } else {
            !node.descendants_in(old_range).chain(items.tree.root().descendants()).any(is_letter)
        };
        // An error at the `}` may come from the last item or from what follows the section.
        let disputes_brace =
            end.closes_section && self.errors.iter().any(|error| error.range.start() == end.offset);
        if !keeps_letters || items.has_unclosed_token || disputes_brace {
            return None;
        }

        let replacement = items.tree.root().green.children().map(|child| child.to_owned());
        let node = node.green.splice_children(start.index..end.index, replacement);
        let block = block.green.replace_child(section_index, node.into());
        let depth = self.tree.depth().max(items.tree.depth() + 2);
        let tree = Tree::new(root.green.replace_child(block_index, block.into()), depth);

        let before = self.errors.iter().filter(|error| error.range.start() < old_range.start());
        let after = self.errors.iter().filter(|error| error.range.start() >= old_range.end());
        let after = after.map(|error| move_error(error, moved)).collect::<Option<Vec<_>>>()?;
        let errors = before.cloned().chain(items.errors).chain(after).collect();
        Some(Parse { tree, errors, ..*self })
    }
}

/// A place between the children of a section at which parsing can start or stop.
#[derive(Clone, Copy)]
struct Stop {
    index: usize,
    offset: TextSize,
    /// It is before the `}`, not after the `{` or a `;`.
    closes_section: bool,
}

/// None for a section that lacks a brace: its errors depend on its items.
fn stops(section: Node<'_>) -> impl Iterator<Item = Stop> {
    let last_kind = |node: Node<'_>| {
        node.green.children().next_back().map(|last| SyntaxKind::from_raw(last.kind()))
    };
    let complete = last_kind(section) == Some(SyntaxKind::RBrace)
        && section.child_tokens().nth(1).is_some_and(|token| token.kind() == SyntaxKind::LBrace);
    section.children().enumerate().take_while(move |_| complete).filter_map(
        move |(index, child)| {
            let (kind, range) = match child {
                NodeOrToken::Node(item) => (last_kind(item)?, item.range()),
                NodeOrToken::Token(token) => (token.kind(), token.range()),
            };
            match (kind, child) {
                (SyntaxKind::Semicolon, _) | (SyntaxKind::LBrace, NodeOrToken::Token(_)) => {
                    Some(Stop { index: index + 1, offset: range.end(), closes_section: false })
                }
                (SyntaxKind::RBrace, NodeOrToken::Token(_)) => {
                    Some(Stop { index, offset: range.start(), closes_section: true })
                }
                _ => None,
            }
        },
    )
}

/// Parses items until the parser stands at one of the old stops.
fn parse_items(
    mut p: Parser<'_>,
    section: Section,
    stops: impl Iterator<Item = Stop>,
    moved: impl Fn(TextSize) -> Option<TextSize>,
) -> Option<(Parse, Stop)> {
    let mut stops = stops.peekable();
    let end = loop {
        if grammar::at_section_end(&p) {
            p.flush();
            let stop = stops.last().filter(|stop| moved(stop.offset) == Some(p.emitted()))?;
            break p.at(SyntaxKind::RBrace).then_some(stop)?;
        }
        grammar::item(&mut p, section);
        while stops.next_if(|stop| moved(stop.offset) < Some(p.emitted())).is_some() {}
        let stop = *stops.peek()?;
        if !stop.closes_section
            && p.previous().kind == SyntaxKind::Semicolon
            && moved(stop.offset) == Some(p.emitted())
        {
            break stop;
        }
    };
    Some((p.finish(SyntaxKind::SectionNode), end))
}

fn child_around(parent: Node<'_>, range: TextRange) -> Option<(usize, Node<'_>)> {
    parent.children().enumerate().find_map(|(index, child)| {
        let node = child.into_node()?;
        (node.range().start() < range.start() && range.end() < node.range().end())
            .then_some((index, node))
    })
}

fn is_letter(element: Element<'_>) -> bool {
    element.into_token().is_some_and(|token| is_past_letter(token.text()))
}

fn move_error(
    error: &SyntaxError,
    moved: impl Fn(TextSize) -> Option<TextSize>,
) -> Option<SyntaxError> {
    let move_range = |range: TextRange| Some(TextRange::at(moved(range.start())?, range.len()));
    let fix = match &error.fix {
        Some(fix) => Some(Edit::replace(move_range(fix.range)?, &fix.text)),
        None => None,
    };
    Some(SyntaxError { range: move_range(error.range)?, fix, ..error.clone() })
}

//! The formatter. It changes white space and nothing else.
//!
//! `outline` and `expressions` turn the tree into the steps of `layout`; `printer` decides where
//! lines end; `margin` aligns the comments beside them.
//!
//! Line breaks that the author made between the parts of a formula stay. So the breaks of one run
//! are the author's breaks of the next, and a second run adds none as long as every rule has the
//! form "break only if the text up to some later break does not fit".

mod expressions;
mod layout;
mod margin;
mod outline;
mod printer;
#[cfg(test)]
mod tests;

use crate::{Element, Node, Parse, SyntaxKind};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Options {
    /// One level of indentation: spaces or a tab.
    pub indent: String,
    /// The columns that a line of a formula should not exceed.
    pub width: usize,
}

impl Default for Options {
    fn default() -> Options {
        Options { indent: "  ".into(), width: 100 }
    }
}

impl Options {
    /// No line is indented further, which keeps the output linear in the input.
    fn deepest_column(&self) -> usize {
        (self.width / 5 * 3).max(4 * columns(&self.indent))
    }
}

/// The formatted form of `text`, whose parse is `parse`. There is none if the text has a syntax
/// error, or if the result would be read differently. Scenarios with such an error stay as they are.
pub fn format(parse: &Parse, text: &str, options: &Options) -> Option<String> {
    let (errors, scenario_errors) = parse.errors_by_part();
    if !errors.is_empty() {
        return None;
    }
    let root = parse.tree().root();
    let steps = layout::Layout::of_file(root, text, scenario_errors.is_empty(), options);
    let formatted = printer::print(&steps, text, options, line_end(root));
    (formatted == text || reads_the_same(parse, &formatted)).then_some(formatted)
}

/// The first line end outside comments and strings.
fn line_end(root: Node<'_>) -> &'static str {
    let mut spaces = root.tokens().filter(|token| token.kind() == SyntaxKind::Whitespace);
    let first = spaces.find_map(|token| {
        let rest = &token.text()[token.text().find(LINE_ENDS)?..];
        ["\r\n", "\r", "\n"].into_iter().find(|end| rest.starts_with(end))
    });
    first.unwrap_or("\n")
}

/// Whether `formatted` has the same tree, the same tokens and the same words in its comments.
fn reads_the_same(parse: &Parse, formatted: &str) -> bool {
    fn matters(element: &Element<'_>) -> bool {
        element.as_token().is_none_or(|token| token.kind() != SyntaxKind::Whitespace)
    }
    let same = |pair: (Element<'_>, Element<'_>)| match pair {
        (Element::Node(old), Element::Node(new)) => {
            old.kind() == new.kind()
                && old.children().filter(matters).count() == new.children().filter(matters).count()
        }
        (Element::Token(old), Element::Token(new)) if old.kind() == new.kind() => {
            old.text() == new.text()
                || old.kind() == SyntaxKind::Comment
                    && old.text().split_whitespace().eq(new.text().split_whitespace())
        }
        _ => false,
    };
    if u32::try_from(formatted.len()).is_err() {
        return false;
    }
    let other = Parse::new(formatted, parse.max_depth);
    let (old, new) = (parse.tree().root(), other.tree().root());
    other.errors().len() == parse.errors().len()
        && same((Element::Node(old), Element::Node(new)))
        && old.descendants().filter(matters).zip(new.descendants().filter(matters)).all(same)
}

const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// How wide a piece of one line is, with a tab as four columns.
fn columns(text: &str) -> usize {
    text.chars().map(|character| if character == '\t' { 4 } else { 1 }).sum()
}

/// What follows the last line end.
fn last_line(text: &str) -> &str {
    text.rsplit(LINE_ENDS).next().unwrap_or(text)
}

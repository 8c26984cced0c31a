//! The steps that the printer follows, and what becomes of the gap between two tokens.

use rowan::{TextRange, TextSize};

use super::{LINE_ENDS, Options, columns, last_line};
use crate::lexer::Lexer;
use crate::{Element, Node, SyntaxKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    /// Source text on one line, a column to a byte.
    Code(TextRange),
    /// Source text that may hold any character and span lines.
    Prose(TextRange),
    Comment(TextRange, Place),
    Spaces(u32),
    /// A space, or a line end if the innermost group does not fit.
    Wrap,
    Line {
        blank: bool,
    },
    Open(Indent, Wrapping),
    Close,
}

/// Where a comment stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// First on its line.
    Leading,
    /// Between other things on its line.
    Inside,
    /// At the end of a line of code.
    Beside,
    /// Directly below a comment beside an item, which it continues.
    Below,
}

/// Where the further lines of a group start.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Indent {
    /// Below the start of the group.
    Aligned,
    /// One level to the right of that.
    Hanging,
    /// Two levels, to stay clear of a hanging group that starts in the same place.
    HangingTwice,
    /// Below the start of the line on which the group opens.
    Line,
    /// One level to the right of that.
    Nested,
}

/// Which of its wraps end a line in a group that does not fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Wrapping {
    All,
    AsNeeded,
}

/// What stands between two tokens. Line ends next to a comment stay in any case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Join {
    Tight,
    Space,
    /// The author's line end, or else nothing.
    TightOrKept,
    /// The author's line end, or else a space.
    SpaceOrKept,
    /// The author's line end, or one that the width calls for, or else a space.
    Wrap,
    /// A line end, and the author's blank line.
    Line,
    /// A line end without a blank line.
    FirstLine,
    BlankLine,
}

impl Join {
    fn is_line(self) -> bool {
        matches!(self, Join::Line | Join::FirstLine | Join::BlankLine)
    }
}

/// A child of a node, with the white space and comments before it.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub gap: TextRange,
    pub element: Element<'a>,
    pub kind: SyntaxKind,
    pub range: TextRange,
}

pub(super) fn parts(node: Node<'_>) -> impl Iterator<Item = Part<'_>> + Clone {
    let mut end = node.range().start();
    node.children().filter_map(move |element| {
        let (kind, range) = match element {
            Element::Node(node) => (node.kind(), node.range()),
            Element::Token(token) => (token.kind(), token.range()),
        };
        if kind.is_trivia() {
            return None;
        }
        let gap = TextRange::new(std::mem::replace(&mut end, range.end()), range.start());
        Some(Part { gap, element, kind, range })
    })
}

pub(super) struct Layout<'a> {
    pub text: &'a str,
    pub options: &'a Options,
    pub steps: Vec<Step>,
    /// False in what reads badly when wrapped, such as an index.
    may_wrap: bool,
    /// SEMANTICS has `Finite`.
    pub is_finite: bool,
}

impl<'a> Layout<'a> {
    pub fn new(text: &'a str, options: &'a Options) -> Layout<'a> {
        Layout { text, options, steps: Vec::new(), may_wrap: true, is_finite: false }
    }

    pub fn code(&mut self, range: TextRange) {
        match self.steps.last_mut() {
            Some(Step::Code(last)) if last.end() == range.start() => *last = last.cover(range),
            _ => self.steps.push(Step::Code(range)),
        }
    }

    pub fn pad(&mut self, spaces: usize) {
        self.steps.push(Step::Spaces(spaces as u32));
    }

    pub fn open(&mut self, indent: Indent, wrapping: Wrapping) {
        self.steps.push(Step::Open(indent, wrapping));
    }

    pub fn close(&mut self) {
        self.steps.push(Step::Close);
    }

    pub fn without_wrapping(&mut self, content: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.may_wrap, false);
        content(self);
        self.may_wrap = outer;
    }

    /// How wide some content would be, if it can stand on one line.
    pub fn width_of(&self, content: impl FnOnce(&mut Self)) -> Option<usize> {
        let mut trial = Layout::new(self.text, self.options);
        trial.is_finite = self.is_finite;
        content(&mut trial);
        trial.steps.iter().map(|step| step.width(self.text)).sum()
    }

    pub fn ends_line(&self, gap: TextRange) -> bool {
        self.text[gap].contains(LINE_ENDS)
    }

    pub fn has_comment(&self, gap: TextRange) -> bool {
        self.text[gap].contains('/')
    }

    /// The gap before a part, then the part.
    pub fn joined(&mut self, join: Join, part: Part<'_>) {
        self.gap(join, part.gap);
        self.part(part);
    }

    pub fn gap(&mut self, join: Join, gap: TextRange) {
        let has_comment = self.has_comment(gap);
        let (line_ends, join) = self.comments(join, gap);
        match join {
            _ if join.is_line() => self.line(join, line_ends),
            Join::Tight | Join::Space if line_ends > 0 && has_comment => self.line(join, line_ends),
            Join::TightOrKept | Join::SpaceOrKept | Join::Wrap if line_ends > 0 => {
                self.line(join, line_ends)
            }
            Join::Wrap if self.may_wrap => self.steps.push(Step::Wrap),
            Join::Tight | Join::TightOrKept => {
                let closes = self.text[gap.end().into()..].starts_with([')', ']', '}', ',', ';']);
                if has_comment && !closes {
                    self.pad(1);
                }
            }
            _ if &self.text[gap] == " " => self.code(gap),
            _ => self.pad(1),
        }
    }

    fn line(&mut self, join: Join, line_ends: usize) {
        let blank = join == Join::BlankLine || join != Join::FirstLine && line_ends > 1;
        if !self.steps.is_empty() {
            self.steps.push(Step::Line { blank });
        }
    }

    /// Writes the comments of a gap. Returns the number of line ends after the last, and what is
    /// left of `join`: it rules only the first line end, so that comments stay with what is below.
    pub fn comments(&mut self, mut join: Join, gap: TextRange) -> (usize, Join) {
        if !self.has_comment(gap) {
            return (line_ends(&self.text[gap]), join);
        }
        let mut lexer = Lexer::new(&self.text[..gap.end().into()], gap.start().into());
        let lexemes = std::iter::repeat_with(|| lexer.advance());
        let comments: Vec<TextRange> = lexemes
            .take_while(|lexeme| lexeme.kind.is_trivia())
            .filter(|lexeme| lexeme.kind == SyntaxKind::Comment)
            .map(|lexeme| lexeme.range())
            .collect();
        let text = self.text;
        let between = |start, end| line_ends(&text[TextRange::new(start, end)]);
        let column = |offset: TextSize| columns(last_line(&text[..offset.into()]));
        let follows_item = text[..gap.start().into()].ends_with(';');
        let (mut end, mut margin) = (gap.start(), None);
        for (index, &comment) in comments.iter().enumerate() {
            let next = comments.get(index + 1).map_or(gap.end(), |next| next.start());
            let before = between(end, comment.start());
            let is_last_on_line = between(comment.end(), next) > 0 && !self.ends_line(comment);
            let place = match before {
                0 if self.steps.is_empty() => Place::Leading,
                0 if is_last_on_line => Place::Beside,
                0 => Place::Inside,
                1 if is_last_on_line && margin == Some(column(comment.start())) => Place::Below,
                _ => Place::Leading,
            };
            margin = (matches!(place, Place::Beside | Place::Below) && follows_item)
                .then(|| column(comment.start()));
            if before > 0 {
                self.line(join, before);
            } else if place != Place::Leading {
                self.pad(1);
            }
            if matches!(place, Place::Leading | Place::Below)
                && (join.is_line() || join == Join::Wrap)
            {
                join = Join::SpaceOrKept;
            }
            let trimmed = TextSize::of(text[comment].trim_end_matches([' ', '\t']));
            self.steps.push(Step::Comment(TextRange::at(comment.start(), trimmed), place));
            end = comment.end();
        }
        (between(end, gap.end()), join)
    }
}

impl Step {
    /// The columns that it takes if it does not end the line.
    pub fn width(self, text: &str) -> Option<usize> {
        match self {
            Step::Code(range) => Some(range.len().into()),
            Step::Prose(range) | Step::Comment(range, Place::Inside | Place::Leading) => {
                (!text[range].contains(LINE_ENDS)).then(|| columns(&text[range]))
            }
            Step::Spaces(count) => Some(count as usize),
            Step::Wrap => Some(1),
            Step::Open(..) | Step::Close => Some(0),
            Step::Line { .. } | Step::Comment(..) => None,
        }
    }
}

fn line_ends(space: &str) -> usize {
    match space {
        "" | " " => 0,
        _ => space.matches(LINE_ENDS).count() - space.matches("\r\n").count(),
    }
}

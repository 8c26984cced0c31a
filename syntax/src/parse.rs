//! The result of parsing.

use rowan::TextRange;

use crate::parser::{Letters, Parser};
use crate::{Edit, Node, Section, SyntaxKind, Tree, ast, grammar};

pub const DEFAULT_MAX_DEPTH: u32 = 100_000;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub range: TextRange,
    pub message: String,
    pub fix: Option<Edit>,
    pub kind: SyntaxErrorKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Plain,
    /// The text may be fine, but it nests beyond the limit.
    TooDeep,
    /// The range holds a name before an operand, such as the `g` of `g a`. That it is a misspelt
    /// operator is a guess, which is wrong if the file declares the name.
    NameAsOperator {
        /// The first token of the operand, counted from the start of the name.
        operand: TextRange,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Parse {
    pub(crate) tree: Tree,
    pub(crate) errors: Vec<SyntaxError>,
    pub(crate) declared_letters: Letters,
    pub(crate) max_depth: u32,
    pub(crate) skipped_text: bool,
    pub(crate) has_unclosed_token: bool,
}

impl Parse {
    /// Parses a file, which must be shorter than 4 GiB.
    pub fn new(text: &str, max_depth: u32) -> Parse {
        let first = Parse::run(text, max_depth, Letters::NONE, grammar::file);
        if first.declared_letters == Letters::NONE {
            return first;
        }
        // A letter can be used before it is declared, so only now is it known to be a name.
        let declared_letters = first.declared_letters;
        Parse { declared_letters, ..Parse::run(text, max_depth, declared_letters, grammar::file) }
    }

    /// Parses one formula as it would be read in this file. It is the only item below the root.
    pub fn formula(&self, text: &str) -> Parse {
        Parse::run(text, self.max_depth, self.declared_letters, grammar::lone_formula)
    }

    /// Parses one item of a section as it would be read in this file.
    pub fn item(&self, section: Section, text: &str) -> Parse {
        Parse::run(text, self.max_depth, self.declared_letters, |p| grammar::lone_item(p, section))
    }

    /// The item of a [`Parse::formula`] or [`Parse::item`].
    pub fn lone_item(&self) -> Node<'_> {
        self.tree.root().child_nodes().next().expect("a lone formula always parses to an item")
    }

    fn run(
        text: &str,
        max_depth: u32,
        names: Letters,
        rule: impl FnOnce(&mut Parser<'_>),
    ) -> Parse {
        let mut parser = Parser::new(text, 0, max_depth, names);
        rule(&mut parser);
        parser.finish(SyntaxKind::Root)
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn file(&self) -> ast::File<'_> {
        ast::File(self.tree.root())
    }

    /// In source order.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// Those outside the scenarios, and those inside.
    pub fn errors_by_part(&self) -> (&[SyntaxError], &[SyntaxError]) {
        let start = self.file().scenarios_keyword().map(|keyword| keyword.range().start());
        let is_before = |error: &SyntaxError| start.is_none_or(|it| error.range.start() < it);
        self.errors.split_at(self.errors.partition_point(is_before))
    }

    /// Whether an error hid text that may hold declarations.
    pub fn skipped_text(&self) -> bool {
        self.skipped_text
    }
}

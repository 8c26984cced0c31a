//! The machinery below the grammar: the current token, lookahead and nodes.

mod errors;
mod groups;

use rowan::{TextRange, TextSize};

use crate::builder::{Mark, TreeBuilder};
use crate::lexer::{Lexeme, Lexer, past_operator};
use crate::{Op, Parse, SyntaxError, SyntaxKind};

pub(crate) use errors::quoted;
use groups::GroupMemo;

/// A set of the letters that are past-time operators unless the file declares them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Letters(u64);

impl Letters {
    pub const NONE: Letters = Letters(0);
}

/// The innermost bracket around an expression, where it changes what a token means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Context {
    #[default]
    Plain,
    /// In a definition, where one clause follows another with nothing between them.
    Clause,
    /// Between the bars of `|s|`.
    Bars,
}

/// What the parser knows about the item that it is in. Each item starts afresh.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ItemState {
    /// An error was reported; what follows from it is not.
    pub failed: bool,
    pub context: Context,
    pub open_braces: u32,
    pub depth: u32,
    pub speculating: bool,
}

/// The current token, and the trivia before it that is not in the tree yet.
#[derive(Clone)]
struct Cursor<'a> {
    lexer: Lexer<'a>,
    current: Lexeme,
    previous: Lexeme,
    emitted: u32,
    trivia: Trivia,
}

/// What the trivia before a token is, if there is any.
#[derive(Clone, Copy)]
enum Trivia {
    LoneSpace,
    Whitespace,
    Mixed,
}

impl Cursor<'_> {
    #[inline(never)]
    fn skip_trivia(&mut self) {
        let first = self.current;
        self.current = self.lexer.significant();
        let is_all = first.start == self.previous.end && first.end == self.current.start;
        let is_plain = first.kind == SyntaxKind::Whitespace && first.flaw.is_none();
        self.trivia = if is_all && is_plain { Trivia::Whitespace } else { Trivia::Mixed };
    }
}

pub(crate) struct Parser<'a> {
    text: &'a str,
    cursor: Cursor<'a>,
    builder: TreeBuilder,
    groups: GroupMemo,
    errors: Vec<SyntaxError>,
    names: Letters,
    declared: Letters,
    has_unclosed_token: bool,
    /// An unclosed comment took the rest of the file, so nothing more is missed.
    cut_short: bool,
    pub skipped_text: bool,
    pub max_depth: u32,
    pub item: ItemState,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, offset: u32, max_depth: u32, names: Letters) -> Parser<'a> {
        let start = Lexeme { kind: SyntaxKind::Eof, flaw: None, start: offset, end: offset };
        let lexer = Lexer::new(text, offset);
        let mut parser = Parser {
            text,
            cursor: Cursor {
                lexer,
                current: start,
                previous: start,
                emitted: offset,
                trivia: Trivia::LoneSpace,
            },
            builder: TreeBuilder::new(),
            groups: GroupMemo::default(),
            errors: Vec::new(),
            names,
            declared: Letters::NONE,
            has_unclosed_token: false,
            cut_short: false,
            skipped_text: false,
            max_depth,
            item: ItemState::default(),
        };
        parser.advance();
        parser
    }

    pub fn finish(mut self, kind: SyntaxKind) -> Parse {
        self.errors.sort_by_key(|error| error.range.start());
        Parse {
            tree: self.builder.finish(kind),
            errors: self.errors,
            declared_letters: self.declared,
            max_depth: self.max_depth,
            skipped_text: self.skipped_text || self.cut_short,
            has_unclosed_token: self.has_unclosed_token,
        }
    }

    #[inline]
    pub fn kind(&self) -> SyntaxKind {
        self.cursor.current.kind
    }

    #[inline]
    pub fn at(&self, kind: SyntaxKind) -> bool {
        self.kind() == kind
    }

    #[inline]
    pub fn text(&self) -> &'a str {
        self.text_of(self.cursor.current)
    }

    #[inline]
    pub fn text_of(&self, lexeme: Lexeme) -> &'a str {
        &self.text[lexeme.range()]
    }

    pub fn slice(&self, range: TextRange) -> &'a str {
        &self.text[range]
    }

    /// Like [`Parser::text`], without the test for character boundaries.
    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.cursor.current.span()]
    }

    /// The text from the current token on.
    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.cursor.current.start as usize..]
    }

    pub fn range(&self) -> TextRange {
        self.cursor.current.range()
    }

    pub fn previous(&self) -> Lexeme {
        self.cursor.previous
    }

    /// The end of the text that is in the tree.
    pub fn emitted(&self) -> TextSize {
        self.cursor.emitted.into()
    }

    /// The tokens after the current one. No rule may look past a `;`: reparsing relies on it.
    pub fn ahead(&self) -> impl Iterator<Item = Lexeme> + use<'a> {
        let mut lexer = self.cursor.lexer.clone();
        std::iter::repeat_with(move || lexer.significant())
    }

    #[inline(never)]
    pub fn peek(&self) -> Lexeme {
        self.cursor.lexer.clone().significant()
    }

    /// Whether it stands directly after the current token.
    #[inline(always)]
    pub fn byte_follows(&self, byte: u8) -> bool {
        self.text.as_bytes().get(self.cursor.current.end as usize) == Some(&byte)
    }

    /// Whether `[` follows, decided in most cases without lexing.
    #[inline(always)]
    pub fn bracket_follows(&self) -> bool {
        match self.text.as_bytes()[self.cursor.current.end as usize..] {
            [b' ', next, ..] | [next, ..] if matches!(next, b'!' | b'(' | b'A'..=b'Z' | b'a'..=b'z') => {
                false
            }
            _ => self.peek().kind == SyntaxKind::LBracket,
        }
    }

    pub fn opens_line(&self) -> bool {
        self.text[self.cursor.previous.end as usize..self.cursor.current.start as usize]
            .contains(['\n', '\r'])
    }

    /// The past-time operator that the current name is in this file.
    #[inline]
    pub fn past_operator(&self) -> Option<Op> {
        past_operator(self.text()).filter(|&op| self.names.0 & 1 << op as u32 == 0)
    }

    /// Notes that the current name is being declared.
    pub fn declare(&mut self) {
        if let Some(op) = past_operator(self.text()) {
            self.declared.0 |= 1 << op as u32;
        }
    }

    #[inline(always)]
    fn advance(&mut self) {
        self.advance_past(self.cursor.current);
    }

    #[inline(always)]
    fn advance_past(&mut self, token: Lexeme) {
        let cursor = &mut self.cursor;
        cursor.previous = token;
        cursor.lexer.skip_lone_space();
        cursor.current = cursor.lexer.advance();
        cursor.trivia = Trivia::LoneSpace;
        if cursor.current.kind.is_trivia() {
            cursor.skip_trivia();
        }
    }

    /// Puts the trivia before the current token into the tree.
    #[inline(always)]
    pub fn flush(&mut self) {
        let (start, end) = (self.cursor.emitted, self.cursor.current.start);
        if start == end {
            return;
        }
        match self.cursor.trivia {
            Trivia::LoneSpace => self.builder.space(),
            _ => self.flush_other(start, end),
        }
        self.cursor.emitted = end;
    }

    #[inline(never)]
    fn flush_other(&mut self, start: u32, end: u32) {
        if let Trivia::Whitespace = self.cursor.trivia {
            return self
                .builder
                .token(SyntaxKind::Whitespace, &self.text[start as usize..end as usize]);
        }

        let mut lexer = Lexer::new(self.text, start);
        for lexeme in
            std::iter::repeat_with(|| lexer.advance()).take_while(|lexeme| lexeme.start < end)
        {
            self.report_flaw(lexeme);
            self.builder.token(lexeme.kind, self.text_of(lexeme));
        }
    }

    /// Where the trivia before the current token stops being well-formed.
    pub fn first_flaw_or_token(&self) -> TextSize {
        let mut lexer = Lexer::new(self.text, self.cursor.emitted);
        loop {
            let lexeme = lexer.advance();
            if !lexeme.kind.is_trivia() || lexeme.flaw.is_some() {
                return lexeme.start.into();
            }
        }
    }

    #[inline]
    pub fn bump(&mut self) {
        self.bump_as(self.kind());
    }

    pub fn bump_as(&mut self, kind: SyntaxKind) {
        debug_assert!(!self.at(SyntaxKind::Eof));
        self.flush();
        if self.cursor.current.flaw.is_some() {
            self.report_flaw(self.cursor.current);
        }
        self.builder.token(kind, self.text());
        self.cursor.emitted = self.cursor.current.end;
        self.advance();
    }

    /// Takes `range`, which starts no later than the current token, as one token.
    pub fn bump_range(&mut self, kind: SyntaxKind, range: TextRange) {
        self.cursor.current =
            Lexeme { kind, flaw: None, start: range.start().into(), end: range.end().into() };
        self.cursor.lexer = Lexer::new(self.text, range.end().into());
        self.bump();
    }

    #[inline]
    pub fn eat(&mut self, kind: SyntaxKind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    /// Where a node that begins with the current token starts.
    #[inline]
    pub fn open(&mut self) -> Mark {
        self.flush();
        self.builder.mark()
    }

    /// Like [`Parser::open`], for a node that may stay empty.
    pub fn open_here(&self) -> Mark {
        self.builder.mark()
    }

    #[inline]
    pub fn close(&mut self, mark: Mark, kind: SyntaxKind) {
        self.builder.node(mark, kind);
    }

    /// Runs a rule for text that has no say in how the rest of the file is read.
    pub fn declaring_nothing(&mut self, rule: impl FnOnce(&mut Parser<'a>)) {
        let saved = (self.declared, self.skipped_text, self.cut_short);
        rule(self);
        (self.declared, self.skipped_text, self.cut_short) = saved;
    }

    /// Runs a rule to learn its answer, and undoes it.
    pub fn speculate(&mut self, rule: impl FnOnce(&mut Parser<'a>) -> bool) -> bool {
        let saved = (
            self.cursor.clone(),
            self.item,
            self.declared,
            self.cut_short,
            self.has_unclosed_token,
        );
        let (mark, errors) = (self.builder.mark(), self.errors.len());
        self.item.speculating = true;
        let answer = rule(self);
        (self.cursor, self.item, self.declared, self.cut_short, self.has_unclosed_token) = saved;
        self.builder.rewind(mark);
        self.errors.truncate(errors);
        answer
    }
}

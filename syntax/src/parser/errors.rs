//! Reports syntax errors, with the edits that mend them.

use rowan::{TextRange, TextSize};

use super::Parser;
use crate::lexer::{Flaw, Lexeme};
use crate::{Edit, SyntaxError, SyntaxErrorKind, SyntaxKind, notation};

const PRIME: &str =
    "TLSF has no `'` for the next step: write `X` before the formula, as in `X r[0]`";

impl Parser<'_> {
    /// Reports a mistake whose meaning is plain, so that the item stays usable.
    pub fn slip(&mut self, range: TextRange, message: impl Into<String>, fix: Option<Edit>) {
        if self.at(SyntaxKind::Eof) {
            self.flush();
        }
        let repeated = self.errors.last().is_some_and(|last| last.range == range);
        if !(self.item.failed || self.cut_short || repeated) {
            let (message, kind) = (message.into(), SyntaxErrorKind::Plain);
            self.errors.push(SyntaxError { range, message, fix, kind });
        }
    }

    /// Reports a slip in the current token, which should read `spelling`.
    pub fn misspelt(&mut self, spelling: &str) {
        let range = self.range();
        let message = format!("TLSF writes `{spelling}`, not `{}`", &self.text[range]);
        self.slip(range, message, Some(Edit::replace(range, spelling)));
    }

    /// Reports that `text` is missing after the previous token.
    pub fn missing(&mut self, text: &str, message: impl Into<String>) {
        let previous = self.previous().range();
        self.slip(previous, message, Some(Edit::insert(previous.end(), text)));
    }

    /// Reports the one error of this item.
    pub fn fail(&mut self, range: TextRange, message: impl Into<String>, fix: Option<Edit>) {
        self.slip(range, message, fix);
        self.item.failed = true;
    }

    /// Fails at the current token, or at the previous one if this line has no more.
    pub fn expected(&mut self, what: &str) {
        if self.item.failed {
            return;
        }
        if self.at(SyntaxKind::Unknown) {
            let previous = self.previous();
            let is_prime = self.text() == "'"
                && previous.range().end() == self.range().start()
                && matches!(previous.kind, SyntaxKind::RParen | SyntaxKind::RBracket);
            let message = if is_prime { PRIME.into() } else { unknown_character(self.text()) };
            return self.fail(self.range(), message, None);
        }
        let previous = self.previous();
        if previous.start < previous.end
            && (matches!(self.kind(), SyntaxKind::Eof | SyntaxKind::RBrace) || self.opens_line())
        {
            let message = format!("expected {what} after {}", quoted(self.text_of(previous)));
            self.fail(previous.range(), message, None);
        } else {
            self.fail(
                self.range(),
                format!("expected {what}, found {}", quoted(self.text())),
                None,
            );
        }
    }

    pub fn too_deep(&mut self) {
        let message = format!("this nests deeper than the limit of {}", self.max_depth);
        self.fail_as(SyntaxErrorKind::TooDeep, self.range(), message, None);
    }

    /// Fails at a name that stands where only the operator `spelling` could.
    pub fn misspelt_operator(&mut self, range: TextRange, spelling: &str) {
        let word = &self.text[range];
        let mut message = format!("TLSF writes `{spelling}`, not `{word}`");
        if notation::is_weak_next(word) {
            message += notation::WEAK_AND_STRONG;
        }
        let fix = Some(Edit::replace(range, spelling));
        let operand = self.range() - range.start();
        self.fail_as(SyntaxErrorKind::NameAsOperator { operand }, range, message, fix);
    }

    fn fail_as(
        &mut self,
        kind: SyntaxErrorKind,
        range: TextRange,
        message: String,
        fix: Option<Edit>,
    ) {
        let known = self.errors.len();
        self.fail(range, message, fix);
        self.errors[known..].iter_mut().for_each(|error| error.kind = kind);
    }

    #[cold]
    pub(super) fn report_flaw(&mut self, lexeme: Lexeme) {
        let (range, text) = (lexeme.range(), self.text_of(lexeme));
        let opening = |length: usize| TextRange::at(range.start(), TextSize::new(length as u32));
        let (range, message, fix) = match (lexeme.flaw, lexeme.kind) {
            (None, _) => return,
            (Some(Flaw::Unclosed), SyntaxKind::Comment) => {
                (self.has_unclosed_token, self.cut_short) = (true, true);
                let nested = if text[2..].contains("/*") {
                    " (comments nest, and it holds another `/*`)"
                } else {
                    ""
                };
                (opening(2), format!("this comment is never closed with `*/`{nested}"), None)
            }
            (Some(Flaw::Unclosed), _) => {
                self.has_unclosed_token = true;
                (
                    range,
                    "this string lacks its closing `\"`".into(),
                    Some(Edit::insert(range.end(), "\"")),
                )
            }
            (Some(Flaw::Foreign), SyntaxKind::Comment) => {
                let marker = opening(if text.starts_with('#') { 1 } else { 2 });
                (marker, "a comment starts with `//`".into(), Some(Edit::replace(marker, "//")))
            }
            (Some(Flaw::Foreign), SyntaxKind::Whitespace) => {
                let code = text.chars().next().map_or(0, u32::from);
                (
                    range,
                    format!("U+{code:04X} looks like a space but is none: type a space"),
                    Some(Edit::replace(range, " ")),
                )
            }
            (Some(Flaw::Foreign), SyntaxKind::String) => {
                let plain = format!("\"{}\"", text.trim_matches(['“', '”', '„', '"']));
                (
                    range,
                    "a string stands in plain quotes: `\"`".into(),
                    Some(Edit::replace(range, plain)),
                )
            }
            (Some(Flaw::Foreign), _) => {
                let spelling = notation::symbol(text).map_or("", |(_, spelling)| spelling);
                let fixed = self.spaced(range, spelling);
                (
                    range,
                    format!("TLSF writes `{spelling}`, not `{text}`"),
                    Some(Edit::replace(range, fixed)),
                )
            }
        };
        // After a failure, tokens are skipped rather than read; a file of noise gives few errors.
        if !self.item.failed || lexeme.flaw == Some(Flaw::Unclosed) {
            self.errors.push(SyntaxError { range, message, fix, kind: SyntaxErrorKind::Plain });
        }
    }

    /// `spelling` with the spaces that keep a word apart from its neighbours.
    pub fn spaced(&self, range: TextRange, spelling: &str) -> String {
        let is_word = spelling.starts_with(|c: char| c.is_ascii_alphabetic());
        let gap = |neighbour: Option<char>| match neighbour {
            Some(c) if is_word && !c.is_whitespace() && !"([{,;:!".contains(c) => " ",
            _ => "",
        };
        let before = gap(self.text[..range.start().into()]
            .chars()
            .next_back()
            .filter(char::is_ascii_alphanumeric));
        let after = gap(self.text[range.end().into()..].chars().next().filter(|&c| c != ')'));
        format!("{before}{spelling}{after}")
    }
}

fn unknown_character(text: &str) -> String {
    match text.chars().next() {
        _ if let Some(advice) = notation::missing_operator(text) => advice.into(),
        Some(c) if c.is_alphabetic() => {
            format!("a name may hold only ASCII letters, digits, `_`, `@` and `'`, not `{c}`")
        }
        Some(c) if c.is_control() => format!("unexpected character U+{:04X}", u32::from(c)),
        Some('\'') => "a name cannot start with `'`, and a string stands in `\"`".into(),
        _ => format!("{} has no meaning in TLSF", quoted(text)),
    }
}

/// A token as a message shows it.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().enumerate().find(|&(count, (_, c))| count == 40 || c.is_control()) {
        _ if text.is_empty() => "the end of the text".into(),
        Some((_, (cut, _))) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

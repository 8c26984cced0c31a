//! Takes the node of an earlier piece of the same text, instead of running its rule again.

use std::ops::Range;

use super::{Context, Parser};
use crate::SyntaxKind;
use crate::builder::Built;
use crate::lexer::{Lexeme, Lexer, past_operator};
use crate::repeats::Group;
use crate::short_operands::Parsed;

impl<'a> Parser<'a> {
    /// Runs the rule for the group that the current `(` opens, unless its text is known already.
    #[inline]
    pub fn group(&mut self, rule: impl FnOnce(&mut Parser<'a>)) {
        let (start, errors) = (self.cursor.current.start as usize, self.errors.len());
        let group = if self.item.speculating { None } else { self.repeats.scan(self.text, start) };
        if let Some(group @ Group { end, .. }) = group
            && let Some(node) = self.repeats.find(self.text, group)
            && self.cannot_be_too_deep(end)
        {
            self.repeats.count_reuse(group);
            return self.repeat(node, SyntaxKind::RParen, end - 1..end);
        }
        rule(self);
        if let Some(group) = group.filter(|group| group.end == self.cursor.emitted)
            && !self.item.failed
            && self.errors.len() == errors
        {
            self.repeats.remember(group, self.builder.last());
        }
    }

    /// Like [`Parser::group`], at the `[!]` of `X[!]`, which fills the files over finite traces.
    #[inline]
    pub fn strong_step(&mut self, rule: impl FnOnce(&mut Parser<'a>)) {
        self.flush();
        if let Some(node) = self.strong_step {
            let end = self.cursor.current.start + "[!]".len() as u32;
            return self.repeat(node, SyntaxKind::RBracket, end - 1..end);
        }
        rule(self);
        self.strong_step = Some(self.builder.last());
    }

    /// Like [`Parser::group`], at a prefix operator that may take all that binds more tightly.
    #[inline]
    pub fn short_operand(&mut self, rule: impl FnOnce(&mut Parser<'a>)) {
        let (start, errors) = (self.cursor.current.start, self.errors.len());
        let is_plain = self.item.context == Context::Plain && !self.item.speculating;
        let operand = self.short_operands.scan(self.text, start as usize).filter(|_| is_plain);
        let Some(operand) = operand else { return rule(self) };
        let end = start + operand.length();
        if let Some(Parsed { node, last_kind, last_length }) = self.short_operands.find(operand)
            && self.cannot_be_too_deep(end)
        {
            return self.repeat(node, last_kind, end - u32::from(last_length)..end);
        }
        rule(self);
        let last = self.previous();
        // Before `&&[`, a name such as `Y` would be an operator.
        if last.end == end
            && !self.item.failed
            && self.errors.len() == errors
            && past_operator(self.text_of(last)).is_none()
        {
            let (node, last_length) = (self.builder.last(), last.span().len() as u8);
            self.short_operands
                .remember(operand, Parsed { node, last_kind: last.kind, last_length });
        }
    }

    /// Each level of nesting up to `end` takes at least a byte.
    #[inline]
    fn cannot_be_too_deep(&self, end: u32) -> bool {
        self.item.depth.saturating_add(end - self.cursor.current.start) < self.max_depth
    }

    /// Takes the text up to and with the given token as a node that was built before.
    #[inline]
    fn repeat(&mut self, node: Built, kind: SyntaxKind, Range { start, end }: Range<u32>) {
        self.builder.repeat(node);
        (self.cursor.lexer, self.cursor.emitted) = (Lexer::new(self.text, end), end);
        self.advance_past(Lexeme { kind, flaw: None, start, end });
    }
}

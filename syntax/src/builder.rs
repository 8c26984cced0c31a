//! Builds green trees in which equal subtrees are shared.
//!
//! Generated specifications repeat themselves a great deal. Rowan's own builder shares only nodes
//! of up to three children and rehashes them in depth; this one works on small ids until the end.

use std::ops::Range;

use crate::shapes::{Id, SPACE, Shapes};
use crate::short_tokens::ShortTokens;

/// A position among the finished elements, at which a node can start.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

/// A finished node.
#[derive(Clone, Copy)]
pub(crate) struct Built(Id);

/// It takes kinds in their raw form, which the caller mostly has as a constant.
pub(crate) struct Builder<'a> {
    text: &'a str,
    shapes: Shapes<'a>,
    stack: Vec<Id>,
    short_tokens: ShortTokens,
}

impl<'a> Builder<'a> {
    /// `expected_bytes` is a guess at how much of the text will be read.
    pub fn new(text: &'a str, expected_bytes: usize) -> Builder<'a> {
        // This table cannot grow, and a reparsed item may be most of the text.
        let short_tokens = ShortTokens::for_text_of(text.len());
        Builder {
            text,
            shapes: Shapes::for_text_of(expected_bytes),
            stack: Vec::new(),
            short_tokens,
        }
    }

    pub fn make_lean(&mut self) {
        self.shapes.make_lean(self.text.len());
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.stack.len())
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.stack.truncate(mark.0);
    }

    #[inline]
    pub fn space(&mut self) {
        self.stack.push(SPACE);
    }

    #[inline(always)]
    pub fn token(&mut self, kind: u8, span: Range<usize>) {
        let (text, shapes) = (self.text, &mut self.shapes);
        let look_up = || shapes.token(kind, &text[span.clone()]);
        let id = self.short_tokens.id(kind, &text.as_bytes()[span.start..], span.len(), look_up);
        self.stack.push(id);
    }

    /// Makes a node of everything since `mark`.
    #[inline(never)]
    pub fn node(&mut self, mark: Mark, kind: u8) {
        let id = self.shapes.node(kind, &self.stack[mark.0..]);
        self.stack.truncate(mark.0);
        self.stack.push(id);
    }

    /// Makes a node of the last token. Most uses of a name find the node of an earlier one at once.
    #[inline]
    pub fn wrap_last(&mut self, kind: u8) {
        let last = self.stack.len() - 1;
        match self.shapes.known_wrapper(kind, self.stack[last]) {
            Some(id) => self.stack[last] = id,
            None => self.node(Mark(last), kind),
        }
    }

    /// The node that was finished last.
    pub fn last(&self) -> Built {
        Built(self.stack[self.stack.len() - 1])
    }

    pub fn repeat(&mut self, node: Built) {
        self.stack.push(node.0);
    }

    /// Wraps everything built in one node.
    pub fn finish(mut self, kind: u8) -> (Shapes<'a>, Id) {
        self.node(Mark(0), kind);
        (self.shapes, self.stack[0])
    }
}

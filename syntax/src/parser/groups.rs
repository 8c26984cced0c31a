//! Memoises the parse of parenthesised groups by their text.
//!
//! Generated files consist largely of the same groups over and over. What stands in parentheses
//! parses alike wherever it stands, so the parser can take the old node instead of lexing again.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Parser;
use crate::SyntaxKind;
use crate::builder::GreenId;
use crate::hash_index::HashIndex;
use crate::lexer::{Lexeme, Lexer};

/// Shorter groups are quicker to parse than to look up.
const SHORTEST: usize = 24;
const LONGEST: usize = 16 << 10;

/// A small file is parsed before the table pays.
const HEAD_START: usize = 4 << 10;

/// Nested groups are scanned once for each level. To stay linear, scanning is rationed by the text
/// that has been passed, and by how much of it was found again.
const PASSED_BYTES_PER_SCAN: usize = 4;
const SCANS_PER_REUSED_BYTE: usize = 8;

/// A group that was parsed without an error, and where its text is.
#[derive(Clone, Copy)]
struct Known {
    start: u32,
    end: u32,
    node: GreenId,
}

#[derive(Default)]
pub(super) struct GroupMemo {
    known: HashIndex<Known>,
    scanned: usize,
    reused: usize,
}

impl GroupMemo {
    /// The text from the `(` at `offset` to the `)` that seems to close it. One in a comment may
    /// mislead the scan, but then the parser ends elsewhere and the text is not remembered.
    fn scan<'a>(&mut self, text: &'a str, offset: usize) -> Option<&'a str> {
        let passed = offset.saturating_sub(HEAD_START);
        if self.scanned >= passed / PASSED_BYTES_PER_SCAN + self.reused * SCANS_PER_REUSED_BYTE {
            return None;
        }
        let window = &text.as_bytes()[offset..text.len().min(offset + LONGEST)];
        let mut depth = 0;
        let closing = memchr::memchr2_iter(b'(', b')', window).find(|&at| {
            depth += if window[at] == b'(' { 1 } else { -1 };
            depth == 0
        });
        self.scanned += closing.unwrap_or(window.len());
        let group = &text[offset..=offset + closing?];
        (group.len() >= SHORTEST).then_some(group)
    }
}

impl<'a> Parser<'a> {
    /// Runs the rule for the group that the current `(` opens, unless its text is known already.
    pub fn group(&mut self, rule: impl FnOnce(&mut Parser<'a>)) {
        let (start, errors) = (self.cursor.current.start, self.errors.len());
        if self.item.speculating {
            return rule(self);
        }
        let Some(group) = self.groups.scan(self.text, start as usize) else { return rule(self) };
        let end = start + group.len() as u32;
        // Each level of nesting takes at least a byte.
        let is_shallow = self.item.depth.saturating_add(end - start) < self.max_depth;
        let hash = FxBuildHasher.hash_one(group.as_bytes()) as u32;
        let is_same = |known: Known| &self.text[known.start as usize..known.end as usize] == group;
        let known = self.groups.known.find(hash, is_same);
        if is_shallow && let Some(Known { node, .. }) = known {
            self.groups.reused += group.len();
            self.builder.repeat(node);
            (self.cursor.lexer, self.cursor.emitted) = (Lexer::new(self.text, end), end);
            let closing = Lexeme { kind: SyntaxKind::RParen, flaw: None, start: end - 1, end };
            return self.advance_past(closing);
        }
        rule(self);
        let is_sound = !self.item.failed && self.errors.len() == errors;
        if known.is_none() && is_sound && self.cursor.emitted == end {
            self.groups.known.insert(hash, Known { start, end, node: self.builder.last() });
        }
    }
}

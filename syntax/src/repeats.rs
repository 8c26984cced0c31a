//! Finds parenthesised groups whose text has been parsed before.
//!
//! Generated files consist largely of the same groups over and over. What stands in parentheses
//! parses alike wherever it stands, so the parser can take the old node instead of lexing again.

use rustc_hash::FxHashMap;

use crate::builder::Built;

/// Shorter groups are quicker to parse than to look up.
const SHORTEST: usize = 24;
const LONGEST: usize = 16 << 10;

/// Nested groups are scanned once for each level, so scanning is rationed by the text passed.
const SCANS_PER_BYTE: usize = 3;
const HEAD_START: usize = 4 << 10;

pub(crate) struct Repeats<'a> {
    groups: FxHashMap<&'a str, Built>,
    start: usize,
    scanned: usize,
}

impl<'a> Repeats<'a> {
    pub fn new(start: usize) -> Repeats<'a> {
        Repeats { groups: FxHashMap::default(), start: start + HEAD_START, scanned: 0 }
    }

    /// The length and node of the group at `offset`. A parenthesis in a comment may mislead the
    /// scan, but then the text is none that was remembered.
    #[inline]
    pub fn find(&mut self, text: &str, offset: usize) -> Option<(usize, Built)> {
        if self.groups.is_empty()
            || self.scanned > offset.saturating_sub(self.start) * SCANS_PER_BYTE
        {
            return None;
        }
        let window = &text.as_bytes()[offset..text.len().min(offset + LONGEST)];
        let length = group_length(window);
        self.scanned += length.unwrap_or(window.len());
        let length = length.filter(|&length| length >= SHORTEST)?;
        Some((length, *self.groups.get(&text[offset..offset + length])?))
    }

    #[inline]
    pub fn remember(&mut self, text: &'a str, range: std::ops::Range<usize>, node: Built) {
        if range.end > self.start
            && (SHORTEST..=LONGEST).contains(&range.len())
            && self.scanned <= (range.end - self.start) * SCANS_PER_BYTE
        {
            self.scanned += range.len() / 8;
            self.groups.insert(&text[range], node);
        }
    }
}

/// Looks at eight bytes at a time: `(` and `)` differ only in their lowest bit.
fn group_length(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    const LOW_BITS: u64 = 0x7f * ONES;
    let mut depth = 0i32;
    for (index, chunk) in bytes.as_chunks::<8>().0.iter().enumerate() {
        let word = u64::from_le_bytes(*chunk);
        let difference = (word | ONES) ^ (u64::from(b')') * ONES);
        let mut parentheses = !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS);
        while parentheses != 0 {
            let byte = parentheses.trailing_zeros() / 8;
            depth += 1 - 2 * (word >> (8 * byte) & 1) as i32;
            if depth == 0 {
                return Some(8 * index + byte as usize + 1);
            }
            parentheses &= parentheses - 1;
        }
    }
    None
}

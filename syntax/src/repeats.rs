//! Finds parenthesised groups whose text has been parsed before.
//!
//! Generated files consist largely of the same groups over and over. What stands in parentheses
//! parses alike wherever it stands, so the parser can take the old node instead of lexing again.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use wide::u8x16;

use crate::builder::Built;

/// Shorter groups are quicker to parse than to look up.
const SHORTEST: usize = 24;
const LONGEST: usize = 16 << 10;

/// Nested groups are scanned once for each level, so scanning is rationed: by the text passed, and
/// more strictly while little of it is reused.
const SCANS_PER_BYTE: usize = 4;
const SCANS_PER_REUSED_BYTE: usize = 16;
const SCANS_ON_TRUST: usize = 16 << 10;

/// The table has a slot for so many bytes of the text passed, or up to four times as many.
const BYTES_PER_SLOT: usize = 128;
/// With more, the table outgrows the cache, and looking a group up takes as long as parsing it.
const MOST_SLOTS: usize = 16 << 10;

/// Text from a `(` to the `)` that seems to close it. A parenthesis in a comment may mislead the
/// scan, but then the parser ends elsewhere and the text is not remembered.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    hash: u32,
    start: u32,
    pub end: u32,
}

impl Group {
    /// Bits of the hash that do not pick the slot.
    #[inline]
    fn tag(self) -> u8 {
        (self.hash >> 24) as u8
    }

    fn text(self, text: &str) -> &[u8] {
        &text.as_bytes()[self.start as usize..self.end as usize]
    }
}

pub(crate) struct Repeats {
    /// A group takes the slot that its hash picks from whichever had it.
    slots: Vec<Option<(Group, Built)>>,
    /// The tag of each slot's group. They stay in the cache, and tell most new groups apart.
    tags: Vec<u8>,
    start: usize,
    scanned: usize,
    reused: usize,
}

impl Repeats {
    /// Finds none before `start`.
    pub fn new(start: usize) -> Repeats {
        Repeats { slots: Vec::new(), tags: Vec::new(), start, scanned: 0, reused: 0 }
    }

    /// The group at `offset`, if it is worth looking for.
    #[inline]
    pub fn scan(&mut self, text: &str, offset: usize) -> Option<Group> {
        let passed = offset.saturating_sub(self.start);
        let earned = SCANS_ON_TRUST + passed / 4 + self.reused * SCANS_PER_REUSED_BYTE;
        if self.scanned >= earned.min(passed * SCANS_PER_BYTE) {
            return None;
        }
        let window = &text.as_bytes()[offset..text.len().min(offset + LONGEST)];
        let length = group_length(window);
        self.scanned += length.unwrap_or(window.len());
        let length = length.filter(|&length| length >= SHORTEST)?;
        let hash = FxBuildHasher.hash_one(&window[..length]) as u32;
        Some(Group { hash, start: offset as u32, end: (offset + length) as u32 })
    }

    #[inline]
    pub fn find(&self, text: &str, group: Group) -> Option<Built> {
        let slot = self.slot(group);
        self.tags.get(slot).filter(|&&tag| tag == group.tag())?;
        let (known, node) = self.slots[slot]?;
        (known.hash == group.hash && known.text(text) == group.text(text)).then_some(node)
    }

    #[inline]
    pub fn count_reuse(&mut self, group: Group) {
        self.reused += (group.end - group.start) as usize;
    }

    #[inline]
    pub fn remember(&mut self, group: Group, node: Built) {
        let wanted = (group.end as usize - self.start) / BYTES_PER_SLOT;
        if self.slots.len() <= wanted.min(MOST_SLOTS - 1) {
            self.grow(MOST_SLOTS.min(2 * wanted.max(32).next_power_of_two()));
        }
        self.put(group, node);
    }

    #[inline]
    fn put(&mut self, group: Group, node: Built) {
        let slot = self.slot(group);
        (self.slots[slot], self.tags[slot]) = (Some((group, node)), group.tag());
    }

    #[cold]
    fn grow(&mut self, count: usize) {
        self.tags = vec![0; count];
        for (group, node) in
            std::mem::replace(&mut self.slots, vec![None; count]).into_iter().flatten()
        {
            self.put(group, node);
        }
    }

    #[inline]
    fn slot(&self, group: Group) -> usize {
        group.hash as usize & self.slots.len().wrapping_sub(1)
    }
}

/// Looks at 32 bytes at a time, and at their single parentheses only where the group may end.
#[inline]
fn group_length(bytes: &[u8]) -> Option<usize> {
    let mut depth = 0i32;
    for (index, chunk) in bytes.as_chunks::<16>().0.as_chunks::<2>().0.iter().enumerate() {
        let bits_of = |byte| {
            let [low, high] =
                chunk.map(|half| u8x16::from_array(half).simd_eq(u8x16::splat(byte)).to_bitmask());
            high << 16 | low
        };
        let (opening, closing) = (bits_of(b'('), bits_of(b')'));
        if depth > closing.count_ones() as i32 {
            depth += opening.count_ones() as i32 - closing.count_ones() as i32;
            continue;
        }
        let mut parentheses = opening | closing;
        while parentheses != 0 {
            let at = parentheses.trailing_zeros() as usize;
            depth += 1 - 2 * (closing >> at & 1) as i32;
            if depth == 0 {
                return Some(32 * index + at + 1);
            }
            parentheses &= parentheses - 1;
        }
    }
    None
}

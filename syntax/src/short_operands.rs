//! Finds short operands such as `!a` and `X[!] b[2]` whose text has been parsed before.
//!
//! Between their groups, generated files are mostly these, for a few hundred signals.

use rustc_hash::FxHashMap;
use wide::u8x16;

use crate::SyntaxKind;
use crate::builder::Built;

/// The last byte of a key holds the length.
const LONGEST: usize = 31;
/// With more, the table outgrows the cache.
const MOST_KNOWN: usize = 3584;

/// For each length, the bits of that many bytes.
static MASKS: [[u128; 2]; LONGEST + 1] = {
    let (mut masks, mut length) = ([[0; 2]; LONGEST + 1], 0);
    while length <= LONGEST {
        masks[length] =
            if length < 16 { [(1 << (8 * length)) - 1, 0] } else { [!0, masks[length - 16][0]] };
        length += 1;
    }
    masks
};

/// Text without parentheses that `&&`, `||`, `->`, `)` or `;` follows. These all end the operand
/// of a prefix operator alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct ShortOperand([u128; 2]);

impl ShortOperand {
    #[inline]
    pub fn length(self) -> u32 {
        (self.0[1] >> 120) as u32
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Parsed {
    pub node: Built,
    pub last_kind: SyntaxKind,
    pub last_length: u8,
}

pub(crate) struct ShortOperands {
    known: FxHashMap<ShortOperand, Parsed>,
    start: usize,
}

impl ShortOperands {
    /// Finds none before `start`.
    pub fn new(start: usize) -> ShortOperands {
        ShortOperands { known: FxHashMap::default(), start }
    }

    /// What seems to be such an operand at `offset`. The parser may end elsewhere.
    #[inline]
    pub fn scan(&self, text: &str, offset: usize) -> Option<ShortOperand> {
        let rest = text.as_bytes().get(offset..).filter(|_| offset >= self.start)?;
        let halves: &[[u8; 16]; 2] = rest.as_chunks().0.first_chunk()?;
        let stop = (stops(halves[1]) << 16 | stops(halves[0])).trailing_zeros() as usize;
        let length = match rest[..stop] {
            [.., b' '] => stop - 1,
            _ => stop,
        };
        let is_ended = matches!(
            rest[stop..],
            [b')' | b';', ..] | [b'&', b'&', ..] | [b'|', b'|', ..] | [b'-', b'>', ..]
        );
        let mask = MASKS.get(length).filter(|_| is_ended)?;
        let [low, high] = halves.map(u128::from_le_bytes);
        Some(ShortOperand([low & mask[0], high & mask[1] | (length as u128) << 120]))
    }

    #[inline]
    pub fn find(&self, operand: ShortOperand) -> Option<Parsed> {
        self.known.get(&operand).copied()
    }

    #[inline(never)]
    pub fn remember(&mut self, operand: ShortOperand, parsed: Parsed) {
        if self.known.len() == MOST_KNOWN {
            self.known.clear();
        }
        self.known.insert(operand, parsed);
    }
}

/// A bit for each byte that an operand stops at.
#[inline]
fn stops(bytes: [u8; 16]) -> u32 {
    let bytes = u8x16::from_array(bytes);
    let is = |byte| bytes.simd_eq(u8x16::splat(byte));
    (is(b'(') | is(b')') | is(b';') | is(b'&') | is(b'|') | is(b'-')).to_bitmask()
}

//! Remembers the ids of recent short tokens. Each is packed into one number, so finding it takes
//! no branch on its length, which a processor cannot foresee.

use crate::shapes::{Id, SPACE};

/// The two other bytes of a key hold the length and the kind.
const LONGEST: usize = 14;
const NO_KEY: u128 = u128::MAX;
const BYTES_PER_SLOT: usize = 128;

/// For each length, the bits of that many bytes.
static MASKS: [u128; LONGEST + 1] = {
    let (mut masks, mut length) = ([0; LONGEST + 1], 0);
    while length <= LONGEST {
        masks[length] = (1 << (8 * length)) - 1;
        length += 1;
    }
    masks
};

pub(crate) struct ShortTokens {
    /// A token takes the slot that its hash picks from whichever had it.
    slots: Vec<(u128, Id)>,
    /// Leaves as many bits of a hash as an index has.
    shift: u32,
    /// For each kind, its last token of one or two bytes. Most tokens are such signs.
    signs: [(u32, Id); 256],
}

impl ShortTokens {
    pub fn for_text_of(bytes: usize) -> ShortTokens {
        let count = (bytes / BYTES_PER_SLOT).clamp(128, 4096).next_power_of_two();
        ShortTokens {
            slots: vec![(NO_KEY, SPACE); count],
            shift: u64::BITS - count.ilog2(),
            signs: [(0, SPACE); 256],
        }
    }

    /// The id of the first `length` bytes of `rest`, from `look_up` unless it is remembered.
    #[inline(always)]
    pub fn id(&mut self, kind: u8, rest: &[u8], length: usize, look_up: impl FnOnce() -> Id) -> Id {
        if let (1..=2, &[first, second, ..]) = (length, rest) {
            let key =
                u32::from_le_bytes([first, if length == 2 { second } else { 0 }, length as u8, 0]);
            let slot = &mut self.signs[usize::from(kind)];
            if slot.0 != key {
                *slot = (key, look_up());
            }
            return slot.1;
        }
        let (Some(&window), Some(mask)) = (rest.first_chunk(), MASKS.get(length)) else {
            return look_up();
        };
        let key =
            u128::from_le_bytes(window) & mask | (length as u128) << 112 | u128::from(kind) << 120;
        let hash = (key as u64 ^ (key >> 64) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let slot = &mut self.slots[(hash >> self.shift) as usize];
        if slot.0 != key {
            *slot = (key, look_up());
        }
        slot.1
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::tests::seeded(256))]

        #[test]
        fn a_token_gets_its_own_id_whatever_follows_it(
            text in prop::collection::vec(prop_oneof![9 => Just(0u8), 1 => Just(255)], 100),
            tokens in prop::collection::vec((prop_oneof![Just(0u8), Just(255)], 0..80usize, 0..20usize), 500),
        ) {
            let (mut remembered, mut ids) = (ShortTokens::for_text_of(0), HashMap::new());
            for (kind, start, length) in tokens {
                let next = ids.len() as Id + 1;
                let id = *ids.entry((kind, &text[start..][..length])).or_insert(next);
                prop_assert_eq!(remembered.id(kind, &text[start..], length, || id), id);
            }
        }
    }
}

//! Numbers the global names of one item.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smol_str::SmolStr;
use tlsf_syntax::Token;

use super::NameId;

const BYTES_PER_SLOT: usize = 128;
const MOST_SLOTS: usize = 4096;

pub(super) struct Names<'a> {
    ids: FxHashMap<&'a str, NameId>,
    /// Each in the slot that its token's identity picks, which spares a long item most of the
    /// hashing of text. A short item has no slots.
    recent: Vec<(usize, NameId)>,
}

impl<'a> Names<'a> {
    pub fn for_item_of(bytes: usize) -> Names<'a> {
        let slots =
            (bytes / BYTES_PER_SLOT).min(MOST_SLOTS).checked_ilog2().map_or(0, |log| 1 << log);
        Names { ids: FxHashMap::default(), recent: vec![(0, NameId(0)); slots] }
    }

    /// The position of the name in `listed`, to which a new one is added.
    #[inline]
    pub fn id(&mut self, token: Token<'a>, listed: &mut Vec<SmolStr>) -> NameId {
        let identity = token.identity();
        let index = FxBuildHasher.hash_one(identity) as usize & self.recent.len().wrapping_sub(1);
        let slot = match self.recent.get_mut(index) {
            Some(&mut (known, id)) if known == identity => return id,
            slot => slot,
        };
        let id = *self.ids.entry(token.text()).or_insert_with(|| {
            listed.push(token.text().into());
            NameId(listed.len() as u32 - 1)
        });
        if let Some(slot) = slot {
            *slot = (identity, id);
        }
        id
    }
}

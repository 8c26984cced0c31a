//! Numbers the global names of one item.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smol_str::SmolStr;
use tlsf_syntax::ast::NameRef;

use super::NameId;

const BYTES_PER_SLOT: usize = 128;
const MOST_SLOTS: usize = 4096;

pub(super) struct NameTable<'a> {
    ids: FxHashMap<&'a str, NameId>,
    /// Each in the slot that its node's identity picks, which spares a long item most of the
    /// hashing of text. A short item has no slots.
    recent: Vec<(usize, NameId)>,
}

impl<'a> NameTable<'a> {
    pub fn for_item_of(bytes: usize) -> NameTable<'a> {
        let slots =
            (bytes / BYTES_PER_SLOT).min(MOST_SLOTS).checked_ilog2().map_or(0, |log| 1 << log);
        NameTable { ids: FxHashMap::default(), recent: vec![(0, NameId(0)); slots] }
    }

    #[inline]
    fn slot(&self, name: NameRef<'a>) -> usize {
        FxBuildHasher.hash_one(name.0.identity()) as usize & self.recent.len().wrapping_sub(1)
    }

    /// What [`NameTable::id`] gave for an equal node, if that is remembered.
    #[inline]
    pub fn recent(&self, name: NameRef<'a>) -> Option<NameId> {
        let &(known, id) = self.recent.get(self.slot(name))?;
        (known == name.0.identity()).then_some(id)
    }

    /// The position of the name in `listed`, to which a new one is added.
    pub fn id(&mut self, name: NameRef<'a>, listed: &mut Vec<SmolStr>) -> NameId {
        let (text, slot) = (name.token().text(), self.slot(name));
        let id = *self.ids.entry(text).or_insert_with(|| {
            listed.push(text.into());
            NameId(listed.len() as u32 - 1)
        });
        if let Some(slot) = self.recent.get_mut(slot) {
            *slot = (name.0.identity(), id);
        }
        id
    }
}

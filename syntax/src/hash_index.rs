//! A hash table of small handles whose keys are stored elsewhere.

use hashbrown::HashTable;

/// Each handle comes with its hash, so that the table grows without reading the keys.
pub(crate) struct HashIndex<T>(HashTable<(u32, T)>);

impl<T> Default for HashIndex<T> {
    fn default() -> Self {
        HashIndex(HashTable::new())
    }
}

impl<T: Copy> HashIndex<T> {
    #[inline]
    pub fn find(&self, hash: u32, has_key: impl Fn(T) -> bool) -> Option<T> {
        let entry = self.0.find(spread(hash), |&(known, handle)| known == hash && has_key(handle));
        entry.map(|&(_, handle)| handle)
    }

    pub fn insert(&mut self, hash: u32, handle: T) {
        self.0.insert_unique(spread(hash), (hash, handle), |&(known, _)| spread(known));
    }
}

/// A table looks at both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

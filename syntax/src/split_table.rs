//! A hash table for interning nodes whose children are ids.

use hashbrown::HashTable;

/// A node stands in the table that its newest child picks. New nodes mostly have new children, so
/// the tables in use stay in the cache.
#[derive(Debug, Clone)]
pub struct SplitTable<T>(Vec<HashTable<T>>);

impl<T> Default for SplitTable<T> {
    fn default() -> Self {
        SplitTable(Vec::new())
    }
}

impl<T> SplitTable<T> {
    pub const IDS_PER_TABLE: usize = 8192;

    /// Sizes the first table for so many nodes in all, unless it has been made.
    pub fn expect(&mut self, count: usize) {
        if self.0.is_empty() {
            self.0.push(HashTable::with_capacity(count.min(Self::IDS_PER_TABLE)));
        }
    }

    /// Where a node with this newest child belongs, with room for it.
    #[inline(always)]
    pub fn table_for(&mut self, newest: usize, rehash: impl Fn(&T) -> u64) -> &mut HashTable<T> {
        let position = newest / Self::IDS_PER_TABLE;
        if self.0.len() <= position {
            self.add_tables_through(position);
        }
        let table = &mut self.0[position];
        if table.len() == table.capacity() {
            // Growing fourfold halves the rehashing.
            table.reserve(3 * table.len(), rehash);
        }
        table
    }

    /// Nodes mostly go on as they were, so the newest table is made for as many as the last has.
    #[cold]
    fn add_tables_through(&mut self, position: usize) {
        let expected = self.0.last().map_or(0, HashTable::len).min(Self::IDS_PER_TABLE);
        self.0.resize_with(position, HashTable::new);
        self.0.push(HashTable::with_capacity(expected));
    }
}

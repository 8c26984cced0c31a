//! Sets and searches that every floor uses.

use std::hash::Hash;

use rustc_hash::{FxBuildHasher, FxHashSet};

// These number their keys in the order of insertion.
pub type FxIndexMap<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;
pub type FxIndexSet<T> = indexmap::IndexSet<T, FxBuildHasher>;

/// Each item once, in ascending order.
pub fn sorted_set<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// Visits each node once, and gives them all. Of those that `visit` pushes, the last comes next.
pub fn depth_first<T: Copy + Eq + Hash>(
    roots: impl IntoIterator<Item = T>,
    mut visit: impl FnMut(T, &mut Vec<T>),
) -> FxHashSet<T> {
    let (mut seen, mut pending) = (FxHashSet::default(), Vec::from_iter(roots));
    while let Some(node) = pending.pop() {
        if seen.insert(node) {
            visit(node, &mut pending);
        }
    }
    seen
}

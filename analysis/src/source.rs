//! One version of the text, with its tree and the places of its items.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use tlsf_syntax::{Node, Parse, Section, TextRange, TextSize, ast};

use crate::db::{File, Item};
use crate::files::FileId;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub item: Item,
    pub section: Section,
    pub range: TextRange,
    /// Of the item's node in this parse.
    pub identity: usize,
    /// It has nothing to check or evaluate; see [`crate::hir::lower::lone_signal`].
    pub is_lone_signal: bool,
}

impl Entry {
    #[inline]
    pub fn new(item: Item, section: Section, node: Node<'_>) -> Entry {
        let is_lone_signal = ast::Signal::cast(node).and_then(ast::Signal::lone_name).is_some();
        Entry { item, section, range: node.range(), identity: node.identity(), is_lone_signal }
    }
}

/// An imported library, whose items are in the database of the document.
#[derive(Clone)]
pub(crate) struct Library {
    pub id: FileId,
    pub source: Arc<Source>,
}

pub(crate) struct Source {
    pub file: File,
    pub text: Arc<String>,
    /// Of the empty text, if the real one is over the size limit.
    pub parse: Parse,
    /// In source order.
    pub entries: Vec<Entry>,
    positions: OnceLock<FxHashMap<Item, usize>>,
}

impl Source {
    pub fn new(file: File, text: Arc<String>, parse: Parse, entries: Vec<Entry>) -> Source {
        Source { file, text, parse, entries, positions: OnceLock::new() }
    }

    pub fn is_parsed(&self) -> bool {
        usize::from(self.parse.tree().root().range().end()) == self.text.len()
    }

    pub fn entry(&self, item: Item) -> Option<Entry> {
        let index =
            || self.entries.iter().enumerate().map(|(index, entry)| (entry.item, index)).collect();
        self.positions.get_or_init(index).get(&item).map(|&position| self.entries[position])
    }

    /// The item around `offset`, or the one that ends there.
    pub fn entry_at(&self, offset: TextSize) -> Option<Entry> {
        let started = self.entries.partition_point(|entry| entry.range.start() <= offset);
        self.entries[..started].last().copied().filter(|entry| offset <= entry.range.end())
    }

    /// The items of the specification, and those of its scenarios.
    pub fn entries_by_part(&self) -> (&[Entry], &[Entry]) {
        let start = self.parse.file().scenarios_keyword().map(|keyword| keyword.range().start());
        let is_before = |entry: &Entry| start.is_none_or(|start| entry.range.start() < start);
        self.entries.split_at(self.entries.partition_point(is_before))
    }

    pub fn entries_in(&self, range: TextRange) -> &[Entry] {
        let first = self.entries.partition_point(|entry| entry.range.end() < range.start());
        let count =
            self.entries[first..].partition_point(|entry| entry.range.start() <= range.end());
        &self.entries[first..][..count]
    }
}

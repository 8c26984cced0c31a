//! Feeds a new version of a file to the database, in which the items that are unchanged stay.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use salsa::{Durability, Setter};
use tlsf_syntax::{Node, Parse, Section, TextSize};

use super::Host;
use crate::db::{Database, File, Item};
use crate::source::{Entry, Source};

type NewItem<'a> = (Section, Node<'a>);

/// The first version of a file.
pub(super) fn new_source(db: &mut Database, text: Arc<String>, parse: Parse) -> Source {
    // Each scope reads `libraries`. Were it more durable than an edited item of a library, salsa would
    // run all that uses the scope again on the first such edit.
    let file =
        File::builder().durability(Durability::HIGH).libraries_durability(Durability::MEDIUM);
    let file = file.new(db);
    let entry = |(section, node): NewItem<'_>| {
        let item = Item::builder(parse.tree().subtree(node), section, file);
        Entry::new(item.durability(Durability::HIGH).new(db), section, node)
    };
    let entries: Vec<Entry> = items_of(&parse).map(entry).collect();
    file.set_declarations(db).to(declarations(&entries));
    Source::new(file, text, parse, entries)
}

impl Host {
    pub(super) fn next_source(
        &mut self,
        previous: &Source,
        text: Arc<String>,
        parse: Parse,
    ) -> Source {
        let new: Vec<NewItem<'_>> = items_of(&parse).collect();
        let (old, file) = (&previous.entries[..], previous.file);
        let unchanged = |(entry, new): &(&Entry, &NewItem<'_>)| self.is_unchanged(entry, **new);
        let head = old.iter().zip(&new).take_while(unchanged).count();
        let tail =
            old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(unchanged).count();
        let middle = self.match_items(
            &old[head..old.len() - tail],
            &new[head..new.len() - tail],
            &parse,
            file,
        );

        let kept =
            |entries: &'_ [Entry]| entries.iter().map(|entry| entry.item).collect::<Vec<_>>();
        let items = [kept(&old[..head]), middle, kept(&old[old.len() - tail..])].concat();
        let entry =
            |(item, &(section, node)): (Item, &NewItem<'_>)| Entry::new(item, section, node);
        let entries: Vec<Entry> = items.into_iter().zip(&new).map(entry).collect();

        let declarations = declarations(&entries);
        if *file.declarations(&self.db) != declarations {
            file.set_declarations(&mut self.db).to(declarations);
        }
        Source::new(file, text, parse, entries)
    }

    fn is_unchanged(&self, entry: &Entry, (section, node): NewItem<'_>) -> bool {
        entry.section == section
            && (entry.identity == node.identity() || entry.item.tree(&self.db).equals(node))
    }

    /// Gives each new item an input: that of an equal old item, or else one that is set to it.
    fn match_items(
        &mut self,
        old: &[Entry],
        new: &[NewItem<'_>],
        parse: &Parse,
        file: File,
    ) -> Vec<Item> {
        // Items of one length may be many, and comparing all pairs would be quadratic.
        const TRIED: usize = 8;
        let mut unmatched: FxHashMap<TextSize, Vec<usize>> = FxHashMap::default();
        for (position, entry) in old.iter().enumerate().rev() {
            unmatched.entry(entry.range.len()).or_default().push(position);
        }
        let mut find_equal = |new: NewItem<'_>| {
            let candidates = unmatched.get_mut(&new.1.range().len())?;
            let skipped = candidates
                .iter()
                .rev()
                .take(TRIED)
                .position(|&position| self.is_unchanged(&old[position], new))?;
            Some(old[candidates.remove(candidates.len() - 1 - skipped)].item)
        };
        let equal: Vec<Option<Item>> = new.iter().map(|&new| find_equal(new)).collect();
        let mut left_over: Vec<usize> = unmatched.into_values().flatten().collect();
        left_over.sort_unstable();
        self.spare_items.extend(left_over.iter().rev().map(|&position| old[position].item));
        equal
            .into_iter()
            .zip(new)
            .map(|(equal, &new)| equal.unwrap_or_else(|| self.set_item(new, parse, file)))
            .collect()
    }

    fn set_item(&mut self, (section, node): NewItem<'_>, parse: &Parse, file: File) -> Item {
        // Nothing depends on a formula. With it alone marked as changing often, salsa need not look
        // into the other items on the next keystroke. Likewise, each importer of a library is spared
        // its other blocks of items.
        let durability = match section.holds_formulas() {
            true => Durability::LOW,
            false if file != self.source.file => Durability::MEDIUM,
            false => Durability::HIGH,
        };
        let tree = parse.tree().subtree(node);
        let Some(item) = self.spare_items.pop() else {
            return Item::builder(tree, section, file)
                .durability(Durability::HIGH)
                .tree_durability(durability)
                .new(&self.db);
        };
        item.set_tree(&mut self.db).with_durability(durability).to(tree);
        if item.section(&self.db) != section {
            item.set_section(&mut self.db).to(section);
        }
        if item.file(&self.db) != file {
            item.set_file(&mut self.db).to(file);
        }
        item
    }
}

fn items_of(parse: &Parse) -> impl Iterator<Item = NewItem<'_>> {
    parse.file().sections().flat_map(|node| {
        let section = node.section();
        node.items().map(move |item| (section, item.node()))
    })
}

fn declarations(entries: &[Entry]) -> Vec<Item> {
    entries.iter().filter(|entry| entry.section.declares_names()).map(|entry| entry.item).collect()
}

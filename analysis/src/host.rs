//! Owns a document, and feeds its edits to the database item by item.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use salsa::{Database as _, Durability, Setter};
use tlsf_syntax::{Node, Parse, Section, TextRange, TextSize};

use crate::db::{Database, FileInput, Item, Limits, Overrides};
use crate::eval::shared_store;
use crate::hir::info;
use crate::overrides::RenameTracker;
use crate::source::{Entry, Source};
use crate::{Analysis, UnknownParameter};
use tlsf_ltl::specification::Variant;

/// Each change cancels the snapshots taken before it, and waits until they are dropped.
pub struct Host {
    db: Database,
    source: Arc<Source>,
    /// Salsa never frees an input, so those of deleted items are used again.
    spare_items: Vec<Item>,
    renames: RenameTracker,
}

type NewItem<'a> = (Section, Node<'a>);

impl Host {
    pub fn new(text: String, limits: Limits) -> Host {
        let parse = parse_within(&text, limits);
        Host::with_database(Database::default(), Arc::new(text), parse, limits, Overrides::new())
    }

    pub(crate) fn with_database(
        db: Database,
        text: Arc<String>,
        parse: Parse,
        limits: Limits,
        overrides: Overrides,
    ) -> Host {
        let entry = |(section, node): NewItem<'_>| {
            let item = Item::builder(parse.tree().subtree(node), section)
                .durability(Durability::HIGH)
                .new(&db);
            Entry::new(item, section, node)
        };
        let entries: Vec<Entry> = items_of(&parse).map(entry).collect();
        let _ = FileInput::builder(declarations(&entries), is_finite(&parse), overrides, limits)
            .durability(Durability::HIGH)
            .new(&db);
        let source = Arc::new(Source::new(text, parse, entries));
        Host { db, source, spare_items: Vec::new(), renames: RenameTracker::default() }
    }

    pub fn analysis(&self) -> Analysis {
        Analysis { db: self.db.clone(), source: self.source.clone() }
    }

    pub fn into_analysis(self) -> Analysis {
        Analysis { db: self.db, source: self.source }
    }

    pub fn text(&self) -> &Arc<String> {
        &self.source.text
    }

    /// Cancels the snapshots without changing anything.
    pub fn cancel(&mut self) {
        self.db.trigger_cancellation();
    }

    /// Replaces `range`, whose ends must be character boundaries of the text.
    pub fn edit(&mut self, range: TextRange, replacement: &str) {
        let _span = tracing::debug_span!("edit", ?range, bytes = replacement.len()).entered();
        let old = &self.source.text;
        let text = [&old[..range.start().into()], replacement, &old[range.end().into()..]].concat();
        let limits = FileInput::get(&self.db).limits(&self.db);
        self.cancel();
        let parse = if self.source.is_parsed() && text.len() <= limits.file_size as usize {
            self.source.parse.edited(&text, range)
        } else {
            parse_within(&text, limits)
        };
        self.replace_source(Arc::new(text), parse);
    }

    /// Replaces the text, as an edit of the part that differs.
    pub fn set_text(&mut self, text: &str) {
        let old = self.source.text.as_str();
        let same = |(a, b): &(u8, u8)| a == b;
        let start =
            text.floor_char_boundary(old.bytes().zip(text.bytes()).take_while(same).count());
        let suffix =
            old[start..].bytes().rev().zip(text[start..].bytes().rev()).take_while(same).count();
        let end = text.ceil_char_boundary(text.len() - suffix);
        let old_end = old.len() - (text.len() - end);
        self.edit(
            TextRange::new(TextSize::new(start as u32), TextSize::new(old_end as u32)),
            &text[start..end],
        );
    }

    /// Replaces all overrides. Each stays with its parameter if an edit renames that.
    pub fn set_parameters(&mut self, overrides: Overrides) -> Result<(), UnknownParameter> {
        self.analysis().check_parameters(&overrides)?;
        FileInput::get(&self.db).set_overrides(&mut self.db).to(overrides);
        self.follow_renames();
        self.collect_garbage();
        Ok(())
    }

    pub fn set_limits(&mut self, limits: Limits) {
        let document = FileInput::get(&self.db);
        if document.limits(&self.db) != limits {
            document.set_limits(&mut self.db).to(limits);
            self.replace_source(self.source.text.clone(), parse_within(&self.source.text, limits));
        }
    }

    fn replace_source(&mut self, text: Arc<String>, parse: Parse) {
        let previous = self.source.clone();
        let new: Vec<NewItem<'_>> = items_of(&parse).collect();
        let old = &previous.entries[..];
        let unchanged = |(entry, new): &(&Entry, &NewItem<'_>)| self.is_unchanged(entry, **new);
        let head = old.iter().zip(&new).take_while(unchanged).count();
        let tail =
            old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(unchanged).count();
        let middle =
            self.match_items(&old[head..old.len() - tail], &new[head..new.len() - tail], &parse);

        let kept =
            |entries: &'_ [Entry]| entries.iter().map(|entry| entry.item).collect::<Vec<_>>();
        let items = [kept(&old[..head]), middle, kept(&old[old.len() - tail..])].concat();
        let entry =
            |(item, &(section, node)): (Item, &NewItem<'_>)| Entry::new(item, section, node);
        let entries: Vec<Entry> = items.into_iter().zip(&new).map(entry).collect();

        let document = FileInput::get(&self.db);
        let declarations = declarations(&entries);
        if *document.declarations(&self.db) != declarations {
            document.set_declarations(&mut self.db).to(declarations);
        }
        if document.finite(&self.db) != is_finite(&parse) {
            document.set_finite(&mut self.db).to(is_finite(&parse));
        }
        self.source = Arc::new(Source::new(text, parse, entries));
        self.follow_renames();
        self.collect_garbage();
    }

    fn follow_renames(&mut self) {
        let document = FileInput::get(&self.db);
        let overrides = document.overrides(&self.db);
        let followed = self.renames.follow(overrides, &self.source.text, &self.source.parse);
        if followed != *overrides {
            document.set_overrides(&mut self.db).to(followed);
        }
    }

    /// Only after a change or a cancellation, when no snapshot is left.
    fn collect_garbage(&mut self) {
        if shared_store(&self.db).clear_if_mostly_garbage() {
            let file = FileInput::get(&self.db);
            let generation = file.store_generation(&self.db) + 1;
            tracing::debug!(generation, "emptied the store of values");
            file.set_store_generation(&mut self.db).to(generation);
        }
    }

    fn is_unchanged(&self, entry: &Entry, (section, node): NewItem<'_>) -> bool {
        entry.section == section
            && (entry.identity == node.identity() || entry.item.tree(&self.db).equals(node))
    }

    /// Gives each new item an input: that of an equal old item, or else one that is set to it.
    fn match_items(&mut self, old: &[Entry], new: &[NewItem<'_>], parse: &Parse) -> Vec<Item> {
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
            .map(|(equal, &new)| equal.unwrap_or_else(|| self.set_item(new, parse)))
            .collect()
    }

    fn set_item(&mut self, (section, node): NewItem<'_>, parse: &Parse) -> Item {
        // Nothing depends on a formula. With it alone marked as changing often, salsa need not look
        // into the other items on the next keystroke.
        let durability = if section.holds_formulas() { Durability::LOW } else { Durability::HIGH };
        let tree = parse.tree().subtree(node);
        let Some(item) = self.spare_items.pop() else {
            return Item::builder(tree, section)
                .durability(Durability::HIGH)
                .tree_durability(durability)
                .new(&self.db);
        };
        item.set_tree(&mut self.db).with_durability(durability).to(tree);
        if item.section(&self.db) != section {
            item.set_section(&mut self.db).to(section);
        }
        item
    }
}

fn parse_within(text: &str, limits: Limits) -> Parse {
    let _span = tracing::debug_span!("parse", bytes = text.len()).entered();
    Parse::new(if text.len() <= limits.file_size as usize { text } else { "" }, limits.depth)
}

fn items_of(parse: &Parse) -> impl Iterator<Item = NewItem<'_>> {
    parse.file().sections().flat_map(|node| {
        let section = node.section();
        node.items().map(move |item| (section, item.node()))
    })
}

fn declarations(entries: &[Entry]) -> Vec<Item> {
    entries.iter().filter(|entry| !entry.section.holds_formulas()).map(|entry| entry.item).collect()
}

fn is_finite(parse: &Parse) -> bool {
    info::semantics(parse).is_some_and(|semantics| semantics.variant == Variant::Finite)
}

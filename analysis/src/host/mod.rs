//! Owns a document, and feeds its edits to the database item by item.

mod items;
mod libraries;

use std::sync::Arc;

use salsa::{Database as _, Durability, Setter};
use tlsf_syntax::{Parse, TextRange, TextSize};

use crate::db::{Database, FileInput, Item, Limits, Overrides};
use crate::eval::shared_store;
use crate::files::{FileReader, Imports, SourceFile, parse_within};
use crate::hir::info;
use crate::overrides::RenameTracker;
use crate::source::{Library, Source};
use crate::{Analysis, UnknownParameter};
use tlsf_ltl::specification::Variant;

/// Each change cancels the snapshots taken before it, and waits until they are dropped.
pub struct Host {
    db: Database,
    source: Arc<Source>,
    imports: Imports,
    libraries: Arc<[Library]>,
    /// Libraries that are no longer imported, and have been emptied.
    spare_libraries: Vec<Source>,
    /// Salsa never frees an input, so those of deleted items are used again.
    spare_items: Vec<Item>,
    renames: RenameTracker,
}

impl Host {
    /// With all the files that it names.
    pub fn of_file(file: &SourceFile, reader: &dyn FileReader) -> Host {
        let (text, parse) = (file.source_text().clone(), file.parse().clone());
        let mut host =
            Host::with_database(Database::default(), text, parse, file.limits(), Overrides::new());
        host.set_imports(Imports::read(file, reader));
        host
    }

    /// The files that it names are missing until [`Host::set_imports`] gives them.
    pub fn new(text: String, limits: Limits) -> Host {
        let parse = parse_within(&text, limits);
        Host::with_database(Database::default(), Arc::new(text), parse, limits, Overrides::new())
    }

    pub(crate) fn with_database(
        mut db: Database,
        text: Arc<String>,
        parse: Parse,
        limits: Limits,
        overrides: Overrides,
    ) -> Host {
        let _ = FileInput::builder(is_finite(&parse), overrides, limits)
            .durability(Durability::HIGH)
            .new(&db);
        let source = Arc::new(items::new_source(&mut db, text, parse));
        let (imports, libraries, spare_libraries, spare_items, renames) = Default::default();
        Host { db, source, imports, libraries, spare_libraries, spare_items, renames }
    }

    pub fn analysis(&self) -> Analysis {
        let (imports, libraries) = (self.imports.clone(), self.libraries.clone());
        Analysis { db: self.db.clone(), source: self.source.clone(), imports, libraries }
    }

    pub fn into_analysis(self) -> Analysis {
        let Host { db, source, imports, libraries, .. } = self;
        Analysis { db, source, imports, libraries }
    }

    pub fn imports(&self) -> &Imports {
        &self.imports
    }

    /// This version of the document, as a file that others can import without parsing it again.
    pub fn as_file(&self, name: String, path: Option<std::path::PathBuf>) -> SourceFile {
        let limits = FileInput::get(&self.db).limits(&self.db);
        SourceFile::text(name, path, self.text().clone(), limits)
            .with_parse(self.source.parse.clone())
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
        let document = FileInput::get(&self.db);
        if document.finite(&self.db) != is_finite(&parse) {
            document.set_finite(&mut self.db).to(is_finite(&parse));
        }
        self.source = Arc::new(self.next_source(&self.source.clone(), text, parse));
        self.connect(&self.source.clone(), &self.imports.clone());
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
}

fn is_finite(parse: &Parse) -> bool {
    info::semantics(parse).is_some_and(|semantics| semantics.variant == Variant::Finite)
}

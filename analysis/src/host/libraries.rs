//! Keeps the imported libraries in the database. A new version of one is matched item by item, as
//! an edit of the document is.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use salsa::Setter;

use super::{Host, items};
use crate::db::{FileInput, Limits};
use crate::files::{Imports, Reference, SourceFile, parse_within};
use crate::source::{Library, Source};

impl Host {
    /// Cancels the snapshots, unless they are the same files as before.
    pub fn set_imports(&mut self, imports: Imports) {
        if imports == self.imports {
            return;
        }
        self.cancel();
        if !imports.has_components_of(&self.imports) {
            let document = FileInput::get(&self.db);
            let generation = document.components_generation(&self.db) + 1;
            document.set_components_generation(&mut self.db).to(generation);
        }
        let old = std::mem::replace(&mut self.imports, imports.clone());
        let named = |it: &Library| (old.file(it.id).name.as_str(), it.clone());
        let mut before = FxHashMap::from_iter(self.libraries.iter().map(named));
        let mut libraries = Vec::new();
        for id in imports.libraries() {
            let file = imports.file(id);
            let (text, parse) = (file.source_text().clone(), file.parse().clone());
            let source = match before.remove(file.name.as_str()) {
                Some(known) if Arc::ptr_eq(old.file(known.id), file) => known.source,
                Some(known) => Arc::new(self.next_source(&known.source, text, parse)),
                None => Arc::new(self.new_library(file)),
            };
            libraries.push(Library { id, source });
        }
        for gone in before.into_values() {
            let nothing = parse_within("", Limits::default());
            let emptied = self.next_source(&gone.source, Arc::default(), nothing);
            self.spare_libraries.push(emptied);
        }
        self.libraries = libraries.into();
        for library in self.libraries.clone().iter() {
            self.connect(&library.source, &imports.seen_from(library.id));
        }
        self.connect(&self.source.clone(), &imports);
    }

    fn new_library(&mut self, file: &SourceFile) -> Source {
        let (text, parse) = (file.source_text().clone(), file.parse().clone());
        let source = match self.spare_libraries.pop() {
            Some(spare) => self.next_source(&spare, text, parse),
            None => items::new_source(&mut self.db, text, parse),
        };
        source.file.set_name(&mut self.db).to(file.name.clone());
        source
    }

    /// Tells the database which libraries a file imports.
    pub(super) fn connect(&mut self, source: &Source, imports: &Imports) {
        let file_of = |(reference, _): (Reference, _)| {
            let id = imports.target(&reference)?;
            let at = self.libraries.binary_search_by_key(&id, |library| library.id).ok()?;
            Some(self.libraries[at].source.file)
        };
        let mut seen = FxHashSet::default();
        let files = Reference::all(&source.parse).filter_map(file_of);
        let files = Vec::from_iter(files.filter(|&file| seen.insert(file)));
        if *source.file.libraries(&self.db) != files {
            source.file.set_libraries(&mut self.db).to(files);
        }
    }
}

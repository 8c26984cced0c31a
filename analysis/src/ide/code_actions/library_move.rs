//! Moves a definition, with the definitions that it needs, from a specification to a library.

use rustc_hash::FxHashSet;
use tlsf_syntax::format::{Options, format};
use tlsf_syntax::{Edit, Parse, Section, SyntaxKind, TextRange, ast, is_past_letter};

use crate::Analysis;
use crate::db::{Db, Item};
use crate::diagnostics::insertion::{self, Line};
use crate::files::{FileId, Reference};
use crate::hir::builtin::Builtin;
use crate::hir::entity::Entity;
use crate::hir::lower::body;
use crate::hir::resolve::{Global, declared, resolve};
use crate::hir::scope::own_names;
use crate::hir::types::is_sound;
use crate::lints::with_its_line;
use crate::source::Entry;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LibraryMove {
    pub title: String,
    /// In the document.
    pub edits: Vec<Edit>,
    pub destination: Destination,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Destination {
    Imported(FileId, Vec<Edit>),
    /// With its text.
    New(String),
}

/// The definitions to move, in source order.
struct Cargo {
    entries: Vec<Entry>,
    /// The names of libraries that they use.
    imported: Vec<Global>,
}

impl Analysis {
    /// For a cursor on the name of a definition: a move to each library that the file imports, and
    /// one to a new library of the name that `new_name` gives, in the folder of the file.
    pub fn library_moves(
        &self,
        range: TextRange,
        new_name: impl FnOnce() -> Option<String>,
    ) -> Vec<LibraryMove> {
        let found = self.occurrence_at(range.start()).filter(|it| it.declares);
        // The importers of a library would lose the name.
        let Some(Entity::Global(global)) = found.map(|it| it.symbol).filter(|_| !self.is_library())
        else {
            return Vec::new();
        };
        let Some(cargo) = self.query(|db| self.cargo(db, global.item)) else { return Vec::new() };
        let (mut removals, mut texts) = (Vec::new(), Vec::new());
        for entry in &cargo.entries {
            let comments = self.comments_on(entry.range).into_iter().map(|it| it.range());
            let whole = comments.fold(entry.range, TextRange::cover);
            removals.push(Edit::replace(with_its_line(self.text(), whole), ""));
            texts.push(self.moved_text(entry, whole));
        }
        let (text, name) = (texts.join("\n\n"), body(&self.db, global.item).own_name());
        let what = match cargo.entries.len() {
            1 => format!("`{name}`"),
            _ => format!("`{name}` and what it uses"),
        };
        let mut moves = Vec::new();
        for &file in self.source.file.libraries(&self.db) {
            let library = self.libraries.iter().find(|library| library.source.file == file);
            let library = library.filter(|it| self.imports.file(it.id).path.is_some());
            if let Some(id) = library.map(|library| library.id)
                && let Some(view) =
                    self.library_view(id).filter(|view| self.fits_into(view, &cargo))
                && let Some(edits) = insertion::append(&view, Section::Definitions, &text)
            {
                let title = format!("Move {what} to the library {}", file.name(&self.db));
                let destination = Destination::Imported(id, edits);
                moves.push(LibraryMove { title, edits: removals.clone(), destination });
            }
        }
        if self.keeps_names_clear(&cargo, None)
            && let Some(path) = new_name()
            && let Some(import) = insertion::append(self, Section::Import, &format!("\"{path}\";"))
            && let Some(library) = self.new_library(&cargo, &text)
        {
            let title = format!("Move {what} to a new library {path}");
            let mut edits = [import, removals].concat();
            edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
            moves.push(LibraryMove { title, edits, destination: Destination::New(library) });
        }
        moves
    }

    /// `None` if it needs a parameter or a signal, which no library can see.
    fn cargo(&self, db: &dyn Db, first: Item) -> Option<Cargo> {
        let (mut seen, mut pending) = (FxHashSet::from_iter([first]), vec![first]);
        let (mut entries, mut imported) = (Vec::new(), Vec::new());
        while let Some(item) = pending.pop() {
            let entry = self.source.entry(item).filter(|it| it.section == Section::Definitions)?;
            // A letter is a name or an operator by the declarations of its whole file.
            let mut tokens = item.tree(db).root().tokens();
            if !is_sound(db, item) || tokens.any(is_letter_as_name) {
                return None;
            }
            entries.push(entry);
            for &used in resolve(db, item).iter().flatten() {
                if self.library_of(used.item).is_some() {
                    imported.push(used);
                } else if seen.insert(used.item) {
                    pending.push(used.item);
                }
            }
        }
        entries.sort_by_key(|entry| entry.range.start());
        Some(Cargo { entries, imported })
    }

    /// With its comments and a `;`, and without the margin that it has here.
    fn moved_text(&self, entry: &Entry, whole: TextRange) -> String {
        let ends = entry.item.tree(&self.db).root().token(SyntaxKind::Semicolon).is_some();
        let mut text = self.slice(whole).to_owned();
        if !ends {
            text.insert((entry.range.end() - whole.start()).into(), ';');
        }
        let margin = format!("\n{}", Line::at(self.text(), entry.range.start()).indent);
        text.replace("\r\n", "\n").replace('\r', "\n").replace(&margin, "\n")
    }

    fn names<'a>(&'a self, cargo: &'a Cargo) -> impl Iterator<Item = (&'a str, Global)> {
        let names = cargo.entries.iter().flat_map(|it| declared(it.item, body(&self.db, it.item)));
        names.map(|(name, global)| (name.as_str(), global))
    }

    /// Whether no library but the destination defines one of the names, which only the file's own
    /// definition hides now.
    fn keeps_names_clear(&self, cargo: &Cargo, destination: Option<&Analysis>) -> bool {
        let libraries = self.source.file.libraries(&self.db).iter();
        let tables = Vec::from_iter(libraries.map(|&file| own_names(&self.db, file)));
        self.names(cargo).all(|(name, global)| {
            let namespace = global.namespace();
            tables.iter().all(|library| library.get(namespace, name).is_none())
                && destination.is_none_or(|it| it.scope().get(namespace, name).is_none())
        })
    }

    /// Whether each name means there what it means here, and none of the library's own changes.
    fn fits_into(&self, library: &Analysis, cargo: &Cargo) -> bool {
        let db = &self.db;
        let is_visible = |used: &Global| library.scope().value(used.name(db)) == Some(*used);
        let hides_builtin =
            Builtin::ALL.iter().any(|it| library.scope().value(it.name()).is_some());
        library.parse().errors().is_empty()
            && !library.parse().tree().root().tokens().any(is_letter_as_name)
            && !hides_builtin
            && self.names(cargo).all(|(name, _)| Builtin::named(name).is_none())
            && self.keeps_names_clear(cargo, Some(library))
            && cargo.imported.iter().all(is_visible)
    }

    fn new_library(&self, cargo: &Cargo, definitions: &str) -> Option<String> {
        let needed = FxHashSet::from_iter(
            cargo.imported.iter().filter_map(|it| Some(self.library_of(it.item)?.id)),
        );
        let sections = self.parse().file().sections().filter(|it| it.section() == Section::Import);
        let references = sections.flat_map(ast::SectionNode::items).filter_map(Reference::of);
        let is_needed = |reference: &Reference| {
            self.imports.target(reference).is_some_and(|id| needed.contains(&id))
        };
        let paths = references.filter(|(reference, _)| is_needed(reference));
        let imports = match String::from_iter(paths.map(|(_, path)| format!("{};\n", path.text())))
        {
            none if none.is_empty() => none,
            items => format!("IMPORT {{\n{items}}}\n"),
        };
        let text = format!("GLOBAL {{\n{imports}DEFINITIONS {{\n{definitions}\n}}\n}}\n");
        format(&Parse::new(&text, self.limits().depth), &text, &Options::default())
    }
}

fn is_letter_as_name(token: tlsf_syntax::Token<'_>) -> bool {
    token.kind() == SyntaxKind::Ident && is_past_letter(token.text())
}

//! Imports that fail, and the errors inside other files as they are told at the path.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::wording::counted;
use tlsf_syntax::{TextRange, with_stack};

use super::diagnostic::{Code, Diagnostic};
use super::errors::Collisions;
use crate::Analysis;
use crate::db::{FileInput, Limits};
use crate::files::{FileId, Links, Reference};

const MOST_CAUSES: usize = 100;
/// While another importer checks a library, this one looks so often whether it has been cancelled.
const PATIENCE: Duration = Duration::from_millis(10);

/// The errors of each library that has been looked at, which many files may import.
pub(crate) type LibraryErrors = FxHashMap<FileId, Arc<CheckedLibrary>>;

/// The errors of one version of a library, with all else that they depend on. Its importers share
/// this, so that only the first checks the whole library.
pub(crate) struct CheckedLibrary {
    errors: Vec<Diagnostic>,
    context: ImportContext,
    imported: Vec<Arc<CheckedLibrary>>,
}

#[derive(PartialEq)]
struct ImportContext {
    id: FileId,
    links: Links,
    is_finite: bool,
    limits: Limits,
}

impl Analysis {
    /// The paths that lead nowhere, and the libraries that have errors.
    pub(super) fn import_errors(&self, known: &mut LibraryErrors) -> Vec<Diagnostic> {
        let (mut errors, mut seen) = (Vec::new(), FxHashSet::default());
        for (reference, token) in Reference::all(self.parse()) {
            match self.imports.link(&reference) {
                None => {
                    let message = format!("{} has not been read", token.text());
                    errors.push(Diagnostic::new(Code::BadImport, token.range(), message));
                }
                Some(Err(error)) => {
                    errors.push(Diagnostic::new(error.code, token.range(), &error.message));
                }
                Some(&Ok(id)) if !reference.is_component() && seen.insert(id) => {
                    let inside = self.checked_library(id, known);
                    errors.extend(self.caused_by(token.range(), id, &inside.errors));
                }
                Some(Ok(_)) => {}
            }
        }
        errors
    }

    fn checked_library(&self, id: FileId, known: &mut LibraryErrors) -> Arc<CheckedLibrary> {
        if let Some(checked) = known.get(&id) {
            return checked.clone();
        }
        let links = self.imports.seen_from(id).links;
        let libraries = links.iter().filter(|it| !it.0.is_component()).flat_map(|it| &it.1);
        let imported =
            Vec::from_iter(libraries.map(|&it| with_stack(|| self.checked_library(it, known))));
        let is_finite = FileInput::get(&self.db).finite(&self.db);
        let context = ImportContext { id, links, is_finite, limits: self.limits() };

        let mut memo = loop {
            match self.imports.file(id).memo.try_lock_for(PATIENCE) {
                Some(memo) => break memo,
                None => self.check_cancelled(),
            }
        };
        let is_current = |shared: &Arc<CheckedLibrary>| {
            let versions = shared.imported.iter().map(Arc::as_ptr);
            shared.context == context && versions.eq(imported.iter().map(Arc::as_ptr))
        };
        let checked = match memo.clone().and_then(|it| it.downcast().ok()) {
            Some(shared) if is_current(&shared) => shared,
            _ => {
                let check = |view: Analysis| view.file_errors(Collisions::Allowed, known);
                let errors = self.library_view(id).map(check).unwrap_or_default();
                Arc::new(CheckedLibrary { errors, context, imported })
            }
        };
        *memo = Some(checked.clone());
        known.insert(id, checked.clone());
        checked
    }

    /// Whether a library that is missing or cannot be parsed may define what is unknown here.
    pub(super) fn may_lack_imported_names(&self) -> bool {
        let sections = self.parse().file().sections();
        let imports = sections.filter(|node| node.section() == tlsf_syntax::Section::Import);
        imports.flat_map(|node| node.items()).any(|item| {
            let library = Reference::of(item).and_then(|it| self.imports.target(&it.0));
            library.is_none_or(|id| !self.imports.file(id).parse().errors().is_empty())
        })
    }

    /// One error at a path for those of its file, with the code of the first.
    pub(crate) fn caused_by(
        &self,
        path: TextRange,
        file: FileId,
        errors: &[Diagnostic],
    ) -> Option<Diagnostic> {
        let (mut causes, mut seen) = (Vec::new(), FxHashSet::default());
        for error in errors {
            match error.causes.is_empty() {
                true => causes.push((file, Diagnostic { fixes: Vec::new(), ..error.clone() })),
                false => causes.extend_from_slice(&error.causes),
            }
        }
        causes.retain(|(file, cause)| seen.insert((*file, cause.range, cause.code)));
        let (inner, first) = causes.first()?;
        let (name, inner) = (&self.imports.file(file).name, self.imports.file(*inner));
        let place = format!("{}:{}", inner.name, inner.line_number(first.range.start()));
        let message = match causes.len() as u64 {
            1 => format!("`{name}` has an error, at {place}: {}", first.message),
            count => {
                let errors = counted(count, "error");
                format!("`{name}` has {errors}, the first at {place}: {}", first.message)
            }
        };
        let error = Diagnostic::new(first.code, path, message);
        causes.truncate(MOST_CAUSES);
        Some(Diagnostic { causes, ..error })
    }
}

//! Hands the analysis the files that a document names: open ones as they are in the editor, and
//! others from disk, where a file is read again only if its date or size has changed.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use tlsf_analysis::{FileKind, FileReader, Host, Limits, ReadError, SourceFile};
use tower_lsp::lsp_types::Url;

use super::{OpenFile, Workspace, path_of};
use crate::imports;
use crate::lsp::session::locked;

pub(super) type ReadFiles = HashMap<(PathBuf, FileKind), ReadFile>;

#[derive(Clone)]
pub(super) struct ReadFile {
    /// `None` if it is not known to be what is on disk.
    pub stamp: Option<(Stamp, Limits)>,
    file: Result<Arc<SourceFile>, ReadError>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Stamp {
    modified: SystemTime,
    pub bytes: u64,
}

impl Stamp {
    pub fn of(path: &Path) -> Option<Stamp> {
        let metadata = path.metadata().ok()?;
        Some(Stamp { modified: metadata.modified().ok()?, bytes: metadata.len() })
    }
}

/// The known version if nothing has changed, so that its importers need no new check.
pub(super) fn unless_same(new: SourceFile, known: Option<ReadFile>) -> Arc<SourceFile> {
    match known.map(|known| known.file) {
        Some(Ok(known)) if known.has_content_of(&new) => known,
        _ => Arc::new(new),
    }
}

/// Sees each file in one version for as long as it lives.
pub struct Reader<'a> {
    workspace: &'a Workspace,
    limits: Limits,
    open: Vec<Arc<OpenFile>>,
    real_paths: RefCell<HashMap<PathBuf, Result<PathBuf, ReadError>>>,
    seen: RefCell<ReadFiles>,
}

impl Workspace {
    pub fn reader(&self, limits: Limits) -> Reader<'_> {
        let mut open = Vec::from_iter(locked(&self.open).values().cloned());
        open.sort_by(|one, other| one.uri.cmp(&other.uri));
        Reader { open, ..self.reader_of_saved(limits) }
    }

    /// It ignores the edits that are not saved.
    pub fn reader_of_saved(&self, limits: Limits) -> Reader<'_> {
        let (open, real_paths, seen) = Default::default();
        Reader { workspace: self, limits, open, real_paths, seen }
    }
}

impl Reader<'_> {
    /// Keeps what it has read for the readers after it, in place of what was kept before.
    pub fn keep(self) {
        *locked(&self.workspace.read) = self.seen.into_inner();
    }

    pub fn open_files(&self) -> &[Arc<OpenFile>] {
        &self.open
    }

    /// For a text that stands in for the document at `uri`.
    pub fn host(&self, uri: &Url, text: String) -> Host {
        let path = path_of(uri);
        let name = path.as_ref().map_or_else(|| uri.to_string(), |path| self.workspace.name(path));
        Host::of_file(&SourceFile::text(name, path, Arc::new(text), self.limits), self)
    }

    fn open_at(&self, path: &Path) -> Option<&Arc<SourceFile>> {
        self.open.iter().map(|it| &it.file).find(|file| file.path.as_deref() == Some(path))
    }

    fn real_path(&self, path: &Path) -> Result<PathBuf, ReadError> {
        path.canonicalize().or_else(|error| {
            // A document may be open before it is first saved.
            let real = super::real_path(path);
            if self.open_at(&real).is_some() { Ok(real) } else { Err(imports::unreadable(error)) }
        })
    }

    fn load(&self, key @ (path, kind): &(PathBuf, FileKind)) -> ReadFile {
        if let Some(open) = self.open_at(path).filter(|_| *kind == FileKind::Tlsf) {
            return ReadFile { stamp: None, file: Ok(open.clone()) };
        }
        let stamp = Stamp::of(path).map(|stamp| (stamp, self.limits));
        let known = locked(&self.workspace.read).get(key).cloned();
        match known {
            Some(known) if known.stamp.is_some() && known.stamp == stamp => known,
            known => {
                let file = imports::read(path, *kind, self.workspace.name(path), self.limits);
                ReadFile { stamp, file: file.map(|file| unless_same(file, known)) }
            }
        }
    }
}

impl FileReader for Reader<'_> {
    fn read(&self, path: &Path, kind: FileKind) -> Result<Arc<SourceFile>, ReadError> {
        let mut real_paths = self.real_paths.borrow_mut();
        let real =
            real_paths.entry(path.to_owned()).or_insert_with(|| self.real_path(path)).clone()?;
        let mut seen = self.seen.borrow_mut();
        seen.entry((real, kind)).or_insert_with_key(|key| self.load(key)).file.clone()
    }
}

//! Searches the workspace for the files that use others, and for libraries.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use dashmap::DashMap;
use tlsf_analysis::ide::completion::Surroundings;
use tlsf_analysis::{FileKind, Limits, SourceFile};

use super::reader::Stamp;
use super::{Reader, Workspace, relative_path};
use crate::imports;
use crate::lsp::session::locked;

/// A workspace may be a whole home folder.
const MOST_ENTRIES_VISITED: usize = 100_000;
/// Completion offers no more libraries than these, and none that is larger.
const MOST_LIBRARIES: usize = 100;
const LARGEST_LIBRARY: u64 = 1 << 20;
/// How long a completion waits for the search for libraries, which goes on for the next one.
const PATIENCE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub(super) struct WorkspaceIndex {
    /// Whether each file may name others, as of its stamp.
    importers: DashMap<PathBuf, (Stamp, bool)>,
    /// Each file that is no library, as of its stamp.
    specifications: DashMap<PathBuf, Stamp>,
    libraries: Mutex<Vec<Arc<SourceFile>>>,
    is_current: AtomicBool,
}

impl WorkspaceIndex {
    pub fn outdate(&self) {
        self.is_current.store(false, Ordering::Relaxed);
    }
}

impl Workspace {
    /// The real paths of the `.tlsf` files in the folders, and directly in `also`.
    pub fn files(&self, also: Option<&Path>) -> BTreeSet<PathBuf> {
        let folders = Vec::from_iter(locked(&self.folders).iter().map(|it| it.real.clone()));
        let beside = also.map(|folder| ignore::WalkBuilder::new(folder).max_depth(Some(1)).build());
        let entries = beside.into_iter().chain(folders.iter().map(ignore::Walk::new)).flatten();
        let paths = entries.take(MOST_ENTRIES_VISITED).flatten().map(ignore::DirEntry::into_path);
        let paths = paths.filter(|path| FileKind::of(path) == Some(FileKind::Tlsf));
        paths.filter_map(|path| path.canonicalize().ok()).collect()
    }

    /// The open documents, and the files in the workspace or in `also`, that may name other files.
    pub fn importers(
        &self,
        reader: &Reader<'_>,
        also: Option<&Path>,
        limits: Limits,
    ) -> Vec<Arc<SourceFile>> {
        let open = reader.open_files().iter().map(|open| open.file.clone());
        let mut found = Vec::from_iter(open);
        let mut paths = self.files(also);
        found.iter().flat_map(|file| &file.path).for_each(|path| _ = paths.remove(path));
        for path in paths {
            let Some(stamp) = Stamp::of(&path) else { continue };
            if self.index.importers.get(&path).is_some_and(|known| *known == (stamp, false)) {
                continue;
            }
            let file = imports::read(&path, FileKind::Tlsf, self.name(&path), limits).ok();
            let file = file.filter(SourceFile::may_import);
            self.index.importers.insert(path, (stamp, file.is_some()));
            found.extend(file.map(Arc::new));
        }
        found.retain(|file| file.may_import());
        found
    }

    fn find_libraries(&self, limits: Limits) {
        let library = |path: PathBuf| {
            let stamp = Stamp::of(&path).filter(|stamp| stamp.bytes <= LARGEST_LIBRARY)?;
            if self.index.specifications.get(&path).is_some_and(|known| *known == stamp) {
                return None;
            }
            let file = imports::read(&path, FileKind::Tlsf, self.name(&path), limits).ok()?;
            // Most files can be told from a library without parsing them.
            let has_info =
                ["SEMANTICS:", "TARGET:"].iter().all(|it| file.source_text().contains(it));
            if has_info || !file.is_library() {
                self.index.specifications.insert(path, stamp);
                return None;
            }
            Some(Arc::new(file))
        };
        let found = self.files(None).into_iter().filter_map(library).take(MOST_LIBRARIES).collect();
        *locked(&self.index.libraries) = found;
    }
}

/// The files around one document.
pub struct Neighbourhood {
    pub workspace: Arc<Workspace>,
    /// Of the document.
    pub path: Option<PathBuf>,
    pub limits: Limits,
}

impl Surroundings for Neighbourhood {
    fn libraries(&self) -> Vec<(String, Arc<SourceFile>)> {
        let Some(folder) = self.path.as_deref().and_then(Path::parent) else { return Vec::new() };
        let index = &self.workspace.index;
        if !index.is_current.swap(true, Ordering::Relaxed) {
            let (workspace, limits, (done, ended)) =
                (self.workspace.clone(), self.limits, mpsc::channel());
            std::thread::spawn(move || {
                workspace.find_libraries(limits);
                done.send(())
            });
            _ = ended.recv_timeout(PATIENCE);
        }
        let reader = self.workspace.reader(self.limits);
        let open = reader.open_files().iter().map(|open| open.file.clone());
        let mut files = Vec::from_iter(open.chain(locked(&index.libraries).iter().cloned()));
        files.sort_by(|one, other| one.path.cmp(&other.path));
        files.dedup_by(|later, first| later.path == first.path);
        let offer = |file: Arc<SourceFile>| {
            let path = file.path.as_deref().filter(|&path| Some(path) != self.path.as_deref())?;
            // It would import the document, and so itself.
            let imports = tlsf_analysis::Imports::read(&file, &reader);
            let is_cyclic = imports.files().any(|(_, used)| used.path == self.path);
            let uri = self.workspace.uri_at(path);
            let is_copy = uri.is_some_and(|uri| self.workspace.scratch.is_built_in(&uri));
            if is_cyclic || is_copy { None } else { Some((relative_path(path, folder)?, file)) }
        };
        files.into_iter().filter(|file| file.is_library()).filter_map(offer).collect()
    }

    fn entries(&self, folder: &str) -> Vec<(String, bool)> {
        let own = self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new("."));
        let entries = std::fs::read_dir(own.join(folder)).into_iter().flatten().flatten();
        let entries = entries.take(MOST_ENTRIES_VISITED).filter(|it| Some(it.path()) != self.path);
        let entry =
            |it: std::fs::DirEntry| Some((it.file_name().into_string().ok()?, it.path().is_dir()));
        let mut found = Vec::from_iter(entries.filter_map(entry));
        found.sort();
        found
    }
}

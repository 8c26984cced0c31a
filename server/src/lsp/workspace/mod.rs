//! The files that the server knows of: the folders of the workspace, the open documents, and what
//! has been read from disk.

mod index;
mod reader;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use tlsf_analysis::{FileKind, Host, SourceFile};
use tower_lsp::lsp_types::Url;

use super::scratch::Scratch;
use super::session::locked;
use crate::imports;
pub use index::Neighbourhood;
pub use reader::{Reader, Stamp};

#[derive(Default)]
pub struct Workspace {
    folders: Mutex<Vec<Folder>>,
    open: Mutex<HashMap<Url, Arc<OpenFile>>>,
    /// What the open documents import, or have tried to.
    read: Mutex<reader::ReadFiles>,
    index: index::WorkspaceIndex,
    /// Has answers and built-in libraries as files, once an editor needs to show them.
    pub scratch: Scratch,
}

struct Folder {
    /// As the client names it.
    named: PathBuf,
    real: PathBuf,
}

pub struct OpenFile {
    pub uri: Url,
    pub version: i32,
    pub file: Arc<SourceFile>,
}

/// Without symbolic links, as far as the path exists.
pub fn real_path(path: &Path) -> PathBuf {
    let of_ancestor = |ancestor: &Path| {
        let (real, rest) = (ancestor.canonicalize().ok()?, path.strip_prefix(ancestor).ok()?);
        Some(real.components().chain(rest.components()).collect())
    };
    path.ancestors().find_map(of_ancestor).unwrap_or_else(|| path.to_owned())
}

/// `None` for a document that is no file, such as a new one without a name.
pub fn path_of(uri: &Url) -> Option<PathBuf> {
    if uri.scheme() == "file" { Some(real_path(&uri.to_file_path().ok()?)) } else { None }
}

/// As an import writes it. `None` if no such text leads there.
pub fn relative_path(target: &Path, folder: &Path) -> Option<String> {
    let path = pathdiff::diff_paths(target, folder)?;
    let text = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    (path.is_relative() && !text.contains('"')).then_some(text)
}

impl Workspace {
    pub fn change_folders(
        &self,
        added: impl IntoIterator<Item = Url>,
        removed: impl IntoIterator<Item = Url>,
    ) {
        let removed = Vec::from_iter(removed.into_iter().filter_map(|uri| uri.to_file_path().ok()));
        let added = added.into_iter().filter_map(|uri| uri.to_file_path().ok());
        let mut folders = locked(&self.folders);
        folders.retain(|folder| !removed.contains(&folder.named));
        folders.extend(added.map(|named| Folder { real: real_path(&named), named }));
        self.index.outdate();
    }

    pub fn holds(&self, path: &Path) -> bool {
        locked(&self.folders).iter().any(|folder| path.starts_with(&folder.real))
    }

    fn name(&self, path: &Path) -> String {
        imports::name(path, locked(&self.folders).iter().map(|folder| folder.real.as_path()))
    }

    /// Makes this version of a document the one that others import.
    pub fn note_open(
        &self,
        uri: &Url,
        path: Option<PathBuf>,
        version: i32,
        host: &Host,
    ) -> Arc<SourceFile> {
        let name = path.as_ref().map_or_else(|| uri.to_string(), |path| self.name(path));
        let known =
            path.clone().and_then(|path| locked(&self.read).remove(&(path, FileKind::Tlsf)));
        let file = reader::unless_same(host.as_file(name, path), known);
        let open = OpenFile { uri: uri.clone(), version, file: file.clone() };
        locked(&self.open).insert(uri.clone(), Arc::new(open));
        file
    }

    pub fn note_closed(&self, uri: &Url) {
        locked(&self.open).remove(uri);
    }

    /// Files may have come, gone or changed, even if their dates are the same.
    pub fn note_disk_change(&self) {
        locked(&self.read).values_mut().for_each(|known| known.stamp = None);
        self.index.outdate();
    }

    pub fn open_file(&self, uri: &Url) -> Option<Arc<OpenFile>> {
        locked(&self.open).get(uri).cloned()
    }

    /// In the spelling that the client knows, if it is open or in one of the folders.
    pub fn uri_of(&self, file: &SourceFile) -> Option<Url> {
        if let Some(open) = locked(&self.open).values().find(|it| it.file.is_same_file(file)) {
            return Some(open.uri.clone());
        }
        match &file.path {
            Some(path) => self.uri_at(path),
            None => {
                let copy =
                    self.scratch.built_in(&format!("{}.tlsf", file.name), file.source_text());
                Url::from_file_path(copy.ok()?).ok()
            }
        }
    }

    pub fn uri_at(&self, path: &Path) -> Option<Url> {
        let respelt = |it: &Folder| Some(it.named.join(path.strip_prefix(&it.real).ok()?));
        let named = locked(&self.folders).iter().find_map(respelt);
        Url::from_file_path(named.as_deref().unwrap_or(path)).ok()
    }
}

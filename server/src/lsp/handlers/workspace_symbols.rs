//! `workspace/symbol`: the names in open documents and in the files of the workspace.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use dashmap::DashMap;
use tlsf_analysis::{Host, Limits};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{SymbolInformation, Url};

use crate::lines::Lines;
use crate::lsp::capabilities::Abilities;
use crate::lsp::session::{Session, locked};
use crate::lsp::{saved_text, to_proto};

const MOST_RESULTS: usize = 500;

/// A workspace may be a whole home folder, and larger files are generated.
const MOST_ENTRIES_VISITED: usize = 100_000;
const LARGEST_FILE: u32 = 1 << 20;

/// The folders of the workspace, and the names in those of their files that have been read.
#[derive(Default)]
pub struct Workspace {
    folders: Mutex<Vec<PathBuf>>,
    files: DashMap<PathBuf, (SystemTime, Arc<Vec<SymbolInformation>>)>,
}

impl Workspace {
    pub fn change_folders(
        &self,
        added: impl IntoIterator<Item = Url>,
        removed: impl IntoIterator<Item = Url>,
    ) {
        let removed: Vec<PathBuf> =
            removed.into_iter().filter_map(|uri| uri.to_file_path().ok()).collect();
        let mut folders = locked(&self.folders);
        folders.retain(|folder| !removed.contains(folder));
        folders.extend(added.into_iter().filter_map(|uri| uri.to_file_path().ok()));
        self.files.clear();
    }

    fn specifications(&self) -> Vec<PathBuf> {
        let folders = locked(&self.folders).clone();
        let entries =
            folders.iter().flat_map(ignore::Walk::new).take(MOST_ENTRIES_VISITED).flatten();
        let mut paths: Vec<PathBuf> = entries
            .map(ignore::DirEntry::into_path)
            .filter(|path| path.extension().is_some_and(|extension| extension == "tlsf"))
            .collect();
        paths.sort();
        paths.dedup();
        paths
    }

    fn names_in(&self, path: &Path, client: &Abilities) -> Option<Arc<Vec<SymbolInformation>>> {
        let modified = path
            .metadata()
            .ok()
            .filter(|metadata| metadata.is_file() && metadata.len() <= LARGEST_FILE.into())?
            .modified()
            .ok()?;
        if let Some(known) = self.files.get(path).filter(|known| known.0 == modified) {
            return Some(known.1.clone());
        }
        let text = saved_text::read(path, LARGEST_FILE).ok()?;
        let analysis = Host::new(text, Limits::default()).into_analysis();
        let lines = Lines::new(analysis.text().clone(), client.unit());
        let uri = Url::from_file_path(path).ok()?;
        let found = Arc::new(to_proto::flat_symbols(&analysis.outline(), &uri, &lines, client));
        self.files.insert(path.to_owned(), (modified, found.clone()));
        Some(found)
    }
}

/// The names that hold the letters of the query in order: those of open documents first.
pub async fn search(session: &Session, query: &str) -> Result<Vec<SymbolInformation>> {
    let query = query.to_ascii_lowercase();
    let fits = move |symbol: &SymbolInformation| {
        let mut letters = symbol.name.chars();
        query.chars().all(|wanted| letters.any(|letter| letter.to_ascii_lowercase() == wanted))
    };
    let mut open: Vec<Url> = session.documents.iter().map(|entry| entry.key().clone()).collect();
    open.sort();
    let mut found = Vec::new();
    for uri in &open {
        let in_document = session.answer(uri, |snapshot| {
            let outline = snapshot.analysis.outline();
            Ok(to_proto::flat_symbols(
                &outline,
                &snapshot.uri,
                &snapshot.lines,
                &snapshot.abilities,
            ))
        });
        found.extend(in_document.await.unwrap_or_default().into_iter().filter(&fits));
    }
    let (workspace, client) = (session.workspace.clone(), session.abilities());
    let on_disk = tokio::task::spawn_blocking(move || {
        let open: Vec<PathBuf> = open.iter().filter_map(|uri| uri.to_file_path().ok()).collect();
        let files = workspace
            .specifications()
            .into_iter()
            .filter(|path| !open.contains(path))
            .filter_map(|path| workspace.names_in(&path, &client));
        files
            .flat_map(|names| {
                names.iter().filter(|symbol| fits(symbol)).cloned().collect::<Vec<_>>()
            })
            .take(MOST_RESULTS)
            .collect::<Vec<_>>()
    });
    found.extend(on_disk.await.unwrap_or_default());
    found.truncate(MOST_RESULTS);
    Ok(found)
}

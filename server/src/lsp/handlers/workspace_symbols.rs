//! `workspace/symbol`: the names in open documents and in the files of the workspace.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use dashmap::DashMap;
use tlsf_analysis::{Host, Limits};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{SymbolInformation, Url};

use crate::lines::Lines;
use crate::lsp::capabilities::Abilities;
use crate::lsp::session::Session;
use crate::lsp::workspace::{Workspace, path_of};
use crate::lsp::{saved_text, to_proto};

const MOST_RESULTS: usize = 500;

/// Larger files are generated.
const LARGEST_FILE: u32 = 1 << 20;

/// The names in those files of the workspace that have been read.
#[derive(Default)]
pub struct SymbolCache {
    files: DashMap<PathBuf, (SystemTime, Arc<Vec<SymbolInformation>>)>,
}

impl SymbolCache {
    fn names_in(
        &self,
        workspace: &Workspace,
        path: &Path,
        client: &Abilities,
    ) -> Option<Arc<Vec<SymbolInformation>>> {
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
        let uri = workspace.uri_at(path)?;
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
    let symbols = session.symbols.clone();
    let on_disk = tokio::task::spawn_blocking(move || {
        let open: Vec<PathBuf> = open.iter().filter_map(path_of).collect();
        let files = workspace
            .files(None)
            .into_iter()
            .filter(|path| !open.contains(path))
            .filter_map(|path| symbols.names_in(&workspace, &path, &client));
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

//! `workspace/symbol`: the names in open documents and in the files of the workspace.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use tlsf_analysis::{Host, Limits};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{SymbolInformation, Url};

use crate::lines::Lines;
use crate::lsp::session::Session;
use crate::lsp::snapshot::{Snapshot, off_thread};
use crate::lsp::workspace::{Stamp, path_of};
use crate::lsp::{saved_text, to_proto};

const MOST_RESULTS: usize = 500;

/// Larger files are generated.
const LARGEST_FILE: u32 = 1 << 20;

/// The names in those files of the workspace that have been read.
pub type SymbolCache = DashMap<PathBuf, (Stamp, Arc<[SymbolInformation]>)>;

fn names_on_disk(session: &Session, path: &Path) -> Option<Arc<[SymbolInformation]>> {
    let stamp = Stamp::of(path).filter(|stamp| stamp.bytes <= LARGEST_FILE.into())?;
    if let Some(known) = session.symbols.get(path).filter(|known| known.0 == stamp) {
        return Some(known.1.clone());
    }
    let text = saved_text::read(path, LARGEST_FILE).ok()?;
    let analysis = Host::new(text, Limits::default()).into_analysis();
    let (uri, client) = (session.workspace.uri_at(path)?, session.abilities());
    let lines = Lines::new(analysis.text().clone(), client.unit());
    let found =
        Arc::<[_]>::from(to_proto::flat_symbols(&analysis.outline(), &uri, &lines, &client));
    session.symbols.insert(path.to_owned(), (stamp, found.clone()));
    Some(found)
}

/// The names that hold the letters of the query in order: those of open documents first.
pub async fn search(session: &Arc<Session>, query: &str) -> Result<Vec<SymbolInformation>> {
    let query = query.to_ascii_lowercase();
    let fits = move |symbol: &SymbolInformation| {
        let mut letters = symbol.name.chars();
        query.chars().all(|wanted| letters.any(|letter| letter.to_ascii_lowercase() == wanted))
    };
    let mut open: Vec<Url> = session.documents.iter().map(|entry| entry.key().clone()).collect();
    open.sort();
    let mut found = Vec::new();
    for uri in &open {
        let in_document =
            session.answer(uri, |Snapshot { analysis, uri, lines, abilities, .. }| {
                Ok(to_proto::flat_symbols(&analysis.outline(), uri, lines, abilities))
            });
        found.extend(in_document.await.unwrap_or_default().into_iter().filter(&fits));
    }
    let session = session.clone();
    let on_disk = off_thread(move || {
        let open: Vec<PathBuf> = open.iter().filter_map(path_of).collect();
        let closed = session.workspace.files(None).into_iter().filter(|path| !open.contains(path));
        let files = closed.filter_map(|path| names_on_disk(&session, &path));
        let fitting =
            files.flat_map(|all| Vec::from_iter(all.iter().filter(|it| fits(it)).cloned()));
        Vec::from_iter(fitting.take(MOST_RESULTS))
    });
    found.extend(on_disk.await.unwrap_or_default());
    found.truncate(MOST_RESULTS);
    Ok(found)
}

//! Document and workspace symbols.

// lsp-types marks a field as deprecated that its structs cannot be built without.
#![allow(deprecated)]

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use dashmap::DashMap;
use tlsf_analysis::ide::SymbolKind as Name;
use tlsf_analysis::ide::outline::{OutlineKind, OutlineNode};
use tlsf_analysis::{Host, Limits};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::session::{Session, locked};
use super::snapshot::{Snapshot, range};
use crate::encoding;
use crate::lines::Lines;

const MOST_RESULTS: usize = 500;

/// A workspace may be a whole home folder, and larger files are generated.
const MOST_ENTRIES_VISITED: usize = 100_000;
const LARGEST_FILE: u64 = 1 << 20;

pub fn symbol_kind(kind: OutlineKind, client: &Abilities) -> SymbolKind {
    match kind {
        OutlineKind::Part => SymbolKind::NAMESPACE,
        OutlineKind::Formula => SymbolKind::BOOLEAN,
        OutlineKind::Name(Name::Function) => SymbolKind::FUNCTION,
        OutlineKind::Name(Name::Enum) => SymbolKind::ENUM,
        OutlineKind::Name(Name::EnumValue)
            if client.lists("/textDocument/documentSymbol/symbolKind/valueSet", 22) =>
        {
            SymbolKind::ENUM_MEMBER
        }
        OutlineKind::Name(Name::Constant | Name::EnumValue) => SymbolKind::CONSTANT,
        OutlineKind::Name(Name::Input | Name::Output) => SymbolKind::PROPERTY,
        OutlineKind::Name(Name::Parameter | Name::Argument | Name::Variable) => {
            SymbolKind::VARIABLE
        }
    }
}

pub fn document_symbols(snapshot: &Snapshot) -> DocumentSymbolResponse {
    let outline = snapshot.analysis.outline();
    if snapshot.abilities.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        DocumentSymbolResponse::Nested(
            outline.into_iter().map(|node| nested(snapshot, node)).collect(),
        )
    } else {
        DocumentSymbolResponse::Flat(names(
            &outline,
            None,
            &snapshot.uri,
            &snapshot.lines,
            &snapshot.abilities,
        ))
    }
}

fn nested(snapshot: &Snapshot, node: OutlineNode) -> DocumentSymbol {
    DocumentSymbol {
        name: node.name,
        detail: node.detail,
        kind: symbol_kind(node.kind, &snapshot.abilities),
        range: snapshot.range(node.range),
        selection_range: snapshot.range(node.focus),
        children: Some(node.children.into_iter().map(|child| nested(snapshot, child)).collect()),
        tags: None,
        deprecated: None,
    }
}

/// The declared names of an outline.
fn names(
    nodes: &[OutlineNode],
    container: Option<&str>,
    uri: &Url,
    lines: &Lines,
    client: &Abilities,
) -> Vec<SymbolInformation> {
    let with_children = |node: &OutlineNode| {
        let own = matches!(node.kind, OutlineKind::Name(_)).then(|| SymbolInformation {
            name: node.name.clone(),
            kind: symbol_kind(node.kind, client),
            location: Location { uri: uri.clone(), range: range(lines, node.focus) },
            container_name: container.map(str::to_owned),
            tags: None,
            deprecated: None,
        });
        own.into_iter().chain(names(&node.children, Some(&node.name), uri, lines, client))
    };
    nodes.iter().flat_map(with_children).collect()
}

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
            .filter(|metadata| metadata.is_file() && metadata.len() <= LARGEST_FILE)?
            .modified()
            .ok()?;
        if let Some(known) = self.files.get(path).filter(|known| known.0 == modified) {
            return Some(known.1.clone());
        }
        let (text, _) = encoding::decode(std::fs::read(path).ok()?, false).ok()?;
        let analysis = Host::new(text, Limits::default()).into_analysis();
        let lines = Lines::new(analysis.text().clone(), client.unit());
        let found = Arc::new(names(
            &analysis.outline(),
            None,
            &Url::from_file_path(path).ok()?,
            &lines,
            client,
        ));
        self.files.insert(path.to_owned(), (modified, found.clone()));
        Some(found)
    }
}

/// The names that hold the letters of the query in order: those of open documents first.
pub async fn workspace_symbols(session: &Session, query: &str) -> Result<Vec<SymbolInformation>> {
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
            Ok(names(
                &snapshot.analysis.outline(),
                None,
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

//! Keeps each open document linked to the current versions of the files that it names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};
use tlsf_analysis::Imports;
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{TextDocumentIdentifier, Url};

use super::documents::Document;
use super::publishing::Revision;
use super::session::{Session, locked};
use super::workspace::Reader;
use super::{background_check, preview_file};

pub const IMPORTABLE_FILES: &str = "*.{tlsf,aag,aig}";
const WATCHING: &str = "workspace/didChangeWatchedFiles";

/// Tells a client that its views of a document are out of date, though the text is the same.
enum ImportsChanged {}

impl Notification for ImportsChanged {
    type Params = TextDocumentIdentifier;
    const METHOD: &'static str = "$/tlsf/importsChanged";
}

impl Document {
    /// Gives its imports if they have changed. One that `is_edited` has its new revision already.
    fn link(&mut self, reader: &Reader, is_edited: bool) -> Option<Imports> {
        if !is_edited && self.host.imports().is_empty() {
            return None;
        }
        let imports = Imports::read(&self.file, reader);
        if imports == *self.host.imports() {
            return None;
        }
        if !is_edited {
            self.cancel();
            self.revision = Revision::new(self.revision.version);
        }
        self.host.set_imports(imports.clone());
        Some(imports)
    }
}

impl Session {
    /// Links every document again. Those whose files have changed are checked anew, and returned;
    /// `edited` is checked in any case.
    pub(super) fn relink(self: &Arc<Self>, edited: Option<&Url>) -> Vec<Url> {
        let reader = self.workspace.reader(self.settings().limits());
        let (mut changed, mut paths) = (Vec::new(), Vec::new());
        // Each is checked as soon as it is linked, while this thread goes on with the others.
        let others = self
            .documents
            .iter()
            .map(|entry| entry.key().clone())
            .filter(|uri| Some(uri) != edited);
        for uri in Vec::from_iter(edited.cloned().into_iter().chain(others)) {
            let is_edited = Some(&uri) == edited;
            let linked = self.with_document(&uri, |it| it.link(&reader, is_edited)).flatten();
            paths.extend(linked.iter().flat_map(Imports::files).filter_map(|it| it.1.path.clone()));
            if is_edited || linked.is_some() {
                self.diagnose(&uri);
                changed.extend((!is_edited).then_some(uri));
            }
        }
        reader.keep();
        if !changed.is_empty() {
            self.refresh_views();
            let (client, changed) = (self.client.clone(), changed.clone());
            tokio::spawn(async move {
                for uri in changed {
                    let document = TextDocumentIdentifier { uri };
                    client.send_notification::<ImportsChanged>(document).await;
                }
            });
        }
        self.watch_folders_of(&paths);
        changed
    }

    /// The open documents that use one of these files, directly or not.
    pub(super) fn importers_of(&self, paths: &[PathBuf]) -> Vec<Url> {
        let is_used = |imports: &Imports| {
            imports.files().any(|(_, file)| file.path.as_ref().is_some_and(|it| paths.contains(it)))
        };
        let importers = self.documents.iter().filter(|entry| is_used(locked(entry).host.imports()));
        importers.map(|entry| entry.key().clone()).collect()
    }

    /// After these files were saved or have changed on disk, and perhaps others too.
    pub(super) async fn follow_disk(self: &Arc<Self>, paths: &[PathBuf]) {
        self.workspace.note_disk_change();
        let mut affected = self.relink(None);
        affected.extend(self.importers_of(paths));
        affected.sort();
        affected.dedup();
        let mut saves = Vec::new();
        for uri in affected {
            background_check::start_if_saved(self, uri.clone());
            saves.extend(self.last_save(&uri).map(|save| (uri, save)));
        }
        let previews =
            saves.iter().map(|(uri, save)| preview_file::write_on_save(self, uri, save.clone()));
        futures::future::join_all(previews).await;
    }

    pub(super) fn watch_files(&self) {
        self.watch("workspace".into(), json!(format!("**/{IMPORTABLE_FILES}")));
    }

    /// A plain pattern covers only the workspace.
    fn watch_folders_of(&self, files: &[PathBuf]) {
        if files.is_empty() || !self.abilities().has(&format!("/{WATCHING}/relativePatternSupport"))
        {
            return;
        }
        for folder in files.iter().filter_map(|file| Path::parent(file)) {
            if !self.workspace.holds(folder)
                && self.watched.insert(folder.to_owned())
                && let Ok(base) = Url::from_file_path(folder)
            {
                self.watch(base.to_string(), json!({"baseUri": base, "pattern": IMPORTABLE_FILES}));
            }
        }
    }

    fn watch(&self, id: String, pattern: Value) {
        let options = json!({"watchers": [{"globPattern": pattern}]});
        self.register(format!("watch {id}"), WATCHING, Some(options));
    }
}

//! The open documents and their edits. All of this runs without awaiting, and so in order.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use tlsf_analysis::{Host, Limits, SourceFile};
use tlsf_syntax::Edit;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{
    DidChangeTextDocumentParams, TextDocumentContentChangeEvent, TextDocumentItem, Url,
};

use super::background_check;
use super::from_proto::{self, Target};
use super::preview_file::Save;
use super::publishing::Revision;
use super::session::{Session, locked};
use super::snapshot::{Snapshot, off_thread};
use super::workspace::path_of;
use crate::lines::Lines;

pub struct Document {
    pub(super) host: Host,
    /// This version, as other documents import it.
    pub(super) file: Arc<SourceFile>,
    version: i32,
    lines: Arc<Lines>,
    pub(super) revision: Arc<Revision>,
    /// The text when it was opened or last saved.
    last_saved: Arc<String>,
}

impl Document {
    pub fn cancel(&mut self) {
        self.revision.outdate();
        self.host.cancel();
    }
}

/// If the parser panics, the text is kept unparsed: later edits must still find it as the client has it.
fn host_for(text: &str, limits: Limits) -> Host {
    catch_unwind(|| Host::new(text.to_owned(), limits))
        .unwrap_or_else(|_| Host::new(text.to_owned(), Limits { file_size: 0, ..limits }))
}

fn apply(host: &mut Host, lines: &Lines, change: &TextDocumentContentChangeEvent, limits: Limits) {
    let range = change.range.map(|range| from_proto::text_range(lines, range));
    let applied = catch_unwind(AssertUnwindSafe(|| match range {
        Some(range) => host.edit(range, &change.text),
        None => host.set_text(&change.text),
    }));
    if applied.is_err() {
        let text = range.map_or_else(
            || change.text.clone(),
            |range| Edit::apply_all(&[Edit::replace(range, &change.text)], lines.text()),
        );
        *host = host_for(&text, limits);
    }
}

impl Session {
    pub fn open(self: &Arc<Self>, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) {
        let host = host_for(&text, self.settings().limits());
        let lines = Arc::new(Lines::new(host.text().clone(), self.abilities().unit()));
        let last_saved = host.text().clone();
        let file = self.workspace.note_open(&uri, path_of(&uri), version, &host);
        let revision = Revision::new(Some(version));
        let document = Document { host, file, version, lines, revision, last_saved };
        if let Some(replaced) = self.documents.insert(uri.clone(), Mutex::new(document)) {
            locked(&replaced).cancel();
        }
        for importer in self.relink(Some(&uri)) {
            background_check::start_if_saved(self, importer);
        }
    }

    pub fn change(self: &Arc<Self>, params: &DidChangeTextDocumentParams) {
        let (limits, unit) = (self.settings().limits(), self.abilities().unit());
        self.revise(&params.text_document.uri, |Document { host, version, lines, .. }| {
            *version = params.text_document.version;
            for change in &params.content_changes {
                apply(host, lines, change, limits);
                *lines = Arc::new(Lines::new(host.text().clone(), unit));
            }
        });
    }

    /// Cancels the work on a document, changes it, and has it and its importers checked again.
    pub fn revise<T>(
        self: &Arc<Self>,
        uri: &Url,
        change: impl FnOnce(&mut Document) -> T,
    ) -> Option<T> {
        let result = self.with_document(uri, |document| {
            document.cancel();
            let result = change(document);
            document.revision = Revision::new(Some(document.version));
            let path = document.file.path.clone();
            document.file = self.workspace.note_open(uri, path, document.version, &document.host);
            result
        })?;
        self.relink(Some(uri));
        Some(result)
    }

    pub(super) fn with_document<T>(
        &self,
        uri: &Url,
        job: impl FnOnce(&mut Document) -> T,
    ) -> Option<T> {
        self.documents.get(uri).map(|entry| job(&mut locked(&entry)))
    }

    pub fn save(&self, uri: &Url) -> Option<Save> {
        let save = self.last_save(uri)?;
        self.with_document(uri, |document| {
            document.last_saved = document.host.text().clone();
            Save { text: document.last_saved.clone(), ..save }
        })
    }

    /// For a document whose saved text stays as it is, when a file that it imports is saved.
    pub fn last_save(&self, uri: &Url) -> Option<Save> {
        self.with_document(uri, |Document { host, last_saved: text, .. }| {
            let has_overrides = !host.analysis().overrides().is_empty();
            Save { text: text.clone(), previous_text: text.clone(), has_overrides }
        })
    }

    pub fn text_and_last_saved(&self, uri: &Url) -> Option<(Arc<String>, Arc<String>)> {
        self.with_document(uri, |it| (it.host.text().clone(), it.last_saved.clone()))
    }

    pub async fn close(self: &Arc<Self>, uri: Url) {
        let Some((uri, document)) = self.documents.remove(&uri) else { return };
        locked(&document).revision.outdate();
        self.workspace.note_closed(&uri);
        for importer in self.relink(None) {
            background_check::start_if_saved(self, importer);
        }
        tokio::task::spawn_blocking(move || {
            locked(&document).cancel();
            #[cfg(all(target_os = "linux", target_env = "gnu"))]
            {
                let text_bytes = locked(&document).host.text().len();
                drop(document);
                crate::heap::release_after_closing(text_bytes);
            }
        });
        let mut files = self.causes.replace(&uri, Default::default());
        files.insert(uri);
        self.publish_causes(files).await;
    }

    /// An edit waits until the snapshot is dropped, so it must go straight to [`Snapshot::run`].
    pub fn snapshot(&self, uri: &Url) -> Result<Snapshot> {
        let entry = self.documents.get(uri).ok_or_else(|| not_open(uri))?;
        let document = locked(&entry);
        Ok(Snapshot {
            analysis: document.host.analysis(),
            uri: uri.clone(),
            lines: document.lines.clone(),
            revision: document.revision.clone(),
            abilities: self.abilities(),
            settings: self.settings(),
            workspace: self.workspace.clone(),
        })
    }

    /// Fails with `ContentModified` if the document has moved on from that revision.
    pub fn snapshot_at(&self, uri: &Url, revision: &Revision) -> Result<Snapshot> {
        if revision.is_current() { self.snapshot(uri) } else { Err(Error::content_modified()) }
    }

    /// Answers from the document as it is now, off the thread that reads messages.
    pub async fn answer<T: Send + 'static>(
        &self,
        uri: &Url,
        job: impl FnOnce(&Snapshot) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let running = self.snapshot(uri)?.run(|snapshot| job(&snapshot));
        running.await
    }

    /// Like [`Session::answer`], but if an edit cancels the job, it runs again on a copy of the text
    /// that it was asked about. This is for what editors ask once while the user types on.
    pub async fn answer_despite_edits<T: Send + 'static>(
        &self,
        uri: &Url,
        job: impl FnOnce(&Snapshot) -> Result<T> + Clone + Send + 'static,
    ) -> Result<T> {
        let (running, copy) = {
            let (snapshot, job) = (self.snapshot(uri)?, job.clone());
            let copy = snapshot.deferred_copy();
            (snapshot.run(|snapshot| job(&snapshot)), copy)
        };
        match running.await {
            Err(error) if error.code == ErrorCode::ContentModified => {
                let running = off_thread(copy).await?.run(|snapshot| job(&snapshot));
                running.await
            }
            answer => answer,
        }
    }

    /// Like [`Session::answer`], under the parameters of a command.
    pub async fn answer_for<T: Send + 'static>(
        &self,
        target: Target,
        job: impl FnOnce(&Snapshot) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let running = self
            .snapshot(&target.uri)?
            .run(move |snapshot| job(&snapshot.with_parameters(&target.parameters)?));
        running.await
    }
}

pub fn not_open(uri: &Url) -> Error {
    Error::invalid_params(format!("the document {uri} is not open"))
}

//! Everything that the server keeps between messages.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use dashmap::{DashMap, DashSet};
use serde_json::Value;
use tokio_util::sync::CancellationToken;
use tower_lsp::Client;
use tower_lsp::lsp_types::{MessageType, ProgressToken, Registration, Url};

use super::capabilities::Abilities;
use super::causes::Causes;
use super::configuration::Configuration;
use super::documents::Document;
use super::handlers::workspace_symbols::SymbolCache;
use super::plays::Plays;
use super::preview_file::PreviewQueue;
use super::queue::Queue;
use super::settings::Settings;
use super::workspace::Workspace;

pub struct Session {
    pub client: Client,
    /// No guard of this map is held across an `await`.
    pub(super) documents: DashMap<Url, Mutex<Document>>,
    pub(super) workspace: Arc<Workspace>,
    pub(super) symbols: SymbolCache,
    pub(super) causes: Causes,
    /// The folders outside the workspace that the client has been asked to watch.
    pub(super) watched: DashSet<PathBuf>,
    pub(super) abilities: OnceLock<Arc<Abilities>>,
    pub(super) configuration: Mutex<Configuration>,
    pub(super) previews: PreviewQueue,
    pub(super) queue: Queue,
    pub(super) plays: Plays,
    /// For each progress that is shown, whether the user has cancelled it.
    pub(super) cancellations: DashMap<ProgressToken, CancellationToken>,
}

/// A panic fails one request; what it had locked stays usable.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Session {
    pub fn new(client: Client) -> Session {
        Session {
            client,
            documents: DashMap::new(),
            workspace: Arc::default(),
            symbols: SymbolCache::new(),
            causes: Causes::default(),
            watched: DashSet::new(),
            abilities: OnceLock::new(),
            configuration: Mutex::default(),
            previews: PreviewQueue::default(),
            queue: Queue::default(),
            plays: Plays::default(),
            cancellations: DashMap::new(),
        }
    }

    pub fn abilities(&self) -> Arc<Abilities> {
        self.abilities.get().cloned().unwrap_or_default()
    }

    pub fn settings(&self) -> Arc<Settings> {
        locked(&self.configuration).settings.clone()
    }

    /// Asks the client to fetch hints and lenses again, after a change that was no edit.
    pub fn refresh_views(&self) {
        let (client, abilities) = (self.client.clone(), self.abilities());
        if abilities.has("/workspace/inlayHint/refreshSupport") {
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        self.refresh_lenses();
    }

    pub fn refresh_lenses(&self) {
        if self.abilities().has("/workspace/codeLens/refreshSupport") {
            let client = self.client.clone();
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }

    /// Asks for the notifications of a method, if the client takes such a request.
    pub fn register(&self, id: String, method: &str, register_options: Option<Value>) {
        if self.abilities().has(&format!("/{method}/dynamicRegistration")) {
            let registration = Registration { id, method: method.to_owned(), register_options };
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    pub fn tell(&self, kind: MessageType, message: String) {
        let client = self.client.clone();
        tokio::spawn(async move { client.show_message(kind, message).await });
    }

    /// Stops all work, so that no file is being written when the process ends.
    pub fn finish(&self) {
        for document in &self.documents {
            locked(&document).cancel();
        }
        self.workspace.scratch.remove();
    }
}

//! Everything that the server keeps between messages.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use dashmap::DashMap;
use serde_json::Value;
use tower_lsp::Client;
use tower_lsp::lsp_types::{MessageType, Url};

use super::capabilities::Abilities;
use super::documents::Document;
use super::settings::Settings;
use super::symbols::Workspace;

pub struct Session {
    pub client: Client,
    /// No guard of this map is held across an `await`.
    pub(super) documents: DashMap<Url, Mutex<Document>>,
    pub(super) workspace: Arc<Workspace>,
    pub(super) abilities: OnceLock<Arc<Abilities>>,
    settings: Mutex<Arc<Settings>>,
    /// Holds the files that are opened in editors without a plugin.
    scratch: Mutex<Option<tempfile::TempDir>>,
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
            abilities: OnceLock::new(),
            settings: Mutex::default(),
            scratch: Mutex::default(),
        }
    }

    pub fn abilities(&self) -> Arc<Abilities> {
        self.abilities.get().cloned().unwrap_or_default()
    }

    pub fn settings(&self) -> Arc<Settings> {
        locked(&self.settings).clone()
    }

    /// Settings that cannot be read leave the old ones in force.
    pub fn configure(self: &Arc<Self>, value: &Value) {
        let settings = match Settings::read(value) {
            _ if value.is_null() => return,
            Ok(settings) if settings == *self.settings() => return,
            Ok(settings) => settings,
            Err(error) => {
                return self.tell(
                    MessageType::WARNING,
                    format!("The tlsf settings are not applied: {error}"),
                );
            }
        };
        let limits = settings.limits();
        *locked(&self.settings) = Arc::new(settings);
        let uris: Vec<Url> = self.documents.iter().map(|entry| entry.key().clone()).collect();
        for uri in uris {
            self.revise(&uri, None, |host| host.set_limits(limits));
            super::logic::check_in_background(self, &uri);
        }
        if !self.documents.is_empty() {
            self.refresh_views();
        }
    }

    /// Asks the client to fetch hints and lenses again, after a change that was no edit.
    pub fn refresh_views(&self) {
        let (client, abilities) = (self.client.clone(), self.abilities());
        if abilities.has("/workspace/inlayHint/refreshSupport") {
            let client = client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
        if abilities.has("/workspace/codeLens/refreshSupport") {
            tokio::spawn(async move { client.code_lens_refresh().await });
        }
    }

    pub fn tell(&self, kind: MessageType, message: String) {
        let client = self.client.clone();
        tokio::spawn(async move { client.show_message(kind, message).await });
    }

    pub(super) fn scratch_folder(&self) -> std::io::Result<PathBuf> {
        let mut scratch = locked(&self.scratch);
        let folder = match scratch.take().filter(|folder| folder.path().is_dir()) {
            Some(folder) => folder,
            None => tempfile::Builder::new().prefix("tlsf-").tempdir()?,
        };
        Ok(scratch.insert(folder).path().to_owned())
    }

    pub(super) fn is_scratch(&self, uri: &Url) -> bool {
        let path = uri.to_file_path().unwrap_or_default();
        locked(&self.scratch).as_ref().is_some_and(|folder| path.starts_with(folder.path()))
    }

    /// Stops all work, so that no file is being written when the process ends.
    pub fn finish(&self) {
        for document in &self.documents {
            locked(&document).cancel();
        }
        locked(&self.scratch).take();
    }
}

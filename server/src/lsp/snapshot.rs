//! One version of a document, on which a request is answered off the thread that reads messages.

use std::sync::Arc;

use tlsf_analysis::{Analysis, Canceller, Diagnostic, Host, Overrides, SourceFile};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::capabilities::Abilities;
use super::publishing::Revision;
use super::session::Session;
use super::settings::Settings;
use super::workspace::{Reader, Workspace};
use crate::lines::Lines;
use crate::search::Source;

pub struct Snapshot {
    pub analysis: Analysis,
    pub uri: Url,
    pub lines: Arc<Lines>,
    pub revision: Arc<Revision>,
    pub abilities: Arc<Abilities>,
    pub settings: Arc<Settings>,
    pub workspace: Arc<Workspace>,
}

/// Starts `job` on another thread at once. A panic makes it fail with `InternalError`.
pub fn off_thread<T: Send + 'static, F: FnOnce() -> T + Send + 'static>(
    job: F,
) -> impl Future<Output = Result<T>> + use<T, F> {
    let task = tokio::task::spawn_blocking(job);
    async move {
        task.await.map_err(|panic| Error {
            message: format!("internal error in tlsf: {panic}").into(),
            ..Error::internal_error()
        })
    }
}

/// tower-lsp drops the future of a request that the client cancels.
struct CancelOnDrop(Canceller);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Session {
    /// Any file, open or not, in a database of its own. No edit waits for it.
    pub fn private_snapshot(&self, file: &SourceFile, reader: &Reader<'_>) -> Option<Snapshot> {
        let open = reader.open_files().iter().find(|open| open.file.is_same_file(file));
        let (file, abilities) = (open.map_or(file, |open| &open.file), self.abilities());
        Some(Snapshot {
            analysis: Host::of_file(file, reader).into_analysis(),
            uri: open.map(|open| open.uri.clone()).or_else(|| self.workspace.uri_of(file))?,
            lines: Arc::new(Lines::new(file.source_text().clone(), abilities.unit())),
            revision: Revision::new(open.map(|open| open.version)),
            abilities,
            settings: self.settings(),
            workspace: self.workspace.clone(),
        })
    }
}

impl Snapshot {
    /// Runs `job` by [`off_thread`]. Dropping the future cancels it, and an edit makes it fail with
    /// `ContentModified`.
    pub fn run<T: Send + 'static, F: FnOnce(Snapshot) -> Result<T> + Send + 'static>(
        self,
        job: F,
    ) -> impl Future<Output = Result<T>> + use<T, F> {
        let guard = CancelOnDrop(self.analysis.canceller());
        let version = self.revision.version;
        let span = tracing::debug_span!("analysis", uri = %self.uri, version);
        let task = off_thread(move || {
            let _span = span.entered();
            tlsf_analysis::cancellable(|| {
                self.analysis.check_cancelled();
                job(self)
            })
        });
        async move {
            let _guard = guard;
            task.await?.unwrap_or_else(|_| Err(Error::content_modified()))
        }
    }

    /// Gives a function that makes this version again, apart from the document and its edits. Until
    /// it is called, it costs little and delays no edit.
    pub fn deferred_copy(&self) -> impl FnOnce() -> Snapshot + Send + use<> {
        let (source, revision) = (Source::of(&self.analysis), Revision::new(self.revision.version));
        let (uri, lines, workspace) =
            (self.uri.clone(), self.lines.clone(), self.workspace.clone());
        let (abilities, settings) = (self.abilities.clone(), self.settings.clone());
        move || {
            let analysis = source.analyse().expect("no parameter is asked for");
            Snapshot { analysis, uri, lines, revision, abilities, settings, workspace }
        }
    }

    /// Without those that a comment or a setting silences.
    pub fn visible(&self, found: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let mut found = self.analysis.without_silenced(found);
        found.retain(|diagnostic| self.settings.shows(diagnostic));
        found
    }

    /// The same text under more overrides.
    pub fn with_parameters(self, overrides: &Overrides) -> Result<Snapshot> {
        let analysis = self
            .analysis
            .with_parameters(overrides)
            .map_err(|unknown| Error::invalid_params(unknown.to_string()))?;
        Ok(Snapshot { analysis, ..self })
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::jsonrpc::ErrorCode;

    use super::*;

    #[tokio::test]
    async fn a_panic_fails_one_request() {
        let mut host = tlsf_analysis::Host::new("MAIN {}".into(), Default::default());
        let snapshot = |host: &tlsf_analysis::Host| Snapshot {
            analysis: host.analysis(),
            uri: "untitled:a".parse().unwrap(),
            lines: Arc::new(Lines::new(host.text().clone(), crate::lines::Unit::Utf16)),
            revision: Arc::default(),
            abilities: Arc::default(),
            settings: Arc::default(),
            workspace: Arc::default(),
        };
        let error = snapshot(&host).run(|_| -> Result<()> { panic!("a bug") }).await.unwrap_err();
        assert_eq!((error.code, error.message.contains("a bug")), (ErrorCode::InternalError, true));
        host.set_text("MAIN { ASSUME { nope } }");
        assert_eq!(
            snapshot(&host).run(|snapshot| Ok(snapshot.analysis.errors().len())).await,
            Ok(2)
        );
    }
}

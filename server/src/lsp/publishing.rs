//! Computes and publishes diagnostics, never for a revision that has been overtaken.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use serde_json::{Value, json};
use tlsf_analysis::{Diagnostic, Findings, ShownVerdict, TestReport};
use tokio_util::sync::CancellationToken;
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::notification::Notification;
use tower_lsp::lsp_types::{self as lsp, MessageType, Url};

use super::queue::Place;
use super::session::{Session, locked};
use super::snapshot::Snapshot;
use super::{preview_file, to_proto};

/// One state of a document: its text, overrides and settings. Holding it delays no edit.
#[derive(Default)]
pub struct Revision {
    /// The client's number for the text. `None` for a file that was read from disk.
    pub version: Option<i32>,
    state: Mutex<State>,
    changed: Condvar,
    pub outdated: CancellationToken,
    /// The place in the queue that its background check has, or had.
    pub check: Mutex<Option<Place>>,
    /// The formula of the run that was last opened as a file.
    pub opened_run: Mutex<Option<String>>,
    /// The background search and the commands share one search for these.
    pub findings: tokio::sync::OnceCell<Arc<Findings>>,
    pub test_report: tokio::sync::OnceCell<Arc<TestReport>>,
}

#[derive(Default)]
struct State {
    is_waiting: bool,
    found: Option<Arc<Vec<Diagnostic>>>,
    /// What is published: the errors and warnings once they are known, and the slow findings.
    checked: Option<Vec<lsp::Diagnostic>>,
    extra: Vec<lsp::Diagnostic>,
    of_tests: Vec<lsp::Diagnostic>,
    verdict: Option<Arc<ShownVerdict>>,
    tests: Option<Arc<ShownTests>>,
}

pub struct ShownTests {
    /// Without the findings that are silenced.
    pub report: TestReport,
    pub diagnostics: Vec<Diagnostic>,
    pub is_running: bool,
}

enum ScenariosChanged {}

impl Notification for ScenariosChanged {
    type Params = Value;
    const METHOD: &'static str = "$/tlsf/scenariosChanged";
}

impl Revision {
    pub fn new(version: Option<i32>) -> Arc<Revision> {
        Arc::new(Revision { version, ..Default::default() })
    }

    pub fn is_current(&self) -> bool {
        !self.outdated.is_cancelled()
    }

    /// Whether its background check waits for another search, and has no verdict yet.
    pub fn is_waiting(&self) -> bool {
        let state = locked(&self.state);
        state.is_waiting && state.verdict.is_none()
    }

    /// True if that is a change.
    pub fn set_waiting(&self, waits: bool) -> bool {
        std::mem::replace(&mut locked(&self.state).is_waiting, waits) != waits
    }

    /// What the background search has found out about realizability so far.
    pub fn verdict(&self) -> Option<Arc<ShownVerdict>> {
        locked(&self.state).verdict.clone()
    }

    pub fn set_verdict(&self, verdict: ShownVerdict) {
        locked(&self.state).verdict = Some(Arc::new(verdict));
    }

    pub fn tests(&self) -> Option<Arc<ShownTests>> {
        locked(&self.state).tests.clone()
    }

    pub(super) fn outdate(&self) {
        self.outdated.cancel();
        // Whoever has just found it current is waiting by the time the lock is free.
        drop(locked(&self.state));
        self.changed.notify_all();
    }

    /// The errors and warnings, or none if they are not known soon. This blocks the thread.
    pub fn diagnostics(&self) -> Arc<Vec<Diagnostic>> {
        const PATIENCE: Duration = Duration::from_millis(300);
        let waited = self.changed.wait_timeout_while(locked(&self.state), PATIENCE, |state| {
            self.is_current() && state.found.is_none()
        });
        waited.unwrap_or_else(PoisonError::into_inner).0.found.clone().unwrap_or_default()
    }
}

impl Session {
    /// Whether the document is a file that the server wrote, and so nothing to warn about.
    pub fn is_generated(&self, snapshot: &Snapshot) -> bool {
        self.workspace.scratch.holds(&snapshot.uri)
            || preview_file::is_marked(snapshot.analysis.text())
    }

    pub(super) fn diagnose(self: &Arc<Self>, uri: &Url) {
        let Ok(snapshot) = self.snapshot(uri) else { return };
        let (session, uri, revision) = (self.clone(), uri.clone(), snapshot.revision.clone());
        let is_generated = self.is_generated(&snapshot);
        let checking = snapshot.run(move |snapshot| {
            let mut found = if is_generated { Vec::new() } else { snapshot.analysis.diagnostics() };
            found.retain(|diagnostic| snapshot.settings.shows(diagnostic));
            let elsewhere = to_proto::causes(&snapshot, &found);
            Ok((to_proto::diagnostics(&snapshot, &found), elsewhere, found))
        });
        tokio::spawn(async move {
            let (checked, elsewhere, found) = match checking.await {
                Ok(all) => all,
                Err(error) if error.code == ErrorCode::ContentModified => return,
                Err(error) => {
                    session.tell(MessageType::ERROR, error.message.into());
                    Default::default()
                }
            };
            let update = |state: &mut State| {
                (state.checked, state.found) = (Some(checked), Some(Arc::new(found)))
            };
            let changed = revision.is_current().then(|| session.causes.replace(&uri, elsewhere));
            session.publish(&uri, &revision, update).await;
            session.publish_causes(changed.unwrap_or_default()).await;
        });
    }

    /// Adds what a slow check has found, in place of what it found before.
    pub async fn publish_extra(&self, uri: &Url, revision: &Revision, extra: Vec<lsp::Diagnostic>) {
        if locked(&revision.state).extra != extra {
            self.publish(uri, revision, |state| state.extra = extra).await;
        }
    }

    /// Shows what the tests have found so far.
    pub async fn show_tests(
        &self,
        uri: &Url,
        revision: &Revision,
        mut report: TestReport,
        is_running: bool,
    ) -> Result<()> {
        let converting = self.snapshot_at(uri, revision)?.run(move |snapshot| {
            let diagnostics = report.retain_visible(|found| snapshot.visible(found));
            let converted = to_proto::diagnostics(&snapshot, &diagnostics);
            Ok((Arc::new(ShownTests { report, diagnostics, is_running }), converted))
        });
        let (tests, converted) = converting.await?;
        let before = locked(&revision.state).tests.replace(tests.clone());
        if locked(&revision.state).of_tests != converted {
            self.publish(uri, revision, |state| state.of_tests = converted).await;
        }
        let lenses = |it: Arc<ShownTests>| it.report.code_lenses(it.is_running);
        if before.map(lenses).unwrap_or_default() != lenses(tests) {
            self.refresh_lenses();
            self.client.send_notification::<ScenariosChanged>(json!({"uri": uri})).await;
        }
        Ok(())
    }

    /// No edit can come between the test and the sending: both happen in one poll.
    async fn publish(&self, uri: &Url, revision: &Revision, update: impl FnOnce(&mut State)) {
        let all = {
            let mut state = locked(&revision.state);
            update(&mut state);
            revision.changed.notify_all();
            let State { checked: Some(checked), extra, of_tests, .. } = &*state else { return };
            [&checked[..], extra, of_tests].concat()
        };
        if revision.is_current() {
            self.client.publish_diagnostics(uri.clone(), all, revision.version).await;
        }
    }
}

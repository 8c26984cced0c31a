//! Computes and publishes diagnostics, never for a revision that has been overtaken.

use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use tlsf_analysis::{Diagnostic, Findings, ShownVerdict, TestReport};
use tokio::sync::watch;
use tower_lsp::jsonrpc::ErrorCode;
use tower_lsp::lsp_types::{self as lsp, MessageType, Url};

use super::queue::Place;
use super::session::{Session, locked};
use super::shown_tests::ShownTests;
use super::snapshot::Snapshot;
use super::{preview_file, to_proto};

/// One state of a document: its text, overrides and settings. Holding it delays no edit.
#[derive(Default)]
pub struct Revision {
    state: Mutex<State>,
    changed: Condvar,
    outdated: watch::Sender<bool>,
    /// The background search and the commands share one search for these.
    pub findings: tokio::sync::OnceCell<Arc<Findings>>,
    pub test_report: tokio::sync::OnceCell<Arc<TestReport>>,
}

#[derive(Default)]
struct State {
    /// The place in the queue that its background check has, or had.
    check: Option<Place>,
    is_waiting: bool,
    found: Option<Arc<Vec<Diagnostic>>>,
    /// What is published: the errors and warnings once they are known, and the slow findings.
    checked: Option<Vec<lsp::Diagnostic>>,
    extra: Vec<lsp::Diagnostic>,
    of_tests: Vec<lsp::Diagnostic>,
    verdict: Option<Arc<ShownVerdict>>,
    tests: Option<Arc<ShownTests>>,
    /// The formula of the run that was last opened as a file.
    opened_run: Option<String>,
}

impl Revision {
    pub fn is_current(&self) -> bool {
        !*self.outdated.borrow()
    }

    pub async fn outdated(&self) {
        _ = self.outdated.subscribe().wait_for(|&outdated| outdated).await;
    }

    pub fn check(&self) -> Option<Place> {
        locked(&self.state).check
    }

    pub fn set_check(&self, place: Option<Place>) {
        locked(&self.state).check = place;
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

    pub fn opened_run(&self) -> Option<String> {
        locked(&self.state).opened_run.clone()
    }

    pub fn set_opened_run(&self, formula: Option<String>) {
        locked(&self.state).opened_run = formula;
    }

    pub(super) fn outdate(&self) {
        self.outdated.send_replace(true);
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
        self.scratch.holds(&snapshot.uri)
            || self.workspace.is_built_in(&snapshot.uri)
            || preview_file::is_marked(snapshot.analysis.text())
    }

    pub(super) fn diagnose(self: &Arc<Self>, uri: &Url) {
        let Ok(snapshot) = self.snapshot(uri) else { return };
        let (session, uri, version, revision) =
            (self.clone(), uri.clone(), snapshot.version, snapshot.revision.clone());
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
            session.publish(uri, version, &revision, update).await;
            session.publish_causes(changed.unwrap_or_default()).await;
        });
    }

    /// Adds what a slow check has found, in place of what it found before.
    pub async fn publish_extra(
        &self,
        uri: Url,
        version: i32,
        revision: &Revision,
        extra: Vec<lsp::Diagnostic>,
    ) {
        if locked(&revision.state).extra != extra {
            self.publish(uri, version, revision, |state| state.extra = extra).await;
        }
    }

    /// Likewise for the tests, whose diagnostics are `converted`.
    pub(super) async fn publish_tests(
        &self,
        uri: Url,
        version: i32,
        revision: &Revision,
        tests: ShownTests,
        converted: Vec<lsp::Diagnostic>,
    ) {
        let is_news = {
            let mut state = locked(&revision.state);
            state.tests = Some(Arc::new(tests));
            state.of_tests != converted
        };
        if is_news {
            self.publish(uri, version, revision, |state| state.of_tests = converted).await;
        }
    }

    /// No edit can come between the test and the sending: both happen in one poll.
    async fn publish(
        &self,
        uri: Url,
        version: i32,
        revision: &Revision,
        update: impl FnOnce(&mut State),
    ) {
        let all = {
            let mut state = locked(&revision.state);
            update(&mut state);
            revision.changed.notify_all();
            state
                .checked
                .as_ref()
                .filter(|_| revision.is_current())
                .map(|checked| [&checked[..], &state.extra, &state.of_tests].concat())
        };
        if let Some(all) = all {
            self.client.publish_diagnostics(uri, all, Some(version)).await;
        }
    }
}

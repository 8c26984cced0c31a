//! Looks for contradictions, decides realizability and runs the tests, whenever a document's text is
//! the saved one.

use std::sync::Arc;
use std::time::Duration;

use tlsf_analysis::{Diagnostic, Findings, Realizability, ShownVerdict, TestReport};
use tlsf_solver::Halt;
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{MessageType, Url};

use super::from_proto::Target;
use super::queue::Ticket;
use super::searches::Subject;
use super::session::{Session, locked};
use super::snapshot::Snapshot;
use super::to_proto;
use crate::search::Supervisor;

/// How long typing must pause before the text is compared with the file.
const TYPING_PAUSE: Duration = Duration::from_millis(200);

/// Called after an edit. It may be an undo, or the editor's reloading of a file that has changed on
/// disk, and no `didSave` follows either.
pub fn start_if_saved(session: &Arc<Session>, uri: Url) {
    let Ok(Snapshot { revision, settings, .. }) = session.snapshot(&uri) else { return };
    if !settings.logic.enable {
        return;
    }
    let session = session.clone();
    tokio::spawn(async move {
        tokio::time::sleep(TYPING_PAUSE).await;
        if !revision.is_current() {
            return;
        }
        if session.is_saved(&uri).await && revision.is_current() {
            start(&session, &uri);
            let path = session.workspace.open_file(&uri).and_then(|open| open.file.path.clone());
            for importer in session.importers_of(path.as_slice()) {
                if session.is_saved(&importer).await && revision.is_current() {
                    start(&session, &importer);
                }
            }
        }
    });
}

/// Called after a document is opened or saved, and after its parameters or the settings change.
pub fn start(session: &Arc<Session>, uri: &Url) {
    let Ok(snapshot) = session.snapshot(uri) else { return };
    if !snapshot.settings.logic.enable
        || session.is_generated(&snapshot)
        || snapshot.analysis.is_library()
    {
        return;
    }
    // Checking a revision again would find nothing new.
    if let Some(place) = *locked(&snapshot.revision.check) {
        return session.queue.promote(place);
    }
    drop(snapshot);
    let target = Target { uri: uri.clone(), parameters: Default::default() };
    let Ok(subject) = Subject::new(session, target) else { return };
    let ticket = Ticket::new(session, &subject.revision, false);
    *locked(&subject.revision.check) = Some(ticket.place);
    let check = Check { subject, ticket };
    tokio::spawn(async move {
        let Subject { session, revision, .. } = &check.subject;
        match check.run().await {
            Err(error) if error.code == ErrorCode::InternalError => {
                session.tell(MessageType::ERROR, error.message.into());
            }
            // The next save starts it again.
            Err(error) if error.code == ErrorCode::RequestCancelled => {
                *locked(&revision.check) = None
            }
            _ => {}
        }
    });
}

struct Check {
    subject: Subject,
    ticket: Ticket,
}

impl Check {
    async fn run(&self) -> Result<()> {
        let logic = self.find_contradictions().await?;
        if self.subject.settings.realizability.enable {
            self.decide_realizability(&logic).await?;
            self.run_tests().await?;
        }
        Ok(())
    }

    /// Publishes what it finds, and returns it.
    async fn find_contradictions(&self) -> Result<Vec<Diagnostic>> {
        let Subject { session, uri, source, main, revision, settings, .. } = &self.subject;
        // It ends last, so that a client that sees it end has the findings.
        let progress = self.subject.progress("Checking the logic of");
        let (source, main) = (source.clone(), *main);
        let search = move |supervisor: Supervisor| supervisor.contradictions(source.clone(), main);
        let found = self.ticket.run(&progress, settings.logic_allowance(), search).await?;
        let converting = session.snapshot_at(uri, revision)?.run(|snapshot| {
            let found = snapshot.visible(found);
            Ok((to_proto::diagnostics(&snapshot, &found), found))
        });
        let (shown, found) = converting.await?;
        session.publish_extra(uri, revision, shown).await;
        Ok(found)
    }

    /// Publishes the verdict at once, and each explanation as it is found.
    async fn decide_realizability(&self, logic: &[Diagnostic]) -> Result<()> {
        let (subject, (sender, mut updates)) = (&self.subject, mpsc::unbounded_channel());
        let progress = subject.progress("Checking the realizability of");
        let listener = move |findings: &Findings| _ = sender.send(findings.clone());
        let search = || subject.findings(&self.ticket, &progress, listener);
        let mut shown = Findings::undecided(subject.main, &Halt::Cancelled.to_string());
        let (findings, ()) =
            tokio::join!(subject.revision.findings.get_or_try_init(search), async {
                while let Some(findings) = updates.recv().await {
                    // A search that has started again must not take back what is on the screen.
                    if shown.verdict == Realizability::Undecided || findings.size() >= shown.size()
                    {
                        shown = findings;
                        // Only an edit makes this fail, and that ends the search too.
                        _ = self.show_verdict(logic, shown.clone()).await;
                    }
                }
            });
        match findings {
            Ok(findings) => self.show_verdict(logic, Findings::clone(findings)).await,
            Err(error) if error.code == ErrorCode::RequestCancelled => {
                self.show_verdict(logic, shown.cut_short(&Halt::Cancelled.to_string())).await?;
                Err(error)
            }
            Err(error) => Err(error),
        }
    }

    /// Publishes each result as it is found.
    async fn run_tests(&self) -> Result<()> {
        let (subject, (sender, mut updates)) = (&self.subject, mpsc::unbounded_channel());
        let Subject { session, uri, revision, .. } = subject;
        let progress = subject.progress("Testing");
        let untested = session.snapshot_at(uri, revision)?.run(|it| Ok(it.analysis.untested()));
        let mut shown = untested.await?;
        let listener = move |report: &TestReport| _ = sender.send(report.clone());
        let untested = shown.clone();
        let search = || subject.tests(&self.ticket, &progress, untested, listener);
        let (report, ()) = tokio::join!(revision.test_report.get_or_try_init(search), async {
            while let Some(report) = updates.recv().await {
                // A search that has started again must not take back what is on the screen.
                if report.size() >= shown.size() {
                    shown = report;
                    _ = session.show_tests(uri, revision, shown.clone(), true).await;
                }
            }
        });
        match report {
            Ok(report) => session.show_tests(uri, revision, TestReport::clone(report), false).await,
            Err(error) if error.code == ErrorCode::RequestCancelled => {
                shown.halt = Some(Halt::Cancelled.to_string());
                session.show_tests(uri, revision, shown, false).await?;
                Err(error)
            }
            Err(error) => Err(error),
        }
    }

    async fn show_verdict(&self, logic: &[Diagnostic], findings: Findings) -> Result<()> {
        let (Subject { session, uri, revision, .. }, logic) = (&self.subject, logic.to_vec());
        let converting = session.snapshot_at(uri, revision)?.run(move |snapshot| {
            let verdict = ShownVerdict::new(findings, &logic, |found| snapshot.visible(found));
            let shown = to_proto::diagnostics(&snapshot, &[&logic, verdict.diagnostics()].concat());
            Ok((shown, verdict))
        });
        let (shown, verdict) = converting.await?;
        let lenses_change =
            revision.verdict().is_none_or(|old| old.code_lenses() != verdict.code_lenses());
        revision.set_verdict(verdict);
        if lenses_change {
            session.refresh_lenses();
        }
        session.publish_extra(uri, revision, shown).await;
        Ok(())
    }
}

//! Looks for contradictions, and then decides realizability, whenever a document's text is the
//! saved one.
//!
//! A search lets go of its snapshot before it starts, so that no edit waits for it.

use std::sync::Arc;
use std::time::Duration;

use tlsf_analysis::{Diagnostic, Findings, SearchUpdate, ShownVerdict};
use tlsf_solver::Budget;
use tokio::sync::{Semaphore, mpsc};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{MessageType, Url};

use super::from_proto::Target;
use super::progress::Progress;
use super::publishing::Revision;
use super::session::Session;
use super::snapshot::{Snapshot, off_thread};
use super::{games, saved_text, scratch, to_proto};

/// Searches of a kind run one at a time, which leaves the other cores to requests. A long game does
/// not hold up the contradictions of another file.
static LOGIC_TURN: Semaphore = Semaphore::const_new(1);
static GAME_TURN: Semaphore = Semaphore::const_new(1);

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
        let Some((text, last_saved)) = session.text_and_last_saved(&uri) else { return };
        let path = uri.to_file_path();
        let is_saved = off_thread(move || {
            let on_disk = || saved_text::read(&path.ok()?, settings.limits.file_size).ok();
            text == last_saved || on_disk().is_some_and(|it| saved_text::is_same(&it, &text))
        });
        if is_saved.await == Ok(true) && revision.is_current() {
            start(&session, &uri);
        }
    });
}

/// Called after a document is opened or saved, and after its parameters or the settings change.
pub fn start(session: &Arc<Session>, uri: &Url) {
    let Ok(snapshot) = session.snapshot(uri) else { return };
    if !snapshot.settings.logic.enable
        || session.is_generated(&snapshot)
        || !snapshot.revision.claim_background_check()
    {
        return;
    }
    let (session, uri, revision) = (session.clone(), uri.clone(), snapshot.revision.clone());
    let wants_verdict = snapshot.settings.realizability.enable;
    tokio::spawn(async move {
        let outcome = match find_contradictions(&session, &uri, &revision).await {
            Ok(logic) if wants_verdict => {
                decide_realizability(&session, &uri, &revision, &logic).await
            }
            other => other.map(drop),
        };
        if let Err(error) = outcome
            && error.code == ErrorCode::InternalError
        {
            session.tell(MessageType::ERROR, error.message.into());
        }
    });
}

fn visible(snapshot: &Snapshot, found: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut found = snapshot.analysis.without_silenced(found);
    found.retain(|diagnostic| snapshot.settings.shows(diagnostic));
    found
}

/// Publishes what it finds, and returns it.
async fn find_contradictions(
    session: &Session,
    uri: &Url,
    revision: &Arc<Revision>,
) -> Result<Vec<Diagnostic>> {
    let _turn = LOGIC_TURN.acquire().await;
    // It ends last, so that a client that sees it end has the findings.
    let progress = Progress::new(session, format!("Checking the logic of {}", scratch::stem(uri)));
    let reporter = progress.clone();
    let checking = session.snapshot_at(uri, revision)?.run(move |snapshot| {
        let _span = tracing::info_span!("background_check", uri = %snapshot.uri).entered();
        let revision = snapshot.revision.clone();
        let cancelled = || !revision.is_current();
        let budget = Budget::new(snapshot.settings.logic.time(), &cancelled);
        let subject = snapshot.analysis.logic_subject();
        drop(snapshot);
        let report = |activity: &str| reporter.report(activity);
        Ok(subject.map(|subject| subject.check(&budget, &report)).unwrap_or_default())
    });
    let found = checking.await?;
    let converting = session.snapshot_at(uri, revision)?.run(|snapshot| {
        let found = visible(&snapshot, found);
        Ok((snapshot.version, to_proto::diagnostics(&snapshot, &found), found))
    });
    let (version, shown, found) = converting.await?;
    session.publish_extra(uri.clone(), version, revision, shown).await;
    Ok(found)
}

/// Publishes the verdict at once, and each explanation as it is found.
async fn decide_realizability(
    session: &Session,
    uri: &Url,
    revision: &Arc<Revision>,
    logic: &[Diagnostic],
) -> Result<()> {
    let _turn = GAME_TURN.acquire().await;
    let title = format!("Checking the realizability of {}", scratch::stem(uri));
    let progress = Progress::new(session, title);
    let (reporter, (sender, mut updates)) = (progress.clone(), mpsc::unbounded_channel());
    let listener = move |update: SearchUpdate| match update {
        SearchUpdate::Activity(activity) => reporter.report(activity),
        SearchUpdate::Findings(findings) => _ = sender.send(findings.clone()),
    };
    let target = Target { uri: uri.clone(), parameters: Default::default() };
    let (findings, _) = tokio::join!(games::findings(session, target, revision, listener), async {
        while let Some(findings) = updates.recv().await {
            // Only an edit makes this fail, and that ends the search too.
            _ = show_verdict(session, uri, revision, logic, findings).await;
        }
    });
    show_verdict(session, uri, revision, logic, Findings::clone(&*findings?)).await
}

async fn show_verdict(
    session: &Session,
    uri: &Url,
    revision: &Arc<Revision>,
    logic: &[Diagnostic],
    findings: Findings,
) -> Result<()> {
    let logic = logic.to_vec();
    let converting = session.snapshot_at(uri, revision)?.run(move |snapshot| {
        let verdict = ShownVerdict::new(findings, &logic, |found| visible(&snapshot, found));
        let shown = to_proto::diagnostics(&snapshot, &[&logic, verdict.diagnostics()].concat());
        Ok((snapshot.version, shown, verdict))
    });
    let (version, shown, verdict) = converting.await?;
    let lenses_change =
        revision.verdict().is_none_or(|old| old.code_lenses() != verdict.code_lenses());
    revision.set_verdict(verdict);
    if lenses_change {
        session.refresh_lenses();
    }
    session.publish_extra(uri.clone(), version, revision, shown).await;
    Ok(())
}

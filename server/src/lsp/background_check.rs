//! Looks for contradictions whenever a document's text is the saved one.
//!
//! A search lets go of its snapshot before it starts, so that no edit waits for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use tlsf_solver::Budget;
use tokio::sync::{Semaphore, mpsc};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::publishing::Revision;
use super::session::Session;
use super::snapshot::{Snapshot, off_thread};
use super::{saved_text, scratch, to_proto};

/// Background checks run one at a time, which leaves the other cores to requests.
static TURN: Semaphore = Semaphore::const_new(1);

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
    tokio::spawn(async move {
        let _turn = TURN.acquire().await;
        if revision.is_current()
            && let Err(error) = check(&session, uri, revision).await
            && error.code == ErrorCode::InternalError
        {
            session.tell(MessageType::ERROR, error.message.into());
        }
    });
}

async fn check(session: &Session, uri: Url, revision: Arc<Revision>) -> Result<()> {
    let snapshot = session.snapshot(&uri)?;
    let version = snapshot.version;
    let (progress, activities) = mpsc::unbounded_channel();
    if snapshot.abilities.has("/window/workDoneProgress") {
        let title = format!("Checking the logic of {}", scratch::stem(&uri));
        tokio::spawn(show_progress(session.client.clone(), title, activities));
    }
    let reporter = progress.clone();
    let checking = snapshot.run(move |snapshot| {
        let _span = tracing::info_span!("background_check", uri = %snapshot.uri).entered();
        let revision = snapshot.revision.clone();
        let cancelled = || !revision.is_current();
        let budget = Budget::new(snapshot.settings.logic.time(), &cancelled);
        let subject = snapshot.analysis.logic_subject();
        drop(snapshot);
        let report = |activity: &str| _ = reporter.send(activity.to_owned());
        Ok(subject.map(|subject| subject.check(&budget, &report)).unwrap_or_default())
    });
    let found = checking.await?;
    if revision.is_current() {
        let shown = session.answer(&uri, |snapshot| {
            let mut found = snapshot.analysis.without_silenced(found);
            found.retain(|diagnostic| snapshot.settings.shows(diagnostic));
            Ok(to_proto::diagnostics(snapshot, &found))
        });
        let shown = shown.await?;
        session.publish_extra(uri, version, &revision, shown).await;
    }
    // The progress ends only now, so that a client that sees it end has the findings.
    drop(progress);
    Ok(())
}

/// Shows progress from the first activity until the channel closes. It is a task of its own, so
/// that a client that is slow to answer does not hold up the check.
async fn show_progress(
    client: Client,
    title: String,
    mut activities: mpsc::UnboundedReceiver<String>,
) {
    static TOKENS: AtomicU64 = AtomicU64::new(0);
    let Some(first) = activities.recv().await else { return };
    let token =
        ProgressToken::String(format!("tlsf-logic-{}", TOKENS.fetch_add(1, Ordering::Relaxed)));
    let creation = WorkDoneProgressCreateParams { token: token.clone() };
    if client.send_request::<request::WorkDoneProgressCreate>(creation).await.is_err() {
        return;
    }
    let send = |progress| {
        let value = ProgressParamsValue::WorkDone(progress);
        client.send_notification::<notification::Progress>(ProgressParams {
            token: token.clone(),
            value,
        })
    };
    let begin = WorkDoneProgressBegin { title, message: Some(first), ..Default::default() };
    send(WorkDoneProgress::Begin(begin)).await;
    while let message @ Some(_) = activities.recv().await {
        send(WorkDoneProgress::Report(WorkDoneProgressReport { message, ..Default::default() }))
            .await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}

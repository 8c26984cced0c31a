//! Contradictions in the background, and the commands that show a run.
//!
//! A search lets go of its snapshot before it starts, so that no edit waits for it.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_solver::Budget;
use tlsf_solver::satisfiability::{Search, find_trace};
use tokio::sync::{Semaphore, mpsc};
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

use super::commands::{OPEN_TRACE, Target, argument};
use super::diagnostics::Revision;
use super::session::{Session, locked};
use super::snapshot::{Snapshot, failed};

const SHOW_TRACE: &str = "tlsf.showTrace";

pub const COMMANDS: &[&str] = &[SHOW_TRACE, OPEN_TRACE];

/// A diagram with more text than this would stall an editor as a picture.
const MOST_TEXT_FOR_PICTURE: usize = 1 << 20;

/// Background checks run one at a time, which leaves the other cores to requests.
static TURN: Semaphore = Semaphore::const_new(1);

/// The revisions whose check has been started. Saving one again would find nothing new.
static STARTED: Mutex<Vec<Weak<Revision>>> = Mutex::new(Vec::new());

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Question {
    #[serde(flatten)]
    target: Target,
    such_that: Option<String>,
}

pub async fn execute(session: &Arc<Session>, command: &str, arguments: &[Value]) -> Result<Value> {
    let Question { target: Target { uri, parameters }, such_that } = argument(arguments)?;
    // This is dropped with the request, if the client cancels that.
    let wanted = Arc::new(());
    let (still_wanted, with_picture) = (Arc::downgrade(&wanted), command == SHOW_TRACE);
    let searching = session.snapshot(&uri)?.run(move |snapshot| {
        search(snapshot.with_parameters(&parameters)?, such_that, &still_wanted, with_picture)
    });
    let answer = searching.await?;
    if command == SHOW_TRACE {
        return Ok(answer);
    }
    let writer = session.clone();
    let written = session.answer(&uri, move |snapshot| {
        writer.write_scratch(snapshot, "trace.txt", answer["text"].as_str().unwrap_or_default())
    });
    session.show_file(written.await?, 0);
    Ok(Value::Null)
}

fn search(
    snapshot: Snapshot,
    such_that: Option<String>,
    wanted: &Weak<()>,
    with_picture: bool,
) -> Result<Value> {
    let (revision, lines) = (snapshot.revision.clone(), snapshot.lines.clone());
    let cancelled = || wanted.strong_count() == 0 || !revision.is_current();
    let budget = Budget::new(time(&snapshot), &cancelled);
    let mut specification =
        snapshot.analysis.specification().map_err(|errors| snapshot.refusal(&errors))?;
    let evaluate = |text: String| {
        snapshot.analysis.extra_formula(&text, &mut specification).map_err(|errors| {
            let messages: Vec<&str> = errors.iter().map(|error| error.message.as_str()).collect();
            failed(format!("The condition has an error: {}", messages.join("; ")))
        })
    };
    let condition = such_that.filter(|text| !text.trim().is_empty()).map(evaluate).transpose()?;
    drop(snapshot);

    let search = find_trace(&specification, condition, &budget);
    if cancelled() {
        return Err(Error::content_modified());
    }
    let text = tlsf_analysis::search_text(&search, &specification, |offset| lines.line_of(offset));
    let mut answer = json!({"found": matches!(search, Search::Found(_)), "text": text});
    if let Search::Found(diagram) = search
        && with_picture
        && text.len() <= MOST_TEXT_FOR_PICTURE
    {
        answer["svg"] = diagram.svg().into();
    }
    Ok(answer)
}

fn time(snapshot: &Snapshot) -> Duration {
    Duration::try_from_secs_f64(snapshot.settings.logic.budget.max(0.0)).unwrap_or(Duration::MAX)
}

/// Called after a document is opened or saved, and after its parameters or the settings change.
pub fn check_in_background(session: &Arc<Session>, uri: &Url) {
    let Ok(snapshot) = session.snapshot(uri) else { return };
    if !snapshot.settings.logic.enable
        || session.is_generated(&snapshot)
        || !is_first_check(&snapshot.revision)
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

fn is_first_check(revision: &Arc<Revision>) -> bool {
    let (mut started, revision) = (locked(&STARTED), Arc::downgrade(revision));
    started.retain(|other| other.strong_count() > 0);
    let is_first = !started.iter().any(|other| other.ptr_eq(&revision));
    started.extend(is_first.then_some(revision));
    is_first
}

async fn check(session: &Session, uri: Url, revision: Arc<Revision>) -> Result<()> {
    let snapshot = session.snapshot(&uri)?;
    let version = snapshot.version;
    let (progress, activities) = mpsc::unbounded_channel();
    if snapshot.abilities.has("/window/workDoneProgress") {
        let title = format!("Checking the logic of {}", snapshot.stem());
        tokio::spawn(show_progress(session.client.clone(), title, activities));
    }
    let reporter = progress.clone();
    let checking = snapshot.run(move |snapshot| {
        let revision = snapshot.revision.clone();
        let cancelled = || !revision.is_current();
        let budget = Budget::new(time(&snapshot), &cancelled);
        let subject = snapshot.analysis.logic_subject();
        drop(snapshot);
        let report = |activity: &str| _ = reporter.send(activity.to_owned());
        Ok(subject.map(|subject| subject.check(&budget, &report)).unwrap_or_default())
    });
    let found = checking.await?;
    if revision.is_current() {
        let shown = session.answer(&uri, |snapshot| {
            Ok(snapshot.lsp_diagnostics(&snapshot.analysis.without_silenced(found)))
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

//! Tells the client what a search is doing, and lets the user cancel it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use tokio::sync::mpsc;
use tokio_util::sync::CancellationToken;
use tower_lsp::lsp_types::*;

use super::session::Session;

/// The progress ends when the last clone is dropped.
#[derive(Clone)]
pub struct Progress {
    activities: mpsc::UnboundedSender<String>,
    pub cancellation: CancellationToken,
}

impl Progress {
    pub fn new(session: &Arc<Session>, title: String) -> Progress {
        static TOKENS: AtomicU64 = AtomicU64::new(0);
        let ((activities, heard), cancellation) =
            (mpsc::unbounded_channel(), CancellationToken::new());
        if session.abilities().has("/window/workDoneProgress") {
            let number = TOKENS.fetch_add(1, Ordering::Relaxed);
            let (session, token) =
                (session.clone(), ProgressToken::String(format!("tlsf-search-{number}")));
            session.cancellations.insert(token.clone(), cancellation.clone());
            // A task of its own, so that a client that is slow to answer holds up no search.
            tokio::spawn(async move {
                show_progress(&session, &token, title, heard).await;
                session.cancellations.remove(&token);
            });
        }
        Progress { activities, cancellation }
    }

    pub fn report(&self, activity: &str) {
        _ = self.activities.send(activity.to_owned());
    }
}

/// From the first activity until the channel closes.
async fn show_progress(
    session: &Session,
    token: &ProgressToken,
    title: String,
    mut activities: mpsc::UnboundedReceiver<String>,
) {
    let (client, cancellable) = (&session.client, Some(true));
    let message @ Some(_) = activities.recv().await else { return };
    let creation = WorkDoneProgressCreateParams { token: token.clone() };
    if client.send_request::<request::WorkDoneProgressCreate>(creation).await.is_err() {
        return;
    }
    let send = |progress| {
        let (token, value) = (token.clone(), ProgressParamsValue::WorkDone(progress));
        client.send_notification::<notification::Progress>(ProgressParams { token, value })
    };
    let begin = WorkDoneProgressBegin { title, message, cancellable, percentage: None };
    send(WorkDoneProgress::Begin(begin)).await;
    while let message @ Some(_) = activities.recv().await {
        let report = WorkDoneProgressReport { message, cancellable, percentage: None };
        send(WorkDoneProgress::Report(report)).await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}

//! Tells the client what a background search is doing.

use std::sync::atomic::{AtomicU64, Ordering};

use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::lsp_types::*;

use super::session::Session;

/// The progress ends when the last clone is dropped.
#[derive(Clone)]
pub struct Progress(mpsc::UnboundedSender<String>);

impl Progress {
    pub fn new(session: &Session, title: String) -> Progress {
        let (sender, activities) = mpsc::unbounded_channel();
        if session.abilities().has("/window/workDoneProgress") {
            tokio::spawn(show_progress(session.client.clone(), title, activities));
        }
        Progress(sender)
    }

    pub fn report(&self, activity: &str) {
        _ = self.0.send(activity.to_owned());
    }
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
        ProgressToken::String(format!("tlsf-search-{}", TOKENS.fetch_add(1, Ordering::Relaxed)));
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

//! The commands that show the verdict on realizability, with the lines to blame, the attack and the repairs.

use std::sync::Arc;

use serde_json::{Value, json};
use tlsf_analysis::Realizability;
use tower_lsp::jsonrpc::Result;

use crate::lsp::from_proto::Target;
use crate::lsp::queue::Ticket;
use crate::lsp::searches::Subject;
use crate::lsp::session::Session;
use crate::lsp::snapshot::off_thread;
use crate::lsp::to_proto::{AnswerPart, whole_text};

pub async fn answer(session: &Arc<Session>, target: Target) -> Result<Value> {
    let (verdict, parts) = explain(session, target).await?;
    Ok(json!({"verdict": verdict.name(), "text": whole_text(&parts), "parts": parts}))
}

pub async fn open(session: &Arc<Session>, target: Target) -> Result<Value> {
    let uri = target.uri.clone();
    let (_, parts) = explain(session, target).await?;
    let mut text = whole_text(&parts);
    // A file has no buttons.
    if parts.iter().any(|part| part.role == Some("play")) {
        text += "For that, run `tlsf play FILE` in a terminal.\n";
    }
    if parts.iter().any(|part| part.role == Some("repair")) {
        text += "Each change is a quick fix on `MAIN`.\n";
    }
    session.show_as_file(uri, "explanation.txt", text, 0).await
}

async fn explain(
    session: &Arc<Session>,
    target: Target,
) -> Result<(Realizability, Vec<AnswerPart>)> {
    let subject = Subject::new(session, target)?;
    let (revision, lines) = (&subject.revision, subject.lines.clone());
    let search = async {
        let ticket = Ticket::new(session, revision, true);
        subject.findings(&ticket, &subject.progress("Explaining"), |_| {}).await
    };
    let findings = subject.once(&revision.findings, search).await?;
    let converting = off_thread(move || {
        let convert = |part| AnswerPart::of_explanation(part, &lines);
        let parts = findings.explanation(|offset| lines.line_of(offset));
        (findings.verdict, parts.into_iter().map(convert).collect())
    });
    converting.await
}

//! The commands that show the verdict on realizability, with the lines to blame, the attack and the repairs.

use std::sync::Arc;

use serde_json::{Value, json};
use tlsf_analysis::Realizability;
use tower_lsp::jsonrpc::Result;

use crate::lsp::from_proto::Target;
use crate::lsp::searches::Subject;
use crate::lsp::session::Session;
use crate::lsp::snapshot::off_thread;
use crate::lsp::to_proto;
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
    let search = async |ticket, progress| subject.findings(&ticket, &progress, |_| {}).await;
    let findings = subject.once(&subject.revision.findings, "Explaining", search).await?;
    let convert = move || {
        let passages = findings.explanation(|offset| subject.lines.line_of(offset));
        (findings.verdict, to_proto::parts(passages, &subject.lines))
    };
    off_thread(convert).await
}

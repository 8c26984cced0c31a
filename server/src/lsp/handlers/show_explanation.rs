//! The commands that show the verdict on realizability, with the lines to blame and the attack.

use std::sync::Arc;

use serde_json::{Value, json};
use tlsf_analysis::{ExplanationPart, Realizability};
use tower_lsp::jsonrpc::Result;

use crate::lsp::from_proto::Target;
use crate::lsp::games;
use crate::lsp::session::Session;
use crate::lsp::snapshot::off_thread;
use crate::lsp::to_proto::{AnswerPart, whole_text};

pub async fn answer(session: &Session, target: Target) -> Result<Value> {
    let (verdict, parts) = explain(session, target).await?;
    Ok(json!({"verdict": verdict.name(), "text": whole_text(&parts), "parts": parts}))
}

pub async fn open(session: &Arc<Session>, target: Target) -> Result<Value> {
    let uri = target.uri.clone();
    let (_, parts) = explain(session, target).await?;
    session.show_as_file(uri, "explanation.txt", whole_text(&parts), 0).await
}

async fn explain(session: &Session, target: Target) -> Result<(Realizability, Vec<AnswerPart>)> {
    let (revision, lines) = session.revision(&target.uri)?;
    let findings = games::findings(session, target, &revision, |_| {}).await?;
    let converting = off_thread(move || {
        let convert = |part| match part {
            ExplanationPart::Prose(text) => AnswerPart::prose(text),
            ExplanationPart::Trace(diagram) => AnswerPart::diagram(diagram),
        };
        let parts = findings.explanation(|offset| lines.line_of(offset));
        (findings.verdict, parts.into_iter().map(convert).collect())
    });
    converting.await
}

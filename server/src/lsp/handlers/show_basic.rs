//! Basic TLSF for editors: as an answer, with the origins of its lines, and as a temporary file.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_analysis::Expansion;
use tower_lsp::jsonrpc::Result;

use crate::lsp::from_proto::Target;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::to_proto;

/// What an editor is given at most; less with origins, which outweigh the text.
const MOST_TEXT: usize = 16 << 20;
const MOST_PREVIEW: usize = 2 << 20;

fn expansion(snapshot: &Snapshot) -> Result<Expansion<'_>> {
    snapshot.analysis.expansion().map_err(|errors| to_proto::refusal(&snapshot.lines, &errors))
}

fn basic_text(snapshot: &Snapshot) -> Result<String> {
    Ok(expansion(snapshot)?.text(MOST_TEXT).0)
}

pub async fn answer(session: &Arc<Session>, target: Target) -> Result<Value> {
    session.answer_for(target, |snapshot| Ok(json!({"text": basic_text(snapshot)?}))).await
}

pub fn with_origins(snapshot: &Snapshot) -> Result<Value> {
    Ok(to_proto::preview(snapshot, expansion(snapshot)?.preview(MOST_PREVIEW)))
}

#[derive(Deserialize)]
pub struct OpenArguments {
    #[serde(flatten)]
    target: Target,
    section: Option<String>,
}

pub async fn open(
    session: &Arc<Session>,
    OpenArguments { target, section }: OpenArguments,
) -> Result<Value> {
    let uri = target.uri.clone();
    let text = session.answer_for(target, basic_text).await?;
    let header = section.and_then(|keyword| text.rfind(&format!("\n  {keyword} {{\n")));
    let line = header.map_or(0, |at| text[..=at].matches('\n').count() as u32);
    session.show_as_file(uri, "basic.tlsf", text, line).await
}

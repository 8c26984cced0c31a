//! The commands that convert a document for solvers.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_analysis::export;
use tlsf_ltl::export::{FORMATS, Format, Options};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::MessageType;

use crate::lines::{Lines, Unit};
use crate::lsp::from_proto::Target;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::to_proto;

#[derive(Deserialize)]
pub struct ExportArguments {
    #[serde(flatten)]
    target: Target,
    format: String,
}

pub fn formats() -> Value {
    let entry = |Format { name, description, extension, .. }: &Format| json!({"name": name, "description": description, "extension": extension});
    FORMATS.iter().map(entry).collect()
}

pub async fn convert(
    session: &Arc<Session>,
    ExportArguments { target, format }: ExportArguments,
) -> Result<Value> {
    let options = Options::new(Format::named(&format).map_err(Error::invalid_params)?);
    let copying = session
        .snapshot(&target.uri)?
        .run(move |snapshot| Ok(private_copy(snapshot.with_parameters(&target.parameters)?)));
    let converting = copying.await?.run(move |copy| {
        let converted = export::export(&copy.analysis, &options)
            .map_err(|errors| to_proto::refusal(&copy.lines, &errors))?;
        Ok((converted.output.text(), converted.warnings))
    });
    let (text, warnings) = converting.await?;
    for warning in warnings {
        session.tell(MessageType::WARNING, warning.message);
    }
    Ok(json!({"text": text}))
}

/// An edit waits for every snapshot of its document, and a conversion can take seconds.
fn private_copy(snapshot: Snapshot) -> Snapshot {
    let text = export::overridden_source(&snapshot.analysis, None, None);
    let analysis = snapshot.analysis.with_text(text);
    let lines = Arc::new(Lines::new(analysis.text().clone(), Unit::Characters));
    Snapshot { analysis, lines, ..snapshot }
}

//! The commands that convert a document for solvers.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_analysis::Host;
use tlsf_analysis::export;
use tlsf_ltl::export::{FORMATS, Format, Options};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::MessageType;

use super::commands::{Target, argument};
use super::session::Session;
use super::snapshot::Snapshot;
use crate::lines::{Lines, Unit};

const EXPORT: &str = "tlsf.export";
const EXPORT_FORMATS: &str = "tlsf.exportFormats";

pub const COMMANDS: &[&str] = &[EXPORT, EXPORT_FORMATS];

#[derive(Deserialize)]
struct Arguments {
    #[serde(flatten)]
    target: Target,
    format: String,
}

pub async fn execute(session: &Arc<Session>, command: &str, arguments: &[Value]) -> Result<Value> {
    if command == EXPORT {
        return convert(session, argument(arguments)?).await;
    }
    let entry = |Format { name, description, extension, .. }: &Format| json!({"name": name, "description": description, "extension": extension});
    Ok(FORMATS.iter().map(entry).collect())
}

async fn convert(session: &Session, Arguments { target, format }: Arguments) -> Result<Value> {
    let options = Options::new(Format::named(&format).map_err(Error::invalid_params)?);
    let copying = session
        .snapshot(&target.uri)?
        .run(move |snapshot| Ok(private_copy(snapshot.with_parameters(&target.parameters)?)));
    let converting = copying.await?.run(move |copy| {
        let converted =
            export::export(&copy.analysis, &options).map_err(|errors| copy.refusal(&errors))?;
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
    let analysis = Host::new(text, snapshot.analysis.limits()).into_analysis();
    let lines = Arc::new(Lines::new(analysis.text().clone(), Unit::Characters));
    Snapshot { analysis, lines, ..snapshot }
}

//! The commands that synthesize a controller, and write it for other tools.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_ltl::wording::listed;
use tlsf_solver::circuit::CircuitFormat;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::MessageType;

use crate::lsp::from_proto::Target;
use crate::lsp::searches::Subject;
use crate::lsp::session::Session;
use crate::lsp::to_proto::failed;
use crate::search::synthesis::{Synthesis, Synthesized};

#[derive(Deserialize)]
pub struct ControllerArguments {
    #[serde(flatten)]
    target: Target,
    format: String,
}

/// JSON carries only text.
fn text_formats() -> impl Iterator<Item = CircuitFormat> {
    CircuitFormat::ALL.into_iter().filter(|&format| format != CircuitFormat::BinaryAiger)
}

pub fn formats() -> Value {
    let entry = |format: CircuitFormat| {
        let (name, extension) = (format.name(), format.extensions()[0]);
        json!({"name": name, "description": format.description(), "extension": extension})
    };
    text_formats().map(entry).collect()
}

pub async fn answer(session: &Arc<Session>, arguments: ControllerArguments) -> Result<Value> {
    let ControllerArguments { target, format: name } = arguments;
    let Some(format) = text_formats().find(|format| format.name() == name) else {
        let known = listed(text_formats().map(CircuitFormat::name));
        return Err(Error::invalid_params(format!("`{name}` is none of the formats {known}")));
    };
    let uri = target.uri.clone();
    let subject = Subject::new(session, target)?;
    let is_saved = session.is_saved(&uri).await;
    let job = Synthesis::of_controller(subject.source.clone(), format);
    let job = Synthesis { tries_breaking: true, ..job };
    let Synthesized { circuit, unchecked, flaw, .. } =
        subject.synthesize("Synthesizing a controller for", job).await?;
    let Some(text) = circuit else {
        return Err(failed("There is no controller: the specification is unrealizable."));
    };
    let text = String::from_utf8_lossy(&text.map_err(failed)?).into_owned();
    let overrides = &subject.source.overrides;
    let values = listed(overrides.iter().map(|(name, value)| format!("{name} = {value}")));
    let warnings = [
        flaw.map(|flaw| format!("The controller may be useless: {}.", flaw.consequence())),
        unchecked.map(|it| format!("The controller is unchecked: during its check, {it}.")),
        (!is_saved).then(|| "The controller is for the text with its unsaved edits.".to_owned()),
        (!overrides.is_empty())
            .then(|| format!("The controller is for overridden parameters: {values}.")),
    ];
    let warnings = Vec::from_iter(warnings.into_iter().flatten());
    if !warnings.is_empty() {
        session.tell(MessageType::WARNING, warnings.join(" "));
    }
    Ok(json!({"text": text}))
}

//! The commands that build a controller or a monitor, and write it for other tools.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_analysis::Examined;
use tlsf_ltl::export::scope::module_name;
use tlsf_ltl::wording::listed;
use tlsf_solver::circuit::{CircuitFormat, CircuitStyle};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::MessageType;

use crate::lsp::from_proto::Target;
use crate::lsp::searches::Subject;
use crate::lsp::session::Session;
use crate::lsp::to_proto::failed;
use crate::overrides;
use crate::search::Supervisor;
use crate::search::monitoring::Monitoring;
use crate::search::synthesis::{Synthesis, Synthesized};

#[derive(Deserialize)]
pub struct CircuitArguments {
    #[serde(flatten)]
    target: Target,
    format: String,
    module: Option<String>,
}

#[derive(Deserialize)]
pub struct ControllerArguments {
    #[serde(flatten)]
    circuit: CircuitArguments,
    #[serde(default)]
    prefer: Vec<String>,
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

impl CircuitArguments {
    fn style(&self) -> Result<CircuitStyle> {
        let Some(format) = text_formats().find(|format| format.name() == self.format) else {
            let (name, known) = (&self.format, listed(text_formats().map(CircuitFormat::name)));
            return Err(Error::invalid_params(format!("`{name}` is none of the formats {known}")));
        };
        let module = self.module.as_deref().map(module_name).transpose();
        Ok(CircuitStyle { format, module: module.map_err(Error::invalid_params)? })
    }
}

pub async fn controller(session: &Arc<Session>, arguments: ControllerArguments) -> Result<Value> {
    let ControllerArguments { circuit: arguments, prefer } = arguments;
    let style = arguments.style()?;
    let subject = Subject::new(session, arguments.target)?;
    let is_saved = session.is_saved(&subject.uri).await;
    let job = Synthesis::of_controller(subject.source.clone(), style);
    let job = Synthesis { examined: Some(Examined::AllControllers), preferences: prefer, ..job };
    let Synthesized { circuit, unchecked, caveat, .. } =
        subject.synthesize("Synthesizing a controller for", job).await?;
    let Some(text) = circuit else {
        return Err(failed("There is no controller: the specification is unrealizable."));
    };
    let text = text.map_err(failed)?;
    let warnings = [
        caveat.map(|it| format!("The controller may be useless: {}.", it.consequence())),
        unchecked.map(|it| format!("The controller is unchecked: during its check, {it}.")),
    ];
    warn(&subject, "controller", is_saved, warnings.into_iter().flatten().collect());
    Ok(json!({"text": String::from_utf8_lossy(&text)}))
}

pub async fn monitor(session: &Arc<Session>, arguments: CircuitArguments) -> Result<Value> {
    let style = arguments.style()?;
    let subject = Subject::new(session, arguments.target)?;
    let is_saved = session.is_saved(&subject.uri).await;
    let job = Monitoring { source: subject.source.clone(), style };
    let search = move |supervisor: Supervisor| supervisor.monitor(&job);
    let built = subject.search("Building a monitor for", subject.settings.game_allowance(), search);
    let monitor = built.await?.map_err(|cause| {
        failed(format!("There is no monitor: {cause}; see the `realizability` settings"))
    })?;
    let unwatched = monitor.unwatched().map(|note| format!("In the monitor, {note}."));
    warn(&subject, "monitor", is_saved, Vec::from_iter(unwatched));
    Ok(json!({"text": String::from_utf8_lossy(&monitor.text)}))
}

/// Adds what makes the circuit another than that of the file on disk.
fn warn(subject: &Subject, circuit: &str, is_saved: bool, mut warnings: Vec<String>) {
    let mut overrides = subject.source.overrides.clone();
    overrides.extend(subject.source.asked.clone());
    if !is_saved {
        warnings.push(format!("The {circuit} is for the text with its unsaved edits."));
    }
    if !overrides.is_empty() {
        let values = overrides::in_words(&overrides);
        warnings.push(format!("The {circuit} is for overridden parameters: {values}."));
    }
    if !warnings.is_empty() {
        subject.session.tell(MessageType::WARNING, warnings.join(" "));
    }
}

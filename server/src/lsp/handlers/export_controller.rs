//! The commands that synthesize a controller, and write it for other tools.

use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_ltl::wording::listed;
use tlsf_solver::Budget;
use tlsf_solver::aiger::{CircuitFormat, export_circuit};
use tlsf_solver::synthesis::Player;
use tlsf_solver::verification::Role;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::MessageType;

use crate::lsp::from_proto::Target;
use crate::lsp::games::{self, SolvedGame};
use crate::lsp::session::Session;
use crate::lsp::to_proto::failed;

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

pub async fn answer(session: &Session, arguments: ControllerArguments) -> Result<Value> {
    let ControllerArguments { target, format: name } = arguments;
    let Some(format) = text_formats().find(|format| format.name() == name) else {
        let known = listed(text_formats().map(CircuitFormat::name));
        return Err(Error::invalid_params(format!("`{name}` is none of the formats {known}")));
    };
    let writing = session.search(target, move |snapshot, cancelled| {
        let time = snapshot.settings.realizability.limits().time;
        let SolvedGame { specification, circuit, unchecked, .. } =
            games::solve(snapshot, vec![Player::Controller], Duration::MAX, cancelled)?;
        let Some(circuit) = circuit else {
            return Err(failed("There is no controller: the specification is unrealizable."));
        };
        let budget = Budget::new(time, cancelled);
        match export_circuit(&circuit, &specification, Role::Controller, format, &budget) {
            Ok(bytes) => Ok((String::from_utf8_lossy(&bytes).into_owned(), unchecked)),
            Err(_) if cancelled() => Err(Error::content_modified()),
            Err(refusal) => Err(failed(format!("{refusal}; the other formats take any size"))),
        }
    });
    let (text, unchecked) = writing.await?;
    if let Some(reason) = unchecked {
        let warning = format!("The controller is unchecked: during its check, {reason}.");
        session.tell(MessageType::WARNING, warning);
    }
    Ok(json!({"text": text}))
}

//! `workspace/executeCommand`, and the code actions that only run a command.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tlsf_analysis::Overrides;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::documents::not_open;
use super::session::Session;
use super::snapshot::Snapshot;
use super::{export, logic, preview};

const SHOW_BASIC: &str = "tlsf.showBasic";
const SET_PARAMETERS: &str = "tlsf.setParameters";
pub const OPEN_BASIC: &str = "tlsf.openBasic";
pub const OPEN_TRACE: &str = "tlsf.openTrace";

pub const COMMANDS: &[&str] = &[SHOW_BASIC, SET_PARAMETERS, OPEN_BASIC];

/// The document that a command is about, and the values for its parameters.
#[derive(Deserialize)]
pub struct Target {
    pub uri: Url,
    #[serde(default, deserialize_with = "overrides")]
    pub parameters: Overrides,
}

fn overrides<'de, D: serde::Deserializer<'de>>(
    deserializer: D,
) -> std::result::Result<Overrides, D::Error> {
    let given = Value::deserialize(deserializer)?;
    // Lua cannot tell an empty object from an empty list.
    if given.is_null() || given == json!([]) {
        return Ok(Overrides::new());
    }
    let number = |(name, value): (String, Value)| match value.as_i64().filter(|&number| number >= 0)
    {
        Some(number) => Ok((name.into(), number)),
        None => Err(serde::de::Error::custom(format!(
            "the parameter `{name}` must be a natural number, not {value}"
        ))),
    };
    BTreeMap::deserialize(given)
        .map_err(serde::de::Error::custom)?
        .into_iter()
        .map(number)
        .collect()
}

/// Reads the one argument of a command.
pub fn argument<T: DeserializeOwned>(arguments: &[Value]) -> Result<T> {
    let first = arguments.first().ok_or_else(|| {
        Error::invalid_params("the command takes one argument, such as {\"uri\": ...}")
    })?;
    T::deserialize(first).map_err(|error| Error::invalid_params(format!("wrong argument: {error}")))
}

impl Session {
    /// Like [`Session::answer`], under the parameters of a command.
    pub async fn answer_for<T: Send + 'static>(
        &self,
        target: Target,
        job: impl FnOnce(&Snapshot) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let running = self
            .snapshot(&target.uri)?
            .run(move |snapshot| job(&snapshot.with_parameters(&target.parameters)?));
        running.await
    }
}

pub async fn execute(session: &Arc<Session>, command: &str, arguments: &[Value]) -> Result<Value> {
    match command {
        SHOW_BASIC => preview::show_basic(session, argument(arguments)?).await,
        OPEN_BASIC => preview::open_basic(session, argument(arguments)?).await,
        SET_PARAMETERS => set_parameters(session, argument(arguments)?),
        _ if export::COMMANDS.contains(&command) => {
            export::execute(session, command, arguments).await
        }
        _ if logic::COMMANDS.contains(&command) => {
            logic::execute(session, command, arguments).await
        }
        _ => Err(Error::invalid_params(format!("unknown command `{command}`"))),
    }
}

fn set_parameters(session: &Arc<Session>, Target { uri, parameters }: Target) -> Result<Value> {
    let outcome = session
        .revise(&uri, None, |host| host.set_parameters(parameters))
        .ok_or_else(|| not_open(&uri))?;
    logic::check_in_background(session, &uri);
    outcome.map_err(|unknown| Error::invalid_params(unknown.to_string()))?;
    session.refresh_views();
    Ok(Value::Null)
}

pub fn parameters(snapshot: &Snapshot) -> Value {
    let parameters = snapshot.analysis.parameters().into_iter();
    parameters.map(|parameter| json!({"name": parameter.name.as_str(), "value": parameter.value, "overridden": parameter.overridden})).collect()
}

/// Offered at every position, since some editors can run a command on the current file in no other way.
pub fn source_actions(
    snapshot: &Snapshot,
    only: Option<&[CodeActionKind]>,
) -> Vec<CodeActionOrCommand> {
    let is_wanted = |kind: &str| {
        only.is_none_or(|only| {
            only.iter()
                .any(|wanted| format!("{kind}.").starts_with(&format!("{}.", wanted.as_str())))
        })
    };
    let action = |(title, command, kind): (&str, &str, &'static str)| {
        let command =
            Command::new(title.into(), command.into(), Some(vec![json!({"uri": snapshot.uri})]));
        if !snapshot.abilities.has("/textDocument/codeAction/codeActionLiteralSupport") {
            return command.into();
        }
        CodeAction {
            title: title.into(),
            kind: Some(kind.into()),
            command: Some(command),
            ..Default::default()
        }
        .into()
    };
    let actions = [
        ("Show basic TLSF", OPEN_BASIC, "source.tlsf.basic"),
        ("Show a run", OPEN_TRACE, "source.tlsf.trace"),
    ];
    actions.into_iter().filter(|action| is_wanted(action.2)).map(action).collect()
}

//! Converts what the client sends into the terms of the analysis.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tlsf_analysis::ide::completion::Trigger;
use tlsf_analysis::{Code, Diagnostic, Overrides};
use tlsf_syntax::{TextRange, TextSize, format};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types as lsp;

use crate::lines::Lines;

pub fn offset(lines: &Lines, position: lsp::Position) -> TextSize {
    lines.offset(position.line, position.character)
}

pub fn text_range(lines: &Lines, range: lsp::Range) -> TextRange {
    let [start, end] = [range.start, range.end].map(|position| offset(lines, position));
    TextRange::new(start.min(end), start.max(end))
}

pub fn trigger(context: Option<&lsp::CompletionContext>) -> Trigger {
    match context.map(|context| context.trigger_kind) {
        Some(lsp::CompletionTriggerKind::TRIGGER_CHARACTER) => Trigger::Separator,
        _ => Trigger::Word,
    }
}

pub fn format_options(options: &lsp::FormattingOptions) -> format::Options {
    let indent = if options.insert_spaces {
        " ".repeat(options.tab_size.clamp(1, 16) as usize)
    } else {
        "\t".into()
    };
    format::Options { indent, ..Default::default() }
}

/// `refactor` includes `refactor.inline`, and the empty kind includes all.
pub fn wants_action(context: &lsp::CodeActionContext, kind: &lsp::CodeActionKind) -> bool {
    let includes = |group: &lsp::CodeActionKind| match kind.as_str().strip_prefix(group.as_str()) {
        Some(rest) => group.as_str().is_empty() || rest.is_empty() || rest.starts_with('.'),
        None => false,
    };
    context.only.as_ref().is_none_or(|only| only.iter().any(includes))
}

/// A diagnostic of the background check that the client sends back; `None` for any other.
pub fn logic_finding(lines: &Lines, shown: &lsp::Diagnostic) -> Option<Diagnostic> {
    let Some(lsp::NumberOrString::String(name)) = &shown.code else { return None };
    match Code::from_name(name)? {
        code @ (Code::ContradictoryAssumptions
        | Code::ContradictoryGuarantees
        | Code::TrivialGuarantee
        | Code::LogicUndecided) => {
            Some(Diagnostic::new(code, text_range(lines, shown.range), &shown.message))
        }
        _ => None,
    }
}

/// The document that a command is about, and the values for its parameters.
#[derive(Clone, Deserialize)]
pub struct Target {
    pub uri: lsp::Url,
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
    let number = |(name, value): (String, Value)| match value.as_i64() {
        Some(number @ 0..) => Ok((name.into(), number)),
        _ => Err(serde::de::Error::custom(format!(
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

/// The folders that the parameters of `initialize` name, without those that are no URIs.
pub fn workspace_folders(initialize: &Value) -> Vec<lsp::Url> {
    let uri = |value: &Value| value.as_str()?.parse().ok();
    if let Some(folders) = initialize["workspaceFolders"].as_array() {
        return folders.iter().filter_map(|folder| uri(&folder["uri"])).collect();
    }
    let root_path = || lsp::Url::from_file_path(initialize["rootPath"].as_str()?).ok();
    Vec::from_iter(uri(&initialize["rootUri"]).or_else(root_path))
}

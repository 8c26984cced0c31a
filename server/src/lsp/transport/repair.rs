//! Turns whatever a client sends into a message that tower-lsp takes and answers.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Request, Response};

/// The request that stands in for a message that can only be answered with an error.
pub const REFUSED: &str = "$/tlsf/refused";

/// The parameter of [`REFUSED`].
#[derive(Debug, Serialize, Deserialize)]
pub enum BadMessage {
    NoJson,
    NoMessage,
    UnknownMethod,
}

impl BadMessage {
    pub fn error(self) -> Error {
        match self {
            BadMessage::NoJson => Error::parse_error(),
            BadMessage::NoMessage => Error::invalid_request(),
            BadMessage::UnknownMethod => Error::method_not_found(),
        }
    }

    fn stand_in(self, id: &Value) -> Value {
        tracing::warn!(%id, reason = ?self, "a message is refused");
        let id = if id.is_string() || id.is_i64() { id } else { &Value::Null };
        json!({"jsonrpc": "2.0", "id": id, "method": REFUSED, "params": self})
    }
}

pub fn repaired(body: &[u8]) -> Value {
    let parsed = serde_json::from_slice::<Value>(body).or_else(|_| {
        serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body)))
    });
    let Ok(mut message) = parsed else { return BadMessage::NoJson.stand_in(&Value::Null) };
    let Some(fields) = message.as_object_mut() else {
        return BadMessage::NoMessage.stand_in(&Value::Null);
    };
    let params = fields.remove("params").unwrap_or_default();
    let method = match message["method"].as_str() {
        Some(method) if Request::deserialize(&message).is_ok() => method,
        None if message["method"].is_null() && Response::deserialize(&message).is_ok() => {
            return message;
        }
        _ => return BadMessage::NoMessage.stand_in(&message["id"]),
    };
    // tower-lsp leaves these requests without an answer.
    if method.starts_with("$/") && !message["id"].is_null() {
        return BadMessage::UnknownMethod.stand_in(&message["id"]);
    }
    let params = repaired_params(method, params);
    if !params.is_null() {
        message["params"] = params;
    }
    message
}

fn repaired_params(method: &str, params: Value) -> Value {
    match method {
        // lsp-types refuses the whole request for one value that it does not know, such as a newer
        // markup kind or an empty root. So the handler gets all of it as plain JSON.
        "initialize" => json!({"capabilities": {}, "initializationOptions": params}),
        "initialized" => json!({}),
        "shutdown" | "exit" => Value::Null,
        "workspace/didChangeConfiguration" => json!({"settings": params["settings"]}),
        _ => params,
    }
}

/// Editors can hold half a surrogate pair. Dropping such an edit would put the text out of step,
/// so the half becomes U+FFFD, which is as long in UTF-16.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut result, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(start) = rest.find('\\') {
        result.push_str(&rest[..start]);
        rest = &rest[start..];
        let (length, replacement) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (12, None),
            (Some(0xD800..=0xDFFF), _) => (6, Some("\\ufffd")),
            _ => (rest.ceil_char_boundary(2), None),
        };
        result.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    result + rest
}

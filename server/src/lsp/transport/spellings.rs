//! Gives URIs back as the client spelled them.
//!
//! lsp-types normalises each URI that it reads, by percent-encoding for one. A client that compares
//! URIs as strings would not know its own documents.

use dashmap::DashMap;
use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// The client's spelling for each normal form that differs from it. An entry outlives its
/// document, whose diagnostics are cleared after it is closed.
#[derive(Default)]
pub struct Spellings(DashMap<String, String>);

impl Spellings {
    pub fn note(&self, message: &Value) {
        if message["method"] == "textDocument/didOpen"
            && let Some(spelled) = message["params"]["textDocument"]["uri"].as_str()
            && let Ok(normal) = Url::parse(spelled)
        {
            if normal.as_str() == spelled {
                self.0.remove(spelled);
            } else {
                self.0.insert(normal.into(), spelled.to_owned());
            }
        }
    }

    pub fn restore(&self, body: Vec<u8>) -> Vec<u8> {
        if self.0.is_empty() {
            return body;
        }
        // This fails only for deep selection ranges, which hold no URI.
        let Ok(mut message) = serde_json::from_slice(&body) else { return body };
        self.restore_in(&mut message);
        message.to_string().into_bytes()
    }

    fn restore_in(&self, value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.restore_in(item)),
            Value::Object(fields) => {
                for (key, field) in fields {
                    match (key.as_str(), field) {
                        ("uri", Value::String(uri)) => *uri = self.spelled(std::mem::take(uri)),
                        ("changes", Value::Object(by_uri)) => {
                            let entries = std::mem::take(by_uri).into_iter();
                            *by_uri = entries.map(|(uri, it)| (self.spelled(uri), it)).collect();
                        }
                        (_, field) => self.restore_in(field),
                    }
                }
            }
            _ => {}
        }
    }

    fn spelled(&self, normal: String) -> String {
        self.0.get(&normal).map_or(normal, |spelled| spelled.clone())
    }
}

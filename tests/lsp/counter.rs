//! A counter with an error in it, for the requests that only read a file.

use serde_json::{Value, json};

use crate::support::{Client, URI};

/// It has functions, guards and a bus.
pub const TEXT: &str = include_str!("counter.tlsf");

pub fn open() -> (Client, String) {
    let text = TEXT.replace("G F tick;", "G F tick; tick && &&;");
    (Client::with_document(&text), text)
}

pub fn document() -> Value {
    json!({"textDocument": {"uri": URI}})
}

pub fn with(mut parameters: Value, key: &str, value: Value) -> Value {
    parameters[key] = value;
    parameters
}

pub fn each(list: &Value, pointer: &str) -> Vec<Value> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|element| element.pointer(pointer).unwrap().clone())
        .collect()
}

pub fn everywhere() -> Value {
    with(
        document(),
        "range",
        json!({"start": {"line": 0, "character": 0}, "end": {"line": 999, "character": 0}}),
    )
}

//! A small arbiter, for the requests that help to edit a file.

use serde_json::{Value, json};

use crate::support::{Client, URI, specification};

pub fn file(guarantees: &str) -> String {
    specification(&format!(
        "GLOBAL {{
  PARAMETERS {{ n = 2; }}
  DEFINITIONS {{
    enum Mode = ON: 1 OFF: 0;
    // Is *answered* in the end.
    responds(asked, answer) = G (asked -> F answer);
  }}
}}
MAIN {{
  INPUTS {{ r[n]; Mode mode; }}
  OUTPUTS {{ g[n]; }}
  GUARANTEE {{
    {guarantees}
  }}
}}"
    ))
}

/// A client that announces no capabilities at all.
pub fn bare_client(text: &str) -> Client {
    let mut client = Client::initialized(json!({"capabilities": {}}));
    client.open(URI, text);
    client
}

pub fn each<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

pub fn with<'a>(list: &'a Value, field: &str, value: &str) -> &'a Value {
    let found = list.as_array().unwrap().iter().find(|item| item[field] == value);
    found.unwrap_or_else(|| panic!("no {value} in {list}"))
}

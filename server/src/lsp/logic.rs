//! Contradictions in the background, and the commands that show a run.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};

use super::session::Session;

pub const COMMANDS: &[&str] = &[];

pub async fn execute(_: &Arc<Session>, _command: &str, _arguments: &[Value]) -> Result<Value> {
    Err(Error::method_not_found())
}

/// Called after a document is opened or saved, and after its parameters or the settings change.
pub fn check_in_background(_: &Arc<Session>, _: &tower_lsp::lsp_types::Url) {}

//! The commands that convert a document for solvers.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};

use super::session::Session;

pub const COMMANDS: &[&str] = &[];

pub async fn execute(_: &Arc<Session>, _command: &str, _arguments: &[Value]) -> Result<Value> {
    Err(Error::method_not_found())
}

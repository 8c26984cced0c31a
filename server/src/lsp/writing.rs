//! Help with writing: completion, signature help, quick fixes and refactorings.

use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::snapshot::Snapshot;

/// The capabilities for the features of this file.
pub fn capabilities(_: &Abilities) -> ServerCapabilities {
    ServerCapabilities { code_action_provider: Some(true.into()), ..Default::default() }
}

pub fn completion(_: &Snapshot, _: &CompletionParams) -> Option<CompletionResponse> {
    None
}

pub fn signature_help(_: &Snapshot, _: Position) -> Option<SignatureHelp> {
    None
}

pub fn code_actions(_: &Snapshot, _: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    Vec::new()
}

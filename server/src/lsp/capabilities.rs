//! What the server offers, and what the client can take.

use serde_json::Value;
use tower_lsp::lsp_types::*;

use super::{commands, export, logic, viewing, writing};
use crate::lines::Unit;

/// The client's capabilities.
#[derive(Default)]
pub struct Abilities(Value);

impl Abilities {
    pub fn new(capabilities: &ClientCapabilities) -> Abilities {
        Abilities(serde_json::to_value(capabilities).unwrap_or_default())
    }

    /// The capability at a path such as `/window/workDoneProgress`, or null.
    pub fn get(&self, path: &str) -> &Value {
        self.0.pointer(path).unwrap_or(&Value::Null)
    }

    /// Whether the capability is `true`, or an object.
    pub fn has(&self, path: &str) -> bool {
        !matches!(self.get(path), Value::Null | Value::Bool(false))
    }

    pub fn lists(&self, path: &str, value: impl Into<Value>) -> bool {
        self.get(path).as_array().is_some_and(|values| values.contains(&value.into()))
    }

    pub fn unit(&self) -> Unit {
        if self.lists("/general/positionEncodings", "utf-8") { Unit::Bytes } else { Unit::Utf16 }
    }
}

pub fn offered(client: &Abilities) -> ServerCapabilities {
    let all_commands = [commands::COMMANDS, export::COMMANDS, logic::COMMANDS].concat();
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let rename = RenameOptions {
        prepare_provider: Some(true),
        work_done_progress_options: Default::default(),
    };
    let tokens = SemanticTokensOptions {
        legend: viewing::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(if client.unit() == Unit::Bytes {
            PositionEncodingKind::UTF8
        } else {
            PositionEncodingKind::UTF16
        }),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if client.has("/textDocument/rename/prepareSupport") {
            OneOf::Right(rename)
        } else {
            OneOf::Left(true)
        }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        document_formatting_provider: Some(OneOf::Left(true)),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: all_commands.into_iter().map(String::from).collect(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..writing::capabilities(client)
    }
}

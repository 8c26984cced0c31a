//! What the server offers, and what the client can take.

use serde_json::Value;
use tlsf_analysis::ide::code_actions::ActionKind;
use tower_lsp::lsp_types::*;

use super::handlers::commands::COMMANDS;
use super::handlers::moves::MOVE;
use super::linking::IMPORTABLE_FILES;
use super::to_proto;
use crate::lines::Unit;

/// The client's capabilities.
#[derive(Default)]
pub struct Abilities(pub Value);

impl Abilities {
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

    /// Without this, a client takes only commands as code actions, and no edits.
    pub fn takes_action_literals(&self) -> bool {
        self.has("/textDocument/codeAction/codeActionLiteralSupport")
    }

    pub fn unit(&self) -> Unit {
        if self.lists("/general/positionEncodings", "utf-8") { Unit::Bytes } else { Unit::Utf16 }
    }
}

/// The files that can be imported, and the folders that may hold some.
fn moved_files() -> FileOperationRegistrationOptions {
    let filter = |(glob, kind)| FileOperationFilter {
        scheme: Some("file".into()),
        pattern: FileOperationPattern { glob, matches: Some(kind), options: None },
    };
    let files = (format!("**/{IMPORTABLE_FILES}"), FileOperationPatternKind::File);
    let folders = ("**".to_owned(), FileOperationPatternKind::Folder);
    FileOperationRegistrationOptions { filters: [files, folders].map(filter).into() }
}

pub fn offered(client: &Abilities) -> ServerCapabilities {
    let characters = |all: &[&str]| Some(all.iter().map(|&it| it.into()).collect());
    let edits = [ActionKind::QuickFix, ActionKind::Inline, ActionKind::Unroll, ActionKind::Extract];
    let kinds = edits.map(to_proto::action_kind).into_iter().chain([MOVE, CodeActionKind::SOURCE]);
    let actions =
        CodeActionOptions { code_action_kinds: Some(kinds.collect()), ..Default::default() };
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
        legend: to_proto::token_legend(),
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
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: Some(false),
            work_done_progress_options: Default::default(),
        }),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
        document_formatting_provider: Some(OneOf::Left(true)),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: COMMANDS.iter().map(|&(name, _)| name.into()).collect(),
            ..Default::default()
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: Some(WorkspaceFileOperationsServerCapabilities {
                will_rename: Some(moved_files()),
                did_rename: Some(moved_files()),
                ..Default::default()
            }),
        }),
        completion_provider: Some(CompletionOptions {
            trigger_characters: characters(&[" ", ",", "\"", "/"]),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters(&["(", ","]),
            ..Default::default()
        }),
        code_action_provider: Some(if client.takes_action_literals() {
            actions.into()
        } else {
            true.into()
        }),
        ..Default::default()
    }
}

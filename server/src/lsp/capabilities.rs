//! What the server offers, and what the client can take.

use serde_json::{Value, json};
use tlsf_analysis::ide::code_actions::ActionKind;
use tower_lsp::lsp_types::{CodeActionKind, ServerCapabilities, TextDocumentSyncKind};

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

pub fn offered(client: &Abilities) -> ServerCapabilities {
    let edits = [ActionKind::QuickFix, ActionKind::Inline, ActionKind::Unroll, ActionKind::Extract];
    let kinds = edits.map(to_proto::action_kind).into_iter().chain([MOVE, CodeActionKind::SOURCE]);
    let actions = json!({"codeActionKinds": Vec::from_iter(kinds)});
    let prepares_rename = client.has("/textDocument/rename/prepareSupport");
    // The files that can be imported, and the folders that may hold some.
    let moved = json!({"filters": [
        {"scheme": "file", "pattern": {"glob": format!("**/{IMPORTABLE_FILES}"), "matches": "file"}},
        {"scheme": "file", "pattern": {"glob": "**", "matches": "folder"}},
    ]});
    let offered = json!({
        "positionEncoding": if client.unit() == Unit::Bytes { "utf-8" } else { "utf-16" },
        "textDocumentSync": {"openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "referencesProvider": true,
        "documentHighlightProvider": true,
        "renameProvider": if prepares_rename { json!({"prepareProvider": true}) } else { json!(true) },
        "documentSymbolProvider": true,
        "workspaceSymbolProvider": true,
        "callHierarchyProvider": true,
        "documentLinkProvider": {"resolveProvider": false},
        "foldingRangeProvider": true,
        "selectionRangeProvider": true,
        "semanticTokensProvider": {"legend": to_proto::token_legend(), "range": true, "full": true},
        "inlayHintProvider": true,
        "codeLensProvider": {"resolveProvider": false},
        "documentFormattingProvider": true,
        "executeCommandProvider": {"commands": Vec::from_iter(COMMANDS.iter().map(|it| it.0))},
        "workspace": {
            "workspaceFolders": {"supported": true, "changeNotifications": true},
            "fileOperations": {"willRename": moved, "didRename": moved},
        },
        "completionProvider": {"triggerCharacters": [" ", ",", "\"", "/"]},
        "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
        "codeActionProvider": if client.takes_action_literals() { actions } else { json!(true) },
    });
    serde_json::from_value(offered).expect("these are the protocol's fields")
}

//! What is suggested to the author: completions, signatures and code actions.

use serde_json::json;
use tlsf_analysis::Diagnostic;
use tlsf_analysis::ide::SymbolKind;
use tlsf_analysis::ide::code_actions::{ActionKind, CodeAction};
use tlsf_analysis::ide::completion::{Completion, CompletionKind, Completions, SignatureHelp};
use tlsf_analysis::ide::hover::Paragraph;
use tower_lsp::lsp_types as lsp;

use super::markup::markup;
use super::{diagnostic, document_edit, range, text_edit, workspace_edit};
use crate::lsp::snapshot::Snapshot;

const COMPLETION_ITEM: &str = "/textDocument/completion/completionItem";
const SIGNATURE: &str = "/textDocument/signatureHelp/signatureInformation";

pub fn completions(snapshot: &Snapshot, found: Completions) -> lsp::CompletionResponse {
    let takes_snippets = snapshot.abilities.has(&format!("{COMPLETION_ITEM}/snippetSupport"));
    let range = range(snapshot, found.range);
    let item = |(rank, completion): (usize, Completion)| {
        let (new_text, insert_text_format) = match &completion.snippet {
            Some(snippet) if takes_snippets => {
                (snippet.clone(), Some(lsp::InsertTextFormat::SNIPPET))
            }
            _ => (completion.plain_text(), None),
        };
        let other_edits: Vec<_> =
            completion.other_edits.iter().map(|edit| text_edit(snapshot, edit)).collect();
        lsp::CompletionItem {
            kind: Some(completion_kind(snapshot, completion.kind)),
            documentation: documentation(snapshot, COMPLETION_ITEM, &completion.documentation),
            sort_text: Some(format!("{rank:03}")),
            insert_text_format,
            text_edit: Some(lsp::TextEdit { range, new_text }.into()),
            // Without one, Neovim takes an item with an edit to fit whatever is typed.
            filter_text: Some(completion.filter.unwrap_or_else(|| completion.label.clone())),
            additional_text_edits: (!other_edits.is_empty()).then_some(other_edits),
            label: completion.label,
            detail: completion.detail,
            ..Default::default()
        }
    };
    let items = found.items.into_iter().enumerate().map(item).collect();
    lsp::CompletionList { is_incomplete: found.incomplete, items }.into()
}

fn completion_kind(snapshot: &Snapshot, kind: CompletionKind) -> lsp::CompletionItemKind {
    use lsp::CompletionItemKind as Kind;
    // A client that lists no kinds knows only those of the protocol's first version.
    let knows_all = snapshot.abilities.has("/textDocument/completion/completionItemKind/valueSet");
    let newer = |kind, older| if knows_all { kind } else { older };
    match kind {
        CompletionKind::Name(SymbolKind::Parameter) => newer(Kind::TYPE_PARAMETER, Kind::VALUE),
        CompletionKind::Name(SymbolKind::Constant) => newer(Kind::CONSTANT, Kind::VALUE),
        CompletionKind::Name(SymbolKind::Function) => Kind::FUNCTION,
        CompletionKind::Name(SymbolKind::Enum) => Kind::ENUM,
        CompletionKind::Name(SymbolKind::EnumValue) => newer(Kind::ENUM_MEMBER, Kind::VALUE),
        CompletionKind::Name(SymbolKind::Input | SymbolKind::Output) => Kind::PROPERTY,
        CompletionKind::Name(SymbolKind::Argument | SymbolKind::Variable) => Kind::VARIABLE,
        CompletionKind::Import(kind) => completion_kind(snapshot, CompletionKind::Name(kind)),
        CompletionKind::File => Kind::FILE,
        CompletionKind::Folder => newer(Kind::FOLDER, Kind::FILE),
        CompletionKind::Keyword => Kind::KEYWORD,
        CompletionKind::Operator => newer(Kind::OPERATOR, Kind::KEYWORD),
        CompletionKind::Value => Kind::VALUE,
        CompletionKind::Template => Kind::SNIPPET,
    }
}

/// In a format that the client lists under the capability at `path`.
fn documentation(
    snapshot: &Snapshot,
    path: &str,
    text: &[Paragraph],
) -> Option<lsp::Documentation> {
    if text.is_empty() {
        None
    } else if snapshot.abilities.lists(&format!("{path}/documentationFormat"), "markdown") {
        Some(lsp::Documentation::MarkupContent(markup(text, true)))
    } else {
        Some(lsp::Documentation::String(markup(text, false).value))
    }
}

pub fn signature_help(snapshot: &Snapshot, help: SignatureHelp) -> lsp::SignatureHelp {
    let takes_offsets =
        snapshot.abilities.has(&format!("{SIGNATURE}/parameterInformation/labelOffsetSupport"));
    let parameter = |place: std::ops::Range<usize>| lsp::ParameterInformation {
        label: if takes_offsets {
            lsp::ParameterLabel::LabelOffsets([place.start as u32, place.end as u32])
        } else {
            lsp::ParameterLabel::Simple(help.label[place].into())
        },
        documentation: None,
    };
    let signature = lsp::SignatureInformation {
        parameters: Some(help.arguments.into_iter().map(parameter).collect()),
        documentation: documentation(snapshot, SIGNATURE, help.documentation.as_slice()),
        label: help.label,
        active_parameter: None,
    };
    lsp::SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(help.active as u32),
    }
}

pub fn action_kind(kind: ActionKind) -> lsp::CodeActionKind {
    match kind {
        ActionKind::QuickFix => lsp::CodeActionKind::QUICKFIX,
        ActionKind::Inline => lsp::CodeActionKind::REFACTOR_INLINE,
        ActionKind::Unroll | ActionKind::Tidy | ActionKind::Standardize | ActionKind::KeepRun => {
            lsp::CodeActionKind::REFACTOR_REWRITE
        }
        ActionKind::Extract => lsp::CodeActionKind::REFACTOR_EXTRACT,
    }
}

/// `diagnostics` are those that the action was computed from.
pub fn code_action(
    snapshot: &Snapshot,
    action: CodeAction,
    diagnostics: &[Diagnostic],
) -> lsp::CodeActionOrCommand {
    let marks_preferred = snapshot.abilities.has("/textDocument/codeAction/isPreferredSupport");
    lsp::CodeActionOrCommand::CodeAction(lsp::CodeAction {
        kind: Some(action_kind(action.kind)),
        diagnostics: action.diagnostic.map(|at| vec![diagnostic(snapshot, &diagnostics[at])]),
        edit: Some(workspace_edit(
            &snapshot.abilities,
            vec![document_edit(snapshot, &action.edits)],
        )),
        is_preferred: (action.preferred && marks_preferred).then_some(true),
        title: action.title,
        ..Default::default()
    })
}

/// An action that runs a command on the document.
pub fn source_action(
    snapshot: &Snapshot,
    title: &str,
    command: &str,
    kind: lsp::CodeActionKind,
) -> lsp::CodeActionOrCommand {
    let arguments = vec![json!({"uri": snapshot.uri})];
    let command = lsp::Command::new(title.into(), command.into(), Some(arguments));
    if !snapshot.abilities.takes_action_literals() {
        return command.into();
    }
    lsp::CodeActionOrCommand::CodeAction(lsp::CodeAction {
        title: title.into(),
        kind: Some(kind),
        command: Some(command),
        ..Default::default()
    })
}

//! Help with writing: completion, signature help, quick fixes and refactorings.

use tlsf_analysis::Code;
use tlsf_analysis::ide::SymbolKind as NameKind;
use tlsf_analysis::ide::code_actions::ActionKind;
use tlsf_analysis::ide::completion::{Completion, CompletionKind, Trigger};
use tlsf_analysis::ide::hover::Paragraph;
use tower_lsp::lsp_types::*;

use super::capabilities::Abilities;
use super::markup::markup;
use super::snapshot::Snapshot;

const COMPLETION_ITEM: &str = "/textDocument/completion/completionItem";
const SIGNATURE: &str = "/textDocument/signatureHelp/signatureInformation";

/// Without this, a client takes only commands as actions, and no edits.
const ACTION_LITERALS: &str = "/textDocument/codeAction/codeActionLiteralSupport";

const ACTION_KINDS: [ActionKind; 4] =
    [ActionKind::QuickFix, ActionKind::Inline, ActionKind::Unroll, ActionKind::Extract];

/// The capabilities for the features of this file.
pub fn capabilities(client: &Abilities) -> ServerCapabilities {
    let characters = |both: [&str; 2]| Some(both.map(String::from).into());
    let kinds = ACTION_KINDS.map(action_kind).into_iter().chain([CodeActionKind::SOURCE]);
    let actions =
        CodeActionOptions { code_action_kinds: Some(kinds.collect()), ..Default::default() };
    ServerCapabilities {
        completion_provider: Some(CompletionOptions {
            trigger_characters: characters([" ", ","]),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters(["(", ","]),
            ..Default::default()
        }),
        code_action_provider: Some(if client.has(ACTION_LITERALS) {
            actions.into()
        } else {
            true.into()
        }),
        ..Default::default()
    }
}

pub fn completion(snapshot: &Snapshot, params: &CompletionParams) -> Option<CompletionResponse> {
    let trigger = match params.context.as_ref().map(|context| context.trigger_kind) {
        Some(CompletionTriggerKind::TRIGGER_CHARACTER) => Trigger::Separator,
        _ => Trigger::Word,
    };
    let offset = snapshot.offset(params.text_document_position.position);
    let found = snapshot.analysis.completions(offset, trigger);
    let takes_snippets = snapshot.abilities.has(&format!("{COMPLETION_ITEM}/snippetSupport"));
    let range = snapshot.range(found.range);
    let item = |(rank, completion): (usize, Completion)| {
        let snippet = completion.snippet.clone().filter(|_| takes_snippets);
        let format = snippet.as_ref().map(|_| InsertTextFormat::SNIPPET);
        let new_text = snippet.unwrap_or_else(|| completion.plain_text());
        CompletionItem {
            kind: Some(completion_kind(snapshot, completion.kind)),
            documentation: documentation(snapshot, COMPLETION_ITEM, &completion.documentation),
            sort_text: Some(format!("{rank:03}")),
            insert_text_format: format,
            text_edit: Some(TextEdit { range, new_text }.into()),
            label: completion.label,
            detail: completion.detail,
            filter_text: completion.filter,
            ..Default::default()
        }
    };
    let items = found.items.into_iter().enumerate().map(item).collect();
    Some(CompletionList { is_incomplete: found.incomplete, items }.into())
}

fn completion_kind(snapshot: &Snapshot, kind: CompletionKind) -> CompletionItemKind {
    use CompletionItemKind as Kind;
    // A client that lists no kinds knows only those of the protocol's first version.
    let knows_all = snapshot.abilities.has("/textDocument/completion/completionItemKind/valueSet");
    let newer = |kind, older| if knows_all { kind } else { older };
    match kind {
        CompletionKind::Name(NameKind::Parameter) => newer(Kind::TYPE_PARAMETER, Kind::VALUE),
        CompletionKind::Name(NameKind::Constant) => newer(Kind::CONSTANT, Kind::VALUE),
        CompletionKind::Name(NameKind::Function) => Kind::FUNCTION,
        CompletionKind::Name(NameKind::Enum) => Kind::ENUM,
        CompletionKind::Name(NameKind::EnumValue) => newer(Kind::ENUM_MEMBER, Kind::VALUE),
        CompletionKind::Name(NameKind::Input | NameKind::Output) => Kind::PROPERTY,
        CompletionKind::Name(NameKind::Argument | NameKind::Variable) => Kind::VARIABLE,
        CompletionKind::Keyword => Kind::KEYWORD,
        CompletionKind::Operator => newer(Kind::OPERATOR, Kind::KEYWORD),
        CompletionKind::Value => Kind::VALUE,
        CompletionKind::Template => Kind::SNIPPET,
    }
}

/// In a format that the client lists under the capability at `path`.
fn documentation(snapshot: &Snapshot, path: &str, text: &[Paragraph]) -> Option<Documentation> {
    let as_markdown = snapshot.abilities.lists(&format!("{path}/documentationFormat"), "markdown");
    (!text.is_empty()).then(|| match markup(text, as_markdown) {
        content if as_markdown => Documentation::MarkupContent(content),
        content => Documentation::String(content.value),
    })
}

pub fn signature_help(snapshot: &Snapshot, position: Position) -> Option<SignatureHelp> {
    let help = snapshot.analysis.signature_help(snapshot.offset(position))?;
    let takes_offsets =
        snapshot.abilities.has(&format!("{SIGNATURE}/parameterInformation/labelOffsetSupport"));
    let parameter = |place: std::ops::Range<usize>| ParameterInformation {
        label: if takes_offsets {
            ParameterLabel::LabelOffsets([place.start as u32, place.end as u32])
        } else {
            ParameterLabel::Simple(help.label[place].into())
        },
        documentation: None,
    };
    let signature = SignatureInformation {
        parameters: Some(help.arguments.into_iter().map(parameter).collect()),
        documentation: documentation(snapshot, SIGNATURE, help.documentation.as_slice()),
        label: help.label,
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(help.active as u32),
    })
}

pub fn code_actions(snapshot: &Snapshot, params: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    if !snapshot.abilities.has(ACTION_LITERALS) {
        return Vec::new();
    }
    let wanted = |kind| {
        let only = params.context.only.as_ref();
        only.is_none_or(|only| only.iter().any(|group| includes(group, &action_kind(kind))))
    };
    let diagnostics = if wanted(ActionKind::QuickFix) {
        published(snapshot, &params.context)
    } else {
        Vec::new()
    };
    let range = snapshot.text_range(params.range);
    let marks_preferred = snapshot.abilities.has("/textDocument/codeAction/isPreferredSupport");
    let actions = snapshot.analysis.code_actions(range, &diagnostics, wanted).into_iter();
    let literals = actions.map(|action| CodeAction {
        kind: Some(action_kind(action.kind)),
        diagnostics: action
            .diagnostic
            .map(|index| vec![snapshot.lsp_diagnostic(&diagnostics[index])]),
        edit: Some(snapshot.workspace_edit(&action.edits)),
        is_preferred: (action.preferred && marks_preferred).then_some(true),
        title: action.title,
        ..Default::default()
    });
    literals.map(CodeActionOrCommand::from).collect()
}

fn action_kind(kind: ActionKind) -> CodeActionKind {
    match kind {
        ActionKind::QuickFix => CodeActionKind::QUICKFIX,
        ActionKind::Inline => CodeActionKind::REFACTOR_INLINE,
        ActionKind::Unroll => CodeActionKind::REFACTOR_REWRITE,
        ActionKind::Extract => CodeActionKind::REFACTOR_EXTRACT,
    }
}

/// `refactor` includes `refactor.inline`, and the empty kind includes all.
fn includes(group: &CodeActionKind, kind: &CodeActionKind) -> bool {
    let rest = kind.as_str().strip_prefix(group.as_str());
    group.as_str().is_empty() || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The findings of the logic checks are not kept with the others, so they are taken from the client.
fn published(snapshot: &Snapshot, context: &CodeActionContext) -> Vec<tlsf_analysis::Diagnostic> {
    use Code::{
        ContradictoryAssumptions, ContradictoryGuarantees, LogicUndecided, TrivialGuarantee,
    };
    let finding = |shown: &Diagnostic| {
        let Some(NumberOrString::String(name)) = &shown.code else { return None };
        let code = Code::from_name(name)?;
        let is_finding = matches!(
            code,
            ContradictoryAssumptions | ContradictoryGuarantees | TrivialGuarantee | LogicUndecided
        );
        let range = snapshot.text_range(shown.range);
        is_finding.then(|| tlsf_analysis::Diagnostic::new(code, range, &shown.message))
    };
    let checked = snapshot.revision.diagnostics();
    checked.iter().cloned().chain(context.diagnostics.iter().filter_map(finding)).collect()
}

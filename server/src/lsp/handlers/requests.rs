//! The standard requests about one document, each a function of a snapshot.

use tlsf_analysis::Code;
use tlsf_analysis::ide::code_actions::ActionKind;
use tlsf_analysis::ide::code_lenses;
use tlsf_analysis::ide::inlay_hints::HintOptions;
use tlsf_syntax::format::format;
use tlsf_syntax::{TextRange, TextSize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use super::{commands, moves, scenarios};
use crate::lsp::snapshot::Snapshot;
use crate::lsp::whitespace_edits::edits_between;
use crate::lsp::workspace::{Neighbourhood, path_of};
use crate::lsp::{from_proto, to_proto};

pub fn hover(snapshot: &Snapshot, offset: TextSize) -> Option<Hover> {
    let verdict = snapshot.revision.verdict().and_then(|verdict| verdict.hover(offset));
    let hovers = verdict.into_iter().chain(snapshot.analysis.hover(offset));
    let hover = hovers.reduce(|mut first, second| {
        first.paragraphs.extend(second.paragraphs);
        first
    });
    Some(to_proto::hover(snapshot, hover?))
}

pub fn definition(snapshot: &Snapshot, offset: TextSize) -> Option<GotoDefinitionResponse> {
    let place = snapshot.analysis.definition(offset)?;
    Some(to_proto::place(snapshot, place.file, place.range)?.into())
}

pub fn highlights(snapshot: &Snapshot, offset: TextSize) -> Vec<DocumentHighlight> {
    let found = snapshot.analysis.references(offset).into_iter();
    found.map(|reference| to_proto::highlight(snapshot, reference)).collect()
}

pub fn prepare_rename(snapshot: &Snapshot, offset: TextSize) -> Result<PrepareRenameResponse> {
    let range = snapshot.analysis.prepare_rename(offset).map_err(to_proto::failed)?;
    Ok(PrepareRenameResponse::Range(to_proto::range(snapshot, range)))
}

pub fn document_symbols(snapshot: &Snapshot) -> DocumentSymbolResponse {
    to_proto::document_symbols(snapshot, snapshot.analysis.outline())
}

pub fn callable(snapshot: &Snapshot, offset: TextSize) -> Option<Vec<CallHierarchyItem>> {
    Some(vec![to_proto::call_hierarchy_item(snapshot, snapshot.analysis.callable(offset)?)?])
}

pub fn outgoing_calls(snapshot: &Snapshot, offset: TextSize) -> Vec<CallHierarchyOutgoingCall> {
    let found = snapshot.analysis.outgoing_calls(offset).into_iter();
    found.filter_map(|calls| to_proto::outgoing_call(snapshot, calls)).collect()
}

pub fn folding_ranges(snapshot: &Snapshot) -> Vec<FoldingRange> {
    to_proto::folding_ranges(snapshot, snapshot.analysis.folds())
}

pub fn selection_ranges(snapshot: &Snapshot, positions: &[Position]) -> Vec<SelectionRange> {
    let around = |&position: &Position| {
        let offset = from_proto::offset(&snapshot.lines, position);
        to_proto::selection_range(snapshot, position, snapshot.analysis.selection_ranges(offset))
    };
    positions.iter().map(around).collect()
}

/// Without a range, those of the whole document.
pub fn semantic_tokens(snapshot: &Snapshot, range: Option<Range>) -> SemanticTokens {
    let range = match range {
        Some(range) => from_proto::text_range(&snapshot.lines, range),
        None => TextRange::up_to(TextSize::of(snapshot.lines.text())),
    };
    to_proto::semantic_tokens(snapshot, snapshot.analysis.semantic_tokens(range))
}

pub fn inlay_hints(snapshot: &Snapshot, range: Range) -> Vec<InlayHint> {
    let settings = &snapshot.settings.inlay_hints;
    let hints = snapshot.analysis.inlay_hints(
        from_proto::text_range(&snapshot.lines, range),
        HintOptions { values: settings.values, parentheses: settings.parentheses },
    );
    hints.into_iter().map(|hint| to_proto::inlay_hint(snapshot, hint)).collect()
}

pub fn code_lenses(snapshot: &Snapshot) -> Vec<CodeLens> {
    let verdict = snapshot.revision.verdict().map(|verdict| verdict.code_lenses());
    let mut lenses = verdict.unwrap_or_default();
    if snapshot.revision.is_waiting() {
        lenses.push(code_lenses::CodeLens::waiting(snapshot.analysis.main_keyword()));
    }
    let lenses = lenses.into_iter().chain(snapshot.analysis.code_lenses());
    let lenses = lenses.chain(scenarios::code_lenses(snapshot));
    lenses.map(|lens| to_proto::code_lens(snapshot, lens)).collect()
}

/// The edits, or a sentence on why the file is left as it is.
pub fn formatting(
    snapshot: &Snapshot,
    options: &FormattingOptions,
) -> std::result::Result<Vec<TextEdit>, String> {
    let refusal = "The file is not formatted";
    if let Some(error) = snapshot.analysis.syntax_errors().first() {
        let line = snapshot.lines.line_of(error.range.start()) + 1;
        let fault = if error.code == Code::LimitExceeded {
            "is past a limit"
        } else {
            "has a syntax error"
        };
        return Err(format!("{refusal}: line {line} {fault}."));
    }
    let old = snapshot.analysis.text();
    let new = format(snapshot.analysis.parse(), old, &from_proto::format_options(options))
        .ok_or_else(|| format!("{refusal}: the result would be read differently."))?;
    Ok(edits_between(old, &new).iter().map(|edit| to_proto::text_edit(snapshot, edit)).collect())
}

pub fn completion(
    snapshot: &Snapshot,
    offset: TextSize,
    context: Option<&CompletionContext>,
) -> CompletionResponse {
    let (workspace, limits) = (snapshot.workspace.clone(), snapshot.analysis.limits());
    let neighbourhood = Neighbourhood { workspace, path: path_of(&snapshot.uri), limits };
    let found = snapshot.analysis.completions(offset, from_proto::trigger(context), &neighbourhood);
    to_proto::completions(snapshot, found)
}

pub fn signature_help(snapshot: &Snapshot, offset: TextSize) -> Option<SignatureHelp> {
    Some(to_proto::signature_help(snapshot, snapshot.analysis.signature_help(offset)?))
}

pub fn code_actions(
    snapshot: &Snapshot,
    range: Range,
    context: &CodeActionContext,
) -> CodeActionResponse {
    let source_actions = commands::source_actions(snapshot, context);
    if !snapshot.abilities.takes_action_literals() {
        return source_actions;
    }
    let wanted = |kind| from_proto::wants_action(context, &to_proto::action_kind(kind));
    let mut diagnostics = Vec::new();
    if wanted(ActionKind::QuickFix) {
        diagnostics.extend_from_slice(&snapshot.revision.diagnostics());
        if let Some(verdict) = snapshot.revision.verdict() {
            diagnostics.extend_from_slice(verdict.diagnostics());
        }
        if let Some(tests) = snapshot.revision.tests() {
            diagnostics.extend_from_slice(&tests.diagnostics);
        }
        // The findings of the search for contradictions are not kept with the others.
        let shown = context.diagnostics.iter();
        diagnostics.extend(shown.filter_map(|it| from_proto::logic_finding(&snapshot.lines, it)));
    }
    let range = from_proto::text_range(&snapshot.lines, range);
    let mut actions = snapshot.analysis.code_actions(range, &diagnostics, wanted);
    if let Some(verdict) = snapshot.revision.verdict()
        && wanted(ActionKind::QuickFix)
    {
        verdict.add_repairs(range, &mut actions);
    }
    let edits = actions.into_iter().map(|it| to_proto::code_action(snapshot, it, &diagnostics));
    let edits = edits.chain(scenarios::code_actions(snapshot, range, context));
    edits.chain(moves::to_libraries(snapshot, range, context)).chain(source_actions).collect()
}

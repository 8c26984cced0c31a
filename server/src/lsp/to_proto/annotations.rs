//! What is shown in and over the text: semantic tokens, hovers, inlay hints, code lenses and
//! folding ranges; and the preview and the parameters, which are shown beside it.

use serde_json::{Value, json};
use tlsf_analysis::ide::SymbolKind;
use tlsf_analysis::ide::code_lenses::{CodeLens, LensAction};
use tlsf_analysis::ide::folding::{Fold, FoldKind};
use tlsf_analysis::ide::hover::Hover;
use tlsf_analysis::ide::inlay_hints::InlayHint;
use tlsf_analysis::ide::semantic_tokens::SemanticToken;
use tlsf_analysis::{Parameter, Preview};
use tower_lsp::lsp_types as lsp;

use super::markup::markup;
use super::{position, range};
use crate::lsp::handlers::commands;
use crate::lsp::snapshot::Snapshot;

const TOKEN_TYPES: [&str; 7] =
    ["function", "parameter", "variable", "enum", "enumMember", "property", "typeParameter"];
const TOKEN_MODIFIERS: [&str; 4] = ["declaration", "readonly", "input", "output"];

fn token_names(kind: SymbolKind) -> (&'static str, Option<&'static str>) {
    match kind {
        SymbolKind::Parameter => ("typeParameter", None),
        SymbolKind::Constant => ("variable", Some("readonly")),
        SymbolKind::Function => ("function", None),
        SymbolKind::Enum => ("enum", None),
        SymbolKind::EnumValue => ("enumMember", None),
        SymbolKind::Input => ("property", Some("input")),
        SymbolKind::Output => ("property", Some("output")),
        SymbolKind::Argument => ("parameter", None),
        SymbolKind::Variable => ("variable", None),
    }
}

pub fn token_legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend {
        token_types: TOKEN_TYPES.map(Into::into).into(),
        token_modifiers: TOKEN_MODIFIERS.map(Into::into).into(),
    }
}

/// In LSP's relative encoding.
pub fn semantic_tokens(snapshot: &Snapshot, tokens: Vec<SemanticToken>) -> lsp::SemanticTokens {
    let index = |names: &[&str], name: &str| {
        names.iter().position(|&known| known == name).unwrap_or(0) as u32
    };
    let mut previous = lsp::Position::default();
    let token = |token: SemanticToken| {
        let lsp::Range { start, end } = range(snapshot, token.range);
        let (kind, modifier) = token_names(token.kind);
        let before = std::mem::replace(&mut previous, start);
        lsp::SemanticToken {
            delta_line: start.line - before.line,
            delta_start: start.character
                - if start.line == before.line { before.character } else { 0 },
            length: end.character - start.character,
            token_type: index(&TOKEN_TYPES, kind),
            token_modifiers_bitset: modifier
                .into_iter()
                .chain(token.declares.then_some("declaration"))
                .map(|name| 1 << index(&TOKEN_MODIFIERS, name))
                .sum(),
        }
    };
    lsp::SemanticTokens { result_id: None, data: tokens.into_iter().map(token).collect() }
}

pub fn hover(snapshot: &Snapshot, hover: Hover) -> lsp::Hover {
    let as_markdown = snapshot.abilities.lists("/textDocument/hover/contentFormat", "markdown");
    lsp::Hover {
        contents: lsp::HoverContents::Markup(markup(&hover.paragraphs, as_markdown)),
        range: Some(range(snapshot, hover.range)),
    }
}

pub fn inlay_hint(snapshot: &Snapshot, hint: InlayHint) -> lsp::InlayHint {
    lsp::InlayHint {
        position: position(&snapshot.lines, hint.offset),
        label: hint.label.into(),
        padding_left: Some(hint.padded),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_right: None,
        data: None,
    }
}

pub fn code_lens(snapshot: &Snapshot, lens: CodeLens) -> lsp::CodeLens {
    let (command, argument) = match lens.action {
        LensAction::ShowSection(section) => {
            (commands::OPEN_BASIC, json!({"uri": snapshot.uri, "section": section.keyword()}))
        }
        LensAction::ShowRun => (commands::OPEN_TRACE, json!({"uri": snapshot.uri})),
        LensAction::ShowExplanation => (commands::OPEN_EXPLANATION, json!({"uri": snapshot.uri})),
        LensAction::ShowTests => (commands::OPEN_TESTS, json!({"uri": snapshot.uri})),
        LensAction::Play => (commands::OPEN_PLAY, json!({"uri": snapshot.uri})),
    };
    lsp::CodeLens {
        range: range(snapshot, lens.range),
        command: Some(lsp::Command::new(lens.title, command.into(), Some(vec![argument]))),
        data: None,
    }
}

pub fn folding_ranges(snapshot: &Snapshot, folds: Vec<Fold>) -> Vec<lsp::FoldingRange> {
    let limit = snapshot.abilities.get("/textDocument/foldingRange/rangeLimit").as_u64();
    let lines = &snapshot.lines;
    let fold = |Fold { range, kind }| {
        let (start_line, last) = (lines.line_of(range.start()), lines.line_of(range.end()));

        let brace_is_alone = kind == FoldKind::Braces
            && lines.text()[lines.line(last)].trim_start().starts_with('}');
        let end_line = last.saturating_sub(brace_is_alone.into());
        if end_line <= start_line {
            return None;
        }
        let kind = (kind == FoldKind::Comment).then_some(lsp::FoldingRangeKind::Comment);
        Some(lsp::FoldingRange { start_line, end_line, kind, ..Default::default() })
    };
    folds.into_iter().filter_map(fold).take(limit.map_or(usize::MAX, |it| it as usize)).collect()
}

/// The answer to `tlsf/preview`.
pub fn preview(snapshot: &Snapshot, preview: Preview) -> Value {
    let origins = preview.origins.iter().map(|(line, origin)| {
        let range = range(snapshot, origin.item);
        json!({"line": line, "range": range, "bindings": origin.bindings.as_str()})
    });
    let version = snapshot.revision.version;
    let mut answer =
        json!({"text": preview.text, "version": version, "truncated": preview.truncated});
    answer["origins"] = origins.collect();
    answer
}

/// An entry of the answer to `tlsf/parameters`.
pub fn parameter(Parameter { name, value, overridden }: Parameter) -> Value {
    json!({"name": name.as_str(), "value": value, "overridden": overridden})
}

//! What is shown in and over the text: hovers, colours, hints, lenses and folds.

use serde_json::json;
use tlsf_analysis::ide::SymbolKind;
use tlsf_analysis::ide::code_lenses::LensAction;
use tlsf_analysis::ide::folding::{Fold, FoldKind};
use tlsf_analysis::ide::inlay_hints::HintOptions;
use tower_lsp::lsp_types::*;

use super::commands::{OPEN_BASIC, OPEN_TRACE};
use super::markup::markup;
use super::snapshot::Snapshot;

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

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TOKEN_TYPES.map(Into::into).into(),
        token_modifiers: TOKEN_MODIFIERS.map(Into::into).into(),
    }
}

pub fn semantic_tokens(snapshot: &Snapshot, range: Option<Range>) -> SemanticTokens {
    let range = range.map_or(snapshot.analysis.parse().tree().root().range(), |range| {
        snapshot.text_range(range)
    });
    let index = |names: &[&str], name: &str| {
        names.iter().position(|&known| known == name).unwrap_or(0) as u32
    };
    let mut previous = Position::default();
    let token = |token: tlsf_analysis::ide::semantic_tokens::SemanticToken| {
        let Range { start, end } = snapshot.range(token.range);
        let (kind, modifier) = token_names(token.kind);
        let before = std::mem::replace(&mut previous, start);
        SemanticToken {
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
    SemanticTokens {
        result_id: None,
        data: snapshot.analysis.semantic_tokens(range).into_iter().map(token).collect(),
    }
}

pub fn hover(snapshot: &Snapshot, position: Position) -> Option<Hover> {
    let hover = snapshot.analysis.hover(snapshot.offset(position))?;
    let as_markdown = snapshot.abilities.lists("/textDocument/hover/contentFormat", "markdown");
    Some(Hover {
        contents: HoverContents::Markup(markup(&hover.paragraphs, as_markdown)),
        range: Some(snapshot.range(hover.range)),
    })
}

pub fn inlay_hints(snapshot: &Snapshot, range: Range) -> Vec<InlayHint> {
    let settings = &snapshot.settings.inlay_hints;
    let hints = snapshot.analysis.inlay_hints(
        snapshot.text_range(range),
        HintOptions { values: settings.values, parentheses: settings.parentheses },
    );
    let hint = |hint: tlsf_analysis::ide::inlay_hints::InlayHint| InlayHint {
        position: snapshot.position(hint.offset),
        label: hint.label.into(),
        padding_left: Some(hint.padded),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_right: None,
        data: None,
    };
    hints.into_iter().map(hint).collect()
}

pub fn code_lenses(snapshot: &Snapshot) -> Vec<CodeLens> {
    let lens = |lens: tlsf_analysis::ide::code_lenses::CodeLens| {
        let (command, argument) = match lens.action {
            LensAction::ShowSection(section) => {
                (OPEN_BASIC, json!({"uri": snapshot.uri, "section": section.keyword()}))
            }
            LensAction::ShowRun => (OPEN_TRACE, json!({"uri": snapshot.uri})),
        };
        CodeLens {
            range: snapshot.range(lens.range),
            command: Some(Command::new(lens.title, command.into(), Some(vec![argument]))),
            data: None,
        }
    };
    snapshot.analysis.code_lenses().into_iter().map(lens).collect()
}

pub fn folding_ranges(snapshot: &Snapshot) -> Vec<FoldingRange> {
    let limit = snapshot
        .abilities
        .get("/textDocument/foldingRange/rangeLimit")
        .as_u64()
        .map_or(usize::MAX, |limit| limit as usize);
    let fold = |Fold { range, kind }| {
        let (start_line, last) =
            (snapshot.lines.line_of(range.start()), snapshot.lines.line_of(range.end()));
        let brace_is_alone = kind == FoldKind::Braces
            && snapshot.lines.text()[snapshot.lines.line(last)].trim_start().starts_with('}');
        let end_line = last.saturating_sub(brace_is_alone.into());
        let kind = (kind == FoldKind::Comment).then_some(FoldingRangeKind::Comment);
        (start_line < end_line).then(|| FoldingRange {
            start_line,
            end_line,
            kind,
            ..Default::default()
        })
    };
    snapshot.analysis.folds().into_iter().filter_map(fold).take(limit).collect()
}

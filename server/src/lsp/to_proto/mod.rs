//! Converts answers of the analysis into LSP's types, in the forms that the client can take.
//!
//! This file has what most answers are made of: places, edits, diagnostics and errors.

mod annotations;
mod markup;
mod parts;
mod play;
mod suggestions;
mod targets;

use tlsf_analysis::{Code, Diagnostic, Severity};
use tlsf_ltl::wording::counted;
use tlsf_syntax::{Edit, TextRange, TextSize};
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types as lsp;

use super::snapshot::Snapshot;
use crate::lines::Lines;

pub use annotations::*;
pub use parts::*;
pub use play::play;
pub use suggestions::*;
pub use targets::*;

fn position(lines: &Lines, offset: TextSize) -> lsp::Position {
    let (line, character) = lines.position(offset);
    lsp::Position { line, character }
}

fn range_in(lines: &Lines, range: TextRange) -> lsp::Range {
    lsp::Range { start: position(lines, range.start()), end: position(lines, range.end()) }
}

/// Long lists are converted range by range, so this is where their conversion is cancelled.
pub fn range(snapshot: &Snapshot, range: TextRange) -> lsp::Range {
    snapshot.analysis.check_cancelled();
    range_in(&snapshot.lines, range)
}

pub fn location(snapshot: &Snapshot, text_range: TextRange) -> lsp::Location {
    lsp::Location { uri: snapshot.uri.clone(), range: range(snapshot, text_range) }
}

/// New lines get the line ends of the document.
pub fn text_edit(snapshot: &Snapshot, edit: &Edit) -> lsp::TextEdit {
    let new_text = if edit.text.contains('\n') && !edit.text.contains('\r') {
        edit.text.replace('\n', snapshot.lines.line_end())
    } else {
        edit.text.clone()
    };
    lsp::TextEdit { range: range(snapshot, edit.range), new_text }
}

/// With the version where the client takes one, so that it can refuse edits to an older text.
pub fn workspace_edit(snapshot: &Snapshot, edits: &[Edit]) -> lsp::WorkspaceEdit {
    let uri = snapshot.uri.clone();
    let edits = edits.iter().map(|edit| text_edit(snapshot, edit));
    if !snapshot.abilities.has("/workspace/workspaceEdit/documentChanges") {
        return lsp::WorkspaceEdit::new([(uri, edits.collect())].into());
    }
    let edit = lsp::TextDocumentEdit {
        text_document: lsp::OptionalVersionedTextDocumentIdentifier::new(uri, snapshot.version),
        edits: edits.map(lsp::OneOf::Left).collect(),
    };
    lsp::WorkspaceEdit {
        document_changes: Some(lsp::DocumentChanges::Edits(vec![edit])),
        ..Default::default()
    }
}

pub fn diagnostics(snapshot: &Snapshot, found: &[Diagnostic]) -> Vec<lsp::Diagnostic> {
    found.iter().map(|found| diagnostic(snapshot, found)).collect()
}

fn diagnostic(snapshot: &Snapshot, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let mut message = diagnostic.message.clone();
    let mut related = Vec::new();
    for note in &diagnostic.related {
        if snapshot.abilities.has("/textDocument/publishDiagnostics/relatedInformation") {
            related.push(lsp::DiagnosticRelatedInformation {
                location: location(snapshot, note.range),
                message: note.message.clone(),
            });
        } else {
            let line = snapshot.lines.line_of(note.range.start()) + 1;
            message += &format!("\nline {line}: {}", note.message);
        }
    }
    let fades =
        matches!(diagnostic.code, Code::UnusedName | Code::UnreachableClause | Code::TextAfterMain)
            && snapshot.abilities.lists("/textDocument/publishDiagnostics/tagSupport/valueSet", 1);
    lsp::Diagnostic {
        range: range(snapshot, diagnostic.range),
        severity: Some(match diagnostic.code.severity() {
            Severity::Error => lsp::DiagnosticSeverity::ERROR,
            Severity::Warning => lsp::DiagnosticSeverity::WARNING,
            Severity::Info => lsp::DiagnosticSeverity::INFORMATION,
            Severity::Hint => lsp::DiagnosticSeverity::HINT,
        }),
        code: Some(lsp::NumberOrString::String(diagnostic.code.name().into())),
        source: Some("tlsf".into()),
        message,
        related_information: if related.is_empty() { None } else { Some(related) },
        tags: fades.then(|| vec![lsp::DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

/// LSP's `RequestFailed`: the request was understood, and cannot be met.
pub fn failed(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

/// The error for a request that needs a file without errors.
pub fn refusal(snapshot: &Snapshot, errors: &[Diagnostic]) -> Error {
    refusal_in(&snapshot.lines, errors)
}

pub fn refusal_in(lines: &Lines, errors: &[Diagnostic]) -> Error {
    failed(format!("The specification has {}", error_list(lines, errors)))
}

/// Their number, and the first few on a line each.
pub fn error_list(lines: &Lines, errors: &[Diagnostic]) -> String {
    const SHOWN: usize = 5;
    let mut list = counted(errors.len() as u64, "error") + ":";
    for error in errors.iter().take(SHOWN) {
        let line = lines.line_of(error.range.start()) + 1;
        list += &format!("\nline {line}: {} ({})", error.message, error.code.name());
    }
    if errors.len() > SHOWN {
        list += "\n…";
    }
    list
}

//! Converts answers of the analysis into LSP's types, in the forms that the client can take.
//!
//! This file has what most answers are made of: places, edits, diagnostics and errors.

mod annotations;
mod markup;
mod parts;
mod play;
mod suggestions;
mod targets;

use tlsf_analysis::{Code, Diagnostic, FileId, Severity};
use tlsf_ltl::wording::counted;
use tlsf_syntax::{Edit, TextRange, TextSize};
use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types as lsp;

use super::capabilities::Abilities;
use super::causes::ErrorsElsewhere;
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

pub fn range_in(lines: &Lines, range: TextRange) -> lsp::Range {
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

/// In the document, or in a file that it imports.
pub fn place(snapshot: &Snapshot, file: Option<FileId>, range: TextRange) -> Option<lsp::Location> {
    let Some(id) = file else { return Some(location(snapshot, range)) };
    let uri = snapshot.workspace.uri_of(snapshot.analysis.imports().file(id))?;
    Some(lsp::Location { uri, range: range_in(&lines_of(snapshot, id), range) })
}

fn lines_of(snapshot: &Snapshot, id: FileId) -> Lines {
    snapshot.analysis.check_cancelled();
    let text = snapshot.analysis.imports().file(id).source_text().clone();
    Lines::new(text, snapshot.abilities.unit())
}

pub fn text_edit(snapshot: &Snapshot, edit: &Edit) -> lsp::TextEdit {
    snapshot.analysis.check_cancelled();
    text_edit_in(&snapshot.lines, edit)
}

/// New lines get the line ends of the document.
fn text_edit_in(lines: &Lines, edit: &Edit) -> lsp::TextEdit {
    let new_text = if edit.text.contains('\n') && !edit.text.contains('\r') {
        edit.text.replace('\n', lines.line_end())
    } else {
        edit.text.clone()
    };
    lsp::TextEdit { range: range_in(lines, edit.range), new_text }
}

pub fn document_edit(snapshot: &Snapshot, edits: &[Edit]) -> lsp::TextDocumentEdit {
    snapshot.analysis.check_cancelled();
    file_edit(snapshot.uri.clone(), snapshot.revision.version, &snapshot.lines, edits)
}

pub fn file_edit(
    uri: lsp::Url,
    version: Option<i32>,
    lines: &Lines,
    edits: &[Edit],
) -> lsp::TextDocumentEdit {
    lsp::TextDocumentEdit {
        text_document: lsp::OptionalVersionedTextDocumentIdentifier { uri, version },
        edits: edits.iter().map(|edit| lsp::OneOf::Left(text_edit_in(lines, edit))).collect(),
    }
}

/// With the versions where the client takes them, so that it can refuse edits to an older text.
pub fn workspace_edit(
    client: &Abilities,
    mut files: Vec<lsp::TextDocumentEdit>,
) -> lsp::WorkspaceEdit {
    files.retain(|file| !file.edits.is_empty());
    if client.has("/workspace/workspaceEdit/documentChanges") {
        let document_changes = Some(lsp::DocumentChanges::Edits(files));
        return lsp::WorkspaceEdit { document_changes, ..Default::default() };
    }
    let plain = |edit| match edit {
        lsp::OneOf::Left(edit) => edit,
        lsp::OneOf::Right(lsp::AnnotatedTextEdit { text_edit, .. }) => text_edit,
    };
    let change = |it: lsp::TextDocumentEdit| {
        (it.text_document.uri, it.edits.into_iter().map(plain).collect())
    };
    lsp::WorkspaceEdit::new(files.into_iter().map(change).collect())
}

/// The errors in other files that these stand for.
pub fn causes(snapshot: &Snapshot, found: &[Diagnostic]) -> ErrorsElsewhere {
    let mut files = ErrorsElsewhere::new();
    for (file, cause) in found.iter().flat_map(|it| &it.causes) {
        let Some(lsp::Location { uri, range }) = place(snapshot, Some(*file), cause.range) else {
            continue;
        };
        let unplaced = Diagnostic::new(cause.code, TextRange::default(), &cause.message);
        let shown = diagnostic(snapshot, &unplaced);
        files.entry(uri).or_default().push(lsp::Diagnostic { range, ..shown });
    }
    files
}

pub fn diagnostics(snapshot: &Snapshot, found: &[Diagnostic]) -> Vec<lsp::Diagnostic> {
    found.iter().map(|found| diagnostic(snapshot, found)).collect()
}

fn diagnostic(snapshot: &Snapshot, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let mut message = diagnostic.message.clone();
    let mut related = Vec::new();
    let notes = diagnostic.related.iter().map(|note| (note.file, note.range, &note.message));
    let causes = diagnostic.causes.iter().map(|(file, it)| (Some(*file), it.range, &it.message));
    if snapshot.abilities.has("/textDocument/publishDiagnostics/relatedInformation") {
        for (file, range, note) in notes.chain(causes) {
            let link =
                |location| lsp::DiagnosticRelatedInformation { location, message: note.clone() };
            related.extend(place(snapshot, file, range).map(link));
        }
    } else {
        for (file, range, note) in notes {
            let place = match file {
                None => format!("line {}", snapshot.lines.line_of(range.start()) + 1),
                Some(id) => {
                    let line = lines_of(snapshot, id).line_of(range.start()) + 1;
                    format!("{}:{line}", snapshot.analysis.imports().file(id).name)
                }
            };
            message += &format!("\n{place}: {note}");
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
pub fn refusal(lines: &Lines, errors: &[Diagnostic]) -> Error {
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

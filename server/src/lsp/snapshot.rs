//! One version of a document, with what it takes to answer about it in LSP's terms.

use std::sync::Arc;

use tlsf_analysis::{Analysis, Canceller, Diagnostic, Overrides};
use tlsf_ltl::wording::counted;
use tlsf_syntax::{Edit, TextRange, TextSize};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{Location, Position, Range, TextEdit, Url, WorkspaceEdit};

use super::capabilities::Abilities;
use super::diagnostics::Revision;
use super::settings::Settings;
use crate::lines::Lines;

pub struct Snapshot {
    pub analysis: Analysis,
    pub uri: Url,
    pub version: i32,
    pub lines: Arc<Lines>,
    pub revision: Arc<Revision>,
    pub abilities: Arc<Abilities>,
    pub settings: Arc<Settings>,
}

/// The request was understood, and cannot be met.
pub fn failed(message: impl Into<String>) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: message.into().into(), data: None }
}

pub fn position(lines: &Lines, offset: TextSize) -> Position {
    let (line, character) = lines.position(offset);
    Position { line, character }
}

pub fn range(lines: &Lines, range: TextRange) -> Range {
    Range { start: position(lines, range.start()), end: position(lines, range.end()) }
}

pub fn text_range(lines: &Lines, range: Range) -> TextRange {
    let [start, end] =
        [range.start, range.end].map(|position| lines.offset(position.line, position.character));
    TextRange::new(start.min(end), start.max(end))
}

/// tower-lsp drops the future of a request that the client cancels.
struct CancelOnDrop(Canceller);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Snapshot {
    /// Starts `job` on another thread at once. Dropping the future cancels it, an edit makes it
    /// fail with `ContentModified`, and a panic with `InternalError`.
    pub fn run<T: Send + 'static, F: FnOnce(Snapshot) -> Result<T> + Send + 'static>(
        self,
        job: F,
    ) -> impl Future<Output = Result<T>> + use<T, F> {
        let guard = CancelOnDrop(self.analysis.canceller());
        let task = tokio::task::spawn_blocking(move || {
            tlsf_analysis::cancellable(|| {
                self.analysis.check_cancelled();
                job(self)
            })
        });
        async move {
            let _guard = guard;
            match task.await {
                Ok(answer) => answer.unwrap_or_else(|_| Err(Error::content_modified())),
                Err(panic) => Err(Error {
                    message: format!("internal error in tlsf: {panic}").into(),
                    ..Error::internal_error()
                }),
            }
        }
    }

    /// The same text under more overrides.
    pub fn with_parameters(self, overrides: &Overrides) -> Result<Snapshot> {
        let analysis = self
            .analysis
            .with_parameters(overrides)
            .map_err(|unknown| Error::invalid_params(unknown.to_string()))?;
        Ok(Snapshot { analysis, ..self })
    }

    pub fn offset(&self, position: Position) -> TextSize {
        self.lines.offset(position.line, position.character)
    }

    pub fn text_range(&self, range: Range) -> TextRange {
        text_range(&self.lines, range)
    }

    pub fn position(&self, offset: TextSize) -> Position {
        position(&self.lines, offset)
    }

    pub fn range(&self, text_range: TextRange) -> Range {
        self.analysis.check_cancelled();
        range(&self.lines, text_range)
    }

    pub fn location(&self, range: TextRange) -> Location {
        Location { uri: self.uri.clone(), range: self.range(range) }
    }

    /// New lines get the line ends of the document.
    pub fn text_edit(&self, edit: &Edit) -> TextEdit {
        let converts = edit.text.contains('\n') && !edit.text.contains('\r');
        let line_end = converts.then(|| self.lines.line_end()).filter(|&end| end != "\n");
        TextEdit {
            range: self.range(edit.range),
            new_text: line_end
                .map_or_else(|| edit.text.clone(), |end| edit.text.replace('\n', end)),
        }
    }

    pub fn workspace_edit(&self, edits: &[Edit]) -> WorkspaceEdit {
        WorkspaceEdit::new(
            [(self.uri.clone(), edits.iter().map(|edit| self.text_edit(edit)).collect())].into(),
        )
    }

    /// The error for a request that needs a file without errors.
    pub fn refusal(&self, errors: &[Diagnostic]) -> Error {
        const SHOWN: usize = 5;
        let line = |error: &Diagnostic| {
            format!(
                "\nline {}: {} ({})",
                self.lines.line_of(error.range.start()) + 1,
                error.message,
                error.code.name()
            )
        };
        let listed: String = errors.iter().take(SHOWN).map(line).collect();
        failed(format!(
            "The specification has {}:{listed}{}",
            counted(errors.len() as u64, "error"),
            if errors.len() > SHOWN { "\n…" } else { "" }
        ))
    }

    /// The file's name without its extension, safe to use in another file's name.
    pub fn stem(&self) -> String {
        let path = self.uri.to_file_path().unwrap_or_else(|()| self.uri.path().into());
        let stem = path.file_stem().unwrap_or("untitled".as_ref()).to_string_lossy();
        stem.chars()
            .take(100)
            .map(|c| if c.is_alphanumeric() || "-_. ".contains(c) { c } else { '_' })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_one_request() {
        let mut host = tlsf_analysis::Host::new("MAIN {}".into(), Default::default());
        let snapshot = |host: &tlsf_analysis::Host| Snapshot {
            analysis: host.analysis(),
            uri: "untitled:a".parse().unwrap(),
            version: 1,
            lines: Arc::new(Lines::new(host.text().clone(), Default::default())),
            revision: Arc::default(),
            abilities: Arc::default(),
            settings: Arc::default(),
        };
        let error = snapshot(&host).run(|_| -> Result<()> { panic!("a bug") }).await.unwrap_err();
        assert_eq!((error.code, error.message.contains("a bug")), (ErrorCode::InternalError, true));
        host.set_text("MAIN { ASSUME { nope } }");
        assert_eq!(
            snapshot(&host).run(|snapshot| Ok(snapshot.analysis.errors().len())).await,
            Ok(2)
        );
    }
}

//! Fills a file that holds nothing but comments with a first specification.

use tlsf_syntax::{Edit, TextRange, TextSize};

use crate::Analysis;
use crate::diagnostics::diagnostic::Fix;
use crate::ide::completion::{Completion, whole_files};

pub fn fixes(analysis: &Analysis) -> Vec<Fix> {
    let is_empty = analysis.parse().tree().root().tokens().all(|token| token.kind().is_trivia());
    // An error with text under it is that of a comment which is never closed.
    if !is_empty || analysis.syntax_errors().iter().any(|error| !error.range.is_empty()) {
        return Vec::new();
    }
    let (text, comments) = (analysis.text(), analysis.text().trim_end());
    let rest = TextRange::new(TextSize::of(comments), TextSize::of(text.as_str()));
    let gap = if comments.is_empty() { "" } else { "\n\n" };
    let fix = |template: Completion| Fix {
        title: format!("Insert a {}", template.label),
        edits: vec![Edit::replace(rest, format!("{gap}{}", template.plain_text()))],
    };
    whole_files().map(fix).into()
}

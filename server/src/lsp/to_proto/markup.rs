//! Paragraphs as Markdown or as plain text.

use tlsf_analysis::ide::hover::Paragraph;
use tower_lsp::lsp_types::{MarkupContent, MarkupKind};

pub fn markup(paragraphs: &[Paragraph], as_markdown: bool) -> MarkupContent {
    let text = |paragraph: &Paragraph| match paragraph {
        // Code holds names and formulas, and so no backtick that could end the block.
        Paragraph::Code(code) if as_markdown => format!("```tlsf\n{code}\n```"),
        Paragraph::Comment(comment) if as_markdown => {
            comment.lines().map(escaped).collect::<Vec<_>>().join("\n")
        }
        Paragraph::Code(text) | Paragraph::Prose(text) | Paragraph::Comment(text) => text.clone(),
    };
    let kind = if as_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    MarkupContent { kind, value: paragraphs.iter().map(text).collect::<Vec<_>>().join("\n\n") }
}

/// Only what would be markup is escaped, since terminals show the backslashes.
fn escaped(line: &str) -> String {
    let first = line.find(|c: char| !c.is_ascii_digit());
    let mut result = String::with_capacity(line.len());
    for (at, c) in line.char_indices() {
        let starts_block =
            Some(at) == first && if at == 0 { "#+-=".contains(c) } else { ".)".contains(c) };
        if starts_block || "\\`*_[]<>&|~$".contains(c) {
            result.push('\\');
        }
        result.push(c);
    }
    result
}

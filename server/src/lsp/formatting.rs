//! The formatting request.

use tlsf_syntax::format::{Options, format};
use tlsf_syntax::{Edit, TextRange, TextSize};
use tower_lsp::lsp_types::{FormattingOptions, TextEdit};

use super::snapshot::Snapshot;

/// Editors keep cursors and marks through small edits, but crawl on very many.
const MOST_EDITS: usize = 5000;

/// `None` for a file with syntax errors.
pub fn formatting(snapshot: &Snapshot, options: &FormattingOptions) -> Option<Vec<TextEdit>> {
    if !snapshot.analysis.syntax_errors().is_empty() {
        return None;
    }
    let indent = if options.insert_spaces {
        " ".repeat(options.tab_size.clamp(1, 16) as usize)
    } else {
        "\t".into()
    };
    let old = snapshot.analysis.text();
    let new = format(snapshot.analysis.parse(), old, &Options { indent, ..Options::default() })?;
    let whole = || vec![Edit::replace(TextRange::up_to(TextSize::of(old.as_str())), &new)];
    Some(
        whitespace_edits(old, &new)
            .unwrap_or_else(whole)
            .iter()
            .map(|edit| snapshot.text_edit(edit))
            .collect(),
    )
}

/// `None` if the texts differ in more than whitespace, or in too many places.
fn whitespace_edits(old: &str, new: &str) -> Option<Vec<Edit>> {
    let (mut old_rest, mut new_rest, mut edits) = (old, new, Vec::new());
    loop {
        let [old_gap, new_gap] =
            [old_rest, new_rest].map(|rest| &rest[..rest.len() - rest.trim_ascii_start().len()]);
        if old_gap != new_gap {
            edits.push(Edit::replace(
                TextRange::at(TextSize::of(old) - TextSize::of(old_rest), TextSize::of(old_gap)),
                new_gap,
            ));
        }
        (old_rest, new_rest) = (&old_rest[old_gap.len()..], &new_rest[new_gap.len()..]);
        let Some(next) = old_rest.chars().next().filter(|_| edits.len() <= MOST_EDITS) else {
            return (old_rest.is_empty() && new_rest.is_empty()).then_some(edits);
        };
        (old_rest, new_rest) = (&old_rest[next.len_utf8()..], new_rest.strip_prefix(next)?);
    }
}

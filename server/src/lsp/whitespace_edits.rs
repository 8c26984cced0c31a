//! Formatting as edits of whitespace alone, through which editors keep cursors and marks.

use tlsf_syntax::{Edit, TextRange, TextSize};

/// Editors crawl on very many edits.
const MOST_EDITS: usize = 5000;

/// One edit of the whole text where small ones will not do.
pub fn edits_between(old: &str, new: &str) -> Vec<Edit> {
    whitespace_edits(old, new)
        .unwrap_or_else(|| vec![Edit::replace(TextRange::up_to(TextSize::of(old)), new)])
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

//! The items of a document, named by their sections and lines.

use tlsf_ltl::export::items::NamedItem;
use tlsf_ltl::specification::Specification;

use crate::Analysis;

/// `specification` is the expansion of this file.
pub fn named_items(analysis: &Analysis, specification: &Specification) -> Vec<NamedItem> {
    let text = analysis.text();
    let line_ends = text.match_indices(['\n', '\r']).map(|(at, _)| at);
    let line_ends = Vec::from_iter(line_ends.filter(|&at| !text[at..].starts_with("\r\n")));
    NamedItem::all(specification, |range| {
        (1 + line_ends.partition_point(|&end| end < range.start().into()), &text[range])
    })
}

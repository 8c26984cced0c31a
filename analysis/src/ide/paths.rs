//! The paths in a file: as links, and to be rewritten when files move.

use tlsf_syntax::{TextRange, TextSize};

use crate::Analysis;
use crate::files::{FileId, Reference, SourceFile};

impl Analysis {
    /// Each path, without its quotes, and each name of a built-in library that leads to a file.
    pub fn links(&self) -> Vec<(TextRange, FileId)> {
        let link = |(reference, token): (Reference, tlsf_syntax::Token<'_>)| {
            let is_bare = matches!(reference, Reference::BuiltIn(_));
            let range = if is_bare { token.range() } else { inside_quotes(token.range()) };
            Some((range, self.imports.target(&reference)?))
        };
        Reference::all(self.parse()).filter_map(link).collect()
    }

    pub(super) fn link_at(&self, offset: TextSize) -> Option<(TextRange, FileId)> {
        self.links().into_iter().find(|(range, _)| range.contains_inclusive(offset))
    }
}

/// Each path without its quotes, whether it leads to a file or not.
pub fn written_paths(file: &SourceFile) -> Vec<TextRange> {
    let paths = Reference::all(file.parse()).filter(|it| !matches!(it.0, Reference::BuiltIn(_)));
    paths.map(|(_, token)| inside_quotes(token.range())).collect()
}

fn inside_quotes(string: TextRange) -> TextRange {
    let quote = TextSize::of('"');
    TextRange::new(string.start() + quote, string.end() - quote)
}

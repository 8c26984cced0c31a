//! Comments that silence warnings: `// tlsf: allow(unused-name, shadowed-name)`.

use tlsf_syntax::{Element, SyntaxKind, TextRange, Token};

use crate::Analysis;
use crate::diagnostics::diagnostic::{Code, Diagnostic};

pub(crate) const ALLOW: &str = "tlsf: allow(";

fn allowed(comment: Token<'_>) -> impl Iterator<Item = Code> {
    let lists =
        comment.text().split(ALLOW).skip(1).filter_map(|rest| Some(rest.split_once(')')?.0));
    lists.flat_map(|list| list.split(',')).filter_map(|name| Code::from_name(name.trim()))
}

impl Analysis {
    /// Drops the warnings that a comment silences: one in, above or beside their item, one above
    /// their section, or one before the first block.
    pub fn without_silenced(&self, mut warnings: Vec<Diagnostic>) -> Vec<Diagnostic> {
        if !warnings.is_empty() && self.text().contains(ALLOW) {
            let silenced = self.silenced();
            warnings.retain(|warning| {
                !silenced.iter().any(|&(code, range)| {
                    code == warning.code
                        && !warning.is_error()
                        && range.contains_range(warning.range)
                })
            });
        }
        warnings
    }

    fn silenced(&self) -> Vec<(Code, TextRange)> {
        let root = self.parse().tree().root();
        let is_comment = |token: &Token<'_>| token.kind() == SyntaxKind::Comment;
        let leading = root.children().map_while(Element::into_token).filter(is_comment);
        let mut found: Vec<_> =
            leading.flat_map(allowed).map(|code| (code, root.range())).collect();
        let blocks = self.parse().file().blocks().map(|block| block.0);
        let parts = blocks.flat_map(|block| {
            block
                .child_nodes()
                .flat_map(|part| {
                    part.child_nodes().filter(|node| node.kind().is_item()).chain([part])
                })
                .chain([block])
        });
        let marks: Vec<usize> =
            self.text().match_indices(ALLOW).map(|(offset, _)| offset).collect();
        for node in parts {
            // Reading the comments around every item of a large file would take long.
            const NEAR: usize = 2048;
            let first = marks.partition_point(|&mark| mark + NEAR < node.range().start().into());
            if marks.get(first).is_some_and(|&mark| mark <= usize::from(node.range().end()) + NEAR)
            {
                let inside = node
                    .kind()
                    .is_item()
                    .then(|| node.tokens().filter(is_comment))
                    .into_iter()
                    .flatten();
                found.extend(
                    self.comments_on(node.range())
                        .into_iter()
                        .chain(inside)
                        .flat_map(allowed)
                        .map(|code| (code, node.range())),
                );
            }
        }
        found
    }
}

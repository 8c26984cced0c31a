//! The parts of a file that can be folded away.

use tlsf_syntax::{Element, Node, SyntaxKind, TextRange};

use crate::Analysis;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FoldKind {
    /// A block or section; the range ends with its `}`, which should stay visible.
    Braces,
    Item,
    Comment,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fold {
    pub range: TextRange,
    pub kind: FoldKind,
}

impl Analysis {
    /// Those of more than one line, in source order.
    pub fn folds(&self) -> Vec<Fold> {
        let mut folds = Vec::new();
        collect(self.parse().tree().root(), &mut folds);
        folds.retain(|fold| self.slice(fold.range).contains(['\n', '\r']));
        folds
    }
}

/// Recurses only into blocks and sections.
fn collect(node: Node<'_>, folds: &mut Vec<Fold>) {
    let mut in_comments = false;
    for child in node.children() {
        match child {
            Element::Token(token) if token.kind() == SyntaxKind::Comment => {
                match folds.last_mut().filter(|_| in_comments) {
                    Some(run) => run.range = run.range.cover(token.range()),
                    None => {
                        folds.push(Fold { range: token.range(), kind: FoldKind::Comment });
                        in_comments = true;
                    }
                }
            }
            Element::Token(token) => {
                in_comments &= token.kind() == SyntaxKind::Whitespace
                    && token.text().matches('\n').count() <= 1
            }
            Element::Node(part) => {
                let holds_parts =
                    matches!(part.kind(), SyntaxKind::BlockNode | SyntaxKind::SectionNode);
                let closed = holds_parts && part.token(SyntaxKind::RBrace).is_some();
                folds.push(Fold {
                    range: part.range(),
                    kind: if closed { FoldKind::Braces } else { FoldKind::Item },
                });
                if holds_parts {
                    collect(part, folds);
                }
                in_comments = false;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{analyse, file, marked};

    #[test]
    fn blocks_items_and_comment_runs_fold() {
        let analysis = analyse(&file("// one\n// two\n\n// alone\nf(k) =\n k;", "a &&\n && b; c"));
        expect![[r#"
            GLOBAL {
            ^^^^^^^^ Braces
            DEFINITIONS {
            ^^^^^^^^^^^^^ Braces
            // one
            ^^^^^^ Comment
            f(k) =
            ^^^^^^ Item
            MAIN {
            ^^^^^^ Braces
            GUARANTEE {
            ^^^^^^^^^^^ Braces
            a &&
            ^^^^ Item
        "#]]
        .assert_eq(&marked(
            analysis.text(),
            analysis.folds().iter().map(|fold| (fold.range, format!("{:?}", fold.kind))),
        ));
    }
}

//! Which comments belong to which piece of text.

use tlsf_syntax::{Element, Node, SyntaxKind, TextRange, Token};

use crate::Analysis;

impl Analysis {
    pub(crate) fn comments_on(&self, range: TextRange) -> Vec<Token<'_>> {
        comments_on(self.parse().tree().root(), range)
    }
}

/// The comments that belong to a piece of text: those on the lines directly above it, and one that
/// follows on its last line.
pub(crate) fn comments_on(root: Node<'_>, range: TextRange) -> Vec<Token<'_>> {
    const REACH: u32 = 16 << 10;
    let line_breaks =
        |token: &Token<'_>| token.text().replace("\r\n", "\n").matches(['\n', '\r']).count();
    let window =
        TextRange::new(u32::from(range.start()).saturating_sub(REACH).into(), range.start());
    let mut before: Vec<Token<'_>> =
        root.descendants_in(window).filter_map(Element::into_token).collect();
    before.retain(|token| token.range().end() <= range.start());
    let gap = before.iter().rposition(|token| {
        !token.kind().is_trivia()
            || token.kind() == SyntaxKind::Whitespace && line_breaks(token) > 1
    });
    let after_code = gap.is_some_and(|gap| !before[gap].kind().is_trivia());
    let above = before[gap.map_or(0, |gap| gap + 1)..].iter().copied();
    // A comment on the line of earlier code belongs to that code.
    let above = above.skip_while(|token| {
        after_code && (token.kind() == SyntaxKind::Comment || line_breaks(token) == 0)
    });
    let after = root
        .descendants_in(TextRange::new(range.end(), root.range().end()))
        .filter_map(Element::into_token);
    let on_line = |token: &Token<'_>| {
        token.kind() == SyntaxKind::Semicolon
            || token.kind() == SyntaxKind::Comment
            || token.kind() == SyntaxKind::Whitespace && line_breaks(token) == 0
    };
    let beside = after.filter(|token| token.range().start() >= range.end()).take_while(on_line);
    above.chain(beside).filter(|token| token.kind() == SyntaxKind::Comment).collect()
}

//! The ranges that a selection grows through.

use tlsf_syntax::{TextRange, TextSize};

use crate::Analysis;

/// Clients read the ranges as nested objects, so of a deep nest only both ends are given.
const INNERMOST: usize = 48;
const OUTERMOST: usize = 8;

impl Analysis {
    /// From the token at `offset` outwards; each holds the one before.
    pub fn selection_ranges(&self, offset: TextSize) -> Vec<TextRange> {
        let root = self.parse().tree().root();
        let token = root.token_at(offset).map_or(TextRange::empty(offset), |token| token.range());
        let around = root
            .path_to(token)
            .into_iter()
            .rev()
            .map(|node| node.range())
            .filter(|range| range.contains_range(token));
        let mut ranges: Vec<TextRange> = std::iter::once(token).chain(around).collect();
        ranges.dedup();
        if ranges.len() > INNERMOST + OUTERMOST {
            ranges.drain(INNERMOST..ranges.len() - OUTERMOST);
        }
        ranges
    }
}

#[cfg(test)]
mod tests {
    use crate::fixture::{file, with_cursor};

    #[test]
    fn a_selection_grows_by_precedence() {
        let (analysis, cursor) = with_cursor(&file("", "G (a -> r[$0n - 1] U c);"));
        let texts: Vec<&str> = analysis
            .selection_ranges(cursor.start())
            .into_iter()
            .map(|range| analysis.slice(range))
            .take(6)
            .collect();
        assert_eq!(
            texts,
            ["n", "n - 1", "r[n - 1]", "a -> r[n - 1]", "a -> r[n - 1] U c", "(a -> r[n - 1] U c)"]
        );
    }
}

//! Go to definition, references and highlights.

use tlsf_syntax::{TextRange, TextSize};

use crate::Analysis;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reference {
    pub range: TextRange,
    pub declares: bool,
}

impl Analysis {
    /// The name in the declaration.
    pub fn definition(&self, offset: TextSize) -> Option<TextRange> {
        Some(self.range_of(self.occurrence_at(offset)?.symbol.site()))
    }

    /// In source order, with the declaration.
    pub fn references(&self, offset: TextSize) -> Vec<Reference> {
        let occurrences = self
            .occurrence_at(offset)
            .map(|found| self.occurrences_of(found.symbol))
            .unwrap_or_default();
        occurrences
            .into_iter()
            .map(|found| Reference { range: found.range, declares: found.declares })
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};

    use crate::fixture::{file, marked, with_cursor};

    fn check(definitions: &str, guarantees: &str, expected: Expect) {
        let (analysis, cursor) = with_cursor(&file(definitions, guarantees));
        let references = analysis.references(cursor.start());
        assert_eq!(
            analysis.definition(cursor.start()),
            references.iter().find(|found| found.declares).map(|found| found.range)
        );
        expected.assert_eq(&marked(
            analysis.text(),
            references
                .iter()
                .map(|found| (found.range, if found.declares { "declared" } else { "" })),
        ));
    }

    #[test]
    fn a_global_is_found_past_errors_and_not_where_it_is_shadowed() {
        check(
            "f(a) = X a; d = a;",
            "G a$0; a && && b; f(a)",
            expect![[r#"
            f(a) = X a; d = a;
                            ^
            INPUTS { a; b; c; r[n]; }
                     ^ declared
            G a; a && && b; f(a)
              ^
                 ^
                              ^
        "#]],
        );
    }

    #[test]
    fn variables_have_their_own_scope() {
        check(
            "",
            "&&[0 <= i < n, i < j < n] r[$0i] && &&[i IN {0}] g[i]",
            expect![[r#"
            &&[0 <= i < n, i < j < n] r[i] && &&[i IN {0}] g[i]
                    ^ declared
                           ^
                                        ^
        "#]],
        );
        check(
            "f(p) = p ~ q U _ : $0q  p ~ X q : q;",
            "a",
            expect![[r#"
            f(p) = p ~ q U _ : q  p ~ X q : q;
                       ^ declared
                               ^
        "#]],
        );
    }

    #[test]
    fn enum_values_are_names() {
        check(
            "enum E = A: 0 B: 1;",
            "r == $0B",
            expect![[r#"
            enum E = A: 0 B: 1;
                          ^ declared
            r == B
                 ^
        "#]],
        );
    }
}

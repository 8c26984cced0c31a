//! What each name is, for colours. Keywords and operators are left to the editor's grammar.

use tlsf_syntax::TextRange;

use super::SymbolKind;
use super::interface::members;
use crate::Analysis;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SemanticToken {
    pub range: TextRange,
    pub kind: SymbolKind,
    pub declares: bool,
}

impl Analysis {
    /// In source order.
    pub fn semantic_tokens(&self, range: TextRange) -> Vec<SemanticToken> {
        let occurrences =
            self.source.entries_in(range).iter().flat_map(|&entry| self.occurrences(entry));
        let mut tokens = Vec::new();
        for found in occurrences
            .filter(|found| found.range.start() < range.end() && range.start() < found.range.end())
        {
            self.check_cancelled();
            tokens.push(SemanticToken {
                range: found.range,
                kind: found.symbol.kind(&self.db),
                declares: found.declares,
            });
        }
        let builtins = self.source.entries_in(range).iter().flat_map(|&it| self.builtin_uses(it));
        let token = |range| SemanticToken { range, kind: SymbolKind::Function, declares: false };
        tokens.extend(
            builtins.map(|(range, ..)| token(range)).filter(|it| it.range.ordering(range).is_eq()),
        );
        for item in self.component_items().filter(|it| it.node.0.range().intersect(range).is_some())
        {
            let members = members(item.file);
            for name in item.bound_names().filter(|it| it.range().ordering(range).is_eq()) {
                let kind = members.iter().find(|it| it.name == name.text()).map(|it| it.kind);
                tokens.extend(kind.map(|kind| SemanticToken { kind, ..token(name.range()) }));
            }
        }
        tokens.sort_by_key(|token| token.range.start());
        tokens
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::fixture::{file, marked, with_cursor};

    #[test]
    fn names_are_told_apart() {
        let (analysis, range) = with_cursor(&file(
            "$0f(a) = &&[i IN {n}] (a U x || b || d || nope || bit(b) > 0);$0 d = true;",
            "a &&",
        ));
        let tokens = analysis.semantic_tokens(range).into_iter().map(|token| {
            (
                token.range,
                format!("{:?}{}", token.kind, if token.declares { " declared" } else { "" }),
            )
        });
        expect![[r#"
            f(a) = &&[i IN {n}] (a U x || b || d || nope || bit(b) > 0); d = true;
            ^ Function declared
              ^ Argument declared
                      ^ Variable declared
                            ^ Parameter
                                 ^ Argument
                                     ^ Output
                                          ^ Input
                                               ^ Constant
                                                            ^^^ Function
                                                                ^ Input
        "#]]
        .assert_eq(&marked(analysis.text(), tokens));
    }
}

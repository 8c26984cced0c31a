//! Go to definition, references and highlights.

use tlsf_syntax::{TextRange, TextSize};

use super::SymbolKind;
use super::interface::{Member, members};
use crate::Analysis;
use crate::files::FileId;
use crate::hir::entity::Entity;
use crate::hir::resolve::GlobalKind;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Place {
    /// `None` for the document.
    pub file: Option<FileId>,
    pub range: TextRange,
}

/// A name that an imported file declares.
pub(super) enum ForeignName {
    Definition(Entity),
    Member(Member),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Reference {
    pub range: TextRange,
    pub declares: bool,
}

impl Analysis {
    /// The name in the declaration; for a path, or a signal of a circuit, the start of the file.
    pub fn definition(&self, offset: TextSize) -> Option<Place> {
        if let Some(found) = self.occurrence_at(offset) {
            let site = found.symbol.site();
            let file = self.library_of(site.item).map(|library| library.id);
            return Some(Place { file, range: self.range_of(site) });
        }
        if let Some((item, _, member)) = self.binding_at(offset) {
            let range = member.ranges.map(|[name, _]| name).unwrap_or_default();
            return Some(Place { file: Some(item.id), range });
        }
        self.link_at(offset).map(|(_, id)| Place { file: Some(id), range: TextRange::default() })
    }

    /// The declaration of the name at `offset`, if other files can use that name: a definition of a
    /// library, or a parameter or signal, which they can bind.
    pub fn shared_declaration(&self, offset: TextSize) -> Option<Place> {
        let place = self.definition(offset).filter(|place| !place.range.is_empty())?;
        let is_shared = match self.occurrence_at(offset).map(|found| found.symbol) {
            _ if place.file.is_some() => true,
            Some(Entity::Global(global)) => {
                use GlobalKind::{Bus, Parameter, Signal};
                self.is_library() || matches!(global.kind, Parameter | Signal | Bus)
            }
            _ => false,
        };
        is_shared.then_some(place)
    }

    /// The uses in this file of the name that an imported one declares at `declared`.
    pub fn uses_of(&self, file: FileId, declared: TextRange) -> Vec<TextRange> {
        match self.foreign_name(file, declared) {
            Some(ForeignName::Definition(symbol)) => {
                self.occurrences_of(symbol).into_iter().map(|found| found.range).collect()
            }
            Some(ForeignName::Member(Member { name, kind, .. })) => {
                let mut uses = Vec::new();
                for item in self.component_items().filter(|item| item.id == file) {
                    uses.extend(
                        item.bound_names().filter(|it| it.text() == name).map(|it| it.range()),
                    );
                    if kind != SymbolKind::Parameter && !item.binds(&name) {
                        uses.push(item.path.range());
                    }
                }
                uses
            }
            None => Vec::new(),
        }
    }

    pub(super) fn foreign_name(&self, file: FileId, declared: TextRange) -> Option<ForeignName> {
        if let Some(library) = self.library_view(file) {
            return Some(ForeignName::Definition(library.occurrence_at(declared.start())?.symbol));
        }
        let is_it = |member: &Member| member.ranges.is_some_and(|[name, _]| name == declared);
        members(self.imports.file(file)).into_iter().find(is_it).map(ForeignName::Member)
    }

    /// Those in this file, in source order, with the declaration.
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
            analysis.definition(cursor.start()).map(|place| place.range),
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

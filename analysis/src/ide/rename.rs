//! Rename, refused wherever it would change the meaning.

use smol_str::SmolStr;
use tlsf_syntax::{
    Block, Edit, Parse, Section, SyntaxKind, TextRange, TextSize, is_name, is_past_letter,
};

use super::SymbolKind;
use super::references::ForeignName;
use super::symbol::Occurrence;
use crate::Analysis;
use crate::diagnostics::collisions::{Declared, possible_clash};
use crate::files::FileId;
use crate::hir::builtin::Builtin;
use crate::hir::entity::Entity;
use crate::hir::lower::{LocalKind, body, source_map};
use crate::hir::resolve::{Global, GlobalKind, with_article};
use crate::hir::scope::Namespace;
use tlsf_ltl::wording::excerpt;

impl Analysis {
    /// The name that a rename at `offset` would change.
    pub fn prepare_rename(&self, offset: TextSize) -> Result<TextRange, String> {
        let home = self.shared_declaration(offset).and_then(|place| place.file);
        match (home.map(|id| self.imports.file(id)), self.binding_at(offset)) {
            (Some(file), _) if file.path.is_none() => {
                Err(format!("the library `{}` is built in, and cannot be changed", file.name))
            }
            (Some(_), Some((_, name, _))) => Ok(name.range()),
            _ => self.renamed(offset).map(|occurrence| occurrence.range),
        }
    }

    /// For a name that this file declares. Other files then need [`Analysis::follow_rename`].
    pub fn rename(&self, offset: TextSize, name: &str) -> Result<Vec<Edit>, String> {
        let symbol = self.renamed(offset)?.symbol;
        if self.library_of(symbol.site().item).is_some() {
            return Err("only its library can rename it".into());
        }
        let mut edits = self.rename_occurrences(symbol, name)?;
        let old = symbol.name(&self.db);
        if name != old && matches!(symbol.kind(&self.db), SymbolKind::Input | SymbolKind::Output) {
            let connected = self.component_items().filter(|item| item.connects_by_name(old));
            edits.extend(connected.map(|item| item.bind(old, name)));
            edits.sort_by_key(|edit| edit.range.start());
        }
        Ok(edits)
    }

    /// The edits by which this file keeps its meaning when an imported one renames what it declares
    /// at `declared`.
    pub fn follow_rename(
        &self,
        file: FileId,
        declared: TextRange,
        name: &str,
    ) -> Result<Vec<Edit>, String> {
        match self.foreign_name(file, declared) {
            Some(ForeignName::Definition(symbol)) if symbol.name(&self.db) != name => {
                self.follow_definition(symbol, name)
            }
            Some(ForeignName::Member(member)) if member.name != name => {
                let mut edits = Vec::new();
                for item in self.component_items().filter(|item| item.id == file) {
                    let bound = item.bound_names().filter(|it| it.text() == member.name);
                    edits.extend(bound.map(|it| Edit::replace(it.range(), name)));
                    if item.connects_by_name(&member.name) {
                        edits.push(item.bind(name, &member.name));
                    }
                }
                Ok(edits)
            }
            _ => Ok(Vec::new()),
        }
    }

    fn follow_definition(&self, symbol: Entity, name: &str) -> Result<Vec<Edit>, String> {
        let (db, library) = (&self.db, symbol.site().item.file(&self.db));
        if !self.source.file.libraries(db).contains(&library) {
            return Ok(Vec::new());
        }
        if !self.occurrences_of(symbol).is_empty() {
            if is_past_letter(name) {
                return Err(format!("`{name}` would be read as a past-time operator"));
            }
            return self.rename_occurrences(symbol, name);
        }
        match self.scope().value(name) {
            Some(own) if self.library_of(own.item).is_none() => {}
            Some(other) if !self.occurrences_of(Entity::Global(other)).is_empty() => {
                let other = other.item.file(db).name(db);
                return Err(format!("`{name}` would be ambiguous, since `{other}` defines it too"));
            }
            _ => self.check_builtin(symbol, name)?,
        }
        Ok(Vec::new())
    }

    fn rename_occurrences(&self, symbol: Entity, name: &str) -> Result<Vec<Edit>, String> {
        let occurrences = self.occurrences_of(symbol);
        if name != symbol.name(&self.db) {
            self.check_spelling(name)?;
            self.check_collision(symbol, name)?;
            self.check_capture(symbol, &occurrences, name)?;
            self.check_builtin(symbol, name)?;
        }
        let mut ranges: Vec<TextRange> = occurrences
            .iter()
            .map(|occurrence| occurrence.range)
            .chain(self.skipped_uses(symbol))
            .collect();
        ranges.sort_by_key(|range| range.start());
        let edits: Vec<Edit> = ranges.into_iter().map(|range| Edit::replace(range, name)).collect();
        for letter in [name, symbol.name(&self.db)] {
            if is_past_letter(letter) && !self.keeps_kinds_of_tokens(&edits) {
                return Err(format!(
                    "`{letter}` would be read as a past-time operator: a pattern does not declare it"
                ));
            }
        }
        Ok(edits)
    }

    /// Whether a letter is a name or an operator depends on the declarations of the whole file.
    fn keeps_kinds_of_tokens(&self, edits: &[Edit]) -> bool {
        let edited = Parse::new(&Edit::apply_all(edits, self.text()), self.limits().depth);
        let [old, new] = [self.parse(), &edited].map(|parse| parse.tree().root().tokens());
        old.map(|token| token.kind()).eq(new.map(|token| token.kind()))
    }

    fn renamed(&self, offset: TextSize) -> Result<Occurrence, String> {
        self.occurrence_at(offset).ok_or_else(|| "only a declared name can be renamed".into())
    }

    fn check_spelling(&self, name: &str) -> Result<(), String> {
        let is_word =
            name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_@'".contains(&byte))
                && name.starts_with(|c: char| c != '\'' && !c.is_ascii_digit());
        let opens_part =
            [Block::Info, Block::Global, Block::Main].map(Block::keyword).contains(&name)
                || Section::ALL.iter().any(|it| {
                    !it.names_files() && !it.is_scenario() && it.keywords().contains(&name)
                });
        let is_operator = |token: tlsf_syntax::Token<'_>| {
            token.text() == name && token.kind() != SyntaxKind::Ident
        };
        if !is_word {
            Err(format!(
                "`{}` is not a name: a name has letters, digits, `_`, `@` and `'`, and starts with no digit or `'`",
                excerpt(name)
            ))
        } else if !is_name(name) || opens_part || name.eq_ignore_ascii_case("enum") {
            Err(format!("`{name}` is a keyword"))
        } else if name.bytes().all(|letter| b"GFX".contains(&letter)) {
            Err(format!("`{name}` reads like temporal operators"))
        } else if is_past_letter(name) && self.parse().tree().root().tokens().any(is_operator) {
            Err(format!("`{name}` is a past-time operator that this file uses"))
        } else {
            Ok(())
        }
    }

    fn check_collision(&self, symbol: Entity, name: &str) -> Result<(), String> {
        let (db, scope) = (&self.db, self.scope());
        let taken = match symbol {
            Entity::Global(global) => scope.get(global.namespace(), name).map(Entity::Global),
            Entity::Local(item, local) => {
                let (body, map) = (body(db, item), source_map(db, item));
                let is_sibling = |other| {
                    body.local(local).kind != LocalKind::Bound
                        && map.local(other).scope == map.local(local).scope
                };
                body.all_locals()
                    .find(|&(other, found)| found.name == name && is_sibling(other))
                    .map(|(other, _)| Entity::Local(item, other))
            }
        };
        if let Some(taken) = taken {
            return Err(format!(
                "`{name}` is already the name of {}",
                with_article(taken.noun(db))
            ));
        }
        let Entity::Global(renamed) = symbol else { return Ok(()) };
        let own = (name, Declared::of(db, renamed));
        let others = scope.all(Namespace::Values).filter(|&(_, other)| other != renamed);
        let clash = |(other, global): (&SmolStr, Global)| {
            let other = (other.as_str(), Declared::of(db, global));
            possible_clash(own, other).or_else(|| possible_clash(other, own))
        };
        others.filter_map(clash).min().map_or(Ok(()), |(name, indexed)| {
            Err(format!("`{name}` and `{indexed}` would have the same name in basic TLSF"))
        })
    }

    /// A name of the file's own takes the place of `next` or `bit`.
    fn check_builtin(&self, symbol: Entity, name: &str) -> Result<(), String> {
        let reach = match symbol {
            _ if Builtin::named(name).is_none() => return Ok(()),
            Entity::Global(Global { kind: GlobalKind::Enum, .. }) => return Ok(()),
            Entity::Global(_) => self.parse().tree().root().range(),
            Entity::Local(item, local) => {
                source_map(&self.db, item).local(local).scope + self.start_of(item)
            }
        };
        let mut uses = self.source.entries_in(reach).iter().flat_map(|&it| self.builtin_uses(it));
        if uses.any(|(range, _, builtin)| builtin.name() == name && reach.contains_range(range)) {
            return Err(format!("it would capture a use of the built-in function `{name}`"));
        }
        Ok(())
    }

    fn check_capture(
        &self,
        symbol: Entity,
        occurrences: &[Occurrence],
        name: &str,
    ) -> Result<(), String> {
        let db = &self.db;
        let is_inner = |other| !matches!(symbol, Entity::Local(_, local) if other < local);
        for occurrence in occurrences.iter().filter(|occurrence| !occurrence.declares) {
            let Some(entry) = self.source.entry_at(occurrence.range.start()) else { continue };
            let mut visible = source_map(db, entry.item)
                .locals_at(occurrence.range.start() - entry.range.start());
            if let Some(other) = visible
                .find(|&other| body(db, entry.item).local(other).name == name && is_inner(other))
            {
                return Err(format!(
                    "the {} `{name}` would capture a use of it",
                    Entity::Local(entry.item, other).noun(db)
                ));
            }
        }
        let Entity::Local(item, local) = symbol else { return Ok(()) };
        let reach = source_map(db, item).local(local).scope + self.start_of(item);
        let is_outer = |other: Entity| !matches!(other, Entity::Local(_, other) if other > local);
        let mut others =
            self.source.entry(item).into_iter().flat_map(|entry| self.occurrences(entry));
        match others.find(|other| {
            !other.declares
                && reach.contains_range(other.range)
                && self.slice(other.range) == name
                && is_outer(other.symbol)
        }) {
            Some(other) => {
                Err(format!("it would capture a use of the {} `{name}`", other.symbol.noun(db)))
            }
            None => Ok(()),
        }
    }

    /// Uses in text that a syntax error made the parser skip.
    fn skipped_uses(&self, symbol: Entity) -> Vec<TextRange> {
        let (db, name) = (&self.db, symbol.name(&self.db));
        let means_it = |entry: &&crate::source::Entry| {
            let mut namesakes = body(db, entry.item)
                .all_locals()
                .filter(|(_, local)| local.name == name)
                .map(|(local, _)| Entity::Local(entry.item, local));
            body(db, entry.item).broken
                && if let Entity::Global(_) = symbol {
                    namesakes.next().is_none()
                } else {
                    namesakes.eq([symbol])
                }
        };
        let uses = self.source.entries.iter().filter(means_it).flat_map(|entry| {
            let skipped = entry
                .item
                .tree(db)
                .root()
                .child_nodes()
                .filter(|node| node.kind() == SyntaxKind::Error);
            skipped
                .flat_map(|node| node.tokens())
                .filter(|token| token.text() == name)
                .map(|token| token.range() + entry.range.start())
        });
        uses.collect()
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;
    use proptest::prelude::*;
    use tlsf_syntax::Edit;

    use crate::fixture::{analyse, expanded, file, seeded, with_cursor};

    fn renamed(definitions: &str, guarantees: &str, name: &str) -> Result<String, String> {
        let (analysis, cursor) = with_cursor(&file(definitions, guarantees));
        analysis.rename(cursor.start(), name).map(|edits| Edit::apply_all(&edits, analysis.text()))
    }

    #[test]
    fn renames_every_use_also_after_a_syntax_error() {
        assert_eq!(
            renamed("f(k) = X[k] a; h(f) = f;", "$0f(1); a) && f(2)", "wait"),
            Ok(file("wait(k) = X[k] a; h(f) = f;", "wait(1); a) && wait(2)"))
        );
        assert_eq!(renamed("f($0k) = X[k] b;", "f(1)", "a"), Ok(file("f(a) = X[a] b;", "f(1)")));
    }

    #[test]
    fn refusals() {
        let refusals = [
            ("", "$0G a", "z"),
            ("", "$0a", "U"),
            ("", "$0a", "INPUTS"),
            ("", "$0a", "2x"),
            ("", "$0a", "GF"),
            ("", "$0a && Y b", "Y"),
            ("f(p) = p ~ X $0q : q otherwise : p;", "f(a)", "H"),
            ("$0O = a; f(p) = p ~ X O : O otherwise : p;", "f(O)", "z"),
            ("", "$0a", "b"),
            ("", "$0a", "r_1"),
            ("f($0p, q) = p && q;", "a", "q"),
            ("f($0p) = p && a;", "a", "a"),
            ("", "&&[i IN {0}] X[$0n] r[i]", "i"),
            ("", "&&[$0i IN {0}, j IN {1}] r[i + j]", "j"),
        ];
        let reasons = refusals.map(|(definitions, guarantees, name)| {
            renamed(definitions, guarantees, name).unwrap_err() + "\n"
        });
        expect![[r#"
            only a declared name can be renamed
            `U` is a keyword
            `INPUTS` is a keyword
            `2x` is not a name: a name has letters, digits, `_`, `@` and `'`, and starts with no digit or `'`
            `GF` reads like temporal operators
            `Y` is a past-time operator that this file uses
            `H` would be read as a past-time operator: a pattern does not declare it
            `O` would be read as a past-time operator: a pattern does not declare it
            `b` is already the name of an input
            `r_1` and `r[1]` would have the same name in basic TLSF
            `q` is already the name of an argument
            it would capture a use of the input `a`
            the bound variable `i` would capture a use of it
            the bound variable `j` would capture a use of it
        "#]].assert_eq(&reasons.concat());
    }

    proptest! {
        #![proptest_config(seeded(300))]

        /// Signals are left alone, since their names are part of the expansion.
        #[test]
        fn renaming_keeps_the_expansion(steps in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(vec!["i", "j", "k", "n", "p", "q", "f", "m", "a", "r", "z", "S", "T", "Y", "H", "O", "and", "A"])), 1..5)) {
            let mut text = file(
                "m = n - 1; enum E = A: 100 B: 0**; f(k, p) = k == 0 : p  p ~ q U z : z && q  p ~ X w : w  otherwise : &&[0 <= i < k] (r[i] U f(m - k, p)); h(j) = +[i IN {j, m}] +[k IN {1}] (i * k);",
                "&&[0 <= i < 2, i < j < n] (g[j] -> X[i + h(j)] a); f(m, a U b); f(m, c) S (r == A)",
            );
            let expected = expanded(&text);
            for (index, name) in steps {
                let analysis = analyse(&text);
                let mut names = analysis.semantic_tokens(analysis.parse().tree().root().range());
                names.retain(|token| !matches!(token.kind, crate::ide::SymbolKind::Input | crate::ide::SymbolKind::Output));
                if let Ok(edits) = analysis.rename(index.get(&names).range.start(), name) {
                    text = Edit::apply_all(&edits, &text);
                    prop_assert_eq!(&expanded(&text), &expected, "{}", text);
                }
            }
        }
    }

    #[test]
    fn a_new_name_neither_hides_a_builtin_nor_collides_with_an_array() {
        let rename = |definitions, guarantees, name| {
            let (analysis, cursor) =
                with_cursor(&crate::fixture::with_numbers(definitions, guarantees));
            format!("{:?}\n", analysis.rename(cursor.start(), name).map(|edits| edits.len()))
        };
        let results = [
            rename("", "$0a && next(count) == 1", "next"),
            rename("", "$0a && next(count) == 1", "bit"),
            rename("f($0k) = k == 1;", "bit(f(1)) == 1", "bit"),
            rename("", "$0a", "age_0_1"),
            rename("", "$0count == 1", "age_0"),
            rename("", "X[$0n] a", "size"),
        ];
        expect![[r#"
            Err("it would capture a use of the built-in function `next`")
            Ok(2)
            Ok(2)
            Err("`age_0_1` and `age[0][1]` would have the same name in basic TLSF")
            Err("`age_0` and `age[0]` would have the same name in basic TLSF")
            Ok(6)
        "#]]
        .assert_eq(&results.concat());
    }
}

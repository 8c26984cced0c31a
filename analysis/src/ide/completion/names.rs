//! The names in scope, with their types and comments.

use rustc_hash::FxHashSet;
use tlsf_syntax::{TextRange, TextSize};

use super::expected::{Expected, Fit, Named};
use super::reader::Reader;
use super::{Completion, CompletionKind, Completions, Cursor, argument_stops};
use crate::eval::enum_value;
use crate::hir::builtin::Builtin;
use crate::hir::entity::Entity;
use crate::hir::lower::{LocalId, body};
use crate::hir::resolve::enum_of;
use crate::hir::resolve::{Global, GlobalKind, declared};
use crate::hir::types::TypeShape;
use crate::ide::hover::Paragraph;
use crate::ide::symbol::SymbolKind;

/// Of more names than this, only those that match the typed word best are listed.
pub(super) const MOST_NAMES: usize = 200;

impl<'a> Cursor<'a> {
    /// All that can start an operand: names before operators, and what fits exactly before the rest.
    pub(super) fn operands(&self, reader: &Reader<'a>, expected: Expected) -> Completions {
        let mut names = self.names(reader, expected);
        let incomplete = self.shorten(&mut names);
        let names = names.into_iter().map(|(fit, named)| (fit, self.name(named, expected)));
        let mut builtins = self.builtins(reader, expected);
        builtins.retain(|(_, it)| !incomplete || abbreviates(self.typed, &it.label));
        let mut ranked: Vec<_> =
            names.chain(builtins).chain(self.operand_starts(reader, expected)).collect();
        ranked.sort_by_key(|&(fit, _)| fit);
        Completions { incomplete, ..self.all(ranked.into_iter().map(|(_, it)| it).collect()) }
    }

    /// The enums that a bus can be declared with, and the form of a number.
    pub(super) fn declarations(&self) -> Completions {
        let enums = self.globals().filter(|global| global.kind == GlobalKind::Enum);
        let mut names = enums.map(|global| (Fit::Exact, self.global(global))).collect();
        let incomplete = self.shorten(&mut names);
        let complete = |(_, named)| self.name(named, Expected::NewName);
        let number = Completion {
            filter: Some("number".into()),
            snippet: Some("${1:name} : ${2:0}..${3:7};".into()),
            ..Completion::new("name : low..high", CompletionKind::Template)
                .explained("A number, in as many bits as its largest value needs.")
        };
        let (imports, more_imports) = self.imported_enums();
        Completions {
            incomplete: incomplete || more_imports,
            ..self.all(names.into_iter().map(complete).chain([number]).chain(imports).collect())
        }
    }

    /// In source order and then those of libraries, without second declarations of a name.
    pub(super) fn globals(&self) -> impl Iterator<Item = Global> {
        let (db, scope) = (self.db, self.analysis.scope());
        let file = self.analysis.source.file;
        let files = [file].into_iter().chain(file.libraries(db).iter().copied());
        let items = files.flat_map(move |file| file.declarations(db));
        items.flat_map(move |&item| declared(item, body(db, item))).filter_map(
            move |(name, global)| {
                let is_helper = name.starts_with('_') && global.item.file(db) != file;
                (scope.get(global.namespace(), name) == Some(global) && !is_helper)
                    .then_some(global)
            },
        )
    }

    fn names(&self, reader: &Reader<'a>, expected: Expected) -> Vec<(Fit, Named<'a>)> {
        if matches!(expected, Expected::Pattern | Expected::NewName) {
            return Vec::new();
        }
        let own = reader.item.and_then(|item| self.analysis.source.entry_at(item.start()));
        let is_usable = |global: &Global| match (global.kind, expected) {
            (GlobalKind::Enum, _) => false,
            (GlobalKind::EnumValue(_), Expected::EnumValue(Some(wanted))) => global.item == wanted,
            (GlobalKind::Function, _) => true,
            // Only a function may use itself.
            _ => own.is_none_or(|own| own.item != global.item),
        };
        let globals = self.globals().filter(is_usable).map(|global| self.global(global));
        let mut seen = FxHashSet::default();
        let all = self.variables(reader).into_iter().chain(globals);
        all.filter(|named| seen.insert(named.name))
            .filter_map(|named| Some((self.fit(named, expected)?, named)))
            .collect()
    }

    /// The shape of a bus does not tell whether it holds a number or a value of an enum.
    fn fit(&self, named: Named<'a>, expected: Expected) -> Option<Fit> {
        let enumeration = match named.symbol {
            Some(Entity::Global(bus)) => enum_of(self.db, bus.item),
            _ => None,
        };
        match expected {
            Expected::Value | Expected::Comparable if enumeration.is_some() => None,
            Expected::Value if named.symbol.is_some_and(|it| self.has_range(it)) => {
                Some(Fit::Exact)
            }
            Expected::EnumValue(Some(wanted)) if enumeration == Some(wanted) => Some(Fit::Possible),
            _ => expected.fit(named.shape),
        }
    }

    /// `next` and `bit`, where a value that depends on signals can start.
    fn builtins(&self, reader: &Reader<'a>, expected: Expected) -> Vec<(Fit, Completion)> {
        let complete = |builtin: Builtin| {
            let fit = match (builtin, expected) {
                (Builtin::Next, Expected::EnumValue(Some(_))) => Fit::Possible,
                (_, Expected::Binder | Expected::Pattern) => return None,
                _ => expected.fit(TypeShape::NAT)?,
            };
            let name =
                self.builtin(reader, builtin.name()).filter(|_| reader.allows_signals())?.name();
            let plain = Completion::new(name, CompletionKind::Name(SymbolKind::Function));
            let snippet = (!self.is_before('(')).then(|| format!("{name}($1)"));
            Some((
                fit,
                Completion {
                    detail: Some(builtin.label()),
                    snippet,
                    ..plain.explained(builtin.doc())
                },
            ))
        };
        Builtin::ALL.into_iter().filter_map(complete).collect()
    }

    /// Tells whether there were too many.
    fn shorten(&self, names: &mut Vec<(Fit, Named<'a>)>) -> bool {
        let too_many = names.len() > MOST_NAMES;
        if too_many {
            names.retain(|(_, named)| abbreviates(self.typed, named.name));
            names.sort_by_key(|&(fit, Named { name, .. })| {
                (name != self.typed, !name.starts_with(self.typed), fit)
            });
            names.truncate(MOST_NAMES);
        }
        too_many
    }

    fn name(&self, named: Named<'a>, expected: Expected) -> Completion {
        let Some(symbol) = named.symbol else {
            return Completion::new(named.name, CompletionKind::Name(SymbolKind::Variable));
        };
        Completion {
            detail: Some(symbol.label(self.db)),
            documentation: self.description(symbol),
            snippet: self
                .brackets(named, symbol, expected)
                .map(|tail| named.name.to_owned() + &tail),
            ..Completion::new(named.name, CompletionKind::Name(symbol.kind(self.db)))
        }
    }

    /// The arguments of a function, or the index that makes a formula of a bus.
    fn brackets(&self, named: Named<'a>, symbol: Entity, expected: Expected) -> Option<String> {
        let owner = body(self.db, symbol.site().item);
        if symbol.kind(self.db) == SymbolKind::Function {
            let names = (0..owner.arity()?).map(|index| &owner.local(LocalId(index)).name);
            return (!self.is_before('(')).then(|| argument_stops(names));
        }
        let is_compared = matches!(symbol, Entity::Global(bus) if enum_of(self.db, bus.item).is_some())
            || self.has_range(symbol);
        let is_indexed = match (named.shape, expected) {
            (TypeShape::BUS, Expected::Shape(TypeShape::FORMULA)) => !is_compared,
            (TypeShape::ARRAY, Expected::Shape(shape)) => shape == TypeShape::FORMULA,
            (shape, _) => shape == TypeShape::ARRAY,
        };
        let is_continued = ['[', '=', '!'].into_iter().any(|sign| self.is_before(sign));
        (is_indexed && !is_continued).then(|| "[$1]".into())
    }

    /// What it is, and what its comments say.
    fn description(&self, symbol: Entity) -> Vec<Paragraph> {
        let mut what = symbol.noun(self.db).to_owned();
        let Entity::Global(global) = symbol else { return vec![Paragraph::Prose(what)] };
        if let GlobalKind::EnumValue(index) = global.kind {
            what += &format!(" `{}`", enum_value(self.db, global.item, index).patterns.join(", "));
        }
        [Paragraph::Prose(what)].into_iter().chain(self.comments(global)).collect()
    }

    /// Finding comments in the tree is slow in a long section, so the text is asked first.
    pub(super) fn comments(&self, global: Global) -> Option<Paragraph> {
        let source =
            self.analysis.library_of(global.item).map_or(&self.analysis.source, |it| &it.source);
        let text = &source.text;
        let own = source.entry(global.item)?.range;
        let position = source.entries.partition_point(|entry| entry.range.start() < own.start());
        let start = source.entries[..position].last().map_or(0.into(), |entry| entry.range.end());
        let next = source.entries.get(position + 1);
        let end = next.map_or(TextSize::of(text.as_str()), |it| it.range.start());
        let has_comment = text.as_str()[TextRange::new(start, end)].contains('/');
        has_comment.then(|| self.analysis.documentation(global))?.map(Paragraph::Comment)
    }
}

/// Whether the letters of `typed` stand in `name` in this order, in either case.
pub(super) fn abbreviates(typed: &str, name: &str) -> bool {
    let mut letters = name.bytes();
    typed.bytes().all(|wanted| letters.any(|letter| letter.eq_ignore_ascii_case(&wanted)))
}

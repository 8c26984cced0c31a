//! The names of libraries that the file does not import yet, each with the edit that imports it.

use std::sync::Arc;

use tlsf_syntax::{Edit, Section, TextRange, Token, ast};

use super::expected::Expected;
use super::names::{MOST_NAMES, abbreviates};
use super::reader::Reader;
use super::{Completion, CompletionKind, Cursor, argument_stops};
use crate::Analysis;
use crate::diagnostics::insertion;
use crate::files::{BUILT_IN, SourceFile};
use crate::hir::builtin::Builtin;
use crate::hir::lower::body;
use crate::hir::types::TypeShape;
use crate::ide::SymbolKind;
use crate::ide::hover::Paragraph;
use crate::ide::symbol::documentation_at;

/// A name that a library declares.
struct Export<'a> {
    name: Token<'a>,
    kind: SymbolKind,
    declaration: TextRange,
    arguments: Option<Vec<&'a str>>,
}

fn exports(library: &SourceFile) -> Vec<Export<'_>> {
    let mut found = Vec::new();
    for item in library.parse().file().sections().flat_map(ast::SectionNode::items) {
        let (Some(name), declaration) = (item.name(), item.node().range()) else { continue };
        let plain = |name, kind| Export { name, kind, declaration, arguments: None };
        match item {
            ast::Item::Definition(node) if let Some(arguments) = node.arguments() => {
                let arguments = Some(arguments.map(Token::text).collect());
                found.push(Export { arguments, ..plain(name, SymbolKind::Function) });
            }
            ast::Item::Enum(node) => {
                found.push(plain(name, SymbolKind::Enum));
                let values = node.variants().filter_map(ast::Variant::name);
                found.extend(values.map(|value| plain(value, SymbolKind::EnumValue)));
            }
            _ => found.push(plain(name, SymbolKind::Constant)),
        }
    }
    found
}

impl Analysis {
    /// The edits that import a library, which is written as `spelling`. `None` if the file has it,
    /// or if that would change what a name in use means.
    fn import_edits(&self, spelling: &str, library: &SourceFile) -> Option<Vec<Edit>> {
        let is_imported = |(_, id)| self.imports.file(id).is_same_file(library);
        let is_used = |name: &str| {
            let mut entries = self.source.entries.iter().filter(|entry| !entry.is_lone_signal);
            entries.any(|entry| body(&self.db, entry.item).names.iter().any(|used| used == name))
        };
        let clashes = |export: &Export<'_>| {
            let (name, scope) = (export.name.text(), self.scope());
            let is_enum = export.kind == SymbolKind::Enum;
            match if is_enum { scope.enumeration(name) } else { scope.value(name) } {
                Some(known) => self.library_of(known.item).is_some() && is_used(name),
                None => Builtin::named(name).is_some() && is_used(name),
            }
        };
        if self.links().into_iter().any(is_imported) || exports(library).iter().any(clashes) {
            return None;
        }
        insertion::append(self, Section::Import, &format!("{spelling};"))
    }

    /// For an unknown name: the built-in library that has it, and the edits that import that.
    pub(in crate::ide) fn import_of(&self, name: &str) -> Option<(&'static str, Vec<Edit>)> {
        let has_it =
            |file: &&Arc<SourceFile>| exports(file).iter().any(|it| it.name.text() == name);
        let library = BUILT_IN.iter().find(has_it)?;
        Some((&library.name, self.import_edits(&library.name, library)?))
    }
}

impl<'a> Cursor<'a> {
    /// Tells too whether some are left out.
    pub(super) fn imports(
        &self,
        reader: &Reader<'a>,
        expected: Expected,
    ) -> (Vec<Completion>, bool) {
        if matches!(expected, Expected::Pattern | Expected::NewName) {
            return Default::default();
        }
        let is_hidden = |name: &str| {
            self.analysis.scope().value(name).is_some()
                || reader.variables.iter().any(|variable| variable.text() == name)
        };
        // All of the built-in names are formulas.
        let built_in = BUILT_IN.iter().filter(|_| expected.fit(TypeShape::FORMULA).is_some());
        self.offer(built_in, |export| {
            export.kind != SymbolKind::Enum && !is_hidden(export.name.text())
        })
    }

    /// Like [`Cursor::imports`], for the enum of a bus.
    pub(super) fn imported_enums(&self) -> (Vec<Completion>, bool) {
        let is_known = |name: &str| self.analysis.scope().enumeration(name).is_some();
        self.offer([].iter(), |export| {
            export.kind == SymbolKind::Enum && !is_known(export.name.text())
        })
    }

    fn offer<'f>(
        &self,
        built_in: impl Iterator<Item = &'f Arc<SourceFile>>,
        fits: impl Fn(&Export<'_>) -> bool,
    ) -> (Vec<Completion>, bool) {
        let built_in = built_in.map(|file| (file.name.clone(), file.clone()));
        let nearby = self.surroundings.libraries().into_iter();
        let quoted = nearby
            .filter(|it| !it.0.contains('"'))
            .map(|(path, file)| (format!("\"{path}\""), file));
        let libraries = Vec::from_iter(built_in.chain(quoted));
        let mut offers = Vec::new();
        for (spelling, library) in &libraries {
            let mut exports = exports(library);
            exports.retain(|it| !it.name.text().starts_with('_') && fits(it));
            let edits = if exports.is_empty() {
                None
            } else {
                self.analysis.import_edits(spelling, library)
            };
            let is_clear =
                |edits: &Vec<Edit>| edits.iter().all(|it| it.range.intersect(self.word).is_none());
            if let Some(edits) = edits.filter(is_clear) {
                offers.extend(exports.into_iter().map(|it| (it, library, spelling, edits.clone())));
            }
        }
        let too_many = offers.len() > MOST_NAMES;
        if too_many {
            offers.retain(|(export, ..)| abbreviates(self.typed, export.name.text()));
            offers.sort_by_key(|(export, ..)| !export.name.text().starts_with(self.typed));
            offers.truncate(MOST_NAMES);
        }
        let complete =
            |(export, library, spelling, other_edits): (Export<'_>, &Arc<SourceFile>, _, _)| {
                let (name, root) = (export.name.text(), library.parse().tree().root());
                let call = |arguments| format!("{name}{}", argument_stops(arguments));
                Completion {
                    detail: Some(format!("imports {spelling}")),
                    documentation: Vec::from_iter(
                        documentation_at(root, export.declaration).map(Paragraph::Comment),
                    ),
                    snippet: export.arguments.filter(|_| !self.is_before('(')).map(call),
                    other_edits,
                    ..Completion::new(name, CompletionKind::Import(export.kind))
                }
            };
        (offers.into_iter().map(complete).collect(), too_many)
    }
}

//! Definitions for numbers on buses, which quick fixes and completion copy into a file that must
//! stay standard TLSF.

mod definitions;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use tlsf_syntax::format::{Options, format};
use tlsf_syntax::{DEFAULT_MAX_DEPTH, Edit, Parse, Section, SyntaxKind, is_name};

use crate::Analysis;
use crate::db::{Db, Item};
use crate::diagnostics::insertion;
use crate::files::BUILT_IN;
use crate::hir::lower::body;
use crate::hir::types::TypeShape;
use crate::ide::symbol::documentation_at;
use definitions::{FROM_PATTERNS, LIBRARY, VARIABLES};

pub(super) struct LibraryFunction {
    pub name: String,
    /// The result, if it is meant to be called by the author.
    pub offered: Option<TypeShape>,
    /// Without its `//`; empty if there is none.
    pub comment: String,
    code: String,
}

pub(super) static FUNCTIONS: LazyLock<Vec<LibraryFunction>> = LazyLock::new(|| {
    let mut functions = Vec::new();
    for entry in LIBRARY {
        let variants = [("bus", "", "bits"), ("next", "X ", "The next value of bits")];
        for (now, at, left) in &variants[..1 + usize::from(entry.name.starts_with("NOW"))] {
            let text = entry.text.replace("NOW", now).replace("AT ", at).replace("LEFT", left);
            let commented = text.strip_prefix("// ").and_then(|rest| rest.split_once('\n'));
            let (comment, code) = commented.unwrap_or(("", &text));
            functions.push(LibraryFunction {
                name: entry.name.replace("NOW", now),
                offered: entry.offered,
                comment: comment.into(),
                code: laid_out(code),
            });
        }
    }
    let patterns = &BUILT_IN[0];
    let items = patterns.parse().file().sections().flat_map(|section| section.items());
    for item in items {
        let name = item.name().map_or("", |name| name.text());
        if FROM_PATTERNS.contains(&name) {
            let (root, range) = (patterns.parse().tree().root(), item.node().range());
            functions.push(LibraryFunction {
                name: name.into(),
                offered: (!name.starts_with('_')).then_some(TypeShape::FORMULA),
                comment: documentation_at(root, range).unwrap_or_default(),
                code: laid_out(&patterns.source_text().as_str()[range]),
            });
        }
    }
    functions
});

impl LibraryFunction {
    pub fn named(name: &str) -> Option<&'static LibraryFunction> {
        FUNCTIONS.iter().find(|function| function.name == name)
    }

    pub fn arguments(&self) -> impl Iterator<Item = &str> {
        self.code.split(['(', ')']).nth(1).unwrap_or_default().split(", ")
    }
}

/// The definitions that one edit adds to a file, and the names that they have there.
pub(super) struct Import<'a> {
    analysis: &'a Analysis,
    db: &'a dyn Db,
    /// The variables at the place of the call, which would hide a function.
    variables: &'a [&'a str],
    names: FxHashMap<&'static str, String>,
    added: Vec<String>,
}

impl<'a> Import<'a> {
    pub fn new(analysis: &'a Analysis, db: &'a dyn Db, variables: &'a [&'a str]) -> Import<'a> {
        Import { analysis, db, variables, names: FxHashMap::default(), added: Vec::new() }
    }

    /// The name under which the file has the function. If it lacks it, that is `wanted`, or a
    /// name like it that is free.
    pub fn function(&mut self, function: &'static LibraryFunction, wanted: &str) -> String {
        if let Some(name) = self.names.get(function.name.as_str()) {
            return name.clone();
        }
        for used in pieces(&function.code).filter_map(LibraryFunction::named) {
            if used.name != function.name {
                self.function(used, &used.name);
            }
        }
        let copy = self.find_copy(function);
        let is_new = copy.is_none();
        let name = copy.unwrap_or_else(|| self.free_name(wanted));
        self.names.insert(&function.name, name.clone());
        if is_new {
            let comment = if function.comment.is_empty() {
                String::new()
            } else {
                format!("// {}\n", self.renamed(&function.comment))
            };
            let code = self.renamed(&function.code);
            self.added.push(comment + &if code == function.code { code } else { laid_out(&code) });
        }
        name
    }

    /// Whatever the author has called it and its variables, and however it is laid out.
    fn find_copy(&self, function: &LibraryFunction) -> Option<String> {
        let arity = Some(function.arguments().count() as u32);
        let wanted = self.renamed(&function.code);
        let is_copy = |&item: &Item| {
            let own = body(self.db, item);
            if own.arity() != arity || own.broken || self.variables.contains(&own.own_name()) {
                return false;
            }
            let tokens = item.tree(self.db).root().tokens();
            let code =
                tokens.filter(|it| !it.kind().is_trivia() && it.kind() != SyntaxKind::Semicolon);
            let wanted = pieces(&wanted).filter(|it| !it.trim().is_empty() && *it != ";");
            self.analysis.scope().value(own.own_name()).is_some_and(|global| global.item == item)
                && self.numbered(code.flat_map(|it| pieces(it.text()))).eq(self.numbered(wanted))
        };
        let found = self.analysis.scope().own.with_bodies().find(is_copy)?;
        Some(body(self.db, found).own_name().into())
    }

    /// Gives each name but those of the library's functions the number of its first occurrence.
    fn numbered<'t>(
        &self,
        pieces: impl Iterator<Item = &'t str>,
    ) -> impl Iterator<Item = Result<usize, &'t str>> {
        let mut numbers = FxHashMap::default();
        pieces.map(move |piece| {
            if !is_name(piece) || self.names.values().any(|name| name == piece) {
                return Err(piece);
            }
            let next = numbers.len();
            Ok(*numbers.entry(piece).or_insert(next))
        })
    }

    /// SyFCo refuses a variable that is named like a global.
    fn renamed(&self, text: &str) -> String {
        let rename = |piece: &str| match self.names.get(piece) {
            Some(name) => name.clone(),
            None if VARIABLES.contains(&piece) => free(piece, |name| self.is_declared(name)),
            None => piece.into(),
        };
        pieces(text).map(rename).collect()
    }

    fn is_declared(&self, name: &str) -> bool {
        let scope = self.analysis.scope();
        scope.value(name).is_some()
            || scope.enumeration(name).is_some()
            || self.names.values().any(|own| own == name)
    }

    fn free_name(&self, wanted: &str) -> String {
        free(wanted, |name| self.is_declared(name) || self.variables.contains(&name))
    }

    pub fn adds_nothing(&self) -> bool {
        self.added.is_empty()
    }

    /// The edits for a call in this section. They stay clear of an item that is being typed.
    pub fn edits(self, section: Section) -> Option<Vec<Edit>> {
        let text = self.added.join("\n\n");
        match section {
            _ if text.is_empty() => Some(Vec::new()),
            Section::Definitions => Some(vec![insertion::prepend(self.analysis, section, &text)?]),
            _ => insertion::append(self.analysis, Section::Definitions, &text),
        }
    }
}

/// As the formatter writes the definition, since the lengths of its names decide what lines up.
fn laid_out(definition: &str) -> String {
    let file = format!("INFO {{}} GLOBAL {{ DEFINITIONS {{\n{definition}\n}} }} MAIN {{}}");
    let formatted = format(&Parse::new(&file, DEFAULT_MAX_DEPTH), &file, &Options::default());
    let formatted = formatted.expect("the library has no syntax error");
    let lines: Vec<&str> = formatted.lines().filter_map(|line| line.strip_prefix("    ")).collect();
    lines.join("\n")
}

fn free(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let others = (2..).map(|number| format!("{wanted}{number}"));
    let mut names = [wanted.to_owned()].into_iter().chain(others);
    names.find(|name| !is_taken(name)).expect("the names do not end")
}

/// The words of a text, and each other character alone.
fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let word = text.find(|c: char| !c.is_ascii_alphanumeric() && !"_@'".contains(c));
        let length = word.unwrap_or(text.len()).max(text.chars().next()?.len_utf8());
        let (piece, rest) = text.split_at(length);
        text = rest;
        Some(piece)
    })
}

//! The global scope, and what the names of each item mean in it.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::db::{Db, Document, Item};
use crate::diagnostics::diagnostic::Code;
use crate::diagnostics::problem::{Part, Problem, Site};
use crate::hir::lower::{Body, Kind, body, lone_signal};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Global {
    pub item: Item,
    pub kind: GlobalKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum GlobalKind {
    Parameter,
    Constant,
    Function,
    Enum,
    EnumValue(u32),
    Signal,
    Bus,
}

impl Global {
    /// Where its name is declared.
    pub fn site(self) -> Site {
        self.item.at(match self.kind {
            GlobalKind::EnumValue(index) => Part::Variant(index),
            _ => Part::Name,
        })
    }

    pub fn name(self, db: &dyn Db) -> &str {
        let body = body(db, self.item);
        match self.kind {
            GlobalKind::EnumValue(index) => &body.enum_values()[index as usize].name,
            _ => body.own_name(),
        }
    }

    /// What it is, in the user's words.
    pub fn noun(self, db: &dyn Db) -> &'static str {
        let input = || self.item.section(db) == tlsf_syntax::Section::Inputs;
        match self.kind {
            GlobalKind::Parameter => "parameter",
            GlobalKind::Constant => "constant",
            GlobalKind::Function => "function",
            GlobalKind::Enum => "enum",
            GlobalKind::EnumValue(_) => "enum value",
            GlobalKind::Signal if input() => "input",
            GlobalKind::Signal => "output",
            GlobalKind::Bus if input() => "input bus",
            GlobalKind::Bus => "output bus",
        }
    }
}

#[derive(PartialEq, Eq, Default)]
pub(crate) struct Scope {
    pub values: FxHashMap<SmolStr, Global>,
    /// Enums name types, so a bus may share the name of its enum.
    pub enums: FxHashMap<SmolStr, Global>,
    /// Names that a declaration with an error may have been meant to declare.
    pub doubtful: FxHashSet<SmolStr>,
    /// The declarations that are more than the name of a signal, in source order.
    pub with_bodies: Vec<Item>,
    pub problems: Vec<Problem>,
}

/// The names that an item declares, its own first.
pub(crate) fn declared(item: Item, body: &Body) -> impl Iterator<Item = (&SmolStr, Global)> {
    let kind = match body.kind {
        Kind::Parameter(_) => GlobalKind::Parameter,
        Kind::Definition { arity: Some(_), .. } => GlobalKind::Function,
        Kind::Definition { .. } | Kind::Formula(_) => GlobalKind::Constant,
        Kind::Enum(_) => GlobalKind::Enum,
        Kind::Signal => GlobalKind::Signal,
        Kind::Bus(_) | Kind::EnumBus(_) => GlobalKind::Bus,
    };
    let values = body
        .enum_values()
        .iter()
        .zip(0..)
        .map(|(value, index)| (&value.name, GlobalKind::EnumValue(index)));
    body.name
        .iter()
        .map(move |name| (name, kind))
        .chain(values)
        .map(move |(name, kind)| (name, Global { item, kind }))
}

impl Scope {
    /// What a name in an expression means.
    #[inline]
    pub fn value(&self, name: &str) -> Option<Global> {
        self.values.get(name).copied()
    }

    /// With a broken declaration, a clash is not worth telling.
    fn declare(&mut self, db: &dyn Db, name: SmolStr, global: Global, is_broken: bool) {
        let table =
            if global.kind == GlobalKind::Enum { &mut self.enums } else { &mut self.values };
        let first = *table.entry(name).or_insert(global);
        if first != global && !is_broken {
            let (name, noun) = (global.name(db), with_article(first.noun(db)));
            let message = format!("`{name}` is already declared, as {noun}");
            self.problems.push(
                Problem::new(Code::DuplicateName, global.site(), message)
                    .with_related(first.site(), "first declared here"),
            );
        }
    }
}

#[salsa::tracked]
pub(crate) fn scope(db: &dyn Db) -> Scope {
    let declarations = Document::get(db).declarations(db);
    let mut scope = Scope::default();
    scope.values.reserve(declarations.len());
    let mut enum_names = Vec::new();
    for &item in declarations {
        if let Some(name) = lone_signal(db, item) {
            scope.declare(db, name.text().into(), Global { item, kind: GlobalKind::Signal }, false);
            continue;
        }
        let body = body(db, item);
        scope.with_bodies.push(item);
        scope.doubtful.extend(body.maybe_declared.iter().cloned());
        if let Kind::EnumBus(_) = body.kind {
            enum_names.extend(&body.names);
        }
        for (name, global) in declared(item, body) {
            scope.declare(db, name.clone(), global, body.broken);
        }
    }
    // `a b;` is more often two signals without a `;` between them than a bus of the enum `a`.
    scope
        .doubtful
        .extend(enum_names.into_iter().filter(|name| !scope.enums.contains_key(*name)).cloned());
    scope
}

pub(crate) fn with_article(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" })
}

/// The meaning of each of the item's `names`.
#[salsa::tracked(returns(deref))]
pub(crate) fn resolve(db: &dyn Db, item: Item) -> Vec<Option<Global>> {
    let body = body(db, item);
    if body.names.is_empty() {
        return Vec::new();
    }
    let scope = scope(db);
    let meaning = |name: &SmolStr| match body.kind {
        Kind::EnumBus(_) => scope.enums.get(name).copied(),
        _ => scope.value(name),
    };
    body.names.iter().map(meaning).collect()
}

//! The global scope, and what the names of each item mean in it.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::code::Code;
use crate::db::{Db, FileInput, Item};
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart, Site};
use crate::hir::lower::{ItemBody, ItemKind, body, lone_signal};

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
    /// Also a number or an array.
    Bus,
}

impl Global {
    /// Where its name is declared.
    pub fn site(self) -> Site {
        self.item.at(match self.kind {
            GlobalKind::EnumValue(index) => ItemPart::Variant(index),
            _ => ItemPart::Name,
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
            GlobalKind::Bus => {
                let nouns = match &body(db, self.item).kind {
                    kind if kind.length().is_some() => ["output array", "input array"],
                    ItemKind::Number { .. } => ["output number", "input number"],
                    _ => ["output bus", "input bus"],
                };
                nouns[usize::from(input())]
            }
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
    pub problems: Vec<ItemDiagnostic>,
}

/// The names that an item declares, its own first.
pub(crate) fn declared(item: Item, body: &ItemBody) -> impl Iterator<Item = (&SmolStr, Global)> {
    let kind = match body.kind {
        ItemKind::Parameter(_) => GlobalKind::Parameter,
        ItemKind::Definition { arity: Some(_), .. } => GlobalKind::Function,
        ItemKind::Definition { .. } | ItemKind::Formula(_) => GlobalKind::Constant,
        ItemKind::Enum(_) => GlobalKind::Enum,
        ItemKind::Signal => GlobalKind::Signal,
        ItemKind::Bus(_) | ItemKind::EnumBus(..) | ItemKind::Number { .. } => GlobalKind::Bus,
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
                ItemDiagnostic::new(Code::DuplicateName, global.site(), message)
                    .with_related(first.site(), "first declared here"),
            );
        }
    }
}

#[salsa::tracked]
pub(crate) fn scope(db: &dyn Db) -> Scope {
    let declarations = FileInput::get(db).declarations(db);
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
        if let ItemKind::EnumBus(..) = body.kind {
            enum_names.extend(body.names.first());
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
    let meaning = |(position, name): (usize, &SmolStr)| match body.kind {
        ItemKind::EnumBus(..) if position == 0 => scope.enums.get(name).copied(),
        _ => scope.value(name),
    };
    body.names.iter().enumerate().map(meaning).collect()
}

/// The enum of a bus or array that is declared with one.
pub(crate) fn enum_of(db: &dyn Db, bus: Item) -> Option<Item> {
    let ItemKind::EnumBus(..) = body(db, bus).kind else { return None };
    Some((*resolve(db, bus).first()?)?.item)
}

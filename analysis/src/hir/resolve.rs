//! What the global names of each item mean.

use smol_str::SmolStr;

use crate::db::{Db, Item};
use crate::hir::item_diagnostic::{ItemPart, Site};
use crate::hir::lower::{ItemBody, ItemKind, body};
use crate::hir::scope::{Namespace, scope};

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
    pub fn namespace(self) -> Namespace {
        if self.kind == GlobalKind::Enum { Namespace::Enums } else { Namespace::Values }
    }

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

/// The names that an item declares, its own first.
pub(crate) fn declared(item: Item, body: &ItemBody) -> impl Iterator<Item = (&SmolStr, Global)> {
    let kind = match body.kind {
        ItemKind::Parameter(_) => GlobalKind::Parameter,
        ItemKind::Definition { arity: Some(_), .. } => GlobalKind::Function,
        ItemKind::Enum(_) => GlobalKind::Enum,
        ItemKind::Signal => GlobalKind::Signal,
        ItemKind::Bus(_) | ItemKind::EnumBus(..) | ItemKind::Number { .. } => GlobalKind::Bus,
        _ => GlobalKind::Constant,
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
    let scope = scope(db, item.file(db));
    keys(body).map(|(namespace, name)| scope.get(namespace, name)).collect()
}

/// For each of the item's `names`, its definitions if it is ambiguous. A query of its own, so that an
/// item does not rerun when other names come and go.
#[salsa::tracked(returns(deref))]
pub(crate) fn rivals(db: &dyn Db, item: Item) -> Vec<Vec<Global>> {
    let scope = scope(db, item.file(db));
    keys(body(db, item)).map(|(namespace, name)| scope.rivals(namespace, name)).collect()
}

/// The item's `names`, each with where it is looked up.
pub(crate) fn keys(body: &ItemBody) -> impl Iterator<Item = (Namespace, &SmolStr)> {
    let first = match body.kind {
        ItemKind::EnumBus(..) => Namespace::Enums,
        _ => Namespace::Values,
    };
    std::iter::once(first).chain(std::iter::repeat(Namespace::Values)).zip(&body.names)
}

/// The enum of a bus or array that is declared with one.
pub(crate) fn enum_of(db: &dyn Db, bus: Item) -> Option<Item> {
    let ItemKind::EnumBus(..) = body(db, bus).kind else { return None };
    Some((*resolve(db, bus).first()?)?.item)
}

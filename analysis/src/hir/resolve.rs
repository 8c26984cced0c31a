//! The global scope of each file, and what the names of each item mean in it.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::code::Code;
use crate::db::{Db, File, Item};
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

#[derive(Clone, PartialEq, Eq, Default)]
pub(crate) struct Scope {
    pub values: FxHashMap<SmolStr, Global>,
    /// Enums name types, so a bus may share the name of its enum.
    pub enums: FxHashMap<SmolStr, Global>,
    /// Names that a declaration with an error may have been meant to declare.
    pub doubtful: FxHashSet<SmolStr>,
    pub ambiguous: Ambiguities,
    /// The file's own declarations that are more than the name of a signal, in source order.
    pub with_bodies: Vec<Item>,
    pub problems: Vec<ItemDiagnostic>,
}

/// The definitions of each name that several libraries define, by whether it names an enum.
pub(crate) type Ambiguities = FxHashMap<(bool, SmolStr), Vec<Global>>;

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

/// After an edit, salsa confirms each block of declarations, and each declaration of the edited block.
const BLOCK_LENGTH: usize = 64;

/// What the scope and the dependencies of a file need of a block of its declarations. Most edits of a
/// body leave this as it is, and so rerun neither.
#[derive(PartialEq, Eq, Default)]
pub(crate) struct Headers {
    /// With whether the declaration is broken.
    declared: Vec<(SmolStr, Global, bool)>,
    maybe_declared: Vec<SmolStr>,
    with_bodies: Vec<Item>,
    /// Those that buses are declared with.
    enum_names: Vec<SmolStr>,
    /// The global names in the expressions of each declaration, in source order.
    pub uses: Vec<(Item, SmolStr)>,
}

pub(crate) fn headers(db: &dyn Db, file: File) -> impl Iterator<Item = &Headers> {
    let blocks = file.declarations(db).len().div_ceil(BLOCK_LENGTH);
    (0..blocks).map(move |block| headers_of_block(db, file, block))
}

#[salsa::tracked]
fn headers_of_block(db: &dyn Db, file: File, block: usize) -> Headers {
    let mut headers = Headers::default();
    for &item in file.declarations(db).iter().skip(block * BLOCK_LENGTH).take(BLOCK_LENGTH) {
        if let Some(name) = lone_signal(db, item) {
            let global = Global { item, kind: GlobalKind::Signal };
            headers.declared.push((name.text().into(), global, false));
            continue;
        }
        let body = body(db, item);
        let mut names = body.names.iter().cloned();
        if let ItemKind::EnumBus(..) = body.kind {
            headers.enum_names.extend(names.next());
        }
        headers.uses.extend(names.map(|name| (item, name)));
        headers.with_bodies.push(item);
        headers.maybe_declared.extend(body.maybe_declared.iter().cloned());
        let own = declared(item, body).map(|(name, global)| (name.clone(), global, body.broken));
        headers.declared.extend(own);
    }
    headers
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

/// The file's own names, and those of its libraries that these do not hide.
pub(crate) fn scope(db: &dyn Db, file: File) -> &Scope {
    if file.libraries(db).is_empty() { own_scope(db, file) } else { scope_with_imports(db, file) }
}

#[salsa::tracked]
fn scope_with_imports(db: &dyn Db, file: File) -> Scope {
    let own = own_scope(db, file);
    let mut scope = own.clone();
    for &library in file.libraries(db) {
        let theirs = own_scope(db, library);
        scope.values.reserve(theirs.values.len());
        scope.doubtful.extend(theirs.doubtful.iter().cloned());
        for (name, &global) in theirs.values.iter().chain(&theirs.enums) {
            let is_enum = global.kind == GlobalKind::Enum;
            let (hiding, table) = match is_enum {
                true => (&own.enums, &mut scope.enums),
                false => (&own.values, &mut scope.values),
            };
            if hiding.contains_key(name) {
                continue;
            }
            let first = *table.entry(name.clone()).or_insert(global);
            if first != global {
                let key = (is_enum, name.clone());
                scope.ambiguous.entry(key).or_insert_with(|| vec![first]).push(global);
            }
        }
    }
    for (is_enum, name) in scope.ambiguous.keys() {
        if *is_enum { &mut scope.enums } else { &mut scope.values }.remove(name);
    }
    scope
}

/// A query of its own, so that an item does not rerun when other names come and go.
#[salsa::tracked]
pub(crate) fn ambiguities(db: &dyn Db, file: File) -> Ambiguities {
    scope(db, file).ambiguous.clone()
}

#[salsa::tracked]
pub(crate) fn own_scope(db: &dyn Db, file: File) -> Scope {
    let (libraries, mut scope) = (file.libraries(db), Scope::default());
    scope.values.reserve(file.declarations(db).len());
    let mut enum_names = Vec::new();
    for block in headers(db, file) {
        scope.with_bodies.extend(&block.with_bodies);
        scope.doubtful.extend(block.maybe_declared.iter().cloned());
        enum_names.extend(&block.enum_names);
        for (name, global, is_broken) in &block.declared {
            scope.declare(db, name.clone(), *global, *is_broken);
        }
    }
    // `a b;` is more often two signals without a `;` between them than a bus of the enum `a`.
    let is_imported = |name| libraries.iter().any(|&it| own_scope(db, it).enums.contains_key(name));
    enum_names.retain(|&name| !scope.enums.contains_key(name) && !is_imported(name));
    scope.doubtful.extend(enum_names.into_iter().cloned());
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
    let scope = scope(db, item.file(db));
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

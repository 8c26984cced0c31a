//! The global names of each file: its own, and those of its libraries.
//!
//! Each importer has the names of a library in its own database, and makes their table again when one
//! changes. So a table only points into the blocks of `headers`.

use std::hash::BuildHasher;
use std::sync::Arc;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smol_str::SmolStr;

use crate::code::Code;
use crate::db::{Db, File, Item};
use crate::hir::headers::{BlockNames, DeclaredName, headers};
use crate::hir::item_diagnostic::ItemDiagnostic;
use crate::hir::resolve::{Global, with_article};

/// Enums name types, so a bus may share the name of its enum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Namespace {
    Values,
    Enums,
}

impl Namespace {
    pub(super) fn hash(self, name: &str) -> u64 {
        FxBuildHasher.hash_one((self as u8, name))
    }
}

/// The names that a file declares itself.
pub(crate) struct OwnNames {
    blocks: Vec<Arc<BlockNames>>,
    /// For the first declaration of each name: its block, and its place there.
    table: HashTable<[u32; 2]>,
    /// Names that a declaration with an error may have been meant to declare.
    doubtful: FxHashSet<SmolStr>,
    pub problems: Vec<ItemDiagnostic>,
}

/// The table follows from the blocks.
impl PartialEq for OwnNames {
    fn eq(&self, other: &OwnNames) -> bool {
        self.blocks == other.blocks
            && self.doubtful == other.doubtful
            && self.problems == other.problems
    }
}

impl Eq for OwnNames {}

impl OwnNames {
    pub(super) fn find(&self, namespace: Namespace, name: &str) -> Option<&DeclaredName> {
        let mut candidates =
            self.table.iter_hash(namespace.hash(name)).map(|&at| name_at(&self.blocks, at));
        candidates.find(|it| it.name == name && it.global.namespace() == namespace)
    }

    pub fn get(&self, namespace: Namespace, name: &str) -> Option<Global> {
        Some(self.find(namespace, name)?.global)
    }

    /// In source order, without second declarations of a name.
    pub fn all(&self, namespace: Namespace) -> impl Iterator<Item = (&SmolStr, Global)> {
        let declared = self.blocks.iter().flat_map(|block| &block.declared);
        declared
            .map(|it| (&it.name, it.global))
            .filter(move |it| self.get(namespace, it.0) == Some(it.1))
    }

    /// The declarations that are more than the name of a signal, in source order.
    pub fn with_bodies(&self) -> impl Iterator<Item = Item> {
        self.blocks.iter().flat_map(|block| &block.with_bodies).copied()
    }
}

fn name_at(blocks: &[Arc<BlockNames>], [block, at]: [u32; 2]) -> &DeclaredName {
    &blocks[block as usize].declared[at as usize]
}

#[salsa::tracked]
pub(crate) fn own_names(db: &dyn Db, file: File) -> OwnNames {
    // Always read, for its durability: see `host::items::new_source`.
    let libraries = file.libraries(db);
    let blocks = Vec::from_iter(headers(db, file).map(|block| block.names.clone()));
    let mut table = HashTable::with_capacity(blocks.iter().map(|block| block.hashes.len()).sum());
    let hash_at = |&[block, at]: &[u32; 2]| blocks[block as usize].hashes[at as usize];
    let places = (0..)
        .zip(&blocks)
        .flat_map(|(block, it)| (0..it.hashes.len() as u32).map(move |at| [block, at]));
    let mut problems = Vec::new();
    for place in places {
        let new = name_at(&blocks, place);
        let is_same = |other: &[u32; 2]| {
            let old = name_at(&blocks, *other);
            hash_at(other) == hash_at(&place)
                && old.name == new.name
                && old.global.namespace() == new.global.namespace()
        };
        match table.entry(hash_at(&place), is_same, hash_at) {
            Entry::Vacant(free) => _ = free.insert(place),
            // With a broken declaration, a clash is not worth telling.
            Entry::Occupied(_) if new.is_broken => {}
            Entry::Occupied(first) => {
                problems.push(duplicate(db, name_at(&blocks, *first.get()).global, new))
            }
        }
    }
    let mut own = OwnNames { blocks, table, doubtful: FxHashSet::default(), problems };

    // `a b;` is more often two signals without a `;` between them than a bus of the enum `a`.
    let is_enum = |name: &SmolStr| {
        let libraries = libraries.iter().map(|&library| own_names(db, library));
        [&own].into_iter().chain(libraries).any(|it| it.get(Namespace::Enums, name).is_some())
    };
    let unknown = own.blocks.iter().flat_map(|it| &it.enum_names).filter(|name| !is_enum(name));
    own.doubtful =
        own.blocks.iter().flat_map(|it| &it.maybe_declared).chain(unknown).cloned().collect();
    own
}

fn duplicate(db: &dyn Db, first: Global, second: &DeclaredName) -> ItemDiagnostic {
    let message =
        format!("`{}` is already declared, as {}", second.name, with_article(first.noun(db)));
    ItemDiagnostic::new(Code::DuplicateName, second.global.site(), message)
        .with_related(first.site(), "first declared here")
}

/// Which of a file's libraries may declare a name, so that a look-up need not ask each of them.
#[derive(PartialEq, Eq)]
struct LibraryIndex {
    /// The hash of each name with the position of its library, sorted.
    names: Vec<(u64, usize)>,
    /// This one is always asked, so that an edit need not index its names again.
    largest: Option<usize>,
}

#[salsa::tracked]
fn library_index(db: &dyn Db, file: File) -> LibraryIndex {
    let libraries = || file.libraries(db).iter().map(|&it| own_names(db, it)).enumerate();
    let largest = libraries().max_by_key(|(_, library)| library.table.len()).map(|it| it.0);
    let mut names = Vec::new();
    for (position, library) in libraries().filter(|it| Some(it.0) != largest) {
        names.extend(library.blocks.iter().flat_map(|it| &it.hashes).map(|&it| (it, position)));
    }
    names.sort_unstable();
    names.dedup();
    LibraryIndex { names, largest }
}

/// The file's own names, and those of its libraries that these do not hide.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'db> {
    db: &'db dyn Db,
    file: File,
    pub own: &'db OwnNames,
    libraries: &'db [File],
}

pub(crate) fn scope(db: &dyn Db, file: File) -> Scope<'_> {
    Scope { db, file, own: own_names(db, file), libraries: file.libraries(db) }
}

impl<'db> Scope<'db> {
    /// `None` also for a name that several libraries define.
    pub fn get(self, namespace: Namespace, name: &str) -> Option<Global> {
        self.own.get(namespace, name).or_else(|| {
            let mut imported = self.imported(namespace, name);
            imported.next().filter(|_| imported.next().is_none())
        })
    }

    /// What a name in an expression means.
    pub fn value(self, name: &str) -> Option<Global> {
        self.get(Namespace::Values, name)
    }

    pub fn enumeration(self, name: &str) -> Option<Global> {
        self.get(Namespace::Enums, name)
    }

    /// The definitions that make a name ambiguous, or none.
    pub fn rivals(self, namespace: Namespace, name: &str) -> Vec<Global> {
        match self.get(namespace, name) {
            Some(_) => Vec::new(),
            None => self.imported(namespace, name).collect(),
        }
    }

    /// The file's own first, each file in source order.
    pub fn all(self, namespace: Namespace) -> impl Iterator<Item = (&'db SmolStr, Global)> {
        let imported = self.libraries().flat_map(move |library| library.all(namespace));
        self.own
            .all(namespace)
            .chain(imported.filter(move |it| self.get(namespace, it.0) == Some(it.1)))
    }

    /// Whether a declaration with an error may have been meant to declare the name.
    pub fn is_doubtful(self, name: &str) -> bool {
        [self.own].into_iter().chain(self.libraries()).any(|file| file.doubtful.contains(name))
    }

    /// In the order of the imports.
    fn imported(self, namespace: Namespace, name: &str) -> impl Iterator<Item = Global> {
        let (LibraryIndex { names, largest }, hash) =
            (library_index(self.db, self.file), namespace.hash(name));
        let indexed = names[names.partition_point(|it| it.0 < hash)..].iter();
        let indexed = indexed.take_while(|it| it.0 == hash).map(|it| it.1);
        let mut positions = Vec::from_iter(indexed.chain(*largest));
        positions.sort_unstable();
        let library = move |at: usize| own_names(self.db, self.libraries[at]);
        positions.into_iter().filter_map(move |at| library(at).get(namespace, name))
    }

    fn libraries(self) -> impl Iterator<Item = &'db OwnNames> {
        self.libraries.iter().map(move |&library| own_names(self.db, library))
    }
}

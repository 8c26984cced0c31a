//! What the scope and the dependencies of a file need of its declarations, in blocks. Most edits of a
//! body leave that as it is, and so rerun neither.

use std::sync::Arc;

use smol_str::SmolStr;

use crate::db::{Db, File, Item};
use crate::hir::lower::{body, lone_signal};
use crate::hir::resolve::{Global, GlobalKind, declared, keys};
use crate::hir::scope::Namespace;

/// After an edit, salsa confirms each block of declarations, and each declaration of the edited block.
const BLOCK_LENGTH: usize = 64;

#[derive(PartialEq, Eq, Default)]
pub(crate) struct Headers {
    pub names: Arc<BlockNames>,
    /// The global names in expressions, each after the position of its declaration, in source order.
    pub uses: Vec<(usize, SmolStr)>,
}

#[derive(PartialEq, Eq, Default)]
pub(crate) struct BlockNames {
    pub declared: Vec<DeclaredName>,
    /// One for each of those, so that a table can be built without reading the names.
    pub hashes: Vec<u64>,
    pub maybe_declared: Vec<SmolStr>,
    pub with_bodies: Vec<Item>,
    /// Those that buses are declared with.
    pub enum_names: Vec<SmolStr>,
}

#[derive(PartialEq, Eq)]
pub(crate) struct DeclaredName {
    pub name: SmolStr,
    pub global: Global,
    /// Among the file's declarations.
    pub position: usize,
    pub is_broken: bool,
}

pub(crate) fn headers(db: &dyn Db, file: File) -> impl Iterator<Item = &Headers> {
    let blocks = file.declarations(db).len().div_ceil(BLOCK_LENGTH);
    (0..blocks).map(move |block| headers_of_block(db, file, block))
}

#[salsa::tracked]
fn headers_of_block(db: &dyn Db, file: File, block: usize) -> Headers {
    let (mut names, mut uses) = (BlockNames::default(), Vec::new());
    let items = file.declarations(db).iter().enumerate();
    for (position, &item) in items.skip(block * BLOCK_LENGTH).take(BLOCK_LENGTH) {
        let mut declare = |name: SmolStr, global: Global, is_broken| {
            names.hashes.push(global.namespace().hash(&name));
            names.declared.push(DeclaredName { name, global, position, is_broken });
        };
        if let Some(name) = lone_signal(db, item) {
            declare(name.text().into(), Global { item, kind: GlobalKind::Signal }, false);
            continue;
        }
        let body = body(db, item);
        declared(item, body).for_each(|(name, global)| declare(name.clone(), global, body.broken));
        names.with_bodies.push(item);
        names.maybe_declared.extend(body.maybe_declared.iter().cloned());

        for (namespace, name) in keys(body) {
            match namespace {
                Namespace::Values => uses.push((position, name.clone())),
                Namespace::Enums => names.enum_names.push(name.clone()),
            }
        }
    }
    Headers { names: Arc::new(names), uses }
}

//! Declarations that basic TLSF would give one name, such as `r_0` beside a bus `r`.

use super::errors::{Collisions, split_index};
use crate::code::Code;
use crate::db::{Db, File, Item};
use crate::eval::{Value, evaluate, shared_store};
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use crate::hir::lower::body;
use crate::hir::resolve::{Global, GlobalKind};
use crate::hir::scope::{Namespace, own_names};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Declared {
    Signal,
    Bus,
    Array,
    Other,
}

impl Declared {
    pub fn of(db: &dyn Db, global: Global) -> Declared {
        match global.kind {
            GlobalKind::Signal => Declared::Signal,
            GlobalKind::Bus if body(db, global.item).kind.length().is_some() => Declared::Array,
            GlobalKind::Bus => Declared::Bus,
            _ => Declared::Other,
        }
    }
}

/// Each way to read the name as another with indices, and what that other would have to be.
fn readings(name: &str, declared: Declared) -> Vec<(&str, Declared, Vec<u32>)> {
    let Some((stem, last)) = split_index(name) else { return Vec::new() };
    match declared {
        Declared::Signal => {
            let of_array =
                split_index(stem).map(|(it, index)| (it, Declared::Array, vec![index, last]));
            [(stem, Declared::Bus, vec![last])].into_iter().chain(of_array).collect()
        }
        Declared::Bus => vec![(stem, Declared::Array, vec![last])],
        _ => Vec::new(),
    }
}

fn indexed(name: &str, indices: &[u32]) -> String {
    indices.iter().fold(name.to_owned(), |text, index| format!("{text}[{index}]"))
}

/// The first name, and the part of the second that has this name if the second is large enough.
pub(crate) fn possible_clash(
    (name, declared): (&str, Declared),
    owner: (&str, Declared),
) -> Option<(String, String)> {
    let (.., indices) = readings(name, declared).into_iter().find(|it| (it.0, it.1) == owner)?;
    Some((name.to_owned(), indexed(owner.0, &indices)))
}

pub(super) fn name_collisions(
    db: &dyn Db,
    file: File,
    collisions: Collisions,
) -> Vec<ItemDiagnostic> {
    if collisions == Collisions::Allowed {
        return Vec::new();
    }
    let collision = |&(named, owner, ref indices): &(Item, Item, Vec<u32>)| {
        let value = *evaluate(db, owner).value.as_ref().ok()?;
        let (width, _) = shared_store(db).snapshot().terms.domain(value)?;
        let (sizes, noun) = match value {
            Value::Array { length, .. } => (vec![length, width], "the array"),
            _ => (vec![width], "the bus"),
        };
        if indices.iter().zip(sizes).any(|(&index, size)| index >= size) {
            return None;
        }
        let (name, part) =
            (body(db, named).own_name(), indexed(body(db, owner).own_name(), indices));
        let message = format!("`{name}` is also the name of `{part}` in basic TLSF");
        let problem = ItemDiagnostic::new(Code::NameCollision, named.at(ItemPart::Name), message);
        Some(problem.with_related(owner.at(ItemPart::Name), noun))
    };
    candidates(db, file).iter().filter_map(collision).collect()
}

/// Each declaration whose name is that of another with these indices.
#[salsa::tracked(returns(deref))]
fn candidates(db: &dyn Db, file: File) -> Vec<(Item, Item, Vec<u32>)> {
    let names = own_names(db, file);
    let mut found = Vec::new();
    if !names.with_bodies().any(|item| body(db, item).kind.is_bus()) {
        return found;
    }
    for (name, global) in names.all(Namespace::Values) {
        for (stem, declared, indices) in readings(name, Declared::of(db, global)) {
            if let Some(owner) = names.get(Namespace::Values, stem)
                && Declared::of(db, owner) == declared
            {
                found.push((global.item, owner.item, indices));
            }
        }
    }
    found
}

//! What a name can stand for: a global declaration, or a variable of an item.

use super::item_diagnostic::{ItemPart, Site};
use super::lower::{LocalId, LocalKind, body};
use super::resolve::Global;
use crate::db::{Db, Item};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Entity {
    Global(Global),
    Local(Item, LocalId),
}

impl Entity {
    /// Where its name is declared.
    pub fn site(self) -> Site {
        match self {
            Entity::Global(global) => global.site(),
            Entity::Local(item, local) => item.at(ItemPart::Local(local)),
        }
    }

    pub fn name(self, db: &dyn Db) -> &str {
        match self {
            Entity::Global(global) => global.name(db),
            Entity::Local(item, local) => &body(db, item).local(local).name,
        }
    }

    /// What it is, in the user's words.
    pub fn noun(self, db: &dyn Db) -> &'static str {
        match self {
            Entity::Global(global) => global.noun(db),
            Entity::Local(item, local) => match body(db, item).local(local).kind {
                LocalKind::Argument => "argument",
                LocalKind::Bound => "bound variable",
                LocalKind::Pattern => "pattern variable",
            },
        }
    }
}

//! Diagnostics as queries return them: tied to parts of items, not to offsets.

use crate::code::Code;
use crate::db::Item;
use crate::hir::builtin::Builtin;
use crate::hir::lower::{ExprId, LocalId};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum ItemPart {
    /// The name that the item declares.
    Name,
    Expr(ExprId),
    /// The operator of an expression, with its brackets.
    Operator(ExprId),
    /// Where a variable is bound.
    Local(LocalId),
    Clause(u32),
    /// The name of an enum value.
    Variant(u32),
    /// A bit pattern, counted over the whole enum.
    Bits(u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub item: Item,
    pub part: ItemPart,
}

impl Item {
    pub fn at(self, part: ItemPart) -> Site {
        Site { item: self, part }
    }

    pub fn expr(self, id: ExprId) -> Site {
        self.at(ItemPart::Expr(id))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ItemDiagnostic {
    pub code: Code,
    pub site: Site,
    pub message: String,
    pub related: Vec<(Site, String)>,
    /// Text that mends it, and the part that this replaces.
    pub replacement: Option<(ItemPart, String)>,
    /// A call around this expression mends it.
    pub wrapper: Option<(ExprId, Builtin)>,
}

impl ItemDiagnostic {
    pub fn new(code: Code, site: Site, message: impl Into<String>) -> ItemDiagnostic {
        ItemDiagnostic {
            code,
            site,
            message: message.into(),
            related: Vec::new(),
            replacement: None,
            wrapper: None,
        }
    }

    pub fn with_related(mut self, site: Site, message: impl Into<String>) -> ItemDiagnostic {
        self.related.push((site, message.into()));
        self
    }

    pub fn with_replacement(self, part: ItemPart, text: impl Into<String>) -> ItemDiagnostic {
        ItemDiagnostic { replacement: Some((part, text.into())), ..self }
    }
}

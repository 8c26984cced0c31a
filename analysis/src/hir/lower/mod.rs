//! Items in a form without offsets or trivia, so that an edit elsewhere leaves them equal.

mod enums;
mod expressions;
mod items;
mod names;
mod overlap;
mod repeats;
mod spans;

use smol_str::SmolStr;
use tlsf_syntax::{Op, Section, Token, ast};

use crate::db::{Db, Item};
use crate::hir::item_diagnostic::ItemDiagnostic;

pub(crate) use repeats::Repeat;
use repeats::Repeats;
pub(crate) use spans::SourceMap;

#[salsa::tracked]
pub(crate) fn body(db: &dyn Db, item: Item) -> ItemBody {
    items::lower(db, item, None).0
}

/// Lowers again, so that a run that reports nothing never pays for ranges.
#[salsa::tracked]
pub(crate) fn source_map(db: &dyn Db, item: Item) -> SourceMap {
    items::lower(db, item, Some(SourceMap::default())).1.unwrap_or_default()
}

/// The name of a single signal that is declared without an error. Its body would say no more, and
/// a generated file has too many of them to give each a query.
pub(crate) fn lone_signal(db: &dyn Db, item: Item) -> Option<Token<'_>> {
    // Whoever asks about a definition must not come to depend on its comments.
    let is_signal = matches!(item.section(db), Section::Inputs | Section::Outputs);
    ast::Signal::cast(is_signal.then(|| item.tree(db))?.root())?.lone_name()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ExprId(pub u32);

/// One of the distinct global names that an item uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct NameId(pub u32);

/// An argument, bound variable or pattern variable. The arguments come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct LocalId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct List {
    start: u32,
    length: u32,
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) struct ItemBody {
    pub name: Option<SmolStr>,
    pub kind: ItemKind,
    /// Each expression directly follows all of its parts, and a binder precedes its uses.
    pub exprs: Vec<Expr>,
    lists: Vec<ExprId>,
    pub names: Vec<SmolStr>,
    pub locals: Vec<Local>,
    pub repeats: Repeats,
    /// Some expression is not a global name, `true`, `false` or a connective.
    pub has_more_than_ltl: bool,
    /// Operators meet without parentheses, where readers may group them in another way than TLSF.
    pub may_surprise: bool,
    /// In the order of their ids.
    pub bare_steps: Box<[BareStep]>,
    pub problems: Vec<ItemDiagnostic>,
    /// A syntax error leaves the meaning open, so nothing else is reported here.
    pub broken: bool,
    /// Names in a broken declaration that it may have been meant to declare.
    pub maybe_declared: Vec<SmolStr>,
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) enum ItemKind {
    Parameter(ExprId),
    /// A constant has no arity.
    Definition {
        arity: Option<u32>,
        clauses: Vec<Clause>,
    },
    Enum(Vec<tlsf_ltl::specification::EnumValue>),
    #[default]
    Signal,
    Bus(ExprId),
    /// The name of the enum, and the length if it is an array.
    EnumBus(ExprId, Option<ExprId>),
    /// A bus with a range, or an array of them.
    Number {
        length: Option<ExprId>,
        bounds: [ExprId; 2],
    },
    Formula(ExprId),
    Import,
    /// Its name is not in the scope of the file.
    Component(Box<Instantiation>),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Instantiation {
    pub binders: Vec<ExprId>,
    /// The names are those of the component.
    pub bindings: Vec<(SmolStr, ExprId)>,
}

impl ItemKind {
    /// The length of an array.
    pub fn length(&self) -> Option<ExprId> {
        match *self {
            ItemKind::EnumBus(_, length) | ItemKind::Number { length, .. } => length,
            _ => None,
        }
    }

    /// It declares more than one single signal.
    pub fn is_bus(&self) -> bool {
        matches!(self, ItemKind::Bus(_) | ItemKind::EnumBus(..) | ItemKind::Number { .. })
    }
}

/// An `X` or `Y` before a comparison without parentheses, as in `X x == y + 1`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct BareStep {
    pub id: ExprId,
    /// What stands between the infix operators of the comparison, but for literals. Two at least.
    pub operands: Box<[ExprId]>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Clause {
    pub guard: Guard,
    pub value: ExprId,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Guard {
    Always,
    Otherwise,
    When(ExprId),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Local {
    pub name: SmolStr,
    pub kind: LocalKind,
    /// The variable of the same name that it hides.
    pub shadows: Option<LocalId>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LocalKind {
    Argument,
    Bound,
    Pattern,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expr {
    /// Absent or wrong; an error has been reported.
    Missing,
    Number(i64),
    Bool(bool),
    Global(NameId),
    /// A global name before `(`.
    Callee(NameId),
    Local(LocalId),
    Unary(Op, ExprId),
    Binary(Op, ExprId, ExprId),
    /// `X[!]` has no bounds, `X[n]` one, `G[n:m]` two.
    Steps {
        op: Op,
        strong: bool,
        bounds: List,
        operand: ExprId,
    },
    Big {
        op: Op,
        binders: List,
        operand: ExprId,
    },
    /// The binder `i IN set`.
    Member {
        local: LocalId,
        set: ExprId,
    },
    /// The binder `low <= i < high`; `open` tells which ends are excluded.
    Interval {
        local: LocalId,
        low: ExprId,
        high: ExprId,
        open: [bool; 2],
    },
    Call {
        callee: ExprId,
        arguments: List,
    },
    Index {
        bus: ExprId,
        index: ExprId,
    },
    Set(List),
    Range([ExprId; 3]),
    /// A variable of a pattern.
    Capture(LocalId),
    Wildcard,
}

impl ItemBody {
    #[inline]
    pub fn expr(&self, id: ExprId) -> Expr {
        self.exprs[id.0 as usize]
    }

    #[inline]
    pub fn list(&self, list: List) -> &[ExprId] {
        &self.lists[list.start as usize..][..list.length as usize]
    }

    pub fn name_of(&self, id: NameId) -> &SmolStr {
        &self.names[id.0 as usize]
    }

    pub fn local(&self, id: LocalId) -> &Local {
        &self.locals[id.0 as usize]
    }

    pub fn bare_step(&self, id: ExprId) -> Option<&BareStep> {
        Some(&self.bare_steps[self.bare_steps.binary_search_by_key(&id, |step| step.id).ok()?])
    }

    pub fn own_name(&self) -> &str {
        self.name.as_deref().unwrap_or("?")
    }

    pub fn all_exprs(&self) -> impl DoubleEndedIterator<Item = (ExprId, Expr)> + Clone {
        self.exprs.iter().enumerate().map(|(index, &expr)| (ExprId(index as u32), expr))
    }

    pub fn all_locals(&self) -> impl Iterator<Item = (LocalId, &Local)> {
        self.locals.iter().enumerate().map(|(index, local)| (LocalId(index as u32), local))
    }

    pub fn clauses(&self) -> &[Clause] {
        match &self.kind {
            ItemKind::Definition { clauses, .. } => clauses,
            _ => &[],
        }
    }

    pub fn enum_values(&self) -> &[tlsf_ltl::specification::EnumValue] {
        match &self.kind {
            ItemKind::Enum(values) => values,
            _ => &[],
        }
    }

    /// The number of arguments, for a function.
    pub fn arity(&self) -> Option<u32> {
        match self.kind {
            ItemKind::Definition { arity, .. } => arity,
            _ => None,
        }
    }

    /// The direct parts of an expression, in source order.
    pub fn operands(&self, id: ExprId) -> Vec<ExprId> {
        match self.expr(id) {
            Expr::Unary(_, operand) | Expr::Member { set: operand, .. } => vec![operand],
            Expr::Binary(_, left, right)
            | Expr::Interval { low: left, high: right, .. }
            | Expr::Index { bus: left, index: right } => vec![left, right],
            Expr::Steps { bounds: list, operand, .. }
            | Expr::Big { binders: list, operand, .. } => [self.list(list), &[operand]].concat(),
            Expr::Call { callee, arguments } => [&[callee], self.list(arguments)].concat(),
            Expr::Set(elements) => self.list(elements).to_vec(),
            Expr::Range(bounds) => bounds.to_vec(),
            _ => Vec::new(),
        }
    }

    #[inline]
    pub fn first_operand(&self, id: ExprId) -> Option<ExprId> {
        match self.expr(id) {
            Expr::Unary(_, first) | Expr::Binary(_, first, _) | Expr::Index { bus: first, .. } => {
                Some(first)
            }
            Expr::Global(_) | Expr::Local(_) | Expr::Number(_) => None,
            _ => self.operands(id).first().copied(),
        }
    }

    /// The first of an expression and everything in it.
    pub fn start_of(&self, id: ExprId) -> ExprId {
        std::iter::successors(Some(id), |&id| self.first_operand(id)).last().unwrap_or(id)
    }

    /// An expression and everything in it.
    pub fn subtree(&self, id: ExprId) -> impl DoubleEndedIterator<Item = (ExprId, Expr)> + Clone {
        (self.start_of(id).0..=id.0).map(|index| (ExprId(index), self.exprs[index as usize]))
    }

    /// The variables that an expression uses and does not bind, in the order of their binding.
    pub fn free_locals(&self, id: ExprId) -> Vec<LocalId> {
        let mut free = std::collections::BTreeSet::new();
        for (_, expr) in self.subtree(id).rev() {
            match expr {
                Expr::Local(local) => free.insert(local),
                Expr::Member { local, .. } | Expr::Interval { local, .. } => free.remove(&local),
                _ => false,
            };
        }
        free.into_iter().collect()
    }
}

//! Type inference.
//!
//! A type has two parts. Its *shape* (number, formula, bus, array, enum value, or sets of them)
//! is found by unification, which makes functions polymorphic. Bools, signals and LTL formulas share one
//! shape, since each is usable as a formula; they differ in *level*, which flows from operands to
//! results. So `both(p, q) = p && q` gives a bool for two bools, and a guard may use it.
//! Numbers have levels too, and a bus serves as a number wherever one is needed.

mod checker;
mod display;
mod group;
mod numbers;
mod rules;
mod unify;

use std::sync::LazyLock;

use tlsf_syntax::with_stack;

use crate::db::{Db, Item};
use crate::hir::dependencies::cycle;
use crate::hir::item_diagnostic::ItemDiagnostic;
use crate::hir::lower::{ExprId, ItemKind, body};
use crate::hir::resolve::{Global, GlobalKind, enum_of, resolve};

use unify::Kinds;
pub(crate) use unify::{Base, TypeShape};

/// What an expression may hold, and from which of the function's arguments it may get more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Level {
    /// A truth value, or a connective.
    pub logic: bool,
    /// Something that is not known while expanding: a signal, a bus, or a temporal operator.
    pub signals: bool,
    pub arguments: ArgumentSet,
}

/// Arguments from the 32nd on share one bit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct ArgumentSet(u32);

impl ArgumentSet {
    const SHARED: usize = 31;

    fn of(index: usize) -> ArgumentSet {
        ArgumentSet(1 << index.min(ArgumentSet::SHARED))
    }

    pub fn contains(self, index: usize) -> bool {
        self.0 & ArgumentSet::of(index).0 != 0
    }
}

impl Level {
    const NONE: Level = Level { logic: false, signals: false, arguments: ArgumentSet(0) };
    const BOOL: Level = Level { logic: true, ..Level::NONE };
    const SIGNAL: Level = Level { signals: true, ..Level::NONE };
    const LTL: Level = Level { logic: true, signals: true, ..Level::NONE };

    #[inline]
    fn join(self, other: Level) -> Level {
        Level {
            logic: self.logic | other.logic,
            signals: self.signals | other.signals,
            arguments: ArgumentSet(self.arguments.0 | other.arguments.0),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Type {
    pub shape: TypeShape,
    pub level: Level,
}

impl Type {
    const UNKNOWN: Type = Type::of(Base::Unknown, Level::NONE);
    pub const NAT: Type = Type::of(Base::Nat, Level::NONE);
    const BOOL: Type = Type::of(Base::Formula, Level::BOOL);
    const SIGNAL: Type = Type::of(Base::Formula, Level::SIGNAL);
    const LTL: Type = Type::of(Base::Formula, Level::LTL);

    const fn of(base: Base, level: Level) -> Type {
        Type { shape: TypeShape::of(base), level }
    }
}

/// The type of a definition. Its variables are numbered from 0 and stand for any shape.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) struct Signature {
    pub arguments: Vec<TypeShape>,
    pub result: Type,
    /// The arguments that reach a guard, and so must not hold signals.
    pub guarding: ArgumentSet,
    scheme: Scheme,
}

/// The shapes that callers are checked against. They are more general than those shown: a function
/// of a `nat` may take a bus as well, and one of a `bus` an array.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
struct Scheme {
    arguments: Vec<TypeShape>,
    result: TypeShape,
    /// Pairs of variables that stand on the two sides of `==`.
    comparisons: Vec<[TypeShape; 2]>,
    variables: Vec<Kinds>,
}

impl Signature {
    /// Whether two arguments are compared that may be numbers, or a bus and an enum value.
    pub fn compares_any(&self) -> bool {
        !self.scheme.comparisons.is_empty()
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub(crate) struct Inference {
    pub signature: Signature,
    pub locals: Vec<Type>,
    /// In ascending order: the buses that stand for their values, which standard TLSF lacks.
    pub bus_values: Vec<ExprId>,
    /// Unknown names are among them, without advice yet.
    pub problems: Vec<ItemDiagnostic>,
}

/// Takes no memory for a formula without variables and problems. A file may have millions.
#[derive(PartialEq, Eq)]
pub(crate) struct Inferred(Option<Box<Inference>>);

impl std::ops::Deref for Inferred {
    type Target = Inference;

    fn deref(&self) -> &Inference {
        static NOTHING: LazyLock<Inference> = LazyLock::new(Inference::default);
        self.0.as_deref().unwrap_or_else(|| &NOTHING)
    }
}

#[salsa::tracked(returns(deref))]
pub(crate) fn infer(db: &dyn Db, item: Item) -> Inferred {
    if is_plain_ltl(db, item) {
        return Inferred(None);
    }
    let kind = &body(db, item).kind;
    let group = if let ItemKind::Definition { .. } = kind { cycle(db, item) } else { None };
    let inference = with_stack(|| match group {
        Some(group) => {
            let position = group.members.iter().position(|&member| member == item);
            infer_cycle(db, group.members[0])[position.expect("an item is a member of its cycle")]
                .clone()
        }
        None => group::infer_together(db, &[item], false).swap_remove(0),
    });
    let says_nothing = matches!(kind, ItemKind::Formula(_))
        && inference.locals.is_empty()
        && inference.bus_values.is_empty()
        && inference.problems.is_empty();
    Inferred((!says_nothing).then(|| Box::new(inference)))
}

/// A formula of signals and connectives alone, as generated ones are, can have no type error.
fn is_plain_ltl(db: &dyn Db, item: Item) -> bool {
    let body = body(db, item);
    let is_signal =
        |global: &Option<Global>| global.is_some_and(|it| it.kind == GlobalKind::Signal);
    matches!(body.kind, ItemKind::Formula(_))
        && !body.has_more_than_ltl
        && resolve(db, item).iter().all(is_signal)
}

#[salsa::tracked]
fn infer_cycle(db: &dyn Db, first: Item) -> Vec<Inference> {
    cycle(db, first).map_or_else(Vec::new, |cycle| group::infer_together(db, &cycle.members, true))
}

/// A query of its own, so that callers do not rerun when only the inside of a definition changes.
#[salsa::tracked]
pub(crate) fn signature(db: &dyn Db, item: Item) -> Signature {
    let signature = infer(db, item).signature.clone();
    if is_sound(db, item) {
        return signature;
    }
    // What was inferred from a wrong definition would only give its callers wrong errors.
    let arguments = vec![TypeShape::default(); signature.arguments.len()];
    let scheme = Scheme { arguments: arguments.clone(), ..Scheme::default() };
    Signature { arguments, scheme, ..Signature::default() }
}

/// Whether the item itself is free of errors that show without evaluating it.
pub(crate) fn is_sound(db: &dyn Db, item: Item) -> bool {
    let body = body(db, item);
    let in_forbidden_cycle = || {
        !matches!(body.kind, ItemKind::Formula(_))
            && cycle(db, item).is_some_and(|cycle| cycle.forbidden)
    };
    !body.broken
        && body.problems.is_empty()
        && (body.exprs.is_empty() || infer(db, item).problems.is_empty() && !in_forbidden_cycle())
}

/// The type of a name; for a function, of its result.
pub(crate) fn type_of(db: &dyn Db, global: Global) -> Type {
    match global.kind {
        GlobalKind::Parameter => Type::NAT,
        GlobalKind::Signal => Type::SIGNAL,
        // `a b;` without an enum `a` may have been meant as two signals.
        GlobalKind::Bus
            if matches!(body(db, global.item).kind, ItemKind::EnumBus(..))
                && enum_of(db, global.item).is_none() =>
        {
            Type::UNKNOWN
        }
        GlobalKind::Bus if body(db, global.item).kind.length().is_some() => {
            Type::of(Base::Array, Level::SIGNAL)
        }
        GlobalKind::Bus => Type::of(Base::Bus, Level::SIGNAL),
        GlobalKind::Enum | GlobalKind::EnumValue(_) => Type::of(Base::Enum, Level::SIGNAL),
        GlobalKind::Constant | GlobalKind::Function => signature(db, global.item).result,
    }
}

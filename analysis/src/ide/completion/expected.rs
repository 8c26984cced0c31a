//! What the operators and brackets before the cursor ask for, and how well a type fits that.

use rustc_hash::FxHashMap;
use tlsf_syntax::{Op, Section, Token};

use super::Cursor;
use super::reader::{Open, Operand, Reader};
use crate::db::Item;
use crate::hir::builtin::Builtin;
use crate::hir::entity::Entity;
use crate::hir::lower::{ItemKind, body, source_map};
use crate::hir::resolve::enum_of;
use crate::hir::resolve::{Global, GlobalKind};
use crate::hir::types::{Base, TypeShape, infer, signature, type_of};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    Shape(TypeShape),
    /// A number that may depend on signals.
    Value,
    /// What a bus without an enum or range is compared with: a number, or a value of any enum.
    Comparable,
    /// The argument of `next`.
    Stepped,
    /// Of this enum, if it is known.
    EnumValue(Option<Item>),
    /// A lower bound, or the name of a new variable.
    Binder,
    Pattern,
    NewName,
}

pub(super) const ANYTHING: TypeShape = TypeShape::of(Base::Unknown);
pub(super) const SET: TypeShape = TypeShape { sets: 1, base: Base::Unknown };

/// The better first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Exact,
    /// It may turn out to fit, or start something that does, as `n` starts `n > 1`.
    Possible,
}

impl Expected {
    pub fn fit(self, found: TypeShape) -> Option<Fit> {
        let is_bus = matches!(found, TypeShape::BUS | TypeShape::ARRAY);
        let wanted = match self {
            Expected::Shape(shape) => shape,
            Expected::Comparable if found == TypeShape::ENUM => return Some(Fit::Exact),
            Expected::Value | Expected::Comparable if is_bus => return Some(Fit::Possible),
            Expected::Value | Expected::Comparable => TypeShape::NAT,
            Expected::Stepped => TypeShape::BUS,
            Expected::EnumValue(_) => TypeShape::ENUM,
            Expected::Binder => TypeShape::NAT,
            Expected::Pattern => return (found == TypeShape::FORMULA).then_some(Fit::Exact),
            Expected::NewName => return None,
        };
        let covers = |general: TypeShape, special: TypeShape| {
            matches!(general.base, Base::Unknown | Base::Variable(_))
                && general.sets <= special.sets
        };
        let is_indexed = is_bus && matches!(wanted, TypeShape::FORMULA | TypeShape::BUS);
        if wanted == found || covers(wanted, found) || is_indexed {
            Some(Fit::Exact)
        } else {
            (covers(found, wanted) || wanted == TypeShape::FORMULA).then_some(Fit::Possible)
        }
    }
}

/// A name in scope. A variable that the parser skipped has no symbol.
#[derive(Clone, Copy)]
pub(super) struct Named<'a> {
    pub name: &'a str,
    pub symbol: Option<Entity>,
    pub shape: TypeShape,
}

impl<'a> Cursor<'a> {
    pub(super) fn expected(&self, reader: &Reader<'a>) -> Expected {
        match self.expected_by_operator(reader) {
            Expected::Shape(TypeShape::NAT) if reader.allows_signals() => Expected::Value,
            expected => expected,
        }
    }

    fn expected_by_operator(&self, reader: &Reader<'a>) -> Expected {
        if reader.in_pattern {
            return Expected::Pattern;
        }
        let mut open = reader.open.iter().rev().filter(|open| !matches!(open, Open::Group));
        Expected::Shape(match open.next() {
            Some(&Open::Operator { op: Op::Equal | Op::NotEqual, left, .. }) => {
                return self.comparable_with(reader, left);
            }
            Some(Open::Operator { op: Op::Less | Op::LessEqual, .. })
                if matches!(open.next(), Some(Open::Binder { comparisons: 1, .. })) =>
            {
                return Expected::NewName;
            }
            Some(&Open::Operator { op, .. }) => operand_of(op),
            Some(&Open::Call { callee, .. })
                if let Some(builtin) = self.builtin(reader, callee.text()) =>
            {
                match builtin {
                    Builtin::Next => return Expected::Stepped,
                    Builtin::Bit => TypeShape::FORMULA,
                }
            }
            Some(&Open::Call { callee, argument }) => {
                let function = self.function(reader, callee);
                let arguments = function.map(|global| &signature(self.db, global.item).arguments);
                match arguments.and_then(|arguments| arguments.get(argument)) {
                    Some(&TypeShape::ENUM) => return Expected::EnumValue(None),
                    shape => shape.copied().unwrap_or(ANYTHING),
                }
            }
            Some(Open::Binder { .. }) => return Expected::Binder,
            Some(Open::Index(_) | Open::Steps | Open::Set { is_range: true }) => TypeShape::NAT,
            Some(Open::Bars) => SET,
            Some(Open::Set { .. } | Open::Group) => ANYTHING,
            None if matches!(reader.section, Section::Definitions | Section::Components) => {
                ANYTHING
            }
            None if reader.section.holds_formulas() => TypeShape::FORMULA,
            None => TypeShape::NAT,
        })
    }

    fn comparable_with(&self, reader: &Reader<'a>, left: Option<Operand<'_>>) -> Expected {
        let named = match left {
            Some(Operand::Call(callee, argument))
                if let Some(builtin) = self.builtin(reader, callee.text()) =>
            {
                match (builtin, argument) {
                    (Builtin::Next, Some(name)) => self.look_up(reader, name.text()),
                    _ => return Expected::Shape(TypeShape::NAT),
                }
            }
            Some(Operand::Name(name) | Operand::Element(name) | Operand::Call(name, _)) => {
                self.look_up(reader, name.text())
            }
            Some(Operand::Number) => return Expected::Shape(TypeShape::NAT),
            _ => None,
        };
        match named.map_or((ANYTHING, None), |named| (named.shape, named.symbol)) {
            (_, Some(Entity::Global(bus))) if let Some(item) = enum_of(self.db, bus.item) => {
                Expected::EnumValue(Some(item))
            }
            (_, Some(symbol)) if self.has_range(symbol) => Expected::Value,
            (TypeShape::BUS | TypeShape::ARRAY, _) => Expected::Comparable,
            (TypeShape::ENUM, _) => Expected::Shape(TypeShape::BUS),
            (TypeShape::NAT, _) => Expected::Shape(TypeShape::NAT),
            _ => Expected::Shape(ANYTHING),
        }
    }

    pub(super) fn has_range(&self, symbol: Entity) -> bool {
        matches!(symbol, Entity::Global(it) if matches!(body(self.db, it.item).kind, ItemKind::Number { .. }))
    }

    /// The built-in function of this name, unless the file has a name like it.
    pub(super) fn builtin(&self, reader: &Reader<'a>, name: &str) -> Option<Builtin> {
        let builtin = Builtin::named(name)?;
        let is_hidden = reader.variables.iter().any(|variable| variable.text() == name);
        if is_hidden || self.analysis.scope().value(name).is_some() { None } else { Some(builtin) }
    }

    /// The function that a call names, unless a variable hides it.
    pub(super) fn function(&self, reader: &Reader<'a>, callee: Token<'_>) -> Option<Global> {
        let global = self.analysis.scope().value(callee.text())?;
        let is_hidden = || reader.variables.iter().any(|name| name.text() == callee.text());
        (global.kind == GlobalKind::Function && !is_hidden()).then_some(global)
    }

    fn look_up(&self, reader: &Reader<'a>, name: &str) -> Option<Named<'a>> {
        let variable = self.variables(reader).into_iter().find(|named| named.name == name);
        variable.or_else(|| self.analysis.scope().value(name).map(|global| self.global(global)))
    }

    pub(super) fn global(&self, global: Global) -> Named<'a> {
        let shape = type_of(self.db, global).shape;
        Named { name: global.name(self.db), symbol: Some(Entity::Global(global)), shape }
    }

    /// The variables in scope, the innermost first.
    pub(super) fn variables(&self, reader: &Reader<'a>) -> Vec<Named<'a>> {
        let entry = reader.item.filter(|_| !reader.variables.is_empty());
        let Some(entry) = entry.and_then(|item| self.analysis.source.entry_at(item.start())) else {
            return Vec::new();
        };
        let (item, map) = (entry.item, source_map(self.db, entry.item));
        let places = body(self.db, item).all_locals().map(|(id, _)| (map.local(id).name, id));
        let lowered: FxHashMap<_, _> =
            places.map(|(range, id)| (range + entry.range.start(), id)).collect();
        let types = &infer(self.db, item).locals;
        let named = |name: &Token<'a>| {
            let local = lowered.get(&name.range());
            Named {
                name: name.text(),
                symbol: local.map(|&local| Entity::Local(item, local)),
                shape: local.map_or(ANYTHING, |local| types[local.0 as usize].shape),
            }
        };
        reader.variables.iter().rev().map(named).collect()
    }
}

/// What stands after an operator other than `==` and `!=`.
fn operand_of(op: Op) -> TypeShape {
    match op {
        Op::SizeOf => TypeShape::BUS,
        Op::Min | Op::Max => TypeShape::NAT.in_sets(1),
        Op::Size | Op::In => SET,
        Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual => TypeShape::NAT,
        _ => result_of(op),
    }
}

/// The table of operators lists those on numbers first, then those on sets.
pub(super) fn result_of(op: Op) -> TypeShape {
    match op.level() {
        level if level <= Op::Add.level() => TypeShape::NAT,
        level if level <= Op::Union.level() => SET,
        _ => TypeShape::FORMULA,
    }
}

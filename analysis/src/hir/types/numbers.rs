//! The types of numbers, which may depend on signals.
//!
//! What only a call decides, such as whether an argument that counts steps is a signal's value, or
//! whether a bus is that of an enum, is left to evaluation.

use tlsf_ltl::wording::counted;
use tlsf_syntax::Op;

use super::checker::Checker;
use super::{ArgumentSet, Base, Kinds, Level, Type, TypeShape};
use crate::code::Code;
use crate::hir::builtin::{Builtin, nonlinear};
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use crate::hir::lower::{Expr, ExprId, ItemKind, body};

impl Checker<'_> {
    /// Whether it is a number or a bus, or can still become one of them.
    pub fn is_numeric(&mut self, id: ExprId) -> bool {
        let shape = self.shape(id);
        let fits = self.group.unifier.restrict(shape, Kinds::NUMERIC);
        if fits && shape != TypeShape::NAT {
            self.group.values.entry(self.item).or_default().push((id, shape));
        }
        fits
    }

    /// The level of operands that must be numbers. Reports only the first that is none.
    pub fn numbers(&mut self, ids: &[ExprId]) -> Level {
        if !ids.iter().all(|&id| self.expect(id, TypeShape::NAT)) {
            return Level::NONE;
        }
        ids.iter().fold(Level::NONE, |level, &id| level.join(self.level_as_number(id)))
    }

    /// The shared bit of late arguments would blame a number for the signals in another.
    fn level_as_number(&self, id: ExprId) -> Level {
        let Level { signals, arguments, .. } = self.ty(id).level;
        let shared = ArgumentSet::of(ArgumentSet::SHARED);
        Level { logic: false, signals, arguments: ArgumentSet(arguments.0 & !shared.0) }
    }

    /// `what` has the numbers in it, such as "a width".
    pub fn known_numbers(&mut self, ids: &[ExprId], what: &str) {
        self.offers_bit = false;
        let level = self.numbers(ids);
        self.offers_bit = true;
        if level.signals
            && let Some(&id) = ids.iter().find(|&&id| self.ty(id).level.signals)
        {
            let declaration = match self.body.expr(id) {
                Expr::Global(name) => {
                    self.globals[name.0 as usize].map(|it| &body(self.db, it.item).kind)
                }
                _ => None,
            };
            let advice = match declaration {
                Some(ItemKind::Bus(_)) => "; `SIZEOF` gives the width of a bus",
                _ => "",
            };
            let message =
                format!("{what} must be known while expanding, but this depends on signals");
            self.error(Code::TypeMismatch, id, message + advice);
        }
    }

    pub fn arithmetic(&mut self, id: ExprId, op: Op, left: ExprId, right: ExprId) -> Type {
        let level = self.numbers(&[left, right]);
        let varies = [left, right].map(|side| level.signals && self.ty(side).level.signals);
        match nonlinear(op, varies) {
            Some(message) => self.error(Code::TypeMismatch, id, message),
            None => Type::of(Base::Nat, level),
        }
    }

    /// `r IN {r, g}` asks for a bus, and `r IN {1, 2}` and `m IN {IDLE, BUSY}` for its value.
    pub fn membership(&mut self, left: ExprId, set: ExprId) -> Type {
        let element = self.element(set).shape;
        let (element, found) = (self.group.unifier.solved(element), self.shape(left));
        if element == TypeShape::ENUM && found == TypeShape::BUS {
            self.is_numeric(left);
            return Type::LTL;
        }
        if element == TypeShape::NAT {
            return Type::of(Base::Formula, Level::BOOL.join(self.numbers(&[left])));
        }
        if found != TypeShape::BUS
            || !element.is_open()
            || !self.group.unifier.restrict(element, Kinds::COMPARABLE)
        {
            self.expect(left, element);
        }
        Type::BOOL
    }

    pub fn index(&mut self, indexed: ExprId, index: ExprId) -> Type {
        let shape = self.element_of_indexed(indexed);
        let logic = self.numbers(&[index]).signals;
        Type { shape, level: Level { logic, ..Level::SIGNAL } }
    }

    /// For an operand that must be a bus or an array.
    pub fn element_of_indexed(&mut self, id: ExprId) -> TypeShape {
        match self.shape(id) {
            TypeShape::BUS => TypeShape::FORMULA,
            TypeShape::ARRAY => TypeShape::BUS,
            shape => {
                let [indexed, element] = self.group.unifier.fresh_indexed();
                let is_known = shape != TypeShape::default() && self.expect(id, indexed);
                if is_known { element } else { TypeShape::default() }
            }
        }
    }

    pub fn builtin(
        &mut self,
        id: ExprId,
        callee: ExprId,
        builtin: Builtin,
        arguments: &[ExprId],
    ) -> Type {
        let &[argument] = arguments else {
            let (name, wanted) = (builtin.name(), counted(1, "argument"));
            let message = format!("`{name}` takes {wanted}, not {}", arguments.len());
            return self.error(Code::WrongArity, id, message);
        };
        if builtin == Builtin::Bit {
            let fits = self.expect(argument, TypeShape::FORMULA);
            return Type::of(
                Base::Nat,
                if fits { self.level_as_number(argument) } else { Level::NONE },
            );
        }
        let found = self.ty(argument);
        if self.group.unifier.restrict(found.shape, Kinds::STEPPED) {
            return Type { level: Level::SIGNAL, ..found };
        }
        let message = format!("`next` takes a number or a bus, not {}", self.phrase(found));
        let mut problem = ItemDiagnostic::new(Code::TypeMismatch, self.item.expr(id), message);
        if self.shape(argument) == TypeShape::FORMULA {
            problem.message += "; for a formula, TLSF writes `X`";
            problem = problem.with_replacement(ItemPart::Expr(callee), "X");
        }
        self.report(problem);
        Type::UNKNOWN
    }

    /// Whether it is a bus, or a number that depends on signals.
    pub fn has_value(&self, id: ExprId) -> bool {
        matches!(self.shape(id), TypeShape::NAT | TypeShape::BUS) && self.ty(id).level.signals
    }

    /// For `X x`, which has no type.
    pub fn next_of_value(&mut self, id: ExprId, operand: ExprId) -> Type {
        let (found, name) = (self.phrase(self.ty(operand)), self.name_at(operand));
        let meant = format!("next({})", name.unwrap_or("..."));
        let message = format!("expected a formula, found {found}; its next value is `{meant}`");
        let mut problem = ItemDiagnostic::new(Code::TypeMismatch, self.item.expr(operand), message);
        if name.is_some() && matches!(self.body.expr(id), Expr::Unary(..)) {
            problem = problem.with_replacement(ItemPart::Expr(id), meant);
        }
        self.report(problem);
        Type::UNKNOWN
    }

    pub fn advice_on_bit(&self, id: ExprId) -> String {
        format!("; `bit({})` is 1 if it holds, and else 0", self.name_at(id).unwrap_or("..."))
    }

    fn name_at(&self, id: ExprId) -> Option<&str> {
        match self.body.expr(id) {
            Expr::Global(name) => Some(self.body.name_of(name)),
            Expr::Local(local) => Some(&self.body.local(local).name),
            _ => None,
        }
    }
}

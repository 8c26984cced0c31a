//! The type of each kind of expression, from those of its operands.

use tlsf_syntax::Op;

use super::checker::Checker;
use super::group::{Comparison, incomparable};
use super::{ArgumentSet, Base, Level, Scheme, Signature, Type, TypeShape, signature, type_of};
use crate::code::Code;
use crate::db::Item;
use crate::hir::builtin::Builtin;
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use crate::hir::lower::{Expr, ExprId, NameId, body};
use crate::hir::resolve::{Global, GlobalKind, with_article};
use tlsf_ltl::wording::counted;

impl Checker<'_> {
    #[inline]
    pub fn infer(&mut self, id: ExprId) -> Type {
        match self.body.expr(id) {
            Expr::Missing | Expr::Callee(_) => Type::UNKNOWN,
            Expr::Number(_) => Type::NAT,
            Expr::Bool(_) => Type::BOOL,
            Expr::Global(name) => {
                self.known[name.0 as usize].unwrap_or_else(|| self.global(id, name))
            }
            Expr::Local(local) => self.result.locals[local.0 as usize],
            Expr::Unary(op, operand) => self.prefix(id, op, operand),
            Expr::Binary(op, left, right) => self.infix(id, op, left, right),
            Expr::Steps { op, bounds, operand, .. } => {
                self.known_numbers(self.body.list(bounds), "a number of steps");
                self.prefix(id, op, operand)
            }
            Expr::Big { op, operand, .. } => self.prefix(id, op, operand),
            Expr::Member { local, set } => {
                self.result.locals[local.0 as usize] = self.element(set);
                Type::UNKNOWN
            }
            Expr::Interval { local, low, high, .. } => {
                self.known_numbers(&[low, high], "the bound of a variable");
                self.result.locals[local.0 as usize] = Type::NAT;
                Type::UNKNOWN
            }
            Expr::Call { callee, arguments } => self.call(id, callee, self.body.list(arguments)),
            Expr::Index { bus, index } => self.index(bus, index),
            Expr::Set(elements) => self.set(self.body.list(elements)),
            Expr::Range(bounds) => {
                self.known_numbers(&bounds, "a set");
                Type { shape: TypeShape::NAT.in_sets(1), level: Level::NONE }
            }
            Expr::Capture(local) => {
                self.result.locals[local.0 as usize] = Type::LTL;
                Type::LTL
            }
            Expr::Wildcard => Type::LTL,
        }
    }

    #[inline]
    fn prefix(&mut self, id: ExprId, op: Op, operand: ExprId) -> Type {
        match op {
            Op::Not | Op::BigAnd | Op::BigOr => {
                Type::of(Base::Formula, Level::BOOL.join(self.formula(operand)))
            }
            Op::BigUnion | Op::BigIntersection => {
                let element = self.element(operand);
                Type { shape: element.shape.in_sets(1), ..element }
            }
            Op::Size => {
                self.element(operand);
                Type::NAT
            }
            Op::BigSum | Op::BigProduct => Type::of(Base::Nat, self.numbers(&[operand])),
            Op::Min | Op::Max => {
                self.expect(operand, TypeShape::NAT.in_sets(1));
                Type::NAT
            }
            Op::SizeOf => {
                self.element_of_indexed(operand);
                Type::NAT
            }
            Op::Next if self.ty(operand).shape != TypeShape::FORMULA && self.has_value(operand) => {
                self.next_of_value(id, operand)
            }
            _ => {
                self.formula(operand);
                Type::LTL
            }
        }
    }

    #[inline]
    fn infix(&mut self, id: ExprId, op: Op, left: ExprId, right: ExprId) -> Type {
        match op {
            Op::And | Op::Or | Op::Implies | Op::Equivalent => Type::of(
                Base::Formula,
                Level::BOOL.join(self.formula(left)).join(self.formula(right)),
            ),
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo => {
                self.arithmetic(id, op, left, right)
            }
            Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual => {
                if let Expr::Binary(Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual, ..) =
                    self.body.expr(left)
                {
                    self.error(
                        Code::TypeMismatch,
                        id,
                        "comparisons chain only in a binder; write `a < b && b < c`".into(),
                    );
                    return Type::BOOL;
                }
                Type::of(Base::Formula, Level::BOOL.join(self.numbers(&[left, right])))
            }
            Op::Equal | Op::NotEqual => self.equality(id, op, [left, right]),
            Op::In => self.membership(left, right),
            Op::Union | Op::Intersection | Op::Difference => {
                let element = self.element(left);
                let shape = element.shape.in_sets(1);
                if element == Type::UNKNOWN || !self.expect(right, shape) {
                    return Type::UNKNOWN;
                }
                Type { shape, level: element.level.join(self.ty(right).level) }
            }
            _ => {
                self.formula(left);
                self.formula(right);
                if op == Op::Match { Type::BOOL } else { Type::LTL }
            }
        }
    }

    fn equality(&mut self, id: ExprId, op: Op, operands: [ExprId; 2]) -> Type {
        let sides = operands.map(|operand| self.ty(operand));
        let shapes = sides.map(|side| side.shape);
        match self.group.compare(shapes) {
            Some(true) if shapes.iter().any(|&shape| self.group.is_number(shape)) => {
                return Type::of(Base::Formula, Level::BOOL.join(self.numbers(&operands)));
            }
            Some(true) if operands.map(|it| self.shape(it)) == [TypeShape::BUS; 2] => {
                self.numbers(&operands);
            }
            Some(true) => {}
            Some(false) => {
                let sides =
                    sides.map(|side| Type { shape: self.group.unifier.usual(side.shape), ..side });
                let mut problem = incomparable(self.item, id, sides);
                for (side, other) in [(0, 1), (1, 0)] {
                    let is_number = matches!(sides[other].shape, TypeShape::NAT | TypeShape::BUS);
                    if is_number && sides[side].shape == TypeShape::FORMULA {
                        problem.message += &self.advice_on_bit(operands[side]);
                        problem.wrapper = Some((operands[side], Builtin::Bit));
                    }
                }
                let mendable =
                    op == Op::Equal && sides.iter().all(|side| side.shape == TypeShape::FORMULA);
                self.report(if mendable {
                    problem.with_replacement(ItemPart::Operator(id), "<->")
                } else {
                    problem
                });
                return Type::BOOL;
            }
            None => {
                self.group.comparisons.push(Comparison { item: self.item, expr: id, sides: shapes })
            }
        }
        Type::of(Base::Formula, Level::BOOL.join(sides[0].level).join(sides[1].level))
    }

    fn set(&mut self, elements: &[ExprId]) -> Type {
        let shape = self.group.unifier.fresh();
        let mut level = Level::NONE;
        for &element in elements {
            let found = self.ty(element);
            if !self.group.unifier.unify(found.shape, shape) {
                let first = self.phrase(self.ty(elements[0]));
                let message = format!(
                    "a set has elements of one type: this is {}, but the first is {first}",
                    self.phrase(found)
                );
                return self.error(Code::TypeMismatch, element, message);
            }
            if self.shape(element) == TypeShape::NAT {
                self.known_numbers(&[element], "a set");
            }
            level = level.join(found.level);
        }
        Type { shape: shape.in_sets(1), level }
    }

    fn lookup(&mut self, id: ExprId, name: NameId) -> Option<Global> {
        let global = self.globals[name.0 as usize];
        if global.is_none() && !self.is_ambiguous(id) {
            self.error(
                Code::UnknownName,
                id,
                format!("unknown name `{}`", self.body.name_of(name)),
            );
        }
        global
    }

    fn global(&mut self, id: ExprId, name: NameId) -> Type {
        let Some(global) = self.lookup(id, name) else { return Type::UNKNOWN };
        match global.kind {
            GlobalKind::Function => {
                let arity = self.instantiate(id, global.item).arguments.len();
                let message = format!(
                    "`{}` is a function: call it with {}",
                    self.body.name_of(name),
                    counted(arity as u64, "argument")
                );
                self.error(Code::WrongArity, id, message)
            }
            GlobalKind::Constant => self.instantiate(id, global.item).result,
            _ => *self.known[name.0 as usize].insert(type_of(self.db, global)),
        }
    }

    /// The signature of a definition, with new variables for this use.
    fn instantiate(&mut self, id: ExprId, item: Item) -> Signature {
        if let Some(own) = self.group.signatures.get(&item) {
            return own.clone();
        }
        let Signature { result, guarding, scheme, .. } = signature(self.db, item);
        let first = self.group.unifier.reserve(&scheme.variables);
        let renewed = |mut shape: TypeShape| {
            if let Base::Variable(variable) | Base::Indexed(variable) = &mut shape.base {
                *variable += first;
            }
            shape
        };
        let comparisons = scheme.comparisons.iter().map(|sides| Comparison {
            item: self.item,
            expr: id,
            sides: sides.map(renewed),
        });
        self.group.comparisons.extend(comparisons);
        Signature {
            arguments: scheme.arguments.iter().copied().map(renewed).collect(),
            result: Type { shape: renewed(scheme.result), ..*result },
            guarding: *guarding,
            scheme: Scheme::default(),
        }
    }

    fn call(&mut self, id: ExprId, callee: ExprId, arguments: &[ExprId]) -> Type {
        if let Some(builtin) = Builtin::called(self.body, self.globals, callee) {
            if self.is_ambiguous(callee) {
                return Type::UNKNOWN;
            }
            return self.builtin(id, callee, builtin, arguments);
        }
        let name = match self.body.expr(callee) {
            Expr::Callee(name) => name,
            Expr::Local(local) => {
                return self.error(
                    Code::TypeMismatch,
                    callee,
                    format!("`{}` is a variable, not a function", self.body.local(local).name),
                );
            }
            _ => return Type::UNKNOWN,
        };
        let Some(global) = self.lookup(callee, name) else { return Type::UNKNOWN };
        let name = self.body.name_of(name);
        if global.kind != GlobalKind::Function {
            let advice =
                if global.kind == GlobalKind::Bus { "; an index stands in `[ ]`" } else { "" };
            let message = format!(
                "`{name}` is {}, not a function{advice}",
                with_article(global.noun(self.db))
            );
            return self.error(Code::TypeMismatch, callee, message);
        }
        let signature = self.instantiate(id, global.item);
        if signature.arguments.len() != arguments.len() {
            if !body(self.db, global.item).broken {
                let message = format!(
                    "`{name}` takes {}, not {}",
                    counted(signature.arguments.len() as u64, "argument"),
                    arguments.len()
                );
                self.report(
                    ItemDiagnostic::new(Code::WrongArity, self.item.expr(id), message)
                        .with_related(global.site(), "defined here"),
                );
            }
            return Type::UNKNOWN;
        }
        let mut level = Level { arguments: ArgumentSet::default(), ..signature.result.level };
        let known_problems = self.result.problems.len();
        // Where arguments share a type, a bus serves as a number if another is one.
        let mut order: Vec<usize> = (0..arguments.len()).collect();
        order.sort_by_key(|&index| self.shape(arguments[index]) == TypeShape::BUS);
        for index in order {
            let argument = arguments[index];
            if !self.expect(argument, signature.arguments[index]) {
                continue;
            }
            if signature.guarding.contains(index) {
                self.expect_no_signals(argument, &format!("`{name}` uses it in a guard"));
            }
            let is_traced =
                index < ArgumentSet::SHARED || !self.group.is_number(signature.result.shape);
            if signature.result.level.arguments.contains(index) && is_traced {
                level = level.join(self.ty(argument).level);
            }
        }
        for problem in &mut self.result.problems[known_problems..] {
            problem.related.push((global.site(), format!("`{name}` is defined here")));
        }
        Type { shape: signature.result.shape, level }
    }
}

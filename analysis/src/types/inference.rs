//! Infers the types of one item, or of a group of recursive functions, in one pass over its
//! expressions: operands come first, so nothing recurses.

use rustc_hash::FxHashMap;
use tlsf_syntax::Op;

use super::unify::Unifier;
use super::{ArgumentSet, Base, Inference, Level, Shape, Signature, Type, signature, type_of};
use crate::db::{Db, Item};
use crate::diagnostic::Code;
use crate::lower::{Body, Clause, Expr, ExprId, Guard, Kind, NameId, body};
use crate::problem::{Part, Problem};
use crate::resolve::{Global, GlobalKind, resolve, with_article};
use crate::wording::counted;

/// The problems of one item that are worth telling.
const MOST_PROBLEMS: usize = 100;

pub(super) fn infer_together(db: &dyn Db, items: &[Item], recursive: bool) -> Vec<Inference> {
    // Levels only rise, so repeating with what the last round found settles after a few rounds.
    let mut levels = vec![(Level::NONE, ArgumentSet::default()); items.len()];
    loop {
        let mut group = Group::default();
        for (&item, &(level, guarding)) in items.iter().zip(&levels) {
            let arguments =
                (0..body(db, item).arity().unwrap_or(0)).map(|_| group.unifier.fresh()).collect();
            let result = Type { shape: group.unifier.fresh(), level };
            group
                .signatures
                .insert(item, Signature { arguments, result, guarding, ..Signature::default() });
        }
        let mut results: Vec<Inference> =
            items.iter().map(|&item| Checker::check(db, item, &mut group)).collect();
        let open = group.settle_comparisons(items, &mut results);
        let found: Vec<_> = results
            .iter()
            .map(|result| (result.signature.result.level, result.signature.guarding))
            .collect();
        if !recursive || found == levels {
            results.iter_mut().for_each(|result| group.generalise(result, &open));
            return results;
        }
        levels = found;
    }
}

/// An `==` whose sides were both unknown when it was met.
struct Comparison {
    item: Item,
    expr: ExprId,
    sides: [Shape; 2],
}

#[derive(Default)]
struct Group {
    unifier: Unifier,
    /// Inside the group, a function has one type for all of its calls.
    signatures: FxHashMap<Item, Signature>,
    comparisons: Vec<Comparison>,
}

impl Group {
    /// Whether the sides can be compared; `None` while that is open.
    fn compare(&mut self, sides: [Shape; 2]) -> Option<bool> {
        let [left, right] = sides.map(|side| self.unifier.solved(side));
        let (known, other) = if left.is_open() { (right, left) } else { (left, right) };
        match known {
            Shape::NAT => Some(self.unifier.unify(other, Shape::NAT)),
            Shape::BUS => Some(self.unifier.unify(other, Shape::ENUM)),
            Shape::ENUM => Some(self.unifier.unify(other, Shape::BUS)),
            _ if left.base == Base::Unknown || right.base == Base::Unknown => Some(true),
            _ => (!known.is_open()).then_some(false),
        }
    }

    /// Returns the comparisons that stay open.
    fn settle_comparisons(&mut self, items: &[Item], results: &mut [Inference]) -> Vec<[Shape; 2]> {
        let mut open = std::mem::take(&mut self.comparisons);
        loop {
            let before = open.len();
            open.retain(|comparison| {
                let verdict = self.compare(comparison.sides);
                if verdict == Some(false) {
                    let sides = comparison
                        .sides
                        .map(|side| Type { shape: self.unifier.solved(side), level: Level::NONE });
                    let position =
                        items.iter().position(|&item| item == comparison.item).unwrap_or(0);
                    results[position].problems.push(incomparable(
                        comparison.item,
                        comparison.expr,
                        sides,
                    ));
                }
                verdict.is_none()
            });
            if open.len() == before {
                return open.into_iter().map(|comparison| comparison.sides).collect();
            }
        }
    }

    /// Numbers the unsolved variables from 0, so that equal signatures are equal.
    fn generalise(&self, result: &mut Inference, comparisons: &[[Shape; 2]]) {
        let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
        let renumber = |numbers: &mut FxHashMap<u32, u32>, shape: &mut Shape| {
            *shape = self.unifier.solved(*shape);
            if let Base::Variable(variable) = &mut shape.base {
                let next = numbers.len() as u32;
                *variable = *numbers.entry(*variable).or_insert(next);
            }
        };
        let signature = &mut result.signature;
        signature
            .arguments
            .iter_mut()
            .chain([&mut signature.result.shape])
            .for_each(|shape| renumber(&mut numbers, shape));
        for mut sides in comparisons.iter().copied() {
            let in_signature = |side: &Shape| matches!(self.unifier.solved(*side).base, Base::Variable(variable) if numbers.contains_key(&variable));
            if sides.iter().all(in_signature) {
                sides.iter_mut().for_each(|side| renumber(&mut numbers, side));
                if !signature.comparisons.contains(&sides) {
                    signature.comparisons.push(sides);
                }
            }
        }
        signature.variables = numbers.len() as u32;
        result.locals.iter_mut().for_each(|local| renumber(&mut numbers, &mut local.shape));
    }
}

fn incomparable(item: Item, expr: ExprId, [left, right]: [Type; 2]) -> Problem {
    let message = if left.shape == Shape::FORMULA && right.shape == Shape::FORMULA {
        "`==` and `!=` do not compare formulas or signals: write `a <-> b`, or `!(a <-> b)`"
            .to_owned()
    } else {
        format!(
            "cannot compare {} with {}: `==` and `!=` take two numbers, or a bus and an enum value",
            left.phrase(),
            right.phrase()
        )
    };
    Problem::new(Code::TypeMismatch, item.expr(expr), message)
}

struct Checker<'a> {
    db: &'a dyn Db,
    item: Item,
    body: &'a Body,
    globals: &'a [Option<Global>],
    /// The types of the global names that are the same at each use.
    known: Vec<Option<Type>>,
    group: &'a mut Group,
    types: Vec<Type>,
    result: Inference,
}

impl<'a> Checker<'a> {
    fn check(db: &'a dyn Db, item: Item, group: &'a mut Group) -> Inference {
        let body = body(db, item);
        let signature = group.signatures[&item].clone();
        let mut locals = vec![Type::UNKNOWN; body.locals.len()];
        for (index, &shape) in signature.arguments.iter().enumerate() {
            locals[index] =
                Type { shape, level: Level { arguments: ArgumentSet::of(index), ..Level::NONE } };
        }
        let mut checker = Checker {
            db,
            item,
            body,
            globals: resolve(db, item),
            known: vec![None; body.names.len()],
            group,
            types: Vec::with_capacity(body.exprs.len()),
            result: Inference { signature, locals, problems: Vec::new() },
        };
        match body.kind {
            Kind::Parameter(value) | Kind::Bus(value) => checker.root(value, Shape::NAT),
            Kind::Formula(formula) => checker.root(formula, Shape::FORMULA),
            Kind::EnumBus(name) => checker.infer_through(name),
            _ => body.clauses().iter().for_each(|clause| checker.clause(clause)),
        }
        checker.result
    }

    fn root(&mut self, id: ExprId, expected: Shape) {
        self.infer_through(id);
        self.expect(id, expected);
    }

    fn clause(&mut self, clause: &Clause) {
        self.infer_through(clause.value);
        if let Guard::When(guard) = clause.guard {
            self.expect_guard(guard, "a guard must be known while expanding");
        }
        let (found, result) = (self.ty(clause.value), self.result.signature.result);
        if self.group.unifier.unify(found.shape, result.shape) {
            self.result.signature.result.level = result.level.join(found.level);
            return;
        }
        let first = self.body.clauses()[0].value;
        let others =
            if first == clause.value { "its recursive use needs" } else { "an earlier one gives" };
        let message = format!(
            "this clause gives {}, but {others} {}",
            self.phrase(found),
            self.phrase(result)
        );
        let problem = Problem::new(Code::TypeMismatch, self.item.expr(clause.value), message);
        self.report(if first == clause.value {
            problem
        } else {
            problem.with_related(self.item.expr(first), "the first clause")
        });
    }

    fn infer_through(&mut self, last: ExprId) {
        for index in self.types.len() as u32..=last.0 {
            if index % 8192 == 8191 {
                self.db.check_cancelled();
            }
            let ty = self.infer(ExprId(index));
            self.types.push(ty);
        }
    }

    #[inline]
    fn ty(&self, id: ExprId) -> Type {
        self.types[id.0 as usize]
    }

    fn phrase(&self, ty: Type) -> String {
        Type { shape: self.group.unifier.solved(ty.shape), ..ty }.phrase()
    }

    fn report(&mut self, problem: Problem) {
        if self.result.problems.len() < MOST_PROBLEMS {
            self.result.problems.push(problem);
        }
    }

    fn error(&mut self, code: Code, id: ExprId, message: String) -> Type {
        self.report(Problem::new(code, self.item.expr(id), message));
        Type::UNKNOWN
    }

    #[inline]
    fn expect(&mut self, id: ExprId, expected: Shape) -> bool {
        let fits = self.group.unifier.unify(self.ty(id).shape, expected);
        if !fits {
            self.mismatch(id, expected);
        }
        fits
    }

    #[cold]
    fn mismatch(&mut self, id: ExprId, expected: Shape) {
        let (found, expected) = (self.ty(id), self.group.unifier.solved(expected));
        let mut message = format!(
            "expected {}, found {}",
            Type { shape: expected, level: Level::NONE }.phrase(),
            self.phrase(found)
        );
        let mut replacement = None;
        match (expected, self.group.unifier.solved(found.shape), self.body.expr(id)) {
            (Shape::FORMULA, Shape::BUS, _) => {
                message += "; pick one of its signals with `[index]`"
            }
            (Shape::FORMULA, Shape::ENUM, _) => message += "; compare a bus with it, using `==`",
            (Shape::NAT, Shape::BUS, _) => message += "; `SIZEOF` gives its width",
            (Shape::FORMULA, _, Expr::Number(number @ (0 | 1))) => {
                message += &format!("; TLSF writes `{}`", number == 1);
                replacement = Some((Part::Expr(id), (number == 1).to_string()));
            }
            (_, solved, _)
                if solved.base == expected.base && matches!(solved.base, Base::Variable(_)) =>
            {
                message = "this would have to be a set of itself".into();
            }
            _ => {}
        }
        self.report(Problem {
            replacement,
            ..Problem::new(Code::TypeMismatch, self.item.expr(id), message)
        });
    }

    /// The level of an operand that must be a formula.
    #[inline]
    fn formula(&mut self, id: ExprId) -> Level {
        if self.expect(id, Shape::FORMULA) { self.ty(id).level } else { Level::NONE }
    }

    /// Reports only the first operand that is no number.
    fn numbers(&mut self, ids: &[ExprId]) {
        let _all_fit = ids.iter().all(|&id| self.expect(id, Shape::NAT));
    }

    /// The type of the elements of an operand that must be a set.
    fn element(&mut self, id: ExprId) -> Type {
        let shape = self.group.unifier.fresh();
        if self.ty(id).shape == Shape::default() || !self.expect(id, shape.in_sets(1)) {
            return Type::UNKNOWN;
        }
        Type { shape, level: self.ty(id).level }
    }

    fn expect_guard(&mut self, id: ExprId, reason: &str) {
        let found = self.ty(id);
        if self.group.unifier.unify(found.shape, Shape::FORMULA) {
            self.expect_no_signals(id, reason);
        } else {
            self.error(
                Code::TypeMismatch,
                id,
                format!("expected a bool, found {}", self.phrase(found)),
            );
        }
    }

    fn expect_no_signals(&mut self, id: ExprId, reason: &str) {
        let found = self.ty(id);
        if found.level.signals {
            self.error(
                Code::TypeMismatch,
                id,
                format!("expected a bool, found {}: {reason}", self.phrase(found)),
            );
        } else {
            self.result.signature.guarding.0 |= found.level.arguments.0;
        }
    }

    #[inline]
    fn infer(&mut self, id: ExprId) -> Type {
        match self.body.expr(id) {
            Expr::Missing | Expr::Callee(_) => Type::UNKNOWN,
            Expr::Number(_) => Type::NAT,
            Expr::Bool(_) => Type::BOOL,
            Expr::Global(name) => {
                self.known[name.0 as usize].unwrap_or_else(|| self.global(id, name))
            }
            Expr::Local(local) => self.result.locals[local.0 as usize],
            Expr::Unary(op, operand) => self.prefix(op, operand),
            Expr::Binary(op, left, right) => self.infix(id, op, left, right),
            Expr::Steps { op, bounds, operand, .. } => {
                self.numbers(self.body.list(bounds));
                self.prefix(op, operand)
            }
            Expr::Big { op, operand, .. } => self.prefix(op, operand),
            Expr::Member { local, set } => {
                self.result.locals[local.0 as usize] = self.element(set);
                Type::UNKNOWN
            }
            Expr::Interval { local, low, high, .. } => {
                self.numbers(&[low, high]);
                self.result.locals[local.0 as usize] = Type::NAT;
                Type::UNKNOWN
            }
            Expr::Call { callee, arguments } => self.call(id, callee, self.body.list(arguments)),
            Expr::Index { bus, index } => {
                self.expect(bus, Shape::BUS);
                self.numbers(&[index]);
                Type::SIGNAL
            }
            Expr::Set(elements) => self.set(self.body.list(elements)),
            Expr::Range(bounds) => {
                self.numbers(&bounds);
                Type { shape: Shape::NAT.in_sets(1), level: Level::NONE }
            }
            Expr::Capture(local) => {
                self.result.locals[local.0 as usize] = Type::LTL;
                Type::LTL
            }
            Expr::Wildcard => Type::LTL,
        }
    }

    #[inline]
    fn prefix(&mut self, op: Op, operand: ExprId) -> Type {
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
            Op::BigSum | Op::BigProduct | Op::Min | Op::Max | Op::SizeOf => {
                let expected = match op {
                    Op::SizeOf => Shape::BUS,
                    Op::Min | Op::Max => Shape::NAT.in_sets(1),
                    _ => Shape::NAT,
                };
                self.expect(operand, expected);
                Type::NAT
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
                self.numbers(&[left, right]);
                Type::NAT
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
                } else {
                    self.numbers(&[left, right]);
                }
                Type::BOOL
            }
            Op::Equal | Op::NotEqual => self.equality(id, op, [self.ty(left), self.ty(right)]),
            Op::In => {
                let element = self.element(right);
                self.expect(left, element.shape);
                Type::BOOL
            }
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

    fn equality(&mut self, id: ExprId, op: Op, sides: [Type; 2]) -> Type {
        let shapes = sides.map(|side| side.shape);
        match self.group.compare(shapes) {
            Some(true) if self.group.unifier.solved(shapes[0]) == Shape::NAT => return Type::BOOL,
            Some(true) => {}
            Some(false) => {
                let sides =
                    sides.map(|side| Type { shape: self.group.unifier.solved(side.shape), ..side });
                let problem = incomparable(self.item, id, sides);
                let mendable =
                    op == Op::Equal && sides.iter().all(|side| side.shape == Shape::FORMULA);
                self.report(if mendable {
                    problem.with_replacement(Part::Operator(id), "<->")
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
            level = level.join(found.level);
        }
        Type { shape: shape.in_sets(1), level }
    }

    fn lookup(&mut self, id: ExprId, name: NameId) -> Option<Global> {
        let global = self.globals[name.0 as usize];
        if global.is_none() {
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
        let mut signature = signature(self.db, item).clone();
        let first = self.group.unifier.reserve(signature.variables);
        let shapes = signature.arguments.iter_mut().chain([&mut signature.result.shape]);
        for shape in shapes.chain(signature.comparisons.iter_mut().flatten()) {
            if let Base::Variable(variable) = &mut shape.base {
                *variable += first;
            }
        }
        let comparisons = signature.comparisons.iter().map(|&sides| Comparison {
            item: self.item,
            expr: id,
            sides,
        });
        self.group.comparisons.extend(comparisons);
        signature
    }

    fn call(&mut self, id: ExprId, callee: ExprId, arguments: &[ExprId]) -> Type {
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
                    Problem::new(Code::WrongArity, self.item.expr(id), message)
                        .with_related(global.site(), "defined here"),
                );
            }
            return Type::UNKNOWN;
        }
        let mut level = Level { arguments: ArgumentSet::default(), ..signature.result.level };
        let known_problems = self.result.problems.len();
        for (index, (&argument, &expected)) in
            arguments.iter().zip(&signature.arguments).enumerate()
        {
            if !self.expect(argument, expected) {
                continue;
            }
            if signature.guarding.contains(index) {
                self.expect_no_signals(argument, &format!("`{name}` uses it in a guard"));
            }
            if signature.result.level.arguments.contains(index) {
                level = level.join(self.ty(argument).level);
            }
        }
        for problem in &mut self.result.problems[known_problems..] {
            problem.related.push((global.site(), format!("`{name}` is defined here")));
        }
        Type { shape: signature.result.shape, level }
    }
}

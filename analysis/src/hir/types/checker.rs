//! Checks one item in one pass over its expressions: operands come first, so nothing recurses.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::group::BindingGroup;
use super::{ArgumentSet, Base, Inference, Level, Type, TypeShape};
use crate::code::Code;
use crate::db::{Db, Item};
use crate::hir::builtin::Builtin;
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use crate::hir::lower::{Clause, Expr, ExprId, Guard, ItemBody, ItemKind, Repeat, body};
use crate::hir::resolve::{Global, resolve, rivals};
use tlsf_ltl::wording::listed;

/// The problems of one item that are worth telling.
const MOST_PROBLEMS: usize = 100;

pub(super) struct Checker<'a> {
    pub db: &'a dyn Db,
    pub item: Item,
    pub body: &'a ItemBody,
    pub globals: &'a [Option<Global>],
    /// The types of the global names that are the same at each use.
    pub known: Vec<Option<Type>>,
    pub group: &'a mut BindingGroup,
    next: ExprId,
    /// The expressions whose parents have not come yet, in order.
    waiting: Vec<(ExprId, Type)>,
    repeats: std::iter::Peekable<std::slice::Iter<'a, Repeat>>,
    /// The type of each repeated group, and `clean_from` as it was at the group's end.
    repeated: FxHashMap<ExprId, (Type, ExprId)>,
    /// No problem was found from this expression on.
    clean_from: ExprId,
    /// False where even `bit(p)` would be wrong, since no signal may occur.
    pub offers_bit: bool,
    pub result: Inference,
}

impl<'a> Checker<'a> {
    pub fn check(db: &'a dyn Db, item: Item, group: &'a mut BindingGroup) -> Inference {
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
            next: ExprId(0),
            waiting: Vec::new(),
            repeats: body.repeats.in_order().iter().peekable(),
            repeated: FxHashMap::default(),
            clean_from: ExprId(0),
            offers_bit: true,
            result: Inference { signature, locals, ..Inference::default() },
        };
        match body.kind {
            ItemKind::Parameter(value) => checker.known_root(value, "a parameter"),
            ItemKind::Bus(width) => checker.known_root(width, "a width"),
            ItemKind::Formula(formula) => {
                checker.infer_through(formula);
                checker.expect(formula, TypeShape::FORMULA);
            }
            ItemKind::EnumBus(name, length) => {
                checker.infer_through(name);
                length.into_iter().for_each(|length| checker.known_root(length, "a length"));
            }
            ItemKind::Number { length, bounds } => {
                length.into_iter().for_each(|length| checker.known_root(length, "a length"));
                bounds.into_iter().for_each(|bound| checker.known_root(bound, "a range"));
            }
            // Only the component's file says what its bindings must be.
            ItemKind::Component(_) => body
                .all_exprs()
                .next_back()
                .into_iter()
                .for_each(|(last, _)| checker.infer_through(last)),
            _ => checker.clauses(),
        }
        checker.result
    }

    /// Reports the name at `id` if several libraries define it.
    pub fn is_ambiguous(&mut self, id: ExprId) -> bool {
        let (Expr::Global(name) | Expr::Callee(name)) = self.body.expr(id) else { return false };
        let db = self.db;
        // This spares the items of most files a query.
        if self.item.file(db).libraries(db).len() < 2 {
            return false;
        }
        let rivals @ [_, ..] = &rivals(db, self.item)[name.0 as usize][..] else { return false };
        let files = listed(rivals.iter().map(|it| format!("`{}`", it.item.file(db).name(db))));
        let message = format!("`{}` is ambiguous: {files} each define it", self.body.name_of(name));
        let mut problem = ItemDiagnostic::new(Code::AmbiguousName, self.item.expr(id), message);
        problem.related.extend(rivals.iter().map(|it| (it.site(), "defined here".to_owned())));
        self.report(problem);
        true
    }

    fn known_root(&mut self, id: ExprId, what: &str) {
        self.infer_through(id);
        self.known_numbers(&[id], what);
    }

    /// A bus serves as a number if another clause gives one, so buses come last.
    fn clauses(&mut self) {
        let (mut buses, mut first) = (Vec::new(), None);
        for clause in self.body.clauses() {
            self.infer_through(clause.value);
            if let Guard::When(guard) = clause.guard {
                self.expect_guard(guard, "a guard must be known while expanding");
            }
            if self.shape(clause.value) == TypeShape::BUS {
                buses.push(clause);
            } else {
                self.clause(clause, *first.get_or_insert(clause.value));
            }
        }
        for clause in buses {
            self.clause(clause, *first.get_or_insert(clause.value));
        }
    }

    fn clause(&mut self, clause: &Clause, first: ExprId) {
        let (found, result) = (self.ty(clause.value), self.result.signature.result);
        if self.fits(clause.value, result.shape) {
            self.result.signature.result.level = result.level.join(found.level);
            return;
        }
        let (others, place) = match first.cmp(&clause.value) {
            Ordering::Equal => ("its recursive use needs", ""),
            Ordering::Less => ("an earlier one gives", "the first clause"),
            Ordering::Greater => ("a later one gives", "the later clause"),
        };
        let message = format!(
            "this clause gives {}, but {others} {}",
            self.phrase(found),
            self.phrase(result)
        );
        let problem =
            ItemDiagnostic::new(Code::TypeMismatch, self.item.expr(clause.value), message);
        self.report(if first == clause.value {
            problem
        } else {
            problem.with_related(self.item.expr(first), place)
        });
    }

    fn infer_through(&mut self, last: ExprId) {
        while self.next <= last {
            let id = self.next;
            if id.0 % 8192 == 8191 {
                self.db.check_cancelled();
            }
            // A repeat is gone through only if it may have errors of its own to show.
            let repeat = self.repeats.next_if(|repeat| repeat.first == id).and_then(|repeat| {
                let &(ty, clean_from) = self.repeated.get(&repeat.original)?;
                let start = repeat.original.0 - (repeat.root.0 - id.0);
                (clean_from.0 <= start).then_some((repeat.root, ty))
            });
            let (id, ty) = match repeat {
                Some(known) => known,
                None => {
                    let ty = self.infer(id);
                    if let Some(first) = self.body.first_operand(id) {
                        while self.waiting.pop_if(|(operand, _)| *operand >= first).is_some() {}
                    }
                    (id, ty)
                }
            };
            // An open type, as that of `{}`, may be settled differently at each occurrence.
            if self.body.repeats.original(id) == Some(id)
                && !matches!(ty.shape.base, Base::Variable(_))
            {
                self.repeated.insert(id, (ty, self.clean_from));
            }
            self.waiting.push((id, ty));
            self.next = ExprId(id.0 + 1);
        }
    }

    #[inline]
    pub fn ty(&self, id: ExprId) -> Type {
        match self.waiting[..] {
            [.., (last, ty)] | [.., (last, ty), _] if last == id => ty,
            _ => self.waiting[self.waiting.partition_point(|&(other, _)| other < id)].1,
        }
    }

    #[inline]
    pub fn shape(&self, id: ExprId) -> TypeShape {
        self.group.unifier.solved(self.ty(id).shape)
    }

    pub fn phrase(&self, ty: Type) -> String {
        Type { shape: self.group.unifier.usual(ty.shape), ..ty }.phrase()
    }

    pub fn report(&mut self, problem: ItemDiagnostic) {
        self.clean_from = ExprId(self.next.0 + 1);
        if self.result.problems.len() < MOST_PROBLEMS {
            self.result.problems.push(problem);
        }
    }

    pub fn error(&mut self, code: Code, id: ExprId, message: String) -> Type {
        self.report(ItemDiagnostic::new(code, self.item.expr(id), message));
        Type::UNKNOWN
    }

    #[inline]
    pub fn expect(&mut self, id: ExprId, expected: TypeShape) -> bool {
        let fits = self.ty(id).shape == expected || self.fits(id, expected);
        if !fits {
            self.mismatch(id, expected);
        }
        fits
    }

    fn fits(&mut self, id: ExprId, expected: TypeShape) -> bool {
        if self.group.unifier.solved(expected) == TypeShape::NAT {
            self.is_numeric(id)
        } else {
            self.group.unifier.unify(self.ty(id).shape, expected)
        }
    }

    #[cold]
    pub fn mismatch(&mut self, id: ExprId, expected: TypeShape) {
        let (found, expected) = (self.ty(id), self.group.unifier.usual(expected));
        let mut message = format!(
            "expected {}, found {}",
            Type { shape: expected, level: Level::NONE }.phrase(),
            self.phrase(found)
        );
        let (mut replacement, mut wrapper) = (None, None);
        match (expected, self.group.unifier.usual(found.shape), self.body.expr(id)) {
            (TypeShape::FORMULA, TypeShape::BUS, _) => {
                message += "; compare it, or pick one of its signals with `[index]`"
            }
            (TypeShape::FORMULA | TypeShape::NAT, TypeShape::ARRAY, _) => {
                message += "; pick one of its elements with `[index]`"
            }
            (TypeShape::ARRAY, TypeShape::BUS, _) => {
                message +=
                    "; the signals of a bus are formulas, which `<->` compares and `bit` counts"
            }
            (TypeShape::FORMULA, TypeShape::ENUM, _) => {
                message += "; compare a bus with it, using `==`"
            }
            (TypeShape::NAT, TypeShape::FORMULA, _) if found.level.signals && self.offers_bit => {
                message += &self.advice_on_bit(id);
                wrapper = Some((id, Builtin::Bit));
            }
            (TypeShape::FORMULA, _, Expr::Number(number @ (0 | 1))) => {
                message += &format!("; TLSF writes `{}`", number == 1);
                replacement = Some((ItemPart::Expr(id), (number == 1).to_string()));
            }
            (_, solved, _)
                if solved.base == expected.base && matches!(solved.base, Base::Variable(_)) =>
            {
                message = "this would have to be a set of itself".into();
            }
            _ => {}
        }
        self.report(ItemDiagnostic {
            replacement,
            wrapper,
            ..ItemDiagnostic::new(Code::TypeMismatch, self.item.expr(id), message)
        });
    }

    /// The level of an operand that must be a formula.
    #[inline]
    pub fn formula(&mut self, id: ExprId) -> Level {
        if self.expect(id, TypeShape::FORMULA) { self.ty(id).level } else { Level::NONE }
    }

    /// The type of the elements of an operand that must be a set.
    pub fn element(&mut self, id: ExprId) -> Type {
        let shape = self.group.unifier.fresh();
        if self.ty(id).shape == TypeShape::default() || !self.expect(id, shape.in_sets(1)) {
            return Type::UNKNOWN;
        }
        Type { shape, level: self.ty(id).level }
    }

    fn expect_guard(&mut self, id: ExprId, reason: &str) {
        let found = self.ty(id);
        if self.group.unifier.unify(found.shape, TypeShape::FORMULA) {
            self.expect_no_signals(id, reason);
        } else {
            self.error(
                Code::TypeMismatch,
                id,
                format!("expected a bool, found {}", self.phrase(found)),
            );
        }
    }

    pub fn expect_no_signals(&mut self, id: ExprId, reason: &str) {
        let found = self.ty(id);
        if found.level.signals {
            let message = match self.shape(id) {
                TypeShape::NAT | TypeShape::BUS => format!("this depends on signals, but {reason}"),
                _ => format!("expected a bool, found {}: {reason}", self.phrase(found)),
            };
            self.error(Code::TypeMismatch, id, message);
        } else {
            self.result.signature.guarding.0 |= found.level.arguments.0;
        }
    }
}

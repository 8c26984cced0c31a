//! Calls: the choice of a clause, patterns, and the memory of results.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use tlsf_syntax::{Op, with_stack};

use super::Value;
use super::evaluator::{Evaluator, Frame, STEPS_PER_ELEMENT};
use super::failure::{Backlink, EvalResult, Stopped};
use crate::code::Code;
use crate::db::FileInput;
use crate::hir::builtin::Builtin;
use crate::hir::connectives::{binary_of, unary_of};
use crate::hir::lower::{Expr, ExprId, Guard};
use tlsf_ltl::formula::{Formula, Node};
use tlsf_ltl::wording::grouped;

/// A call is remembered once it takes this many steps outside the remembered calls in it. Making
/// it again then never costs more than that, and most calls never touch the table.
const WORTH_REMEMBERING: u64 = 96;

#[derive(Default)]
pub(super) struct CallMemo {
    results: HashTable<Remembered>,
    arguments: Vec<Value>,
    /// For each function, whether any of its calls is in the table.
    used: Vec<bool>,
    /// The steps that were taken inside remembered calls.
    covered: u64,
}

struct Remembered {
    hash: u64,
    function: u32,
    arguments: u32,
    value: Value,
}

impl CallMemo {
    #[inline]
    fn get(&self, function: u32, arguments: &[Value]) -> Option<Value> {
        self.used.get(function as usize).filter(|&&used| used)?;
        let hash = FxBuildHasher.hash_one((function, arguments));
        let same = |known: &Remembered| {
            known.function == function
                && self.arguments[known.arguments as usize..].starts_with(arguments)
        };
        self.results.find(hash, same).map(|known| known.value)
    }

    fn insert(&mut self, function: u32, arguments: &[Value], value: Value) {
        let hash = FxBuildHasher.hash_one((function, arguments));
        self.results.insert_unique(
            hash,
            Remembered { hash, function, arguments: self.arguments.len() as u32, value },
            |known| known.hash,
        );
        self.arguments.extend_from_slice(arguments);
        self.used.resize(self.used.len().max(function as usize + 1), false);
        self.used[function as usize] = true;
    }
}

impl<'db> Evaluator<'db> {
    #[inline(never)]
    pub fn call(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> EvalResult<Value> {
        if let Some(builtin) = Builtin::called(frame.body, frame.globals, callee) {
            return self.builtin(frame, id, builtin, arguments);
        }
        let base = self.stack.len();
        let function = self.push_arguments(frame, callee, arguments)?;
        if let Some(value) = self.memo.get(function, &self.stack[base..]) {
            self.stack.truncate(base);
            return Ok(value);
        }
        let (steps_before, covered_before) = (self.steps, self.memo.covered);
        let value = self
            .enter(frame, id, function, base, |this, callee, value| this.passed(callee, value))?;
        if (self.steps - steps_before) - (self.memo.covered - covered_before) >= WORTH_REMEMBERING {
            self.memo.insert(function, &self.stack[base..base + arguments.len()], value);
            self.steps += (arguments.len() as u64 + 4) * STEPS_PER_ELEMENT;
            self.memo.covered = covered_before + (self.steps - steps_before);
        }
        self.stack.truncate(base);
        Ok(value)
    }

    /// Evaluates the arguments onto the stack, and returns the function.
    #[inline(always)]
    pub fn push_arguments(
        &mut self,
        frame: &Frame<'db>,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> EvalResult<u32> {
        let Expr::Callee(name) = frame.body.expr(callee) else { return Err(self.give_up()) };
        let function = self.function(frame, name)?;
        if self.frames[function as usize].body.arity() != Some(arguments.len() as u32) {
            return Err(self.give_up());
        }
        for &argument in arguments {
            // Most arguments are numbers, and one that stays in a register is much quicker to push.
            if let Some(number) = self.plain_number(frame, argument) {
                self.stack.push(Value::Number(number));
            } else {
                let value = self.passed(frame, argument)?;
                self.stack.push(value);
            }
        }
        Ok(function)
    }

    /// Runs `f` on the value of the clause that applies to the arguments at `base`.
    #[inline]
    pub fn enter<T>(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        function: u32,
        base: usize,
        f: impl FnOnce(&mut Self, &Frame<'db>, ExprId) -> EvalResult<T>,
    ) -> EvalResult<T> {
        let mut callee = self.frames[function as usize];
        callee.base = base;
        if self.calls_left == 0 {
            return Err(self.too_deep(frame, id, &callee));
        }
        let locals = callee.body.locals.len();
        if self.stack.len() < base + locals {
            self.stack.resize(base + locals, Value::Number(0));
        }
        self.steps += locals as u64;
        self.calls_left -= 1;
        let result = match self.choose_clause(&callee) {
            Ok(Some(value)) => f(self, &callee, value).map(Some),
            other => other.map(|_| None),
        };
        self.calls_left += 1;
        match result {
            Ok(Some(result)) => Ok(result),
            Ok(None) => Err(self.no_clause(frame, id, &callee)),
            Err(stop) => Err(self.failed_call(stop, frame, id, &callee)),
        }
    }

    pub fn arguments(&self, callee: &Frame<'db>) -> &[Value] {
        &self.stack[callee.base..][..callee.body.arity().unwrap_or(0) as usize]
    }

    #[cold]
    fn too_deep(&mut self, frame: &Frame<'db>, id: ExprId, callee: &Frame<'db>) -> Stopped {
        let limit = grouped(FileInput::get(self.db).limits(self.db).depth.into());
        let call = self.show_call(callee.body.own_name(), self.arguments(callee));
        let message = format!(
            "calls nest deeper than the limit of {limit}, at {call}; does the recursion end?"
        );
        self.fail(Code::LimitExceeded, frame.item.expr(id), message)
    }

    #[cold]
    fn no_clause(&mut self, frame: &Frame<'db>, id: ExprId, callee: &Frame<'db>) -> Stopped {
        let call = self.show_call(callee.body.own_name(), self.arguments(callee));
        let message = format!("no clause applies to {call}; a last clause `otherwise : ...` would");
        self.fail(Code::NoMatchingClause, frame.item.expr(id), message)
    }

    #[cold]
    fn failed_call(
        &mut self,
        stop: Stopped,
        frame: &Frame<'db>,
        id: ExprId,
        callee: &Frame<'db>,
    ) -> Stopped {
        let link = Backlink::Call(callee.body.own_name().into(), self.arguments(callee).to_vec());
        let stop = self.passing(stop, frame.item.expr(id), || link);
        self.leaving(stop, frame.item.expr(id))
    }

    /// The value of the first clause whose guard holds, or else of the first `otherwise`.
    #[inline(always)]
    pub fn choose_clause(&mut self, frame: &Frame<'db>) -> EvalResult<Option<ExprId>> {
        let mut fallback = None;
        for (index, clause) in frame.body.clauses().iter().enumerate() {
            match clause.guard {
                Guard::Otherwise => fallback = fallback.or(Some(clause.value)),
                Guard::When(guard) if !self.holds(frame, guard)? => {}
                _ => {
                    if self.audit.is_some() {
                        self.audit_later_clauses(frame, index);
                    }
                    return Ok(Some(clause.value));
                }
            }
        }
        Ok(fallback)
    }

    /// A guard stops at the first operand that settles it, so `k > 0 && n / k > 1` is safe.
    #[inline(always)]
    pub fn holds(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<bool> {
        if let Expr::Binary(op, left, right) = frame.body.exprs[id.0 as usize]
            && (Op::Equal..=Op::GreaterEqual).contains(&op)
            && let Some(left) = self.plain_number(frame, left)
            && let Some(right) = self.plain_number(frame, right)
        {
            self.steps += 1;
            return Ok(super::arithmetic::compare(op, left, right));
        }
        self.compound_holds(frame, id)
    }

    fn compound_holds(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<bool> {
        match frame.body.exprs[id.0 as usize] {
            Expr::Binary(op @ (Op::And | Op::Or | Op::Implies), left, right) => {
                self.spend(1, frame, id)?;
                let settled = with_stack(|| self.holds(frame, left))? == (op == Op::Or);
                let holds =
                    if settled { op != Op::And } else { with_stack(|| self.holds(frame, right))? };
                if id == self.watched {
                    self.observe(frame, Ok(Value::Formula(Formula::constant(holds))))?;
                }
                Ok(holds)
            }
            _ => {
                let formula = self.formula(frame, id)?;
                self.store
                    .arena
                    .truth(formula)
                    .ok_or_else(|| self.depends_on_signals(frame, id, "this guard"))
            }
        }
    }

    /// Whether the formula has the shape of the pattern; if so, its variables are set.
    pub fn matches(&mut self, frame: &Frame<'db>, subject: Formula, pattern: ExprId) -> bool {
        let mut pairs = vec![(subject, pattern)];
        while let Some((subject, pattern)) = pairs.pop() {
            self.steps += 1;
            match (frame.body.expr(pattern), self.store.arena.node(subject)) {
                (Expr::Wildcard, _) => {}
                (Expr::Capture(local), _) => *self.local(frame, local) = Value::Formula(subject),
                (Expr::Bool(expected), Node::Constant(found)) if expected == found => {}
                (Expr::Unary(op, inner), Node::Unary(found, operand))
                    if unary_of(op) == Some(found) =>
                {
                    pairs.push((operand, inner))
                }
                (Expr::Steps { op, strong, operand: inner, .. }, Node::Unary(found, operand))
                    if self.step_of(op, strong) == found =>
                {
                    pairs.push((operand, inner));
                }
                (Expr::Binary(op, first, second), Node::Binary(found, left, right))
                    if binary_of(op) == Some(found) =>
                {
                    pairs.extend([(left, first), (right, second)]);
                }
                _ => return false,
            }
        }
        true
    }
}

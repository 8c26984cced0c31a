//! Evaluates one expression.
//!
//! Types have been checked, except when a hover looks into an item with errors. A value of the
//! wrong kind therefore stops evaluation without a message.

use tlsf_syntax::{Op, with_stack};

use super::Value;
use super::arithmetic::compare;
use super::evaluator::{Evaluator, Frame, STEPS_PER_NODE};
use super::failure::EvalResult;
use crate::code::Code;
use crate::hir::connectives::{binary_of, unary_of};
use crate::hir::lower::{Expr, ExprId};
use tlsf_ltl::formula::{Binary, Formula, Unary};

impl<'db> Evaluator<'db> {
    #[inline(always)]
    pub fn eval(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Value> {
        match frame.body.exprs[id.0 as usize] {
            Expr::Local(local) if id != self.watched => Ok(*self.local(frame, local)),
            Expr::Number(number) => Ok(Value::Number(number)),
            Expr::Global(name) => self.global(frame, id, name),
            Expr::Binary(Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo, ..)
                if let Some(number) = self.plain_number(frame, id) =>
            {
                Ok(Value::Number(number))
            }
            _ => self.descend(frame, id),
        }
    }

    fn descend(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Value> {
        self.spend(1, frame, id)?;
        // Tested first, so that any other value is built in the caller's slot and never copied.
        if id == self.watched {
            let value = self.one_level_down(frame, id);
            return self.observe(frame, value);
        }
        self.one_level_down(frame, id)
    }

    #[inline(always)]
    fn one_level_down(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Value> {
        self.depth += 1;
        let value = with_stack(|| self.compound(frame, id));
        self.depth -= 1;
        value
    }

    pub fn number(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<i64> {
        match self.eval(frame, id)? {
            Value::Number(number) => Ok(number),
            value @ (Value::Bus { .. } | Value::Term(_)) => {
                Err(self.depends_on_signals(frame, id, &format!("`{}`", self.show(value))))
            }
            _ => Err(self.give_up()),
        }
    }

    #[inline]
    pub fn formula(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Formula> {
        match self.eval(frame, id)? {
            Value::Formula(formula) => Ok(formula),
            _ => Err(self.give_up()),
        }
    }

    fn compound(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Value> {
        match frame.body.exprs[id.0 as usize] {
            Expr::Local(local) => Ok(*self.local(frame, local)),
            Expr::Bool(value) => Ok(Value::Formula(Formula::constant(value))),
            Expr::Unary(op, operand) => self.prefix(frame, id, op, operand),
            Expr::Binary(op, left, right) => self.infix(frame, id, op, left, right),
            Expr::Call { callee, arguments } => {
                self.call(frame, id, callee, frame.body.list(arguments))
            }
            Expr::Index { bus, index } => self.index(frame, id, bus, index),
            _ => self.bracketed(frame, id),
        }
    }

    /// Kept apart, so that the frames of deep recursion stay small.
    #[inline(never)]
    fn bracketed(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Value> {
        match frame.body.expr(id) {
            Expr::Steps { op, strong, bounds, operand } => self
                .step_range(frame, id, op, strong, frame.body.list(bounds), operand)
                .map(Value::Formula),
            Expr::Big { op, binders, operand } => self
                .big(frame, id, op, frame.body.list(binders), operand)
                .map_err(|stop| self.leaving(stop, frame.item.expr(id))),
            Expr::Set(elements) => {
                let values = frame
                    .body
                    .list(elements)
                    .iter()
                    .map(|&element| self.element(frame, element))
                    .collect::<EvalResult<Vec<_>>>()?;
                self.list(frame, id, values.len() as u64)?;
                Ok(self.store.set_of(self.db, values))
            }
            Expr::Range(bounds) => self.range(frame, id, bounds),
            _ => Err(self.give_up()),
        }
    }

    fn element(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Value> {
        match self.eval(frame, id)? {
            Value::Term(_) => Err(self.depends_on_signals(frame, id, "an element of a set")),
            value => Ok(value),
        }
    }

    /// The operand of the prefix operator `id`.
    #[inline(always)]
    fn prefixed(&mut self, frame: &Frame<'db>, id: ExprId, operand: ExprId) -> EvalResult<Formula> {
        let formula = self.formula(frame, operand)?;
        if self.notes.is_some() {
            self.refuse_ambiguous_step(frame, id, operand)?;
        }
        Ok(formula)
    }

    #[inline]
    fn prefix(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        operand: ExprId,
    ) -> EvalResult<Value> {
        if let Some(connective) = unary_of(op) {
            let operand = self.prefixed(frame, id, operand)?;
            return Ok(Value::Formula(self.store.unary(connective, operand)));
        }
        match op {
            Op::SizeOf => {
                let indexed = self.eval(frame, operand)?;
                self.size_of(indexed).map(|size| Value::Number(size.into()))
            }
            _ => self.measure(frame, id, op, operand),
        }
    }

    #[inline]
    fn infix(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        left: ExprId,
        right: ExprId,
    ) -> EvalResult<Value> {
        match op {
            Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo => {
                let operands = [self.eval(frame, left)?, self.eval(frame, right)?];
                self.arithmetic(frame, id, op, operands)
            }
            Op::Equal
            | Op::NotEqual
            | Op::Less
            | Op::LessEqual
            | Op::Greater
            | Op::GreaterEqual => match (self.eval(frame, left)?, self.eval(frame, right)?) {
                (Value::Number(left), Value::Number(right)) => {
                    Ok(Value::Formula(Formula::constant(compare(op, left, right))))
                }
                (left, right) => {
                    self.compare_signals(frame, id, op, [left, right]).map(Value::Formula)
                }
            },
            _ => match binary_of(op) {
                Some(connective) => {
                    self.connect(frame, connective, left, right).map(Value::Formula)
                }
                None => self.rare_infix(frame, id, op, left, right),
            },
        }
    }

    #[inline(always)]
    fn connect(
        &mut self,
        frame: &Frame<'db>,
        op: Binary,
        left: ExprId,
        right: ExprId,
    ) -> EvalResult<Formula> {
        // A chain may be millions long. It meets a multiple of 64 within as many links, and the
        // rest of it is walked in a loop. Short chains are quicker without one.
        let left = if self.depth.is_multiple_of(64) {
            self.left_chain(frame, left)?
        } else {
            self.formula(frame, left)?
        };
        let right = self.formula(frame, right)?;
        Ok(self.store.binary(op, left, right))
    }

    #[inline(never)]
    fn left_chain(&mut self, frame: &Frame<'db>, mut id: ExprId) -> EvalResult<Formula> {
        let mut later = Vec::new();
        while let Expr::Binary(op, left, right) = frame.body.expr(id)
            && let Some(op) = binary_of(op).filter(|_| id != self.watched)
        {
            later.push((op, right));
            id = left;
        }
        let mut chain = self.formula(frame, id)?;
        for (op, right) in later.into_iter().rev() {
            self.spend(1, frame, right)?;
            let right = self.formula(frame, right)?;
            chain = self.store.binary(op, chain, right);
        }
        Ok(chain)
    }

    #[inline(never)]
    fn rare_infix(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        left: ExprId,
        right: ExprId,
    ) -> EvalResult<Value> {
        let holds = match op {
            Op::Match => {
                let subject = self.formula(frame, left)?;
                self.matches(frame, subject, right)
            }
            Op::In => {
                let sides = [self.eval(frame, left)?, self.eval(frame, right)?];
                let (value, set) = (sides[0], self.as_set(sides[1])?);
                if self.asks_for_value(value, &set) {
                    return self.compare_signals(frame, id, op, sides).map(Value::Formula);
                }
                self.store.contains(self.db, &set, value)
            }
            _ => {
                let (left, right) = (self.set(frame, left)?, self.set(frame, right)?);
                return self.combine(frame, id, op, &left, &right);
            }
        };
        Ok(Value::Formula(Formula::constant(holds)))
    }

    #[inline(never)]
    fn index(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        bus: ExprId,
        index: ExprId,
    ) -> EvalResult<Value> {
        match (self.eval(frame, bus)?, self.eval(frame, index)?) {
            (Value::Bus { symbol, width, .. }, Value::Number(bit))
                if (0..width.into()).contains(&bit) =>
            {
                Ok(Value::Formula(self.store.atom(symbol, Some(bit as u32))))
            }
            (indexed, index) => self.pick(frame, id, indexed, index),
        }
    }

    /// The operator that takes one step for `X`, `F`, `G` or their past forms.
    pub fn step_of(&self, op: Op, strong: bool) -> Unary {
        match op {
            Op::Previous | Op::Once | Op::Historically => Unary::Previous,
            _ if strong && self.finite => Unary::StrongNext,
            _ => Unary::Next,
        }
    }

    /// `G[1:3] a` is `X (a && X (a && X a))`.
    fn step_range(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        strong: bool,
        bounds: &[ExprId],
        operand: ExprId,
    ) -> EvalResult<Formula> {
        let first = bounds.first().map_or(Ok(1), |&bound| self.number(frame, bound))?;
        let last = bounds.get(1).map_or(Ok(first), |&bound| self.number(frame, bound))?;
        if first < 0 {
            let message = format!("the number of steps is {first}, which is negative");
            return Err(self.fail(Code::NegativeNumber, frame.item.expr(bounds[0]), message));
        }
        let join = if matches!(op, Op::Finally | Op::Once) { Binary::Or } else { Binary::And };
        if last < first {
            if join == Binary::Or {
                self.audit_empty_range(frame, id, op, first, last);
            }
            return Ok(Formula::constant(join == Binary::And));
        }
        let (step, now) = (self.step_of(op, strong), self.prefixed(frame, id, operand)?);
        self.expect_work((last as u64).saturating_mul(STEPS_PER_NODE), frame, id)?;
        let mut formula = now;
        for position in (0..last).rev() {
            self.spend(1, frame, id)?;
            formula = self.store.unary(step, formula);
            if position >= first {
                formula = self.store.binary(join, now, formula);
            }
        }
        Ok(formula)
    }
}

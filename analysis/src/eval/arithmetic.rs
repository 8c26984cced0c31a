//! Checked arithmetic, comparisons, and the operations on sets.

use std::sync::Arc;

use tlsf_syntax::Op;

use super::evaluator::{Evaluator, Frame, STEPS_PER_ELEMENT};
use super::failure::{EvalResult, Stopped};
use super::value::{Set, Value};
use crate::code::Code;
use crate::hir::lower::{Expr, ExprId};

#[inline]
pub(super) fn compare(op: Op, left: i64, right: i64) -> bool {
    match op {
        Op::Equal => left == right,
        Op::NotEqual => left != right,
        Op::Less => left < right,
        Op::LessEqual => left <= right,
        Op::Greater => left > right,
        _ => left >= right,
    }
}

/// Division rounds down, so a remainder has the sign of the divisor.
#[inline(always)]
fn calculate(op: Op, left: i64, right: i64) -> Option<i64> {
    let overshoots = |remainder: i64| remainder != 0 && (remainder < 0) != (right < 0);
    match op {
        Op::Add | Op::BigSum => left.checked_add(right),
        Op::Subtract => left.checked_sub(right),
        Op::Multiply | Op::BigProduct => left.checked_mul(right),
        Op::Divide => Some(left.checked_div(right)? - i64::from(overshoots(left % right))),
        _ => {
            let remainder = (right != 0).then(|| left.wrapping_rem(right))?;
            Some(if overshoots(remainder) { remainder + right } else { remainder })
        }
    }
}

impl<'db> Evaluator<'db> {
    /// The value of a literal, a variable or one operation on two of them, which is most of what
    /// recursive functions compute. `None` leaves anything else, errors too, to the general path.
    #[inline(always)]
    pub fn plain_number(&self, frame: &Frame<'db>, id: ExprId) -> Option<i64> {
        let leaf = |expr: &Expr| match *expr {
            Expr::Number(number) => Some(number),
            Expr::Local(local)
                if let Value::Number(number) = self.stack[frame.base + local.0 as usize] =>
            {
                Some(number)
            }
            _ => None,
        };
        let exprs = &frame.body.exprs[..];
        match &exprs[id.0 as usize] {
            _ if self.watch.is_some() => None,
            &Expr::Binary(
                op @ (Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo),
                left,
                right,
            ) => calculate(op, leaf(&exprs[left.0 as usize])?, leaf(&exprs[right.0 as usize])?),
            expr => leaf(expr),
        }
    }

    #[inline]
    pub fn calculate(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        left: i64,
        right: i64,
    ) -> EvalResult<Value> {
        calculate(op, left, right)
            .map(Value::Number)
            .ok_or_else(|| self.cannot_calculate(frame, id, op, left, right))
    }

    #[cold]
    fn cannot_calculate(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        left: i64,
        right: i64,
    ) -> Stopped {
        let (site, sum) = (frame.item.expr(id), format!("{left} {} {right}", op.symbol()));
        match right {
            0 => {
                self.fail(Code::DivisionByZero, site, format!("division by zero: this is `{sum}`"))
            }
            _ => self.fail(Code::Overflow, site, format!("`{sum}` does not fit in 64 bits")),
        }
    }

    pub fn set(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Arc<Set>> {
        let value = self.eval(frame, id)?;
        self.as_set(value)
    }

    pub fn as_set(&mut self, value: Value) -> EvalResult<Arc<Set>> {
        match value {
            Value::Set(set) => Ok(self.store.set(set).clone()),
            _ => Err(self.give_up()),
        }
    }

    /// `{first, second .. last}`
    pub fn range(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        bounds: [ExprId; 3],
    ) -> EvalResult<Value> {
        let (first, second, last) = (
            self.number(frame, bounds[0])?,
            self.number(frame, bounds[1])?,
            self.number(frame, bounds[2])?,
        );
        if first == second {
            let message = format!(
                "the range `{{{first}, {second} .. {last}}}` does not move: its first two elements must differ"
            );
            return Err(self.fail(Code::BadRange, frame.item.expr(id), message));
        }
        let step = first.abs_diff(second);
        let reaches = if first < second { first <= last } else { last <= first };
        let strides = first.abs_diff(last) / step;
        if reaches && strides >= i64::MAX as u64 {
            return Err(self.fail(
                Code::Overflow,
                frame.item.expr(id),
                "the size of this range does not fit in 64 bits".into(),
            ));
        }
        let lowest =
            if first < second { first } else { first.wrapping_sub_unsigned(strides * step) };
        self.spend(8 * STEPS_PER_ELEMENT, frame, id)?;
        Ok(self.store.intern(Set::range(lowest, step, if reaches { strides + 1 } else { 0 })))
    }

    /// `SIZE`, `MIN` and `MAX`.
    pub fn measure(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        operand: ExprId,
    ) -> EvalResult<Value> {
        let set = self.set(frame, operand)?;
        match (op, set.count()) {
            (Op::Size, count) => Ok(Value::Number(count as i64)),
            (_, 0) => Err(self.fail(
                Code::EmptySet,
                frame.item.expr(id),
                format!("the empty set has no {}", op.info().name),
            )),
            (Op::Min, _) => Ok(set.get(0)),
            (_, count) => Ok(set.get(count - 1)),
        }
    }

    /// Pays for listing the elements of a set.
    pub fn list(&mut self, frame: &Frame<'db>, id: ExprId, count: u64) -> EvalResult<()> {
        let steps = count.saturating_add(8).saturating_mul(STEPS_PER_ELEMENT);
        self.expect_work(steps, frame, id)?;
        self.spend(steps, frame, id)
    }

    pub fn combine(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        left: &Set,
        right: &Set,
    ) -> EvalResult<Value> {
        let swap = op == Op::Intersection && right.count() < left.count();
        let (left, right) = if swap { (right, left) } else { (left, right) };
        self.list(frame, id, left.count() + if op == Op::Union { right.count() } else { 0 })?;
        let values = match op {
            Op::Union => left.values().chain(right.values()).collect(),
            _ => left
                .values()
                .filter(|&value| {
                    self.store.contains(self.db, right, value) == (op == Op::Intersection)
                })
                .collect(),
        };
        Ok(self.store.set_of(self.db, values))
    }
}

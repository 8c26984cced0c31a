//! Big operators.

use std::sync::Arc;

use tlsf_syntax::{Op, with_stack};

use super::evaluator::{Evaluator, Frame};
use super::failure::{Backlink, EvalResult};
use super::value::{Set, Value};
use crate::code::Code;
use crate::hir::item_diagnostic::ItemPart;
use crate::hir::lower::{Expr, ExprId, LocalId};
use tlsf_ltl::formula::{Binary, Formula};

impl<'db> Evaluator<'db> {
    /// Several binders nest: `&&[i, j] p` is `&&[i] &&[j] p`.
    pub fn big(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        binders: &[ExprId],
        operand: ExprId,
    ) -> EvalResult<Value> {
        let Some((&binder, inner)) = binders.split_first() else { return Err(self.give_up()) };
        let mut folded = None;
        // A union is sorted once, at the end.
        let mut elements = Vec::new();
        self.for_each_binding(frame, binder, |this, _| {
            let value = if inner.is_empty() {
                this.eval(frame, operand)?
            } else {
                with_stack(|| this.big(frame, id, op, inner, operand))?
            };
            if op == Op::BigUnion {
                let set = this.as_set(value)?;
                this.list(frame, id, set.count())?;
                elements.extend(set.values());
            } else {
                folded = Some(
                    folded.map_or(Ok(value), |before| this.fold(frame, id, op, before, value))?,
                );
            }
            Ok(())
        })?;
        match (op, folded) {
            (Op::BigSum | Op::BigProduct, Some(value)) => self.as_number(frame, operand, value),
            (_, Some(value)) => Ok(value),
            (Op::BigUnion, _) => Ok(self.store.set_of(self.db, elements)),
            (Op::BigAnd | Op::BigOr, _) => Ok(Value::Formula(Formula::constant(op == Op::BigAnd))),
            (Op::BigSum | Op::BigProduct, _) => Ok(Value::Number((op == Op::BigProduct).into())),
            _ => Err(self.fail(
                Code::EmptySet,
                frame.item.expr(id),
                "this intersects no sets at all, since its binder has no values".into(),
            )),
        }
    }

    #[inline]
    fn fold(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        left: Value,
        right: Value,
    ) -> EvalResult<Value> {
        match (op, left, right) {
            (Op::BigAnd | Op::BigOr, Value::Formula(left), Value::Formula(right)) => {
                let op = if op == Op::BigAnd { Binary::And } else { Binary::Or };
                Ok(Value::Formula(self.store.binary(op, left, right)))
            }
            (Op::BigSum | Op::BigProduct, ..) => self.arithmetic(frame, id, op, [left, right]),
            _ => {
                let (left, right) = (self.as_set(left)?, self.as_set(right)?);
                self.combine(frame, id, Op::Intersection, &left, &right)
            }
        }
    }

    /// Runs `f` with the binder's variable set to each of its values.
    #[inline]
    pub fn for_each_binding(
        &mut self,
        frame: &Frame<'db>,
        binder: ExprId,
        mut f: impl FnMut(&mut Self, LocalId) -> EvalResult<()>,
    ) -> EvalResult<()> {
        let (local, domain) = self.domain(frame, binder)?;
        self.expect_work(domain.count(), frame, binder)?;
        for value in domain.values() {
            self.spend(1, frame, binder)?;
            *self.local(frame, local) = value;
            f(self, local).map_err(|stop| {
                self.passing(stop, frame.item.at(ItemPart::Local(local)), || {
                    Backlink::Binding(frame.body.local(local).name.clone(), value)
                })
            })?;
        }
        Ok(())
    }

    pub fn domain(
        &mut self,
        frame: &Frame<'db>,
        binder: ExprId,
    ) -> EvalResult<(LocalId, Arc<Set>)> {
        match frame.body.expr(binder) {
            Expr::Member { local, set } => Ok((local, self.set(frame, set)?)),
            Expr::Interval { local, low, high, open } => {
                let first = i128::from(self.number(frame, low)?) + i128::from(open[0]);
                let last = i128::from(self.number(frame, high)?) - i128::from(open[1]);
                let count = (last - first + 1).clamp(0, u64::MAX.into()) as u64;
                Ok((local, Arc::new(Set::range(first as i64, 1, count))))
            }
            _ => Err(self.give_up()),
        }
    }
}

//! The bindings behind each top-level conjunct, found by evaluating an item again along its
//! conjunctions. Runs that need no bindings never pay for them.

use smol_str::SmolStr;
use tlsf_syntax::{Op, with_stack};

use super::evaluator::{Evaluator, Frame};
use super::failure::EvalResult;
use crate::db::{Db, FileInput, Item};
use crate::hir::lower::{Expr, ExprId, ItemKind, body};

/// The bindings of up to `wanted` of the item's first conjuncts, as in `i = 0, j = 2`. The list
/// ends early where the rest has none, or the budget runs out.
pub(crate) fn origins(db: &dyn Db, item: Item, wanted: usize) -> Vec<SmolStr> {
    let body = body(db, item);
    let may_bind = body
        .exprs
        .iter()
        .any(|expr| matches!(expr, Expr::Call { .. } | Expr::Big { op: Op::BigAnd, .. }));
    let mut walk = ConjunctWalk { found: Vec::new(), wanted, bindings: Vec::new() };
    if let (ItemKind::Formula(formula), true) = (&body.kind, may_bind) {
        let mut evaluator = Evaluator::shared(db, FileInput::get(db).limits(db).steps);
        let _ended_early =
            evaluator.inside(item, |evaluator, frame| walk.conjunction(evaluator, frame, *formula));
    }
    walk.found
}

struct ConjunctWalk {
    found: Vec<SmolStr>,
    wanted: usize,
    bindings: Vec<String>,
}

impl ConjunctWalk {
    fn conjunction<'db>(
        &mut self,
        evaluator: &mut Evaluator<'db>,
        frame: &Frame<'db>,
        id: ExprId,
    ) -> EvalResult<()> {
        if self.found.len() >= self.wanted {
            return Err(evaluator.give_up());
        }
        evaluator.spend(1, frame, id)?;
        with_stack(|| match frame.body.expr(id) {
            Expr::Binary(Op::And, left, right) => {
                self.conjunction(evaluator, frame, left)?;
                self.conjunction(evaluator, frame, right)
            }
            Expr::Big { op: Op::BigAnd, binders, operand } => {
                self.binders(evaluator, frame, frame.body.list(binders), operand)
            }
            Expr::Call { callee, arguments } => {
                let base = evaluator.stack.len();
                let function =
                    evaluator.push_arguments(frame, callee, frame.body.list(arguments))?;
                evaluator.enter(frame, id, function, base, |evaluator, callee, value| {
                    self.conjunction(evaluator, callee, value)
                })?;
                evaluator.stack.truncate(base);
                Ok(())
            }
            _ => {
                let formula = evaluator.formula(frame, id)?;
                let count = evaluator
                    .store
                    .arena
                    .conjuncts(formula)
                    .take(self.wanted - self.found.len())
                    .count();
                let shown = &self.bindings[..self.bindings.len().min(8)];
                self.found.extend(std::iter::repeat_n(SmolStr::from(shown.join(", ")), count));
                Ok(())
            }
        })
    }

    fn binders<'db>(
        &mut self,
        evaluator: &mut Evaluator<'db>,
        frame: &Frame<'db>,
        binders: &[ExprId],
        operand: ExprId,
    ) -> EvalResult<()> {
        let Some((&binder, inner)) = binders.split_first() else {
            return self.conjunction(evaluator, frame, operand);
        };
        evaluator.for_each_binding(frame, binder, |evaluator, local| {
            let value = *evaluator.local(frame, local);
            self.bindings.push(format!(
                "{} = {}",
                frame.body.local(local).name,
                evaluator.show(value)
            ));
            with_stack(|| self.binders(evaluator, frame, inner, operand))?;
            self.bindings.pop();
            Ok(())
        })
    }
}

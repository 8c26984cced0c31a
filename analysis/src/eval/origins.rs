//! The expression and the bindings behind each top-level conjunct, found by evaluating an item
//! again along its conjunctions. Runs that need neither never pay for them.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;
use tlsf_syntax::{Op, with_stack};

use super::evaluator::{Evaluator, Frame};
use super::failure::EvalResult;
use crate::db::{Db, FileInput, Item};
use crate::hir::lower::{Expr, ExprId, ItemKind, body};

/// More would fill a message.
const MOST_SHOWN_BINDINGS: usize = 8;

#[derive(Clone)]
pub(crate) struct Derivation {
    /// As in `i = 0, j = 2`.
    pub bindings: SmolStr,
    /// The operand of the item's own conjunctions that it stems from.
    pub expr: ExprId,
    /// That is a call or a name, and gives other conjuncts with the same bindings.
    pub is_ambiguous: bool,
}

/// For up to `wanted` of the item's first conjuncts. The list ends early if the budget runs out.
pub(crate) fn derivations(db: &dyn Db, item: Item, wanted: usize) -> Vec<Derivation> {
    let mut walk = ConjunctWalk { found: Vec::new(), wanted, bindings: Vec::new(), calls: 0 };
    if let ItemKind::Formula(formula) = body(db, item).kind {
        let mut evaluator = Evaluator::shared(db, FileInput::get(db).limits(db).steps);
        let _ended_early =
            evaluator.inside(item, |evaluator, frame| walk.conjunction(evaluator, frame, formula));
    }
    walk.found
}

/// Otherwise no conjunct of the item has bindings.
pub(crate) fn may_bind(db: &dyn Db, item: Item) -> bool {
    let binds = |expr: &Expr| matches!(expr, Expr::Call { .. } | Expr::Big { op: Op::BigAnd, .. });
    body(db, item).exprs.iter().any(binds)
}

struct ConjunctWalk {
    found: Vec<Derivation>,
    wanted: usize,
    bindings: Vec<String>,
    /// How deep the walk is in the bodies of functions.
    calls: usize,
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
                let (base, first) = (evaluator.stack.len(), self.found.len());
                let function =
                    evaluator.push_arguments(frame, callee, frame.body.list(arguments))?;
                let walked =
                    evaluator.enter(frame, id, function, base, |evaluator, callee, value| {
                        self.calls += 1;
                        let walked = self.conjunction(evaluator, callee, value);
                        self.calls -= 1;
                        walked
                    });
                if self.calls == 0 {
                    attribute_to_call(&mut self.found[first..], id);
                }
                walked?;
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
                let shown = &self.bindings[..self.bindings.len().min(MOST_SHOWN_BINDINGS)];
                let is_ambiguous = count > 1 && matches!(frame.body.expr(id), Expr::Global(_));
                let found =
                    Derivation { bindings: shown.join(", ").into(), expr: id, is_ambiguous };
                self.found.extend(std::iter::repeat_n(found, count));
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

fn attribute_to_call(conjuncts: &mut [Derivation], call: ExprId) {
    let distinct = FxHashSet::from_iter(conjuncts.iter().map(|it| &it.bindings)).len();
    let is_ambiguous = distinct < conjuncts.len();
    for conjunct in conjuncts {
        (conjunct.expr, conjunct.is_ambiguous) = (call, is_ambiguous);
    }
}

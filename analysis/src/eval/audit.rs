//! Finds the places where SyFCo would evaluate an item to something else.

use tlsf_syntax::Op;

use super::evaluate;
use super::evaluator::{Evaluator, Frame};
use super::failure::EvalResult;
use crate::code::Code;
use crate::db::{Db, FileInput, Item};
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use crate::hir::lower::{ExprId, Guard};

/// A warning is not worth more time than this; what was found until then is reported.
const BUDGET: u64 = 10_000_000;

/// How deep the calls of a clause that is not taken are followed.
const TRIAL_DEPTH: u32 = 1000;

#[derive(Default)]
pub(super) struct Audit(Vec<ItemDiagnostic>);

#[derive(PartialEq, Eq)]
pub(crate) struct Differences {
    pub problems: Vec<ItemDiagnostic>,
    pub steps: u64,
}

/// The constants that the item uses are not looked into: each has an audit of its own.
#[salsa::tracked]
pub(crate) fn syfco_differences(db: &dyn Db, item: Item) -> Differences {
    let needed_anyway = evaluate(db, item).total_steps - evaluate(db, item).steps;
    let mut evaluator = Evaluator::shared(db, BUDGET.min(FileInput::get(db).limits(db).steps));
    evaluator.audit = Some(Audit::default());
    let _reported_by_evaluate = evaluator.item(item);
    Differences {
        steps: evaluator.total_steps().saturating_sub(needed_anyway),
        problems: evaluator.audit.take().map_or_else(Vec::new, |audit| audit.0),
    }
}

impl<'db> Evaluator<'db> {
    pub fn audit_empty_range(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        first: i64,
        last: i64,
    ) {
        let site = frame.item.at(ItemPart::Operator(id));
        if let Some(Audit(found)) =
            self.audit.as_mut().filter(|audit| audit.0.iter().all(|known| known.site != site))
        {
            let message = format!(
                "`{}[{first}:{last}]` has no steps and is `false`, but SyFCo makes it `true`",
                op.symbol()
            );
            found.push(ItemDiagnostic::new(Code::SyfcoDiffers, site, message));
        }
    }

    /// SyFCo evaluates every clause whose guard holds, and takes the smallest value.
    #[cold]
    pub fn audit_later_clauses(&mut self, frame: &Frame<'db>, taken: usize) {
        let Some(Audit(mut found)) = self.audit.take() else { return };
        let (stack, calls_left) = (self.stack.len(), self.calls_left);
        self.calls_left = calls_left.min(TRIAL_DEPTH);
        for index in taken + 1..frame.body.clauses().len() {
            let site = frame.item.at(ItemPart::Clause(index as u32));
            if found.iter().any(|known| known.site == site) {
                continue;
            }
            let difference = self.other_value(frame, taken, index).unwrap_or_else(|_| {
                (!self.unwinding.out_of_steps).then(|| {
                    "SyFCo evaluates this later one too, which fails or does not end".to_owned()
                })
            });
            self.stack.truncate(stack);
            if let Some(difference) = difference {
                let name = frame.body.own_name();
                let call = if frame.body.arity().is_some() {
                    self.show_call(name, self.arguments(frame))
                } else {
                    format!("`{name}`")
                };
                let message =
                    format!("two clauses apply to {call}. The first counts, but {difference}");
                found.push(ItemDiagnostic::new(Code::SyfcoDiffers, site, message).with_related(
                    frame.item.at(ItemPart::Clause(taken as u32)),
                    "the clause that is taken",
                ));
            }
        }
        (self.calls_left, self.audit) = (calls_left, Some(Audit(found)));
    }

    fn other_value(
        &mut self,
        frame: &Frame<'db>,
        taken: usize,
        other: usize,
    ) -> EvalResult<Option<String>> {
        let clauses = frame.body.clauses();
        let applies = match clauses[other].guard {
            Guard::Always => true,
            Guard::Otherwise => false,
            Guard::When(guard) => self.holds(frame, guard)?,
        };
        // If the taken clause fails, that is an error and not a difference.
        let Some(Ok(first)) = applies.then(|| self.eval(frame, clauses[taken].value)) else {
            return Ok(None);
        };
        let second = self.eval(frame, clauses[other].value)?;
        Ok(match (first, second) {
            _ if first == second => None,
            (super::Value::Number(first), super::Value::Number(second)) if first < second => None,
            _ => Some(format!(
                "SyFCo takes the smaller of `{}` and `{}` in its own order",
                self.show(first),
                self.show(second)
            )),
        })
    }
}

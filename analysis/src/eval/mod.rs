//! Evaluation: from an item and the parameters to values and formulas.
//!
//! Each item is evaluated into a store of its own, which lives and dies with the query's result.

mod arithmetic;
mod audit;
mod calls;
mod enums;
mod evaluator;
mod expressions;
mod failure;
mod loops;
mod origins;
mod probe;
mod value;

use crate::db::{Db, FileInput, Item};
use crate::hir::lower::{ItemKind, body};
use tlsf_ltl::formula::{Extent, Formula};

pub(crate) use audit::syfco_differences;
use evaluator::Evaluator;
pub(crate) use failure::EvalError;
pub(crate) use origins::origins;
pub(crate) use probe::{EditorProbe, Instances};
pub(crate) use value::{Store, Value, enum_value};

/// From so many expressions on, their number tells how many formulas an item makes.
const LARGE_BODY: usize = 4096;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Evaluation {
    pub store: Store,
    pub value: Result<Value, EvalError>,
    /// What the item adds to MAIN: its formula, or for a bus the constraint of its enum.
    pub formula: Formula,
    pub extent: Extent,
    pub steps: u64,
}

/// The value of a parameter, constant, bus or formula.
#[salsa::tracked]
pub(crate) fn evaluate(db: &dyn Db, item: Item) -> Evaluation {
    let mut evaluator = Evaluator::new(db, FileInput::get(db).limits(db).steps);
    if let count @ LARGE_BODY.. = body(db, item).unrepeated_count() {
        // About half of the expressions are names that have come before.
        evaluator.store.arena.expect(count / 2);
    }
    let outcome = tlsf_syntax::with_stack(|| {
        let value = evaluator.item(item)?;
        let formula = match (&body(db, item).kind, value) {
            (ItemKind::Formula(_), Value::Formula(formula)) => formula,
            (ItemKind::EnumBus(_), Value::Bus { symbol, .. }) => {
                evaluator.enum_constraint(item, symbol)?
            }
            _ => Formula::TRUE,
        };
        Ok((value, formula))
    });
    let (value, formula) = match outcome {
        Ok((value, formula)) => (Ok(value), formula),
        Err(stop) => (Err(evaluator.failure(stop)), Formula::TRUE),
    };
    let steps = evaluator.steps_taken();
    // What a failed evaluation built may be as large as the budget allows, and is of no use.
    let mut store = if value.is_ok() { evaluator.store } else { Store::default() };
    store.arena.shrink_to_fit();
    Evaluation { extent: store.arena.extent(formula), store, value, formula, steps }
}

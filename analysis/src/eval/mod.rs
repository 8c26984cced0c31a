//! Evaluation: from an item and the parameters to values and formulas.
//!
//! Each item is a query. Its value is an id in the store that the whole document shares, so an item
//! that uses a constant does not copy it.

mod arithmetic;
mod audit;
mod calls;
mod comparisons;
mod declarations;
mod encoder;
mod enums;
mod equations;
mod evaluator;
mod expressions;
mod failure;
mod instances;
mod linear;
mod loops;
mod notes;
mod numbers;
mod origins;
mod probe;
mod spelling;
mod store;
mod terms;
mod value;

use rustc_hash::FxHashSet;

use crate::db::{Db, FileInput, Item};
use crate::hir::lower::{ItemKind, body};
use tlsf_ltl::formula::{Extent, Formula};

pub(crate) use audit::syfco_differences;
use evaluator::Evaluator;
pub(crate) use failure::EvalError;
pub(crate) use instances::{BoundValue, InstanceValues, Shape, Wires, instances_of};
pub(crate) use notes::{NumberNotes, Outcomes};
pub(crate) use origins::{Derivation, derivations, may_bind};
pub(crate) use probe::{EditorProbe, Instances};
pub(crate) use store::shared_store;
pub(crate) use terms::Domain;
pub(crate) use value::{Store, Value, enum_value};

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Evaluation {
    pub value: Result<Value, EvalError>,
    /// What the item adds to MAIN: its formula, or the constraint of an enum or range.
    pub formula: Formula,
    pub extent: Extent,
    /// Without those of the constants that it uses.
    pub steps: u64,
    /// At least these were taken by it and all that it uses.
    pub total_steps: u64,
    /// The constants of DEFINITIONS that it needed itself.
    constants: Box<[Item]>,
    /// `None` if it compares no numbers that depend on signals.
    pub notes: Option<Box<NumberNotes>>,
    /// It has notes, or a constant that it needs has.
    pub uses_numbers: bool,
}

/// The value of a parameter, constant, bus or formula.
#[salsa::tracked]
pub(crate) fn evaluate(db: &dyn Db, item: Item) -> Evaluation {
    let _span = tracing::trace_span!("evaluate", ?item).entered();
    let mut evaluator = Evaluator::shared(db, FileInput::get(db).limits(db).steps);
    let outcome = tlsf_syntax::with_stack(|| {
        let value = evaluator.item(item)?;
        let formula = match (&body(db, item).kind, value) {
            (ItemKind::Formula(_), Value::Formula(formula)) => formula,
            (kind, _) if kind.is_bus() => evaluator.constraint(item, value)?,
            _ => Formula::TRUE,
        };
        Ok((value, formula))
    });
    let (value, formula) = match outcome {
        Ok((value, formula)) => (Ok(value), formula),
        Err(stop) => (Err(evaluator.failure(stop)), Formula::TRUE),
    };
    // What a failed evaluation built may be as large as the budget allows, and is of no use.
    if value.is_ok() {
        evaluator.store.keep();
    }
    let notes = if value.is_ok() {
        evaluator.notes.take().map(|notes| Box::new(notes.found))
    } else {
        None
    };
    Evaluation {
        uses_numbers: notes.is_some() || evaluator.used.have_notes,
        notes,
        value,
        formula,
        extent: evaluator.store.arena.extent(formula),
        steps: evaluator.steps_taken(),
        total_steps: evaluator.total_steps(),
        constants: evaluator.used.definitions.as_slice().into(),
    }
}

/// The constants that an evaluation needed, directly or not, and that are not in `seen` yet.
pub(crate) fn new_constants(
    db: &dyn Db,
    evaluation: &Evaluation,
    seen: &mut FxHashSet<Item>,
) -> Vec<Item> {
    let (mut found, mut direct) = (Vec::new(), &evaluation.constants);
    for position in 0.. {
        found.extend(direct.iter().copied().filter(|&constant| seen.insert(constant)));
        let Some(&next) = found.get(position) else { break };
        direct = &evaluate(db, next).constants;
    }
    found
}

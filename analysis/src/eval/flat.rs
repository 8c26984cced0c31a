//! Evaluates many flat formulas into one arena: those of signals, bits of buses and connectives.
//!
//! Each of their expressions is evaluated, and that fails on an operand of the wrong kind, so they
//! need no inference. Their steps have a bound that does not depend on what the arena holds.

use super::Value;
use super::evaluator::{Evaluator, STEPS_BETWEEN_CHECKS, STEPS_PER_NODE, STEPS_PER_STACK_LEVEL};
use crate::db::{Db, Document, Item};
use crate::formula::{Arena, Formula};
use crate::lower::{FlatBody, Size};
use crate::resolve::{Global, GlobalKind, scope};

/// The work on one expression, which makes at most one node.
const STEPS_PER_EXPRESSION: u64 = 2;

pub(crate) struct Flat {
    pub arena: Arena,
    pub formulas: Vec<Formula>,
    /// At least what they would take as items of their own.
    pub most_steps: u64,
}

/// Gives nothing if a formula has an error, a name that is not flat, or might be over the budget
/// of an item.
pub(crate) fn evaluate_flat(db: &dyn Db, item: Item, flat: &FlatBody) -> Option<Flat> {
    let FlatBody { body, variables, formulas } = flat;
    let values = &scope(db).values;
    let globals: Vec<_> = body.names.iter().map(|name| values.get(name).copied()).collect();
    if !globals.iter().all(|global| global.is_some_and(is_flat_name)) {
        return None;
    }
    let budget = Document::get(db).limits(db).steps;
    let steps = formulas.iter().map(|&(_, size)| most_steps(size, budget));
    let most_steps = steps.map(|steps| (steps <= budget).then_some(steps)).sum::<Option<_>>()?;

    let mut evaluator = Evaluator::new(db, u64::MAX);
    evaluator.store.arena.expect(body.exprs.len());
    evaluator.store.arena.expect_names(body.names.len());
    let frame = evaluator.new_frame(item, body, &globals);
    let formulas = tlsf_syntax::with_stack(|| {
        for &value in variables {
            let value = evaluator.formula(&frame, value).ok()?;
            evaluator.stack.push(Value::Formula(value));
        }
        formulas.iter().map(|&(id, _)| evaluator.formula(&frame, id).ok()).collect::<Option<_>>()
    })?;
    Some(Flat { arena: evaluator.store.arena, formulas, most_steps })
}

fn is_flat_name(global: Global) -> bool {
    matches!(global.kind, GlobalKind::Signal | GlobalKind::Bus | GlobalKind::Parameter)
}

fn most_steps(size: Size, budget: u64) -> u64 {
    let count = u64::from(size.expressions);
    // The stack is paid for only from the first check of the budget on.
    let is_checked = count * STEPS_PER_EXPRESSION >= STEPS_BETWEEN_CHECKS.min(budget);
    let stack = if is_checked { u64::from(size.height) * STEPS_PER_STACK_LEVEL } else { 0 };
    count * (STEPS_PER_EXPRESSION + STEPS_PER_NODE) + stack
}

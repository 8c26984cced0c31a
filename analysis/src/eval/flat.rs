//! Evaluates many flat formulas into one arena: those of signals, bits of buses and connectives.
//!
//! Each of their expressions is evaluated, and that fails on an operand of the wrong kind, so they
//! need no inference. Their steps have a bound that does not depend on what the arena holds.

use super::Value;
use super::evaluator::{Evaluator, STEPS_BETWEEN_CHECKS, STEPS_PER_NODE, STEPS_PER_STACK_LEVEL};
use crate::db::{Db, Item};
use crate::formula::{Arena, Formula};
use crate::lower::{FlatBody, Size};
use crate::resolve::{Global, GlobalKind, scope};

/// The work on one expression, which makes at most one node.
const STEPS_PER_EXPRESSION: u64 = 2;

pub(crate) struct Flat {
    pub arena: Arena,
    pub formulas: Vec<Formula>,
}

/// Gives nothing if a formula has an error, or a name that is not flat. `hole` counts as a signal.
pub(crate) fn evaluate_flat(
    db: &dyn Db,
    item: Item,
    flat: &FlatBody,
    hole: Option<&str>,
) -> Option<Flat> {
    let (FlatBody { body, variables, formulas }, scope) = (flat, scope(db));
    let meaning = |name: &str| match hole {
        Some(hole) if name == hole => Some(Global { item, kind: GlobalKind::Signal }),
        _ => scope.value(name),
    };
    scope.outer_signals.iter().for_each(|signals| signals.prefetch(&body.names));
    let globals: Vec<_> = body.names.iter().map(|name| meaning(name)).collect();
    if !globals.iter().all(|global| global.is_some_and(is_flat_name)) {
        return None;
    }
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
    Some(Flat { arena: evaluator.store.arena, formulas })
}

fn is_flat_name(global: Global) -> bool {
    matches!(global.kind, GlobalKind::Signal | GlobalKind::Bus | GlobalKind::Parameter)
}

/// At least what a formula of this size takes as an item, unless that is over the budget.
pub(crate) fn most_steps(size: Size, budget: u64) -> Option<u64> {
    let count = u64::from(size.expressions);
    // The stack is paid for only from the first check of the budget on.
    let is_checked = count * STEPS_PER_EXPRESSION >= STEPS_BETWEEN_CHECKS.min(budget);
    let stack = if is_checked { u64::from(size.height) * STEPS_PER_STACK_LEVEL } else { 0 };
    Some(count * (STEPS_PER_EXPRESSION + STEPS_PER_NODE) + stack).filter(|&steps| steps <= budget)
}

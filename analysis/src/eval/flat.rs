//! Evaluates many flat formulas into one arena: those of signals, bits of buses and connectives.
//!
//! Each of their expressions is evaluated, and that fails on an operand of the wrong kind, so they
//! need no inference. Their steps have a bound that does not depend on what the arena holds.

use super::evaluator::{Evaluator, STEPS_BETWEEN_CHECKS, STEPS_PER_NODE, STEPS_PER_STACK_LEVEL};
use crate::db::{Db, Document, Item};
use crate::formula::{Arena, Binary, Formula, Unary};
use crate::lower::{Body, Expr, ExprId};
use crate::resolve::{Global, GlobalKind, scope};

/// The work on one expression, which makes at most one node.
const STEPS_PER_EXPRESSION: u64 = 2;

pub(crate) struct Flat {
    pub arena: Arena,
    pub formulas: Vec<Formula>,
    /// At least what they would take as items of their own.
    pub most_steps: u64,
}

/// Gives nothing if a formula is not flat, has an error, or might be over the budget of an item.
pub(crate) fn evaluate_flat(
    db: &dyn Db,
    item: Item,
    body: &Body,
    roots: &[ExprId],
) -> Option<Flat> {
    let values = &scope(db).values;
    let globals: Vec<_> = body.names.iter().map(|name| values.get(name).copied()).collect();
    if !body.problems.is_empty() || !globals.iter().all(|global| global.is_some_and(is_flat_name)) {
        return None;
    }
    let (sizes, budget) = (flat_sizes(body)?, Document::get(db).limits(db).steps);
    let steps = roots.iter().map(|root| sizes[root.0 as usize].most_steps(budget));
    let most_steps = steps.map(|steps| (steps <= budget).then_some(steps)).sum::<Option<_>>()?;
    drop(sizes);

    let mut evaluator = Evaluator::new(db, u64::MAX);
    evaluator.store.arena.expect(body.exprs.len() / 2);
    let frame = evaluator.new_frame(item, body, &globals);
    let formulas = tlsf_syntax::with_stack(|| {
        roots.iter().map(|&root| evaluator.formula(&frame, root).ok()).collect::<Option<_>>()
    })?;
    Some(Flat { arena: evaluator.store.arena, formulas, most_steps })
}

fn is_flat_name(global: Global) -> bool {
    matches!(global.kind, GlobalKind::Signal | GlobalKind::Bus | GlobalKind::Parameter)
}

/// Of an expression as it stands in the text, where nothing is shared.
#[derive(Clone, Copy, Default)]
struct Size {
    expressions: u32,
    height: u32,
}

impl Size {
    fn most_steps(self, budget: u64) -> u64 {
        let count = u64::from(self.expressions);
        // The stack is paid for only from the first check of the budget on.
        let is_checked = count * STEPS_PER_EXPRESSION >= STEPS_BETWEEN_CHECKS.min(budget);
        let stack = if is_checked { u64::from(self.height) * STEPS_PER_STACK_LEVEL } else { 0 };
        count * (STEPS_PER_EXPRESSION + STEPS_PER_NODE) + stack
    }
}

/// The size of each expression, if all are flat.
fn flat_sizes(body: &Body) -> Option<Vec<Size>> {
    let mut sizes: Vec<Size> = Vec::with_capacity(body.exprs.len());
    for &expr in &body.exprs {
        let (of, none) = (|id: ExprId| sizes[id.0 as usize], Size::default());
        let (left, right) = match expr {
            Expr::Global(_) | Expr::Bool(_) | Expr::Number(_) => (none, none),
            Expr::Unary(op, operand) if Unary::of(op).is_some() => (of(operand), none),
            Expr::Binary(op, left, right) if Binary::of(op).is_some() => (of(left), of(right)),
            Expr::Index { bus, index } => (of(bus), of(index)),
            Expr::Steps { bounds, operand, .. } if body.list(bounds).is_empty() => {
                (of(operand), none)
            }
            _ => return None,
        };
        sizes.push(Size {
            expressions: 1 + left.expressions + right.expressions,
            height: 1 + left.height.max(right.height),
        });
    }
    Some(sizes)
}

//! Pushing `G`, `F` and `X` inwards.

use rustc_hash::FxHashMap;

use super::{Direction, TransformPlan};
use crate::formula::Binary::*;
use crate::formula::Unary::*;
use crate::formula::traversal::{Memo, linear_budget};
use crate::formula::{Arena, Formula, Node, Unary};
use crate::objection::Ground;
use crate::objection::Objection;

pub fn run(
    arena: &mut Arena,
    roots: &mut [Formula],
    plan: &TransformPlan,
) -> Result<(), Objection> {
    let pushed = |op| {
        Some(Direction::Inwards)
            == match op {
                Globally => plan.globally,
                Finally => plan.finally,
                _ => None,
            }
    };
    if pushed(Globally) || pushed(Finally) {
        distribute(arena, roots, pushed, plan.finite);
    }
    if plan.next != Some(Direction::Inwards) {
        return Ok(());
    }
    push_next(arena, roots, |_, node| match node {
        Node::Binary(And | Or, ..) => true,
        Node::Binary(Until | Release | WeakUntil, ..) => !plan.finite,
        Node::Unary(op @ (Globally | Finally), _) => !plan.finite && !pushed(op),
        _ => false,
    })
}

/// Leaves `X` only before signals and their negations, in formulas over infinite traces that have
/// no other temporal operator.
pub fn next_to_signals(arena: &mut Arena, roots: &mut [Formula]) -> Result<(), Objection> {
    push_next(arena, roots, |arena, node| match node {
        Node::Atom(_) => false,
        Node::Unary(Not, operand) => !matches!(arena.node(operand), Node::Atom(_)),
        _ => true,
    })
}

/// `G` over `&&` and `F` over `||`.
fn distribute(
    arena: &mut Arena,
    roots: &mut [Formula],
    pushed: impl Fn(Unary) -> bool,
    finite: bool,
) {
    // A formula, and the operator that has come down to it.
    let mut memo = Memo::<(Formula, Option<Unary>), Formula>::default();
    for root in roots {
        *root = memo.solve((*root, None), |memo, (formula, above)| {
            match (above, arena.node(formula)) {
                (_, Node::Unary(op, operand)) if pushed(op) && above.is_none_or(|it| it == op) => {
                    memo.get((operand, Some(op)))
                }
                (None, _)
                | (Some(Globally), Node::Binary(And, ..))
                | (Some(Finally), Node::Binary(Or, ..)) => {
                    memo.rebuild(arena, formula, |operand| (operand, above))
                }
                (_, Node::Unary(Next, _)) if !finite => {
                    memo.rebuild(arena, formula, |operand| (operand, above))
                }
                (Some(op), _) => Some(arena.unary(op, memo.get((formula, None))?)),
            }
        });
    }
}

/// A row of next operators: `count` times `op`, inside the row `outer`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NextRun {
    outer: Option<u32>,
    op: Unary,
    count: u32,
}

/// Interned rows, and the formulas that they have been put before.
#[derive(Default)]
struct Rows {
    rows: Vec<NextRun>,
    ids: FxHashMap<NextRun, u32>,
    /// `op f`, `op op f` and so on, so that a row of one operator is applied in one step.
    towers: FxHashMap<(Unary, Formula), Vec<Formula>>,
    work: usize,
}

impl Rows {
    fn extend(&mut self, row: Option<u32>, op: Unary) -> u32 {
        let longer = match row.map(|id| self.rows[id as usize]) {
            Some(last) if last.op == op => NextRun { count: last.count + 1, ..last },
            _ => NextRun { outer: row, op, count: 1 },
        };
        *self.ids.entry(longer).or_insert_with(|| {
            self.rows.push(longer);
            self.rows.len() as u32 - 1
        })
    }

    fn apply(&mut self, arena: &mut Arena, mut row: Option<u32>, mut formula: Formula) -> Formula {
        while let Some(NextRun { outer, op, count }) = row.map(|id| self.rows[id as usize]) {
            let tower = self.towers.entry((op, formula)).or_default();
            self.work += 1 + (count as usize).saturating_sub(tower.len());
            while tower.len() < count as usize {
                tower.push(arena.unary(op, tower.last().copied().unwrap_or(formula)));
            }
            (row, formula) = (outer, tower[count as usize - 1]);
        }
        formula
    }
}

/// The result itself can be quadratic in a shared formula, since `X X a` and `X X b` share
/// nothing. Past a linear budget it is refused.
fn push_next(
    arena: &mut Arena,
    roots: &mut [Formula],
    passes: impl Fn(&Arena, Node) -> bool,
) -> Result<(), Objection> {
    let budget = linear_budget(arena);
    let mut rows = Rows::default();
    let mut memo = Memo::<(Formula, Option<u32>), Formula>::default();
    for root in roots {
        *root = memo.solve((*root, None), |memo, (formula, row)| {
            rows.work += 1;
            match arena.node(formula) {
                _ if rows.work > budget => Some(formula),
                Node::Unary(op @ (Next | StrongNext), operand) => {
                    memo.get((operand, Some(rows.extend(row, op))))
                }
                node if row.is_none() || passes(arena, node) => {
                    memo.rebuild(arena, formula, |operand| (operand, row))
                }
                _ => Some(rows.apply(arena, row, memo.get((formula, None))?)),
            }
        });
    }
    if rows.work > budget {
        let message = format!("pushing `X` inwards needs more than {budget} new operators");
        return Err(Objection::new(Ground::LimitExceeded, message));
    }
    Ok(())
}

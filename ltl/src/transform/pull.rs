//! Pulling `G`, `F` and `X` outwards, and flattening chains of `&&` and `||`.

use super::{Direction, TransformPlan};
use crate::formula::Binary::*;
use crate::formula::Unary::*;
use crate::formula::traversal::{Memo, linear_budget, operands_and_work};
use crate::formula::{Arena, Binary, Formula, Node, Unary};

struct PullPass<'a> {
    arena: &'a mut Arena,
    plan: &'a TransformPlan,
    /// Merged operands can merge again, level by level, which is more than linear on some shared
    /// formulas. Once this is spent, the remaining operators stay where they are.
    budget: usize,
}

pub fn run(arena: &mut Arena, roots: &mut [Formula], plan: &TransformPlan) {
    let mut pass = PullPass { budget: linear_budget(arena), arena, plan };
    if pass.regroups(And) || pass.regroups(Or) {
        let mut memo = Memo::default();
        for root in roots {
            *root = memo.solve(*root, |memo, formula| pass.step(memo, formula));
        }
    }
}

impl PullPass<'_> {
    fn pulls(&self, op: Unary) -> bool {
        Some(Direction::Outwards)
            == match op {
                Next | StrongNext => self.plan.next,
                Globally => self.plan.globally,
                Finally => self.plan.finally,
                _ => None,
            }
    }

    /// The operators that distribute over the connective, in the order of their merged operands.
    fn distributing(connective: Binary) -> [Unary; 3] {
        [Next, StrongNext, if connective == And { Globally } else { Finally }]
    }

    fn regroups(&self, connective: Binary) -> bool {
        self.plan.simplify.is_some()
            || Self::distributing(connective).into_iter().any(|op| self.pulls(op))
    }

    /// Every formula that a step asks for is shorter than its own, so the steps end.
    fn step(&mut self, memo: &mut Memo<Formula, Formula>, formula: Formula) -> Option<Formula> {
        self.budget = self.budget.saturating_sub(1);
        match self.arena.node(formula) {
            _ if self.budget == 0 => memo.rebuild(self.arena, formula, |operand| operand),
            Node::Binary(op @ (And | Or), ..) if self.regroups(op) => self.chain(memo, op, formula),
            _ => {
                let rebuilt = memo.rebuild(self.arena, formula, |operand| operand)?;
                Some(match self.exchange(rebuilt) {
                    Some((op, inside)) => self.arena.unary(op, memo.get(inside)?),
                    None => rebuilt,
                })
            }
        }
    }

    fn chain(
        &mut self,
        memo: &mut Memo<Formula, Formula>,
        connective: Binary,
        formula: Formula,
    ) -> Option<Formula> {
        let (parts, work) = operands_and_work(self.arena, connective, formula);
        self.budget = self.budget.saturating_sub(work);
        let mut groups = Self::distributing(connective).map(|op| (op, Vec::new()));
        let mut rest = Vec::new();
        for part in memo.all(parts)? {
            let group = match self.arena.node(part) {
                Node::Unary(op, body) if self.pulls(op) => {
                    groups.iter_mut().find(|group| group.0 == op).zip(Some(body))
                }
                _ => None,
            };
            match group {
                Some(((_, bodies), body)) => bodies.push(body),
                None => rest.push(part),
            }
        }
        for (op, bodies) in groups {
            let merged = match bodies[..] {
                [] => continue,
                [only] => only,
                _ => memo.get(self.arena.fold(connective, bodies))?,
            };
            rest.push(self.arena.unary(op, merged));
        }
        Some(self.arena.fold(connective, rest))
    }

    /// On infinite traces `X` commutes with the future operators. Returns the operator that moves
    /// to the front, and what it leaves behind. `X` goes furthest if it is pulled.
    fn exchange(&mut self, formula: Formula) -> Option<(Unary, Formula)> {
        if self.plan.finite {
            return None;
        }
        let next = self.pulls(Next);
        match self.arena.node(formula) {
            Node::Unary(outer, operand) => {
                let Node::Unary(inner, body) = self.arena.node(operand) else { return None };
                let moves = match (outer, inner) {
                    (Not | Globally | Finally, Next) => next,
                    (Next, Globally | Finally) => !next && self.pulls(inner),
                    _ => false,
                };
                moves.then(|| (inner, self.arena.unary(outer, body)))
            }
            Node::Binary(op @ (Until | Release | WeakUntil), left, right) if next => {
                match (self.arena.node(left), self.arena.node(right)) {
                    (Node::Unary(Next, left), Node::Unary(Next, right)) => {
                        Some((Next, self.arena.binary(op, left, right)))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

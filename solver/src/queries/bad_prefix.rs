//! What a prefix must show to be informative (Kupferman and Vardi).
//!
//! The *evidence* for a value of a formula is a co-safety formula that holds on a finite trace
//! exactly if Kleene's logic gives that value there. Above its subformulas without future operators,
//! it has only `&&`, `||`, `X[!]`, `U`, `Y` and `S`. So it stays true as the trace goes on.

use tlsf_ltl::export::operator;
use tlsf_ltl::formula::traversal::Memo;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};

/// For each root, the evidence that it is false. That is `false` if no prefix can show it.
pub fn of_failure(arena: &mut Arena, roots: &[Formula]) -> Vec<Formula> {
    let mut looks_ahead = vec![false; arena.count()];
    for formula in arena.reachable(roots.iter().copied()) {
        let node = arena.node(formula);
        looks_ahead[formula.index()] = operator(node).is_some_and(|it| it.is_future())
            || node.operands().any(|it| looks_ahead[it.index()]);
    }
    let (mut builder, mut memo) = (Builder { arena, looks_ahead }, Memo::default());
    let mut failure = |&root| memo.solve((root, false), |memo, key| builder.evidence(memo, key));
    roots.iter().map(&mut failure).collect()
}

/// For each root, a formula that holds on a finite trace unless that already shows the root to fail.
pub fn unrefuted(arena: &mut Arena, roots: &[Formula]) -> Vec<Formula> {
    of_failure(arena, roots).into_iter().map(|it| arena.unary(Unary::Not, it)).collect()
}

struct Builder<'a> {
    arena: &'a mut Arena,
    looks_ahead: Vec<bool>,
}

impl Builder<'_> {
    fn evidence(
        &mut self,
        memo: &mut Memo<(Formula, bool), Formula>,
        (formula, value): (Formula, bool),
    ) -> Option<Formula> {
        use {Binary::*, Unary::*};
        Some(match self.arena.node(formula) {
            Node::Constant(constant) => Formula::constant(constant == value),
            Node::Unary(Not, operand) => memo.get((operand, !value))?,
            Node::Unary(op, operand) if self.looks_ahead[formula.index()] => {
                let operand = memo.get((operand, value))?;
                match (op, value) {
                    (Finally, true) | (Globally, false) => {
                        self.until(Until, Formula::TRUE, operand)
                    }
                    (Finally | Globally, _) => Formula::FALSE,
                    (Previous, true) => self.step(Previous, operand),
                    (Previous, false) => {
                        let (before, first) = (self.step(Previous, operand), self.first_step());
                        self.junction(Or, first, before)
                    }
                    (Once, true) | (Historically, false) => {
                        self.until(Since, Formula::TRUE, operand)
                    }
                    (Once | Historically, _) => self.triggered(Formula::FALSE, operand),
                    _ => self.step(StrongNext, operand),
                }
            }
            Node::Binary(Equivalent, left, right) if self.looks_ahead[formula.index()] => {
                let if_high = memo.both((left, true), (right, value));
                let ((a, b), (c, d)) = if_high.zip(memo.both((left, false), (right, !value)))?;
                let (if_high, if_low) = (self.junction(And, a, b), self.junction(And, c, d));
                self.junction(Or, if_high, if_low)
            }
            Node::Binary(op, left, right) if self.looks_ahead[formula.index()] => {
                let (left, right) = memo.both((left, value != (op == Implies)), (right, value))?;
                match (op, value) {
                    (And, true) | (Or | Implies, false) => self.junction(And, left, right),
                    (Until | WeakUntil, true) | (Release, false) => self.until(Until, left, right),
                    (Until | WeakUntil | Release, _) => {
                        let both = self.junction(And, left, right);
                        self.until(Until, right, both)
                    }
                    (Since, true) | (Triggered, false) => self.until(Since, left, right),
                    (Since | Triggered, _) => self.triggered(left, right),
                    _ => self.junction(Or, left, right),
                }
            }
            _ if value => formula,
            _ => self.arena.unary(Not, formula),
        })
    }

    fn junction(&mut self, op: Binary, left: Formula, right: Formula) -> Formula {
        let neutral = Formula::constant(op == Binary::And);
        let is_constant = |formula| matches!(formula, Formula::TRUE | Formula::FALSE);
        if right == neutral || (is_constant(left) && left != neutral) {
            left
        } else if left == neutral || is_constant(right) {
            right
        } else {
            self.arena.binary(op, left, right)
        }
    }

    fn step(&mut self, op: Unary, operand: Formula) -> Formula {
        if operand == Formula::FALSE { operand } else { self.arena.unary(op, operand) }
    }

    /// `U` or `S`.
    fn until(&mut self, op: Binary, hold: Formula, goal: Formula) -> Formula {
        match (hold, goal) {
            (Formula::FALSE, _) | (_, Formula::TRUE | Formula::FALSE) => goal,
            _ => self.arena.binary(op, hold, goal),
        }
    }

    fn triggered(&mut self, trigger: Formula, hold: Formula) -> Formula {
        let first = self.first_step();
        let start = self.junction(Binary::Or, trigger, first);
        let goal = self.junction(Binary::And, hold, start);
        self.until(Binary::Since, hold, goal)
    }

    fn first_step(&mut self) -> Formula {
        self.arena.under([Unary::Not, Unary::Previous], Formula::TRUE)
    }
}

#[cfg(test)]
mod tests {
    use tlsf_ltl::random::{Dialect, Random, atoms};

    use super::*;
    use crate::queries::explanation::lasso::prefix;

    #[test]
    fn only_a_formula_that_fails_is_refuted_and_it_stays_so() {
        let mut refuted = 0;
        for seed in 0..5000 {
            let (mut random, mut arena) = (Random::new(seed), Arena::default());
            let atoms = atoms(&mut arena, &["a", "b"]);
            let dialect = Dialect { finite: seed % 2 == 0, past: true };
            let formula = random.formula(&mut arena, &atoms, dialect, 5);
            let (trace, view) =
                (random.trace(&atoms, dialect), unrefuted(&mut arena, &[formula])[0]);
            let lengths = 1..=trace.steps.len();
            let failed =
                Vec::from_iter(lengths.map(|it| !prefix(&trace, it).satisfies(&arena, view)));
            assert!(failed.is_sorted(), "seed {seed}");
            if failed.contains(&true) {
                assert!(!trace.satisfies(&arena, formula), "seed {seed}");
                refuted += 1;
            }
        }
        assert!(refuted > 1000, "{refuted}");
    }
}

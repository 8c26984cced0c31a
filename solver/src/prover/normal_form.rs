//! Structural hashing of LTL formulas, and their decomposition into conjuncts.
//!
//! As in an and-inverter graph, only one of each two dual operators remains: `!`, `&&`, `<->`,
//! `X`, `U`, `W`, `Y` and `S`. Constants are folded, and a conjunction has its operands sorted. So
//! formulas that differ only in such ways become one.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::traversal::{Memo, operands_and_work};
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};

use crate::budget::{Budget, Halt};
use crate::collections::{depth_first, sorted_set};

/// A node of the arena, with its entries in the tables.
const FORMULA_BYTES: usize = 64;
/// The temporal operators that are distributed over one conjunction. Each is copied for every
/// conjunct, so a long chain of them would take quadratic room.
const DEEPEST_DISTRIBUTION: usize = 32;

/// Puts a conjunct back under the operator that was distributed.
type Surround<'a, Forms> = &'a dyn Fn(&mut Forms, Formula) -> Formula;

/// Apart from [`NormalForms::of`], its functions take formulas that are in normal form.
pub struct NormalForms<'a> {
    pub arena: &'a mut Arena,
    pub finite: bool,
    pub budget: &'a Budget<'a>,
}

impl NormalForms<'_> {
    pub fn of(&mut self, formulas: &[Formula]) -> Result<Vec<Formula>, Halt> {
        let (mut memo, mut state) = (Memo::default(), Ok(()));
        let mut step = |memo: &mut Memo<Formula, Formula>, formula| {
            state = state.and_then(|()| self.may_grow());
            if state.is_ok() { self.step(memo, formula) } else { Some(Formula::TRUE) }
        };
        let normal = formulas.iter().map(|&formula| memo.solve(formula, &mut step)).collect();
        state.map(|()| normal)
    }

    fn may_grow(&self) -> Result<(), Halt> {
        self.budget.hold(self.arena.count(), FORMULA_BYTES)?;
        self.budget.spend(2)
    }

    fn step(&mut self, memo: &mut Memo<Formula, Formula>, formula: Formula) -> Option<Formula> {
        Some(match self.arena.node(formula) {
            Node::Constant(_) | Node::Atom(_) => formula,
            Node::Unary(op, operand) => self.unary(op, memo.get(operand)?),
            Node::Binary(op @ (Binary::And | Binary::Or | Binary::Implies), ..) => {
                let sign = op == Binary::And;
                let leaves = self.leaves(formula, sign);
                let normal = memo.all(leaves.iter().map(|leaf| leaf.0))?;
                let signed =
                    normal.into_iter().zip(leaves).map(|(it, leaf)| self.signed(it, leaf.1));
                let signed: Vec<Formula> = signed.collect();
                let conjunction = self.and(signed);
                self.signed(conjunction, sign)
            }
            Node::Binary(op, left, right) => {
                let (left, right) = memo.both(left, right)?;
                self.binary(op, left, right)
            }
        })
    }

    /// The operands of the widest conjunction that the formula is, or without `sign` its negation.
    fn leaves(&self, formula: Formula, sign: bool) -> Vec<(Formula, bool)> {
        let mut leaves = Vec::new();
        let seen = depth_first([(formula, sign)], |(formula, sign), pending| {
            match self.arena.node(formula) {
                Node::Unary(Unary::Not, a) => pending.push((a, !sign)),
                Node::Binary(Binary::And, a, b) if sign => pending.extend([(a, true), (b, true)]),
                Node::Binary(op @ (Binary::Or | Binary::Implies), a, b) if !sign => {
                    pending.extend([(a, op == Binary::Implies), (b, false)])
                }
                _ => leaves.push((formula, sign)),
            }
        });
        self.budget.charge(seen.len() as u64);
        leaves
    }

    pub fn not(&mut self, formula: Formula) -> Formula {
        match self.arena.node(formula) {
            Node::Constant(value) => Formula::constant(!value),
            Node::Unary(Unary::Not, operand) => operand,
            _ => self.arena.unary(Unary::Not, formula),
        }
    }

    fn signed(&mut self, formula: Formula, sign: bool) -> Formula {
        if sign { formula } else { self.not(formula) }
    }

    /// The formula without its `!`, and whether it had none.
    fn unsigned(&self, formula: Formula) -> (Formula, bool) {
        match self.arena.node(formula) {
            Node::Unary(Unary::Not, operand) => (operand, false),
            Node::Constant(value) => (Formula::TRUE, value),
            _ => (formula, true),
        }
    }

    fn operands(&self, conjunction: Formula) -> Vec<Formula> {
        let (operands, work) = operands_and_work(self.arena, Binary::And, conjunction);
        self.budget.charge(work as u64);
        operands
    }

    pub fn and(&mut self, formulas: impl IntoIterator<Item = Formula>) -> Formula {
        let operands = formulas.into_iter().flat_map(|it| self.operands(it));
        let operands = sorted_set(operands.filter(|&operand| operand != Formula::TRUE));
        let clashes = |&operand: &Formula| match self.unsigned(operand) {
            (Formula::TRUE, _) => true,
            (positive, sign) => !sign && operands.binary_search(&positive).is_ok(),
        };
        if operands.iter().any(clashes) {
            return Formula::FALSE;
        }
        self.arena.fold(Binary::And, operands)
    }

    pub fn implies(&mut self, premise: Formula, conclusion: Formula) -> Formula {
        let denied = self.not(conclusion);
        let broken = self.and([premise, denied]);
        self.not(broken)
    }

    fn unary(&mut self, op: Unary, a: Formula) -> Formula {
        match op {
            Unary::Not => self.not(a),
            Unary::Next | Unary::StrongNext if !self.finite => match self.unsigned(a) {
                (Formula::TRUE, _) => a,
                (positive, sign) => {
                    let next = self.arena.unary(Unary::Next, positive);
                    self.signed(next, sign)
                }
            },
            Unary::Next => {
                let denied = self.not(a);
                let broken = self.unary(Unary::StrongNext, denied);
                self.not(broken)
            }
            Unary::StrongNext | Unary::Previous if a == Formula::FALSE => a,
            Unary::StrongNext | Unary::Previous => self.arena.unary(op, a),
            Unary::Finally => self.binary(Binary::Until, Formula::TRUE, a),
            Unary::Globally => self.binary(Binary::Release, Formula::FALSE, a),
            Unary::Once => self.binary(Binary::Since, Formula::TRUE, a),
            Unary::Historically => self.binary(Binary::Triggered, Formula::FALSE, a),
        }
    }

    /// For all but the connectives that [`NormalForms::and`] stands for.
    fn binary(&mut self, op: Binary, a: Formula, b: Formula) -> Formula {
        match op {
            Binary::Equivalent => {
                let ((a, one), (b, other)) = (self.unsigned(a), self.unsigned(b));
                let positive = match (a.min(b), a.max(b)) {
                    _ if a == b => Formula::TRUE,
                    (Formula::TRUE, only) => only,
                    (a, b) => self.arena.binary(op, a, b),
                };
                self.signed(positive, one == other)
            }
            Binary::Release | Binary::Triggered => {
                let dual = if op == Binary::Release { Binary::Until } else { Binary::Since };
                let (a, b) = (self.not(a), self.not(b));
                let broken = self.binary(dual, a, b);
                self.not(broken)
            }
            Binary::WeakUntil if b == Formula::FALSE => self.unary(Unary::Globally, a),
            Binary::WeakUntil if a == Formula::TRUE => a,
            _ if a == Formula::FALSE || a == b || b == Formula::TRUE || b == Formula::FALSE => b,
            _ => self.arena.binary(op, a, b),
        }
    }

    /// Formulas whose conjunction this is, none of them `true`. `G`, `X`, `R` and `W` are
    /// distributed over the conjunctions below them.
    pub fn conjuncts(&mut self, formula: Formula) -> Result<Vec<Formula>, Halt> {
        let mut conjuncts = Vec::new();
        for part in self.distributed(formula, 0)? {
            let (positive, sign) = self.unsigned(part);
            if let Node::Binary(Binary::Equivalent, a, b) = self.arena.node(positive) {
                let b = self.signed(b, sign);
                conjuncts.extend([self.implies(a, b), self.implies(b, a)]);
            } else {
                conjuncts.push(part);
            }
        }
        let mut seen = FxHashSet::from_iter([Formula::TRUE]);
        conjuncts.retain(|&conjunct| seen.insert(conjunct));
        Ok(conjuncts)
    }

    /// Formulas whose disjunction this is, none of them `false`.
    pub fn disjuncts(&mut self, formula: Formula) -> Result<Vec<Formula>, Halt> {
        let denied = self.not(formula);
        Ok(self.conjuncts(denied)?.into_iter().map(|conjunct| self.not(conjunct)).collect())
    }

    fn distributed(&mut self, formula: Formula, depth: usize) -> Result<Vec<Formula>, Halt> {
        let mut found = Vec::new();
        for operand in self.operands(formula) {
            self.may_grow()?;
            self.budget.hold(found.len(), FORMULA_BYTES)?;
            let (positive, sign) = self.unsigned(operand);
            // The operand under the operator that distributes.
            let (inner, around): (_, Surround<Self>) = match (self.arena.node(positive), sign) {
                (Node::Unary(Unary::Next, a), _) | (Node::Unary(Unary::StrongNext, a), false) => {
                    (self.signed(a, sign), &|it, part| it.unary(Unary::Next, part))
                }
                (Node::Binary(Binary::Until, a, b), false) => {
                    let released = self.not(a);
                    (self.not(b), &move |it, part| it.binary(Binary::Release, released, part))
                }
                (Node::Binary(Binary::WeakUntil, a, b), true) => {
                    (a, &move |it, part| it.binary(Binary::WeakUntil, part, b))
                }
                _ => {
                    found.push(operand);
                    continue;
                }
            };
            if depth == DEEPEST_DISTRIBUTION {
                found.push(operand);
                continue;
            }
            for part in self.distributed(inner, depth + 1)? {
                found.push(around(self, part));
            }
        }
        Ok(found)
    }
}

#[cfg(test)]
mod tests {
    use tlsf_ltl::random::{Dialect, Random, atoms};

    use super::*;

    #[test]
    fn normal_forms_and_their_parts_mean_what_the_formula_does() {
        let (budget, mut splits) = (Budget::unlimited(), 0);
        for seed in 0..6000 {
            let (mut random, mut arena) = (Random::new(seed), Arena::default());
            let atoms = atoms(&mut arena, &["a", "b", "c"]);
            let dialect = Dialect { finite: seed % 2 == 0, past: seed % 3 == 0 };
            let formula = random.formula(&mut arena, &atoms, dialect, 1 + seed as usize % 11);
            let mut forms =
                NormalForms { arena: &mut arena, finite: dialect.finite, budget: &budget };
            let normal = forms.of(&[formula]).unwrap()[0];
            assert_eq!(forms.of(&[normal]).unwrap(), [normal], "seed {seed}");
            let (all, any) = (forms.conjuncts(normal).unwrap(), forms.disjuncts(normal).unwrap());
            splits += usize::from(all.len() > 1 || any.len() > 1);
            for _ in 0..8 {
                let trace = random.trace(&atoms, dialect);
                let holds = |&formula: &Formula| trace.satisfies(&arena, formula);
                let found = [holds(&normal), all.iter().all(holds), any.iter().any(holds)];
                assert_eq!(found, [holds(&formula); 3], "seed {seed}");
            }
        }
        assert!(splits > 1000, "{splits} splits");
    }
}

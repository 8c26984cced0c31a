//! Moving negations towards the signals.

use crate::formula::traversal::Memo;
use crate::formula::{Arena, Binary, Formula, Node, Unary};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NegationDepth {
    /// Only the negation in front moves; what it does not reach stays as written.
    Outermost,
    /// All negations move, but `->` and `<->` stay where none reaches them.
    KeepArrows,
    /// Negation normal form. `Y` has no dual in TLSF, so `!` also stays in front of it.
    Full,
}

/// A formula, and whether it is negated.
type SignedFormula = (Formula, bool);

struct NegationPass<'a> {
    arena: &'a mut Arena,
    extent: NegationDepth,
    finite: bool,
}

pub fn run(arena: &mut Arena, roots: &mut [Formula], extent: NegationDepth, finite: bool) {
    let (mut pass, mut memo) = (NegationPass { arena, extent, finite }, Memo::default());
    for root in roots {
        *root = memo.solve((*root, false), |memo, key| pass.step(memo, key));
    }
}

pub fn to_negation_normal_form(arena: &mut Arena, roots: &mut [Formula], finite: bool) {
    run(arena, roots, NegationDepth::Full, finite);
}

/// The negation of a formula, with the `!` moved inwards.
pub fn negate(arena: &mut Arena, formula: Formula, finite: bool) -> Formula {
    let mut pass = NegationPass { arena, extent: NegationDepth::Outermost, finite };
    Memo::default().solve((formula, true), |memo, key| pass.step(memo, key))
}

impl NegationPass<'_> {
    fn step(
        &mut self,
        memo: &mut Memo<SignedFormula, Formula>,
        (formula, negated): SignedFormula,
    ) -> Option<Formula> {
        if !negated && self.extent == NegationDepth::Outermost {
            return Some(formula);
        }
        match self.arena.node(formula) {
            Node::Unary(Unary::Not, operand) => memo.get((operand, !negated)),
            Node::Binary(Binary::Implies, left, right) if self.extent == NegationDepth::Full => {
                let op = if negated { Binary::And } else { Binary::Or };
                self.binary(memo, op, (left, !negated), (right, negated))
            }
            Node::Binary(Binary::Equivalent, left, right) if self.extent == NegationDepth::Full => {
                let both = self.binary(memo, Binary::And, (left, false), (right, negated));
                let neither = self.binary(memo, Binary::And, (left, true), (right, !negated));
                Some(self.arena.binary(Binary::Or, both?, neither?))
            }
            _ if !negated => memo.rebuild(self.arena, formula, |operand| (operand, false)),
            Node::Constant(value) => Some(Formula::constant(!value)),
            Node::Atom(_) => Some(self.arena.unary(Unary::Not, formula)),
            Node::Unary(op, operand) => Some(match self.dual(op) {
                Some(dual) => self.arena.unary(dual, memo.get((operand, true))?),
                None => self.arena.unary(Unary::Not, memo.get((formula, false))?),
            }),
            Node::Binary(op, left, right) => self.negated_binary(memo, op, left, right),
        }
    }

    fn dual(&self, op: Unary) -> Option<Unary> {
        Some(match op {
            Unary::Next if self.finite => Unary::StrongNext,
            Unary::Next | Unary::StrongNext => Unary::Next,
            Unary::Finally => Unary::Globally,
            Unary::Globally => Unary::Finally,
            Unary::Once => Unary::Historically,
            Unary::Historically => Unary::Once,
            Unary::Not | Unary::Previous => return None,
        })
    }

    fn negated_binary(
        &mut self,
        memo: &mut Memo<SignedFormula, Formula>,
        op: Binary,
        left: Formula,
        right: Formula,
    ) -> Option<Formula> {
        let (dual, negate_left, negate_right) = match op {
            Binary::And => (Binary::Or, true, true),
            Binary::Or => (Binary::And, true, true),
            Binary::Until => (Binary::Release, true, true),
            Binary::Release => (Binary::Until, true, true),
            Binary::Since => (Binary::Triggered, true, true),
            Binary::Triggered => (Binary::Since, true, true),
            Binary::Implies => (Binary::And, false, true),
            Binary::Equivalent => {
                // Either side will do; one that is negated already loses its `!`.
                let is_negated = |side| matches!(self.arena.node(side), Node::Unary(Unary::Not, _));
                let on_left = is_negated(left)
                    || (self.extent == NegationDepth::Outermost && !is_negated(right));
                (Binary::Equivalent, on_left, !on_left)
            }
            Binary::WeakUntil => {
                let (left, right) = memo.both((left, true), (right, true))?;
                let neither = self.arena.binary(Binary::And, left, right);
                return Some(self.arena.binary(Binary::Until, right, neither));
            }
        };
        self.binary(memo, dual, (left, negate_left), (right, negate_right))
    }

    fn binary(
        &mut self,
        memo: &mut Memo<SignedFormula, Formula>,
        op: Binary,
        left: SignedFormula,
        right: SignedFormula,
    ) -> Option<Formula> {
        let (left, right) = memo.both(left, right)?;
        Some(self.arena.binary(op, left, right))
    }
}

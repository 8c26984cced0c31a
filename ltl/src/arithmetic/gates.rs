//! Boolean connectives that fold constants and double negations away.

use super::Builder;
use crate::formula::{Binary, Formula, Node, Unary};

pub struct Gates<'a>(pub &'a mut dyn Builder);

impl Gates<'_> {
    pub(super) fn node(&self, formula: Formula) -> Node {
        self.0.arena().node(formula)
    }

    pub(super) fn size(&self, formula: Formula) -> u64 {
        self.0.arena().printed_size(formula)
    }

    pub(super) fn smaller(&self, formula: Formula, other: Option<Formula>) -> Formula {
        match other {
            Some(other) if self.size(other) < self.size(formula) => other,
            _ => formula,
        }
    }

    pub fn not(&mut self, a: Formula) -> Formula {
        match self.node(a) {
            Node::Constant(value) => Formula::constant(!value),
            Node::Unary(Unary::Not, operand) => operand,
            _ => self.0.build(Node::Unary(Unary::Not, a)),
        }
    }

    pub fn and(&mut self, a: Formula, b: Formula) -> Formula {
        self.junction(Binary::And, a, b)
    }

    pub fn or(&mut self, a: Formula, b: Formula) -> Formula {
        self.junction(Binary::Or, a, b)
    }

    fn junction(&mut self, op: Binary, a: Formula, b: Formula) -> Formula {
        let [neutral, absorbing] = [Binary::And, Binary::Or].map(|it| Formula::constant(op == it));
        match (a, b) {
            _ if a == neutral || a == b => b,
            _ if b == neutral => a,
            _ if a == absorbing || b == absorbing || self.are_opposed(a, b) => absorbing,
            _ => self.0.build(Node::Binary(op, a, b)),
        }
    }

    pub(super) fn iff(&mut self, a: Formula, b: Formula) -> Formula {
        match (self.node(a), self.node(b)) {
            (Node::Constant(true), _) => b,
            (Node::Constant(false), _) => self.not(b),
            (_, Node::Constant(_)) => self.iff(b, a),
            _ if a == b || self.are_opposed(a, b) => Formula::constant(a == b),
            (Node::Unary(Unary::Not, a), Node::Unary(Unary::Not, b)) => {
                self.0.build(Node::Binary(Binary::Equivalent, a, b))
            }
            _ => self.0.build(Node::Binary(Binary::Equivalent, a, b)),
        }
    }

    pub(super) fn xor(&mut self, a: Formula, b: Formula) -> Formula {
        let b = self.not(b);
        self.iff(a, b)
    }

    /// Two of the three hold. `c` occurs once, so that a chain of carries stays linear.
    pub(super) fn majority(&mut self, a: Formula, b: Formula, c: Formula) -> Formula {
        match [a, b, c] {
            [Formula::TRUE, x, y] | [x, Formula::TRUE, y] | [x, y, Formula::TRUE] => self.or(x, y),
            [Formula::FALSE, x, y] | [x, Formula::FALSE, y] | [x, y, Formula::FALSE] => {
                self.and(x, y)
            }
            _ => {
                let (both, either) = (self.and(a, b), self.or(a, b));
                let carried = self.and(either, c);
                self.or(both, carried)
            }
        }
    }

    /// An equivalent formula that is no conjunction, and so stays one line and one member of a core.
    pub fn as_one_conjunct(&mut self, formula: Formula) -> Formula {
        let (mut first, mut later) = (formula, Vec::new());
        while let Node::Binary(Binary::And, left, right) = self.node(first) {
            later.push(right);
            first = left;
        }
        if later.is_empty() {
            return formula;
        }
        let mut failure = self.not(first);
        for conjunct in later.into_iter().rev() {
            let fails = self.not(conjunct);
            failure = self.0.build(Node::Binary(Binary::Or, failure, fails));
        }
        self.not(failure)
    }

    fn are_opposed(&self, a: Formula, b: Formula) -> bool {
        self.node(a) == Node::Unary(Unary::Not, b) || self.node(b) == Node::Unary(Unary::Not, a)
    }
}

//! Finds the comparisons that give a bus its value, such as `next(x) == x + 1`.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::{Node, Symbol};
use tlsf_ltl::specification::Equation;
use tlsf_syntax::Op;

use super::notes::NumberNotes;
use super::terms::Term;
use super::{Store, Value};

impl Store {
    /// With formulas of this store.
    pub fn equations<'a>(&self, notes: impl Iterator<Item = &'a NumberNotes>) -> Vec<Equation> {
        let mut found = Vec::new();
        for spelled in notes.flat_map(|notes| &notes.spelled).filter(|it| it.op == Some(Op::Equal))
        {
            let [left, right] = spelled.sides;
            for (side, other) in [(left, right), (right, left)] {
                let (bus, is_next) = match self.terms.of(side) {
                    Some(Term::Next(now)) => (self.as_bus(now), true),
                    _ => (self.as_bus(side), false),
                };
                found.extend(bus.map(|bus| Equation {
                    comparison: spelled.formula,
                    bus: self.arena.name(bus).clone(),
                    is_next,
                    is_recurrence: is_next && self.reads(other, bus),
                }));
            }
        }
        found
    }

    fn as_bus(&self, value: Value) -> Option<Symbol> {
        match (value, self.terms.of(value)) {
            (Value::Bus { symbol, .. }, _)
            | (_, Some(Term::Unsigned(Value::Bus { symbol, .. }))) => Some(symbol),
            _ => None,
        }
    }

    fn reads(&self, value: Value, bus: Symbol) -> bool {
        let (mut pending, mut seen, mut formulas) = (vec![value], FxHashSet::default(), Vec::new());
        while let Some(value) = pending.pop() {
            match self.terms.of(value) {
                _ if self.as_bus(value) == Some(bus) => return true,
                _ if !seen.insert(value) => {}
                Some(Term::Bit(formula)) => formulas.push(formula),
                Some(Term::Next(operand) | Term::Unsigned(operand)) => pending.push(operand),
                Some(Term::Arithmetic(_, operands)) => pending.extend(operands),
                Some(Term::Element { index, .. }) => pending.push(index),
                None => {}
            }
        }
        let is_bit = |part| matches!(self.arena.node(part), Node::Atom(atom) if atom.symbol == bus);
        !formulas.is_empty() && self.arena.reachable(formulas).into_iter().any(is_bit)
    }
}

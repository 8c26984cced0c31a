//! Signals that occur with one polarity: their owner loses nothing by holding them constant.

use super::terms::{Shape, Term, Terms};
use crate::circuit::netlist::{Gate, Wire};
use crate::collections::depth_first;

/// Each such signal, and the value that helps the term to hold.
pub fn pure_signals(terms: &Terms, root: Term) -> Vec<(usize, bool)> {
    let atom =
        |term: Term| if let Shape::Atom(wire) = terms.shape(term) { Some(wire) } else { None };
    let (atoms, mut signals) = (terms.subterms([root]).into_iter().filter_map(atom), Vec::new());
    let seen = depth_first(atoms, |wire, pending| {
        let below = |operand: Wire| operand.negated_if(wire.is_negated());
        match terms.netlist.gate(wire) {
            Gate::False => {}
            Gate::Signal(signal) => signals.push((signal, wire)),
            Gate::Latch { next } => pending.push(below(next)),
            Gate::And(a, b) => pending.extend([below(a), below(b)]),
        }
    });
    signals.retain(|&(_, wire)| !seen.contains(&!wire));
    signals.into_iter().map(|(signal, wire)| (signal, !wire.is_negated())).collect()
}

//! Signals that formulas define, as gates and latches.

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::traversal::Memo;
use tlsf_ltl::formula::{Arena, Atom, Formula, Node, Unary};

use super::netlist::{Netlist, Wire};

#[derive(Debug, Clone, Copy)]
pub struct Definition {
    pub output: usize,
    /// Its only temporal operator is an `X` before a latch that is defined too.
    pub value: Formula,
    /// For a latch, whose value is that of the next step: the one of the first step.
    pub first: Option<bool>,
}

impl Netlist {
    /// The wires of the defined signals that are latches. [`Netlist::define`] connects them.
    pub fn defined_latches(&mut self, definitions: &[Definition]) -> FxHashMap<usize, Wire> {
        let latches = definitions.iter().filter(|it| it.first.is_some());
        latches.map(|it| (it.output, self.latch_from(it.first))).collect()
    }

    /// Adds the other defined signals to `wires`, which has the latches. A signal that it lacks gets
    /// its wire from `other`.
    pub fn define(
        &mut self,
        arena: &Arena,
        definitions: &[Definition],
        wires: &mut FxHashMap<usize, Wire>,
        mut signal_of: impl FnMut(Atom) -> usize,
        other: impl Fn(&mut Netlist, usize) -> Wire,
    ) {
        let values = FxHashMap::from_iter(definitions.iter().map(|it| (it.output, it.value)));
        let mut memo = Memo::<Formula, Wire>::default();
        for &Definition { output, value, first } in definitions {
            let value = memo.solve(value, |memo, part| {
                Some(match arena.node(part) {
                    Node::Constant(value) => Wire::constant(value),
                    Node::Atom(atom) => match signal_of(atom) {
                        signal if let Some(&wire) = wires.get(&signal) => wire,
                        signal if let Some(&value) = values.get(&signal) => {
                            self.keep_whole(memo.get(value)?)
                        }
                        signal => other(self, signal),
                    },
                    Node::Unary(Unary::Not, operand) => !memo.get(operand)?,
                    Node::Unary(_, latch) => {
                        let Node::Atom(latch) = arena.node(latch) else { unreachable!("a signal") };
                        memo.get(values[&signal_of(latch)])?
                    }
                    Node::Binary(op, left, right) => {
                        let (a, b) = memo.both(left, right)?;
                        self.connective(op, a, b)
                    }
                })
            });
            match first {
                Some(_) => self.connect(wires[&output], value),
                None => _ = wires.insert(output, self.keep_whole(value)),
            }
        }
    }
}

//! Circuits into a netlist, where they can be joined and changed, and out of it again.

use rustc_hash::FxHashMap;

use super::netlist::{Gate, Netlist, Wire};
use super::{Aig, Latch, Literal, value_of};

/// What a circuit computes in one step.
pub struct StepWires {
    pub outputs: Vec<Wire>,
    pub next_state: Vec<Wire>,
}

impl Netlist {
    /// A netlist with the first signals, and their wires.
    pub fn with_inputs(count: usize) -> (Netlist, Vec<Wire>) {
        let mut netlist = Netlist::default();
        let inputs = (0..count).map(|at| netlist.signal(at)).collect();
        (netlist, inputs)
    }

    /// A wire for each latch of the circuit, with the same first value.
    pub fn state_like(&mut self, circuit: &Aig) -> Vec<Wire> {
        let like = |latch: &Latch| {
            let wire = self.latch_from(latch.reset);
            self.set_significance(wire.positive(), latch.significance);
            wire
        };
        circuit.latches.iter().map(like).collect()
    }

    pub fn connect_state(&mut self, state: &[Wire], next_state: &[Wire]) {
        state.iter().zip(next_state).for_each(|(&latch, &next)| self.connect(latch, next));
    }

    /// Copies the gates of the circuit.
    pub fn step_of(&mut self, circuit: &Aig, inputs: &[Wire], state: &[Wire]) -> StepWires {
        let wires = circuit.simulate(Wire::FALSE, inputs, state, |a, b| self.and(a, b));
        StepWires {
            outputs: circuit.outputs.iter().map(|output| value_of(&wires, output.1)).collect(),
            next_state: circuit.latches.iter().map(|latch| value_of(&wires, latch.next)).collect(),
        }
    }

    /// Copies the circuit, and gives its outputs.
    pub fn instantiate(&mut self, circuit: &Aig, inputs: &[Wire]) -> Vec<Wire> {
        let state = self.state_like(circuit);
        let step = self.step_of(circuit, inputs, &state);
        self.connect_state(&state, &step.next_state);
        step.outputs
    }

    /// With the symbols of the circuit, whose inputs are the first signals.
    pub fn to_aig_like(&self, circuit: &Aig, outputs: Vec<Wire>) -> Aig {
        let outputs = circuit.outputs.iter().map(|output| output.0.clone()).zip(outputs);
        self.to_aig(circuit.inputs.iter().cloned().enumerate().collect(), outputs.collect())
    }

    /// `inputs` are signals in ascending order, with their names. Any other signal counts as high.
    pub fn to_aig(&self, inputs: Vec<(usize, String)>, outputs: Vec<(String, Wire)>) -> Aig {
        let (signals, inputs): (Vec<_>, _) = inputs.into_iter().unzip();
        let mut aig = Aig { inputs, ..Aig::default() };
        let mut cone = self.cone(outputs.iter().map(|output| output.1), true);
        cone.sort_by_key(|&wire| (matches!(self.gate(wire), Gate::And(..)), wire));
        let mut literals: FxHashMap<Wire, Literal> = FxHashMap::default();
        let literal = |literals: &FxHashMap<Wire, Literal>, wire: Wire| {
            literals[&wire.positive()] ^ Literal::from(wire.is_negated())
        };
        let mut next_values = Vec::new();
        for wire in cone {
            let own = match self.gate(wire) {
                Gate::False => 0,
                Gate::Signal(signal) => {
                    signals.binary_search(&signal).map_or(1, |at| aig.input_literal(at))
                }
                Gate::Latch { next } => {
                    next_values.push(next);
                    let reset = if self.is_uninitialised(wire) { None } else { Some(false) };
                    aig.latches.push(Latch {
                        next: 0,
                        reset,
                        significance: self.significance(wire),
                    });
                    aig.latch_literal(aig.latches.len() - 1)
                }
                Gate::And(a, b) => {
                    aig.gates.push([b, a].map(|it| literal(&literals, it)));
                    aig.gate_literal(aig.gates.len() - 1)
                }
            };
            literals.insert(wire, own);
        }
        for (latch, next) in aig.latches.iter_mut().zip(next_values) {
            latch.next = literal(&literals, next);
        }
        let output = |(name, wire)| (name, literal(&literals, wire));
        Aig { outputs: outputs.into_iter().map(output).collect(), ..aig }
    }
}

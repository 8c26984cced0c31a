//! The latches and gates of circuits that are components.
//!
//! To the game they are internal outputs, but no circuit that a user sees has them. So they are
//! taken out of a winner's circuit, and computed from the file's own signals wherever they are needed.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::Atom;
use tlsf_ltl::specification::{InternalBit, Specification};

use super::netlist::{Netlist, Wire};
use super::{Aig, Definition, Player};
use crate::collections::FxIndexSet;

/// It is empty for a file without such components.
pub struct ComponentLogic {
    /// In the steps of TARGET, with the symbols of basic TLSF.
    pub circuit: Aig,
    /// The signal of each of its inputs.
    pub reads: Vec<Atom>,
    /// The internal bit of each of its outputs.
    pub writes: Vec<Atom>,
}

impl ComponentLogic {
    /// The specification must not have been converted for its target.
    pub fn of(specification: &Specification) -> ComponentLogic {
        let mut logic = ComponentLogic::under_semantics(specification);
        let Specification { info, inputs, arena, .. } = specification;
        if info.target != info.semantics.machine {
            let names = FxHashSet::from_iter(inputs.iter().map(|signal| signal.name.as_str()));
            let is_input =
                logic.reads.iter().map(|atom| names.contains(&**arena.name(atom.symbol)));
            logic.circuit = logic.circuit.logic_for_target(&Vec::from_iter(is_input), info.target);
        }
        logic
    }

    fn under_semantics(specification: &Specification) -> ComponentLogic {
        let Specification { arena, internal_bits: bits, .. } = specification;
        let define = |(output, it): (_, &InternalBit)| Definition {
            output,
            value: it.value,
            first: it.first,
        };
        let definitions = Vec::from_iter(bits.iter().enumerate().map(define));
        let mut atoms = FxIndexSet::from_iter(bits.iter().map(|bit| bit.atom));
        let mut netlist = Netlist::default();
        let mut wires = netlist.defined_latches(&definitions);
        netlist.define(
            arena,
            &definitions,
            &mut wires,
            |it| atoms.insert_full(it).0,
            Netlist::signal,
        );
        let (reads, writes) = (Vec::from_iter(atoms.split_off(bits.len())), Vec::from_iter(atoms));
        let symbol = |&atom: &Atom| arena.basic_name(atom);
        let inputs = (bits.len()..).zip(reads.iter().map(symbol));
        let outputs = writes.iter().enumerate().map(|(at, atom)| (symbol(atom), wires[&at]));
        ComponentLogic {
            circuit: netlist.to_aig(inputs.collect(), outputs.collect()),
            reads,
            writes,
        }
    }

    /// Whether the circuit reads or writes an internal bit, as one for basic TLSF does.
    pub fn is_shown_by(&self, circuit: &Aig) -> bool {
        let internal = self.symbols();
        let mut symbols = circuit.inputs.iter().chain(circuit.outputs.iter().map(|it| &it.0));
        symbols.any(|symbol| internal.contains_key(symbol))
    }

    /// The same strategy over the file's own signals.
    pub fn hidden_in(&self, circuit: &Aig, player: Player) -> Aig {
        if !self.is_shown_by(circuit) {
            return circuit.clone();
        }
        let (internal, mut netlist) = (self.symbols(), Netlist::default());
        let written = FxHashMap::from_iter(circuit.outputs.iter().map(|it| &it.0).zip(0..));
        let mut names = Vec::from_iter(&circuit.inputs);
        if player == Player::Environment {
            let known = FxHashSet::from_iter(&circuit.inputs);
            let is_new = |name: &&String| !known.contains(name) && !written.contains_key(name);
            names.extend(self.circuit.inputs.iter().filter(is_new));
        }
        names.retain(|name| !internal.contains_key(name));
        let signals = names.iter().enumerate().map(|(at, &name)| (name, netlist.signal(at)));
        let signals = FxHashMap::from_iter(signals);
        let wires = |symbols: &[String], places: &FxHashMap<&String, usize>, others: &[Wire]| {
            let other = |symbol| places.get(symbol).and_then(|&at| others.get(at));
            let wire = |symbol| *signals.get(symbol).or(other(symbol)).unwrap_or(&Wire::FALSE);
            Vec::from_iter(symbols.iter().map(wire))
        };

        // Either side may read the other, but only one of them in the same step: two rounds settle it.
        let (own_state, state) = (netlist.state_like(circuit), netlist.state_like(&self.circuit));
        let mut outputs = Vec::new();
        for _ in 0..2 {
            let given = wires(&self.circuit.inputs, &written, &outputs);
            let step = netlist.step_of(&self.circuit, &given, &state);
            let given = wires(&circuit.inputs, &internal, &step.outputs);
            let own_step = netlist.step_of(circuit, &given, &own_state);
            netlist.connect_state(&state, &step.next_state);
            netlist.connect_state(&own_state, &own_step.next_state);
            outputs = own_step.outputs;
        }
        let outputs = circuit.outputs.iter().map(|output| output.0.clone()).zip(outputs);
        let outputs = outputs.filter(|output| !internal.contains_key(&output.0)).collect();
        netlist.to_aig(names.into_iter().cloned().enumerate().collect(), outputs)
    }

    /// The controller with the internal outputs too. `inputs` and `outputs` are the signals of its own.
    pub fn added_to(&self, controller: &Aig, inputs: &[Atom], outputs: &[Atom]) -> Aig {
        let known = FxHashSet::from_iter(inputs.iter().chain(outputs));
        let unread = self.reads.iter().zip(&self.circuit.inputs).filter(|it| !known.contains(it.0));
        let (unread, names): (Vec<Atom>, Vec<String>) =
            unread.map(|it| (*it.0, it.1.clone())).unzip();

        let (mut netlist, wires) = Netlist::with_inputs(inputs.len() + unread.len());
        let own = netlist.instantiate(controller, &wires[..inputs.len()]);
        let mut signals = FxHashMap::from_iter(inputs.iter().chain(&unread).zip(wires));
        signals.extend(outputs.iter().zip(own.iter().copied()));
        let given = Vec::from_iter(self.reads.iter().map(|atom| signals[atom]));
        let internal = netlist.instantiate(&self.circuit, &given);
        let inputs = [&controller.inputs[..], &names].concat();
        let outputs = [&controller.outputs[..], &self.circuit.outputs].concat();
        netlist.to_aig_like(&Aig { inputs, outputs, ..Aig::default() }, [own, internal].concat())
    }

    /// The position of each internal bit among the outputs.
    fn symbols(&self) -> FxHashMap<&String, usize> {
        self.circuit.outputs.iter().map(|output| &output.0).zip(0..).collect()
    }
}

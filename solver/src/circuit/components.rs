//! The latches and gates of circuits that are components.
//!
//! To the game they are internal outputs, but no circuit that a user sees has them. So they are
//! taken out of a winner's circuit, and computed from the file's own signals wherever they are needed.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::traversal::Memo;
use tlsf_ltl::formula::{Atom, Binary, Formula, Node, Unary, basic_name};
use tlsf_ltl::specification::{Machine, Specification};

use super::netlist::{Netlist, Wire};
use super::{Aig, Driver, Latch, Literal, Player};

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
            logic.circuit = retimed(&logic.circuit, &Vec::from_iter(is_input), info.target);
        }
        logic
    }

    fn under_semantics(specification: &Specification) -> ComponentLogic {
        let Specification { arena, internal_bits: bits, .. } = specification;
        let (mut netlist, mut reads) = (Netlist::default(), Vec::new());
        let values = FxHashMap::from_iter(bits.iter().map(|bit| (Node::Atom(bit.atom), bit.value)));
        let mut latches = FxHashMap::default();
        for bit in bits.iter() {
            latches.extend(bit.first.map(|first| (bit.atom, netlist.latch().negated_if(first))));
        }
        let (mut memo, mut outputs) = (Memo::<Formula, Wire>::default(), Vec::new());
        for bit in bits.iter() {
            let value = memo.solve(bit.value, |memo, formula| {
                Some(match arena.node(formula) {
                    Node::Constant(value) => Wire::constant(value),
                    Node::Atom(atom) if let Some(&latch) = latches.get(&atom) => latch,
                    gate @ Node::Atom(_) if let Some(&value) = values.get(&gate) => {
                        memo.get(value)?
                    }
                    Node::Atom(atom) => {
                        reads.push(atom);
                        netlist.signal(reads.len() - 1)
                    }
                    Node::Unary(Unary::Next, stored) => memo.get(values[&arena.node(stored)])?,
                    Node::Unary(Unary::Not, operand) => !memo.get(operand)?,
                    Node::Binary(Binary::And, left, right) => {
                        let (left, right) = memo.both(left, right)?;
                        netlist.and(left, right)
                    }
                    _ => unreachable!("a circuit has only conjunctions and negations"),
                })
            });
            let latch = latches.get(&bit.atom).copied();
            if let Some(latch) = latch {
                netlist.connect_state(&[latch], &[value]);
            }
            outputs.push(latch.unwrap_or(value));
        }
        let symbol = |atom: &Atom| basic_name(arena.name(atom.symbol), atom.bit()).to_string();
        let writes = Vec::from_iter(bits.iter().map(|bit| bit.atom));
        let inputs = reads.iter().map(symbol).enumerate().collect();
        let circuit = netlist.to_aig(inputs, writes.iter().map(symbol).zip(outputs).collect());
        ComponentLogic { circuit, reads, writes }
    }

    /// Whether the circuit reads or writes an internal bit, as one for basic TLSF does.
    pub fn is_shown_by(&self, circuit: &Aig) -> bool {
        let internal = self.symbols();
        let mut symbols = circuit.inputs.iter().chain(circuit.outputs.iter().map(|it| &it.0));
        symbols.any(|symbol| internal.contains_key(symbol))
    }

    /// The same strategy over the file's own signals. Latches without a first value start low.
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

        // A netlist has no latches without a first value, so the literals are numbered anew here.
        let mut whole = Aig {
            inputs: [&controller.inputs[..], &names].concat(),
            latches: [&controller.latches[..], &self.circuit.latches].concat(),
            ..Aig::default()
        };
        let literals = (0..whole.inputs.len()).map(|at| whole.input_literal(at));
        let literals = Vec::from_iter(literals);
        let own_outputs = whole.append(controller, &literals, 0);
        let mut signals = FxHashMap::from_iter(inputs.iter().chain(&unread).zip(literals));
        signals.extend(outputs.iter().zip(own_outputs));
        let given = Vec::from_iter(self.reads.iter().map(|atom| signals[atom]));
        whole.append(&self.circuit, &given, controller.latches.len());
        whole
    }

    /// The position of each internal bit among the outputs.
    fn symbols(&self) -> FxHashMap<&String, usize> {
        self.circuit.outputs.iter().map(|output| &output.0).zip(0..).collect()
    }
}

impl Aig {
    /// Copies the gates and outputs of a part whose latches are here from `first_latch` on, and
    /// gives the literals of those outputs.
    fn append(&mut self, part: &Aig, inputs: &[Literal], first_latch: usize) -> Vec<Literal> {
        let (latches, gates) =
            (self.latch_literal(first_latch), self.gate_literal(self.gates.len()));
        let moved = |literal: Literal| match part.driver(literal) {
            Driver::False => literal,
            Driver::Input(at) => inputs[at] ^ (literal % 2),
            Driver::Latch(_) => literal - part.latch_literal(0) + latches,
            Driver::Gate(_) => literal - part.gate_literal(0) + gates,
        };
        self.gates.extend(part.gates.iter().map(|operands| operands.map(moved)));
        for (place, latch) in self.latches[first_latch..].iter_mut().zip(&part.latches) {
            *place = Latch { next: moved(latch.next), ..*latch };
        }
        let outputs = Vec::from_iter(part.outputs.iter().map(|output| moved(output.1)));
        self.outputs
            .extend(part.outputs.iter().map(|it| it.0.clone()).zip(outputs.iter().copied()));
        outputs
    }
}

/// For a Mealy target the inputs come a step late, and for a Moore target the outputs do. The
/// latches wait for that step, and the other side is stored for it.
fn retimed(logic: &Aig, is_input: &[bool], target: Machine) -> Aig {
    let mut netlist = Netlist::default();
    let now = Vec::from_iter((0..is_input.len()).map(|at| netlist.signal(at)));
    let is_late = is_input.iter().map(|&is_input| is_input == (target == Machine::Mealy));
    let aligned = |(&wire, is_late)| if is_late { wire } else { netlist.stored(wire) };
    let step_before = Vec::from_iter(now.iter().zip(is_late).map(aligned));
    let (before, has_started) = (netlist.state_like(logic), netlist.stored(Wire::TRUE));
    let step = netlist.step_of(logic, &step_before, &before);
    let waiting = |(first, &next): (&Wire, &Wire)| {
        netlist.mux(has_started, next, Wire::constant(first.is_negated()))
    };
    let state = Vec::from_iter(before.iter().zip(&step.next_state).map(waiting));
    netlist.connect_state(&before, &state);
    let outputs = match target {
        Machine::Moore => step.outputs,
        // Under Moore semantics, no internal bit reads the inputs of its own step.
        Machine::Mealy => netlist.step_of(logic, &now, &state).outputs,
    };
    let outputs = logic.outputs.iter().map(|output| output.0.clone()).zip(outputs).collect();
    netlist.to_aig(logic.inputs.iter().cloned().enumerate().collect(), outputs)
}

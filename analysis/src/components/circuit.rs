//! A circuit as a specification: invariants that tie its outputs, latches and shared gates to their
//! values, as in the Tseitin transformation.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};
use tlsf_ltl::specification::{
    ComponentOrigin, ComponentPart, Conjunct, InternalBit, Machine, Origin, Section, Semantics,
    Signal, Specification, Variant,
};
use tlsf_solver::circuit::{Aig, Driver, Literal};
use tlsf_syntax::TextRange;

use super::drivers::Drivers;
use super::ports::{Port, Ports};
use super::{Assembly, Connection};
use crate::diagnostics::errors::split_index;
use crate::eval::{Shape, Wires};

/// A gate that is read twice is written out twice if it has this many leaves at most.
const LARGEST_COPIED: u32 = 4;
/// Keeps each line readable, and within the depth that parsers take.
const LARGEST_UNNAMED: u32 = 256;

/// No symbol can be confused with these, since a symbol with a space is refused.
pub(super) const LATCHES: &str = " latch";
pub(super) const GATES: &str = " gate";

/// `r_0` for `r[0]`.
pub(crate) fn basic_symbol(symbol: &str) -> SmolStr {
    symbol.replace('[', "_").replace(']', "").into()
}

/// The error says why the circuit is no component.
pub(super) fn translate(
    circuit: &Aig,
    name: &str,
    semantics: Semantics,
) -> Result<(Specification, Ports, Assembly), String> {
    let ports = ports(circuit).map_err(|fault| format!("in `{name}`, {fault}"))?;
    if let Some(index) = circuit.latches.iter().position(|latch| latch.reset.is_none()) {
        return Err(format!("in `{name}`, latch {index} has no first value"));
    }
    let names = Vec::from_iter(ports.all.iter().map(|port| port.wires.name.as_str()));
    let (inputs, outputs) = names.split_at(circuit.inputs.len());
    let mut writer = CircuitWriter::new(circuit, inputs, semantics);
    writer.gates(circuit);
    for (index, latch) in circuit.latches.iter().enumerate() {
        let (bit, next) = (writer.value(circuit.latch_literal(index)), writer.value(latch.next));
        writer.define(bit, next, latch.reset);
    }
    for (&name, &(_, literal)) in outputs.iter().zip(&circuit.outputs) {
        let (output, value) =
            (signal(&mut writer.specification.arena, name), writer.value(literal));
        let equation = writer.specification.arena.binary(Binary::Equivalent, output, value);
        writer.assert(equation, ComponentPart::CircuitOutput);
    }
    let CircuitWriter { mut specification, bits, named_gates, .. } = writer;
    for (name, width) in [(LATCHES, circuit.latches.len() as u32), (GATES, named_gates)] {
        let bus = Signal::single(name, TextRange::default());
        let bus = Signal { width: Some(width), is_internal: true, ..bus };
        specification.outputs.extend((width > 0).then_some(bus));
    }
    specification.internal_bits = bits.into();
    let drivers = Drivers::of_circuit(circuit, inputs, outputs);
    Ok((specification, ports, Assembly { drivers, ..Assembly::default() }))
}

/// The inputs, and then the outputs.
fn ports(circuit: &Aig) -> Result<Ports, String> {
    let inputs = circuit.inputs.iter().enumerate().map(|it| ("input", it));
    let outputs = circuit.outputs.iter().map(|it| &it.0).enumerate().map(|it| ("output", it));
    let mut seen = FxHashSet::default();
    let port = |(side, (index, symbol)): (&str, (usize, &String))| {
        let name = basic_symbol(symbol);
        if name.is_empty() {
            Err(format!("{side} {index} has no symbol, so nothing can be connected to it"))
        } else if name.contains(char::is_whitespace) {
            Err(format!("the symbol of {side} {index} holds a space, and so is no name"))
        } else if !seen.insert(name.clone()) {
            Err(format!("two signals are called `{name}`"))
        } else {
            Ok(Port { wires: Wires { name, shape: Shape::Bit(None) }, is_output: side == "output" })
        }
    };
    inputs.chain(outputs).map(port).collect()
}

pub(super) fn signal(arena: &mut Arena, name: &str) -> Formula {
    let symbol = arena.symbol(name);
    arena.atom(symbol, None)
}

/// The formula of a literal, given those of the variables.
pub(super) fn literal_value(arena: &mut Arena, values: &[Formula], literal: Literal) -> Formula {
    match (values[literal as usize / 2], literal % 2) {
        (value, 0) => value,
        (Formula::FALSE, _) => Formula::TRUE,
        (value, _) => arena.unary(Unary::Not, value),
    }
}

struct CircuitWriter {
    specification: Specification,
    semantics: Semantics,
    /// For each variable so far.
    values: Vec<Formula>,
    bits: Vec<InternalBit>,
    named_gates: u32,
}

impl CircuitWriter {
    fn new(circuit: &Aig, inputs: &[&str], semantics: Semantics) -> CircuitWriter {
        let (mut specification, mut values) = (Specification::default(), vec![Formula::FALSE]);
        let arena = &mut specification.arena;
        values.extend(inputs.iter().map(|name| signal(arena, name)));
        let latches = arena.symbol(LATCHES);
        values.extend((0..circuit.latches.len() as u32).map(|bit| arena.atom(latches, Some(bit))));
        CircuitWriter { specification, semantics, values, bits: Vec::new(), named_gates: 0 }
    }

    fn value(&mut self, literal: Literal) -> Formula {
        literal_value(&mut self.specification.arena, &self.values, literal)
    }

    fn gates(&mut self, circuit: &Aig) {
        let variable = |literal: Literal| literal as usize / 2;
        let (mut readers, mut feeds_output) =
            (vec![0u32; circuit.variables()], vec![false; circuit.variables()]);
        circuit.latches.iter().for_each(|latch| readers[variable(latch.next)] += 1);
        for &(_, literal) in &circuit.outputs {
            readers[variable(literal)] += 1;
            feeds_output[variable(literal)] = true;
        }
        let first_gate = self.values.len();
        for (index, operands) in circuit.gates.iter().enumerate().rev() {
            if readers[first_gate + index] > 0 {
                for operand in operands.map(variable) {
                    readers[operand] += 1;
                    feeds_output[operand] |= feeds_output[first_gate + index];
                }
            }
        }
        let is_input = |at: usize| matches!(circuit.driver(2 * at as Literal), Driver::Input(_));
        let mut reads_input = Vec::from_iter((0..first_gate).map(is_input));
        let mut leaves = vec![1; first_gate];
        for (own, &[left, right]) in (first_gate..).zip(&circuit.gates) {
            reads_input.push(reads_input[variable(left)] || reads_input[variable(right)]);
            if readers[own] == 0 {
                self.values.push(Formula::FALSE);
                leaves.push(1);
                continue;
            }
            let operands = [left, right].map(|operand| self.value(operand));
            let mut value = self.specification.arena.binary(Binary::And, operands[0], operands[1]);
            let mut size = leaves[variable(left)] + leaves[variable(right)];
            if size > if readers[own] > 1 { LARGEST_COPIED } else { LARGEST_UNNAMED } {
                // A Moore machine learns the inputs of a step only in the next one.
                let is_late = reads_input[own] && !feeds_output[own];
                value = self.name_gate(value, is_late && self.semantics.machine == Machine::Moore);
                size = 1;
            }
            self.values.push(value);
            leaves.push(size);
        }
    }

    /// Returns what stands for the value from now on.
    fn name_gate(&mut self, value: Formula, is_stored: bool) -> Formula {
        let symbol = self.specification.arena.symbol(GATES);
        let gate = self.specification.arena.atom(symbol, Some(self.named_gates));
        self.named_gates += 1;
        self.define(gate, value, is_stored.then_some(false));
        if is_stored { self.specification.arena.unary(Unary::Next, gate) } else { gate }
    }

    /// With a first value, the bit follows its value by a step.
    fn define(&mut self, bit: Formula, value: Formula, first: Option<bool>) {
        let arena = &mut self.specification.arena;
        let Node::Atom(atom) = arena.node(bit) else { unreachable!("a bit is an atom") };
        self.bits.push(InternalBit { atom, value, first });
        let Some(first) = first else {
            let equation = arena.binary(Binary::Equivalent, bit, value);
            return self.assert(equation, ComponentPart::CircuitInternal);
        };
        let start = if first { bit } else { arena.unary(Unary::Not, bit) };
        let next = arena.unary(Unary::Next, bit);
        let mut equation = arena.binary(Binary::Equivalent, next, value);
        if self.semantics.variant == Variant::Finite {
            let goes_on = arena.unary(Unary::StrongNext, Formula::TRUE);
            equation = arena.binary(Binary::Implies, goes_on, equation);
        }
        self.push(start, ComponentPart::CircuitInternal);
        self.assert(equation, ComponentPart::CircuitInternal);
    }

    fn assert(&mut self, invariant: Formula, part: ComponentPart) {
        let formula = self.specification.arena.unary(Unary::Globally, invariant);
        self.push(formula, part);
    }

    fn push(&mut self, formula: Formula, part: ComponentPart) {
        let component = Some(Arc::new(ComponentOrigin { instance: SmolStr::default(), part }));
        let origin = Origin { component, ..Origin::default() };
        self.specification.conjuncts.push(Conjunct { section: Section::Preset, formula, origin });
    }
}

/// The symbols of a circuit, put together to the buses and arrays that an instance connects.
pub(super) struct Grouping {
    pub ports: Ports,
    /// Each symbol with the position of its port, and its element and bit there.
    symbols: Vec<(SmolStr, usize, [u32; 2])>,
}

/// `x_1_0` may be a signal, bit 0 of a bus `x_1`, or of element 1 of an array `x`.
pub(crate) fn readings<'a>(symbol: &'a str) -> impl Iterator<Item = (&'a str, Vec<u32>)> {
    let shorter = |(name, indices): &(&'a str, Vec<u32>)| {
        let (stem, index) = split_index(name).filter(|it| it.1 < u32::MAX)?;
        Some((stem, [&[index], &indices[..]].concat()))
    };
    std::iter::successors(Some((symbol, Vec::new())), shorter).take(3)
}

impl Grouping {
    /// A symbol is read by the longest name that is bound, or else that the file declares.
    pub fn of(symbols: &Ports, is_bound: impl Fn(&str) -> bool, outer: &Ports) -> Grouping {
        let (mut ports, mut placed) = (Vec::<Port>::new(), Vec::new());
        let mut positions = FxHashMap::default();
        for symbol in &symbols.all {
            let readings = || readings(&symbol.wires.name);
            let reading = readings().find(|it| is_bound(it.0));
            let reading = reading.or_else(|| readings().find(|it| outer.get(it.0).is_some()));
            let (name, indices) =
                reading.or_else(|| readings().take(2).last()).expect("a symbol is its own reading");
            // Beside `r_0`, a symbol `r` keeps its name to itself.
            let (name, indices) = match symbols.get(name) {
                Some(_) => (symbol.wires.name.as_str(), Vec::new()),
                None => (name, indices),
            };
            let position = *positions.entry((name, indices.len())).or_insert_with(|| {
                let wires = Wires { name: name.into(), shape: Shape::Bit(None) };
                ports.push(Port { wires, is_output: false });
                ports.len() - 1
            });
            let port = &mut ports[position];
            let (length, width) = port.wires.shape.size();
            let place = match indices[..] {
                [bit] => {
                    port.wires.shape = Shape::Bus { width: width.max(bit + 1) };
                    [0, bit]
                }
                [element, bit] => {
                    let length = length.unwrap_or(0).max(element + 1);
                    port.wires.shape = Shape::Array { length, width: width.max(bit + 1) };
                    [element, bit]
                }
                _ => [0, 0],
            };
            port.is_output |= symbol.is_output;
            placed.push((symbol.wires.name.clone(), position, place));
        }
        Grouping { ports: ports.into_iter().collect(), symbols: placed }
    }

    /// From the connections of its ports.
    pub fn of_symbols(
        &self,
        connections: &FxHashMap<SmolStr, Connection>,
    ) -> FxHashMap<SmolStr, Connection> {
        let connect = |(symbol, port, [element, bit]): &(SmolStr, usize, [u32; 2])| {
            let whole = &connections[&self.ports.all[*port].wires.name];
            (symbol.clone(), Connection { wires: whole.wires.bit(*element, *bit), ..*whole })
        };
        self.symbols.iter().map(connect).collect()
    }
}

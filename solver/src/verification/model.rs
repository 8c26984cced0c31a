//! A circuit as LTL constraints over its signals and latches, reduced to the cone of influence of
//! each question.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};

use super::wiring::Wiring;
use crate::budget::{Budget, Halt};
use crate::circuit::{Aig, Driver, Literal};
use crate::collections::FxIndexMap;
use crate::prover::case_split::Cases;
use crate::prover::counter_bit;
use crate::prover::definitions::Definitions;
use crate::prover::formulas::substitute;

pub struct CircuitModel {
    pub latches: Vec<Atom>,
    /// The circuit's inputs in the step after the last one of a finite trace.
    pub later_inputs: Vec<Atom>,
    /// The value of each output that needs a gate.
    pub gate_outputs: FxHashMap<Atom, Formula>,
    /// The formula of each variable of the circuit.
    values: Vec<Formula>,
    /// The outputs that need no gate, and so no constraint.
    aliases: FxHashMap<Atom, Formula>,
    /// What fixes the values of each latch and of each other output.
    pub definitions: Definitions,
}

impl CircuitModel {
    pub fn new(
        circuit: &Aig,
        wiring: &Wiring,
        arena: &mut Arena,
        budget: &Budget,
    ) -> Result<CircuitModel, Halt> {
        // No signal has a space in its name.
        let mut fresh = |name, count| {
            let symbol = arena.symbol(name);
            Vec::from_iter((0..count as u32).map(|bit| Atom::new(symbol, Some(bit))))
        };
        let mut latches = fresh("the latches", circuit.latches.len());
        let later_inputs = fresh("the later inputs", circuit.inputs.len());
        for (index, latch) in circuit.latches.iter().enumerate() {
            if let Some(significance) = latch.significance {
                latches[index] = counter_bit(arena, &format!("latch {index}"), significance);
            }
        }
        let leaves = wiring.inputs.iter().chain(&latches);
        let leaves = Vec::from_iter(leaves.map(|&atom| arena.intern(Node::Atom(atom))));
        let values = instantiate(circuit, leaves, arena, budget)?;

        let (mut aliases, mut definitions) = (FxHashMap::default(), Definitions::default());
        let mut gate_outputs = FxHashMap::default();
        for (&atom, &(_, literal)) in wiring.outputs.iter().zip(&circuit.outputs) {
            let function = value(&values, literal, arena);
            if let Driver::Gate(_) = circuit.driver(literal) {
                definitions.constraints.insert(atom, vec![definition(atom, function, arena)]);
                gate_outputs.insert(atom, function);
            } else {
                aliases.insert(atom, function);
            }
        }
        for (&atom, latch) in latches.iter().zip(&circuit.latches) {
            let rises = value(&values, latch.next, arena);
            definitions.add_latch(atom, latch.reset, rises, arena);
        }
        Ok(CircuitModel { latches, later_inputs, gate_outputs, values, aliases, definitions })
    }

    pub fn now(&self, literal: Literal, arena: &mut Arena) -> Formula {
        value(&self.values, literal, arena)
    }

    /// The value of the literal in the next step, under [`CircuitModel::later_inputs`].
    pub fn later(
        &self,
        circuit: &Aig,
        literal: Literal,
        arena: &mut Arena,
        budget: &Budget,
    ) -> Result<Formula, Halt> {
        let inputs = self.later_inputs.iter();
        let mut leaves = Vec::from_iter(inputs.map(|&atom| arena.intern(Node::Atom(atom))));
        leaves.extend(circuit.latches.iter().map(|latch| self.now(latch.next, arena)));
        Ok(value(&instantiate(circuit, leaves, arena, budget)?, literal, arena))
    }

    /// Replaces the outputs that are a constant, an input or a latch.
    pub fn inline_aliases(&self, formula: Formula, arena: &mut Arena) -> Formula {
        substitute(arena, &[formula], |atom| self.aliases.get(atom).copied())[0]
    }

    /// Formulas whose traces are the plays of the circuit, or on finite traces their prefixes.
    pub fn plays(&self, wiring: &Wiring, arena: &mut Arena) -> Vec<Formula> {
        let mut formulas = Vec::new();
        for atom in self.latches.iter().chain(&wiring.outputs) {
            formulas.extend(self.definitions.constraints.get(atom).into_iter().flatten());
            formulas.extend(self.aliases.get(atom).map(|&value| definition(*atom, value, arena)));
        }
        formulas.extend(wiring.stop.map(|stop| definition(stop.atom, Formula::TRUE, arena)));
        formulas
    }

    /// Sets apart the alternatives that depend on different parts of the circuit, whose states then
    /// need not be multiplied.
    pub fn independent(
        &self,
        cases: Cases,
        arena: &Arena,
        budget: &Budget,
    ) -> Result<Vec<Cases>, Halt> {
        let Cases { common, alternatives } = cases;
        let (mut linked, mut readers) =
            (UnionFind::new(alternatives.len() + 1), FxHashMap::default());
        for (at, formulas) in alternatives.iter().chain([&common]).enumerate() {
            for definition in self.definitions.cone(formulas, arena, budget)? {
                linked.union(at, *readers.entry(definition).or_insert(at));
            }
        }
        let mut parts = FxIndexMap::<_, Vec<_>>::default();
        for (at, alternative) in alternatives.into_iter().enumerate() {
            parts.entry(linked.find_mut(at)).or_default().push(alternative);
        }
        budget.spend(common.len() * parts.len())?;
        Ok(parts
            .into_values()
            .map(|alternatives| Cases { common: common.clone(), alternatives })
            .collect())
    }
}

/// `G (output <-> value)`
fn definition(output: Atom, value: Formula, arena: &mut Arena) -> Formula {
    let output = arena.intern(Node::Atom(output));
    arena.over(Unary::Globally, Binary::Equivalent, output, value)
}

/// The formula of each variable, given those of the inputs and latches.
fn instantiate(
    circuit: &Aig,
    leaves: Vec<Formula>,
    arena: &mut Arena,
    budget: &Budget,
) -> Result<Vec<Formula>, Halt> {
    let mut values = [vec![Formula::FALSE], leaves].concat();
    for operands in &circuit.gates {
        budget.spend(2)?;
        let [left, right] = operands.map(|operand| value(&values, operand, arena));
        values.push(arena.binary(Binary::And, left, right));
    }
    Ok(values)
}

fn value(values: &[Formula], literal: Literal, arena: &mut Arena) -> Formula {
    let positive = values[literal as usize / 2];
    if literal.is_multiple_of(2) { positive } else { arena.unary(Unary::Not, positive) }
}

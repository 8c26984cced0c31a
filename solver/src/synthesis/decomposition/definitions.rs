//! Outputs that one invariant defines and that nothing else constrains, as in `d <-> X q`. They
//! need no game: the definition is their circuit.

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};

use super::clauses::{Clause, Clauses};
use crate::circuit::Player;
use crate::circuit::netlist::{Netlist, Wire};
use crate::synthesis::problem::SynthesisProblem;

pub struct Definition {
    output: usize,
    /// It has no temporal operator.
    value: Formula,
    /// If the value is that of the next step, the one of the first step.
    first: Option<bool>,
}

/// Takes them out of the clauses. Each reads only outputs that are defined later, or not at all.
pub fn take_definitions(problem: &SynthesisProblem, clauses: &mut Clauses) -> Vec<Definition> {
    // For each signal, a clause that only gives its first value, and the other clauses that have it.
    let mut resets = FxHashMap::default();
    let mut readers = vec![Vec::new(); problem.signals.len()];
    for (at, clause) in clauses.owed.iter().enumerate().skip(clauses.preferences) {
        match literal(problem, &clauses.arena, clause.formula) {
            Some((signal, high))
                if !clauses.is_invariant(clause.frame) && !resets.contains_key(&signal) =>
            {
                resets.insert(signal, (at, high));
            }
            _ => clause.signals.iter().for_each(|&signal| readers[signal].push(at)),
        }
    }
    let mut uses = Vec::from_iter(readers.iter().map(Vec::len));
    let others = clauses.premises.iter().chain(&clauses.owed[..clauses.preferences]);
    others.flat_map(|it| &it.signals).for_each(|&signal| uses[signal] += 2);
    let (mut definitions, mut is_taken) = (Vec::new(), vec![false; clauses.owed.len()]);
    let mut pending = Vec::from_iter(problem.signals_of(Player::Controller));
    while let Some(output) = pending.pop() {
        if uses[output] != 1 || problem.signals[output].owner != Player::Controller {
            continue;
        }
        let at = *readers[output].iter().find(|&&at| !is_taken[at]).expect("one is left");
        let (clause, reset) = (&clauses.owed[at], resets.get(&output));
        let Some(definition) = definition(problem, clauses, clause, output, reset.map(|it| it.1))
        else {
            continue;
        };
        definitions.push(definition);
        [at].iter().chain(reset.map(|it| &it.0)).for_each(|&at| is_taken[at] = true);
        clause.signals.iter().for_each(|&signal| uses[signal] -= 1);
        pending.extend(&clause.signals);
    }
    let mut is_taken = is_taken.into_iter();
    clauses.owed.retain(|_| is_taken.next() == Some(false));
    definitions
}

fn literal(problem: &SynthesisProblem, arena: &Arena, formula: Formula) -> Option<(usize, bool)> {
    let (positive, high) = match arena.node(formula) {
        Node::Unary(Unary::Not, operand) => (operand, false),
        _ => (formula, true),
    };
    let Node::Atom(atom) = arena.node(positive) else { return None };
    Some((problem.signal_of[&atom], high))
}

fn definition(
    problem: &SynthesisProblem,
    clauses: &Clauses,
    clause: &Clause,
    output: usize,
    reset: Option<bool>,
) -> Option<Definition> {
    let arena = &clauses.arena;
    let Node::Binary(Binary::Equivalent, left, right) = arena.node(clause.formula) else {
        return None;
    };
    let is_output = |formula| literal(problem, arena, formula) == Some((output, true));
    let with_sides = |(defined, value): (Formula, Formula)| {
        let first = match arena.node(defined) {
            Node::Unary(Unary::Next, operand) if is_output(operand) => Some(reset == Some(true)),
            _ if is_output(defined) && reset.is_none() => None,
            _ => return None,
        };
        let is_known = |signal: usize| {
            let is_input = problem.signals[signal].owner == Player::Environment;
            first.is_some()
                || signal != output && !(is_input && problem.first == Player::Controller)
        };
        let fits = |part| match arena.node(part) {
            Node::Atom(atom) => is_known(problem.signal_of[&atom]),
            Node::Constant(_) | Node::Unary(Unary::Not, _) => true,
            Node::Binary(op, ..) => op <= Binary::Equivalent,
            Node::Unary(..) => false,
        };
        arena.reachable([value]).into_iter().all(fits).then_some(Definition {
            output,
            value,
            first,
        })
    };
    let sides = [(left, right), (right, left)].into_iter();
    sides.filter(|_| clauses.is_invariant(clause.frame)).find_map(with_sides)
}

/// Adds the wires of the defined outputs to those of the others.
pub fn build(
    problem: &SynthesisProblem,
    definitions: &[Definition],
    netlist: &mut Netlist,
    outputs: &mut FxHashMap<usize, Wire>,
) {
    for &Definition { output, value, first } in definitions.iter().rev() {
        let state = first.map(|high| netlist.latch().negated_if(high));
        outputs.extend(state.map(|wire| (output, wire)));
        let mut wires: FxHashMap<Formula, Wire> = FxHashMap::default();
        for part in problem.arena.reachable([value]) {
            let wire = match problem.arena.node(part) {
                Node::Constant(value) => Wire::constant(value),
                Node::Atom(atom) => match problem.signal_of[&atom] {
                    input if problem.signals[input].owner == Player::Environment => {
                        netlist.signal(input)
                    }
                    other => outputs.get(&other).copied().unwrap_or(Wire::FALSE),
                },
                Node::Unary(_, operand) => !wires[&operand],
                Node::Binary(Binary::And, a, b) => netlist.and(wires[&a], wires[&b]),
                Node::Binary(Binary::Or, a, b) => netlist.or(wires[&a], wires[&b]),
                Node::Binary(Binary::Implies, a, b) => netlist.or(!wires[&a], wires[&b]),
                Node::Binary(_, a, b) => !netlist.xor(wires[&a], wires[&b]),
            };
            wires.insert(part, wire);
        }
        match state {
            Some(state) => netlist.connect_state(&[state], &[wires[&value]]),
            None => _ = outputs.insert(output, wires[&value]),
        }
    }
}

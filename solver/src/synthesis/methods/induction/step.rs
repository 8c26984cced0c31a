//! A step of the game as clauses: from a state, the controller moves and the environment answers.
//!
//! If the environment moves first, its move belongs to the state, and it answers with the next one.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::circuit::netlist::{Gate, Netlist, Wire};
use crate::engines::gates::HashedGates;
use crate::engines::sat::Lit;
use crate::synthesis::problem::SynthesisProblem;

/// A part of the state, and its value.
pub type Value = (usize, bool);

pub struct Step {
    /// The latches, with the flags first, and then a move that the environment has made.
    state: Vec<Wire>,
    pub latches: usize,
    moves: Vec<Wire>,
    answers: Vec<Wire>,
    next_values: Vec<Wire>,
    /// The conjunctions that the next values read, operands first.
    logic: Vec<Conjunction>,
    goal: Wire,
    goal_logic: Vec<Conjunction>,
}

struct Conjunction {
    wire: Wire,
    /// The operands that are the same after any answer, and so are encoded once.
    shared: Vec<Wire>,
    varying: Vec<Wire>,
}

/// A solver with variables for a state and a move of the controller.
pub struct Encoding<'a> {
    pub gates: HashedGates<'a>,
    pub state: Vec<Lit>,
    pub moves: Vec<Lit>,
}

/// The state after an answer.
pub struct Successor {
    pub state: Vec<Lit>,
    pub is_goal: Lit,
}

impl Step {
    /// `goal` reads only latches.
    pub fn new(problem: &SynthesisProblem, netlist: &Netlist, goal: Wire) -> Step {
        let (mut state, mut moves, mut answers) = (Vec::new(), Vec::new(), Vec::new());
        for wire in netlist.cone([goal], true) {
            match netlist.gate(wire) {
                Gate::Latch { .. } => state.push(wire),
                Gate::Signal(it) if problem.signals[it].owner == Player::Controller => {
                    moves.push(wire)
                }
                Gate::Signal(_) => answers.push(wire),
                Gate::False | Gate::And(..) => {}
            }
        }
        state.sort_by_key(|&latch| !netlist.is_flag(latch));
        let next_values = Vec::from_iter(state.iter().filter_map(|&latch| netlist.next(latch)));
        let (latches, mut varying) = (state.len(), &answers[..]);
        if problem.first == Player::Environment {
            state.extend(std::mem::take(&mut varying));
        }
        let logic = conjunctions(netlist, &next_values, varying);
        let goal_logic = conjunctions(netlist, &[goal], &[]);
        Step { state, latches, moves, answers, next_values, logic, goal, goal_logic }
    }

    pub fn answer_bits(&self) -> usize {
        self.answers.len()
    }

    pub fn encoding<'a>(&self, budget: &'a Budget<'a>) -> Encoding<'a> {
        let mut gates = HashedGates::new(budget);
        let [state, moves] = [&self.state, &self.moves]
            .map(|wires| wires.iter().map(|_| gates.sat.variable()).collect());
        Encoding { gates, state, moves }
    }

    pub fn successor(&self, from: &mut Encoding, answer: &[Lit]) -> Result<Successor, Halt> {
        // An answer that is part of the state counts only in the next step.
        let sources =
            [(&self.answers, answer), (&self.state, &from.state), (&self.moves, &from.moves)];
        let mut state = encode(&mut from.gates, &self.logic, &sources, &self.next_values)?;
        state.extend(&answer[..self.state.len() - self.latches]);
        let goal =
            encode(&mut from.gates, &self.goal_logic, &[(&self.state, &state)], &[self.goal])?;
        Ok(Successor { state, is_goal: goal[0] })
    }
}

fn conjunctions(netlist: &Netlist, roots: &[Wire], answers: &[Wire]) -> Vec<Conjunction> {
    let mut varies = vec![false; netlist.len()];
    answers.iter().for_each(|wire| varies[wire.index()] = true);
    let conjunction = |(wire, operands): (Wire, Vec<Wire>)| {
        let (varying, shared): (Vec<_>, _) = operands.iter().partition(|it| varies[it.index()]);
        varies[wire.index()] = !varying.is_empty();
        Conjunction { wire, shared, varying }
    };
    netlist.wide_gates(roots).into_iter().map(conjunction).collect()
}

/// The literals of the roots. Later sources override earlier ones.
fn encode(
    gates: &mut HashedGates,
    logic: &[Conjunction],
    sources: &[(&Vec<Wire>, &[Lit])],
    roots: &[Wire],
) -> Result<Vec<Lit>, Halt> {
    let mut known = FxHashMap::from_iter([(Wire::FALSE, !gates.sat.truth)]);
    for (wires, literals) in sources {
        known.extend(wires.iter().copied().zip(literals.iter().copied()));
    }
    let literals = |known: &FxHashMap<Wire, Lit>, wires: &[Wire]| {
        Vec::from_iter(wires.iter().map(|wire| known[&wire.positive()] ^ wire.is_negated()))
    };
    for Conjunction { wire, shared, varying } in logic {
        gates.sat.budget.charge((shared.len() + varying.len()) as u64 / 2);
        gates.sat.may_grow()?;
        let mut operands = literals(&known, varying);
        operands.push(gates.all(literals(&known, shared)));
        known.insert(*wire, gates.all(operands));
    }
    Ok(literals(&known, roots))
}

/// The literals that say that the variables have these values.
pub fn literals<'c>(variables: &'c [Lit], cube: &'c [Value]) -> impl Iterator<Item = Lit> + 'c {
    cube.iter().map(|&(at, value)| variables[at] ^ !value)
}

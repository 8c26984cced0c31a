//! A quick test of a controller on input sequences that end in a loop. The values of a formula in
//! all steps of a play are the bits of one number, with the last step in the lowest.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Atom, Binary, Node, Unary};
use tlsf_ltl::trace::Trace;

use crate::budget::{Budget, Halt};
use crate::circuit::{Aig, Literal};
use crate::verification::Judge;

type Steps = u128;

/// One bit is kept for a carry.
const LONGEST_PLAY: usize = Steps::BITS as usize - 1;
/// So many sequences are made up at the start, which spares most calls of the model checker.
const RANDOM_SEQUENCES: usize = 80;
/// A lost play brings so many variations with it, since similar faults tend to follow.
const NEIGHBOURS: usize = 16;

/// The inputs of each step, and the step that follows the last one.
#[derive(Clone)]
struct Sequence {
    steps: Vec<Vec<bool>>,
    loop_start: usize,
}

/// A subformula, with its operands by their place among the waves.
enum Operation {
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

pub struct Samples<'a> {
    inputs: &'a [Atom],
    operations: Vec<Operation>,
    /// The place of the formula that says that a play is lost.
    lost: usize,
    /// The one that last showed a fault comes first.
    sequences: Vec<Sequence>,
    /// Those of `false`, `true`, the inputs, the outputs and the operations.
    waves: Vec<Steps>,
    values: Vec<bool>,
    /// The latches at the start of each turn of the sequence's loop.
    states: Vec<u128>,
    budget: &'a Budget<'a>,
}

impl<'a> Samples<'a> {
    /// Gives up on past operators, whose values need not repeat with the loop.
    pub fn new(
        judge: &'a Judge,
        winner: &Aig,
        random: &mut Rng,
        budget: &'a Budget<'a>,
    ) -> Result<Samples<'a>, Halt> {
        let Judge { arena, wiring, lost, .. } = judge;
        let signals = FxHashMap::from_iter(wiring.inputs.iter().chain(&wiring.outputs).zip(2..));
        let (mut places, mut operations) = (FxHashMap::default(), Vec::new());
        for formula in arena.reachable([*lost]) {
            budget.spend(1)?;
            let mut place = 2 + signals.len() + operations.len();
            match arena.node(formula) {
                Node::Constant(value) => place = usize::from(value),
                Node::Atom(atom) => place = *signals.get(&atom).ok_or(Halt::GaveUp)?,
                Node::Unary(Unary::Previous | Unary::Once | Unary::Historically, _)
                | Node::Binary(Binary::Since | Binary::Triggered, ..) => return Err(Halt::GaveUp),
                Node::Unary(op, a) => operations.push(Operation::Unary(op, places[&a])),
                Node::Binary(op, a, b) => {
                    operations.push(Operation::Binary(op, places[&a], places[&b]))
                }
            }
            places.insert(formula, place);
        }
        let (sequences, waves, values, states) = Default::default();
        let (inputs, lost) = (&wiring.inputs[..], places[lost]);
        let mut samples =
            Samples { inputs, operations, lost, sequences, waves, values, states, budget };
        for _ in 0..RANDOM_SEQUENCES {
            let (loop_start, turn) = (random.usize(..6), random.usize(1..4));
            let densities = [random.u8(1..8), random.u8(..=8)];
            let step = |at| {
                let density = densities[usize::from(at >= loop_start)];
                inputs.iter().map(|_| random.u8(..8) < density).collect()
            };
            let sequence =
                Sequence { steps: (0..loop_start + turn).map(step).collect(), loop_start };
            if samples.wins(winner, &sequence) {
                samples.sequences.push(sequence);
            }
        }
        Ok(samples)
    }

    /// Gives up if the play is too long to tell the two circuits apart.
    pub fn add(
        &mut self,
        play: &Trace,
        winner: &Aig,
        loser: &Aig,
        random: &mut Rng,
    ) -> Result<(), Halt> {
        let steps =
            play.steps.iter().map(|high| self.inputs.iter().map(|it| high.contains(it)).collect());
        let sequence =
            Sequence { steps: steps.collect(), loop_start: play.loop_start.ok_or(Halt::GaveUp)? };
        if !self.wins(winner, &sequence) || self.wins(loser, &sequence) {
            return Err(Halt::GaveUp);
        }
        for _ in 0..NEIGHBOURS {
            let mut near = sequence.clone();
            for _ in 0..2 {
                let step = &mut near.steps[random.usize(..sequence.steps.len())];
                random.choice(step).into_iter().for_each(|high| *high ^= true);
            }
            if self.wins(winner, &near) {
                self.sequences.push(near);
            }
        }
        self.sequences.insert(0, sequence);
        Ok(())
    }

    pub fn are_won_by(&mut self, circuit: &Aig) -> Result<bool, Halt> {
        let mut sequences = std::mem::take(&mut self.sequences);
        let fault = sequences.iter().position(|sequence| !self.wins(circuit, sequence));
        fault.into_iter().for_each(|at| sequences[..=at].rotate_right(1));
        self.sequences = sequences;
        self.budget.spend(1).map(|()| fault.is_none())
    }

    /// A play that takes too long to repeat counts as lost.
    fn wins(&mut self, circuit: &Aig, sequence: &Sequence) -> bool {
        let Some((length, period)) = self.play(circuit, sequence) else { return false };
        self.budget.charge(self.operations.len() as u64 / 16);
        let (all, waves) = ((1 << length) - 1, &mut self.waves);
        waves[1] = all;
        let at_loop_start = |wave: Steps| wave >> (period - 1) & 1;
        // A goal is carried to earlier steps as in an addition.
        let until = |hold: Steps, goal: Steps| {
            let reached = |carry| (((hold | goal) + goal + carry) ^ (hold | goal) ^ goal) >> 1;
            reached(at_loop_start(reached(0)))
        };
        let release = |a: Steps, b: Steps| all ^ until(all ^ a, all ^ b);
        for operation in &self.operations {
            waves.push(match *operation {
                Operation::Unary(op, a) => match (op, waves[a]) {
                    (Unary::Not, a) => all ^ a,
                    (Unary::Finally, a) => until(all, a),
                    (Unary::Globally, a) => release(0, a),
                    (_, a) => all & a << 1 | at_loop_start(a),
                },
                Operation::Binary(op, a, b) => match (op, waves[a], waves[b]) {
                    (Binary::And, a, b) => a & b,
                    (Binary::Or, a, b) => a | b,
                    (Binary::Implies, a, b) => all ^ a | b,
                    (Binary::Equivalent, a, b) => all ^ a ^ b,
                    (Binary::Until, a, b) => until(a, b),
                    (Binary::WeakUntil, a, b) => release(b, a | b),
                    (_, a, b) => release(a, b),
                },
            });
        }
        waves[self.lost] >> (length - 1) == 0
    }

    /// Records the signals until the play repeats. Gives its length and that of its loop.
    fn play(&mut self, circuit: &Aig, sequence: &Sequence) -> Option<(usize, usize)> {
        let Samples { waves, values, states, .. } = self;
        let (Sequence { steps, loop_start }, latches) = (sequence, &circuit.latches);
        if latches.len() > u128::BITS as usize {
            return None;
        }
        waves.clear();
        waves.resize(2 + circuit.inputs.len() + circuit.outputs.len(), 0);
        states.clear();
        let pack = |state: u128, high: bool| state << 1 | u128::from(high);
        let mut state = latches.iter().map(|it| it.reset == Some(true)).fold(0, pack);
        let (mut at, turn) = (0, steps.len() - loop_start);
        for length in 0..=LONGEST_PLAY {
            if at == *loop_start {
                if let Some(turns) = states.iter().rev().position(|&it| it == state) {
                    return Some((length, (turns + 1) * turn));
                }
                states.push(state);
            }
            self.budget.charge(1 + waves.len().max(circuit.variables()) as u64 / 32);
            values.clear();
            values.push(false);
            values.extend(&steps[at]);
            values.extend((0..latches.len()).rev().map(|bit| state >> bit & 1 == 1));
            let value = |values: &[bool], it: Literal| values[it as usize / 2] ^ (it % 2 == 1);
            for &[a, b] in &circuit.gates {
                values.push(value(values, a) & value(values, b));
            }
            let outputs = circuit.outputs.iter().map(|it| value(values, it.1));
            let signals = steps[at].iter().copied().chain(outputs);
            waves[2..].iter_mut().zip(signals).for_each(|(wave, high)| *wave = pack(*wave, high));
            state = latches.iter().map(|it| value(values, it.next)).fold(0, pack);
            at = if at + 1 == steps.len() { *loop_start } else { at + 1 };
        }
        None
    }
}

//! Outputs that an invariant defines, as in `X d <-> q`. They are no choice: the definition is their
//! circuit. Those that nothing else reads leave the game (`unread`), and the others become part of
//! its arena (`fixed`).

mod fixed;
mod unread;

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::traversal::Memo;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};

use super::problem::SynthesisProblem;
use crate::circuit::Player;
use crate::circuit::netlist::{Netlist, Wire};
pub use fixed::fixed_outputs;
pub use unread::take_unread;

#[derive(Debug, Clone, Copy)]
pub struct Definition {
    /// What the output's value makes true in each step.
    pub invariant: Formula,
    pub output: usize,
    /// Its only temporal operator is an `X` before a latch that is defined too.
    value: Formula,
    /// For a latch, whose value is that of the next step: the one of the first step.
    pub first: Option<bool>,
}

/// The signals that a value reads.
#[derive(Default)]
struct Reads {
    now: Vec<usize>,
    next: Vec<usize>,
}

impl Definition {
    /// Each way to read the invariant as one. A latch starts low.
    fn readings(problem: &SynthesisProblem, arena: &Arena, invariant: Formula) -> Vec<Definition> {
        // On finite traces a latch has a next value only if the trace goes on.
        let (equation, is_guarded) = match arena.node(invariant) {
            Node::Binary(Binary::Implies, guard, equation)
                if arena.node(guard) == Node::Unary(Unary::StrongNext, Formula::TRUE) =>
            {
                (equation, true)
            }
            _ => (invariant, false),
        };
        let Node::Binary(Binary::Equivalent, left, right) = arena.node(equation) else {
            return Vec::new();
        };
        let reading = |(defined, value): (Formula, Formula)| {
            let (defined, first) = match arena.node(defined) {
                Node::Unary(Unary::Next, latch) if is_guarded || problem.alive.is_none() => {
                    (latch, Some(false))
                }
                _ if !is_guarded => (defined, None),
                _ => return None,
            };
            let (output, true) = literal(problem, arena, defined)? else { return None };
            let is_output = problem.signals[output].owner == Player::Controller;
            is_output.then_some(Definition { invariant, output, value, first })
        };
        [(left, right), (right, left)].into_iter().filter_map(reading).collect()
    }

    /// `None` unless the controller knows all of them in time.
    fn reads(&self, problem: &SynthesisProblem, arena: &Arena) -> Option<Reads> {
        let (mut reads, is_latch) = (Reads::default(), self.first.is_some());
        for part in arena.reachable([self.value]) {
            match arena.node(part) {
                Node::Atom(atom) => reads.now.push(problem.signal_of[&atom]),
                Node::Constant(_) | Node::Unary(Unary::Not, _) => {}
                Node::Binary(op, ..) if op <= Binary::Equivalent => {}
                Node::Unary(Unary::Next, latch) if is_latch => {
                    reads.next.push(literal(problem, arena, latch).filter(|it| it.1)?.0);
                }
                _ => return None,
            }
        }
        let is_known = |&signal: &usize| match problem.signals[signal].owner {
            Player::Environment => problem.first == Player::Environment,
            Player::Controller => signal != self.output,
        };
        (is_latch || reads.now.iter().all(is_known)).then_some(reads)
    }
}

fn literal(problem: &SynthesisProblem, arena: &Arena, formula: Formula) -> Option<(usize, bool)> {
    let (positive, high) = match arena.node(formula) {
        Node::Unary(Unary::Not, operand) => (operand, false),
        _ => (formula, true),
    };
    let Node::Atom(atom) = arena.node(positive) else { return None };
    Some((problem.signal_of[&atom], high))
}

/// The wires of the defined outputs that are latches. [`connect`] gives them their next values.
pub fn latches(definitions: &[Definition], netlist: &mut Netlist) -> FxHashMap<usize, Wire> {
    let latch =
        |it: &Definition| it.first.map(|high| (it.output, netlist.latch().negated_if(high)));
    definitions.iter().filter_map(latch).collect()
}

/// Adds the other defined outputs to `wires`, which has the [`latches`]. A signal that it lacks
/// gets its wire from `other`.
pub fn connect(
    problem: &SynthesisProblem,
    definitions: &[Definition],
    netlist: &mut Netlist,
    wires: &mut FxHashMap<usize, Wire>,
    other: impl Fn(&mut Netlist, usize) -> Wire,
) {
    let values = FxHashMap::from_iter(definitions.iter().map(|it| (it.output, it.value)));
    let (arena, mut memo) = (&problem.arena, Memo::<Formula, Wire>::default());
    for &Definition { output, value, first, .. } in definitions {
        let value = memo.solve(value, |memo, part| {
            Some(match arena.node(part) {
                Node::Constant(value) => Wire::constant(value),
                Node::Atom(atom) => match problem.signal_of[&atom] {
                    signal if let Some(&wire) = wires.get(&signal) => wire,
                    signal if let Some(&value) = values.get(&signal) => {
                        netlist.keep_whole(memo.get(value)?)
                    }
                    signal => other(netlist, signal),
                },
                Node::Unary(Unary::Not, operand) => !memo.get(operand)?,
                Node::Unary(_, latch) => {
                    let (latch, _) = literal(problem, arena, latch).expect("it is a signal");
                    memo.get(values[&latch])?
                }
                Node::Binary(op, left, right) => {
                    let (a, b) = memo.both(left, right)?;
                    netlist.connective(op, a, b)
                }
            })
        });
        match first {
            Some(_) => netlist.connect_state(&[wires[&output]], &[value]),
            None => _ = wires.insert(output, netlist.keep_whole(value)),
        }
    }
}

//! Outputs that an invariant defines, as in `X d <-> q`. They are no choice: the definition is their
//! circuit. Those that nothing else reads leave the game (`unread`), and the others become part of
//! its arena (`fixed`).

mod fixed;
mod unread;

use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};

use super::problem::SynthesisProblem;
use crate::circuit::{Definition, Player};
pub use fixed::fixed_outputs;
pub use unread::take_unread;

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
            is_output.then_some(Definition { output, value, first })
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

//! Solves the parts of a specification that share no output one by one, and joins their circuits,
//! after Finkbeiner, Geier and Passing (2021).
//!
//! A part keeps only the assumptions that are linked to it by signals. That makes it stronger, so
//! controllers for all parts are one for the whole. If the environment wins a part that has lost
//! an assumption, nothing follows, and the whole is solved. Finite traces are not split, since all
//! parts would have to stop at once.

mod parts;

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::clauses::Clauses;
use super::definitions;
use super::methods::{Answer, Task, Unsolved};
use super::problem::SynthesisProblem;
use crate::budget::Budget;
use crate::circuit::netlist::{Netlist, Wire};
use crate::circuit::{Aig, Player};
use parts::Part;

/// Parts copy the assumptions that they share. If that makes them so many times as large as the
/// whole, the whole is the smaller problem.
const MOST_COPIES: usize = 64;

type Solver<'s> = &'s dyn Fn(&Task) -> Result<Answer, Unsolved>;

pub fn solve(task: &Task, solver: Solver, budget: &Budget) -> Result<Answer, Unsolved> {
    by_parts(task, solver, budget)?.map_or_else(|| solver(task), Ok)
}

/// `None` if there are no parts, or if they do not show the winner.
pub fn by_parts(task: &Task, solver: Solver, budget: &Budget) -> Result<Option<Answer>, Unsolved> {
    let problem = task.problem;
    let clauses = if problem.alive.is_none() { Clauses::of(problem, budget)? } else { None };
    let Some(mut clauses) = clauses else { return Ok(None) };
    let definitions = definitions::take_unread(problem, &mut clauses);
    let groups = parts::groups(problem, &clauses);
    if groups.len() <= 1 && definitions.is_empty() {
        return Ok(None);
    }
    let (mut parts, mut room) = (Vec::new(), MOST_COPIES * clauses.arena.count());
    for group in &groups {
        let part = Part::new(problem, &mut clauses, group, budget)?;
        let Some(left) = room.checked_sub(part.size()) else { return Ok(None) };
        if part.hides_moves() {
            return Ok(None);
        }
        room = left;
        parts.push(part);
    }
    // A small part that the environment wins spares the large ones.
    parts.sort_by_key(Part::size);

    let mut solved = FxHashMap::<_, Answer>::default();
    let (mut netlist, mut outputs) = (Netlist::default(), FxHashMap::default());
    for (at, part) in parts.iter().enumerate() {
        let is_decisive = |winner| match winner {
            Player::Controller => at + 1 == parts.len(),
            Player::Environment => part.is_implied,
        };
        let on_verdict = &|winner| {
            if is_decisive(winner) {
                (task.on_verdict)(winner);
            }
        };
        let Answer { winner, circuit } = match solved.entry(part.shape(problem)) {
            Entry::Occupied(known) => &*known.into_mut(),
            Entry::Vacant(new) => {
                let is_wanted = |it: &Player| *it == Player::Controller || part.is_implied;
                let circuits = &Vec::from_iter(task.circuits.iter().copied().filter(is_wanted));
                new.insert(solver(&Task { problem: &part.problem(problem), circuits, on_verdict })?)
            }
        };
        if *winner == Player::Environment {
            outputs.clear();
        }
        if let Some(circuit) = circuit {
            outputs.extend(place(problem, part, *winner, circuit, &mut netlist));
        }
        if *winner == Player::Environment {
            let circuit =
                circuit.as_ref().map(|_| problem.circuit(*winner, &mut netlist, outputs, &[]));
            return Ok(part.is_implied.then_some(Answer { winner: *winner, circuit }));
        }
    }
    let winner = Player::Controller;
    let circuit = task.circuits.contains(&winner).then(|| {
        outputs.extend(netlist.defined_latches(&definitions));
        problem.circuit(winner, &mut netlist, outputs, &definitions)
    });
    Ok(Some(Answer { winner, circuit }))
}

/// Copies the circuit of a part, and gives the wire of each signal that it sets.
fn place(
    whole: &SynthesisProblem,
    part: &Part,
    player: Player,
    circuit: &Aig,
    netlist: &mut Netlist,
) -> Vec<(usize, Wire)> {
    let (own, read): (Vec<usize>, Vec<usize>) =
        part.signals.iter().partition(|&&signal| whole.signals[signal].owner == player);
    let inputs = Vec::from_iter(read.into_iter().map(|signal| netlist.signal(signal)));
    own.into_iter().zip(netlist.instantiate(circuit, &inputs)).collect()
}

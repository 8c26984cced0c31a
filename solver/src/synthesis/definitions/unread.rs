//! Defined outputs that nothing else constrains. They need no game.

use rustc_hash::FxHashMap;

use super::{Definition, literal};
use crate::circuit::Player;
use crate::synthesis::clauses::Clauses;
use crate::synthesis::problem::SynthesisProblem;

/// Takes them out of the clauses. Each reads only outputs that are defined later, or not at all.
pub fn take_unread(problem: &SynthesisProblem, clauses: &mut Clauses) -> Vec<Definition> {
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
        let fitting = |mut definition: Definition| {
            match (&mut definition.first, reset) {
                (Some(first), Some(&(_, high))) => *first = high,
                (None, Some(_)) => return None,
                (_, None) => {}
            }
            let reads = definition.reads(problem, &clauses.arena)?;
            (reads.next.is_empty() && clauses.is_invariant(clause.frame)).then_some(definition)
        };
        let readings = Definition::readings(problem, &clauses.arena, clause.formula).into_iter();
        let Some(definition) = readings.filter(|it| it.output == output).find_map(fitting) else {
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

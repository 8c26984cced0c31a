//! Defined outputs that other clauses read, such as the latches of a circuit that is a component.
//!
//! A definition may stand under assumptions, as long as its output occurs nowhere else. On a play on
//! which the output differs, all that is owed under these assumptions is lost. So its defined value
//! is never worse.

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Binary, Formula, Node};

use super::{Definition, literal};
use crate::budget::{Budget, Halt};
use crate::synthesis::clauses::Clauses;
use crate::synthesis::problem::SynthesisProblem;

/// Each with the invariant that it meets. No definition needs its own value, however indirectly.
pub fn fixed_outputs(
    problem: &SynthesisProblem,
    budget: &Budget,
) -> Result<Vec<(Definition, Formula)>, Halt> {
    let is_equation = |it| matches!(problem.arena.node(it), Node::Binary(Binary::Equivalent, ..));
    if !problem.arena.reachable([problem.formula]).into_iter().any(is_equation) {
        return Ok(Vec::new());
    }
    let Some(clauses) = Clauses::of(problem, budget)? else { return Ok(Vec::new()) };
    let (arena, owed) = (&clauses.arena, &clauses.owed[clauses.preferences..]);
    let spans = clauses.frames_of_signals(problem.signals.len());
    let resets = owed.iter().filter_map(|clause| {
        let (signal, high) = literal(problem, arena, clause.formula)?;
        Some(((signal, clause.frame), high))
    });
    let resets = FxHashMap::from_iter(resets);
    let (mut candidates, mut places) = (Vec::new(), FxHashMap::default());
    for clause in owed {
        let Some(scope) = clauses.always_within(clause.frame) else { continue };
        let fitting = |mut definition: Definition| {
            let output = definition.output;
            if places.contains_key(&output) || !clauses.encloses(scope, &spans[output]) {
                return None;
            }
            if definition.first.is_some() {
                definition.first = Some(*resets.get(&(output, scope))?);
            }
            Some((definition, definition.reads(problem, arena)?, clause.formula))
        };
        let readings = Definition::readings(problem, arena, clause.formula);
        if let Some(candidate) = readings.into_iter().find_map(fitting) {
            places.insert(candidate.0.output, candidates.len());
            candidates.push(candidate);
        }
    }

    // A topological sort leaves out the circles, and all that waits for a next value in vain.
    let place = |signal: usize, is_latch: bool| {
        places.get(&signal).copied().filter(|&at| candidates[at].0.first.is_some() == is_latch)
    };
    let (mut missing, mut readers) = (Vec::new(), vec![Vec::new(); candidates.len()]);
    for (at, (_, reads, _)) in candidates.iter().enumerate() {
        let gates = Vec::from_iter(reads.now.iter().filter_map(|&signal| place(signal, false)));
        missing.push(gates.len() + reads.next.len());
        let latches = reads.next.iter().filter_map(|&signal| place(signal, true));
        gates.into_iter().chain(latches).for_each(|read| readers[read].push(at));
    }
    let mut ready = Vec::from_iter((0..candidates.len()).rev().filter(|&at| missing[at] == 0));
    let mut definitions = Vec::new();
    while let Some(at) = ready.pop() {
        definitions.push((candidates[at].0, candidates[at].2));
        for &reader in &readers[at] {
            missing[reader] -= 1;
            ready.extend((missing[reader] == 0).then_some(reader));
        }
    }
    Ok(definitions)
}

//! Traces as formulas, and ways to cut and join them.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Unary};
use tlsf_ltl::trace::Trace;

use crate::prover::formulas::literal;

/// The signals that are high in a step. After its end, a finite trace repeats its last step.
pub fn high_in(trace: &Trace, step: usize) -> &FxHashSet<Atom> {
    let (start, period) = cycle(trace);
    &trace.steps[if step < start { step } else { start + (step - start) % period }]
}

/// The start and the length of what repeats.
pub fn cycle(trace: &Trace) -> (usize, usize) {
    let start = trace.loop_start.unwrap_or(trace.steps.len() - 1);
    (start, trace.steps.len() - start)
}

pub fn prefix(trace: &Trace, length: usize) -> Trace {
    Trace { steps: (0..length).map(|at| high_in(trace, at).clone()).collect(), loop_start: None }
}

/// The same trace, with the step written out.
pub fn showing(trace: Trace, step: Option<usize>) -> Trace {
    match step {
        Some(step) if step >= trace.steps.len() && trace.loop_start.is_some() => {
            Trace { loop_start: Some(step + 1 - cycle(&trace).1), ..prefix(&trace, step + 1) }
        }
        _ => trace,
    }
}

pub fn projected(trace: &Trace, atoms: &[Atom]) -> Trace {
    let kept =
        |high: &FxHashSet<Atom>| atoms.iter().copied().filter(|it| high.contains(it)).collect();
    Trace { steps: trace.steps.iter().map(kept).collect(), loop_start: trace.loop_start }
}

/// Both sides of a play. It is finite if the outputs are.
pub fn zip(inputs: &Trace, outputs: &Trace) -> Trace {
    let ((start, period), (other_start, other_period)) = (cycle(inputs), cycle(outputs));
    let loop_start = outputs.loop_start.map(|_| start.max(other_start));
    let turns = (1..other_period).find(|turns| (turns * period).is_multiple_of(other_period));
    let length = match loop_start {
        Some(start) => start + period * turns.unwrap_or(other_period),
        None => outputs.steps.len(),
    };
    let step = |at| high_in(inputs, at) | high_in(outputs, at);
    Trace { steps: (0..length).map(step).collect(), loop_start }
}

/// Formulas that give the atoms the values of the lasso, for as long as a trace lasts.
pub fn dictate(arena: &mut Arena, lasso: &Trace, atoms: &[Atom]) -> Vec<Formula> {
    // No name in TLSF has a `#`.
    let position = arena.symbol("#position");
    let mut formulas = vec![arena.atom(position, Some(0))];
    for (at, high) in lasso.steps.iter().enumerate() {
        let next = if at + 1 < lasso.steps.len() { at + 1 } else { cycle(lasso).0 };
        let [here, next] = [at, next].map(|at| arena.atom(position, Some(at as u32)));
        let mut parts = vec![arena.unary(Unary::Next, next)];
        parts.extend(atoms.iter().map(|&atom| literal(arena, atom, high.contains(&atom))));
        let step = arena.fold(Binary::And, parts);
        formulas.push(arena.over(Unary::Globally, Binary::Implies, here, step));
    }
    formulas
}

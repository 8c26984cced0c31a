//! Finds a short, quiet trace of a whole specification.

use super::claims::Claims;
use crate::conflict::minimize;
use crate::prover::{Context, Verdict};
use crate::{Budget, Conflict, Halt};
use tlsf_ltl::formula::{Atom, Formula};
use tlsf_ltl::specification::Specification;
use tlsf_ltl::trace::{Diagram, Trace};

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Search {
    Found(Diagram),
    /// The conjuncts contradict each other, whatever the condition.
    Contradictory(Conflict),
    /// The conjuncts, of which there may be none, rule out the condition.
    Forbidden(Conflict),
    Undecided(Halt),
}

/// The effort for each try at a shorter trace, and for lowering signals: a fraction of a second.
const POLISH_EFFORT: u64 = 1 << 21;

/// A trace of all assumptions and guarantees, and of the condition.
pub fn find_trace(
    specification: &Specification,
    condition: Option<Formula>,
    budget: &Budget,
) -> Search {
    let mut claims = match Claims::new(specification, budget) {
        Ok(claims) => claims,
        Err(halt) => return Search::Undecided(halt),
    };
    claims.formulas.extend(condition);
    let (context, formulas) = (claims.context(budget), &claims.formulas[..]);
    match context.decide(formulas) {
        Ok(Verdict::Trace(mut trace)) => {
            // Each change leaves a confirmed trace, so a halt costs only looks.
            _ = shorten(context, formulas, &mut trace);
            _ = budget.grant(POLISH_EFFORT, || quieten(context, formulas, &mut trace));
            roll_up(&mut trace);
            Diagram::new(specification, &claims.arena, &trace)
                .map_or(Search::Undecided(Halt::TooLarge), Search::Found)
        }
        Ok(Verdict::Contradiction(mut blamed)) => {
            // The condition is the first to be left out.
            blamed.sort_by_key(|&at| at < specification.conjuncts.len());
            let mut conflict = minimize(context, formulas, blamed);
            match conflict.conjuncts.pop_if(|&mut at| at == specification.conjuncts.len()) {
                Some(_) => Search::Forbidden(conflict),
                None => Search::Contradictory(conflict),
            }
        }
        Err(halt) => Search::Undecided(halt),
    }
}

/// Bisects the length. One that is too hard to decide counts as too short.
fn shorten(context: Context, formulas: &[Formula], trace: &mut Trace) -> Result<(), Halt> {
    let problem = context.problem(formulas.to_vec())?;
    let mut too_short = 0;
    roll_up(trace);
    while too_short + 1 < trace.steps.len() {
        let length = too_short.midpoint(trace.steps.len());
        match context.budget.grant(POLISH_EFFORT, || problem.trace_within(length))?.flatten() {
            Some(shorter) => *trace = shorter,
            None => too_short = length,
        }
    }
    Ok(())
}

/// Lowers each signal that need not be high, so that what remains has a reason.
fn quieten(context: Context, formulas: &[Formula], trace: &mut Trace) -> Result<(), Halt> {
    let mut quieter = trace.clone();
    let mut lowered = true;
    while std::mem::take(&mut lowered) {
        for step in 0..trace.steps.len() {
            let mut high: Vec<Atom> = trace.steps[step].iter().copied().collect();
            high.sort_unstable_by_key(|atom| (context.arena.name(atom.symbol), atom.bit()));
            for atom in high {
                quieter.steps[step].remove(&atom);
                if context.evaluate(&quieter, formulas)?.contains(&false) {
                    quieter.steps[step].insert(atom);
                } else {
                    lowered |= trace.steps[step].remove(&atom);
                }
            }
        }
    }
    Ok(())
}

/// Writes the same infinite trace with the fewest steps.
fn roll_up(trace: &mut Trace) {
    let Some(start) = &mut trace.loop_start else { return };
    let turn = &trace.steps[*start..];
    let repeats = |&period: &usize| {
        turn.len().is_multiple_of(period) && turn[period..] == turn[..turn.len() - period]
    };
    let period = (1..turn.len()).find(repeats).unwrap_or(turn.len());
    while *start > 0 && trace.steps[*start - 1] == trace.steps[*start - 1 + period] {
        *start -= 1;
    }
    trace.steps.truncate(*start + period);
}

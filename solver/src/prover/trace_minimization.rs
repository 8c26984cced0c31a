//! Makes a trace short and quiet, so that what remains of it has a reason.

use tlsf_ltl::formula::{Atom, Formula};
use tlsf_ltl::trace::Trace;

use crate::budget::Halt;
use crate::prover::ProofContext;

/// The effort for each try at a shorter trace, and for lowering signals: a fraction of a second.
const POLISH_EFFORT: u64 = 1 << 21;

/// The trace satisfies the formulas, before and after.
pub fn minimize_trace(context: ProofContext, formulas: &[Formula], trace: &mut Trace) {
    // Each change leaves a confirmed trace, so a halt only leaves it less simple.
    _ = shorten(context, formulas, trace);
    _ = context.budget.grant(POLISH_EFFORT, || quieten(context, formulas, trace));
    roll_up(trace);
}

/// Bisects the length. One that is too hard to decide counts as too short.
fn shorten(context: ProofContext, formulas: &[Formula], trace: &mut Trace) -> Result<(), Halt> {
    let translation = context.translate(formulas.to_vec())?;
    let mut too_short = 0;
    roll_up(trace);
    while too_short + 1 < trace.steps.len() {
        let length = too_short.midpoint(trace.steps.len());
        match context.budget.grant(POLISH_EFFORT, || translation.trace_within(length))?.flatten() {
            Some(shorter) => *trace = shorter,
            None => too_short = length,
        }
    }
    Ok(())
}

/// Lowers each signal that need not be high, so that what remains has a reason.
fn quieten(context: ProofContext, formulas: &[Formula], trace: &mut Trace) -> Result<(), Halt> {
    let mut quieter = trace.clone();
    let mut lowered = true;
    while std::mem::take(&mut lowered) {
        for step in 0..trace.steps.len() {
            let mut high: Vec<Atom> = trace.steps[step].iter().copied().collect();
            high.sort_unstable_by_key(|atom| (context.arena.name(atom.symbol), atom.bit()));
            for atom in high {
                quieter.steps[step].remove(&atom);
                if !context.satisfies(&quieter, formulas)? {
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
pub fn roll_up(trace: &mut Trace) {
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

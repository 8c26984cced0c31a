//! Shrinks a contradictory set of formulas until each of them is needed.

use std::collections::VecDeque;

use super::Halt;
use super::prover::{Context, Verdict};
use tlsf_ltl::formula::Formula;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Conflict {
    /// Indices of conjuncts that have no common trace, in ascending order.
    pub conjuncts: Vec<usize>,
    /// Without any one of them, a trace was found. False if the budget ran out before that.
    pub minimal: bool,
}

/// The effort for the first try at leaving a formula out. Hard tries wait for the easy ones.
const FIRST_EFFORT: u64 = 1 << 20;

/// `members` index `formulas`. Those that come first are the first to be left out.
pub fn minimize(context: Context, formulas: &[Formula], mut members: Vec<usize>) -> Conflict {
    let mut untried = members.iter().map(|&member| (member, FIRST_EFFORT)).collect();
    let mut result = Ok(());
    while result.is_ok() && members.len() > 1 && !VecDeque::is_empty(&untried) {
        result = halve(context, formulas, &mut members, &mut untried);
    }
    members.sort_unstable();
    Conflict { conjuncts: members, minimal: result.is_ok() }
}

/// Returns once half the members are gone, since a smaller problem is then worth translating.
fn halve(
    context: Context,
    formulas: &[Formula],
    members: &mut Vec<usize>,
    untried: &mut VecDeque<(usize, u64)>,
) -> Result<(), Halt> {
    let translated = members.clone();
    let problem = context.problem(translated.iter().map(|&member| formulas[member]).collect())?;
    let mut prover = problem.prover();
    let mut kept: Vec<usize> = (0..translated.len()).collect();
    while 2 * kept.len() > translated.len()
        && let Some((member, effort)) = untried.pop_front()
    {
        context.budget.spend(kept.len())?;
        let others: Vec<usize> =
            kept.iter().copied().filter(|&at| translated[at] != member).collect();
        if others.len() == kept.len() {
            continue;
        }
        match context.budget.grant(effort, || prover.decide(&others))? {
            None => untried.push_back((member, effort.saturating_mul(4))),
            Some(Verdict::Trace(_)) => {}
            Some(Verdict::Contradiction(blamed)) => {
                *members = blamed.iter().map(|&at| translated[at]).collect();
                kept = blamed;
            }
        }
    }
    Ok(())
}

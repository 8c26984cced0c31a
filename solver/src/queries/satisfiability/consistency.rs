//! Consistency: whether the assumptions are satisfiable, alone and with the guarantees.

use tlsf_ltl::formula::Formula;
use tlsf_ltl::specification::{Specification, TextRange};

use super::claims::{Claims, is_assumption};
use super::trivial::TrivialItems;
use crate::budget::{Budget, Halt};
use crate::prover::{ProofContext, Satisfiability};
use crate::queries::conflict::{Conflict, unsatisfiable_core};

/// The conjuncts that are asked to have a common trace.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Premises {
    Assumptions,
    /// Together with the assumptions.
    Guarantees,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Consistency {
    Consistent,
    Contradictory(Premises, Conflict),
    Undecided(Premises, Halt),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ConsistencyReport {
    pub consistency: Consistency,
    /// The items of ASSERT and GUARANTEE that were shown to hold on every trace.
    pub trivial: Vec<TextRange>,
}

/// Trivial items get this much effort first, so that a hard question does not hide them all.
const HEAD_START: u64 = 1 << 20;

/// `progress` hears what is about to be done, in words for the user, and `on_verdict` the report
/// before its list of trivial items is complete.
pub fn check(
    specification: &Specification,
    budget: &Budget,
    progress: &dyn Fn(&str),
    on_verdict: &dyn Fn(&ConsistencyReport),
) -> ConsistencyReport {
    let prepared = Claims::new(specification, budget).and_then(|mut claims| {
        Ok((TrivialItems::new(specification, &mut claims, budget)?, claims))
    });
    let (mut trivial, claims) = match prepared {
        Ok(prepared) => prepared,
        Err(halt) => {
            let consistency = Consistency::Undecided(Premises::Guarantees, halt);
            return ConsistencyReport { consistency, trivial: Vec::new() };
        }
    };
    let context = claims.context(budget);
    // A halt here leaves items unreported, which claims nothing about them.
    _ = budget.grant(HEAD_START, || trivial.resume(context));
    let consistency = consistency(specification, context, &claims.formulas, progress);
    let report = ConsistencyReport { consistency, trivial: trivial.found.clone() };
    on_verdict(&report);
    progress("looking for trivial guarantees");
    _ = trivial.resume(context);
    trivial.found.sort_unstable_by_key(|range| range.start());
    ConsistencyReport { trivial: trivial.found, ..report }
}

fn consistency(
    specification: &Specification,
    context: ProofContext,
    formulas: &[Formula],
    progress: &dyn Fn(&str),
) -> Consistency {
    let (assumptions, guarantees): (Vec<usize>, Vec<usize>) =
        (0..formulas.len()).partition(|&at| is_assumption(specification.conjuncts[at].section));
    let mut asked = Vec::new();
    for (premises, added, activity) in [
        (Premises::Assumptions, assumptions, "checking the assumptions"),
        (Premises::Guarantees, guarantees, "checking the guarantees"),
    ] {
        if added.is_empty() {
            continue;
        }
        progress(activity);
        asked.extend(added);
        match context.decide(&asked.iter().map(|&at| formulas[at]).collect::<Vec<_>>()) {
            Ok(Satisfiability::Trace(_)) => {}
            Ok(Satisfiability::Contradiction(blamed)) => {
                progress("narrowing down a contradiction");
                let members = blamed.into_iter().map(|at| asked[at]).collect();
                let conflict = unsatisfiable_core(context, formulas, members);
                return Consistency::Contradictory(premises, conflict);
            }
            Err(halt) => return Consistency::Undecided(premises, halt),
        }
    }
    Consistency::Consistent
}

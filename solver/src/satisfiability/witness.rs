//! Finds a short, quiet trace of a whole specification.

use super::claims::Claims;
use crate::prover::Satisfiability;
use crate::trace_minimization::minimize_trace;
use crate::{Budget, Conflict, Halt};
use tlsf_ltl::formula::Formula;
use tlsf_ltl::specification::Specification;
use tlsf_ltl::trace::Diagram;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Search {
    Found(Diagram),
    /// The conjuncts contradict each other, whatever the condition.
    Contradictory(Conflict),
    /// The conjuncts, of which there may be none, rule out the condition.
    Forbidden(Conflict),
    Undecided(Halt),
}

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
        Ok(Satisfiability::Trace(mut trace)) => {
            minimize_trace(context, formulas, &mut trace);
            Diagram::new(specification, &claims.arena, &trace)
                .map_or(Search::Undecided(Halt::TooLarge), Search::Found)
        }
        Ok(Satisfiability::Contradiction(mut blamed)) => {
            // The condition is the first to be left out.
            blamed.sort_by_key(|&at| at < specification.conjuncts.len());
            let mut conflict = context.minimal_conflict(formulas, blamed);
            match conflict.conjuncts.pop_if(|&mut at| at == specification.conjuncts.len()) {
                Some(_) => Search::Forbidden(conflict),
                None => Search::Contradictory(conflict),
            }
        }
        Err(halt) => Search::Undecided(halt),
    }
}

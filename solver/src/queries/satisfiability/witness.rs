//! Finds a short, quiet trace of a whole specification.

use super::claims::Claims;
use crate::budget::{Budget, FixedLimit, Halt};
use crate::prover::Satisfiability;
use crate::prover::trace_minimization::minimize_trace;
use crate::queries::activity::{changes, grant_wishes};
use crate::queries::conflict::{Conflict, unsatisfiable_core};
use tlsf_ltl::formula::{Atom, Formula};
use tlsf_ltl::specification::Specification;
use tlsf_ltl::trace::Diagram;

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum TraceSearch {
    Found(Diagram),
    /// The conjuncts contradict each other, whatever the condition.
    Contradictory(Conflict),
    /// The conjuncts, of which there may be none, rule out the condition.
    Forbidden(Conflict),
    Undecided(Halt),
}

/// A trace of all assumptions and guarantees, and of the condition. Without one, the inputs change.
pub fn find_trace(
    specification: &Specification,
    condition: Option<Formula>,
    budget: &Budget,
) -> TraceSearch {
    let mut claims = match Claims::new(specification, budget) {
        Ok(claims) => claims,
        Err(halt) => return TraceSearch::Undecided(halt),
    };
    claims.formulas.extend(condition);
    let mut inputs = Vec::new();
    for signal in specification.inputs.iter().filter(|_| condition.is_none()) {
        let symbol = claims.arena.symbol(&signal.name);
        inputs.extend(signal.bits().map(|bit| Atom::new(symbol, bit)));
    }
    let wishes = changes(&mut claims.arena, &inputs);
    let (context, formulas) = (claims.context(budget), &claims.formulas[..]);
    match context.decide(formulas) {
        Ok(Satisfiability::Trace(mut trace)) => {
            let mut formulas = formulas.to_vec();
            grant_wishes(context, &wishes, &mut formulas, &mut trace);
            minimize_trace(context, &formulas, &mut trace);
            Diagram::new(specification, &claims.arena, &trace).map_or(
                TraceSearch::Undecided(Halt::Exceeds(FixedLimit::DiagramSize)),
                TraceSearch::Found,
            )
        }
        Ok(Satisfiability::Contradiction(mut blamed)) => {
            // The condition is the first to be left out.
            blamed.sort_by_key(|&at| at < specification.conjuncts.len());
            let mut conflict = unsatisfiable_core(context, formulas, blamed);
            match conflict.conjuncts.pop_if(|&mut at| at == specification.conjuncts.len()) {
                Some(_) => TraceSearch::Forbidden(conflict),
                None => TraceSearch::Contradictory(conflict),
            }
        }
        Err(halt) => TraceSearch::Undecided(halt),
    }
}

//! Finds a short, quiet trace of a whole specification.

use tlsf_ltl::formula::Formula;
use tlsf_ltl::specification::Specification;
use tlsf_ltl::trace::Diagram;

use super::claims::Claims;
use crate::budget::{Budget, Halt};
use crate::prover::Satisfiability;
use crate::prover::formulas::atoms_of;
use crate::prover::trace_minimization::minimize_trace;
use crate::queries::activity::{changes, grant_wishes};
use crate::queries::conflict::{Conflict, conflict_with_condition};
use crate::verification::diagram;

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
    let search = || {
        let mut claims = Claims::new(specification, budget)?;
        let changing = specification.inputs.iter().filter(|_| condition.is_none());
        let inputs = atoms_of(&mut claims.arena, changing);
        let wishes = changes(&mut claims.arena, &inputs);
        let mut formulas = [&claims.formulas, condition.as_slice()].concat();
        let context = claims.context(budget);
        Ok(match context.decide(&formulas)? {
            Satisfiability::Trace(mut trace) => {
                grant_wishes(context, &wishes, &mut formulas, &mut trace);
                minimize_trace(context, &formulas, &mut trace);
                TraceSearch::Found(diagram(specification, &claims.arena, &trace)?)
            }
            Satisfiability::Contradiction(blamed) => {
                match conflict_with_condition(context, &formulas, claims.formulas.len(), blamed) {
                    (conflict, true) => TraceSearch::Forbidden(conflict),
                    (conflict, false) => TraceSearch::Contradictory(conflict),
                }
            }
        })
    };
    search().unwrap_or_else(TraceSearch::Undecided)
}

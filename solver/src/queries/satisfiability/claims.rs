//! What each conjunct of a specification says about a whole trace.

use tlsf_ltl::formula::{Arena, Formula};
use tlsf_ltl::specification::{ComponentPart, Conjunct, Section, Specification, Variant};

use crate::budget::{Budget, Halt};
use crate::prover::ProofContext;
use crate::verification::blame::PartClaims;

pub struct Claims {
    pub arena: Arena,
    /// One for each conjunct, with `G` before those of REQUIRE and ASSERT.
    pub formulas: Vec<Formula>,
    finite: bool,
}

impl Claims {
    pub fn new(specification: &Specification, budget: &Budget) -> Result<Claims, Halt> {
        budget.look()?;
        let mut arena = specification.arena.clone();
        let formulas = Vec::from_iter(specification.conjuncts.iter().map(|it| it.formula));
        budget.spend(formulas.len())?;
        let formulas =
            PartClaims::new(specification, Variant::Standard, &mut arena, &formulas).formulas;
        Ok(Claims { arena, formulas, finite: specification.is_finite() })
    }

    pub fn context<'a>(&'a self, budget: &'a Budget<'a>) -> ProofContext<'a> {
        ProofContext { arena: &self.arena, finite: self.finite, budget }
    }
}

pub fn is_assumption(section: Section) -> bool {
    matches!(section, Section::Initially | Section::Require | Section::Assume)
}

/// Whether it says what a circuit that is a component does.
pub fn is_of_circuit(conjunct: &Conjunct) -> bool {
    use ComponentPart::{CircuitInternal, CircuitOutput};
    matches!(conjunct.origin.component_part(), Some(CircuitOutput | CircuitInternal))
}

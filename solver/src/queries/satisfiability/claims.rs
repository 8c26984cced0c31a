//! What each conjunct of a specification says about a whole trace.

use tlsf_ltl::formula::{Arena, Formula, Unary};
use tlsf_ltl::specification::{ComponentPart, Conjunct, Section, Specification, Variant};

use crate::budget::{Budget, Halt};
use crate::prover::ProofContext;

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
        let claim = |conjunct: &Conjunct| {
            budget.spend(1)?;
            Ok(match conjunct.section {
                Section::Require | Section::Assert => {
                    arena.unary(Unary::Globally, conjunct.formula)
                }
                _ => conjunct.formula,
            })
        };
        let formulas = specification.conjuncts.iter().map(claim).collect::<Result<_, _>>()?;
        let finite = specification.info.semantics.variant == Variant::Finite;
        Ok(Claims { arena, formulas, finite })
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

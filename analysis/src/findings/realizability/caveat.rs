//! Why a controller that meets its specification may still be useless.

use tlsf_ltl::specification::Specification;
use tlsf_solver::Budget;
use tlsf_solver::circuit::Aig;
use tlsf_solver::queries::explanation::AssumptionFlaw;
use tlsf_solver::queries::testing::circuit_can_break_assumptions;

use crate::Analysis;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Caveat {
    Flaw(AssumptionFlaw),
    BreakableComponent,
    CircuitBreaksAssumptions,
    CircuitBreaksComponent,
}

/// Who is suspected of breaking the assumptions.
#[derive(Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Examined {
    AllControllers,
    Circuit,
}

impl Caveat {
    pub fn consequence(self) -> &'static str {
        match self {
            Caveat::Flaw(flaw) => flaw.consequence(),
            Caveat::BreakableComponent => {
                "a controller can break a component's assumptions, and is then free of that \
                 component's guarantees"
            }
            Caveat::CircuitBreaksAssumptions => {
                "this controller can force the assumptions to fail, and is then free of its \
                 guarantees"
            }
            Caveat::CircuitBreaksComponent => {
                "this controller can force a component's assumptions to fail, and is then free of \
                 that component's guarantees"
            }
        }
    }
}

impl Analysis {
    /// The first that is found within the budget. `specification` is the realizable expansion of
    /// this file, and `circuit` its checked controller, if one was built.
    pub fn caveat(
        &self,
        specification: &Specification,
        circuit: Option<&Aig>,
        examined: Examined,
        budget: &Budget,
    ) -> Option<Caveat> {
        let tries_breaking = examined == Examined::AllControllers;
        if let Ok(Some(flaw)) = AssumptionFlaw::of(specification, tries_breaking, budget) {
            return Some(Caveat::Flaw(flaw));
        }
        if tries_breaking {
            let first = self.breakable_components(specification, budget).next();
            return first.map(|_| Caveat::BreakableComponent);
        }
        let circuit = circuit?;
        let breaks = |game: &_| circuit_can_break_assumptions(game, circuit, budget).ok();
        if breaks(specification)? {
            return Some(Caveat::CircuitBreaksAssumptions);
        }
        for game in self.with_component_assumptions(specification) {
            if breaks(&game)? {
                return Some(Caveat::CircuitBreaksComponent);
            }
        }
        None
    }
}

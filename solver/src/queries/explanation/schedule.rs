//! The order in which explanations are sought, and the time that each may take.

use std::time::Duration;

use tlsf_ltl::specification::Overflow;

use super::{AssumptionFlaw, CoreParts, Explainer, Repair, Run, SHORTEST_TRY, realizable};
use crate::budget::{Budget, Halt};
use crate::queries::Conflict;

/// The searches for a play and for repairs need not end, so each gets this part of the time.
const SHARES_OF_TIME: u32 = 3;

/// What has just been found, or is about to be sought.
pub enum Discovery<'d> {
    /// In words for the user.
    Activity(&'static str),
    Verdict {
        realizable: bool,
    },
    Core {
        core: &'d Conflict,
        mealy_would_do: bool,
        /// The core would be realizable without it.
        overflow: Option<&'d Overflow>,
    },
    CoreParts(Box<CoreParts>),
    /// How the environment defeats the core.
    Attack {
        core: &'d [usize],
        run: &'d Run,
    },
    /// All so far, the weakest first.
    Repairs(&'d [Repair]),
    /// There may be further repairs.
    RepairsCutShort(Halt),
    Flaw(AssumptionFlaw),
    BreakableSet(&'d Conflict),
    BreakingPlay {
        set: &'d [usize],
        run: &'d Run,
    },
    /// The first conjunct of each item of the assumptions that is not needed.
    Unneeded(&'d [usize]),
}

type Listener<'l> = &'l mut dyn FnMut(Discovery);

impl Explainer {
    /// Decides, and then explains as far as the budget allows. Fails only without a verdict.
    /// A repair that is not admissible gives its place to the next.
    pub fn explain(
        &self,
        is_admissible: &dyn Fn(Repair) -> bool,
        budget: &Budget,
        listener: Listener,
    ) -> Result<(), Halt> {
        let share = budget.allowance_left().time / SHARES_OF_TIME;
        listener(Discovery::Activity("deciding realizability"));
        let realizable = realizable(self.specification.clone(), budget)?;
        self.first_try.set(SHORTEST_TRY.max(2 * budget.spent()));
        listener(Discovery::Verdict { realizable });
        if realizable {
            // One contradiction makes all other assumptions needless.
            if self.examine_assumptions(share, budget, listener)
                != Some(AssumptionFlaw::Contradictory)
            {
                listener(Discovery::Activity("looking for unneeded assumptions"));
                listener(Discovery::Unneeded(&self.unneeded_items(budget)));
            }
            return Ok(());
        }
        let core = &self.explain_core(share, budget, listener);
        if let Some(parts) = budget.for_at_most(share / 2, || self.core_parts(core, budget)) {
            listener(Discovery::CoreParts(Box::new(parts)));
        }
        self.examine_assumptions(share, budget, listener);
        listener(Discovery::Activity("looking for an attack"));
        let evidence = budget.for_at_most(share, || self.attack(core, budget));
        if let Some(run) = &evidence.run {
            listener(Discovery::Attack { core, run });
        }
        listener(Discovery::Activity("looking for repairs"));
        let report = |repairs: &[Repair]| listener(Discovery::Repairs(repairs));
        let search = || self.repairs(core, &evidence, is_admissible, budget, report);
        if let Err(halt) = budget.for_at_most(share, search) {
            listener(Discovery::RepairsCutShort(halt));
        }
        Ok(())
    }

    /// For a specification that is known to be unrealizable. `share` is the time for a side question.
    pub fn explain_core(&self, share: Duration, budget: &Budget, listener: Listener) -> Vec<usize> {
        listener(Discovery::Activity("narrowing down a core"));
        let core = self.core(budget);
        let mealy = budget.for_at_most(share, || self.mealy_would_do(&core.conjuncts, budget));
        let overflow =
            budget.for_at_most(share, || self.overflow(&core.conjuncts, budget)).unwrap_or(None);
        listener(Discovery::Core { core: &core, mealy_would_do: mealy == Ok(true), overflow });
        core.conjuncts
    }

    fn examine_assumptions(
        &self,
        share: Duration,
        budget: &Budget,
        listener: Listener,
    ) -> Option<AssumptionFlaw> {
        listener(Discovery::Activity("checking whether the assumptions can be broken"));
        let flaw = budget.for_at_most(share, || self.assumption_flaw(budget)).ok()??;
        listener(Discovery::Flaw(flaw));
        if flaw == AssumptionFlaw::Breakable {
            let set = self.breakable_set(budget);
            listener(Discovery::BreakableSet(&set));
            let set = &set.conjuncts;
            if let Ok(run) = &budget.for_at_most(share, || self.breaking_play(set, budget)) {
                listener(Discovery::BreakingPlay { set, run });
            }
        }
        Some(flaw)
    }
}

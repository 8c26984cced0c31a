//! The order in which explanations are sought, and the time that each may take.

use std::time::Duration;

use tlsf_ltl::specification::Overflow;

use super::attack::Evidence;
use super::repair::RepairSearch;
use super::{
    AssumptionFlaw, Author, CoreParts, Explainer, Repair, Run, SHORTEST_TRY, WindowBound,
    realizable,
};
use crate::budget::{Budget, Halt};
use crate::queries::Conflict;

/// The searches for a play and for repairs need not end, so each gets this part of the time.
const SHARES_OF_TIME: u32 = 3;
/// An author mends no more conflicts at once.
const MOST_CORES: usize = 5;

/// What has just been found, or is about to be sought.
pub enum Discovery<'d> {
    /// In words for the user.
    Activity(&'static str),
    Verdict {
        realizable: bool,
    },
    /// It shares no conjunct with an earlier one. Its parts and its attack follow before the next.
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
    /// Neither helps alone.
    PairOfRepairs([Repair; 2]),
    /// The file is realizable with this value, and not with the next one towards the written value.
    Bound {
        bound: WindowBound,
        value: u32,
    },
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
    pub fn explain(
        &self,
        author: &dyn Author,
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
        let core = self.first_core(share, budget, listener);
        self.name_parts(&core.conjuncts, share, budget, listener);
        self.examine_assumptions(share, budget, listener);
        let evidence = self.show_attack(&core.conjuncts, share, budget, listener);
        let search = || self.disjoint_cores(core, true, budget, listener);
        let cores = budget.for_at_most(share / 2, search);
        listener(Discovery::Activity("looking for repairs"));
        let report = |bound, value| listener(Discovery::Bound { bound, value });
        let windows =
            budget.for_at_most(share / 2, || self.window_repairs(&cores, author, budget, report));
        let search = || self.new_assumptions(&cores[0], &evidence, author, budget, listener);
        if let Err(halt) = budget.for_at_most(share, search).and(windows) {
            listener(Discovery::RepairsCutShort(halt));
        }
        Ok(())
    }

    /// The cores alone, of a specification that is known to be unrealizable.
    pub fn explain_cores(&self, budget: &Budget, listener: Listener) {
        let share = budget.allowance_left().time / SHARES_OF_TIME;
        let core = self.first_core(share, budget, listener);
        budget.for_at_most(share / 2, || self.disjoint_cores(core, false, budget, listener));
    }

    /// `share` is the time for a side question.
    fn first_core(&self, share: Duration, budget: &Budget, listener: Listener) -> Conflict {
        listener(Discovery::Activity("narrowing down a core"));
        let core = self.core(budget);
        self.report_core(&core, share, budget, listener);
        core
    }

    fn report_core(&self, core: &Conflict, share: Duration, budget: &Budget, listener: Listener) {
        let mealy = budget.for_at_most(share, || self.mealy_would_do(&core.conjuncts, budget));
        let overflow =
            budget.for_at_most(share, || self.overflow(&core.conjuncts, budget)).unwrap_or(None);
        listener(Discovery::Core { core, mealy_would_do: mealy == Ok(true), overflow });
    }

    fn name_parts(&self, core: &[usize], share: Duration, budget: &Budget, listener: Listener) {
        if let Some(parts) = budget.for_at_most(share / 2, || self.core_parts(core, budget)) {
            listener(Discovery::CoreParts(Box::new(parts)));
        }
    }

    fn show_attack(
        &self,
        core: &[usize],
        share: Duration,
        budget: &Budget,
        listener: Listener,
    ) -> Evidence {
        listener(Discovery::Activity("looking for an attack"));
        let evidence = budget.for_at_most(share, || self.attack(core, budget));
        if let Some(run) = &evidence.run {
            listener(Discovery::Attack { core, run });
        }
        evidence
    }

    /// The first and those that follow. `illustrates` adds the parts and the attack of the latter.
    fn disjoint_cores(
        &self,
        first: Conflict,
        illustrates: bool,
        budget: &Budget,
        listener: Listener,
    ) -> Vec<Vec<usize>> {
        let mut cores = vec![first.conjuncts];
        while first.minimal && cores.len() < MOST_CORES {
            listener(Discovery::Activity("looking for another core"));
            let Some(core) = self.further_core(&cores, budget) else { break };
            let share = budget.allowance_left().time / SHARES_OF_TIME;
            self.report_core(&core, share, budget, listener);
            if illustrates {
                self.name_parts(&core.conjuncts, share, budget, listener);
                self.show_attack(&core.conjuncts, share, budget, listener);
            }
            cores.push(core.conjuncts);
        }
        cores
    }

    /// Single ones, or else a pair. Fails if the search was cut short.
    fn new_assumptions(
        &self,
        core: &[usize],
        evidence: &Evidence,
        author: &dyn Author,
        budget: &Budget,
        listener: Listener,
    ) -> Result<(), Halt> {
        let mut search = RepairSearch::new(self, core, evidence, author, budget);
        while search.find_next()?.is_some() {
            listener(Discovery::Repairs(&search.found()));
        }
        if search.found().is_empty() {
            listener(Discovery::Activity("looking for a pair of assumptions"));
            if let Some(pair) = self.pair_of_repairs(core, evidence, author, budget)? {
                listener(Discovery::PairOfRepairs(pair));
            }
        }
        Ok(())
    }

    fn examine_assumptions(
        &self,
        share: Duration,
        budget: &Budget,
        listener: Listener,
    ) -> Option<AssumptionFlaw> {
        listener(Discovery::Activity("checking whether the assumptions can be broken"));
        if self.assumptions().is_empty() {
            return None;
        }
        let search = || AssumptionFlaw::of(&self.specification, true, budget);
        let flaw = budget.for_at_most(share, search).ok()??;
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

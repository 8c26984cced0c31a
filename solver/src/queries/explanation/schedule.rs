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

struct Schedule<'s> {
    explainer: &'s Explainer,
    budget: &'s Budget<'s>,
    /// The time for a side question.
    share: Duration,
    tell: Listener<'s>,
}

impl Explainer {
    /// Decides, and then explains as far as the budget allows. Fails only without a verdict.
    pub fn explain(
        &self,
        author: &dyn Author,
        budget: &Budget,
        tell: Listener,
    ) -> Result<(), Halt> {
        Schedule { explainer: self, budget, share: share_of(budget), tell }.explain(author)
    }

    /// The cores alone, of a specification that is known to be unrealizable.
    pub fn explain_cores(&self, budget: &Budget, tell: Listener) {
        let mut schedule = Schedule { explainer: self, budget, share: share_of(budget), tell };
        let core = schedule.first_core();
        budget.for_at_most(schedule.share / 2, || schedule.disjoint_cores(core, false));
    }
}

fn share_of(budget: &Budget) -> Duration {
    budget.allowance_left().time / SHARES_OF_TIME
}

impl Schedule<'_> {
    fn explain(mut self, author: &dyn Author) -> Result<(), Halt> {
        let Schedule { explainer, budget, share, .. } = self;
        (self.tell)(Discovery::Activity("deciding realizability"));
        let realizable = realizable(explainer.specification.clone(), budget)?;
        explainer.first_try.set(SHORTEST_TRY.max(2 * budget.spent()));
        (self.tell)(Discovery::Verdict { realizable });
        if realizable {
            // One contradiction makes all other assumptions needless.
            if self.examine_assumptions() != Some(AssumptionFlaw::Contradictory) {
                (self.tell)(Discovery::Activity("looking for unneeded assumptions"));
                (self.tell)(Discovery::Unneeded(&explainer.unneeded_items(budget)));
            }
            return Ok(());
        }
        let core = self.first_core();
        self.name_parts(&core.conjuncts);
        self.examine_assumptions();
        let evidence = self.show_attack(&core.conjuncts);
        let cores = budget.for_at_most(share / 2, || self.disjoint_cores(core, true));

        (self.tell)(Discovery::Activity("looking for repairs"));
        let report = |bound, value| (self.tell)(Discovery::Bound { bound, value });
        let search = || explainer.window_repairs(&cores, author, budget, report);
        let windows = budget.for_at_most(share / 2, search);
        let search = || {
            self.new_assumptions(RepairSearch::new(explainer, &cores[0], &evidence, author, budget))
        };
        if let Err(halt) = budget.for_at_most(share, search).and(windows) {
            (self.tell)(Discovery::RepairsCutShort(halt));
        }
        Ok(())
    }

    fn first_core(&mut self) -> Conflict {
        (self.tell)(Discovery::Activity("narrowing down a core"));
        let core = self.explainer.core(self.budget);
        self.report_core(&core);
        core
    }

    fn report_core(&mut self, core: &Conflict) {
        let Schedule { explainer, budget, share, .. } = *self;
        let mealy = budget.for_at_most(share, || explainer.mealy_would_do(&core.conjuncts, budget));
        let overflow = budget.for_at_most(share, || explainer.overflow(&core.conjuncts, budget));
        let (mealy_would_do, overflow) = (mealy == Ok(true), overflow.unwrap_or(None));
        (self.tell)(Discovery::Core { core, mealy_would_do, overflow });
    }

    fn name_parts(&mut self, core: &[usize]) {
        let search = || self.explainer.core_parts(core, self.budget);
        if let Some(parts) = self.budget.for_at_most(self.share / 2, search) {
            (self.tell)(Discovery::CoreParts(Box::new(parts)));
        }
    }

    fn show_attack(&mut self, core: &[usize]) -> Evidence {
        let Schedule { explainer, budget, share, .. } = *self;
        (self.tell)(Discovery::Activity("looking for an attack"));
        let evidence = budget.for_at_most(share, || explainer.attack(core, budget));
        if let Some(run) = &evidence.run {
            (self.tell)(Discovery::Attack { core, run });
        }
        evidence
    }

    /// The first and those that follow. `illustrates` adds the parts and the attack of the latter.
    fn disjoint_cores(&mut self, first: Conflict, illustrates: bool) -> Vec<Vec<usize>> {
        let mut cores = vec![first.conjuncts];
        while first.minimal && cores.len() < MOST_CORES {
            (self.tell)(Discovery::Activity("looking for another core"));
            let Some(core) = self.explainer.further_core(&cores, self.budget) else { break };
            self.share = share_of(self.budget);
            self.report_core(&core);
            if illustrates {
                self.name_parts(&core.conjuncts);
                self.show_attack(&core.conjuncts);
            }
            cores.push(core.conjuncts);
        }
        cores
    }

    /// Single ones, or else a pair. Fails if the search was cut short.
    fn new_assumptions(&mut self, mut search: RepairSearch) -> Result<(), Halt> {
        while search.find_next()?.is_some() {
            (self.tell)(Discovery::Repairs(&search.found()));
        }
        if search.found().is_empty() {
            (self.tell)(Discovery::Activity("looking for a pair of assumptions"));
            if let Some(pair) = search.find_pair()? {
                (self.tell)(Discovery::PairOfRepairs(pair));
            }
        }
        Ok(())
    }

    fn examine_assumptions(&mut self) -> Option<AssumptionFlaw> {
        let Schedule { explainer, budget, share, .. } = *self;
        (self.tell)(Discovery::Activity("checking whether the assumptions can be broken"));
        if explainer.assumptions().is_empty() {
            return None;
        }
        let search = || AssumptionFlaw::of(&explainer.specification, true, budget);
        let flaw = budget.for_at_most(share, search).ok()??;
        (self.tell)(Discovery::Flaw(flaw));
        if flaw == AssumptionFlaw::Breakable {
            let set = explainer.breakable_set(budget);
            (self.tell)(Discovery::BreakableSet(&set));
            let set = &set.conjuncts;
            if let Ok(run) = &budget.for_at_most(share, || explainer.breaking_play(set, budget)) {
                (self.tell)(Discovery::BreakingPlay { set, run });
            }
        }
        Some(flaw)
    }
}

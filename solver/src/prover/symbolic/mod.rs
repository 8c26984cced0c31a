//! Emptiness checking with BDDs, by the fair-cycle fixpoint of Emerson and Lei. It suits few signals
//! with long traces or many fairness conditions, where the SAT solver learns one case at a time.

mod case_filter;
mod transitions;
mod variable_order;

use super::FairRun;
use super::tableau::{LatchId, Tableau};
use crate::budget::{Budget, Halt};
use crate::engines::bdd::Bdd;
pub use case_filter::CaseFilter;
use transitions::TransitionSystem;
use variable_order::VariableOrder;

/// What a step of a run takes, with its ring of states.
const STEP_BYTES: usize = 800;

pub struct SymbolicSearch<'a> {
    system: TransitionSystem<'a>,
    /// First the states reached so far, then those of them that may have a fair run.
    states: Bdd,
    /// The states whose successors are still to be added.
    frontier: Bdd,
    /// Outside it, all of `states` are known to have a fair run.
    doubtful: Bdd,
    /// How many goals have been looked at, and how many of the last ones removed no state.
    rounds: usize,
    unchanged: usize,
}

impl<'a> SymbolicSearch<'a> {
    pub fn new(
        tableau: &Tableau,
        promises: &[LatchId],
        budget: &'a Budget<'a>,
    ) -> Result<SymbolicSearch<'a>, Halt> {
        let layout = VariableOrder::new(tableau, promises, budget)?;
        let system = TransitionSystem::over(layout.slots.clone(), budget)?;
        let gates = system.functions(tableau, &layout)?;
        Ok(SymbolicSearch::of(system.with_latches(tableau, &layout, promises, gates)?))
    }

    fn of(system: TransitionSystem<'a>) -> SymbolicSearch<'a> {
        let (states, frontier) = (system.start.clone(), system.start.clone());
        let doubtful = system.bdds.constant(true);
        SymbolicSearch { system, states, frontier, doubtful, rounds: 0, unchanged: 0 }
    }

    /// `None` if there is no fair run. After a pause, a second call keeps most of the work done.
    pub fn resume(&mut self, finite: bool) -> Result<Option<FairRun>, Halt> {
        self.reach()?;
        if !finite {
            self.keep_fair_states(finite)?;
        }
        let (system, states) = (&self.system, self.states.clone());
        // A pause would lose the run so far, which takes about as long as the fixpoints did.
        system.bdds.budget.unpaused(|| RunBuilder { system, states, steps: Vec::new() }.run(finite))
    }

    fn reach(&mut self) -> Result<(), Halt> {
        let SymbolicSearch { system, states, frontier, .. } = self;
        extend(system, states, frontier, |frontier| system.after(frontier))
    }

    /// Keeps the states from which a finite trace can end, or every goal can be met again and
    /// again. Stops early once no start is left, and says whether one is.
    fn keep_fair_states(&mut self, finite: bool) -> Result<bool, Halt> {
        let system = &self.system;
        let TransitionSystem { bdds, goals, start, .. } = system;
        while !bdds.and(&self.states, start)?.is_false() {
            if self.unchanged == goals.len() {
                return Ok(true);
            }
            let before = |targets: &Bdd, condition: &Bdd| {
                bdds.and(&system.before(targets, Some(condition))?, &self.states)
            };
            let goal = bdds.and(&goals[self.rounds % goals.len()], &self.doubtful)?;
            let targets = if finite { bdds.constant(true) } else { self.states.clone() };
            let certain = bdds.minus(&self.states, &self.doubtful)?;
            let mut kept = bdds.or(&certain, &before(&targets, &goal)?)?;
            let mut frontier = kept.clone();
            extend(system, &mut kept, &mut frontier, |frontier| before(frontier, &self.doubtful))?;
            self.unchanged = if finite || kept == self.states { self.unchanged + 1 } else { 0 };
            self.states = kept;
            self.rounds += 1;
            // Otherwise each step of a long dead end would take a round (Fisler and others, 2001).
            while self.unchanged == 0 {
                let going_on = system.before(&self.states, None)?;
                let kept = bdds.and(&self.states, &bdds.or(&certain, &going_on)?)?;
                if kept == std::mem::replace(&mut self.states, kept.clone()) {
                    break;
                }
            }
        }
        Ok(false)
    }
}

/// Adds images to `found` until they bring nothing new.
fn extend(
    system: &TransitionSystem,
    found: &mut Bdd,
    frontier: &mut Bdd,
    image: impl Fn(&Bdd) -> Result<Bdd, Halt>,
) -> Result<(), Halt> {
    while !frontier.is_false() {
        let source = if found.size() < frontier.size() { &*found } else { &*frontier };
        let fresh = system.bdds.minus(&image(source)?, found)?;
        *found = system.bdds.or(found, &fresh)?;
        *frontier = fresh;
    }
    Ok(())
}

/// Builds a run inside a set of states.
struct RunBuilder<'a> {
    system: &'a TransitionSystem<'a>,
    states: Bdd,
    steps: Vec<Vec<u32>>,
}

impl RunBuilder<'_> {
    fn run(&mut self, finite: bool) -> Result<Option<FairRun>, Halt> {
        let TransitionSystem { bdds, goals, start, .. } = self.system;
        let (anywhere, states) = (bdds.constant(true), self.states.clone());
        let mut at = bdds.and(start, &states)?;
        if finite {
            let ended = self.go(&at, &anywhere, goals.first())?.is_some();
            return Ok(ended.then(|| self.finish(None)));
        }
        if at.is_false() {
            return Ok(None);
        }
        at = self.system.pick(&at)?;
        // A round that cannot return to its start has left a component for good, so some will. A
        // timer leaves one in each step, so the tries get rarer, as in Brent's cycle detection.
        let mut skipped = 0;
        loop {
            let (origin, loop_start) = (at.clone(), self.steps.len());
            at = self.round(at)?;
            if at == origin || self.go(&at, &origin, None)?.is_some() {
                return Ok(Some(self.finish(Some(loop_start))));
            }
            at = (0..skipped).try_fold(at, |at, _| self.round(at))?;
            skipped = 2 * skipped + 1;
        }
    }

    /// Meets each goal in turn, and returns where that ends.
    fn round(&mut self, start: Bdd) -> Result<Bdd, Halt> {
        let (states, goals) = (self.states.clone(), &self.system.goals);
        let meet = |at: Bdd, goal| self.go(&at, &states, Some(goal))?.ok_or(Halt::Unconfirmed);
        goals.iter().try_fold(start, meet)
    }

    /// Takes a shortest path from one of `sources` whose last step meets the goal and enters
    /// `targets`. Returns where it ends, or `None` if there is no such path.
    fn go(
        &mut self,
        sources: &Bdd,
        targets: &Bdd,
        goal: Option<&Bdd>,
    ) -> Result<Option<Bdd>, Halt> {
        let (system, bdds) = (self.system, &self.system.bdds);
        let mut ring = bdds.and(&system.before(targets, goal)?, &self.states)?;
        let mut unseen = self.states.clone();
        let mut rings = Vec::new();
        while bdds.and(&ring, sources)?.is_false() {
            if ring.is_false() {
                return Ok(None);
            }
            bdds.budget.hold(rings.len() + self.steps.len(), STEP_BYTES)?;
            unseen = bdds.minus(&unseen, &ring)?;
            let wider = bdds.and(&system.before(&ring, None)?, &unseen)?;
            rings.push(std::mem::replace(&mut ring, wider));
        }
        let mut at = system.pick(&bdds.and(&ring, sources)?)?;
        for (targets, goal) in rings.iter().rev().map(|ring| (ring, None)).chain([(targets, goal)])
        {
            let (signals, next) = system.step(&at, targets, goal)?;
            self.steps.push(signals);
            at = next;
        }
        Ok(Some(at))
    }

    fn finish(&mut self, loop_start: Option<usize>) -> FairRun {
        FairRun { steps: std::mem::take(&mut self.steps), loop_start }
    }
}

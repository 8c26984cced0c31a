//! Emptiness checking by depth-first search over IC3 queries. It heads
//! for the eventuality that has waited longest and backs out of dead states, until it closes a fair
//! loop, ends a finite trace or finds its start dead.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ic3::{Ic3, PATH_ENTRY_BYTES};
use super::stepper::{Goal, Step};
use super::tableau::{LatchId, State, is_subset};
use super::{Emptiness, FairRun};
use crate::budget::{Budget, Halt};

/// How many recent states are tried as the start of the loop, beside one equal to the last. Trying
/// all would make a long walk quadratic.
const LOOK_BACK: usize = 64;

#[derive(Default)]
pub struct LassoSearch {
    finite: bool,
    start: State,
    visits: Vec<Visit>,
    /// By the hash of a state, the first position that it has in the walk.
    first_seen: FxHashMap<u64, usize>,
    weight: usize,
}

struct Visit {
    step: Step,
    /// For each eventuality that the step postpones, the position since which all steps have.
    waiting_since: Vec<usize>,
}

impl LassoSearch {
    pub fn new(start: State, finite: bool) -> LassoSearch {
        LassoSearch { finite, start, ..LassoSearch::default() }
    }

    /// After a pause, a second call goes on where the first stopped.
    pub fn resume(&mut self, ic3: &mut Ic3, budget: &Budget) -> Result<Emptiness, Halt> {
        loop {
            budget.spend(1)?;
            budget.hold(self.weight, PATH_ENTRY_BYTES)?;
            let state = self.state(self.visits.len());
            if let Some(dead) = ic3.dead_part(state) {
                if self.visits.is_empty() {
                    return Ok(Emptiness::Dead(dead.clone()));
                }
                self.retreat();
                continue;
            }
            let steps = match self.longest_waiting() {
                _ if self.finite => ic3.path(state, Goal::End)?,
                Some((_, latch)) => ic3.path(state, Goal::Settle(latch))?,
                None => ic3.any_step(state)?.map(|step| vec![step]),
            };
            for step in steps.into_iter().flatten() {
                let ended = step.last;
                budget.charge(step.weight() as u64);
                self.advance(step);
                let loop_start = if self.finite { None } else { self.loop_start() };
                if ended || loop_start.is_some() {
                    let steps = self.visits.iter().map(|visit| visit.step.signals.clone());
                    return Ok(Emptiness::FairRun(FairRun { steps: steps.collect(), loop_start }));
                }
            }
        }
    }

    /// The state before the step at this position.
    fn state(&self, position: usize) -> &[LatchId] {
        position.checked_sub(1).map_or(&self.start, |index| &self.visits[index].step.next)
    }

    fn longest_waiting(&self) -> Option<(usize, LatchId)> {
        let visit = self.visits.last()?;
        visit.waiting_since.iter().copied().zip(visit.step.postponed.iter().copied()).min()
    }

    fn advance(&mut self, step: Step) {
        let position = self.visits.len();
        let since = |latch| {
            let before = self.visits.last()?;
            Some(before.waiting_since[before.step.postponed.binary_search(latch).ok()?])
        };
        let waiting_since =
            step.postponed.iter().map(|latch| since(latch).unwrap_or(position)).collect();
        self.first_seen.entry(FxBuildHasher.hash_one(&step.next[..])).or_insert(position + 1);
        self.weight += step.weight();
        self.visits.push(Visit { step, waiting_since });
    }

    fn retreat(&mut self) {
        if let Some(visit) = self.visits.pop() {
            self.first_seen.remove(&FxBuildHasher.hash_one(&visit.step.next[..]));
            self.weight -= visit.step.weight();
        }
    }

    /// An earlier position whose steps the last state can repeat, with every goal met since.
    fn loop_start(&self) -> Option<usize> {
        let state = self.state(self.visits.len());
        let end = self.longest_waiting().map_or(self.visits.len(), |(since, _)| since);
        let equal = self.first_seen.get(&FxBuildHasher.hash_one(state)).filter(|&&at| at < end);
        let mut candidates = (0..end).rev().take(LOOK_BACK).chain(equal.copied());
        candidates.find(|&position| is_subset(state, self.state(position)))
    }
}

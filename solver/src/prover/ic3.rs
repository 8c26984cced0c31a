//! IC3 (Bradley 2011), run backwards from a goal: finds a path to it, or proves that a state has no
//! fair run.
//!
//! A lemma is a set of latches. In frame `n` it says that no state that holds them meets the goal
//! within `n` steps. When a frame has no lemma of its own, those above it are inductive, so their
//! states never meet the goal. Such states are dead, and no later step may enter them.

use rustc_hash::FxHashMap;

use super::stepper::{Goal, Step, Stepper};
use super::tableau::{LatchId, State, Tableau, is_subset};
use crate::budget::{Budget, Halt};
use crate::engines::sat::Lit;

/// What a latch or signal takes in a state of a path, with its copies.
pub const PATH_ENTRY_BYTES: usize = 20;

/// Shrinking a lemma ends after this many latches in a row turn out to be needed. Each try is a SAT
/// call, and a later one seldom succeeds.
const PATIENCE: usize = 24;

pub struct Ic3<'a> {
    tableau: &'a Tableau,
    stepper: Stepper<'a>,
    /// The solver is replaced once spent switches bring it to this many variables.
    crowded_at: usize,
    /// By their greatest latch.
    dead: FxHashMap<LatchId, Vec<State>>,
    frames: FxHashMap<Goal, Frames>,
}

#[derive(Default)]
struct Frames {
    /// The lemmas of each level. Level 0 excludes every state, and has no entries.
    lemmas: Vec<Vec<State>>,
    /// Each turns on the lemmas of its level and above. Empty until the solver has them.
    switches: Vec<Lit>,
}

/// The answer to whether some states can come closer to a goal.
enum Probe {
    Moves,
    /// These latches keep the goal out of reach at the level asked.
    Blocked(State),
    Dead(State),
}

impl<'a> Ic3<'a> {
    pub fn new(tableau: &'a Tableau, budget: &'a Budget<'a>) -> Result<Ic3<'a>, Halt> {
        let stepper = Stepper::new(tableau, budget)?;
        let crowded_at = 2 * stepper.sat.variables() + 2000;
        let (dead, frames) = Default::default();
        Ok(Ic3 { tableau, stepper, crowded_at, dead, frames })
    }

    /// Latches of the state that are known to leave no fair run.
    pub fn dead_part(&self, state: &[LatchId]) -> Option<&State> {
        self.stepper.sat.budget.charge(state.len() as u64 / 4);
        let candidates = state.iter().filter_map(|latch| self.dead.get(latch)).flatten();
        candidates.into_iter().find(|latches| is_subset(latches, state))
    }

    /// Any step to a state not known to be dead. If there is none, the state is now known dead.
    pub fn any_step(&mut self, state: &[LatchId]) -> Result<Option<Step>, Halt> {
        if self.stepper.can_step(state, &[])? {
            return Ok(Some(self.stepper.step(state)));
        }
        let blamed = self.stepper.blamed(state);
        self.shrink_and_bury(blamed)?;
        Ok(None)
    }

    /// Steps, of which the last meets the goal. If there are none, `start` is now known dead.
    pub fn path(&mut self, start: &[LatchId], goal: Goal) -> Result<Option<Vec<Step>>, Halt> {
        let mut horizon = 1;
        while self.dead_part(start).is_none() {
            self.load(goal, horizon);
            if let Some(path) = self.search(start, goal, horizon)? {
                return Ok(Some(path));
            }
            if horizon + 1 == self.frames[&goal].lemmas.len() {
                self.promote(goal, horizon)?;
            }
            horizon += 1;
        }
        Ok(None)
    }

    /// Searches depth first until `start` is blocked at the horizon. A state that is blocked at a
    /// lower level gets another try at the next, so paths can be much longer than the horizon.
    fn search(
        &mut self,
        start: &[LatchId],
        goal: Goal,
        horizon: usize,
    ) -> Result<Option<Vec<Step>>, Halt> {
        let mut path: Vec<Step> = Vec::new();
        let mut weight = 0;
        loop {
            self.stepper.sat.may_grow()?;
            let state = path.last().map_or(start, |step| &step.next);
            let level = self.blocked_level(state, goal).saturating_add(1);
            if level > horizon {
                let Some(step) = path.pop() else { return Ok(None) };
                weight -= step.weight();
                continue;
            }
            self.renew_solver(goal)?;
            match self.probe(state, goal, level, false)? {
                Probe::Moves => {
                    let step = self.stepper.step(state);
                    let arrived = step.meets(goal);
                    weight += step.weight();
                    self.stepper.sat.budget.hold(weight, PATH_ENTRY_BYTES)?;
                    path.push(step);
                    if arrived {
                        return Ok(Some(path));
                    }
                }
                Probe::Blocked(latches) => self.learn(latches, goal, level, horizon)?,
                Probe::Dead(latches) => self.shrink_and_bury(latches)?,
            }
        }
    }

    /// The highest level with a lemma that covers the state.
    fn blocked_level(&self, state: &[LatchId], goal: Goal) -> usize {
        if self.dead_part(state).is_some() {
            return usize::MAX;
        }
        let covers = |lemmas: &Vec<State>| {
            self.stepper.sat.budget.charge(lemmas.len() as u64 / 2);
            lemmas.iter().any(|lemma| is_subset(lemma, state))
        };
        self.frames[&goal].lemmas.iter().rposition(covers).unwrap_or(0)
    }

    /// Whether a step from `latches` meets the goal or leads to a state that the level below does
    /// not block. With `leaving`, the step must also shed one of the latches: of all states that
    /// hold them, the one nearest to the goal does.
    fn probe(
        &mut self,
        latches: &[LatchId],
        goal: Goal,
        level: usize,
        leaving: bool,
    ) -> Result<Probe, Halt> {
        let below = self.frames[&goal].switches[level - 1];
        let leaves = (leaving && level > 1).then(|| {
            let switch = self.stepper.sat.switch();
            self.stepper.avoid(latches, &[!switch, self.stepper.meeting(goal)]);
            switch
        });
        let conditions: Vec<Lit> = leaves.into_iter().chain([below]).collect();
        let probe = self.stepper.can_step(latches, &conditions).map(|moves| {
            if moves {
                return Probe::Moves;
            }
            let blamed = self.stepper.blamed(latches);
            if self.stepper.sat.needed(below) {
                Probe::Blocked(blamed)
            } else {
                Probe::Dead(blamed)
            }
        });
        if let Some(switch) = leaves {
            self.stepper.sat.clause([!switch]);
        }
        probe
    }

    /// Makes the lemma as short and as high as it can, and keeps it.
    fn learn(
        &mut self,
        mut lemma: State,
        goal: Goal,
        mut level: usize,
        horizon: usize,
    ) -> Result<(), Halt> {
        let mut misses = 0;
        for latch in lemma.clone() {
            let Some(fewer) = without(&lemma, latch) else { continue };
            match self.probe(&fewer, goal, level, true)? {
                Probe::Moves if misses == PATIENCE => break,
                Probe::Moves => misses += 1,
                Probe::Blocked(blamed) => (lemma, misses) = (blamed, 0),
                Probe::Dead(blamed) => return self.shrink_and_bury(blamed),
            }
        }
        while level < horizon {
            match self.probe(&lemma, goal, level + 1, true)? {
                Probe::Moves => break,
                Probe::Blocked(blamed) => (lemma, level) = (blamed, level + 1),
                Probe::Dead(blamed) => return self.shrink_and_bury(blamed),
            }
        }
        self.add_lemma(lemma, goal, level);
        Ok(())
    }

    fn add_lemma(&mut self, lemma: State, goal: Goal, level: usize) {
        let frames = self.frames.get_mut(&goal).expect("the goal is loaded");
        for lemmas in &mut frames.lemmas[..=level] {
            self.stepper.sat.budget.charge(lemmas.len() as u64 / 2);
            lemmas.retain(|weaker| !is_subset(&lemma, weaker));
        }
        self.stepper.avoid(&lemma, &[!frames.switches[level], self.stepper.meeting(goal)]);
        frames.lemmas[level].push(lemma);
    }

    /// Moves each lemma up if it holds there, and looks for a level that is left empty.
    fn promote(&mut self, goal: Goal, horizon: usize) -> Result<(), Halt> {
        self.load(goal, horizon + 1);
        for level in 1..=horizon {
            for lemma in self.frames[&goal].lemmas[level].clone() {
                if self.blocked_level(&lemma, goal) > level {
                    continue;
                }
                self.renew_solver(goal)?;
                match self.probe(&lemma, goal, level + 1, false)? {
                    Probe::Moves => {}
                    Probe::Blocked(blamed) => self.add_lemma(blamed, goal, level + 1),
                    Probe::Dead(blamed) => self.bury(blamed),
                }
            }
            let mut left = self.frames[&goal].lemmas[level].clone();
            left.retain(|lemma| self.blocked_level(lemma, goal) == level);
            let frames = self.frames.get_mut(&goal).expect("the goal is loaded");
            if left.is_empty() {
                frames.switches.truncate(level);
                let closed = frames.lemmas.split_off(level);
                closed.into_iter().skip(1).flatten().for_each(|lemma| self.bury(lemma));
                break;
            }
            frames.lemmas[level] = left;
        }
        Ok(())
    }

    fn shrink_and_bury(&mut self, mut latches: State) -> Result<(), Halt> {
        let mut misses = 0;
        for latch in latches.clone() {
            let Some(fewer) = without(&latches, latch) else { continue };
            match self.stepper.can_step(&fewer, &[]) {
                Ok(true) if misses == PATIENCE => break,
                Ok(true) => misses += 1,
                Ok(false) => (latches, misses) = (self.stepper.blamed(&fewer), 0),
                Err(halt) => {
                    self.bury(latches);
                    return Err(halt);
                }
            }
        }
        self.bury(latches);
        Ok(())
    }

    fn bury(&mut self, latches: State) {
        self.stepper.avoid(&latches, &[]);
        let greatest = *latches.last().expect("the state without burdens has a fair run");
        self.dead.entry(greatest).or_default().push(latches);
    }

    /// Gives the solver the goal's lemmas, and a switch for each level up to `top`.
    fn load(&mut self, goal: Goal, top: usize) {
        let frames = self.frames.entry(goal).or_default();
        frames.lemmas.resize(frames.lemmas.len().max(top + 1), Vec::new());
        let met = self.stepper.meeting(goal);
        for lemmas in &frames.lemmas[frames.switches.len()..] {
            let switch = self.stepper.sat.switch();
            let below = frames.switches.last();
            self.stepper.sat.clause(below.map_or([!switch, met], |&below| [!below, switch]));
            lemmas.iter().for_each(|lemma| self.stepper.avoid(lemma, &[!switch, met]));
            frames.switches.push(switch);
        }
    }

    fn renew_solver(&mut self, goal: Goal) -> Result<(), Halt> {
        if self.stepper.sat.variables() < self.crowded_at {
            return Ok(());
        }
        self.stepper = Stepper::new(self.tableau, self.stepper.sat.budget)?;
        self.dead.values().flatten().for_each(|latches| self.stepper.avoid(latches, &[]));
        self.frames.values_mut().for_each(|frames| frames.switches.clear());
        self.load(goal, 0);
        self.crowded_at = 2 * self.stepper.sat.variables() + 2000;
        Ok(())
    }
}

/// `None` if the latch is gone already, or the only one.
fn without(latches: &[LatchId], latch: LatchId) -> Option<State> {
    let index = latches.binary_search(&latch).ok().filter(|_| latches.len() > 1)?;
    Some([&latches[..index], &latches[index + 1..]].concat())
}

//! The tableau's transition relation in an incremental SAT solver, which gives successors of a state
//! and unsatisfiable cores over its latches.

use rustc_hash::FxHashMap;

use super::cnf::CnfEncoder;
use super::tableau::{Gate, GateId, LatchId, LatchKind, State, Tableau};
use crate::budget::{Budget, Halt};
use crate::engines::sat::{Lit, Sat};

/// What a run must do sooner or later.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    /// Take the last step of a finite trace.
    End,
    /// Fulfil this eventuality, or no longer promise it.
    Settle(LatchId),
}

pub struct Step {
    /// The signals that are high.
    pub signals: Vec<u32>,
    pub next: State,
    /// The eventualities in `next` that the step does not fulfil.
    pub postponed: State,
    pub last: bool,
}

impl Step {
    /// About the number of words that it takes.
    pub fn weight(&self) -> usize {
        32 + self.signals.len() + self.next.len() + 3 * self.postponed.len()
    }

    pub fn meets(&self, goal: Goal) -> bool {
        match goal {
            Goal::End => self.last,
            Goal::Settle(latch) => self.postponed.binary_search(&latch).is_err(),
        }
    }
}

pub struct Stepper<'a> {
    tableau: &'a Tableau,
    pub sat: Sat<'a>,
    current: Vec<Lit>,
    next: Vec<Lit>,
    signals: Vec<Lit>,
    last: Lit,
    goals: FxHashMap<Goal, Lit>,
}

/// The cost of a gate that does not hold.
const FAILS: u32 = u32::MAX;

impl<'a> Stepper<'a> {
    pub fn new(tableau: &'a Tableau, budget: &'a Budget<'a>) -> Result<Stepper<'a>, Halt> {
        let mut sat = Sat::new(budget);
        let mut state = Vec::new();
        for latch in 0..tableau.latches.len() as LatchId {
            sat.may_grow()?;
            state.push((latch, sat.switch()));
        }
        let mut encoder = CnfEncoder::step(tableau, &mut sat, &state)?;
        let mut fulfilled = Vec::new();
        for (index, latch) in tableau.latches.iter().enumerate() {
            if let LatchKind::Eventuality(gate) = latch.kind {
                fulfilled.push((index, encoder.implying(&mut sat, gate)?));
            }
        }
        let mut next = vec![!sat.truth; state.len()];
        encoder.next.iter().for_each(|&(latch, set)| next[latch as usize] = set);
        let mut signals = vec![!sat.truth; tableau.signals.len()];
        encoder.signals.iter().for_each(|(&signal, &high)| signals[signal as usize] = high);
        let mut goals = FxHashMap::from_iter([(Goal::End, encoder.last)]);
        for (index, fulfilled) in fulfilled {
            sat.may_grow()?;
            let settled = sat.variable();
            sat.clause([!settled, !next[index], fulfilled]);
            goals.insert(Goal::Settle(index as LatchId), settled);
        }
        let current = state.into_iter().map(|pair| pair.1).collect();
        let mut stepper =
            Stepper { tableau, sat, current, next, signals, last: encoder.last, goals };
        stepper.forbid_opposite_promises()?;
        Ok(stepper)
    }

    /// Saves finding out, one failed step at a time, that `X a` and `X !a` exclude each other.
    fn forbid_opposite_promises(&mut self) -> Result<(), Halt> {
        let mut seen = FxHashMap::default();
        for (latch, &set) in self.tableau.latches.iter().zip(&self.next) {
            self.sat.may_grow()?;
            if let (LatchKind::Promise, Gate::Signal(signal, _)) =
                (latch.kind, self.tableau.gate(latch.gate))
                && let Some(opposite) = seen.insert(signal, set)
            {
                self.sat.clause([!set, !opposite]);
            }
        }
        Ok(())
    }

    /// A literal that implies that the step meets the goal.
    pub fn meeting(&self, goal: Goal) -> Lit {
        self.goals[&goal]
    }

    /// Adds that one of `unless` holds, or else the next state lacks one of these latches.
    pub fn avoid(&mut self, latches: &[LatchId], unless: &[Lit]) {
        let cleared = latches.iter().map(|&latch| !self.next[latch as usize]);
        self.sat.clause(cleared.chain(unless.iter().copied()));
    }

    pub fn can_step(&mut self, state: &[LatchId], conditions: &[Lit]) -> Result<bool, Halt> {
        let set = state.iter().map(|&latch| self.current[latch as usize]);
        let assumptions: Vec<Lit> = set.chain(conditions.iter().copied()).collect();
        self.sat.solve(&assumptions)
    }

    /// After `can_step` said no: the latches that are to blame.
    pub fn blamed(&self, state: &[LatchId]) -> State {
        let needed = |&latch: &LatchId| self.sat.needed(self.current[latch as usize]);
        state.iter().copied().filter(needed).collect()
    }

    /// After `can_step` said yes: the step, without the promises that it does not need.
    pub fn step(&self, state: &[LatchId]) -> Step {
        let tableau = self.tableau;
        let costs = self.costs(state);
        let cost = |gate: GateId| costs[gate as usize];
        let is_promise = |latch: &&LatchId| tableau.memories.binary_search(latch).is_err();
        let mut needed: Vec<GateId> =
            state.iter().filter(is_promise).map(|&latch| tableau.latch(latch).gate).collect();
        let (mut next, mut postponed) = (Vec::new(), Vec::new());
        for &memory in &tableau.memories {
            let gate = tableau.latch(memory).gate;
            if self.sat.is_true(self.next[memory as usize]) && cost(gate) > 0 {
                next.push(memory);
            } else {
                needed.push(gate);
            }
        }
        let mut visited = vec![false; costs.len()];
        while let Some(gate) = needed.pop() {
            if std::mem::replace(&mut visited[gate as usize], true) || cost(gate) == 0 {
                continue;
            }
            debug_assert_ne!(cost(gate), FAILS);
            match tableau.gate(gate) {
                Gate::And(a, b) => needed.extend([a, b]),
                Gate::Or(a, b) => needed.push(if cost(a) <= cost(b) { a } else { b }),
                Gate::Promised(latch) => {
                    next.push(latch);
                    match tableau.latch(latch).kind {
                        LatchKind::Eventuality(gate) if cost(gate) == FAILS => {
                            postponed.push(latch)
                        }
                        LatchKind::Eventuality(gate) => needed.push(gate),
                        _ => {}
                    }
                }
                _ => {}
            }
        }
        next.sort_unstable();
        postponed.sort_unstable();
        self.sat.budget.charge(costs.len() as u64 / 4);
        let high = |&signal: &u32| self.sat.is_true(self.signals[signal as usize]);
        let signals = (0..self.signals.len() as u32).filter(high).collect();
        Step { signals, next, postponed, last: self.sat.is_true(self.last) }
    }

    /// For each gate, about how many of the model's promises it takes to hold.
    fn costs(&self, state: &[LatchId]) -> Vec<u32> {
        let mut costs: Vec<u32> = Vec::with_capacity(self.tableau.gates.len());
        let free_if = |holds: bool| if holds { 0 } else { FAILS };
        for &gate in &self.tableau.gates {
            costs.push(match gate {
                Gate::Constant(value) => free_if(value),
                Gate::Signal(signal, value) => {
                    free_if(self.sat.is_true(self.signals[signal as usize]) == value)
                }
                Gate::Last(value) => free_if(self.sat.is_true(self.last) == value),
                Gate::Remembered(latch) => free_if(state.binary_search(&latch).is_err()),
                Gate::Promised(latch) => {
                    free_if(self.sat.is_true(self.next[latch as usize])).max(1)
                }
                Gate::Or(a, b) => costs[a as usize].min(costs[b as usize]),
                Gate::And(a, b) => match (costs[a as usize], costs[b as usize]) {
                    (FAILS, _) | (_, FAILS) => FAILS,
                    (a, b) => a.saturating_add(b).min(FAILS - 1),
                },
            });
        }
        costs
    }
}

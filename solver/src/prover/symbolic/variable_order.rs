//! The cone of influence of some formulas in a tableau, and a static order for its BDD variables.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Halt};
use crate::collections::{FxIndexSet, depth_first, sorted_set};
use crate::prover::tableau::{Gate, GateId, LatchId, LatchKind, Tableau, TableauLatch};

/// Beyond these sizes BDDs are not worth a try.
const MAX_SLOTS: usize = 1000;
const MAX_GATES: usize = 200_000;

/// The order hardly moves after so many rounds, and sifting does the rest.
const ORDERING_ROUNDS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Slot {
    Last,
    Signal(u32),
    TableauLatch(LatchId),
    /// Kept free for a latch that comes later.
    Spare,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LatchRole {
    /// A promise that is set at first and renews itself.
    Permanent,
    Variable,
    /// A promise about signals alone. The signals join the state and stand in for it, which takes
    /// half as many variables as `X a` and `X !a` would.
    Signals,
}

/// A gate that must hold in each step, if the latch demands it.
pub struct StepRule {
    pub latch: LatchId,
    pub gate: GateId,
}

#[derive(Default)]
pub struct VariableOrder {
    pub roles: FxHashMap<LatchId, LatchRole>,
    pub rules: Vec<StepRule>,
    /// The gates that matter, in ascending order.
    pub gates: Vec<GateId>,
    pub slots: Vec<Slot>,
}

impl VariableOrder {
    /// `promises` are in ascending order.
    pub fn new(
        tableau: &Tableau,
        promises: &[LatchId],
        budget: &Budget,
    ) -> Result<VariableOrder, Halt> {
        let mut layout = VariableOrder::cone(tableau, promises, promises, budget)?;
        layout.order(tableau, budget)?;
        Ok(layout)
    }

    /// All that `roots` depend on, without slots, where `promises` are set at first.
    pub fn cone(
        tableau: &Tableau,
        roots: &[LatchId],
        promises: &[LatchId],
        budget: &Budget,
    ) -> Result<VariableOrder, Halt> {
        if tableau.gates.len() > MAX_GATES {
            return Err(Halt::GaveUp);
        }
        budget.spend(tableau.gates.len() / 16)?;
        let mut temporal: Vec<bool> = Vec::new();
        for &gate in &tableau.gates {
            temporal.push(match gate {
                Gate::Constant(_) | Gate::Signal(..) => false,
                Gate::And(a, b) | Gate::Or(a, b) => temporal[a as usize] || temporal[b as usize],
                _ => true,
            });
        }
        let mut layout = VariableOrder::default();
        let (mut seen, mut latches) = (FxHashSet::default(), roots.to_vec());
        while let Some(id) = latches.pop() {
            if layout.roles.contains_key(&id) {
                continue;
            }
            let latch = tableau.latch(id);
            let role = match latch.kind {
                LatchKind::Promise if !temporal[latch.gate as usize] => LatchRole::Signals,
                LatchKind::Promise
                    if promises.binary_search(&id).is_ok() && renews(tableau, id) =>
                {
                    LatchRole::Permanent
                }
                _ => LatchRole::Variable,
            };
            layout.roles.insert(id, role);
            let mut stack = vec![(latch.gate, role != LatchRole::Signals)];
            if let LatchKind::Eventuality(fulfilled) = latch.kind {
                stack.push((fulfilled, false));
            }
            while let Some((gate, is_rule)) = stack.pop() {
                budget.spend(1)?;
                let splits = is_rule && (gate == latch.gate || !tableau.shared[gate as usize]);
                match tableau.gate(gate) {
                    Gate::And(a, b) if splits => stack.extend([(a, true), (b, true)]),
                    _ if is_rule => {
                        layout.rules.push(StepRule { latch: id, gate });
                        stack.push((gate, false));
                    }
                    _ if !seen.insert(gate) => {}
                    Gate::And(a, b) | Gate::Or(a, b) => stack.extend([(a, false), (b, false)]),
                    Gate::Promised(latch) | Gate::Remembered(latch) => latches.push(latch),
                    _ => {}
                }
            }
        }
        layout.gates = sorted_set(seen);
        Ok(layout)
    }

    /// The FORCE heuristic: each slot moves to the middle of the rules that it occurs in.
    fn order(&mut self, tableau: &Tableau, budget: &Budget) -> Result<(), Halt> {
        let (mut slots, mut groups) = (FxIndexSet::default(), Vec::new());
        let mut rules: Vec<_> = self.rules.iter().map(|rule| (rule.gate, rule.latch)).collect();
        for (&latch, &role) in &self.roles {
            let TableauLatch { kind, gate } = tableau.latch(latch);
            match kind {
                LatchKind::Eventuality(fulfilled) => rules.push((fulfilled, latch)),
                _ if role == LatchRole::Signals => rules.push((gate, latch)),
                _ => {}
            }
        }
        rules.sort_unstable_by_key(|&(gate, latch)| (self.roles[&latch], gate, latch));
        for (gate, latch) in rules {
            let read = self.slots_of(tableau, gate, latch, budget)?.into_iter();
            let group = sorted_set(read.map(|slot| slots.insert_full(slot).0));
            if slots.len() > MAX_SLOTS {
                return Err(Halt::GaveUp);
            }

            groups.extend((group.len() > 1).then_some(group));
        }
        let mut order: Vec<usize> = (0..slots.len()).collect();
        let mut places = order.clone();
        for _ in 0..ORDERING_ROUNDS {
            let mut pulls: Vec<_> = places.iter().map(|&at| (at as f64 * 1e-3, 1e-3)).collect();
            for group in &groups {
                budget.spend(1 + group.len() / 8)?;
                let weight = 1.0 / group.len() as f64;
                let middle = group.iter().map(|&slot| places[slot] as f64).sum::<f64>() * weight;
                for &slot in group {
                    pulls[slot] = (pulls[slot].0 + middle * weight, pulls[slot].1 + weight);
                }
            }
            let target = |&slot: &usize| pulls[slot].0 / pulls[slot].1;
            order.sort_by(|one, other| target(one).total_cmp(&target(other)));
            order.iter().enumerate().for_each(|(place, &slot)| places[slot] = place);
        }
        self.slots = order.into_iter().map(|slot| slots[slot]).collect();
        // Counters that run together differ by a constant, so their bits are interleaved.
        self.slots.sort_by_key(|&slot| match slot {
            Slot::Signal(signal) => tableau.significances[signal as usize].map(Reverse),
            _ => None,
        });
        if tableau.finite {
            self.slots.insert(0, Slot::Last);
        }
        Ok(())
    }

    /// The slots in a gate, from left to right, after that of the latch that demands it.
    fn slots_of(
        &self,
        tableau: &Tableau,
        gate: GateId,
        latch: LatchId,
        budget: &Budget,
    ) -> Result<Vec<Slot>, Halt> {
        let own = (self.roles[&latch] == LatchRole::Variable).then_some(Slot::TableauLatch(latch));
        let mut slots = Vec::from_iter(own);
        let seen = depth_first([gate], |gate, stack| match tableau.gate(gate) {
            Gate::And(a, b) | Gate::Or(a, b) => stack.extend([b, a]),
            Gate::Signal(signal, _) => slots.push(Slot::Signal(signal)),
            Gate::Promised(latch) | Gate::Remembered(latch) => match self.roles[&latch] {
                LatchRole::Variable => slots.push(Slot::TableauLatch(latch)),
                LatchRole::Signals => stack.push(tableau.latch(latch).gate),
                LatchRole::Permanent => {}
            },
            Gate::Constant(_) | Gate::Last(_) => {}
        });
        budget.spend(seen.len())?;
        Ok(slots)
    }
}

/// Whether the promise is that of a `G`.
fn renews(tableau: &Tableau, latch: LatchId) -> bool {
    let again = |gate: GateId| match tableau.gate(gate) {
        Gate::Or(a, b) => [Gate::Last(true), Gate::Promised(latch)]
            .iter()
            .all(|operand| [tableau.gate(a), tableau.gate(b)].contains(operand)),
        other => other == Gate::Promised(latch),
    };
    matches!(tableau.gate(tableau.latch(latch).gate), Gate::And(a, b) if again(a) || again(b))
}

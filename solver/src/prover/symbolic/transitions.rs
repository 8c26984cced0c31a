//! A tableau's partitioned transition relation, and image computation with early quantification.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::variable_order::{LatchRole, Slot, VariableOrder};
use crate::bdd::{Bdd, Bdds, Substitution, Variable};
use crate::budget::{Budget, Halt};
use crate::prover::tableau::{Gate, GateId, LatchId, LatchKind, Tableau};

/// Rules are joined until they have this many nodes.
const CLUSTER_NODES: usize = 2500;

/// Some 300 MiB.
const MOST_NODES: usize = 8_000_000;

/// Slot `n` has two variables: `2 * n` for the current step and `2 * n + 1` for the next.
pub struct Transitions<'a> {
    pub bdds: Bdds<'a>,
    pub start: Bdd,
    /// What a step must do: once to end a finite trace, or else each again and again.
    pub goals: Vec<Bdd>,
    slots: Vec<Slot>,
    /// Whether each slot is part of the state. The others are chosen anew in each step.
    in_state: Vec<bool>,
    /// The transitions are their conjunction.
    clusters: Vec<Cluster>,
    to_next: Substitution,
    to_current: Substitution,
}

struct Cluster {
    relation: Bdd,
    /// The variables that an image and a preimage quantify here, as no later cluster has them.
    ends_forwards: Bdd,
    ends_backwards: Bdd,
}

impl<'a> Transitions<'a> {
    pub fn new(
        tableau: &Tableau,
        promises: &[LatchId],
        budget: &'a Budget<'a>,
    ) -> Result<Transitions<'a>, Halt> {
        let layout = VariableOrder::new(tableau, promises, budget)?;
        let bdds = Bdds::new(2 * layout.slots.len(), MOST_NODES, budget)?;
        bdds.allow_reordering(vec![2; layout.slots.len()]);
        let renaming = |parity| {
            let variables = (parity..2 * layout.slots.len() as Variable).step_by(2);
            let pairs = variables.map(|variable| Ok((variable, bdds.literal(variable ^ 1, true)?)));
            Ok(bdds.substitution(pairs.collect::<Result<_, Halt>>()?))
        };
        let (to_next, to_current) = (renaming(0)?, renaming(1)?);
        let variables: FxHashMap<Slot, Variable> =
            layout.slots.iter().copied().zip((0..).step_by(2)).collect();
        let now = |slot, value| bdds.literal(variables[&slot], value);
        let next = |latch, value| bdds.literal(variables[&Slot::TableauLatch(latch)] + 1, value);
        let mut in_state: Vec<bool> =
            layout.slots.iter().map(|slot| matches!(slot, Slot::TableauLatch(_))).collect();

        let mut gates: FxHashMap<GateId, Bdd> = FxHashMap::default();
        for &id in &layout.gates {
            let bdd = match tableau.gate(id) {
                Gate::Constant(value) => bdds.constant(value),
                Gate::Last(value) => now(Slot::Last, value)?,
                Gate::Signal(signal, value) => now(Slot::Signal(signal), value)?,
                Gate::Remembered(latch) => now(Slot::TableauLatch(latch), false)?,
                Gate::Promised(latch) => match layout.roles[&latch] {
                    LatchRole::Permanent => bdds.constant(true),
                    LatchRole::Variable => next(latch, true)?,
                    LatchRole::Signals => {
                        bdds.substitute(&gates[&tableau.latch(latch).gate], &to_next)?
                    }
                },
                Gate::And(a, b) => bdds.and(&gates[&a], &gates[&b])?,
                Gate::Or(a, b) => bdds.or(&gates[&a], &gates[&b])?,
            };
            gates.insert(id, bdd);
        }

        let (mut start, mut goals) = (bdds.constant(true), Vec::new());
        if tableau.finite {
            goals.push(now(Slot::Last, true)?);
        }
        let mut roles = Vec::from_iter(layout.roles.clone());
        roles.sort_unstable_by_key(|pair| pair.0);
        let set_at_first = tableau.start(promises);
        for (id, role) in roles {
            let (latch, set) = (tableau.latch(id), set_at_first.binary_search(&id).is_ok());
            if role == LatchRole::Variable {
                start = bdds.and(&start, &now(Slot::TableauLatch(id), set)?)?;
            } else if role == LatchRole::Signals {
                let gate = &gates[&latch.gate];
                gate.support()
                    .into_iter()
                    .for_each(|variable| in_state[variable as usize / 2] = true);
                if set {
                    start = bdds.and(&start, gate)?;
                }
            }
            if let LatchKind::Eventuality(fulfilled) = latch.kind {
                goals.push(bdds.or(&next(id, false)?, &gates[&fulfilled])?);
            }
        }
        if goals.is_empty() {
            goals.push(bdds.constant(true));
        }

        let mut rules = Vec::new();
        for rule in &layout.rules {
            let excused = match tableau.latch(rule.latch).kind {
                _ if layout.roles[&rule.latch] == LatchRole::Permanent => bdds.constant(false),
                LatchKind::Memory { .. } => next(rule.latch, true)?,
                _ => now(Slot::TableauLatch(rule.latch), false)?,
            };
            rules.push(bdds.or(&excused, &gates[&rule.gate])?);
        }
        drop(gates);
        let clusters = cluster(&bdds, rules, &in_state)?;
        let slots = layout.slots;
        Ok(Transitions { bdds, start, goals, slots, in_state, clusters, to_next, to_current })
    }

    /// The states with a step into `targets` that meets the condition.
    pub fn before(&self, targets: &Bdd, condition: Option<&Bdd>) -> Result<Bdd, Halt> {
        let mut product = self.bdds.substitute(targets, &self.to_next)?;
        if let Some(condition) = condition {
            product = self.bdds.and(&product, condition)?;
        }
        self.clusters.iter().try_fold(product, |product, cluster| {
            self.bdds.and_exists(&product, &cluster.relation, &cluster.ends_backwards)
        })
    }

    pub fn after(&self, sources: &Bdd) -> Result<Bdd, Halt> {
        let targets = self.clusters.iter().try_fold(sources.clone(), |product, cluster| {
            self.bdds.and_exists(&product, &cluster.relation, &cluster.ends_forwards)
        })?;
        self.bdds.substitute(&targets, &self.to_current)
    }

    /// One state of a set that is not empty.
    pub fn pick(&self, states: &Bdd) -> Result<Bdd, Halt> {
        self.state(&self.choose(states), 0)
    }

    /// The high signals and the target of a step that is known to exist.
    pub fn step(
        &self,
        state: &Bdd,
        targets: &Bdd,
        condition: Option<&Bdd>,
    ) -> Result<(Vec<u32>, Bdd), Halt> {
        let mut steps = self.bdds.and(state, &self.bdds.substitute(targets, &self.to_next)?)?;
        for part in condition.into_iter().chain(self.clusters.iter().map(|it| &it.relation)) {
            steps = self.bdds.and(&steps, part)?;
        }
        let values = self.choose(&steps);
        let high = self.slots.iter().enumerate().filter_map(|(index, &slot)| match slot {
            Slot::Signal(signal) if values[2 * index] => Some(signal),
            _ => None,
        });
        Ok((high.collect(), self.state(&values, 1)?))
    }

    fn state(&self, values: &[bool], offset: usize) -> Result<Bdd, Halt> {
        let slots = (0..self.slots.len()).filter(|&slot| self.in_state[slot]);
        self.bdds.cube(slots.map(|slot| (2 * slot as Variable, values[2 * slot + offset])))
    }

    fn choose(&self, set: &Bdd) -> Vec<bool> {
        let mut values = vec![false; 2 * self.slots.len()];
        for (variable, value) in set.pick().expect("the set is not empty") {
            values[variable as usize] = value;
        }
        values
    }
}

/// Joins rules that lie near each other in the order of the variables.
fn cluster(bdds: &Bdds, mut rules: Vec<Bdd>, in_state: &[bool]) -> Result<Vec<Cluster>, Halt> {
    rules.sort_by_cached_key(|rule| Reverse(rule.decision().map(|root| bdds.level(root.variable))));
    let (mut relations, mut open) = (Vec::new(), bdds.constant(true));
    for rule in rules {
        let fits = open.size().max(rule.size()) <= CLUSTER_NODES;
        match fits.then(|| bdds.and(&open, &rule)).transpose()? {
            Some(joined) if joined.size() <= CLUSTER_NODES => open = joined,
            _ => relations.push(std::mem::replace(&mut open, rule)),
        }
    }
    relations.push(open);
    let mut last_use = vec![0; 2 * in_state.len()];
    for (index, relation) in relations.iter().enumerate() {
        relation.support().into_iter().for_each(|variable| last_use[variable as usize] = index);
    }
    let cluster = |(index, relation)| {
        let ending = |hidden: &dyn Fn(usize) -> bool| {
            let variables = (0..last_use.len()).filter(|&it| last_use[it] == index && hidden(it));
            bdds.set(variables.map(|variable| variable as Variable))
        };
        Ok(Cluster {
            relation,
            ends_forwards: ending(&|variable| variable % 2 == 0)?,
            ends_backwards: ending(&|variable| variable % 2 == 1 || !in_state[variable / 2])?,
        })
    };
    relations.into_iter().enumerate().map(cluster).collect()
}

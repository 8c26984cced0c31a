//! A tableau's partitioned transition relation, and image computation with early quantification.

use rustc_hash::FxHashMap;

use super::bdd::{Bdd, Bdds, MAX_NODES, support};
use super::variable_order::{LatchRole, Slot, VariableOrder};
use crate::budget::{Budget, Halt, within};
use crate::prover::tableau::{Gate, GateId, LatchId, LatchKind, Tableau};

/// Rules are joined until they have this many nodes.
const CLUSTER_NODES: usize = 2500;

pub struct Transitions<'a> {
    pub bdds: Bdds<'a>,
    pub start: Bdd,
    /// What a step must do: once to end a finite trace, or else each again and again.
    pub goals: Vec<Bdd>,
    slots: Vec<Slot>,
    /// Whether each slot is part of the state. The others are chosen anew in each step.
    in_state: Vec<bool>,
    /// The transitions are their conjunction.
    clusters: Vec<Bdd>,
    /// For each variable, the last cluster that has it.
    last_use: Vec<usize>,
}

impl<'a> Transitions<'a> {
    pub fn new(
        tableau: &Tableau,
        promises: &[LatchId],
        budget: &'a Budget<'a>,
    ) -> Result<Transitions<'a>, Halt> {
        let layout = VariableOrder::new(tableau, promises, budget)?;
        let bdds = Bdds::new(layout.slots.len() as u16, budget);
        let variables: FxHashMap<Slot, usize> =
            layout.slots.iter().copied().zip((0..).step_by(2)).collect();
        let now = |slot, value| bdds.literal(variables[&slot], value);
        let next = |latch, value| bdds.literal(variables[&Slot::TableauLatch(latch)] + 1, value);
        let mut in_state: Vec<bool> =
            layout.slots.iter().map(|slot| matches!(slot, Slot::TableauLatch(_))).collect();

        let mut gates: FxHashMap<GateId, Bdd> = FxHashMap::default();
        let mut nodes = 0;
        for &id in &layout.gates {
            let bdd = match tableau.gate(id) {
                Gate::Constant(value) => bdds.constant(value),
                Gate::Last(value) => now(Slot::Last, value),
                Gate::Signal(signal, value) => now(Slot::Signal(signal), value),
                Gate::Remembered(latch) => now(Slot::TableauLatch(latch), false),
                Gate::Promised(latch) => match layout.roles[&latch] {
                    LatchRole::Permanent => bdds.constant(true),
                    LatchRole::Variable => next(latch, true),
                    LatchRole::Signals => bdds.shifted(&gates[&tableau.latch(latch).gate], true),
                },
                Gate::And(a, b) => bdds.and(&gates[&a], &gates[&b])?,
                Gate::Or(a, b) => bdds.or(&gates[&a], &gates[&b])?,
            };
            nodes += bdd.size();
            within(nodes, MAX_NODES)?;
            gates.insert(id, bdd);
        }

        let (mut start, mut goals) = (bdds.constant(true), Vec::new());
        goals.extend(tableau.finite.then(|| now(Slot::Last, true)));
        let mut roles = Vec::from_iter(layout.roles.clone());
        roles.sort_unstable_by_key(|pair| pair.0);
        let set_at_first = tableau.start(promises);
        for (id, role) in roles {
            let (latch, set) = (tableau.latch(id), set_at_first.binary_search(&id).is_ok());
            if role == LatchRole::Variable {
                start = bdds.and(&start, &now(Slot::TableauLatch(id), set))?;
            } else if role == LatchRole::Signals {
                let gate = &gates[&latch.gate];
                support(gate).into_iter().for_each(|variable| in_state[variable / 2] = true);
                if set {
                    start = bdds.and(&start, gate)?;
                }
            }
            if let LatchKind::Eventuality(fulfilled) = latch.kind {
                goals.push(bdds.or(&next(id, false), &gates[&fulfilled])?);
            }
        }
        if goals.is_empty() {
            goals.push(bdds.constant(true));
        }

        let mut rules = Vec::new();
        for rule in &layout.rules {
            let excused = match tableau.latch(rule.latch).kind {
                _ if layout.roles[&rule.latch] == LatchRole::Permanent => bdds.constant(false),
                LatchKind::Memory { .. } => next(rule.latch, true),
                _ => now(Slot::TableauLatch(rule.latch), false),
            };
            rules.push(bdds.or(&excused, &gates[&rule.gate])?);
        }
        let clusters = cluster(&bdds, rules)?;
        let mut last_use = vec![0; 2 * in_state.len()];
        for (index, cluster) in clusters.iter().enumerate() {
            support(cluster).into_iter().for_each(|variable| last_use[variable] = index);
        }
        Ok(Transitions { bdds, start, goals, slots: layout.slots, in_state, clusters, last_use })
    }

    /// The states with a step into `targets` that meets the condition.
    pub fn before(&self, targets: &Bdd, condition: Option<&Bdd>) -> Result<Bdd, Halt> {
        let mut product = self.bdds.shifted(targets, true);
        if let Some(condition) = condition {
            product = self.bdds.and(&product, condition)?;
        }
        self.image(product, |variable| variable % 2 == 1 || !self.in_state[variable / 2])
    }

    pub fn after(&self, sources: &Bdd) -> Result<Bdd, Halt> {
        let targets = self.image(sources.clone(), |variable| variable % 2 == 0)?;
        Ok(self.bdds.shifted(&targets, false))
    }

    fn image(&self, mut product: Bdd, hidden: impl Fn(usize) -> bool) -> Result<Bdd, Halt> {
        for (index, cluster) in self.clusters.iter().enumerate() {
            let done = |variable| self.last_use[variable] == index && hidden(variable);
            product = self.bdds.and_exists(&product, cluster, done)?;
        }
        Ok(product)
    }

    /// One state of a set that is not empty.
    pub fn pick(&self, states: &Bdd) -> Bdd {
        self.state(&choose(states), 0)
    }

    /// The high signals and the target of a step that is known to exist.
    pub fn step(
        &self,
        state: &Bdd,
        targets: &Bdd,
        condition: Option<&Bdd>,
    ) -> Result<(Vec<u32>, Bdd), Halt> {
        let mut steps = self.bdds.and(state, &self.bdds.shifted(targets, true))?;
        for part in condition.into_iter().chain(&self.clusters) {
            steps = self.bdds.and(&steps, part)?;
        }
        let values = choose(&steps);
        let high = self.slots.iter().enumerate().filter_map(|(index, &slot)| match slot {
            Slot::Signal(signal) if values[2 * index] => Some(signal),
            _ => None,
        });
        Ok((high.collect(), self.state(&values, 1)))
    }

    fn state(&self, values: &[bool], offset: usize) -> Bdd {
        let slots = (0..self.slots.len()).filter(|&slot| self.in_state[slot]);
        self.bdds.cube(slots.map(|slot| (2 * slot, values[2 * slot + offset])))
    }
}

fn choose(set: &Bdd) -> Vec<bool> {
    set.first_valuation().expect("the set is not empty").into_vector()
}

/// Joins rules that lie near each other in the order of the variables.
fn cluster(bdds: &Bdds, mut rules: Vec<Bdd>) -> Result<Vec<Bdd>, Halt> {
    rules.sort_by_key(|rule| std::cmp::Reverse(rule.var_of(rule.root_pointer())));
    let (mut clusters, mut open) = (Vec::new(), bdds.constant(true));
    for rule in rules {
        let fits = open.size().max(rule.size()) <= CLUSTER_NODES;
        match fits.then(|| bdds.and(&open, &rule)).transpose()? {
            Some(joined) if joined.size() <= CLUSTER_NODES => open = joined,
            _ => clusters.push(std::mem::replace(&mut open, rule)),
        }
    }
    clusters.push(open);
    Ok(clusters)
}

//! A tableau's partitioned transition relation, and image computation with early quantification.

use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::variable_order::{LatchRole, Slot, VariableOrder};
use crate::budget::{Budget, Halt};
use crate::engines::bdd::{BYTES_PER_NODE, Bdd, Bdds, Substitution, Variable};
use crate::prover::tableau::{Gate, GateId, LatchId, LatchKind, Tableau};

/// Rules are joined until they have this many nodes. Larger clusters mean fewer products in an
/// image, but later quantification.
const CLUSTER_NODES: usize = 2500;
/// One relation may be so many times as large as its clusters together. On arbiters, a preimage with
/// it is then still several times as fast.
const MONOLITHIC_GROWTH: usize = 6;

/// Slot `n` has two variables: `2 * n` for the current step and `2 * n + 1` for the next.
#[derive(Clone)]
pub struct TransitionSystem<'a> {
    pub bdds: Rc<Bdds<'a>>,
    pub start: Bdd,
    /// What a step must do: once to end a finite trace, or else each again and again.
    pub goals: Vec<Bdd>,
    slots: Vec<Slot>,
    /// Whether each slot is part of the state. The others are chosen anew in each step.
    in_state: Vec<bool>,
    /// The transitions are their conjunction.
    clusters: Vec<Cluster>,
    to_next: Rc<Substitution>,
    to_current: Rc<Substitution>,
}

#[derive(Clone)]
struct Cluster {
    relation: Bdd,
    /// The variables that an image and a preimage quantify here, as no later cluster has them.
    ends_forwards: Bdd,
    ends_backwards: Bdd,
}

pub type GateFunctions = FxHashMap<GateId, Bdd>;

impl<'a> TransitionSystem<'a> {
    /// Has no rules yet, and no images until it gets some.
    pub fn over(slots: Vec<Slot>, budget: &'a Budget<'a>) -> Result<TransitionSystem<'a>, Halt> {
        let bdds = Bdds::new(2 * slots.len(), budget.structure_capacity(BYTES_PER_NODE), budget)?;
        bdds.allow_reordering(0, vec![2; slots.len()]);
        let renaming = |parity| {
            let variables = (parity..2 * slots.len() as Variable).step_by(2);
            let pairs = variables.map(|variable| Ok((variable, bdds.literal(variable ^ 1, true)?)));
            Ok(Rc::new(bdds.substitution(pairs.collect::<Result<_, Halt>>()?)))
        };
        Ok(TransitionSystem {
            start: bdds.constant(true),
            goals: Vec::new(),
            in_state: vec![false; slots.len()],
            clusters: Vec::new(),
            to_next: renaming(0)?,
            to_current: renaming(1)?,
            slots,
            bdds: Rc::new(bdds),
        })
    }

    /// Gives the latch a spare slot.
    pub fn place(&mut self, latch: LatchId) -> Result<(), Halt> {
        let spare = self.slots.iter_mut().rfind(|slot| **slot == Slot::Spare);
        *spare.ok_or(Halt::GaveUp)? = Slot::TableauLatch(latch);
        Ok(())
    }

    pub fn variable(&self, slot: Slot) -> Variable {
        2 * self.slots.iter().position(|&it| it == slot).expect("the slot is placed") as Variable
    }

    fn now(&self, slot: Slot, value: bool) -> Result<Bdd, Halt> {
        self.bdds.literal(self.variable(slot), value)
    }

    pub fn next(&self, latch: LatchId, value: bool) -> Result<Bdd, Halt> {
        self.bdds.literal(self.variable(Slot::TableauLatch(latch)) + 1, value)
    }

    pub fn functions(
        &self,
        tableau: &Tableau,
        cone: &VariableOrder,
    ) -> Result<GateFunctions, Halt> {
        let (bdds, mut gates) = (&self.bdds, GateFunctions::default());
        for &id in &cone.gates {
            let bdd = match tableau.gate(id) {
                Gate::Constant(value) => bdds.constant(value),
                Gate::Last(value) => self.now(Slot::Last, value)?,
                Gate::Signal(signal, value) => self.now(Slot::Signal(signal), value)?,
                Gate::Remembered(latch) => self.now(Slot::TableauLatch(latch), false)?,
                Gate::Promised(latch) => match cone.roles[&latch] {
                    LatchRole::Permanent => bdds.constant(true),
                    LatchRole::Variable => self.next(latch, true)?,
                    LatchRole::Signals => {
                        bdds.substitute(&gates[&tableau.latch(latch).gate], &self.to_next)?
                    }
                },
                Gate::And(a, b) => bdds.and(&gates[&a], &gates[&b])?,
                Gate::Or(a, b) => bdds.or(&gates[&a], &gates[&b])?,
            };
            gates.insert(id, bdd);
        }
        Ok(gates)
    }

    /// Adds the latches of the cone, with their goals before the present ones.
    pub fn with_latches(
        &self,
        tableau: &Tableau,
        cone: &VariableOrder,
        promises: &[LatchId],
        gates: GateFunctions,
    ) -> Result<TransitionSystem<'a>, Halt> {
        let (bdds, mut system, mut goals) = (&self.bdds, self.clone(), Vec::new());
        let mut roles = Vec::from_iter(cone.roles.clone());
        roles.sort_unstable_by_key(|pair| pair.0);
        let set_at_first = tableau.start(promises);
        for (id, role) in roles {
            let (latch, set) = (tableau.latch(id), set_at_first.binary_search(&id).is_ok());
            let value = match role {
                LatchRole::Variable => self.now(Slot::TableauLatch(id), set)?,
                LatchRole::Signals => gates[&latch.gate].clone(),
                LatchRole::Permanent => continue,
            };
            value.support().into_iter().for_each(|it| system.in_state[it as usize / 2] = true);
            if set || role == LatchRole::Variable {
                system.start = bdds.and(&system.start, &value)?;
            }
            if let LatchKind::Eventuality(fulfilled) = latch.kind {
                goals.push(bdds.or(&self.next(id, false)?, &gates[&fulfilled])?);
            }
        }
        goals.append(&mut system.goals);
        if goals.is_empty() {
            goals.push(if tableau.finite {
                self.now(Slot::Last, true)?
            } else {
                bdds.constant(true)
            });
        }

        let mut rules = Vec::new();
        for rule in &cone.rules {
            let excused = match tableau.latch(rule.latch).kind {
                _ if cone.roles[&rule.latch] == LatchRole::Permanent => bdds.constant(false),
                LatchKind::Memory { .. } => self.next(rule.latch, true)?,
                _ => self.now(Slot::TableauLatch(rule.latch), false)?,
            };
            rules.push(bdds.or(&excused, &gates[&rule.gate])?);
        }
        drop(gates);
        TransitionSystem { goals, ..system }.with_rules(rules)
    }

    pub fn with_rules(mut self, rules: Vec<Bdd>) -> Result<TransitionSystem<'a>, Halt> {
        let mut relations = join(&self.bdds, rules)?;
        relations.extend(self.clusters.drain(..).map(|cluster| cluster.relation));
        self.clusters = schedule(&self.bdds, relations, &self.in_state)?;
        Ok(self)
    }

    /// The same steps from these states. One relation for just them is best if it is small, since a
    /// preimage then never passes through the states outside.
    pub fn simplified_for(&self, states: &Bdd) -> Result<TransitionSystem<'a>, Halt> {
        let rules = match self.monolithic_relation(states)? {
            Some(relation) => vec![relation],
            None => {
                let rules = self.clusters.iter().map(|it| self.bdds.simplify(&it.relation, states));
                rules.collect::<Result<_, Halt>>()?
            }
        };
        TransitionSystem { clusters: Vec::new(), ..self.clone() }.with_rules(rules)
    }

    fn monolithic_relation(&self, sources: &Bdd) -> Result<Option<Bdd>, Halt> {
        let parts =
            sources.size() + self.clusters.iter().map(|it| it.relation.size()).sum::<usize>();
        let mut relation = sources.clone();
        for cluster in &self.clusters {
            relation = self.bdds.and(&relation, &cluster.relation)?;
            if relation.size() > MONOLITHIC_GROWTH * parts {
                return Ok(None);
            }
        }
        Ok(Some(relation))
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
fn join(bdds: &Bdds, mut rules: Vec<Bdd>) -> Result<Vec<Bdd>, Halt> {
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
    Ok(relations)
}

fn schedule(bdds: &Bdds, relations: Vec<Bdd>, in_state: &[bool]) -> Result<Vec<Cluster>, Halt> {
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

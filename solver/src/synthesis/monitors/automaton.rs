//! The deterministic Büchi automaton of a term without a weak until under a strong one.
//!
//! A state is what is left of the term after the steps so far (formula progression), together with
//! what is still owed since the last breakpoint, after Miyano and Hayashi. Both are BDDs.

use rustc_hash::FxHashMap;

use super::terms::{Shape, Term, Terms};
use crate::budget::{Halt, fits};
use crate::circuit::netlist::{Gate, Netlist, Wire};
use crate::collections::FxIndexSet;
use crate::engines::bdd::{Bdd, Bdds, Decision, Substitution, Variable};
use crate::with_stack;

/// Atoms over so few signals and latches are read through them, which shows how they are related
/// and so saves states. With more, the transitions would grow exponentially.
const MOST_TRANSPARENT_LETTERS: usize = 12;
/// Likewise for the gates, whose BDDs are built anew for each automaton.
const MOST_TRANSPARENT_GATES: usize = 400;
/// What a branch takes with its keys, in BDD nodes.
const NODES_PER_BRANCH: usize = 3;

/// A node of the multi-terminal decision diagram of the transitions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Branch {
    Reject,
    State(usize),
    Letter { letter: Variable, high: usize, low: usize },
}

fn intern(branches: &mut FxIndexSet<Branch>, branch: Branch) -> usize {
    match branch {
        Branch::Letter { high, low, .. } if high == low => high,
        _ => branches.insert_full(branch).0,
    }
}

pub struct Automaton {
    letters: Vec<Wire>,
    branches: FxIndexSet<Branch>,
    /// The root of the transitions of each state, and whether it accepts. The first is initial.
    states: Vec<(usize, bool)>,
}

/// An automaton as latches.
pub struct Monitor {
    /// High in the step in which the term becomes false. The latches mean nothing afterwards.
    pub rejects: Wire,
    /// The Büchi condition, which reads only latches.
    pub accepts: Wire,
}

struct Progression<'p> {
    bdds: &'p Bdds<'p>,
    letters: Variable,
    /// Replaces each obligation by what it asks of this step and the next.
    unfolding: Substitution,
    /// Keeps the obligations that are met in finite time.
    debts: Substitution,
    /// What is left and what is owed, both unfolded. `true` is owed at a breakpoint.
    states: FxIndexSet<(Bdd, Bdd)>,
    branches: FxIndexSet<Branch>,
    /// Without a debt, the step starts at a breakpoint.
    visited: FxHashMap<(Bdd, Option<Bdd>), usize>,
}

impl Automaton {
    /// `bdds` must not reorder.
    pub fn new(terms: &Terms, root: Term, bdds: &Bdds) -> Result<Automaton, Halt> {
        let subterms = terms.subterms([root]);
        let atom = |&term: &Term| {
            if let Shape::Atom(wire) = terms.shape(term) { Some(wire) } else { None }
        };
        let atoms = Vec::from_iter(subterms.iter().filter_map(atom));
        let (letters, values) = read_letters(&terms.netlist, &atoms, bdds)?;
        bdds.ensure_variables(letters.len() + subterms.len())?;

        // Outer terms get the upper variables.
        let variable = |at: usize| (letters.len() + subterms.len() - 1 - at) as Variable;
        let (mut unfolded, mut obliged) = (FxHashMap::default(), FxHashMap::default());
        let (mut unfolding, mut debts) = (Vec::new(), Vec::new());
        for (at, &term) in subterms.iter().enumerate() {
            let join = |all: bool, parts: &[Term], of: &FxHashMap<Term, Bdd>| {
                parts.iter().try_fold(bdds.constant(all), |joined, part| match all {
                    true => bdds.and(&joined, &of[part]),
                    false => bdds.or(&joined, &of[part]),
                })
            };
            let mut obligation = bdds.literal(variable(at), true)?;
            let now = match terms.shape(term) {
                Shape::Atom(wire) => values[&wire].clone(),
                Shape::Junction { all, parts } => {
                    obligation = join(all, &parts, &obliged)?;
                    join(all, &parts, &unfolded)?
                }
                Shape::Next(operand) => obliged[&operand].clone(),
                Shape::Window { .. } => unreachable!("the term has no lookahead"),
                Shape::Until { hold, goal, .. } => {
                    bdds.or(&unfolded[&goal], &bdds.and(&unfolded[&hold], &obligation)?)?
                }
            };
            unfolding.push((variable(at), now.clone()));
            if terms.traits(term).weak {
                debts.push((variable(at), bdds.constant(true)));
            }
            unfolded.insert(term, now);
            obliged.insert(term, obligation);
        }

        let mut progression = Progression {
            bdds,
            letters: letters.len() as Variable,
            unfolding: bdds.substitution(unfolding),
            debts: bdds.substitution(debts),
            states: FxIndexSet::default(),
            branches: FxIndexSet::default(),
            visited: FxHashMap::default(),
        };
        progression.state(&obliged[&root], None)?;
        let mut states = Vec::new();
        while let Some((left, owed)) = progression.states.get_index(states.len()).cloned() {
            let debt = if owed.is_true() { None } else { Some(owed) };
            let accepts = debt.is_none();
            states.push((progression.branch(left, debt)?, accepts));
        }
        Automaton { letters, branches: progression.branches, states }.minimized(bdds)
    }

    /// Merges bisimilar states, by partition refinement.
    fn minimized(self, bdds: &Bdds) -> Result<Automaton, Halt> {
        let (mut classes, mut count) = (vec![0; self.states.len()], 1);
        loop {
            bdds.budget.spend(2 * self.branches.len())?;
            let (mut branches, mut ids) = (FxIndexSet::default(), Vec::new());
            for &branch in &self.branches {
                let relabelled = match branch {
                    Branch::Reject => branch,
                    Branch::State(state) => Branch::State(classes[state]),
                    Branch::Letter { letter, high, low } => {
                        Branch::Letter { letter, high: ids[high], low: ids[low] }
                    }
                };
                ids.push(intern(&mut branches, relabelled));
            }
            let mut refined = FxIndexSet::default();
            for (class, &(root, accepts)) in classes.iter_mut().zip(&self.states) {
                *class = refined.insert_full((*class, (ids[root], accepts))).0;
            }
            if refined.len() == std::mem::replace(&mut count, refined.len()) {
                let states = refined.into_iter().map(|(_, state)| state).collect();
                return Ok(Automaton { letters: self.letters, branches, states });
            }
        }
    }

    /// It stays in its initial state until `started` is high.
    pub fn monitor(&self, netlist: &mut Netlist, started: Wire) -> Monitor {
        let width = self.states.len().next_power_of_two().ilog2();
        let bits = netlist.register(width);
        let mut function = |leaf: &dyn Fn(Option<usize>) -> Option<bool>| {
            let mut wires: Vec<Option<Wire>> = Vec::new();
            for &branch in &self.branches {
                let wire = match branch {
                    Branch::Reject => leaf(None).map(Wire::constant),
                    Branch::State(state) => leaf(Some(state)).map(Wire::constant),
                    Branch::Letter { letter, high, low } => {
                        netlist.partial_mux(self.letters[letter as usize], wires[high], wires[low])
                    }
                };
                wires.push(wire);
            }
            let by_state = Vec::from_iter(self.states.iter().map(|&(root, _)| wires[root]));
            let value = netlist.select(&bits, &by_state).unwrap_or(Wire::FALSE);
            netlist.and(started, value)
        };
        let rejects = function(&|target| Some(target.is_none()));
        let next =
            Vec::from_iter((0..width).map(|bit| function(&|target| Some(target? >> bit & 1 == 1))));
        bits.iter().zip(next).for_each(|(&bit, next)| netlist.connect(bit, next));
        let accepting =
            Vec::from_iter(self.states.iter().map(|state| Some(Wire::constant(state.1))));
        Monitor { rejects, accepts: netlist.select(&bits, &accepting).unwrap_or(Wire::FALSE) }
    }
}

/// The wires that the automaton reads, and each atom as a function of them.
fn read_letters(
    netlist: &Netlist,
    atoms: &[Wire],
    bdds: &Bdds,
) -> Result<(Vec<Wire>, FxHashMap<Wire, Bdd>), Halt> {
    let cone = netlist.cone(atoms.iter().copied(), false);
    bdds.budget.spend(cone.len())?;
    let sources = cone.iter().filter(|&&wire| !matches!(netlist.gate(wire), Gate::And(..)));
    let is_transparent =
        sources.count() <= MOST_TRANSPARENT_LETTERS && cone.len() <= MOST_TRANSPARENT_GATES;
    let wires =
        if is_transparent { cone } else { atoms.iter().map(|atom| atom.positive()).collect() };
    bdds.ensure_variables(wires.len())?;
    let (mut letters, mut values) = (Vec::new(), FxHashMap::<Wire, Bdd>::default());
    for wire in wires {
        let value = match netlist.gate(wire) {
            _ if values.contains_key(&wire) => continue,
            Gate::False => bdds.constant(false),
            Gate::And(a, b) if let (Some(a), Some(b)) = (values.get(&a), values.get(&b)) => {
                bdds.and(a, b)?
            }
            _ => {
                letters.push(wire);
                bdds.literal(letters.len() as Variable - 1, true)?
            }
        };
        values.extend([(!wire, value.not()), (wire, value)]);
    }
    Ok((letters, values))
}

impl Progression<'_> {
    /// The state with these obligations for the next step.
    fn state(&mut self, left: &Bdd, debt: Option<&Bdd>) -> Result<usize, Halt> {
        let bdds = self.bdds;
        let debt = match debt {
            Some(debt) => debt.clone(),
            None => bdds.substitute(left, &self.debts)?,
        };
        let state =
            (bdds.substitute(left, &self.unfolding)?, bdds.substitute(&debt, &self.unfolding)?);
        Ok(self.states.insert_full(state).0)
    }

    fn branch(&mut self, left: Bdd, debt: Option<Bdd>) -> Result<usize, Halt> {
        if left.is_false() {
            return Ok(intern(&mut self.branches, Branch::Reject));
        }
        let key = (left, debt);
        if let Some(&known) = self.visited.get(&key) {
            return Ok(known);
        }
        self.bdds.budget.spend(12)?;
        fits(self.visited.len(), self.bdds.most_nodes / NODES_PER_BRANCH)?;
        let (left, debt) = &key;
        let decisions = [left.decision(), debt.as_ref().and_then(Bdd::decision)];
        let top = decisions.iter().flatten().map(|decision| decision.variable).min();
        let branch = match top {
            Some(letter) if letter < self.letters => {
                let mut side = |value: bool| {
                    let cofactor = |whole: &Bdd, decision: &Option<Decision>| match decision {
                        Some(it) if it.variable == letter => {
                            if value { &it.high } else { &it.low }.clone()
                        }
                        _ => whole.clone(),
                    };
                    let debt = debt.as_ref().map(|debt| cofactor(debt, &decisions[1]));
                    with_stack(|| self.branch(cofactor(left, &decisions[0]), debt))
                };
                Branch::Letter { letter, low: side(false)?, high: side(true)? }
            }
            _ => Branch::State(self.state(left, debt.as_ref())?),
        };
        let id = intern(&mut self.branches, branch);
        self.visited.insert(key, id);
        Ok(id)
    }
}

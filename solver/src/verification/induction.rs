//! Proves invariants of a circuit by k-induction (Sheeran, Singh and Stålmarck, 2000), and finds
//! those that support each other as Houdini does (Flanagan and Leino, 2001).
//!
//! This suits arithmetic. A counter of 16 bits has 65,536 steps for BDDs to go through, and IC3
//! needs a clause for each way in which a carry can run; but one step from any state shows that an
//! adder is right.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::traversal::Memo;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};

use crate::budget::{Budget, Halt};
use crate::engines::gates::HashedGates;
use crate::engines::sat::Lit;

/// The steps that are taken for granted. After two, the latches that hold earlier values agree with
/// the signals.
const DEPTH: u32 = 2;
/// A formula that looks further ahead would be unrolled for little gain.
const FARTHEST_LOOKAHEAD: u32 = 4;

/// A formula, or with `false` its negation.
type Signed = (Formula, bool);

/// A conjunction, without other temporal operators than `X`.
type Event = Vec<Signed>;

/// `waiting U event`
struct Reachability {
    waiting: Signed,
    event: Event,
}

#[derive(Clone, Copy)]
pub struct Logic<'l> {
    /// As the common formulas define them.
    pub next_values: &'l FxHashMap<Atom, Formula>,
    pub outputs: &'l FxHashMap<Atom, Formula>,
    /// That some of these latches stay low may serve as lemmas.
    pub lemmas: &'l [Atom],
}

/// For each case, whether it is shown to have no infinite trace together with the common formulas.
/// A case is a conjunction in normal form.
pub fn refuted(
    arena: &Arena,
    common: &[Formula],
    cases: &[Vec<Formula>],
    logic: Logic,
    budget: &Budget,
) -> Result<Vec<bool>, Halt> {
    let mut lookaheads = Lookaheads { arena, budget, known: Memo::default() };
    let (mut initially, mut always) = (Vec::new(), Vec::new());
    for &formula in common {
        match invariant(arena, formula) {
            Some(body) if lookaheads.is_short(body.0)? => always.push(body),
            _ if lookaheads.is_short(formula)? => initially.push((formula, true)),
            _ => {}
        }
    }
    // Cases that wait under different conditions cannot lend each other a hypothesis.
    let mut families: BTreeMap<Signed, Vec<(usize, Event)>> = BTreeMap::new();
    for (index, case) in cases.iter().enumerate() {
        if let Some(Reachability { waiting, event }) = lookaheads.implied_by(case)? {
            families.entry(waiting).or_default().push((index, event));
        }
    }
    let rises = logic.lemmas.iter().filter_map(|&latch| arena.find(Node::Atom(latch)));
    let lemmas = Vec::from_iter(rises.map(|latch| vec![(latch, true)]));
    let mut refuted = vec![false; cases.len()];
    for (waiting, members) in families {
        let events = Vec::from_iter(members.iter().map(|(_, event)| event).chain(&lemmas));
        let induction =
            KInduction { arena, logic, gates: HashedGates::new(budget), known: Memo::default() };
        for position in
            induction.unreachable(&initially, &always, waiting, &events, members.len())?
        {
            refuted[members[position].0] = true;
        }
    }
    Ok(refuted)
}

/// `p` for `G p`.
fn invariant(arena: &Arena, formula: Formula) -> Option<Signed> {
    match arena.node(formula) {
        Node::Unary(Unary::Globally, body) => Some((body, true)),
        Node::Unary(Unary::Not, operand) => match arena.node(operand) {
            Node::Binary(Binary::Until, Formula::TRUE, failure) => Some((failure, false)),
            _ => None,
        },
        _ => None,
    }
}

fn reachability(arena: &Arena, formula: Formula) -> Option<Reachability> {
    match arena.node(formula) {
        Node::Binary(Binary::Until, waiting, event) => {
            Some(Reachability { waiting: (waiting, true), event: vec![(event, true)] })
        }
        Node::Unary(Unary::Not, operand) => match arena.node(operand) {
            Node::Binary(Binary::WeakUntil, kept, release) => {
                let waiting = (release, false);
                Some(Reachability { waiting, event: vec![(kept, false), waiting] })
            }
            _ => None,
        },
        _ => None,
    }
}

struct Lookaheads<'a> {
    arena: &'a Arena,
    budget: &'a Budget<'a>,
    /// `u32::MAX` for a formula with another temporal operator than `X`.
    known: Memo<Formula, u32>,
}

impl Lookaheads<'_> {
    /// What every trace of the case has to reach.
    fn implied_by(&mut self, case: &[Formula]) -> Result<Option<Reachability>, Halt> {
        let mut at_once = Vec::new();
        for &formula in case {
            if self.is_short(formula)? {
                at_once.push((formula, true));
            } else if let Some(found) = reachability(self.arena, formula)
                && self.is_short(found.waiting.0)?
                && self.is_short(found.event[0].0)?
            {
                return Ok(Some(found));
            }
        }
        if at_once.is_empty() {
            return Ok(None);
        }
        Ok(Some(Reachability { waiting: (Formula::FALSE, true), event: at_once }))
    }

    fn is_short(&mut self, formula: Formula) -> Result<bool, Halt> {
        let (arena, mut work) = (self.arena, 0);
        let lookahead = self.known.solve(formula, |known, formula| {
            work += 1;
            Some(match arena.node(formula) {
                Node::Constant(_) | Node::Atom(_) => 0,
                Node::Unary(Unary::Not, operand) => known.get(operand)?,
                Node::Unary(Unary::Next, operand) => known.get(operand)?.saturating_add(1),
                Node::Binary(op, a, b) if op <= Binary::Equivalent => {
                    known.both(a, b).map(|(a, b)| a.max(b))?
                }
                _ => u32::MAX,
            })
        });
        self.budget.spend(work)?;
        Ok(lookahead <= FARTHEST_LOOKAHEAD)
    }
}

/// The Tseitin encoding of formulas in consecutive steps of an infinite trace. After the first step
/// a latch is the very gate that it stores, as an output is in each step, so that much of a proof is
/// done by structural hashing.
struct KInduction<'a> {
    arena: &'a Arena,
    logic: Logic<'a>,
    gates: HashedGates<'a>,
    known: Memo<(Formula, u32), Lit>,
}

impl KInduction<'_> {
    /// Those of the first `wanted` events that never happen while `waiting` has held before. Take
    /// the first step with any of the remaining events: it is neither one of the first `DEPTH`
    /// steps, nor does it follow so many steps without them.
    fn unreachable(
        mut self,
        initially: &[Signed],
        always: &[Signed],
        waiting: Signed,
        events: &[&Event],
        wanted: usize,
    ) -> Result<Vec<usize>, Halt> {
        let is_start = self.gates.sat.variable();
        for &formula in initially {
            let holds = self.literal(formula, 0)?;
            self.gates.sat.clause([!is_start, holds]);
        }
        for step in 0..=DEPTH + 1 {
            for &formula in always {
                let holds = self.literal(formula, step)?;
                self.gates.sat.clause([holds]);
            }
        }
        let (mut waits, mut happens) = (Vec::new(), Vec::new());
        for step in 0..=DEPTH {
            waits.push(self.literal(waiting, step)?);
            let event = |event: &&Event| {
                event.iter().try_fold(self.gates.sat.truth, |all, &part| {
                    let holds = self.literal(part, step)?;
                    Ok(self.gates.and(all, holds))
                })
            };
            happens.push(events.iter().map(event).collect::<Result<Vec<Lit>, Halt>>()?);
        }
        let (sat, mut open) = (&mut self.gates.sat, Vec::from_iter(0..events.len()));
        for (step, now) in happens.iter().enumerate() {
            while open.first().is_some_and(|&first| first < wanted) {
                let asked = sat.variable();
                sat.clause(open.iter().map(|&event| now[event]).chain([!asked]));
                let mut assumptions = [&waits[..step], &[asked]].concat();
                if step < DEPTH as usize {
                    assumptions.push(is_start);
                } else {
                    let earlier = happens[..step].iter();
                    assumptions.extend(earlier.flat_map(|then| open.iter().map(|&it| !then[it])));
                }
                if !sat.solve(&assumptions)? {
                    break;
                }
                open.retain(|&event| !sat.is_true(now[event]));
                sat.clause([!asked]);
            }
        }
        open.retain(|&event| event < wanted);
        Ok(open)
    }

    fn literal(&mut self, (formula, sign): Signed, step: u32) -> Result<Lit, Halt> {
        let KInduction { arena, logic, gates, known } = self;
        let mut state = Ok(());
        let literal = known.solve((formula, step), |known, (formula, step)| {
            state = state.and_then(|()| gates.sat.may_grow());
            Some(match arena.node(formula) {
                _ if state.is_err() => gates.sat.truth,
                Node::Constant(true) => gates.sat.truth,
                Node::Constant(false) => !gates.sat.truth,
                Node::Atom(atom) if let Some(&value) = logic.outputs.get(&atom) => {
                    known.get((value, step))?
                }
                Node::Atom(atom) => match logic.next_values.get(&atom) {
                    Some(&next) if step > 0 => known.get((next, step - 1))?,
                    _ => gates.sat.variable(),
                },
                Node::Unary(Unary::Not, operand) => !known.get((operand, step))?,
                Node::Unary(_, operand) => known.get((operand, step + 1))?,
                Node::Binary(op, a, b) => {
                    let (a, b) = known.both((a, step), (b, step))?;
                    match op {
                        Binary::And => gates.and(a, b),
                        Binary::Or => !gates.and(!a, !b),
                        Binary::Implies => !gates.and(a, !b),
                        _ => gates.equivalence(a, b),
                    }
                }
            })
        });
        state.map(|()| if sign { literal } else { !literal })
    }
}

#[cfg(test)]
mod tests {
    use tlsf_ltl::random::{Dialect, Random, atoms};

    use super::*;
    use crate::prover::normal_form::NormalForms;
    use crate::prover::{ProofContext, Satisfiability};

    fn short_formula(
        random: &mut Random,
        arena: &mut Arena,
        atoms: &[Atom],
        size: usize,
    ) -> Formula {
        if size == 0 {
            let atom = arena.intern(Node::Atom(random.pick(atoms)));
            let op = random.pick(&[None, None, Some(Unary::Not), Some(Unary::Next)]);
            return op.map_or(atom, |op| arena.unary(op, atom));
        }
        let [a, b] = [size - 1, size / 2].map(|size| short_formula(random, arena, atoms, size));
        let ops = [Binary::And, Binary::Or, Binary::Implies, Binary::Equivalent];
        arena.binary(random.pick(&ops), a, b)
    }

    #[test]
    fn what_is_refuted_has_no_trace() {
        let (budget, mut refutations) = (Budget::unlimited(), 0);
        for seed in 0..3000 {
            let (mut random, mut arena) = (Random::new(seed), Arena::default());
            let atoms = atoms(&mut arena, &["a", "b", "c"]);
            let [start, one, other, event, kept, release] =
                [1, 1, 2, 1, 1, 1].map(|size| short_formula(&mut random, &mut arena, &atoms, size));
            let any = random.formula(&mut arena, &atoms, Dialect { finite: false, past: true }, 3);
            let [one, other] = [one, other].map(|it| arena.unary(Unary::Globally, it));
            let weak = arena.binary(Binary::WeakUntil, kept, release);
            let cases = [
                arena.unary(Unary::Finally, event),
                arena.unary(Unary::Finally, kept),
                arena.binary(Binary::Until, release, event),
                arena.unary(Unary::Not, weak),
                any,
                event,
            ];
            let mut forms = NormalForms { arena: &mut arena, finite: false, budget: &budget };
            let common = [start, one, forms.of(&[other]).unwrap()[0]];
            let cases = Vec::from_iter(forms.of(&cases).unwrap().into_iter().map(|it| vec![it]));
            let context = ProofContext { arena: &arena, finite: false, budget: &budget };
            let has_trace = |formulas: &[Formula]| {
                matches!(context.decide(formulas), Ok(Satisfiability::Trace(_)))
            };
            let none = &FxHashMap::default();
            let logic = Logic { next_values: none, outputs: none, lemmas: &atoms };
            let found = refuted(&arena, &common, &cases, logic, &budget).unwrap();
            for (case, _) in cases.iter().zip(found).filter(|&(_, is_refuted)| is_refuted) {
                assert!(!has_trace(&[&common, &case[..]].concat()), "seed {seed}");
                refutations += usize::from(has_trace(&common));
            }
        }
        assert!(refutations > 1000, "{refutations}");
    }
}

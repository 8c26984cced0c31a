//! What the first steps of a trace already decide, in Kleene's three-valued logic.
//!
//! A formula that is false here is false however the trace goes on or ends. The converse holds for
//! informative prefixes (Kupferman and Vardi): `X a && X !a` fails only with the second step.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Arena, Atom, Binary, Formula, Node, Unary};

/// Ordered so that conjunction is the minimum, and disjunction the maximum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kleene {
    False,
    Open,
    True,
}

impl From<bool> for Kleene {
    fn from(value: bool) -> Kleene {
        if value { Kleene::True } else { Kleene::False }
    }
}

impl std::ops::Not for Kleene {
    type Output = Kleene;

    fn not(self) -> Kleene {
        [Kleene::True, Kleene::Open, Kleene::False][self as usize]
    }
}

/// The value of each subformula of `roots` in each of the steps.
pub fn evaluate_prefix(
    arena: &Arena,
    roots: &[Formula],
    steps: &[FxHashSet<Atom>],
) -> FxHashMap<Formula, Vec<Kleene>> {
    let mut known: FxHashMap<Formula, Vec<Kleene>> = FxHashMap::default();
    for formula in arena.reachable(roots.iter().copied()) {
        let values = match arena.node(formula) {
            Node::Constant(value) => vec![value.into(); steps.len()],
            Node::Atom(atom) => steps.iter().map(|high| high.contains(&atom).into()).collect(),
            Node::Unary(op, a) => unary(op, &known[&a]),
            Node::Binary(op, a, b) => binary(op, &known[&a], &known[&b]),
        };
        known.insert(formula, values);
    }
    known
}

fn unary(op: Unary, a: &[Kleene]) -> Vec<Kleene> {
    let length = a.len();
    match op {
        Unary::Not => a.iter().map(|&value| !value).collect(),
        Unary::Next | Unary::StrongNext => {
            (1..=length).map(|i| a.get(i).copied().unwrap_or(Kleene::Open)).collect()
        }
        Unary::Finally => future(length, |i, later| a[i].max(later)),
        Unary::Globally => future(length, |i, later| a[i].min(later)),
        Unary::Previous => [Kleene::False].iter().chain(a).take(length).copied().collect(),
        Unary::Once => past(length, false, |i, earlier| a[i].max(earlier)),
        Unary::Historically => past(length, true, |i, earlier| a[i].min(earlier)),
    }
}

fn binary(op: Binary, a: &[Kleene], b: &[Kleene]) -> Vec<Kleene> {
    let each =
        |rule: fn(Kleene, Kleene) -> Kleene| a.iter().zip(b).map(|(&a, &b)| rule(a, b)).collect();
    let until = |i: usize, other| b[i].max(a[i].min(other));
    let release = |i: usize, other| b[i].min(a[i].max(other));
    match op {
        Binary::And => each(Kleene::min),
        Binary::Or => each(Kleene::max),
        Binary::Implies => each(|a, b| b.max(!a)),
        Binary::Equivalent => each(|a, b| b.max(!a).min(a.max(!b))),
        Binary::Until | Binary::WeakUntil => future(a.len(), until),
        Binary::Release => future(a.len(), release),
        Binary::Since => past(a.len(), false, until),
        Binary::Triggered => past(a.len(), true, release),
    }
}

fn future(length: usize, rule: impl Fn(usize, Kleene) -> Kleene) -> Vec<Kleene> {
    let mut values = vec![Kleene::Open; length + 1];
    for step in (0..length).rev() {
        values[step] = rule(step, values[step + 1]);
    }
    values.pop();
    values
}

fn past(length: usize, before: bool, rule: impl Fn(usize, Kleene) -> Kleene) -> Vec<Kleene> {
    let mut value = before.into();
    let advance = |step| {
        value = rule(step, value);
        value
    };
    (0..length).map(advance).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Dialect, Random, atoms};

    #[test]
    fn what_a_prefix_decides_holds_on_the_whole_trace() {
        let mut arena = Arena::default();
        let atoms = atoms(&mut arena, &["a", "b"]);
        let mut decided = 0;
        for seed in 0..10_000 {
            let mut random = Random::new(seed);
            let dialect = Dialect { finite: seed % 2 == 0, past: true };
            let formula = random.formula(&mut arena, &atoms, dialect, 4);
            let trace = random.trace(&atoms, dialect);
            let prefix = &trace.steps[..=random.below(trace.steps.len())];
            let value = evaluate_prefix(&arena, &[formula], prefix)[&formula][0];
            if value != Kleene::Open {
                assert_eq!(value, trace.satisfies(&arena, formula).into(), "seed {seed}");
                decided += 1;
            }
        }
        assert!(decided > 5_000, "{decided}");
    }
}

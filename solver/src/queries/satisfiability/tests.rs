use std::cell::Cell;
use std::time::Duration;

use tlsf_ltl::specification::{Section, TextRange};

use super::consistency::{Consistency, Premises, check};
use super::*;
use crate::budget::{Budget, Halt};
use crate::prover::{ProofContext, Satisfiability};
use tlsf_ltl::formula::window::Window;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};
use tlsf_ltl::random::{Dialect, Random, atoms};
use tlsf_ltl::specification::{Conjunct, Origin, Specification, Variant};
use tlsf_ltl::trace::Trace;

/// Every trace of up to `longest` steps.
fn short_traces(atoms: &[Atom], finite: bool, longest: usize) -> Vec<Trace> {
    let mut traces = Vec::new();
    for length in 1..=longest {
        for bits in 0..1_usize << (length * atoms.len()) {
            let step = |step: usize| {
                let high = (0..atoms.len()).filter(|at| bits >> (step * atoms.len() + at) & 1 == 1);
                high.map(|at| atoms[at]).collect()
            };
            let starts = if finite { vec![None] } else { (0..length).map(Some).collect() };
            for loop_start in starts {
                traces.push(Trace { steps: (0..length).map(step).collect(), loop_start });
            }
        }
    }
    traces
}

fn random_specification(seed: u64) -> Specification {
    let mut random = Random::new(seed);
    let dialect = Dialect { finite: seed.is_multiple_of(3), past: seed.is_multiple_of(2) };
    let mut specification = Specification::default();
    if dialect.finite {
        specification.info.semantics.variant = Variant::Finite;
    }
    let atoms = atoms(&mut specification.arena, &["a", "b"]);
    for at in 0..2 + random.below(5) as u32 {
        let size = 1 + random.below(5);
        specification.conjuncts.push(Conjunct {
            section: random.pick(&Section::ALL),
            formula: random.formula(&mut specification.arena, &atoms, dialect, size),
            origin: Origin { item: TextRange::at(at.into(), 1.into()), ..Origin::default() },
        });
    }
    specification
}

#[test]
fn reports_agree_with_trying_every_short_trace() {
    let (mut conflicts, mut trivial) = (0, 0);
    for seed in 0..600 {
        let specification = random_specification(seed);
        let mut claims = claims::Claims::new(&specification, &Budget::unlimited()).unwrap();
        let atoms = atoms(&mut claims.arena, &["a", "b"]);
        let budget = Budget::unlimited();
        let context = claims.context(&budget);
        let truths: Vec<Vec<bool>> = (short_traces(&atoms, context.finite, 3).iter())
            .map(|trace| context.evaluate(trace, &claims.formulas).unwrap())
            .collect();
        let report = check(&specification, &budget, &|_| {}, &|_| {});
        for item in &report.trivial {
            trivial += 1;
            assert!(truths.iter().all(|holds| holds[usize::from(item.start())]), "seed {seed}");
        }
        let Consistency::Contradictory(premises, conflict) = report.consistency else {
            assert_eq!(report.consistency, Consistency::Consistent, "seed {seed}");
            continue;
        };
        conflicts += 1;
        let members = &conflict.conjuncts;
        assert!(truths.iter().all(|holds| members.iter().any(|&at| !holds[at])), "seed {seed}");
        let assumed = |&at: &usize| claims::is_assumption(specification.conjuncts[at].section);
        assert_eq!(members.iter().all(assumed), premises == Premises::Assumptions, "seed {seed}");
        assert!(conflict.minimal);
        for left_out in members {
            let others = members.iter().filter(|&at| at != left_out);
            let others: Vec<Formula> = others.map(|&at| claims.formulas[at]).collect();
            assert!(matches!(context.decide(&others), Ok(Satisfiability::Trace(_))), "seed {seed}");
        }
    }
    assert!(conflicts > 100 && trivial > 30, "{conflicts} conflicts, {trivial} trivial items");
}

/// `G` of: the bits count up by one.
fn counter(arena: &mut Arena, bits: u32) -> (Vec<Formula>, Formula) {
    let symbol = arena.symbol("count");
    let (mut formulas, mut carry) = (Vec::new(), Formula::TRUE);
    for bit in 0..bits {
        let now = arena.atom(symbol, Some(bit));
        let low = arena.unary(Unary::Not, now);
        let next = arena.unary(Unary::Next, now);
        let sum = arena.binary(Binary::Equivalent, low, carry);
        let rule = arena.binary(Binary::Equivalent, next, sum);
        formulas.extend([low, arena.unary(Unary::Globally, rule)]);
        carry = arena.binary(Binary::And, carry, now);
    }
    (formulas, carry)
}

#[test]
fn a_long_way_to_a_trace_or_a_conflict_is_followed() {
    let mut arena = Arena::default();
    let (mut formulas, full) = counter(&mut arena, 6);
    let not_full = arena.unary(Unary::Not, full);
    let never_full = arena.unary(Unary::Globally, not_full);
    let at_last_never_full = arena.unary(Unary::Finally, never_full);
    let budget = Budget::unlimited();
    let context = ProofContext { arena: &arena, finite: false, budget: &budget };
    assert!(
        matches!(context.decide(&formulas), Ok(Satisfiability::Trace(t)) if t.steps.len() >= 64)
    );
    formulas.push(at_last_never_full);
    assert!(matches!(context.decide(&formulas), Ok(Satisfiability::Contradiction(_))));
}

#[test]
fn a_cancelled_search_stops_at_once_and_claims_nothing() {
    let mut arena = Arena::default();
    let (formulas, _) = counter(&mut arena, 40);
    for patience in [0, 1, 10, 100, 1000] {
        let asked = Cell::new(0);
        let cancelled = || asked.replace(asked.get() + 1) >= patience;
        let budget = Budget::new(crate::Allowance::of(Duration::MAX), &cancelled);
        let verdict =
            ProofContext { arena: &arena, finite: false, budget: &budget }.decide(&formulas);
        assert_eq!(verdict.err(), Some(Halt::Cancelled));
        assert!(asked.get() < patience + 5, "asked {} times", asked.get());
    }
}

#[test]
fn depth_does_not_use_the_stack() {
    let mut arena = Arena::default();
    let [a, b] = atoms(&mut arena, &["a", "b"])[..] else { unreachable!() };
    let (a, b) = (arena.intern(Node::Atom(a)), arena.intern(Node::Atom(b)));
    let mut formula = a;
    for _ in 0..50_000 {
        formula = arena.binary(Binary::Or, formula, b);
        formula = arena.binary(Binary::And, formula, a);
    }
    let not_a = arena.unary(Unary::Not, a);
    let budget = Budget::unlimited();
    let context = ProofContext { arena: &arena, finite: false, budget: &budget };
    assert!(matches!(context.decide(&[formula]), Ok(Satisfiability::Trace(_))));
    assert!(matches!(context.decide(&[formula, not_a]), Ok(Satisfiability::Contradiction(_))));
}

#[test]
fn a_deadline_of_hundreds_of_steps_is_kept_to_the_step() {
    let search = |silence| {
        let mut specification = Specification::default();
        let arena = &mut specification.arena;
        let signals = atoms(arena, &["a", "b", "c"]);
        let [a, b, c] = [0, 1, 2].map(|at| arena.intern(Node::Atom(signals[at])));
        let not_b = arena.unary(Unary::Not, b);
        let [deadline, quiet] =
            [(false, 300, b), (true, silence, not_b)].map(|(is_universal, last, operand)| {
                Window { is_universal, step: Unary::Next, first: 0, last, operand }.formula(arena)
            });
        let rule = arena.binary(Binary::Implies, a, deadline);
        let late = arena.binary(Binary::And, a, quiet);
        let condition = arena.unary(Unary::Finally, late);
        let conjunct =
            |formula| Conjunct { section: Section::Assert, formula, origin: Origin::default() };
        specification.conjuncts = vec![conjunct(c), conjunct(rule)];
        find_trace(&specification, Some(condition), &Budget::unlimited().with_effort(1 << 25))
    };
    assert!(matches!(search(299), TraceSearch::Found(_)));
    assert!(matches!(search(300), TraceSearch::Forbidden(conflict) if conflict.conjuncts == [1]));
}

//! Each method alone on seeded random specifications. The model checker, which shares no code with
//! them, confirms the winner's circuit and so the verdict.

use std::time::Duration;

use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};
use tlsf_ltl::random::{Dialect, Random, atoms};
use tlsf_ltl::specification::{Conjunct, Origin, Section, Signal, Specification};

use super::*;
use crate::budget::Allowance;
use crate::fixture::random_specification;

fn solve_with(
    specification: &Specification,
    methods: &[Entrant],
    jobs: usize,
) -> Result<Solution, Unsolved> {
    let request = Request { circuits: &Player::BOTH, methods, jobs, ..Request::VERDICT };
    solve(specification, request, &Budget::unlimited())
}

fn add(specification: &mut Specification, section: Section, formula: Formula) {
    if formula != Formula::TRUE {
        specification.conjuncts.push(Conjunct { section, formula, origin: Origin::default() });
        specification.conjuncts.sort_by_key(|conjunct| conjunct.section);
    }
}

/// A disjunction of literals, some of them under `X`.
fn clause(random: &mut Random, arena: &mut Arena, now: &[Atom], next: &[Atom]) -> Formula {
    let literals = Vec::from_iter((0..3 + random.below(3)).map(|_| {
        let is_next = random.below(3) == 0;
        let mut literal = arena.intern(Node::Atom(random.pick(if is_next { next } else { now })));
        if random.below(2) == 0 {
            literal = arena.unary(Unary::Not, literal);
        }
        if is_next { arena.unary(Unary::Next, literal) } else { literal }
    }));
    arena.fold(Binary::Or, literals)
}

/// With two inputs and two outputs. Some have many invariants, and some a repeated guarantee.
fn specification(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let mut specification = random_specification(random, dialect);
    let (input, output) = (specification.inputs[0].clone(), specification.outputs[0].clone());
    specification.inputs.push(Signal { name: "j".into(), ..input });
    specification.outputs.push(Signal { name: "p".into(), ..output });
    let signals = atoms(&mut specification.arena, &["i", "j", "o", "p"]);
    match seed % 4 {
        0 => {
            for (section, next) in
                [(Section::Require, &signals[..2]), (Section::Assert, &signals[..])]
            {
                for _ in 0..random.below(16) {
                    let clause = clause(random, &mut specification.arena, &signals, next);
                    add(&mut specification, section, clause);
                }
            }
        }
        1 => {
            let future = Dialect { past: false, ..dialect };
            let pattern = random.formula(&mut specification.arena, &signals, future, 3);
            for _ in 0..5 {
                let mut instance = [pattern];
                rewrite(&mut specification.arena, &mut instance, |arena, node| {
                    matches!(node, Node::Atom(_))
                        .then(|| arena.intern(Node::Atom(random.pick(&signals))))
                });
                add(&mut specification, Section::Guarantee, instance[0]);
            }
        }
        _ => {
            let size = random.below(if dialect.past { 6 } else { 9 });
            let formula = random.formula(&mut specification.arena, &signals, dialect, size);
            add(&mut specification, random.pick(&[Section::Assume, Section::Guarantee]), formula);
        }
    }
    specification
}

fn check(seeds: std::ops::Range<u64>, dialect: Dialect) {
    let (mut wins, mut refutations, count) = ([0; 2], 0, seeds.end - seeds.start);
    for seed in seeds {
        let specification = specification(seed, dialect);
        let mut winners = Vec::new();
        for entrant in BUILT_IN {
            match solve_with(&specification, &[entrant], 1) {
                Ok(Solution { winner, circuit: WinningCircuit::Checked(_) }) => {
                    winners.push(winner)
                }
                Err(Unsolved::Halted(Halt::GaveUp)) if entrant.method.name() == "refutation" => {}
                other => panic!("seed {seed}, {}: {other:?}", entrant.method.name()),
            }
        }
        assert!(winners.iter().all(|&winner| winner == winners[0]), "seed {seed}: {winners:?}");
        wins[winners[0] as usize] += 1;
        refutations += winners.len() - 2;
    }
    assert!(wins.iter().all(|&wins| 8 * wins > count), "{wins:?}");
    assert!(refutations > 0);
}

#[test]
fn methods_agree_and_win_on_infinite_traces() {
    check(0..900, Dialect::default());
}

#[test]
fn methods_agree_and_win_on_finite_traces() {
    check(1000..1500, Dialect { finite: true, past: false });
}

#[test]
fn methods_agree_and_win_with_past_operators() {
    check(2000..2400, Dialect { finite: false, past: true });
    check(3000..3200, Dialect { finite: true, past: true });
}

#[test]
fn one_job_always_gives_the_same_circuit() {
    for seed in 0..40 {
        let specification = specification(seed, Dialect::default());
        let [first, second, raced] =
            [1, 1, 3].map(|jobs| solve_with(&specification, &BUILT_IN, jobs).unwrap());
        assert_eq!(first, second);
        assert_eq!(first.winner, raced.winner);
    }
}

#[test]
fn more_memory_decides_a_past_operator_over_many_future_ones() {
    let mut specification = specification(0, Dialect::default());
    specification.conjuncts.clear();
    let arena = &mut specification.arena;
    let input = atoms(arena, &["i"])[0];
    let input = arena.intern(Node::Atom(input));
    let ahead = (0..12).fold(input, |formula, _| arena.unary(Unary::Next, formula));
    let before = arena.unary(Unary::Previous, ahead);
    let owed = arena.unary(Unary::Next, before);
    add(&mut specification, Section::Guarantee, owed);
    let winner = |memory| {
        let budget = Budget::new(Allowance { time: Duration::MAX, memory }, &|| false);
        let request = Request { methods: &BUILT_IN[..1], ..Request::VERDICT };
        solve(&specification, request, &budget).map(|it| it.winner)
    };
    assert_eq!(winner(1 << 20), Err(Halt::OutOfMemory.into()));
    assert_eq!(winner(64 << 20), Ok(Player::Environment));
}

#[test]
fn each_limit_is_named() {
    let halt = |memory, time, cancelled: bool| {
        let (specification, cancelled) = (specification(0, Dialect::default()), || cancelled);
        solve(
            &specification,
            Request::VERDICT,
            &Budget::new(Allowance { time, memory }, &cancelled),
        )
        .err()
    };
    assert_eq!(halt(64 << 20, Duration::MAX, false), None);
    assert_eq!(halt(100, Duration::MAX, false), Some(Halt::OutOfMemory.into()));
    assert_eq!(halt(64 << 20, Duration::ZERO, false), Some(Halt::OutOfTime.into()));
    assert_eq!(halt(64 << 20, Duration::MAX, true), Some(Halt::Cancelled.into()));
}

#[test]
fn a_verdict_outlives_the_search_for_its_circuit() {
    let (specification, heard) = (specification(0, Dialect::default()), OnceLock::new());
    let observer = &|milestone: Milestone| {
        if let Milestone::Verdict(winner) = milestone {
            heard.set(winner).unwrap();
        }
    };
    let request = Request { circuits: &Player::BOTH, observer, ..Request::VERDICT };
    let cancelled = || heard.get().is_some();
    let solution =
        solve(&specification, request, &Budget::new(Allowance::of(Duration::MAX), &cancelled));
    let circuit = WinningCircuit::Unfinished(Halt::Cancelled);
    assert_eq!(solution, Ok(Solution { winner: *heard.get().unwrap(), circuit }));
}

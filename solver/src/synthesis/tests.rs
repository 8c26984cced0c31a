//! Each method alone on seeded random specifications. The model checker, which shares no code with
//! them, confirms the winner's circuit and so the verdict.

use std::time::Duration;

use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::window::{LONG, Window};
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};
use tlsf_ltl::random::{Dialect, Random, atoms};
use tlsf_ltl::specification::{Conjunct, Origin, Section, Signal, Specification};

use super::*;
use crate::budget::Allowance;
use crate::fixture::{random_specification, random_timed_formula};

/// A few games with windows are too hard for some method.
const MOST_EFFORT: u64 = 1 << 22;

fn solve_with(
    specification: &Specification,
    methods: &[Entrant],
    jobs: usize,
) -> Result<Solution, Unsolved> {
    let request =
        Request { circuits: &Player::BOTH, methods, jobs, decomposes: false, ..Request::VERDICT };
    solve(specification, request, &Budget::unlimited().with_effort(MOST_EFFORT))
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

/// Invariants and guarantees with long windows, under assumptions with some.
fn timed_specification(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let mut specification = random_specification(random, dialect);
    specification.conjuncts.clear();
    let signals = atoms(&mut specification.arena, &["i", "o", "o"]);
    for _ in 0..1 + random.below(2) {
        let formula = random_timed_formula(random, &mut specification.arena, &signals, dialect);
        let sections = [Section::Require, Section::Assert, Section::Assert, Section::Guarantee];
        add(&mut specification, random.pick(&sections), formula);
    }
    if seed.is_multiple_of(3) {
        // A long delay after an input that comes just too often for one counter, or just not.
        let arena = &mut specification.arena;
        let [input, output] = [0, 1].map(|at| arena.intern(Node::Atom(signals[at])));
        let operand = arena.unary(Unary::Not, input);
        let (step, last) = (Unary::Next, LONG + random.below(3) as u32);
        let pause = Window { is_universal: true, step, first: 1, last: LONG, operand };
        let answer =
            Window { is_universal: random.below(2) == 0, step, first: LONG, last, operand: output };
        let [pause, answer] = [pause, answer].map(|window| {
            let window = window.formula(arena);
            arena.binary(Binary::Implies, input, window)
        });
        specification.conjuncts.truncate(random.below(2));
        add(&mut specification, Section::Require, pause);
        add(&mut specification, Section::Assert, answer);
    }
    specification
}

/// Three channels with an input and an output each. Some conjuncts reach into another channel, and
/// some define an output.
fn channels(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let mut specification = random_specification(random, dialect);
    specification.conjuncts.clear();
    let bus = |name| vec![Signal { width: Some(3), ..Signal::single(name, Default::default()) }];
    (specification.inputs, specification.outputs) = (bus("i"), bus("o"));
    let symbols = ["i", "o"].map(|name| specification.arena.symbol(name));
    for _ in 0..2 + random.below(5) {
        let (arena, channel) = (&mut specification.arena, random.below(3) as u32);
        let mut signals = symbols.map(|symbol| Atom::new(symbol, Some(channel))).to_vec();
        if random.below(4) == 0 {
            signals.push(Atom::new(random.pick(&symbols), Some(random.below(3) as u32)));
        }
        let size = random.below(4);
        let mut formula = random.formula(arena, &signals, dialect, size);
        let mut section = random.pick(&Section::ALL);
        if random.below(3) == 0 {
            let output = arena.intern(Node::Atom(signals[1]));
            let defined = [output, arena.unary(Unary::Next, output)];
            let defined = random.pick(&defined);
            (section, formula) =
                (Section::Assert, arena.binary(Binary::Equivalent, defined, formula));
        }
        add(&mut specification, section, formula);
    }
    specification
}

/// Gives how often each method had a verdict.
fn check_each(
    make: fn(u64, Dialect) -> Specification,
    seeds: std::ops::Range<u64>,
    dialect: Dialect,
) -> [usize; BUILT_IN.len()] {
    let (mut wins, mut verdicts, count) = ([0; 2], [0; BUILT_IN.len()], seeds.end - seeds.start);
    let mut unfinished = 0;
    for seed in seeds {
        let specification = make(seed, dialect);
        let mut winners = Vec::new();
        for (at, entrant) in BUILT_IN.into_iter().enumerate() {
            let is_complete = matches!(entrant.method.name(), "backward" | "reachable");
            match solve_with(&specification, &[entrant], 1) {
                Ok(Solution { winner, circuit: WinningCircuit::Checked(_) }) => {
                    winners.push(winner);
                    verdicts[at] += 1;
                }
                Err(Unsolved::Halted(Halt::GaveUp)) if !is_complete => {}
                Err(Unsolved::Halted(Halt::Paused))
                | Ok(Solution {
                    circuit:
                        WinningCircuit::Unfinished(Halt::Paused)
                        | WinningCircuit::Unchecked(_, Halt::Paused),
                    ..
                }) => unfinished += 1,
                other => panic!("seed {seed}, {}: {other:?}", entrant.method.name()),
            }
        }
        assert!(winners.iter().all(|&winner| winner == winners[0]), "seed {seed}: {winners:?}");
        winners.first().into_iter().for_each(|&winner| wins[winner as usize] += 1);
    }
    assert!(4 * unfinished < count, "{unfinished}");
    assert!(wins.iter().all(|&wins| 8 * wins > count), "{wins:?}");
    verdicts
}

fn check(seeds: std::ops::Range<u64>, dialect: Dialect) {
    let [_, _, refutations, _] = check_each(specification, seeds, dialect);
    assert!(refutations > 0);
}

#[test]
fn methods_agree_and_win_with_long_windows() {
    let verdicts = [(0..75, false), (200..245, true)].map(|(seeds, finite)| {
        check_each(timed_specification, seeds, Dialect { finite, past: true })
    });
    assert!(verdicts.iter().any(|&[.., by_single_token]| by_single_token > 0), "{verdicts:?}");
}

#[test]
fn parts_have_the_winner_of_the_whole_and_a_circuit_for_it() {
    let (mut wins, budget) = ([0; 2], Budget::unlimited());
    for seed in 0..600 {
        let specification = channels(seed, Dialect { finite: false, past: seed % 4 == 0 });
        let whole = solve_with(&specification, &BUILT_IN[..1], 1).unwrap().winner;
        let request = Request { circuits: &Player::BOTH, ..Request::VERDICT };
        let Solution { winner, circuit } = solve(&specification, request, &budget).unwrap();
        assert!(winner == whole && matches!(circuit, WinningCircuit::Checked(_)), "seed {seed}");
        let problem = &SynthesisProblem::new(specification, false).unwrap();
        let task = Task { problem, circuits: &[], on_verdict: &|_| {} };
        let solver = |task: &Task| race::race(&BUILT_IN, task, 1, &budget);
        if let Some(answer) = decomposition::by_parts(&task, &solver, &budget).unwrap() {
            wins[answer.winner as usize] += 1;
        }
    }
    assert!(wins.iter().all(|&wins| wins > 25), "{wins:?}");
}

#[test]
fn a_long_mission_is_followed_leg_by_leg() {
    let mut specification = channels(0, Dialect::default());
    specification.conjuncts.clear();
    specification.outputs[0].width = Some(24);
    let arena = &mut specification.arena;
    let (input, output) = (arena.symbol("i"), arena.symbol("o"));
    let (open, places) = (
        arena.atom(input, Some(0)),
        Vec::from_iter((0..24).map(|it| arena.atom(output, Some(it)))),
    );
    let mission = places.iter().fold(Formula::TRUE, |rest, &place| {
        let scanned = arena.binary(Binary::And, open, rest);
        let scanned = arena.unary(Unary::Next, scanned);
        let leg = arena.binary(Binary::And, place, scanned);
        arena.unary(Unary::Finally, leg)
    });
    let both = Vec::from_iter(places.windows(2).map(|it| arena.binary(Binary::And, it[0], it[1])));
    let clash = arena.fold(Binary::Or, both);
    let (apart, opens) = (arena.unary(Unary::Not, clash), arena.unary(Unary::Finally, open));
    add(&mut specification, Section::Assert, apart);
    add(&mut specification, Section::Guarantee, mission);
    let winner = |it: &Specification| solve_with(it, &BUILT_IN[..1], 1).unwrap().winner;
    assert_eq!(winner(&specification), Player::Environment);
    add(&mut specification, Section::Require, opens);
    assert_eq!(winner(&specification), Player::Controller);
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

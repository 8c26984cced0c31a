//! Each method alone on seeded random specifications. The model checker, which shares no code with
//! them, confirms the winner's circuit and so the verdict.

mod specifications;

use std::time::Duration;

use tlsf_ltl::formula::{Binary, Formula, Node, Unary};
use tlsf_ltl::random::{Dialect, atoms};
use tlsf_ltl::specification::{Section, Specification};

use super::*;
use crate::budget::Allowance;
use game::Game;
use methods::backward::Backward;
use monitors::Monitors;
use specifications::{
    add, channels, circuits, consequences, machines, requests, scripts, sequences, specification,
    timed_specification,
};
use tuning::Tuning;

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
                Ok(Solution { winner, circuit: WinningCircuit::Unfinished(Halt::GaveUp) })
                    if entrant.method.name() == "induction" =>
                {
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
    let [all, _, refutations, _, by_induction] = check_each(specification, seeds, dialect);
    assert!(refutations > 0);
    assert!(!dialect.finite || 8 * by_induction > all, "{by_induction} of {all}");
}

#[test]
fn methods_agree_and_win_with_long_windows() {
    let verdicts = [(0..75, false), (200..245, true)].map(|(seeds, finite)| {
        check_each(timed_specification, seeds, Dialect { finite, past: true })
    });
    assert!(verdicts.iter().any(|&[.., by_single_token, _]| by_single_token > 0), "{verdicts:?}");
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
        let problem = &SynthesisProblem::new(specification, &[]).unwrap();
        let task = Task { problem, circuits: &[], on_verdict: &|_| {} };
        let solver = |task: &Task| race::race(&BUILT_IN, task, 1, &budget);
        if let Some(answer) = decomposition::by_parts(&task, &solver, &budget).unwrap() {
            wins[answer.winner as usize] += 1;
        }
    }
    assert!(wins.iter().all(|&wins| wins > 25), "{wins:?}");
}

#[test]
fn defined_outputs_are_no_choice_and_the_winner_stays() {
    let mut latches = 0;
    for (seeds, finite) in [(0..500, false), (500..800, true)] {
        let dialect = Dialect { finite, past: false };
        check_each(circuits, seeds.clone(), dialect);
        for seed in seeds {
            let problem = SynthesisProblem::new(circuits(seed, dialect), &[]).unwrap();
            let fixed = definitions::fixed_outputs(&problem, &Budget::unlimited()).unwrap();
            latches += fixed.iter().filter(|it| it.0.first.is_some()).count();
        }
    }
    assert!(latches > 400, "{latches}");
}

#[test]
fn small_clusters_and_deferred_signals_keep_the_winner() {
    let (mut wins, mut deferrals, budget) = ([0; 2], 0, Budget::unlimited());
    for seed in 0..900 {
        let make = if seed % 3 == 0 { specification } else { machines };
        let specification = make(seed / 3 * 4 + seed % 3, Dialect::default());
        let cluster_nodes = [1, 8, 5000][seed as usize / 3 % 3];
        let tuning =
            Tuning { cheap_event: 0, cluster_nodes, effort_before_deferral: 0, ..Tuning::USUAL };
        let entrant = Entrant { method: &Backward(tuning), share: 1 };
        let Solution { winner, circuit } = solve_with(&specification, &[entrant], 1).unwrap();
        assert!(matches!(circuit, WinningCircuit::Checked(_)), "seed {seed}: {circuit:?}");
        wins[winner as usize] += 1;
        let problem = SynthesisProblem::new(specification, &[]).unwrap();
        let monitors = Monitors::new(&problem, None, tuning, &budget).unwrap();
        let game = Game::new(&problem, &monitors, tuning, &budget).unwrap();
        game::solve(&game, &monitors.objective, false).unwrap();
        deferrals += usize::from(game.has_deferred_signals());
    }
    assert!(wins.iter().all(|&wins| wins > 150) && deferrals > 200, "{wins:?} {deferrals}");
}

#[test]
fn tokens_follow_a_sequence_as_its_automaton_does() {
    let tuning = Tuning { short_sequence: 0, ..Tuning::USUAL };
    let by_tokens = [Entrant { method: &Backward(tuning), share: 1 }];
    let (mut compared, mut different) = (0, 0);
    for seed in 0..300 {
        let specification = sequences(seed, Dialect { finite: seed % 4 == 0, past: false });
        match [&by_tokens, &BUILT_IN[..1]].map(|it| solve_with(&specification, it, 1)) {
            [Ok(one), Ok(other)] => {
                assert_eq!(one.winner, other.winner, "seed {seed}");
                compared += usize::from(matches!(one.circuit, WinningCircuit::Checked(_)));
                different += usize::from(one != other);
            }
            results => {
                let mut errors = results.into_iter().filter_map(Result::err);
                assert!(errors.all(|it| it == Halt::Paused.into()), "seed {seed}");
            }
        }
    }
    assert!(compared > 270 && different > 0, "{compared} {different}");
}

#[test]
fn methods_agree_and_win_when_requests_share_an_obligation() {
    check_each(requests, 0..300, Dialect::default());
    check_each(requests, 300..450, Dialect { finite: true, past: false });
}

#[test]
fn methods_agree_and_win_on_scripts_and_wide_consequences() {
    for make in [scripts, consequences] {
        check_each(make, 0..120, Dialect::default());
        check_each(make, 120..180, Dialect { finite: true, past: false });
    }
}

#[test]
fn requests_that_share_an_obligation_share_a_monitor() {
    let mut specification = channels(0, Dialect::default());
    specification.conjuncts.clear();
    let [input, output] = ["i", "o"].map(|name| specification.arena.symbol(name));
    for at in 0..3 {
        let arena = &mut specification.arena;
        let [one, other, answer] = [(input, at), (input, (at + 1) % 3), (output, 0)]
            .map(|(bus, bit)| arena.atom(bus, Some(bit)));
        let first = arena.atom(input, Some(0));
        let [asks, answers] =
            [(one, other), (first, answer)].map(|(a, b)| arena.binary(Binary::Equivalent, a, b));
        let owed = arena.unary(Unary::Finally, answers);
        let request = arena.binary(Binary::Implies, asks, owed);
        add(&mut specification, Section::Assert, request);
    }
    let problem = SynthesisProblem::new(specification, &[]).unwrap();
    let monitors = Monitors::new(&problem, None, Tuning::USUAL, &Budget::unlimited()).unwrap();
    assert_eq!(monitors.objective.colours.len(), 1);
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
fn a_shrunk_controller_is_smaller_and_still_wins() {
    let (mut sizes, budget) = ([0; 2], Budget::unlimited());
    for seed in 0..400 {
        let make = if seed % 2 == 0 { specification } else { requests };
        let specification = make(seed / 2, Dialect::default());
        let request = Request { circuits: &[Player::Controller], ..Request::VERDICT };
        let WinningCircuit::Checked(first) =
            solve(&specification, request, &budget).unwrap().circuit
        else {
            continue;
        };
        let brief = Budget::unlimited().with_effort(1 << 16);
        let last = shrinking::smaller(&specification, &first, &brief).unwrap_or(first.clone());
        let verdict = verify(&specification, &last, Player::Controller, &budget);
        assert_eq!(verdict, Verification::Holds, "seed {seed}");
        for (total, circuit) in sizes.iter_mut().zip([first, last]) {
            *total += circuit.latches.len() + circuit.gates.len();
        }
    }
    assert!(4 * sizes[1] < 3 * sizes[0], "{sizes:?}");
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

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::Atom;
use tlsf_ltl::random::{Dialect, Random};
use tlsf_ltl::specification::Machine;

use super::*;
use crate::circuit::{DONE, Latch};
use crate::fixture::random_specification;

fn random_circuit(random: &mut Random, reads: &str, writes: &[&str], moves_first: bool) -> Aig {
    let (latches, gates) = (random.below(3), random.below(4));
    let mut circuit = Aig { inputs: vec![reads.into()], ..Aig::default() };
    let mut literal = |variables: usize| random.below(2 * variables) as u32;
    for gate in 0..gates {
        circuit.gates.push([(); 2].map(|()| literal(2 + latches + gate)));
    }
    for _ in 0..latches {
        let reset = [Some(false), Some(true), Some(false), None][literal(2) as usize];
        circuit.latches.push(Latch::new(literal(2 + latches + gates), reset));
    }
    for name in writes {
        let choice = if moves_first { literal(1 + latches) } else { literal(circuit.variables()) };
        let skips_input = moves_first && choice >= 2;
        circuit.outputs.push((name.to_string(), choice + 2 * u32::from(skips_input)));
    }
    circuit
}

/// Every play against the lassos of up to four steps, as long as it takes the latches to loop.
fn short_plays(circuit: &Aig, arena: &mut Arena) -> Vec<Trace> {
    let mut atom = |name: &String| Atom::new(arena.symbol(name), None);
    let input = atom(&circuit.inputs[0]);
    let outputs = Vec::from_iter(circuit.outputs.iter().map(|(name, _)| atom(name)));
    let mut plays = Vec::new();
    for (stem, turn) in (0..4).flat_map(|stem| (1..=4 - stem).map(move |turn| (stem, turn))) {
        for bits in 0..4 << (stem + turn) {
            let resets = circuit.latches.iter().zip(stem + turn..);
            let mut latches =
                Vec::from_iter(resets.map(|(it, at)| it.reset.unwrap_or(bits >> at & 1 == 1)));
            // Four states loop within 4 turns, with a period that divides 12.
            let steps = (0..stem + 16 * turn).map(|step| {
                let high =
                    bits >> (if step < stem { step } else { stem + (step - stem) % turn }) & 1 == 1;
                let written = outputs.iter().copied().zip(circuit.step(&[high], &mut latches));
                let signals = written.chain([(input, high)]);
                FxHashSet::from_iter(signals.filter(|it| it.1).map(|it| it.0))
            });
            let mut play = Trace { steps: steps.collect(), loop_start: Some(stem + 4 * turn) };
            crate::prover::trace_minimization::roll_up(&mut play);
            if !plays.contains(&play) {
                plays.push(play);
            }
        }
    }
    plays
}

/// A counterexample needs no check here: one that is none gives `Unconfirmed`.
#[test]
fn a_circuit_that_holds_wins_every_short_play() {
    let (mut held, mut defeats) = ([0; 2], Vec::new());
    for seed in 0..2400 {
        let mut random = Random::new(seed);
        let finite = seed % 3 == 0;
        let specification =
            random_specification(&mut random, Dialect { finite, past: seed % 5 == 0 });
        let player = random.pick(&[Player::Controller, Player::Controller, Player::Environment]);
        let stop = random.pick(&[ALIVE, DONE]);
        let (reads, writes) = match player {
            Player::Controller if finite => ("i", vec!["o", stop]),
            Player::Controller => ("i", vec!["o"]),
            Player::Environment => ("o", vec!["i"]),
        };
        let moves_first =
            (specification.info.target == Machine::Moore) == (player == Player::Controller);
        let circuit = random_circuit(&mut random, reads, &writes, moves_first);
        match verify(&specification, &circuit, player, &Budget::unlimited()) {
            Verification::Holds => held[usize::from(finite)] += 1,
            Verification::Violated(counterexample) => {
                let is_blamed =
                    (player, counterexample.defeat) == (Player::Controller, Defeat::Formula);
                assert!(!is_blamed || !counterexample.violations.is_empty(), "seed {seed}");
                defeats.push(counterexample.defeat);
                continue;
            }
            other => panic!("seed {seed}: {other:?}"),
        }
        let mut converted = specification.clone();
        let (formula, _) = target_formula(&mut converted).unwrap();
        let stop_atom = Atom::new(converted.arena.symbol(stop), None);
        for play in short_plays(&circuit, &mut converted.arena) {
            let turn = &play.steps[play.loop_start.unwrap()..];
            let steps = Vec::from_iter(play.steps.iter().chain(turn).cloned());
            let prefix = |length| Trace { steps: steps[..length].to_vec(), loop_start: None };
            let holds = |trace: &Trace| trace.satisfies(&converted.arena, formula);
            let first = |value| steps.iter().position(|high| high.contains(&stop_atom) == value);
            let wins = match player {
                _ if !finite => holds(&play) == (player == Player::Controller),
                Player::Environment => (1..=steps.len()).all(|length| !holds(&prefix(length))),
                _ if stop == DONE => first(true).is_some_and(|last| holds(&prefix(last + 1))),
                _ => first(false).is_some_and(|length| {
                    let stays_low = steps[length..].iter().all(|high| !high.contains(&stop_atom));
                    length > 0 && stays_low && holds(&prefix(length))
                }),
            };
            assert!(wins, "seed {seed}");
        }
    }
    assert!(held[0] > 300 && held[1] > 60, "{held:?}");
    for defeat in [Defeat::Formula, Defeat::EmptyTrace, Defeat::NeverStops, Defeat::Resumes] {
        assert!(defeats.iter().filter(|&&it| it == defeat).count() > 5, "{defeat:?}");
    }
}

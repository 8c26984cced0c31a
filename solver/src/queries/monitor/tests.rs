use rustc_hash::FxHashSet;
use tlsf_ltl::formula::window::Window;
use tlsf_ltl::formula::{Atom, Binary, Formula, Node, Unary};
use tlsf_ltl::random::{Dialect, Random, atoms};
use tlsf_ltl::specification::{Conjunct, Section, Signal};
use tlsf_ltl::trace::{Kleene, evaluate_prefix};

use super::*;

const SIGNALS: [&str; 3] = ["a", "b", "c"];

/// A file with one guarantee, which `build` makes from the signals.
fn guaranteeing(build: impl FnOnce(&mut Specification, &[Atom]) -> Formula) -> Specification {
    let inputs = SIGNALS.map(|name| Signal::single(name, Default::default())).to_vec();
    let mut specification = Specification { inputs, ..Default::default() };
    let atoms = atoms(&mut specification.arena, &SIGNALS);
    let formula = build(&mut specification, &atoms);
    let origin = Default::default();
    specification.conjuncts.push(Conjunct { section: Section::Guarantee, formula, origin });
    specification
}

fn monitor(specification: &Specification) -> Monitor {
    let items = NamedItem::all(specification, |_| (1, ""));
    Monitor::new(specification, &items, &Budget::unlimited(), |_| {}).unwrap()
}

/// Compares the monitor with the evaluator of prefixes, and counts the runs that fail after a while.
fn late_failures(mut specification: Specification, steps: usize, seed: u64) -> usize {
    let (circuit, mut random) = (monitor(&specification).circuit, Random::new(seed));
    let (atoms, formula) =
        (atoms(&mut specification.arena, &SIGNALS), specification.conjuncts[0].formula);
    let mut late = 0;
    for _ in 0..6 {
        // Long windows need signals that seldom change.
        let odds = SIGNALS.map(|_| random.pick(&[1, 6, 11]));
        let (mut latches, mut prefix) = (vec![false; circuit.latches.len()], Vec::new());
        let mut has_failed = false;
        for step in 0..steps {
            let inputs = odds.map(|odds| random.below(12) < odds);
            let high = atoms.iter().zip(inputs).filter(|it| it.1).map(|it| *it.0);
            prefix.push(FxHashSet::from_iter(high));
            let had_failed = has_failed;
            has_failed = has_failed
                || evaluate_prefix(&specification.arena, &[formula], &prefix)[&formula][0]
                    == Kleene::False;
            let outputs = circuit.step(&inputs, &mut latches);
            assert_eq!(outputs[1], has_failed, "seed {seed}, step {step}");
            late += usize::from(has_failed && !had_failed && step > 1);
        }
    }
    late
}

/// Random formulas under `G`, and joined by windows of either direction.
fn with_windows(
    random: &mut Random,
    specification: &mut Specification,
    atoms: &[Atom],
    depth: usize,
) -> Formula {
    let Some(depth) = depth.checked_sub(1) else {
        let size = random.below(3);
        return random.formula(
            &mut specification.arena,
            atoms,
            Dialect { finite: false, past: true },
            size,
        );
    };
    let operand = with_windows(random, specification, atoms, depth);
    if random.below(2) == 0 {
        let other_depth = random.below(depth + 1);
        let other = with_windows(random, specification, atoms, other_depth);
        let connectives =
            [Binary::And, Binary::Or, Binary::Implies, Binary::Equivalent, Binary::WeakUntil];
        return specification.arena.binary(random.pick(&connectives), other, operand);
    }
    let first = random.pick(&[0, 0, 1, 2, 9]);
    let (last, step) = (
        first + random.pick(&[0, 2, 8]),
        random.pick(&[Unary::Next, Unary::Next, Unary::Previous]),
    );
    // A past window above `U` takes a guess for each of its steps.
    let is_temporal = |it: &Formula| !matches!(specification.arena.node(*it), Node::Atom(_));
    let step = if is_temporal(&operand) { Unary::Next } else { step };
    Window { is_universal: random.below(2) == 0, step, first, last, operand }
        .formula(&mut specification.arena)
}

#[test]
fn an_output_rises_when_the_prefix_is_false() {
    let mut late = 0;
    for seed in 0..3000 {
        let mut random = Random::new(seed);
        let specification = guaranteeing(|specification, atoms| {
            let (dialect, size) =
                (Dialect { finite: false, past: seed % 2 == 0 }, 1 + random.below(8));
            let formula = random.formula(&mut specification.arena, atoms, dialect, size);
            if seed % 3 == 0 {
                formula
            } else {
                specification.arena.unary(Unary::Globally, formula)
            }
        });
        late += late_failures(specification, 8, seed);
    }
    assert!(late > 1000, "{late}");
}

#[test]
fn so_it_does_with_long_windows() {
    let mut late = 0;
    for seed in 0..400 {
        let mut random = Random::new(seed);
        let specification = guaranteeing(|specification, atoms| {
            let depth = 1 + random.below(3);
            let formula = with_windows(&mut random, specification, atoms, depth);
            if seed % 3 == 0 {
                formula
            } else {
                specification.arena.unary(Unary::Globally, formula)
            }
        });
        late += late_failures(specification, 30, seed);
    }
    assert!(late > 400, "{late}");
}

#[test]
fn a_window_takes_a_counter() {
    for (is_universal, step) in
        [true, false].into_iter().flat_map(|it| [(it, Unary::Next), (it, Unary::Previous)])
    {
        let specification = guaranteeing(|Specification { arena, .. }, atoms| {
            let [request, operand] = [0, 1].map(|at| arena.intern(Node::Atom(atoms[at])));
            let window =
                Window { is_universal, step, first: 0, last: 5000, operand }.formula(arena);
            let response = arena.binary(Binary::Implies, request, window);
            arena.unary(Unary::Globally, response)
        });
        let latches = monitor(&specification).circuit.latches.len();
        assert!((13..=28).contains(&latches), "{latches}");
    }
}

//! Seeded random specifications, each kind aimed at some part of the solver.

use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::window::{LONG, Window};
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};
use tlsf_ltl::random::{Dialect, Random, atoms};
use tlsf_ltl::specification::{Conjunct, Section, Signal, Specification};

use crate::fixture::{random_specification, random_timed_formula};

pub fn add(specification: &mut Specification, section: Section, formula: Formula) {
    if formula != Formula::TRUE {
        specification.conjuncts.push(Conjunct::added(section, formula));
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
pub fn specification(seed: u64, dialect: Dialect) -> Specification {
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
pub fn timed_specification(seed: u64, dialect: Dialect) -> Specification {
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
pub fn channels(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let (mut specification, _) = with_buses(random, dialect, 3);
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

/// Requests for two obligations: in each step, in the first alone, or from the second on.
pub fn requests(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let (mut specification, buses) = with_buses(random, dialect, 2);
    let signals = buses.concat();
    let obligations = [1, 2].map(|size| {
        let arena = &mut specification.arena;
        let [hold, goal] = [0, size].map(|size| random.formula(arena, &signals, dialect, size));
        arena.binary(random.pick(&[Binary::Until, Binary::WeakUntil]), hold, goal)
    });
    for _ in 0..3 + random.below(4) {
        let arena = &mut specification.arena;
        let cause = [(); 2].map(|()| arena.intern(Node::Atom(random.pick(&signals))));
        let cause =
            arena.binary(random.pick(&[Binary::And, Binary::Equivalent]), cause[0], cause[1]);
        let mut request = arena.binary(Binary::Implies, cause, random.pick(&obligations));
        for &op in random.pick(&[&[][..], &[Unary::Globally], &[Unary::Globally, Unary::Next]]) {
            request = arena.unary(op, request);
        }
        let sections = [Section::Assume, Section::Assert, Section::Guarantee, Section::Guarantee];
        add(&mut specification, random.pick(&sections), request);
    }
    specification
}

/// Without conjuncts, and with its inputs and its outputs.
fn with_buses(
    random: &mut Random,
    dialect: Dialect,
    width: u32,
) -> (Specification, [Vec<Atom>; 2]) {
    let mut specification = random_specification(random, dialect);
    specification.conjuncts.clear();
    let bus =
        |name| vec![Signal { width: Some(width), ..Signal::single(name, Default::default()) }];
    (specification.inputs, specification.outputs) = (bus("i"), bus("o"));
    let symbols = ["i", "o"].map(|name| specification.arena.symbol(name));
    let bits = symbols.map(|symbol| (0..width).map(|bit| Atom::new(symbol, Some(bit))).collect());
    (specification, bits)
}

/// Of up to three literals.
fn condition(random: &mut Random, arena: &mut Arena, signals: &[Atom]) -> Formula {
    let mut formula = literal(random, arena, signals);
    for _ in 0..random.below(3) {
        let other = literal(random, arena, signals);
        let op = random.pick(&[Binary::And, Binary::Or, Binary::Equivalent]);
        formula = arena.binary(op, formula, other);
    }
    formula
}

fn literal(random: &mut Random, arena: &mut Arena, signals: &[Atom]) -> Formula {
    let signal = arena.intern(Node::Atom(random.pick(signals)));
    if random.below(2) == 0 { signal } else { arena.unary(Unary::Not, signal) }
}

/// Outputs that are latches or gates, also in circles, without a first value, and in assumptions.
pub fn circuits(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let (mut specification, [inputs, outputs]) = with_buses(random, dialect, 3);
    let signals = [&inputs[..2], &outputs].concat();
    for &output in &outputs[random.below(2)..] {
        let arena = &mut specification.arena;
        let mut value = condition(random, arena, &signals);
        let mut defined = arena.intern(Node::Atom(output));
        let (first, is_latch) = (literal(random, arena, &[output]), random.below(3) > 0);
        if is_latch {
            defined = arena.unary(Unary::Next, defined);
        }
        if random.below(5) == 0 {
            let other = arena.intern(Node::Atom(random.pick(&signals)));
            let other = arena.unary(Unary::Next, other);
            value = arena.binary(Binary::And, value, other);
        }
        let mut invariant = arena.binary(Binary::Equivalent, defined, value);
        if is_latch && dialect.finite && random.below(5) > 0 {
            let goes_on = arena.unary(Unary::StrongNext, Formula::TRUE);
            invariant = arena.binary(Binary::Implies, goes_on, invariant);
        }
        let always = arena.unary(Unary::Globally, invariant);
        let section = random.pick(&[Section::Preset, Section::Preset, Section::Guarantee]);
        add(&mut specification, section, always);
        if is_latch && random.below(6) > 0 {
            add(&mut specification, section, first);
        }
    }
    for _ in 0..1 + random.below(2) {
        let size = 1 + random.below(3);
        let formula = random.formula(&mut specification.arena, &signals, dialect, size);
        add(&mut specification, random.pick(&Section::ALL), formula);
    }
    specification
}

/// Both players have signals that rules move on, by cases that may overlap or leave a gap.
pub fn machines(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let (mut specification, [inputs, outputs]) = with_buses(random, dialect, 3);
    let signals = [&inputs[..], &outputs].concat();
    let sides = [
        (&inputs, [Section::Initially, Section::Require, Section::Assume]),
        (&outputs, [Section::Preset, Section::Assert, Section::Guarantee]),
    ];
    for (own, [start, step, goal]) in sides {
        for &signal in &own[1..] {
            let arena = &mut specification.arena;
            let first = literal(random, arena, &[signal]);
            let rises = condition(random, arena, &signals);
            let mut falls = arena.unary(Unary::Not, rises);
            if random.below(3) == 0 {
                let other = condition(random, arena, &signals);
                falls = arena.binary(
                    random.pick(&[Binary::And, Binary::And, Binary::Or]),
                    falls,
                    other,
                );
            }
            let high = arena.intern(Node::Atom(signal));
            let low = arena.unary(Unary::Not, high);
            let rules = [(rises, high), (falls, low)].map(|(cause, effect)| {
                let effect = arena.unary(Unary::Next, effect);
                arena.binary(Binary::Implies, cause, effect)
            });
            add(&mut specification, start, first);
            rules.into_iter().for_each(|rule| add(&mut specification, step, rule));
        }
        for _ in 0..random.below(3) {
            let clause = clause(random, &mut specification.arena, &signals, own);
            add(&mut specification, step, clause);
        }
        let arena = &mut specification.arena;
        let target = condition(random, arena, &signals);
        let target = arena.unary(Unary::Finally, target);
        let recurring = arena.unary(Unary::Globally, target);
        add(&mut specification, goal, recurring);
    }
    specification
}

/// Goals in order, with weak and strong untils between them.
pub fn sequences(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let (mut specification, signals) = with_buses(random, dialect, 2);
    let signals = signals.concat();
    for section in [Section::Assume, Section::Guarantee] {
        let arena = &mut specification.arena;
        let mut rest = condition(random, arena, &signals);
        for _ in 0..1 + random.below(4) {
            let [hold, goal] = [(); 2].map(|()| condition(random, arena, &signals));
            let later = arena.unary(Unary::Next, rest);
            let leg = arena.binary(Binary::And, goal, random.pick(&[rest, later]));
            rest = arena.binary(random.pick(&[Binary::Until, Binary::WeakUntil]), hold, leg);
        }
        add(&mut specification, section, rest);
    }
    specification
}

/// A script for the first steps, in which each condition excuses the rest or is owed.
pub fn scripts(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let (mut specification, signals) = with_buses(random, dialect, 2);
    let signals = signals.concat();
    for _ in 0..2 {
        let arena = &mut specification.arena;
        let mut rest = condition(random, arena, &signals);
        for _ in 0..4 + random.below(3) {
            let now = condition(random, arena, &signals);
            let step = if dialect.finite { Unary::StrongNext } else { Unary::Next };
            let later = arena.unary(random.pick(&[Unary::Next, step]), rest);
            rest = arena.binary(random.pick(&[Binary::And, Binary::Implies]), now, later);
        }
        let sections = [Section::Assume, Section::Guarantee, Section::Guarantee];
        add(&mut specification, random.pick(&sections), rest);
    }
    specification
}

/// An invariant by which one formula about the future implies many others.
pub fn consequences(seed: u64, dialect: Dialect) -> Specification {
    let random = &mut Random::new(seed);
    let (mut specification, signals) = with_buses(random, dialect, 2);
    let (arena, signals) = (&mut specification.arena, signals.concat());
    let lasting = Vec::from_iter((0..5).map(|_| {
        let step = condition(random, arena, &signals);
        arena.unary(random.pick(&[Unary::Finally, Unary::Finally, Unary::Globally]), step)
    }));
    let all = arena.fold(Binary::And, lasting[1..].iter().copied());
    let rule = arena.binary(Binary::Implies, lasting[0], all);
    let goal = random.formula(arena, &signals, dialect, 2);
    add(&mut specification, random.pick(&[Section::Require, Section::Assert]), rule);
    add(&mut specification, Section::Guarantee, goal);
    specification
}

use super::Direction::{Inwards, Outwards};
use super::*;
use crate::export::tests::{DIALECTS, atoms};
use crate::formula::Binary::*;
use crate::formula::Unary::*;
use crate::formula::{Binary, Node, Unary};
use crate::random::Random;

type Switch = fn(&mut Transformations);

const SWITCHES: [Switch; 15] = [
    |it| it.weak_simplify = true,
    |it| it.strong_simplify = true,
    |it| it.negation_normal_form = true,
    |it| it.globally = Some(Inwards),
    |it| it.finally = Some(Inwards),
    |it| it.next = Some(Inwards),
    |it| it.globally = Some(Outwards),
    |it| it.finally = Some(Outwards),
    |it| it.next = Some(Outwards),
    |it| it.no_weak_until = true,
    |it| it.no_release = true,
    |it| it.no_finally = true,
    |it| it.no_globally = true,
    |it| it.no_derived = true,
    |it| it.compact = true,
];

fn with(switches: impl IntoIterator<Item = Switch>) -> Transformations {
    let mut wanted = Transformations::default();
    switches.into_iter().for_each(|switch| switch(&mut wanted));
    wanted
}

fn apply(arena: &mut Arena, formula: Formula, plan: TransformPlan) -> Result<Formula, Objection> {
    let mut roots = [formula];
    plan.run(arena, &mut roots).map(|()| roots[0])
}

/// Whether a node is one that the transformations promise to get rid of.
fn is_left_over(arena: &Arena, node: Node, wanted: Transformations) -> bool {
    let strong = wanted.strong_simplify;
    let normal = strong || wanted.negation_normal_form;
    match node {
        Node::Binary(WeakUntil, ..) => strong || wanted.no_weak_until || wanted.no_derived,
        Node::Binary(Release, ..) => strong || wanted.no_release,
        Node::Binary(Implies | Equivalent, ..) => normal,
        Node::Unary(Finally, _) => wanted.no_finally || wanted.no_derived,
        Node::Unary(Globally, _) => wanted.no_globally || wanted.no_derived,
        Node::Unary(Once | Historically, _) => wanted.no_derived,
        Node::Unary(Not, operand) => {
            normal && !matches!(arena.node(operand), Node::Atom(_) | Node::Unary(Previous, _))
        }
        _ => false,
    }
}

/// Compares the truth in every step, not only the first, since past operators can tell them apart.
fn check_on_traces(seed: u64, rounds: usize, choose: impl Fn(&mut Random) -> Transformations) {
    let mut random = Random::new(seed);
    for round in 0..rounds {
        let dialect = DIALECTS[round % DIALECTS.len()];
        let mut arena = Arena::default();
        let atoms = atoms(&mut arena);
        let size = 1 + random.below(14);
        let before = random.formula(&mut arena, &atoms, dialect, size);
        let wanted = choose(&mut random);
        let plan = TransformPlan::new(wanted, Banned::default(), dialect.finite);
        let Ok(after) = apply(&mut arena, before, plan) else {
            let banned = plan.banned;
            assert!(banned.globally && banned.release && banned.weak_until, "{wanted:?}");
            continue;
        };
        for part in arena.reachable([after]) {
            assert!(!is_left_over(&arena, arena.node(part), wanted), "round {round}: {wanted:?}");
        }
        let same = arena.binary(Equivalent, before, after);
        let always_same = arena.unary(Globally, same);
        for _ in 0..8 {
            let trace = random.trace(&atoms, dialect);
            assert!(trace.satisfies(&arena, always_same), "round {round}: {wanted:?} on {trace:?}");
        }
    }
}

#[test]
fn each_transformation_keeps_the_meaning() {
    for (seed, switch) in (0..).zip(SWITCHES) {
        check_on_traces(seed, 1000, |_| with([switch]));
    }
}

#[test]
fn combinations_keep_the_meaning() {
    check_on_traces(100, 6000, |random| {
        with((0..2 + random.below(4)).map(|_| random.pick(&SWITCHES)))
    });
}

#[test]
fn negate_gives_the_opposite() {
    let mut random = Random::new(7);
    for dialect in DIALECTS.into_iter().cycle().take(2000) {
        let mut arena = Arena::default();
        let atoms = atoms(&mut arena);
        let formula = random.formula(&mut arena, &atoms, dialect, 8);
        let negated = negate(&mut arena, formula, dialect.finite);
        let trace = random.trace(&atoms, dialect);
        assert_ne!(trace.satisfies(&arena, formula), trace.satisfies(&arena, negated));
    }
}

/// Builds a formula from prefix notation, such as `G && a b`.
fn read<'a>(arena: &mut Arena, words: &mut impl Iterator<Item = &'a str>) -> Formula {
    const UNARY: [Unary; 6] = [Not, Next, StrongNext, Finally, Globally, Previous];
    const BINARY: [Binary; 7] = [And, Or, Implies, Equivalent, WeakUntil, Until, Release];
    let word = words.next().unwrap();
    if let Some(op) = UNARY.into_iter().find(|op| op.symbol() == word) {
        let operand = read(arena, words);
        arena.unary(op, operand)
    } else if let Some(op) = BINARY.into_iter().find(|op| op.symbol() == word) {
        let (left, right) = (read(arena, words), read(arena, words));
        arena.binary(op, left, right)
    } else if let Ok(value) = word.parse() {
        Formula::constant(value)
    } else {
        let symbol = arena.symbol(word);
        arena.atom(symbol, None)
    }
}

#[test]
fn operators_move_as_documented() {
    let [weak, strong, _, push_g, push_f, push_x, pull_g, pull_f, pull_x, ..] = SWITCHES;
    for (switch, finite, before, after) in [
        (weak, false, "&& true G G -> a false", "G ! a"),
        (weak, false, "&& a && b X false", "false"),
        (weak, true, "&& X false X[!] true", "&& X false X[!] true"),
        (strong, false, "&& G a ! F U c F b", "G && a ! b"),
        (push_g, false, "G && a X && b c", "&& G a X && G b G c"),
        (push_f, false, "F || a F || b c", "|| F a || F b F c"),
        (push_x, false, "X && a X U b c", "&& X a U X X b X X c"),
        (push_x, true, "X && a X[!] || b G c", "&& X a || X X[!] b X X[!] G c"),
        (pull_g, false, "&& && G a b G c", "&& b G && a c"),
        (pull_f, false, "|| F a F b", "F || a b"),
        (pull_x, false, "&& G X X a X X b", "X X && G a b"),
        (pull_x, true, "|| || X a X[!] b X c", "|| X || a c X[!] b"),
    ] {
        let mut arena = Arena::default();
        let [formula, expected] = [before, after].map(|it| read(&mut arena, &mut it.split(' ')));
        let plan = TransformPlan::new(with([switch]), Banned::default(), finite);
        assert_eq!(apply(&mut arena, formula, plan), Ok(expected), "{before}");
    }
}

/// Repeats a prefix formula around `a`, with `f` standing for the level below.
fn nested(arena: &mut Arena, level: &str, depth: usize) -> Formula {
    let [pattern, hole, mut formula] = [level, "f", "a"].map(|it| read(arena, &mut it.split(' ')));
    let parts = arena.reachable([pattern]);
    for _ in 0..depth {
        let mut copies = rustc_hash::FxHashMap::default();
        for &part in &parts {
            let copy = match arena.node(part) {
                Node::Unary(op, operand) => arena.unary(op, copies[&operand]),
                Node::Binary(op, left, right) => arena.binary(op, copies[&left], copies[&right]),
                _ if part == hole => formula,
                _ => part,
            };
            copies.insert(part, copy);
        }
        formula = copies[&pattern];
    }
    formula
}

fn assert_linear(level: &str, depth: usize) {
    for (index, switch) in SWITCHES.into_iter().enumerate() {
        let mut arena = Arena::default();
        let formula = nested(&mut arena, level, depth);
        let before = arena.count();
        apply(&mut arena, formula, TransformPlan::new(with([switch]), Banned::default(), false))
            .unwrap();
        assert!(arena.count() <= 12 * before, "{level}, switch {index}: {}", arena.count());
    }
}

#[test]
fn shared_formulas_stay_shared() {
    for level in ["&& f f", "<-> f ! f", "W f G && f b", "|| F f R f f", "X && f || f b"] {
        assert_linear(level, 300);
    }
}

#[test]
fn depth_needs_no_stack() {
    let check = || ["&& f b", "&& a X f", "! G f"].map(|level| assert_linear(level, 3000));
    std::thread::Builder::new().stack_size(64 << 10).spawn(check).unwrap().join().unwrap();
}

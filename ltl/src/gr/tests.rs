use super::*;
use crate::export::tests::{DIALECTS, add, atoms, definition, empty_specification};
use crate::formula::Binary::*;
use crate::formula::Unary::*;
use crate::formula::{Arena, Atom};
use crate::random::Random;

/// A Boolean combination of what `leaf` builds.
fn combination(
    random: &mut Random,
    arena: &mut Arena,
    depth: usize,
    leaf: &impl Fn(&mut Random, &mut Arena) -> Formula,
) -> Formula {
    if depth == 0 || random.below(3) == 0 {
        let formula = leaf(random, arena);
        return if random.below(4) == 0 { arena.unary(Not, formula) } else { formula };
    }
    let [left, right] = [(); 2].map(|()| combination(random, arena, depth - 1, leaf));
    arena.binary(random.pick(&[And, Or, Implies, Equivalent]), left, right)
}

/// States under rows of operators, which are mostly those that fit the section.
fn conjunct(random: &mut Random, arena: &mut Arena, atoms: &[Atom], section: Section) -> Formula {
    const ODD: &[&[Unary]] = &[&[], &[Next], &[Globally], &[Finally], &[Globally, Finally]];
    let (outer, rows): (&[Unary], &[&[Unary]]) = match (section, random.below(8)) {
        (_, 0) => (random.pick(ODD), ODD),
        (Section::Initially | Section::Preset, _) | (_, 1) => (&[], &[&[]]),
        (Section::Require | Section::Assert, _) => (&[], &[&[], &[Next]]),
        (_, 2) => (&[Globally], &[&[], &[Next]]),
        (_, 3) => (&[Globally], &[&[Finally], &[Globally, Finally]]),
        _ => (&[], &[&[Globally, Finally], &[Finally, Globally]]),
    };
    let under = |arena: &mut Arena, row: &[Unary], formula| {
        row.iter().rev().fold(formula, |formula, &op| arena.unary(op, formula))
    };
    let of_environment = matches!(section, Section::Initially | Section::Require);
    let atoms = if of_environment && random.below(6) > 0 { &atoms[..2] } else { atoms };
    let atom =
        |random: &mut Random, arena: &mut Arena| arena.intern(Node::Atom(random.pick(atoms)));
    let body = combination(random, arena, 2, &|random, arena| {
        let state = combination(random, arena, 1, &atom);
        under(arena, random.pick(rows), state)
    });
    under(arena, outer, body)
}

/// The strict specification that a game stands for.
fn played(game: &Reactivity, arena: Arena) -> Specification {
    let mut spec = Specification { arena, ..empty_specification(Variant::Strict) };
    let parts = [
        (Section::Initially, &game.env_init),
        (Section::Preset, &game.sys_init),
        (Section::Require, &game.env_trans),
        (Section::Assert, &game.sys_trans),
    ];
    let mut reaches = Reaches::new(&mut spec);
    for (section, formulas) in parts {
        for &formula in formulas {
            let reach = reaches.of(&spec.arena, formula);
            assert!(match section {
                Section::Initially => reach.is_input_state(),
                Section::Preset => reach.is_state(),
                Section::Require => reach.is_input_step(),
                _ => reach.is_step(),
            });
            add(&mut spec, section, formula);
        }
    }
    for pair in &game.pairs {
        let [assumed, owed] = pair.each_ref().map(|states| {
            states.iter().fold(Formula::TRUE, |all, &state| {
                assert!(reaches.of(&spec.arena, state).is_state());
                let once = spec.arena.unary(Finally, state);
                let often = spec.arena.unary(Globally, once);
                spec.arena.binary(And, all, often)
            })
        });
        let formula = spec.arena.binary(Implies, assumed, owed);
        add(&mut spec, Section::Guarantee, formula);
    }
    spec
}

#[test]
fn a_game_means_what_its_specification_does() {
    let mut random = Random::new(3);
    let mut accepted = [0; 3];
    for round in 0..6000 {
        let mut spec = empty_specification(random.pick(&[Variant::Standard, Variant::Strict]));
        let atoms = atoms(&mut spec.arena);
        for section in Section::ALL {
            if random.below(2) == 0 {
                let formula = conjunct(&mut random, &mut spec.arena, &atoms, section);
                add(&mut spec, section, formula);
            }
        }
        let expected = definition(&mut spec);
        let Ok(game) = detect_reactivity(&mut spec) else { continue };
        accepted[game.level().min(2)] += 1;
        assert_eq!(game.second_pair.is_some(), game.level() > 1);
        let mut strict = played(&game, spec.arena);
        let found = definition(&mut strict);
        let steps = strict.arena.fold(And, game.env_trans.iter().copied());
        let kept = strict.arena.unary(Globally, steps);
        let can_go_on = environment::can_go_on(&strict.arena, &game.env_trans);
        for _ in 0..12 {
            let trace = random.trace(&atoms, DIALECTS[0]);
            let [found, expected, kept] =
                [found, expected, kept].map(|it| trace.satisfies(&strict.arena, it));
            // The game may ask more only of runs that the environment is free to avoid.
            let excused = expected && can_go_on && !kept;
            assert!(found == expected || excused, "round {round}: {trace:?}");
        }
    }
    assert!(accepted.iter().all(|&count| count > 200), "{accepted:?}");
}

#[test]
fn an_environment_that_can_go_on_has_an_endless_run() {
    let mut random = Random::new(4);
    let mut checked = 0;
    for _ in 0..2000 {
        let mut spec = empty_specification(Variant::Standard);
        let atoms = atoms(&mut spec.arena);
        let step = conjunct(&mut random, &mut spec.arena, &atoms, Section::Require);
        let is_input_step = Reaches::new(&mut spec).of(&spec.arena, step).is_input_step();
        if !is_input_step || !environment::can_go_on(&spec.arena, &[step]) {
            continue;
        }
        checked += 1;
        let always = spec.arena.unary(Globally, step);
        let mut trace = random.trace(&atoms, DIALECTS[0]);
        trace.steps.push(Default::default());
        trace.loop_start = Some(1);
        assert!([&[][..], &atoms[..1], &atoms[1..2], &atoms[..2]].into_iter().any(|high| {
            for state in &mut trace.steps[1..] {
                state.retain(|atom| *atom == atoms[2]);
                state.extend(high);
            }
            trace.satisfies(&spec.arena, always)
        }));
    }
    assert!(checked > 100, "{checked}");
}

use super::*;
use crate::export::tests::{DIALECTS, add, atoms, definition, empty_specification};
use crate::formula::Binary::*;
use crate::formula::Unary::*;
use crate::formula::{Arena, Atom};
use crate::random::Random;
use crate::semantics::formulas;
use crate::trace::Trace;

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
        (_, 4) => (&[Globally, Finally], &[&[], &[Next], &[Next], &[Next, Next]]),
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
                assert!(reaches.of(&spec.arena, state).is_step());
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
        let Ok(game) = detect_reactivity(&mut spec, &|_| true) else { continue };
        accepted[game.level().min(2)] += 1;
        assert_eq!(game.second_pair.is_some(), game.level() > 1);
        let assumed: Vec<_> = [Section::Require, Section::Assume]
            .into_iter()
            .flat_map(|section| formulas(&spec, section).into_iter().map(move |it| (section, it)))
            .collect();
        let mut strict = played(&game, spec.arena);
        let found = definition(&mut strict);
        let kept = assumed.into_iter().fold(Formula::TRUE, |all, (section, formula)| {
            let arena = &mut strict.arena;
            let formula =
                if section == Section::Require { always(arena, formula) } else { formula };
            arena.binary(And, all, formula)
        });
        let mut reaches = Reaches::new(&mut strict);
        let can_go_on =
            environment::can_go_on(&strict.arena, &mut reaches, &game.env_trans, &[], &|_| true);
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
        let mut reaches = Reaches::new(&mut spec);
        let is_input_step = reaches.of(&spec.arena, step).is_input_step();
        if !is_input_step
            || !environment::can_go_on(&spec.arena, &mut reaches, &[step], &[], &|_| true)
        {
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

#[test]
fn a_fair_environment_meets_its_condition_after_any_start_against_any_outputs() {
    let mut random = Random::new(7);
    let (mut checked, mut refused) = (0, 0);
    for round in 0..600 {
        let mut spec = empty_specification(Variant::Standard);
        let atoms = atoms(&mut spec.arena);
        let [step, goal] = [Section::Require, Section::Assert]
            .map(|section| conjunct(&mut random, &mut spec.arena, &atoms, section));
        let mut reaches = Reaches::new(&mut spec);
        if !reaches.of(&spec.arena, step).is_input_step()
            || !reaches.of(&spec.arena, goal).is_step()
        {
            continue;
        }
        if !environment::can_go_on(&spec.arena, &mut reaches, &[step], &[goal], &|_| true) {
            refused += 1;
            continue;
        }
        checked += 1;
        let arena = &mut spec.arena;
        let (kept, once) = (arena.unary(Globally, step), arena.unary(Finally, goal));
        let often = arena.unary(Globally, once);
        let assumed = arena.binary(And, kept, often);
        // Each number holds the two inputs of four steps, which then repeat.
        let lasso = |inputs: usize, start: usize, outputs: usize| {
            let state = |bits: usize| (0..3).filter(move |bit| bits >> bit & 1 == 1);
            let later = (0..4).map(|time| inputs >> (2 * time) & 3 | (outputs >> time & 1) << 2);
            let steps = [start].into_iter().chain(later);
            let steps = steps.map(|bits| state(bits).map(|bit| atoms[bit]).collect()).collect();
            Trace { steps, loop_start: Some(1) }
        };
        let wins =
            |inputs| (0..128).all(|it| lasso(inputs, it & 7, it >> 3).satisfies(arena, assumed));
        assert!((0..256).any(wins), "round {round}");
    }
    assert!(checked > 30 && refused > 30, "{checked}, {refused}");
}

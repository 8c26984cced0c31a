//! Random specifications mean the same in every format, as far as its formulas go. The printer's
//! tests read the text back.

use crate::specification::Section;
use text_size::TextRange;

use super::document::groups;
use super::formats::{Kind, Shape};
use super::*;
use crate::formula::Binary::{And, Implies, WeakUntil};
use crate::formula::{Arena, Atom, Formula, Unary};
use crate::random::{Dialect, Random};
use crate::semantics::{convert_semantics, formulas};
use crate::specification::{Conjunct, Machine, Origin, Semantics, Signal, Variant};
use crate::trace::Trace;

pub const DIALECTS: [Dialect; 4] = [
    Dialect { finite: false, past: false },
    Dialect { finite: true, past: false },
    Dialect { finite: false, past: true },
    Dialect { finite: true, past: true },
];

/// Two inputs, then an output. No spelling of an operator starts with one.
const SIGNALS: [&str; 3] = ["i", "j", "o"];

pub fn atoms(arena: &mut Arena) -> [Atom; 3] {
    SIGNALS.map(|name| Atom::new(arena.symbol(name), None))
}

pub fn empty_specification(variant: Variant) -> Specification {
    let signals = SIGNALS.map(|name| Signal::single(name, TextRange::default()));
    let mut spec = Specification::default();
    spec.info.semantics.variant = variant;
    (spec.inputs, spec.outputs) = (signals[..2].to_vec(), signals[2..].to_vec());
    spec
}

pub fn add(spec: &mut Specification, section: Section, formula: Formula) {
    for formula in crate::formula::traversal::conjuncts(&spec.arena, formula) {
        spec.conjuncts.push(Conjunct { section, formula, origin: Origin::default() });
    }
}

fn random_specification(random: &mut Random, variant: Variant) -> (Specification, Dialect) {
    let dialect = Dialect { finite: variant == Variant::Finite, past: random.below(2) == 0 };
    let mut spec = empty_specification(variant);
    let atoms = atoms(&mut spec.arena);
    for section in Section::ALL {
        for _ in 0..random.pick(&[0, 0, 1, 1, 2]) {
            let size = random.below(5);
            let formula = random.formula(&mut spec.arena, &atoms, dialect, size);
            add(&mut spec, section, formula);
        }
    }
    (spec, dialect)
}

/// The formula of the language's definition, word for word.
pub fn definition(spec: &mut Specification) -> Formula {
    let [initially, preset, require, assume, assert, guarantee] = Section::ALL.map(|section| {
        let parts = formulas(spec, section);
        spec.arena.fold(And, parts)
    });
    let arena = &mut spec.arena;
    let always_required = arena.unary(Unary::Globally, require);
    let assumed = arena.binary(And, always_required, assume);
    let (unconditional, owed) = if spec.info.semantics.variant == Variant::Strict {
        let broken = arena.unary(Unary::Not, require);
        let safe = arena.binary(WeakUntil, assert, broken);
        (arena.binary(And, preset, safe), guarantee)
    } else {
        let always_asserted = arena.unary(Unary::Globally, assert);
        (preset, arena.binary(And, always_asserted, guarantee))
    };
    let conditional = arena.binary(Implies, assumed, owed);
    let all = arena.binary(And, unconditional, conditional);
    arena.binary(Implies, initially, all)
}

const VARIANTS: [Variant; 3] = [Variant::Standard, Variant::Strict, Variant::Finite];

#[test]
fn every_format_has_the_meaning_of_the_definition() {
    let mut random = Random::new(1);
    for (round, variant) in VARIANTS.into_iter().cycle().take(450).enumerate() {
        let (mut source, dialect) = random_specification(&mut random, variant);
        let expected = definition(&mut source);
        let atoms = atoms(&mut source.arena);
        let traces: Vec<_> = (0..10).map(|_| random.trace(&atoms, dialect)).collect();
        for format in FORMATS {
            let Kind::Formulas(recipe) = format.kind else { continue };
            if recipe.shape == Shape::Reactivity {
                continue;
            }
            let mut spec = source.clone();
            let groups = groups(&mut spec, recipe, &Options::new(format), &|_| true).unwrap();
            let all: Vec<_> = groups.into_iter().map(|group| spec.arena.fold(And, group)).collect();
            let found = match all[..] {
                [assumed, owed] => spec.arena.binary(Implies, assumed, owed),
                _ => *all.last().unwrap(),
            };
            for trace in &traces {
                let [found, expected] =
                    [found, expected].map(|it| trace.satisfies(&spec.arena, it));
                assert_eq!(found, expected, "round {round}, {}", format.name);
            }
        }
    }
}

/// The trace in which `signals` take in each step the values of the step after.
fn advanced(trace: &Trace, signals: &[Atom]) -> Trace {
    let after =
        |step: usize| trace.steps.get(step + 1).unwrap_or(&trace.steps[trace.loop_start.unwrap()]);
    let steps = trace.steps.iter().enumerate().map(|(step, now)| {
        let early = after(step).iter().filter(|atom| signals.contains(atom));
        now.iter().filter(|atom| !signals.contains(atom)).chain(early).copied().collect()
    });
    Trace { steps: steps.collect(), loop_start: trace.loop_start }
}

#[test]
fn a_change_of_semantics_only_delays_one_side() {
    let mut random = Random::new(2);
    let any = |random: &mut Random| Semantics {
        machine: random.pick(&[Machine::Mealy, Machine::Moore]),
        variant: random.pick(&VARIANTS[..2]),
    };
    for round in 0..1500 {
        let (from, to) = (any(&mut random), any(&mut random));
        let (mut spec, dialect) = random_specification(&mut random, from.variant);
        spec.info.semantics = from;
        let before = definition(&mut spec);
        convert_semantics(&mut spec, to).unwrap();
        let after = definition(&mut spec);
        let atoms = atoms(&mut spec.arena);
        let delayed = match (from.machine, to.machine) {
            (Machine::Moore, Machine::Mealy) => &atoms[..2],
            (Machine::Mealy, Machine::Moore) => &atoms[2..],
            _ => &[],
        };
        for _ in 0..8 {
            let trace = random.trace(&atoms, dialect);
            let expected = advanced(&trace, delayed).satisfies(&spec.arena, before);
            assert_eq!(trace.satisfies(&spec.arena, after), expected, "round {round}");
        }
    }
}

#[test]
fn a_finite_trace_is_one_step_longer_for_the_other_machine() {
    let mut random = Random::new(6);
    for round in 0..1500 {
        let (mut spec, dialect) = random_specification(&mut random, Variant::Finite);
        let atoms = atoms(&mut spec.arena);
        let (from, to, delayed) = random.pick(&[
            (Machine::Moore, Machine::Mealy, &atoms[..2]),
            (Machine::Mealy, Machine::Moore, &atoms[2..]),
        ]);
        spec.info.semantics.machine = from;
        let before = definition(&mut spec);
        convert_semantics(&mut spec, Semantics { machine: to, variant: Variant::Finite }).unwrap();
        let after = definition(&mut spec);
        for _ in 0..8 {
            let trace = random.trace(&atoms, dialect);
            let mut shorter = advanced(&Trace { loop_start: Some(0), ..trace.clone() }, delayed);
            shorter.steps.pop();
            shorter.loop_start = None;
            let expected = !shorter.steps.is_empty() && shorter.satisfies(&spec.arena, before);
            assert_eq!(trace.satisfies(&spec.arena, after), expected, "round {round}");
        }
    }
}

//! Seeded random specifications, for tests.

use tlsf_ltl::formula::window::{LONG, Window};
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Unary};
use tlsf_ltl::random::{Dialect, Random, atoms};
use tlsf_ltl::specification::{
    Conjunct, Machine, Origin, Section, Semantics, Signal, Specification, TextRange, Variant,
};

/// With the input `i` and the output `o`, in any semantics that the dialect allows.
pub fn random_specification(random: &mut Random, dialect: Dialect) -> Specification {
    let signal = |name: &str| Signal::single(name, TextRange::default());
    let (inputs, outputs) = (vec![signal("i")], vec![signal("o")]);
    let mut specification = Specification { inputs, outputs, ..Specification::default() };
    let machine = random.pick(&[Machine::Mealy, Machine::Moore]);
    let variant = random.pick(&[Variant::Standard, Variant::Strict]);
    let variant = if dialect.finite { Variant::Finite } else { variant };
    specification.info.semantics = Semantics { machine, variant };
    specification.info.target = random.pick(&[machine, Machine::Mealy, Machine::Moore]);
    for _ in 0..1 + random.below(4) {
        add_random_conjunct(&mut specification, random, dialect);
    }
    specification
}

pub fn add_random_conjunct(
    specification: &mut Specification,
    random: &mut Random,
    dialect: Dialect,
) {
    let atoms = atoms(&mut specification.arena, &["i", "o"]);
    let size = random.below(6);
    let formula = random.formula(&mut specification.arena, &atoms, dialect, size);
    let section =
        random.pick(&[&Section::ALL[..], &[Section::Assert, Section::Guarantee]].concat());
    let item = TextRange::at((specification.conjuncts.len() as u32).into(), 1.into());
    if formula != Formula::TRUE {
        let origin = Origin { item, ..Origin::default() };
        specification.conjuncts.push(Conjunct { section, formula, origin });
        specification.conjuncts.sort_by_key(|conjunct| conjunct.section);
    }
}

/// One or two windows that are just long enough for counters, joined with something small.
pub fn random_timed_formula(
    random: &mut Random,
    arena: &mut Arena,
    atoms: &[Atom],
    dialect: Dialect,
) -> Formula {
    let small = |random: &mut Random, arena: &mut Arena| {
        let size = random.pick(&[0, 0, 0, 1]);
        let formula = random.formula(arena, atoms, Dialect { past: false, ..dialect }, size);
        if random.below(2) == 0 { arena.unary(Unary::Not, formula) } else { formula }
    };
    let mut formula = small(random, arena);
    for _ in 0..random.pick(&[1, 1, 2]) {
        let strong = if dialect.finite { Unary::StrongNext } else { Unary::Next };
        let past = if dialect.past { Unary::Previous } else { Unary::Next };
        let (step, last) =
            (random.pick(&[Unary::Next, strong, strong, past]), LONG + random.below(2) as u32);
        let first = random.pick(&[0, 0, 1, 2, last - 1, last]);
        let (is_universal, operand) = (random.below(2) == 0, small(random, arena));
        let window = Window { is_universal, step, first, last, operand }.formula(arena);
        let op = random.pick(&[
            Binary::Implies,
            Binary::Implies,
            Binary::Or,
            Binary::And,
            Binary::Equivalent,
        ]);
        formula = arena.binary(op, formula, window);
    }
    formula
}

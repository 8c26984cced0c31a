//! Seeded random specifications, for tests.

use tlsf_ltl::formula::Formula;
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

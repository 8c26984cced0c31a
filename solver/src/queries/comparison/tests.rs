use tlsf_ltl::formula::{Arena, Unary};
use tlsf_ltl::random::{Dialect, Random};
use tlsf_ltl::specification::{Machine, Section};

use super::*;
use crate::fixture::{add_random_conjunct, random_specification};
use crate::prover::Satisfiability;

fn edited(old: &Specification, random: &mut Random, dialect: Dialect) -> Specification {
    let mut new = old.clone();
    for _ in 0..1 + random.below(2) {
        let at = random.below(new.conjuncts.len().max(1));
        match random.below(5) {
            0 if !dialect.finite => {
                new.info.semantics.variant = random.pick(&[Variant::Standard, Variant::Strict]);
            }
            1 => new.info.semantics.machine = random.pick(&[Machine::Mealy, Machine::Moore]),
            2 if at < new.conjuncts.len() => _ = new.conjuncts.remove(at),
            3 if at < new.conjuncts.len() => {
                new.conjuncts[at].section = random.pick(&Section::ALL);
                new.conjuncts.sort_by_key(|conjunct| conjunct.section);
            }
            _ => add_random_conjunct(&mut new, random, dialect),
        }
    }
    new
}

#[test]
fn the_relation_is_that_of_the_whole_formulas() {
    let (budget, mut counts) = (Budget::unlimited(), [0; 5]);
    for seed in 0..1000 {
        let mut random = Random::new(seed);
        let dialect = Dialect { finite: seed % 3 == 0, past: seed % 4 == 0 };
        let old = random_specification(&mut random, dialect);
        let new = edited(&old, &mut random, dialect);
        let [old, new] = [old, new].map(|specification| Comparand::new(specification).unwrap());
        let comparison = compare(&old, &new, &budget);

        let mut arena = Arena::default();
        let [a, b] = [&old, &new].map(|it| arena.import(&it.specification.arena, &[it.formula])[0]);
        let questions = [[a, arena.unary(Unary::Not, b)], [b, arena.unary(Unary::Not, a)]];
        let context = ProofContext { arena: &arena, finite: dialect.finite, budget: &budget };
        let expected =
            match questions.map(|it| matches!(context.decide(&it), Ok(Satisfiability::Trace(_)))) {
                [false, false] => Relation::Equivalent,
                [true, false] => Relation::Stronger,
                [false, true] => Relation::Weaker,
                [true, true] => Relation::Incomparable,
            };
        assert_eq!(comparison.relation, expected, "seed {seed}");
        assert!(comparison.differences.iter().all(|it| !it.violations.is_empty()), "seed {seed}");
        counts[expected as usize] += 1;
    }
    assert!(counts[..4].iter().all(|&count| count > 40), "{counts:?}");
}

#[test]
fn shared_conjuncts_are_not_searched() {
    let (mut random, dialect) = (Random::new(0), Dialect::default());
    let mut old = random_specification(&mut random, dialect);
    (0..200).for_each(|_| add_random_conjunct(&mut old, &mut random, dialect));
    let mut new = old.clone();
    new.conjuncts.sort_by_key(|conjunct| (conjunct.section, std::cmp::Reverse(conjunct.formula)));
    let [old, new] = [old, new].map(|specification| Comparand::new(specification).unwrap());
    let budget = Budget::unlimited();
    let mut checker =
        InclusionChecker { merged: &mut Merged::new(&old, &new), finite: false, budget: &budget };
    let claims = checker.claims([&old, &new], |variant| variant);
    let [old, new] = checker.normal_parts(&claims).unwrap();
    assert!(old.iter().all(|conjuncts| conjuncts.len() > 10));
    assert!(inclusion(&mut checker.forms(), &old, &new).unwrap().is_empty());
}

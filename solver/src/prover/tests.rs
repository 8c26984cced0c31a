use super::schedule::ProofMethod;
use super::*;
use tlsf_ltl::formula::Unary;
use tlsf_ltl::random::{Dialect, Random, atoms};

fn random_formula(random: &mut Random, arena: &mut Arena, dialect: Dialect) -> Formula {
    let (atoms, size) = (atoms(arena, &["a", "b", "c"]), 1 + random.below(8));
    let formula = random.formula(arena, &atoms, dialect, size);
    let (f, g) = (Unary::Finally, Unary::Globally);
    let wrappers = [&[][..], &[], &[g], &[g], &[f], &[f, g], &[g, f]];
    random.pick(&wrappers).iter().fold(formula, |formula, &op| arena.unary(op, formula))
}

#[test]
fn the_filter_excludes_most_cases_without_a_trace_and_no_other() {
    let (mut contradictions, mut excluded) = (0, 0);
    for seed in 0..400 {
        let (mut random, mut arena) = (Random::new(seed), Arena::default());
        let dialect = Dialect { finite: seed.is_multiple_of(3), past: seed.is_multiple_of(4) };
        let common = 1 + random.below(3);
        let formulas =
            Vec::from_iter((0..12).map(|_| random_formula(&mut random, &mut arena, dialect)));
        let budget = Budget::unlimited();
        let context = ProofContext { arena: &arena, finite: dialect.finite, budget: &budget };
        let translation = context.translate(formulas.clone()).unwrap();
        let mut filter = translation.into_case_filter(common).unwrap();
        for at in common..formulas.len() {
            let answer = context.decide(&[&formulas[..common], &[formulas[at]]].concat()).unwrap();
            let is_contradiction = matches!(answer, Satisfiability::Contradiction(_));
            let is_excluded = filter.excludes(at).unwrap();
            assert!(is_contradiction || !is_excluded, "seed {seed}, case {at}");
            contradictions += u32::from(is_contradiction);
            excluded += u32::from(is_excluded);
        }
    }
    assert!(excluded > 500.max(contradictions * 9 / 10), "{excluded} of {contradictions}");
}

/// Unrolling answers most small questions first, so each complete method is also tested alone.
/// A trace needs no check here: a method panics if the evaluator rejects it.
#[test]
fn the_methods_agree() {
    let seeds = std::env::var("TLSF_SEEDS").map_or(800, |seeds| seeds.parse().unwrap());
    let (mut contradictions, mut focused_traces, mut focused_contradictions) = (0, 0, 0);
    for seed in 0..seeds {
        let mut random = Random::new(seed);
        let mut arena = Arena::default();
        let dialect = Dialect { finite: seed.is_multiple_of(3), past: seed.is_multiple_of(2) };
        let formulas: Vec<Formula> = (0..2 + random.below(4))
            .map(|_| random_formula(&mut random, &mut arena, dialect))
            .collect();
        let budget = Budget::unlimited();
        let context = ProofContext { arena: &arena, finite: dialect.finite, budget: &budget };
        let all: Vec<usize> = (0..formulas.len()).collect();
        let translation = context.translate(formulas.clone()).unwrap();
        let has_trace = translation.trace_within(24).unwrap().is_some();
        contradictions += u64::from(!has_trace);
        for methods in [&[ProofMethod::Ic3][..], &[ProofMethod::Symbolic], &[ProofMethod::Focus]] {
            let answer = Prover::new(&translation).decide_by(methods, &all);
            if methods == [ProofMethod::Focus] {
                focused_traces += u64::from(matches!(answer, Ok(Satisfiability::Trace(_))));
                focused_contradictions +=
                    u64::from(matches!(answer, Ok(Satisfiability::Contradiction(_))));
            }
            match answer {
                Ok(Satisfiability::Trace(_)) => assert!(has_trace, "seed {seed}, {methods:?}"),
                Ok(Satisfiability::Contradiction(blamed)) => {
                    let blamed = context.translate(blamed.iter().map(|&at| formulas[at]).collect());
                    let trace = blamed.unwrap().trace_within(24).unwrap();
                    assert!(!has_trace && trace.is_none(), "seed {seed}, {methods:?}");
                }
                Err(halt) => {
                    assert_eq!((methods, halt), (&[ProofMethod::Focus][..], Halt::GaveUp))
                }
            }
        }
    }
    assert!(
        (seeds / 5..seeds * 4 / 5).contains(&contradictions),
        "{contradictions} contradictions"
    );
    // It gives up only where it would need every formula.
    assert!(focused_traces > (seeds - contradictions) / 2, "{focused_traces} traces");
    assert!(focused_contradictions > contradictions / 2, "{focused_contradictions} contradictions");
}

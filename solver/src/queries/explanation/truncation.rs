//! The step at which a formula fails: the weak view of truncated paths (Eisner et al. 2003).

use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};

use super::bounds::nearest_that_helps;
use crate::budget::Halt;

/// A failure after more steps than this counts as one in the limit. A formula that never fails
/// takes a proof for each doubling up to here.
const LATEST_FAILURE: usize = 255;

/// For each formula, one that holds on a finite trace unless that trace already shows it to fail.
pub fn unrefuted(arena: &mut Arena, formulas: &[Formula]) -> Vec<Formula> {
    use {Binary::*, Unary::*};
    // The weak view, and the strong one: the trace already shows that the formula holds.
    let mut views = vec![[Formula::TRUE; 2]; arena.count()];
    for formula in arena.reachable(formulas.iter().copied()) {
        views[formula.index()] = match arena.node(formula) {
            Node::Constant(_) | Node::Atom(_) => [formula; 2],
            Node::Unary(op, operand) => {
                let [weak, strong] = views[operand.index()];
                match op {
                    Not => [strong, weak].map(|view| arena.unary(Not, view)),
                    Next | StrongNext => [arena.unary(Next, weak), arena.unary(StrongNext, strong)],
                    Finally => [Formula::TRUE, arena.unary(Finally, strong)],
                    Globally => [arena.unary(Globally, weak), Formula::FALSE],
                    Previous | Once | Historically => [weak, strong].map(|it| arena.unary(op, it)),
                }
            }
            Node::Binary(op, left, right) => {
                let (left, right) = (views[left.index()], views[right.index()]);
                [0, 1].map(|view| match (op, view == 0) {
                    (Implies, _) => arena.binary(Implies, left[1 - view], right[view]),
                    (Equivalent, _) => {
                        let forth = arena.binary(Implies, left[1 - view], right[view]);
                        let back = arena.binary(Implies, right[1 - view], left[view]);
                        arena.binary(And, forth, back)
                    }
                    (Until | WeakUntil, true) => arena.binary(WeakUntil, left[view], right[view]),
                    (Until | WeakUntil, false) => arena.binary(Until, left[view], right[view]),
                    (Release, false) => {
                        let released = arena.binary(And, left[view], right[view]);
                        arena.binary(Until, right[view], released)
                    }
                    _ => arena.binary(op, left[view], right[view]),
                })
            }
        };
    }
    formulas.iter().map(|formula| views[formula.index()][0]).collect()
}

/// The first step by which something has failed.
pub fn first_failure(
    mut has_failed_by: impl FnMut(usize) -> Result<bool, Halt>,
) -> Result<Option<usize>, Halt> {
    let longest = LATEST_FAILURE as u32 + 1;
    let length = nearest_that_helps(0, longest, |length| has_failed_by(length as usize - 1))?;
    Ok(length.map(|length| length as usize - 1))
}

#[cfg(test)]
mod tests {
    use tlsf_ltl::random::{Dialect, Random, atoms};

    use super::*;
    use crate::queries::explanation::lasso::prefix;

    #[test]
    fn only_a_formula_that_fails_is_refuted_and_it_stays_so() {
        let mut refuted = 0;
        for seed in 0..5000 {
            let (mut random, mut arena) = (Random::new(seed), Arena::default());
            let atoms = atoms(&mut arena, &["a", "b"]);
            let dialect = Dialect { finite: seed % 2 == 0, past: true };
            let formula = random.formula(&mut arena, &atoms, dialect, 5);
            let (trace, view) =
                (random.trace(&atoms, dialect), unrefuted(&mut arena, &[formula])[0]);
            let lengths = 1..=trace.steps.len();
            let failed =
                Vec::from_iter(lengths.map(|it| !prefix(&trace, it).satisfies(&arena, view)));
            assert!(failed.is_sorted(), "seed {seed}");
            if failed.contains(&true) {
                assert!(!trace.satisfies(&arena, formula), "seed {seed}");
                refuted += 1;
            }
        }
        assert!(refuted > 1000, "{refuted}");
    }

    #[test]
    fn the_first_failure_is_found() {
        for step in 0..=LATEST_FAILURE + 1 {
            let expected = (step <= LATEST_FAILURE).then_some(step);
            assert_eq!(first_failure(|by| Ok(by >= step)), Ok(expected));
        }
    }
}

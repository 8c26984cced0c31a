//! The step at which a formula fails: the weak view of truncated paths (Eisner et al. 2003).

use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};

use crate::Halt;

/// A failure after more steps than this counts as one in the limit.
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

/// The first step by which something has failed, by doubling and bisection.
pub fn first_failure(
    mut has_failed_by: impl FnMut(usize) -> Result<bool, Halt>,
) -> Result<Option<usize>, Halt> {
    let (mut earliest, mut latest) = (0, 0);
    while !has_failed_by(latest)? {
        if latest >= LATEST_FAILURE {
            return Ok(None);
        }
        (earliest, latest) = (latest + 1, 2 * latest + 1);
    }
    while earliest < latest {
        let middle = earliest.midpoint(latest);
        if has_failed_by(middle)? {
            latest = middle;
        } else {
            earliest = middle + 1;
        }
    }
    Ok(Some(latest))
}

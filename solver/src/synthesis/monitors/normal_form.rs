//! Rewrites a term into smaller ones, and into the Δ₂ normal form of Sickert and Esparza: a Boolean
//! combination of terms that deterministic Büchi automata recognise, and their negations.

use rustc_hash::FxHashMap;

use super::terms::{Shape, Term, Terms};
use crate::with_stack;

/// One automaton for `F a || F b && F c && ...` tracks each subset of the obligations. With more than
/// these, it is cheaper to copy `F a` into an automaton for each.
const MOST_JOINT_OBLIGATIONS: usize = 3;

/// Terms whose conjunction is this one. Each will have an automaton of its own.
pub fn split(terms: &mut Terms, term: Term) -> Vec<Term> {
    let is_bounded = |terms: &Terms, term: Term| terms.traits(term).is_bounded();
    with_stack(|| match terms.shape(term) {
        Shape::Junction { all: true, parts } => {
            parts.iter().flat_map(|&it| split(terms, it)).collect()
        }
        Shape::Junction { parts, .. } if is_bounded(terms, term) => {
            // What need not be judged late needs no stored signals.
            if let [excuse, rest] = parts[..]
                && terms.traits(excuse).lookahead == 0
                && let Shape::Junction { parts, .. } = terms.shape(rest)
                && terms.traits(parts[0]).lookahead == 0
            {
                let later = terms.junction(true, parts[1..].iter().copied());
                return vec![terms.or(excuse, parts[0]), terms.or(excuse, later)];
            }
            vec![term]
        }
        _ if is_bounded(terms, term) => vec![term],
        Shape::Junction { parts, .. } => {
            let open = Vec::from_iter(parts.iter().copied().filter(|&it| !is_bounded(terms, it)));
            let wide = |&part: &Term| match terms.shape(part) {
                Shape::Junction { parts, .. } if parts.len() > MOST_JOINT_OBLIGATIONS => {
                    Some((part, parts.to_vec()))
                }
                _ => None,
            };
            let (whole, pieces) = match open[..] {
                [only] => (only, split(terms, only)),
                _ if let Some(conjunction) = open.iter().find_map(wide) => conjunction,
                _ => return vec![term],
            };
            let excuse = terms.junction(false, parts.iter().copied().filter(|&it| it != whole));
            pieces.into_iter().map(|piece| terms.or(excuse, piece)).collect()
        }
        Shape::Next(operand) => {
            split(terms, operand).into_iter().map(|it| terms.next(it)).collect()
        }
        Shape::Until { weak: true, hold, goal } if is_bounded(terms, goal) => {
            let mut parts = split(terms, hold);
            if goal != Term::FALSE {
                let bounded = Vec::from_iter(parts.extract_if(.., |&mut it| is_bounded(terms, it)));
                if !bounded.is_empty() {
                    parts.push(terms.junction(true, bounded));
                }
            }
            parts.into_iter().map(|part| terms.until(true, part, goal)).collect()
        }
        _ => vec![term],
    })
}

/// One step towards the normal form, for a term that has a weak until under a strong one: a
/// distinction of two cases, in each of which one such until less is left.
pub fn distinguish_cases(terms: &mut Terms, term: Term) -> Term {
    let subterms = terms.subterms([term]);
    let is_strong = |term: &Term| matches!(terms.shape(*term), Shape::Until { weak: false, .. });
    let strong_untils = subterms.iter().copied().filter(is_strong);
    let below_strong = terms.subterms(strong_untils.flat_map(|it| terms.operands(it)));
    for &outer in subterms.iter().filter(|it| below_strong.binary_search(it).is_err()) {
        if let Some(weakened) = as_weak_until(terms, outer) {
            return replace(terms, term, outer, weakened);
        }
    }
    if let Some(&limit) = subterms.iter().rev().find(|&&it| it != term && terms.is_limit(it)) {
        let [with, without] =
            [Term::TRUE, Term::FALSE].map(|value| replace(terms, term, limit, value));
        let with = terms.and(limit, with);
        return terms.or(with, without);
    }
    let weak_until = |term: Term| match terms.shape(term) {
        Shape::Until { weak: true, hold, goal } => Some((term, hold, goal)),
        _ => None,
    };
    let (weak, hold, goal) =
        below_strong.into_iter().rev().find_map(weak_until).expect("there is one");
    // Unless `hold` is true from some step on, the weak until is the strong one.
    let strong = terms.until(false, hold, goal);
    let if_interrupted = replace(terms, term, weak, strong);
    let lasts = terms.globally(hold);
    let settles = terms.finally(lasts);
    let if_settled = match terms.recurring(term) {
        Some(_) => replace(terms, term, weak, Term::TRUE),
        None => weaken_above(terms, term, weak, &mut FxHashMap::default()),
    };
    let if_settled = terms.and(settles, if_settled);
    terms.or(if_interrupted, if_settled)
}

/// If the goal of an until excludes what must hold before, it is enough that the latter ends.
fn as_weak_until(terms: &mut Terms, term: Term) -> Option<Term> {
    let Shape::Until { weak: false, hold, goal } = terms.shape(term) else { return None };
    let (Shape::Atom(_), Shape::Junction { all: true, parts }) =
        (terms.shape(hold), terms.shape(goal))
    else {
        return None;
    };
    if !terms.traits(goal).weak || terms.and(hold, parts[0]) != Term::FALSE {
        return None;
    }
    let (weak, broken) = (terms.until(true, hold, goal), terms.not(hold));
    let ends = terms.finally(broken);
    Some(terms.and(weak, ends))
}

fn replace(terms: &mut Terms, root: Term, old: Term, new: Term) -> Term {
    let mut results = FxHashMap::from_iter([(old, new)]);
    for term in terms.subterms([root]).into_iter().filter(|&term| term > old) {
        let result = terms.map(term, |_, operand| *results.get(&operand).unwrap_or(&operand));
        results.insert(term, result);
    }
    *results.get(&root).unwrap_or(&root)
}

/// An equivalent of `term`, given that `settled` is true from some step on, that has no strong
/// until above `settled`.
fn weaken_above(
    terms: &mut Terms,
    term: Term,
    settled: Term,
    known: &mut FxHashMap<Term, Term>,
) -> Term {
    if term <= settled {
        return term;
    }
    if let Some(&result) = known.get(&term) {
        return result;
    }
    let result = match terms.shape(term) {
        Shape::Until { weak: false, hold, goal } if terms.subterms([term]).contains(&settled) => {
            let final_goal = replace(terms, goal, settled, Term::TRUE);
            let is_in_reach = terms.finally(final_goal);
            let [hold, goal] =
                [hold, goal].map(|it| with_stack(|| weaken_above(terms, it, settled, known)));
            let hold = terms.and(hold, is_in_reach);
            terms.until(true, hold, goal)
        }
        _ => terms.map(term, |terms, operand| weaken_above(terms, operand, settled, known)),
    };
    known.insert(term, result);
    result
}

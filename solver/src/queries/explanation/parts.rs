//! Narrows a core down inside its conjuncts, for files that say everything under one `G`.

use std::cell::Cell;

use tlsf_ltl::formula::traversal::conjuncts;
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};
use tlsf_ltl::specification::{Conjunct, Specification};

use super::{Explainer, has};
use crate::budget::Budget;

/// How many operators are distributed over a conjunction. Deeper parts are hard to find in the
/// source.
const DEEPEST_SPLIT: usize = 4;
/// A subformula with more parts stays whole, since each is a conjunct in every game that follows.
const MOST_PARTS: usize = 256;

pub struct CoreParts {
    /// With the conjuncts of the core split into parts.
    pub specification: Specification,
    /// Those conjuncts of the core that are not needed whole.
    pub narrowed: Vec<NarrowedConjunct>,
}

pub struct NarrowedConjunct {
    pub conjunct: usize,
    pub parts: usize,
    /// Indices into [`CoreParts::specification`]. They suffice, but need not be minimal.
    pub blamed: Vec<usize>,
}

impl Explainer {
    /// `None` if no conjunct of the core has parts.
    pub(super) fn core_parts(&self, core: &[usize], budget: &Budget) -> Option<CoreParts> {
        budget.look().ok()?;
        let (mut specification, mut wholes) = (self.variant(|_| false), Vec::new());
        for (at, conjunct) in self.specification.conjuncts.iter().enumerate() {
            let formulas = if has(core, at) {
                budget.look().ok()?;
                parts(&mut specification.arena, conjunct.formula, DEEPEST_SPLIT)
            } else if self.fixed[at] || self.assumes(at) {
                vec![conjunct.formula]
            } else {
                continue;
            };
            wholes.resize(wholes.len() + formulas.len(), at);
            let part = |formula| Conjunct { formula, ..conjunct.clone() };
            specification.conjuncts.extend(formulas.into_iter().map(part));
        }
        if wholes.is_sorted_by(|one, next| one < next) {
            return None;
        }
        // A core needs no claims.
        let fixed = wholes.iter().map(|&at| self.fixed[at]).collect();
        let (claims, first_try) = (Vec::new(), Cell::new(self.first_try.get()));
        let finer = Explainer { specification, claims, fixed, first_try };
        let blamed = finer.core(budget).conjuncts;
        let narrow = |&conjunct: &usize| NarrowedConjunct {
            conjunct,
            parts: wholes.iter().filter(|&&whole| whole == conjunct).count(),
            blamed: blamed.iter().copied().filter(|&part| wholes[part] == conjunct).collect(),
        };
        let narrowed =
            core.iter().map(narrow).filter(|it| (1..it.parts).contains(&it.blamed.len()));
        Some(CoreParts { narrowed: narrowed.collect(), specification: finer.specification })
    }
}

/// The conjuncts, but the bits of a bus stay together: the author wrote one comparison.
fn with_whole_values(arena: &mut Arena, formula: Formula) -> Vec<Formula> {
    let bus_of = |conjunct| {
        let bit =
            if let Node::Unary(Unary::Not, bit) = arena.node(conjunct) { bit } else { conjunct };
        let Node::Atom(atom) = arena.node(bit) else { return None };
        atom.bit().map(|_| atom.symbol)
    };
    let all = Vec::from_iter(conjuncts(arena, formula).map(|it| (bus_of(it), it)));
    let values = all.chunk_by(|one, next| one.0.is_some() && one.0 == next.0);
    values.map(|bits| arena.fold(Binary::And, bits.iter().map(|bit| bit.1))).collect()
}

/// Whether it starts like `p && X (p && ...)`.
fn is_window(arena: &Arena, formula: Formula) -> bool {
    let Node::Binary(Binary::And, now, later) = arena.node(formula) else { return false };
    let Node::Unary(Unary::Next | Unary::StrongNext, rest) = arena.node(later) else {
        return false;
    };
    rest == now || matches!(arena.node(rest), Node::Binary(Binary::And, next, _) if next == now)
}

/// Formulas whose conjunction is this one: `G (a -> b && c)` has `G (a -> b)` and `G (a -> c)`.
fn parts(arena: &mut Arena, formula: Formula, depth: usize) -> Vec<Formula> {
    // A window such as `G[0:10] p` is one thing that the author wrote.
    if is_window(arena, formula) {
        return vec![formula];
    }
    let mut found = Vec::new();
    for conjunct in with_whole_values(arena, formula) {
        match (arena.node(conjunct), depth.checked_sub(1)) {
            (Node::Unary(op @ (Unary::Globally | Unary::Next), operand), Some(depth)) => {
                let inner = parts(arena, operand, depth);
                found.extend(inner.into_iter().map(|part| arena.unary(op, part)));
            }
            (Node::Binary(op @ Binary::Implies, premise, conclusion), Some(depth)) => {
                let inner = parts(arena, conclusion, depth);
                found.extend(inner.into_iter().map(|part| arena.binary(op, premise, part)));
            }
            _ => found.push(conjunct),
        }
        if found.len() > MOST_PARTS {
            return vec![formula];
        }
    }
    found
}

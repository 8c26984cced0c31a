//! A specification as a part of another: its whole formula, line by line or in one piece.
//!
//! Findings blame single lines, so each line gets its own copy of the assumptions. Writers and
//! games want the assumptions once, so the lines are joined for them.

use std::sync::Arc;

use crate::formula::{Arena, Binary, Formula, Node, Unary};
use crate::semantics::{formulas, implies, side};
use crate::specification::{
    ComponentOrigin, ComponentPart, Conjunct, Section, Specification, Variant,
};
use crate::transform::negate;

/// Each level of components adds three guards at most, and below them stand the author's own.
const DEEPEST_JOIN: usize = 200;

/// For each conjunct, what it says about a whole trace; for a promise, under the assumptions. The
/// conjunction of the promises is the whole formula. A strict 1.0 file must have been split.
pub fn claims(spec: &mut Specification) -> Vec<Formula> {
    let [initially, require, assume] =
        [Section::Initially, Section::Require, Section::Assume].map(|it| formulas(spec, it));
    let (is_strict, arena) = (spec.info.semantics.variant == Variant::Strict, &mut spec.arena);
    let initially = arena.fold(Binary::And, initially);
    let assumed = side(arena, &require, &assume);
    let required = arena.fold(Binary::And, require);
    let broken = if is_strict { negate(arena, required, false) } else { Formula::FALSE };
    let claim = |&Conjunct { section, formula, .. }| {
        let owed = match section {
            Section::Initially | Section::Assume => return formula,
            Section::Require => return arena.unary(Unary::Globally, formula),
            Section::Preset => formula,
            Section::Assert if broken != Formula::FALSE => {
                arena.binary(Binary::WeakUntil, formula, broken)
            }
            Section::Assert if is_strict => arena.unary(Unary::Globally, formula),
            Section::Assert => {
                let invariant = arena.unary(Unary::Globally, formula);
                implies(arena, assumed, invariant)
            }
            Section::Guarantee => implies(arena, assumed, formula),
        };
        implies(arena, initially, owed)
    };
    spec.conjuncts.iter().map(claim).collect()
}

/// Makes one conjunct of those neighbours in an instance that stand under the same assumptions.
pub fn join_lines(arena: &mut Arena, conjuncts: &[Conjunct]) -> Vec<Conjunct> {
    let belong_together = |one: &Conjunct, other: &Conjunct| {
        let instance = |it: &Conjunct| (it.section, it.origin.item, it.origin.bindings.clone());
        one.origin.component.is_some()
            && instance(one) == instance(other)
            && share_guard(arena, one.formula, other.formula)
    };
    let runs = Vec::from_iter(conjuncts.chunk_by(belong_together));
    let join = |run: &[Conjunct]| {
        let mut whole = run[0].clone();
        if let (Some(first), 2..) = (&run[0].origin.component, run.len()) {
            let outermost = first.instance.split('.').next().unwrap_or_default();
            let component =
                ComponentOrigin { instance: outermost.into(), part: ComponentPart::Lines };
            whole.origin.component = Some(Arc::new(component));
            whole.formula = joined(arena, &Vec::from_iter(run.iter().map(|it| it.formula)), 0);
        }
        whole
    };
    runs.into_iter().map(join).collect()
}

/// The operator and the `guard` of `guard -> owed` or `owed W guard`, and `owed`.
fn guarded(arena: &Arena, formula: Formula) -> Option<((Binary, Formula), Formula)> {
    match arena.node(formula) {
        Node::Binary(op @ Binary::Implies, guard, owed)
        | Node::Binary(op @ Binary::WeakUntil, owed, guard) => Some(((op, guard), owed)),
        _ => None,
    }
}

fn share_guard(arena: &Arena, one: Formula, other: Formula) -> bool {
    guarded(arena, one).zip(guarded(arena, other)).is_some_and(|(one, other)| one.0 == other.0)
}

/// The conjunction of formulas that share their guard.
fn joined(arena: &mut Arena, run: &[Formula], depth: usize) -> Formula {
    let parts = Vec::from_iter(run.iter().filter_map(|&formula| guarded(arena, formula)));
    if run.len() == 1 || depth == DEEPEST_JOIN {
        return arena.fold(Binary::And, run.iter().copied());
    }
    let owed = Vec::from_iter(parts.iter().map(|&(_, owed)| owed));
    let runs = Vec::from_iter(owed.chunk_by(|&one, &other| share_guard(arena, one, other)));
    let owed = Vec::from_iter(runs.into_iter().map(|run| joined(arena, run, depth + 1)));
    let owed = arena.fold(Binary::And, owed);
    match parts[0].0 {
        (Binary::Implies, guard) => arena.binary(Binary::Implies, guard, owed),
        (op, guard) => arena.binary(op, owed, guard),
    }
}

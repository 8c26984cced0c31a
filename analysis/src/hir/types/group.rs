//! Infers the types of one item, or of functions that call each other, and generalises them.

use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::unify::Unifier;
use super::{ArgumentSet, Base, Inference, Level, Signature, Type, TypeShape};
use crate::code::Code;
use crate::db::{Db, Item};
use crate::hir::item_diagnostic::ItemDiagnostic;
use crate::hir::lower::{ExprId, body};

pub(super) fn infer_together(db: &dyn Db, items: &[Item], recursive: bool) -> Vec<Inference> {
    // Levels only rise, so repeating with what the last round found settles after a few rounds.
    let mut levels = vec![(Level::NONE, ArgumentSet::default()); items.len()];
    loop {
        let mut group = BindingGroup::default();
        for (&item, &(level, guarding)) in items.iter().zip(&levels) {
            let arguments =
                (0..body(db, item).arity().unwrap_or(0)).map(|_| group.unifier.fresh()).collect();
            let result = Type { shape: group.unifier.fresh(), level };
            group
                .signatures
                .insert(item, Signature { arguments, result, guarding, ..Signature::default() });
        }
        let mut results: Vec<Inference> =
            items.iter().map(|&item| Checker::check(db, item, &mut group)).collect();
        let open = group.settle_comparisons(items, &mut results);
        let found: Vec<_> = results
            .iter()
            .map(|result| (result.signature.result.level, result.signature.guarding))
            .collect();
        if !recursive || found == levels {
            results.iter_mut().for_each(|result| group.generalise(result, &open));
            return results;
        }
        levels = found;
    }
}

/// An `==` whose sides were both unknown when it was met.
pub(super) struct Comparison {
    pub item: Item,
    pub expr: ExprId,
    pub sides: [TypeShape; 2],
}

#[derive(Default)]
pub(super) struct BindingGroup {
    pub unifier: Unifier,
    /// Inside the group, a function has one type for all of its calls.
    pub signatures: FxHashMap<Item, Signature>,
    pub comparisons: Vec<Comparison>,
}

impl BindingGroup {
    /// Whether the sides can be compared; `None` while that is open.
    pub fn compare(&mut self, sides: [TypeShape; 2]) -> Option<bool> {
        let [left, right] = sides.map(|side| self.unifier.solved(side));
        let (known, other) = if left.is_open() { (right, left) } else { (left, right) };
        match known {
            TypeShape::NAT => Some(self.unifier.unify(other, TypeShape::NAT)),
            TypeShape::BUS => Some(self.unifier.unify(other, TypeShape::ENUM)),
            TypeShape::ENUM => Some(self.unifier.unify(other, TypeShape::BUS)),
            _ if left.base == Base::Unknown || right.base == Base::Unknown => Some(true),
            _ => (!known.is_open()).then_some(false),
        }
    }

    /// Returns the comparisons that stay open.
    fn settle_comparisons(
        &mut self,
        items: &[Item],
        results: &mut [Inference],
    ) -> Vec<[TypeShape; 2]> {
        let mut open = std::mem::take(&mut self.comparisons);
        loop {
            let before = open.len();
            open.retain(|comparison| {
                let verdict = self.compare(comparison.sides);
                if verdict == Some(false) {
                    let sides = comparison
                        .sides
                        .map(|side| Type { shape: self.unifier.solved(side), level: Level::NONE });
                    let position =
                        items.iter().position(|&item| item == comparison.item).unwrap_or(0);
                    results[position].problems.push(incomparable(
                        comparison.item,
                        comparison.expr,
                        sides,
                    ));
                }
                verdict.is_none()
            });
            if open.len() == before {
                return open.into_iter().map(|comparison| comparison.sides).collect();
            }
        }
    }

    /// Numbers the unsolved variables from 0, so that equal signatures are equal.
    fn generalise(&self, result: &mut Inference, comparisons: &[[TypeShape; 2]]) {
        let mut numbers: FxHashMap<u32, u32> = FxHashMap::default();
        let renumber = |numbers: &mut FxHashMap<u32, u32>, shape: &mut TypeShape| {
            *shape = self.unifier.solved(*shape);
            if let Base::Variable(variable) = &mut shape.base {
                let next = numbers.len() as u32;
                *variable = *numbers.entry(*variable).or_insert(next);
            }
        };
        let signature = &mut result.signature;
        signature
            .arguments
            .iter_mut()
            .chain([&mut signature.result.shape])
            .for_each(|shape| renumber(&mut numbers, shape));
        for mut sides in comparisons.iter().copied() {
            let in_signature = |side: &TypeShape| matches!(self.unifier.solved(*side).base, Base::Variable(variable) if numbers.contains_key(&variable));
            if sides.iter().all(in_signature) {
                sides.iter_mut().for_each(|side| renumber(&mut numbers, side));
                if !signature.comparisons.contains(&sides) {
                    signature.comparisons.push(sides);
                }
            }
        }
        signature.variables = numbers.len() as u32;
        result.locals.iter_mut().for_each(|local| renumber(&mut numbers, &mut local.shape));
    }
}

pub(super) fn incomparable(item: Item, expr: ExprId, [left, right]: [Type; 2]) -> ItemDiagnostic {
    let message = if left.shape == TypeShape::FORMULA && right.shape == TypeShape::FORMULA {
        "`==` and `!=` do not compare formulas or signals: write `a <-> b`, or `!(a <-> b)`"
            .to_owned()
    } else {
        let shapes = [left.shape, right.shape];
        let are_numbers = shapes.contains(&TypeShape::BUS)
            && shapes.iter().all(|&shape| shape == TypeShape::BUS || shape == TypeShape::NAT);
        let advice = if are_numbers { "; a quick fix compares the bits instead" } else { "" };
        format!(
            "cannot compare {} with {}: `==` and `!=` take two numbers, or a bus and an enum value{advice}",
            left.phrase(),
            right.phrase()
        )
    };
    ItemDiagnostic::new(Code::TypeMismatch, item.expr(expr), message)
}

//! Infers the types of one item, or of functions that call each other, and generalises them.

use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::unify::{Kinds, Unifier};
use super::{ArgumentSet, Base, Inference, Level, Scheme, Signature, Type, TypeShape};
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
            for (&item, result) in items.iter().zip(&mut results) {
                result.bus_values = group.bus_values(item);
                group.generalise(result, &open);
            }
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
    /// What stands for its value, and is or may turn out a bus.
    pub values: FxHashMap<Item, Vec<(ExprId, TypeShape)>>,
}

impl BindingGroup {
    /// Whether the sides can be compared; `None` while that is open.
    pub fn compare(&mut self, sides: [TypeShape; 2]) -> Option<bool> {
        let [left, right] = sides.map(|side| self.unifier.solved(side));
        for (known, other) in [(left, right), (right, left)] {
            if self.is_number(known) {
                return Some(self.unifier.restrict(other, Kinds::NUMERIC));
            }
            if known == TypeShape::ENUM {
                return Some(self.unifier.unify(other, TypeShape::BUS));
            }
        }
        if left.base == Base::Unknown || right.base == Base::Unknown {
            return Some(true);
        }
        if left.is_open() && right.is_open() {
            return None;
        }
        Some([left, right].into_iter().all(|side| self.unifier.restrict(side, Kinds::COMPARABLE)))
    }

    /// Whether it is a number, or a variable that is used as one.
    pub fn is_number(&self, shape: TypeShape) -> bool {
        match self.unifier.solved(shape) {
            TypeShape { sets: 0, base: Base::Variable(variable) } => {
                self.unifier.kinds(variable) == Kinds::NUMERIC
            }
            shape => shape == TypeShape::NAT,
        }
    }

    fn bus_values(&mut self, item: Item) -> Vec<ExprId> {
        let mut values = self.values.remove(&item).unwrap_or_default();
        values.retain(|&(_, shape)| self.unifier.solved(shape) == TypeShape::BUS);
        values.sort_unstable_by_key(|&(id, _)| id);
        values.into_iter().map(|(id, _)| id).collect()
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
                        .map(|side| Type { shape: self.unifier.usual(side), level: Level::NONE });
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
        let (unifier, signature) = (&self.unifier, &mut result.signature);
        let (mut general, mut shown) = (Numbering::default(), Numbering::default());
        let mut scheme = Scheme::default();
        for shape in &mut signature.arguments {
            scheme.arguments.push(general.of(unifier.solved(*shape)));
            *shape = shown.of(unifier.usual(*shape));
        }
        scheme.result = general.of(unifier.solved(signature.result.shape));
        signature.result.shape = shown.of(unifier.usual(signature.result.shape));
        for sides in comparisons {
            let sides = sides.map(|side| unifier.solved(side));
            if sides.iter().all(|&side| general.has(side)) {
                let sides = sides.map(|side| general.of(side));
                if !scheme.comparisons.contains(&sides) {
                    scheme.comparisons.push(sides);
                }
            }
        }
        scheme.variables = general.variables.iter().map(|&it| unifier.kinds(it)).collect();
        signature.scheme = scheme;
        for local in &mut result.locals {
            local.shape = shown.of(unifier.usual(local.shape));
        }
    }
}

/// Numbers variables in the order in which they are met.
#[derive(Default)]
struct Numbering {
    variables: Vec<u32>,
    numbers: FxHashMap<u32, u32>,
}

impl Numbering {
    fn of(&mut self, mut shape: TypeShape) -> TypeShape {
        if let Base::Variable(variable) | Base::Indexed(variable) = &mut shape.base {
            *variable = *self.numbers.entry(*variable).or_insert_with(|| {
                self.variables.push(*variable);
                self.variables.len() as u32 - 1
            });
        }
        shape
    }

    fn has(&self, shape: TypeShape) -> bool {
        matches!(shape.base, Base::Variable(variable) if self.numbers.contains_key(&variable))
    }
}

pub(super) fn incomparable(item: Item, expr: ExprId, [left, right]: [Type; 2]) -> ItemDiagnostic {
    let message = if left.shape == TypeShape::FORMULA && right.shape == TypeShape::FORMULA {
        "`==` and `!=` do not compare formulas or signals: write `a <-> b`, or `!(a <-> b)`"
            .to_owned()
    } else {
        format!(
            "cannot compare {} with {}: `==` and `!=` take two numbers, a bus and an enum value, or two buses of one enum",
            left.phrase(),
            right.phrase()
        )
    };
    ItemDiagnostic::new(Code::TypeMismatch, item.expr(expr), message)
}

//! The calls that SyFCo's type checker refuses.
//!
//! It keeps bools and LTL formulas apart, and a function has one of the two types. One that joins
//! its arguments with Boolean connectives alone takes and gives bools, so a signal does not fit.

use std::collections::BTreeSet;

use tlsf_syntax::{Op, with_stack};

use super::refusal;
use crate::db::{Db, Item};
use crate::diagnostics::diagnostic::Diagnostic;
use crate::hir::connectives::{binary_of, unary_of};
use crate::hir::dependencies::cycle;
use crate::hir::lower::{Expr, ExprId, LocalKind, body, source_map};
use crate::hir::resolve::{Global, GlobalKind, resolve};
use crate::hir::types::{TypeShape, signature, type_of};
use crate::lints::MOST_IN_ITEM;

pub(super) fn check(db: &dyn Db, item: Item, found: &mut Vec<Diagnostic>) {
    if !body(db, item).has_more_than_ltl {
        return;
    }
    let uses = bool_operands(db, item);
    for (argument, function) in uses.formulas.into_iter().take(MOST_IN_ITEM) {
        let what = format!(
            "this argument: it takes `{}` for a function of bools, as no signal or temporal operator shows in it; `X[0] (...)` around its result would",
            body(db, function).own_name()
        );
        found.push(refusal(source_map(db, item).expr(argument).range, &what));
    }
}

/// What an item passes to functions that want a bool.
#[derive(Default)]
struct BoolOperands {
    /// Each with the function that is to blame.
    formulas: Vec<(ExprId, Item)>,
    /// The positions of the item's own arguments, likewise.
    arguments: Vec<(usize, Item)>,
}

/// For each argument of a function that must be a bool, the function that makes it so.
#[salsa::tracked(returns(deref))]
fn bool_arguments(db: &dyn Db, function: Item) -> Vec<Option<Item>> {
    let own = signature(db, function);
    let is_bool = |position| {
        gives_bool(db, function)
            && own.arguments[position] == TypeShape::FORMULA
            && own.result.level.arguments.contains(position)
    };
    let mut blamed: Vec<_> =
        (0..own.arguments.len()).map(|position| is_bool(position).then_some(function)).collect();
    for (position, callee) in with_stack(|| bool_operands(db, function)).arguments {
        blamed[position].get_or_insert(callee);
    }
    blamed
}

/// An `==` between two arguments may compare a bus, so SyFCo takes it for a formula.
fn gives_bool(db: &dyn Db, function: Item) -> bool {
    let own = signature(db, function);
    let level = own.result.level;
    own.result.shape == TypeShape::FORMULA && level.logic && !level.signals && !own.compares_any()
}

fn bool_operands(db: &dyn Db, item: Item) -> BoolOperands {
    let (body, globals) = (body(db, item), resolve(db, item));
    let function = |callee| match body.expr(callee) {
        Expr::Callee(name) => globals[name.0 as usize].filter(|it| it.kind == GlobalKind::Function),
        _ => None,
    };
    let has_signals = |global: Global| type_of(db, global).level.signals;
    let group = |item| cycle(db, item).map(|cycle| cycle.members[0]);
    let mut found = BoolOperands::default();
    for (_, expr) in body.all_exprs() {
        let Expr::Call { callee, arguments } = expr else { continue };
        let Some(callee) = function(callee) else { continue };
        // A recursive call asks for nothing that the function does not ask for itself.
        if body.arity().is_some() && group(item).is_some() && group(item) == group(callee.item) {
            continue;
        }
        for (&argument, blamed) in body.list(arguments).iter().zip(bool_arguments(db, callee.item))
        {
            let Some(blamed) = *blamed else { continue };
            let (mut pending, mut own, mut is_formula) = (vec![argument], BTreeSet::new(), false);
            while let Some(id) = pending.pop() {
                match body.expr(id) {
                    Expr::Unary(Op::Not, operand)
                    | Expr::Big { op: Op::BigAnd | Op::BigOr, operand, .. } => {
                        pending.push(operand)
                    }
                    Expr::Binary(Op::And | Op::Or | Op::Implies | Op::Equivalent, left, right) => {
                        pending.extend([left, right])
                    }
                    Expr::Local(local) if body.local(local).kind == LocalKind::Argument => {
                        own.insert(local.0 as usize);
                    }
                    Expr::Binary(Op::Equal | Op::NotEqual, left, _) => {
                        is_formula |= matches!(body.expr(left), Expr::Global(name)
                            if globals[name.0 as usize].is_some_and(has_signals));
                    }
                    Expr::Unary(op, _) => is_formula |= unary_of(op).is_some(),
                    Expr::Binary(op, ..) => is_formula |= binary_of(op).is_some(),
                    Expr::Index { .. } | Expr::Steps { .. } => is_formula = true,
                    Expr::Global(name) => {
                        is_formula |= globals[name.0 as usize].is_some_and(has_signals)
                    }
                    Expr::Call { callee, .. } => {
                        is_formula |= function(callee).is_some_and(has_signals)
                    }
                    _ => {}
                }
            }
            if is_formula {
                found.formulas.push((argument, blamed));
            }
            found.arguments.extend(own.into_iter().map(|position| (position, blamed)));
        }
    }
    found
}

//! The structure of code without its spelling, by which a refactoring checks its own result.
//!
//! A refactoring builds the shape that it means beside the text that it writes. Parsing that text
//! in its place must give the same shape, or the refactoring is not offered. This catches all that
//! text can do in a new place: group otherwise, turn into a call or a clause, or capture a name.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_syntax::Op;

use crate::hir::lower::{Expr, ExprId, Guard, ItemBody, LocalId};

/// Tells the variables of the item that is changed from those of a body that is copied into it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Edited,
    Copied,
}

/// A shape is a list of these, each after its operands.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Step {
    Number(i64),
    Bool(bool),
    Global(SmolStr),
    Bind(Owner, LocalId),
    Use(Owner, LocalId),
    /// With the number of its operands, binders included.
    Operator(Op, usize),
    Stepped {
        op: Op,
        strong: bool,
        bounds: usize,
    },
    Member,
    Interval {
        open: [bool; 2],
    },
    Call {
        arguments: usize,
    },
    Index,
    Set {
        elements: usize,
    },
    Range,
    Wildcard,
    Missing,
    Clause {
        guarded: bool,
        otherwise: bool,
    },
}

/// Appends the steps of one expression, without those of its operands.
pub(super) fn push(steps: &mut Vec<Step>, body: &ItemBody, owner: Owner, expr: Expr) {
    let step = match expr {
        Expr::Missing => Step::Missing,
        Expr::Number(number) => Step::Number(number),
        Expr::Bool(value) => Step::Bool(value),
        Expr::Global(name) | Expr::Callee(name) => Step::Global(body.name_of(name).clone()),
        Expr::Local(local) => Step::Use(owner, local),
        Expr::Capture(local) => Step::Bind(owner, local),
        Expr::Unary(op, _) => Step::Operator(op, 1),
        Expr::Binary(op, ..) => Step::Operator(op, 2),
        Expr::Big { op, binders, .. } => Step::Operator(op, body.list(binders).len() + 1),
        Expr::Steps { op, strong, bounds, .. } => {
            Step::Stepped { op, strong, bounds: body.list(bounds).len() }
        }
        Expr::Member { .. } => Step::Member,
        Expr::Interval { open, .. } => Step::Interval { open },
        Expr::Call { arguments, .. } => Step::Call { arguments: body.list(arguments).len() },
        Expr::Index { .. } => Step::Index,
        Expr::Set(elements) => Step::Set { elements: body.list(elements).len() },
        Expr::Range(_) => Step::Range,
        Expr::Wildcard => Step::Wildcard,
    };
    steps.push(step);
    if let Expr::Member { local, .. } | Expr::Interval { local, .. } = expr {
        steps.push(Step::Bind(owner, local));
    }
}

/// The shape of an item, with other steps in place of one expression if they are given.
pub(super) fn of_item(body: &ItemBody, replaced: Option<(ExprId, &[Step])>) -> Vec<Step> {
    let arguments = (0..body.arity().unwrap_or(0)).map(LocalId);
    let mut steps: Vec<Step> = arguments.map(|local| Step::Bind(Owner::Edited, local)).collect();
    let first = replaced.map(|(id, _)| body.start_of(id));
    let mut clauses = body.clauses().iter().peekable();
    for (id, expr) in body.all_exprs() {
        match first.zip(replaced) {
            Some((_, (last, new))) if id == last => steps.extend_from_slice(new),
            Some((first, (last, _))) if first <= id && id < last => {}
            _ => push(&mut steps, body, Owner::Edited, expr),
        }
        steps.extend(clauses.next_if(|clause| clause.value == id).map(|clause| Step::Clause {
            guarded: matches!(clause.guard, Guard::When(_)),
            otherwise: clause.guard == Guard::Otherwise,
        }));
    }
    steps
}

/// Whether two shapes differ only in what their variables are called.
pub(super) fn are_alike(left: Vec<Step>, right: Vec<Step>) -> bool {
    let left = numbered(left);
    left.is_some() && left == numbered(right)
}

/// Numbers the variables by the places where they are bound. Code that was copied several times
/// binds one variable several times, and a use then means the last.
fn numbered(mut steps: Vec<Step>) -> Option<Vec<Step>> {
    let mut places = FxHashMap::default();
    for (step, place) in steps.iter_mut().zip(0..) {
        if let Step::Bind(owner, local) = *step {
            places.insert((owner, local), LocalId(place));
        }
        if let Step::Bind(owner, local) | Step::Use(owner, local) = step {
            (*owner, *local) = (Owner::Edited, *places.get(&(*owner, *local))?);
        }
    }
    Some(steps)
}

/// For each expression, the one that it is an operand of.
pub(super) fn parents(body: &ItemBody) -> Vec<Option<ExprId>> {
    let mut parents = vec![None; body.exprs.len()];
    for (id, _) in body.all_exprs() {
        body.operands(id).into_iter().for_each(|operand| parents[operand.0 as usize] = Some(id));
    }
    parents
}

//! Dropping constants and repeated operators.

use crate::formula::Binary::*;
use crate::formula::Unary::*;
use crate::formula::traversal::rewrite;
use crate::formula::{Arena, Binary, Formula, Node, Unary};

const TRUE: Formula = Formula::TRUE;
const FALSE: Formula = Formula::FALSE;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strength {
    Weak,
    /// Also `a U F b` to `F b`, and `a S O b` to `O b`.
    Strong,
}

pub fn run(arena: &mut Arena, roots: &mut [Formula], strength: Strength, finite: bool) {
    rewrite(arena, roots, |arena, node| match node {
        Node::Unary(op, operand) => unary(arena, op, operand, finite),
        Node::Binary(op, left, right) => match (strength, op, arena.node(right)) {
            (Strength::Strong, Until, Node::Unary(Finally, _))
            | (Strength::Strong, Since, Node::Unary(Once, _)) => Some(right),
            _ => binary(arena, op, left, right, finite),
        },
        _ => None,
    });
}

fn unary(arena: &Arena, op: Unary, operand: Formula, finite: bool) -> Option<Formula> {
    Some(match (op, arena.node(operand)) {
        (Not, Node::Constant(value)) => Formula::constant(!value),
        (Not, Node::Unary(Not, inner)) => inner,
        // `X false`, `X[!] true` and `Y true` tell where a trace ends or begins.
        (Next, Node::Constant(value)) if value || !finite => operand,
        (StrongNext | Previous, Node::Constant(false)) => FALSE,
        (Finally | Globally | Once | Historically, Node::Constant(_)) => operand,
        (Finally | Globally | Once | Historically, Node::Unary(inner, _)) if inner == op => operand,
        _ => return None,
    })
}

fn binary(
    arena: &mut Arena,
    op: Binary,
    left: Formula,
    right: Formula,
    finite: bool,
) -> Option<Formula> {
    let mut unary =
        |op, operand| unary(arena, op, operand, finite).unwrap_or_else(|| arena.unary(op, operand));
    Some(match (left, op, right) {
        (FALSE, And, _) | (_, And, FALSE) => FALSE,
        (TRUE, Or | WeakUntil, _) | (_, Or | Implies | WeakUntil, TRUE) | (FALSE, Implies, _) => {
            TRUE
        }
        (only, And | Equivalent, TRUE) | (only, Or, FALSE) => only,
        (TRUE, And | Implies | Equivalent | Release | Triggered, only)
        | (FALSE, Or | Until | WeakUntil | Since, only)
        | (_, Until | Release | Since | Triggered, only @ (TRUE | FALSE)) => only,
        (only, Implies | Equivalent, FALSE) | (FALSE, Equivalent, only) => unary(Not, only),
        (TRUE, Until, only) => unary(Finally, only),
        (FALSE, Release, only) | (only, WeakUntil, FALSE) => unary(Globally, only),
        (TRUE, Since, only) => unary(Once, only),
        (FALSE, Triggered, only) => unary(Historically, only),
        _ => return None,
    })
}

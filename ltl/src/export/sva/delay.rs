//! Turns an intricate formula about the next few steps into one without a future, some steps later.
//!
//! A tool writes a property out as a tree, which for `next(x) == x + 1` is exponential in the width
//! of `x`. Over registers, the same formula is a circuit of shared wires.

use crate::export::print::operator;
use crate::formula::traversal::Memo;
use crate::formula::window::LONG;
use crate::formula::{Arena, Binary, Formula, Node, Unary};

/// A property with so many operators can still be read. It is kept, since it may fail a step sooner.
const LARGEST_KEPT: u32 = 48;

#[derive(Clone, Copy, Default)]
struct Extent {
    /// The steps that it looks ahead, if those are few.
    horizon: u32,
    /// The operators of its property.
    size: u32,
}

pub fn judge_late(arena: &mut Arena, roots: &mut [Formula]) {
    let extents = extents(arena, roots);
    // A formula, and the steps by which it is delayed if that has been decided.
    let mut memo = Memo::<(Formula, Option<u32>), Formula>::default();
    for root in roots {
        *root = memo.solve((*root, None), |memo, (formula, delay)| {
            let Extent { horizon, size } = extents[formula.index()];
            let repeat = |arena: &mut Arena, op, times, operand| {
                (0..times).fold(operand, |operand, _| arena.unary(op, operand))
            };
            match (delay, arena.node(formula)) {
                (_, _) if horizon == 0 => {
                    Some(repeat(arena, Unary::Previous, delay.unwrap_or(0), formula))
                }
                (Some(delay), Node::Unary(Unary::Next, operand)) => {
                    memo.get((operand, Some(delay - 1)))
                }
                (None, _) if horizon < LONG && size > LARGEST_KEPT => {
                    let late = memo.get((formula, Some(horizon)))?;
                    Some(repeat(arena, Unary::Next, horizon, late))
                }
                _ => memo.rebuild(arena, formula, |operand| (operand, delay)),
            }
        });
    }
}

fn extents(arena: &Arena, roots: &[Formula]) -> Vec<Extent> {
    let mut extents = vec![Extent::default(); arena.count()];
    for formula in arena.reachable(roots.iter().copied()) {
        let node = arena.node(formula);
        let (left, right) = match node {
            Node::Unary(_, operand) => (extents[operand.index()], Extent::default()),
            Node::Binary(_, left, right) => (extents[left.index()], extents[right.index()]),
            _ => continue,
        };
        let below = left.horizon.max(right.horizon);
        let horizon = match operator(node) {
            _ if matches!(node, Node::Unary(Unary::Next, _)) => below + 1,
            Some(op) if op.is_future() || (op.is_past() && below > 0) => LONG,
            _ => below,
        };
        let copies = if matches!(node, Node::Binary(Binary::Equivalent, ..)) { 2 } else { 1 };
        let size = copies * (1 + left.size + right.size);
        let size = if horizon == 0 { 0 } else { size.min(LARGEST_KEPT + 1) };
        extents[formula.index()] = Extent { horizon: horizon.min(LONG), size };
    }
    extents
}

//! Lowers a lean tree of flat formulas: those of signals, bits of buses and connectives.

use tlsf_syntax::{Fixity, LeanChain, LeanNode, LeanTree, Op};

use super::{Body, Expr, ExprId, List, LocalId, NameId};
use crate::formula::{Binary, Unary};

pub(crate) struct FlatBody {
    /// An expression may have several parents and has no place, so this is only good for evaluating.
    pub body: Body,
    /// The value of each variable. One stands for each subformula that occurs more than once.
    pub variables: Vec<ExprId>,
    pub formulas: Vec<(ExprId, Size)>,
}

/// Of an expression as it stands in the text, where nothing is shared.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub expressions: u32,
    pub height: u32,
}

impl Size {
    /// At least that of one formula inside the other.
    pub fn around(self, inner: Size) -> Size {
        Size {
            expressions: self.expressions + inner.expressions,
            height: self.height + inner.height,
        }
    }

    fn above(left: Size, right: Size) -> Size {
        Size {
            expressions: 1 + left.expressions + right.expressions,
            height: 1 + left.height.max(right.height),
        }
    }
}

type Lowered = (ExprId, Size);

/// Gives nothing unless all formulas are flat.
pub(crate) fn lower_flat(tree: LeanTree<'_>) -> Option<FlatBody> {
    let mut flat = FlatBody { body: Body::default(), variables: Vec::new(), formulas: Vec::new() };
    let mut lowered: Vec<Lowered> = Vec::with_capacity(tree.nodes().len());
    flat.body.exprs.reserve(2 * tree.nodes().len());
    for (node, uses) in tree.nodes().zip(tree.use_counts()) {
        let (id, size) = flat.node(node, &lowered)?;
        let is_shared = uses > 1 && size.height > 1;
        lowered.push((if is_shared { flat.variable(id) } else { id }, size));
    }
    flat.formulas = tree.formulas().map(|formula| lowered[formula]).collect();
    Some(flat)
}

impl FlatBody {
    #[inline]
    fn node(&mut self, node: LeanNode<'_>, lowered: &[Lowered]) -> Option<Lowered> {
        let none = Size::default();
        let (expr, left, right) = match node {
            LeanNode::Name(name) => {
                self.body.names.push(name.into());
                (Expr::Global(NameId(self.body.names.len() as u32 - 1)), none, none)
            }
            LeanNode::Bool(value) => (Expr::Bool(value), none, none),
            LeanNode::Number(digits) => (Expr::Number(digits.parse().ok()?), none, none),
            LeanNode::Prefix(op, operand) => {
                let (operand, size) = lowered[operand];
                (Unary::of(op).map(|_| Expr::Unary(op, operand))?, size, none)
            }
            LeanNode::StrongNext(operand) => {
                let ((operand, size), bounds) = (lowered[operand], List { start: 0, length: 0 });
                (Expr::Steps { op: Op::Next, strong: true, bounds, operand }, size, none)
            }
            LeanNode::Index { bus, index } => {
                let (bus, index) = (lowered[bus], lowered[index]);
                (Expr::Index { bus: bus.0, index: index.0 }, bus.1, index.1)
            }
            LeanNode::Chain(chain) => return self.chain(chain, lowered),
            LeanNode::OtherExpression => return None,
            LeanNode::NoExpression => return Some((ExprId(u32::MAX), none)),
        };
        Some((self.push(expr), Size::above(left, right)))
    }

    #[inline]
    fn chain(&mut self, chain: LeanChain<'_>, lowered: &[Lowered]) -> Option<Lowered> {
        let (operand, count) = (|at| lowered[chain.operand(at)], chain.operator_count());
        let mut connect = |at, left: Lowered, right: Lowered| {
            let op = chain.operator(at).filter(|&op| Binary::of(op).is_some())?;
            Some((self.push(Expr::Binary(op, left.0, right.0)), Size::above(left.1, right.1)))
        };
        if chain.operator(0)?.fixity() == Fixity::Left {
            (0..count).try_fold(operand(0), |left, at| connect(at, left, operand(at + 1)))
        } else {
            (0..count).try_rfold(operand(count), |right, at| connect(at, operand(at), right))
        }
    }

    fn variable(&mut self, value: ExprId) -> ExprId {
        self.variables.push(value);
        self.push(Expr::Local(LocalId(self.variables.len() as u32 - 1)))
    }

    #[inline]
    fn push(&mut self, expr: Expr) -> ExprId {
        self.body.exprs.push(expr);
        ExprId(self.body.exprs.len() as u32 - 1)
    }
}

//! A tree with a meaning but no places, for text that is expanded and then dropped.
//!
//! It is the parser's table of distinct subtrees, before rowan's nodes are made of it. Trivia,
//! brackets and the `;` of items are left out.

use crate::parser::{Letters, Parser};
use crate::shapes::{Id, Shapes};
use crate::{Op, SyntaxKind};

pub struct LeanTree<'a> {
    shapes: Shapes<'a>,
    root: Id,
}

/// Operands are positions in [`LeanTree::nodes`].
pub enum LeanNode<'t> {
    Name(&'t str),
    Bool(bool),
    Number(&'t str),
    Prefix(Op, usize),
    /// `X[!]`
    StrongNext(usize),
    Chain(LeanChain<'t>),
    Index {
        bus: usize,
        index: usize,
    },
    OtherExpression,
    NoExpression,
}

/// Operands with the infix operators of one level between them.
#[derive(Clone, Copy)]
pub struct LeanChain<'t> {
    shapes: &'t Shapes<'t>,
    children: &'t [Id],
}

impl LeanChain<'_> {
    #[inline]
    pub fn operator_count(self) -> usize {
        self.children.len() / 2
    }

    #[inline]
    pub fn operand(self, position: usize) -> usize {
        self.children[2 * position] as usize
    }

    /// The one after the operand at this position.
    #[inline]
    pub fn operator(self, position: usize) -> Option<Op> {
        self.shapes.kind(self.children[2 * position + 1]).operator()
    }
}

impl<'a> LeanTree<'a> {
    /// Gives nothing if `rule` says no, or the text may read differently inside a file.
    pub(crate) fn parse(
        text: &'a str,
        max_depth: u32,
        rule: impl FnOnce(&mut Parser<'a>) -> bool,
    ) -> Option<LeanTree<'a>> {
        let mut parser = Parser::new(text, 0, max_depth, Letters::NONE);
        parser.build_lean_tree();
        let (shapes, root) = rule(&mut parser).then(|| parser.finish_lean())??;
        Some(LeanTree { shapes, root })
    }

    /// Each distinct one once, after its operands.
    #[inline]
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = LeanNode<'_>> {
        (0..self.root).map(|id| self.node(id).unwrap_or(LeanNode::OtherExpression))
    }

    #[inline]
    fn node(&self, id: Id) -> Option<LeanNode<'_>> {
        use SyntaxKind::*;
        let shapes = &self.shapes;
        if shapes.is_token(id) {
            return Some(LeanNode::NoExpression);
        }
        Some(match (shapes.kind(id), shapes.children(id)) {
            (Steps | FormulaItem, _) => LeanNode::NoExpression,
            (NameRef, &[name]) => LeanNode::Name(shapes.text(name)),
            (Literal, &[token]) => match shapes.kind(token) {
                True => LeanNode::Bool(true),
                False => LeanNode::Bool(false),
                Number => LeanNode::Number(shapes.text(token)),
                _ => return None,
            },
            (Prefix, &[token, operand]) => {
                LeanNode::Prefix(shapes.kind(token).operator()?, operand as usize)
            }
            (Prefix, &[token, steps, operand])
                if shapes.kind(token) == Operator(Op::Next)
                    && matches!(shapes.children(steps), &[only] if shapes.kind(only) == Strong) =>
            {
                LeanNode::StrongNext(operand as usize)
            }
            (Chain, children) => LeanNode::Chain(LeanChain { shapes, children }),
            (Index, &[bus, index]) => LeanNode::Index { bus: bus as usize, index: index as usize },
            _ => return None,
        })
    }

    /// For each node, how often it is a child, up to 255.
    pub fn use_counts(&self) -> Vec<u8> {
        let mut counts = vec![0u8; self.root as usize];
        for &child in self.shapes.all_children() {
            counts[child as usize] = counts[child as usize].saturating_add(1);
        }
        counts
    }

    /// The children of each item.
    fn items(&self) -> impl Iterator<Item = &[Id]> {
        let children = self.shapes.children(self.root).iter();
        children.filter(|&&id| self.shapes.kind(id).is_item()).map(|&id| self.shapes.children(id))
    }

    /// The positions of the items of a section of formulas.
    pub fn formulas(&self) -> impl Iterator<Item = usize> {
        self.items().map(|children| children[0] as usize)
    }

    /// The names that the items of a section of signals declare, unless one is a bus.
    pub fn lone_signals(&self) -> Option<Vec<&'a str>> {
        let name = |children: &[Id]| match *children {
            [name] => Some(self.shapes.text(self.shapes.children(name)[0])),
            _ => None,
        };
        self.items().map(name).collect()
    }
}

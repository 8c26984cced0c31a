//! Builds rowan's green trees with hash-consing: equal subtrees are one allocation.
//!
//! Rowan's `GreenNodeBuilder` shares only nodes of up to three children, and cannot take back what
//! the parser tried. It also rehashes each node in depth, which is quadratic in the nesting.
//!
//! Most nodes are the first to be built on their newest child, and are found through that child.
//! Only the others enter the hash table.

use std::hash::BuildHasher;
use std::num::NonZeroU32;
use std::ptr;

use rowan::{GreenNode, GreenNodeData, GreenToken, GreenTokenData, NodeOrToken};
use rustc_hash::FxBuildHasher;

use crate::hash_index::HashIndex;
use crate::{SyntaxKind, Tree};

/// A position among the finished elements, at which a node can start.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

/// A distinct token or subtree. Parents have greater ids than their children.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct GreenId(u32);

const SPACE: GreenId = GreenId(0);

struct Interned {
    green: NodeOrToken<GreenNode, GreenToken>,
    depth: u32,
    /// The first node that has this element as its newest child.
    first_parent: Option<NonZeroU32>,
}

impl Interned {
    fn is(&self, other: NodeOrToken<&GreenNodeData, &GreenTokenData>) -> bool {
        match (&self.green, other) {
            (NodeOrToken::Node(own), NodeOrToken::Node(other)) => ptr::eq(&**own, other),
            (NodeOrToken::Token(own), NodeOrToken::Token(other)) => ptr::eq(&**own, other),
            _ => false,
        }
    }
}

#[derive(Default)]
pub(crate) struct TreeBuilder {
    elements: Vec<Interned>,
    tokens: HashIndex<GreenId>,
    nodes: HashIndex<GreenId>,
    /// The finished elements that have no parent yet.
    stack: Vec<GreenId>,
}

impl TreeBuilder {
    pub fn new() -> TreeBuilder {
        let mut builder = TreeBuilder::default();
        builder.token(SyntaxKind::Whitespace, " ");
        builder.stack.clear();
        builder
    }

    pub fn mark(&self) -> Mark {
        Mark(self.stack.len())
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.stack.truncate(mark.0);
    }

    pub fn space(&mut self) {
        self.stack.push(SPACE);
    }

    pub fn token(&mut self, kind: SyntaxKind, text: &str) {
        let TreeBuilder { elements, tokens, stack, .. } = self;
        let (kind, hash) = (kind.raw(), FxBuildHasher.hash_one(text.as_bytes()) as u32);
        let is_equal = |id: GreenId| {
            let token = elements[id.0 as usize].green.as_token();
            token.is_some_and(|token| token.kind() == kind && token.text() == text)
        };
        let id = tokens.find(hash, is_equal).unwrap_or_else(|| {
            let green = GreenToken::new(kind, text).into();
            let id = GreenId(elements.len() as u32);
            elements.push(Interned { green, depth: 0, first_parent: None });
            tokens.insert(hash, id);
            id
        });
        stack.push(id);
    }

    /// Makes a node of everything since `mark`.
    pub fn node(&mut self, mark: Mark, kind: SyntaxKind) {
        let id = self.intern_node(mark, kind.raw());
        self.stack.truncate(mark.0);
        self.stack.push(id);
    }

    fn intern_node(&mut self, mark: Mark, kind: rowan::SyntaxKind) -> GreenId {
        let own = &self.stack[mark.0..];
        let is_equal = |id: GreenId| {
            self.elements[id.0 as usize].green.as_node().is_some_and(|node| {
                let mut pairs = node.children().zip(own);
                node.kind() == kind
                    && node.children().len() == own.len()
                    && pairs.all(|(child, id)| self.elements[id.0 as usize].is(child))
            })
        };
        if let Some(&GreenId(newest)) = own.iter().max() {
            match self.elements[newest as usize].first_parent.map(|id| GreenId(id.get())) {
                Some(parent) if is_equal(parent) => return parent,
                Some(_) => {}
                None => {
                    let parent = self.new_node(mark, kind);
                    self.elements[newest as usize].first_parent = NonZeroU32::new(parent.0);
                    return parent;
                }
            }
        }
        let hash = FxBuildHasher.hash_one(own) as u32;
        self.nodes.find(hash, is_equal).unwrap_or_else(|| {
            let id = self.new_node(mark, kind);
            self.nodes.insert(hash, id);
            id
        })
    }

    fn new_node(&mut self, mark: Mark, kind: rowan::SyntaxKind) -> GreenId {
        let own = &self.stack[mark.0..];
        let parts = own.iter().map(|id| &self.elements[id.0 as usize]);
        self.elements.push(Interned {
            depth: parts.clone().map(|part| part.depth).max().unwrap_or(0) + 1,
            green: GreenNode::new(kind, parts.map(|part| part.green.clone())).into(),
            first_parent: None,
        });
        GreenId(self.elements.len() as u32 - 1)
    }

    /// The node that was finished last.
    pub fn last(&self) -> GreenId {
        self.stack[self.stack.len() - 1]
    }

    pub fn repeat(&mut self, node: GreenId) {
        self.stack.push(node);
    }

    /// Wraps everything built in one node.
    pub fn finish(mut self, kind: SyntaxKind) -> Tree {
        self.node(Mark(0), kind);
        let Interned { green, depth, .. } = &self.elements[self.last().0 as usize];
        Tree::new(green.as_node().expect("a node was just made").clone(), *depth)
    }
}

impl Drop for TreeBuilder {
    /// Parents go first, so that rowan does not recurse into a node that the parser took back.
    fn drop(&mut self) {
        while self.elements.pop().is_some() {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_node_that_the_parser_took_back_leaves_the_tree_whole() {
        let mut builder = TreeBuilder::new();
        let start = builder.mark();
        builder.token(SyntaxKind::Ident, "a");
        (0..200_000).for_each(|_| builder.node(start, SyntaxKind::Paren));
        builder.rewind(start);
        builder.token(SyntaxKind::Ident, "a");
        builder.node(start, SyntaxKind::Paren);
        let tree = builder.finish(SyntaxKind::Root);
        assert_eq!((tree.root().text().as_str(), tree.depth()), ("a", 2));
    }
}

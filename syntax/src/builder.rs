//! Builds rowan's green trees with hash-consing: equal subtrees are one allocation.
//!
//! Rowan's `GreenNodeBuilder` shares only nodes of up to three children, and cannot take back what
//! the parser tried. It also rehashes each node in depth, which is quadratic in the nesting.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxBuildHasher;

use crate::{SyntaxKind, Tree};

/// A position among the finished elements, at which a node can start.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

/// A distinct token or subtree. Parents have greater ids than their children.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct GreenId(u32);

const SPACE: GreenId = GreenId(0);

struct Interned {
    green: NodeOrToken<GreenNode, GreenToken>,
    depth: u32,
    /// Where its children start in `TreeBuilder::children`.
    first_child: u32,
}

#[derive(Default)]
pub(crate) struct TreeBuilder {
    elements: Vec<Interned>,
    children: Vec<GreenId>,
    /// Each id with its hash, so that a table grows without reading the elements.
    tokens: HashTable<(u32, GreenId)>,
    nodes: HashTable<(u32, GreenId)>,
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
        let id = find(tokens, hash, is_equal).unwrap_or_else(|| {
            let green = GreenToken::new(kind, text).into();
            insert(tokens, hash, elements, Interned { green, depth: 0, first_child: 0 })
        });
        stack.push(id);
    }

    /// Makes a node of everything since `mark`.
    pub fn node(&mut self, mark: Mark, kind: SyntaxKind) {
        let TreeBuilder { elements, children, nodes, stack, .. } = self;
        let (kind, own) = (kind.raw(), &stack[mark.0..]);
        let hash = FxBuildHasher.hash_one(own) as u32;
        let is_equal = |id: GreenId| {
            let Interned { green, first_child, .. } = &elements[id.0 as usize];
            green.as_node().is_some_and(|it| it.kind() == kind && it.children().len() == own.len())
                && children[*first_child as usize..].starts_with(own)
        };
        let id = find(nodes, hash, is_equal).unwrap_or_else(|| {
            let parts = own.iter().map(|id| &elements[id.0 as usize]);
            let node = Interned {
                depth: parts.clone().map(|part| part.depth).max().unwrap_or(0) + 1,
                green: GreenNode::new(kind, parts.map(|part| part.green.clone())).into(),
                first_child: children.len() as u32,
            };
            children.extend_from_slice(own);
            insert(nodes, hash, elements, node)
        });
        stack.truncate(mark.0);
        stack.push(id);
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

fn find(
    table: &HashTable<(u32, GreenId)>,
    hash: u32,
    is_equal: impl Fn(GreenId) -> bool,
) -> Option<GreenId> {
    table.find(spread(hash), |&(known, id)| known == hash && is_equal(id)).map(|&(_, id)| id)
}

fn insert(
    table: &mut HashTable<(u32, GreenId)>,
    hash: u32,
    elements: &mut Vec<Interned>,
    element: Interned,
) -> GreenId {
    let id = GreenId(elements.len() as u32);
    elements.push(element);
    table.insert_unique(spread(hash), (hash, id), |&(known, _)| spread(known));
    id
}

/// A table looks at both ends of a hash.
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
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

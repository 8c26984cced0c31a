//! Builds green trees in which equal subtrees are shared.
//!
//! Generated specifications repeat themselves a great deal. Rowan's own builder shares only nodes
//! of up to three children and rehashes them in depth; this one works on small ids, and allocates
//! only for a subtree that it has not seen.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxBuildHasher;

use crate::SyntaxKind;

pub(crate) type Green = NodeOrToken<GreenNode, GreenToken>;

/// A position among the finished elements, at which a node can start.
#[derive(Clone, Copy)]
pub(crate) struct Mark(usize);

/// A finished node.
#[derive(Clone, Copy)]
pub(crate) struct Built(u32);

struct SharedNode {
    hash: u64,
    id: u32,
    /// Where the kind and the ids of the children stand in `Builder::shapes`.
    shape: u32,
    length: u32,
}

pub(crate) struct Builder<'a> {
    /// Parents follow their children, and are dropped first, so that no drop recurses.
    elements: Vec<Green>,
    depths: Vec<u32>,
    stack: Vec<u32>,
    shapes: Vec<u32>,
    nodes: HashTable<SharedNode>,
    tokens: HashTable<(u8, &'a str, u32)>,
    last_token_of_kind: [(&'a str, u32); 256],
}

impl<'a> Builder<'a> {
    pub fn new() -> Builder<'a> {
        Builder {
            elements: Vec::new(),
            depths: Vec::new(),
            stack: Vec::new(),
            shapes: Vec::new(),
            nodes: HashTable::new(),
            tokens: HashTable::new(),
            last_token_of_kind: [("", 0); 256],
        }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.stack.len())
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.stack.truncate(mark.0);
    }

    #[inline]
    pub fn token(&mut self, kind: SyntaxKind, text: &'a str) {
        let raw = kind.raw();
        let (last, id) = self.last_token_of_kind[usize::from(raw)];
        let same = match (last.as_bytes(), text.as_bytes()) {
            ([a], [b]) => a == b,
            ([a, b], [c, d]) => a == c && b == d,
            _ => false,
        };
        let id = if same { id } else { self.intern_token(raw, text) };
        self.stack.push(id);
    }

    fn intern_token(&mut self, raw: u8, text: &'a str) -> u32 {
        let hash = FxBuildHasher.hash_one(text.as_bytes());
        let id = match self.tokens.find(hash, |known| known.0 == raw && known.1 == text) {
            Some(known) => known.2,
            None => {
                let id = self.add(GreenToken::new(rowan::SyntaxKind(raw.into()), text).into(), 0);
                self.tokens.insert_unique(hash, (raw, text, id), |known| {
                    FxBuildHasher.hash_one(known.1.as_bytes())
                });
                id
            }
        };
        self.last_token_of_kind[usize::from(raw)] = (text, id);
        id
    }

    /// Makes a node of everything since `mark`.
    pub fn node(&mut self, mark: Mark, kind: SyntaxKind) {
        self.stack.push(kind.raw().into());
        let shape = &self.stack[mark.0..];
        let hash = FxBuildHasher.hash_one(shape);
        let known = self.nodes.find(hash, |known| {
            known.hash == hash
                && self.shapes[known.shape as usize..][..known.length as usize] == *shape
        });
        let id = match known {
            Some(known) => known.id,
            None => {
                let (start, length) = (self.shapes.len() as u32, shape.len() as u32);
                self.shapes.extend_from_slice(shape);
                let children = shape[..shape.len() - 1].iter().map(|&child| child as usize);
                let depth = children.clone().map(|child| self.depths[child]).max().unwrap_or(0) + 1;
                let greens = children.map(|child| self.elements[child].clone());
                let id = self.add(
                    GreenNode::new(rowan::SyntaxKind(kind.raw().into()), greens).into(),
                    depth,
                );
                self.nodes.insert_unique(
                    hash,
                    SharedNode { hash, id, shape: start, length },
                    |known| known.hash,
                );
                id
            }
        };
        self.stack.truncate(mark.0);
        self.stack.push(id);
    }

    /// The node that was finished last.
    pub fn last(&self) -> Built {
        Built(self.stack[self.stack.len() - 1])
    }

    pub fn depth(&self, node: Built) -> u32 {
        self.depths[node.0 as usize]
    }

    pub fn repeat(&mut self, node: Built) {
        self.stack.push(node.0);
    }

    fn add(&mut self, element: Green, depth: u32) -> u32 {
        self.elements.push(element);
        self.depths.push(depth);
        self.elements.len() as u32 - 1
    }

    /// Wraps everything built in one node.
    pub fn finish(mut self, kind: SyntaxKind) -> crate::Tree {
        self.node(Mark(0), kind);
        let id = self.stack[0] as usize;
        let green = self.elements[id].as_node().expect("the last element built is a node").clone();
        crate::Tree::new(green, self.depths[id])
    }
}

impl Drop for Builder<'_> {
    fn drop(&mut self) {
        while self.elements.pop().is_some() {}
    }
}

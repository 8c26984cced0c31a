//! The distinct tokens and subtrees of a text as small ids, and the green tree made of them.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxBuildHasher;

use crate::{SyntaxKind, Tree};

pub(crate) type Green = NodeOrToken<GreenNode, GreenToken>;

/// Parents have greater ids than their children.
pub(crate) type Id = u32;

/// The token of one space, which every table starts with.
pub(crate) const SPACE: Id = 0;
/// A token is nobody's parent.
const NO_PARENT: Id = SPACE;

const IDS_PER_TABLE: usize = 8192;

#[derive(Clone, Copy)]
struct Shape {
    kind: u8,
    /// 0 for a token.
    depth: u32,
    /// For a node, where its children stand in `Shapes::children`; for a token, where its text
    /// stands in `Shapes::texts`.
    start: u32,
    length: u32,
    /// The first node that has this as its newest child. Most nodes are found, or known to be new,
    /// by this alone.
    first_parent: Id,
    /// How often it is a child.
    uses: u32,
}

impl Shape {
    #[inline]
    fn new(kind: u8, depth: u32, start: u32, length: u32) -> Shape {
        Shape { kind, depth, start, length, first_parent: NO_PARENT, uses: 0 }
    }

    #[inline]
    fn children(self, all: &[Id]) -> &[Id] {
        &all[self.start as usize..][..self.length as usize]
    }
}

pub(crate) struct Shapes<'a> {
    shapes: Vec<Shape>,
    children: Vec<Id>,
    texts: Vec<&'a str>,
    /// The hash and id of each node that is nobody's first parent, in the table that its newest
    /// child picks. New nodes mostly have new children, so the tables in use stay in the cache.
    nodes: Vec<HashTable<(u32, Id)>>,
    /// The hash and id of each token.
    tokens: HashTable<(u32, Id)>,
}

impl<'a> Shapes<'a> {
    /// With room for a file of a page or two.
    pub fn new() -> Shapes<'a> {
        let mut shapes = Shapes {
            shapes: Vec::with_capacity(512),
            children: Vec::with_capacity(2048),
            texts: Vec::with_capacity(128),
            nodes: vec![HashTable::with_capacity(128)],
            tokens: HashTable::with_capacity(128),
        };
        shapes.token(SyntaxKind::Whitespace.raw(), " ");
        shapes
    }

    pub fn depth(&self, id: Id) -> u32 {
        self.shapes[id as usize].depth
    }

    #[inline(never)]
    pub fn token(&mut self, kind: u8, text: &'a str) -> Id {
        let hash = FxBuildHasher.hash_one(text.as_bytes()) as u32;
        let is_same = |&(_, id): &(u32, Id)| {
            let known = self.shapes[id as usize];
            known.kind == kind && self.texts[known.start as usize] == text
        };
        if let Some(known) = self.tokens.find(spread(hash), is_same) {
            return known.1;
        }
        let (id, start) = (self.shapes.len() as Id, self.texts.len() as u32);
        self.texts.push(text);
        self.shapes.push(Shape::new(kind, 0, start, 0));
        self.tokens.insert_unique(spread(hash), (hash, id), |known| spread(known.0));
        id
    }

    #[inline]
    pub fn node(&mut self, kind: u8, children: &[Id]) -> Id {
        // Names, prefixes, parentheses and single operators each get code without loops.
        match *children {
            [a] => self.intern(kind, &[a]),
            [a, b] => self.intern(kind, &[a, b]),
            [a, b, c] => self.intern(kind, &[a, b, c]),
            [a, b, c, d, e] => self.intern(kind, &[a, b, c, d, e]),
            _ => self.intern(kind, children),
        }
    }

    /// The node of this kind around one child, if that is the child's first parent.
    #[inline]
    pub fn known_wrapper(&self, kind: u8, child: Id) -> Option<Id> {
        let first = self.shapes[child as usize].first_parent;
        let parent = self.shapes[first as usize];
        // Its newest child is `child`, so an only child is that. `NO_PARENT` has no children.
        (parent.kind == kind && parent.length == 1).then_some(first)
    }

    #[inline(always)]
    fn intern(&mut self, kind: u8, children: &[Id]) -> Id {
        let id = self.shapes.len() as Id;
        let newest = children.iter().fold(SPACE, |newest, &child| newest.max(child)) as usize;
        let is_equal = |id: Id| {
            let known = self.shapes[id as usize];
            known.kind == kind && known.children(&self.children) == children
        };
        // A declaration comes once, so it leaves the first place to the uses of its name.
        let may_be_first = kind != SyntaxKind::Name.raw();
        match self.shapes[newest].first_parent {
            NO_PARENT if may_be_first => self.shapes[newest].first_parent = id,
            first if may_be_first && is_equal(first) => return first,
            _ => {
                let hash = FxBuildHasher.hash_one(children) as u32;
                let is_same = |&(known, id): &(u32, Id)| known == hash && is_equal(id);
                if self.nodes.len() <= newest / IDS_PER_TABLE {
                    self.nodes.resize_with(newest / IDS_PER_TABLE + 1, HashTable::new);
                }
                let table = &mut self.nodes[newest / IDS_PER_TABLE];
                if table.len() == table.capacity() {
                    // Growing fourfold halves the rehashing.
                    table.reserve(3 * table.len(), |known| spread(known.0));
                }
                match table.entry(spread(hash), is_same, |known| spread(known.0)) {
                    Entry::Occupied(known) => return known.get().1,
                    Entry::Vacant(place) => place.insert((hash, id)),
                };
            }
        }
        let (start, length) = (self.children.len() as u32, children.len() as u32);
        let mut deepest = 0;
        for &child in children {
            let child = &mut self.shapes[child as usize];
            (child.uses, deepest) = (child.uses + 1, deepest.max(child.depth));
        }
        self.children.extend_from_slice(children);
        self.shapes.push(Shape::new(kind, deepest + 1, start, length));
        id
    }

    /// Allocates each shape once, and returns the tree of the node `root`.
    pub fn into_tree(self, root: Id) -> Tree {
        let Shapes { mut shapes, children, texts, .. } = { self };
        shapes[root as usize].uses += 1;
        // The last use takes a subtree instead of sharing it, so nothing is left to drop.
        let mut greens: Vec<Option<Green>> = Vec::with_capacity(shapes.len());
        let mut parts = Vec::new();
        for id in 0..shapes.len() {
            let shape = shapes[id];
            let kind = rowan::SyntaxKind(shape.kind.into());
            if shape.depth == 0 {
                greens.push(Some(GreenToken::new(kind, texts[shape.start as usize]).into()));
                continue;
            }
            parts.extend(shape.children(&children).iter().map(|&child| {
                let (green, uses) = (&mut greens[child as usize], &mut shapes[child as usize].uses);
                *uses -= 1;
                let part = if *uses == 0 { green.take() } else { green.clone() };
                part.expect("its uses were counted")
            }));
            let node = GreenNode::new(kind, parts.drain(..));
            if shape.uses == 0 {
                // The parser took it back. It may be deep, and a `Tree` has the stack to drop it.
                drop(Tree::new(node, shape.depth));
                greens.push(None);
            } else {
                greens.push(Some(node.into()));
            }
        }
        let green = greens[root as usize].take().and_then(Green::into_node);
        Tree::new(green.expect("the root is a node"), shapes[root as usize].depth)
    }
}

/// A table looks at both ends of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nested(shapes: &mut Shapes<'_>, depth: usize) -> Vec<Id> {
        let name = shapes.token(SyntaxKind::Ident.raw(), "a");
        let wrap = |&inner: &Id| Some(shapes.node(SyntaxKind::Paren.raw(), &[inner]));
        std::iter::successors(Some(name), wrap).take(depth).collect()
    }

    #[test]
    fn equal_nodes_get_one_id_in_every_table() {
        let mut shapes = Shapes::new();
        let children = nested(&mut shapes, 3 * IDS_PER_TABLE);
        let parents = |shapes: &mut Shapes<'_>| -> Vec<Id> {
            let parent = |&child: &Id| shapes.node(SyntaxKind::Chain.raw(), &[SPACE, child]);
            children.iter().rev().map(parent).collect()
        };
        let first = parents(&mut shapes);
        assert!(first.is_sorted_by(|earlier, later| earlier < later));
        assert_eq!(parents(&mut shapes), first);
    }

    #[test]
    fn a_deep_node_that_the_parser_took_back_leaves_the_tree_whole() {
        let mut shapes = Shapes::new();
        let used = nested(&mut shapes, 200_000)[2];
        let root = shapes.node(SyntaxKind::Root.raw(), &[used, SPACE, used]);
        assert_eq!(shapes.into_tree(root).root().text(), "a a");
    }
}

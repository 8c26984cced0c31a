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
}

impl Shape {
    #[inline]
    fn children(self, all: &[Id]) -> &[Id] {
        &all[self.start as usize..][..self.length as usize]
    }
}

pub(crate) struct Shapes<'a> {
    shapes: Vec<Shape>,
    children: Vec<Id>,
    texts: Vec<&'a str>,
    /// The hash and id of each node that is nobody's first parent.
    nodes: HashTable<(u32, Id)>,
    /// The same for each token.
    tokens: HashTable<(u32, Id)>,
}

impl<'a> Shapes<'a> {
    /// With room for a file of a page or two.
    pub fn new() -> Shapes<'a> {
        let mut shapes = Shapes {
            shapes: Vec::with_capacity(512),
            children: Vec::with_capacity(2048),
            texts: Vec::with_capacity(128),
            nodes: HashTable::with_capacity(128),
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
        self.shapes.push(Shape { kind, depth: 0, start, length: 0, first_parent: NO_PARENT });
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
                match self.nodes.entry(spread(hash), is_same, |known| spread(known.0)) {
                    Entry::Occupied(known) => return known.get().1,
                    Entry::Vacant(place) => place.insert((hash, id)),
                };
            }
        }
        let (start, length) = (self.children.len() as u32, children.len() as u32);
        let depth = 1 + children.iter().fold(0, |depth, &child| depth.max(self.depth(child)));
        self.children.extend_from_slice(children);
        self.shapes.push(Shape { kind, depth, start, length, first_parent: NO_PARENT });
        id
    }

    /// Allocates each shape below the node `root` once.
    pub fn into_tree(self, root: Id) -> Tree {
        let Shapes { shapes, children, texts, .. } = { self };
        let shapes = &shapes[..=root as usize];
        // The last use takes a subtree instead of sharing it, so nothing is left to drop.
        let mut uses = count_uses(shapes, &children);
        let mut greens: Vec<Option<Green>> = Vec::with_capacity(shapes.len());
        let mut parts = Vec::new();
        for (id, &shape) in shapes.iter().enumerate() {
            let kind = rowan::SyntaxKind(shape.kind.into());
            let green = if uses[id] == 0 {
                None
            } else if shape.depth == 0 {
                Some(GreenToken::new(kind, texts[shape.start as usize]).into())
            } else {
                parts.extend(shape.children(&children).iter().map(|&child| {
                    let (green, uses) = (&mut greens[child as usize], &mut uses[child as usize]);
                    *uses -= 1;
                    let part = if *uses == 0 { green.take() } else { green.clone() };
                    part.expect("its uses were counted")
                }));
                Some(GreenNode::new(kind, parts.drain(..)).into())
            };
            greens.push(green);
        }
        let green = greens.pop().flatten().and_then(Green::into_node).expect("the root is a node");
        Tree::new(green, shapes[root as usize].depth)
    }
}

/// How often each shape is a child in the tree of the last one, which counts as used once.
fn count_uses(shapes: &[Shape], children: &[Id]) -> Vec<u32> {
    let mut uses = vec![0; shapes.len()];
    uses[shapes.len() - 1] = 1;
    for (id, shape) in shapes.iter().enumerate().rev() {
        if uses[id] > 0 && shape.depth > 0 {
            shape.children(children).iter().for_each(|&child| uses[child as usize] += 1);
        }
    }
    uses
}

/// A table looks at both ends of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

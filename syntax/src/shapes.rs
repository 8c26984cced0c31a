//! The distinct tokens and subtrees of a text as small ids.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rowan::GreenToken;
use rustc_hash::FxBuildHasher;

use crate::greens::{Batch, GreenMaker, Planned};
use crate::{SplitTable, SyntaxKind, Tree};

/// Parents have greater ids than their children.
pub(crate) type Id = u32;

/// The token of one space, which every table starts with.
pub(crate) const SPACE: Id = 0;
/// A token is nobody's parent.
const NO_PARENT: Id = SPACE;

/// A text with fewer is not worth a second thread.
const CHILDREN_PER_BATCH: usize = 8192;

#[derive(Clone, Copy)]
struct Shape {
    kind: u8,
    /// For a node, where its children stand in `Shapes::children`; for a token, where its text
    /// stands in `Shapes::texts`.
    start: u32,
    /// As in [`Planned`].
    length: u32,
    /// The first node that has this as its newest child. Most nodes are found, or known to be new,
    /// by this alone.
    first_parent: Id,
    /// The kind of that node, if this is its only child.
    wrapper_kind: Option<u8>,
}

impl Shape {
    #[inline]
    fn new(kind: u8, start: u32, length: u32) -> Shape {
        Shape { kind, start, length, first_parent: NO_PARENT, wrapper_kind: None }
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
    /// The hash and id of each node that is nobody's first parent.
    nodes: SplitTable<(u32, Id)>,
    /// The hash and id of each token.
    tokens: HashTable<(u32, Id)>,
    /// Then rowan's elements are not made.
    is_lean: bool,
    maker: GreenMaker,
    /// How many shapes and children `maker` has been given.
    handed_shapes: usize,
    handed_children: usize,
    /// Those that it has not been given.
    new_tokens: Vec<GreenToken>,
}

impl<'a> Shapes<'a> {
    /// With the room that most texts of this length need.
    pub fn for_text_of(bytes: usize) -> Shapes<'a> {
        let bytes = bytes.clamp(8 << 10, 1 << 20);
        let mut shapes = Shapes {
            shapes: Vec::with_capacity(bytes / 16),
            children: Vec::with_capacity(bytes / 4),
            texts: Vec::with_capacity(128),
            nodes: SplitTable::default(),
            tokens: HashTable::with_capacity(128),
            is_lean: false,
            maker: GreenMaker::default(),
            handed_shapes: 0,
            handed_children: 0,
            new_tokens: Vec::with_capacity(128),
        };
        shapes.nodes.expect(bytes / 128);
        shapes.token(SyntaxKind::Whitespace.raw(), " ");
        shapes
    }

    /// Such a text is short, and may have a new name in each line.
    pub fn make_lean(&mut self, bytes: usize) {
        self.is_lean = true;
        let names = bytes.min(256 << 10) / 32;
        self.texts.reserve(names);
        self.tokens.reserve(names, |known| spread(known.0));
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
        self.shapes.push(Shape::new(kind, start, Planned::TOKEN));
        if !self.is_lean {
            self.new_tokens.push(GreenToken::new(rowan::SyntaxKind(kind.into()), text));
        }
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
            [a, b, c, d] => self.intern(kind, &[a, b, c, d]),
            [a, b, c, d, e] => self.intern(kind, &[a, b, c, d, e]),
            _ => self.intern(kind, children),
        }
    }

    /// The node of this kind around one child, if that is the child's first parent.
    #[inline]
    pub fn known_wrapper(&self, kind: u8, child: Id) -> Option<Id> {
        let child = self.shapes[child as usize];
        (child.wrapper_kind == Some(kind)).then_some(child.first_parent)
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
            NO_PARENT if may_be_first => {
                self.shapes[newest].first_parent = id;
                self.shapes[newest].wrapper_kind = (children.len() == 1).then_some(kind);
            }
            first if may_be_first && is_equal(first) => return first,
            _ => {
                let hash = FxBuildHasher.hash_one(children) as u32;
                let is_same = |&(known, id): &(u32, Id)| known == hash && is_equal(id);
                let table = self.nodes.table_for(newest, |known| spread(known.0));
                match table.entry(spread(hash), is_same, |known| spread(known.0)) {
                    Entry::Occupied(known) => return known.get().1,
                    Entry::Vacant(place) => place.insert((hash, id)),
                };
            }
        }
        let (start, length) = (self.children.len() as u32, children.len() as u32);
        self.children.extend_from_slice(children);
        self.shapes.push(Shape::new(kind, start, length));
        if self.children.len() >= self.handed_children + CHILDREN_PER_BATCH && !self.is_lean {
            self.hand_over();
        }
        id
    }

    #[inline]
    pub fn kind(&self, id: Id) -> SyntaxKind {
        SyntaxKind::from_raw(rowan::SyntaxKind(self.shapes[id as usize].kind.into()))
    }

    #[inline]
    pub fn is_token(&self, id: Id) -> bool {
        self.shapes[id as usize].length == Planned::TOKEN
    }

    #[inline]
    pub fn children(&self, node: Id) -> &[Id] {
        self.shapes[node as usize].children(&self.children)
    }

    pub fn all_children(&self) -> &[Id] {
        &self.children
    }

    #[inline]
    pub fn text(&self, token: Id) -> &'a str {
        self.texts[self.shapes[token as usize].start as usize]
    }

    #[cold]
    fn hand_over(&mut self) {
        let batch = self.next_batch();
        self.maker.add(batch);
    }

    fn next_batch(&mut self) -> Batch {
        let plan = |&Shape { kind, length, .. }: &Shape| Planned { kind, length };
        let elements = self.shapes[self.handed_shapes..].iter().map(plan).collect();
        let children = self.children[self.handed_children..].to_vec();
        (self.handed_shapes, self.handed_children) = (self.shapes.len(), self.children.len());
        Batch { elements, children, tokens: std::mem::take(&mut self.new_tokens) }
    }

    /// The tree of the node `root`, in which each shape is allocated once.
    pub fn into_tree(mut self, root: Id) -> Tree {
        let last = self.next_batch();
        self.maker.finish(last, root)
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
        let mut shapes = Shapes::for_text_of(0);
        let children = nested(&mut shapes, 3 * SplitTable::<Id>::IDS_PER_TABLE);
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
        let mut shapes = Shapes::for_text_of(0);
        let used = nested(&mut shapes, 200_000)[2];
        let root = shapes.node(SyntaxKind::Root.raw(), &[used, SPACE, used]);
        assert_eq!(shapes.into_tree(root).root().text(), "a a");
    }
}

//! Builds green trees in which equal subtrees are shared.
//!
//! Generated specifications repeat themselves a great deal. Rowan's own builder shares only nodes
//! of up to three children and rehashes them in depth; this one works on small ids, and at the end
//! allocates each distinct subtree once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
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

/// The id of the first element.
const SPACE: u32 = 0;
/// A token is nobody's parent.
const NO_PARENT: u32 = SPACE;

#[derive(Clone, Copy)]
struct Element {
    kind: u8,
    /// 0 for a token.
    depth: u32,
    /// For a node, where its children stand in `Builder::children`; for a token, where its text
    /// stands in `Builder::texts`.
    start: u32,
    length: u32,
    /// The first node that has this element as its newest child. Most nodes are found, or known to
    /// be new, by this alone.
    first_parent: u32,
}

impl Element {
    #[inline]
    fn children(self, all: &[u32]) -> &[u32] {
        &all[self.start as usize..][..self.length as usize]
    }
}

pub(crate) struct Builder<'a> {
    /// Parents follow their children.
    elements: Vec<Element>,
    children: Vec<u32>,
    texts: Vec<&'a str>,
    stack: Vec<u32>,
    /// The hash and id of each node that is nobody's first parent.
    nodes: HashTable<(u32, u32)>,
    tokens: HashTable<(u8, &'a str, u32)>,
    /// The packed text and id of the last short token of each kind.
    short_tokens: [(u32, u32); 256],
}

impl<'a> Builder<'a> {
    pub fn new() -> Builder<'a> {
        let mut builder = Builder {
            elements: Vec::new(),
            children: Vec::new(),
            texts: Vec::new(),
            stack: Vec::new(),
            nodes: HashTable::new(),
            tokens: HashTable::new(),
            short_tokens: [(0, 0); 256],
        };
        builder.intern_token(SyntaxKind::Whitespace.raw(), " ");
        builder
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.stack.len())
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.stack.truncate(mark.0);
    }

    #[inline]
    pub fn space(&mut self) {
        self.stack.push(SPACE);
    }

    #[inline(always)]
    pub fn token(&mut self, kind: SyntaxKind, text: &'a str) {
        let kind = kind.raw();
        let (last, id) = self.short_tokens[usize::from(kind)];
        let id = if packed(text) == Some(last) { id } else { self.intern_token(kind, text) };
        self.stack.push(id);
    }

    #[inline(never)]
    fn intern_token(&mut self, kind: u8, text: &'a str) -> u32 {
        let hash = |text: &str| FxBuildHasher.hash_one(text);
        let id = match self.tokens.find(hash(text), |known| known.0 == kind && known.1 == text) {
            Some(known) => known.2,
            None => {
                let (id, start) = (self.elements.len() as u32, self.texts.len() as u32);
                self.texts.push(text);
                self.elements.push(Element {
                    kind,
                    depth: 0,
                    start,
                    length: 0,
                    first_parent: NO_PARENT,
                });
                self.tokens.insert_unique(hash(text), (kind, text, id), |known| hash(known.1));
                id
            }
        };
        if let Some(text) = packed(text) {
            self.short_tokens[usize::from(kind)] = (text, id);
        }
        id
    }

    /// Makes a node of everything since `mark`.
    #[inline]
    pub fn node(&mut self, mark: Mark, kind: SyntaxKind) {
        let id = self.intern_node(mark, kind.raw());
        self.stack.truncate(mark.0);
        self.stack.push(id);
    }

    #[inline(always)]
    fn intern_node(&mut self, mark: Mark, kind: u8) -> u32 {
        let children = &self.stack[mark.0..];
        let id = self.elements.len() as u32;
        let newest = match *children {
            [only] => only,
            [first, second] => first.max(second),
            [first, second, third] => first.max(second).max(third),
            _ => children.iter().fold(SPACE, |newest, &child| newest.max(child)),
        } as usize;
        let is_equal = |id: u32| {
            let known = self.elements[id as usize];
            known.kind == kind
                && known.length as usize == children.len()
                && known.children(&self.children).iter().zip(children).all(|(a, b)| a == b)
        };
        match self.elements[newest].first_parent {
            NO_PARENT => self.elements[newest].first_parent = id,
            first if is_equal(first) => return first,
            _ => {
                let hash = FxBuildHasher.hash_one(children) as u32;
                let is_same = |&(known, id): &(u32, u32)| known == hash && is_equal(id);
                match self.nodes.entry(spread(hash), is_same, |known| spread(known.0)) {
                    Entry::Occupied(known) => return known.get().1,
                    Entry::Vacant(place) => place.insert((hash, id)),
                };
            }
        }
        let (start, length, mut depth) = (self.children.len() as u32, children.len() as u32, 1);
        self.children.extend(children.iter().map(|&child| {
            depth = depth.max(self.elements[child as usize].depth + 1);
            child
        }));
        self.elements.push(Element { kind, depth, start, length, first_parent: NO_PARENT });
        id
    }

    /// The node that was finished last.
    pub fn last(&self) -> Built {
        Built(self.stack[self.stack.len() - 1])
    }

    pub fn depth(&self, node: Built) -> u32 {
        self.elements[node.0 as usize].depth
    }

    pub fn repeat(&mut self, node: Built) {
        self.stack.push(node.0);
    }

    /// Wraps everything built in one node.
    pub fn finish(mut self, kind: SyntaxKind) -> crate::Tree {
        self.node(Mark(0), kind);
        let Builder { elements, children, texts, stack, .. } = { self };
        let elements = &elements[..=stack[0] as usize];
        // The last use takes an element instead of sharing it, so nothing is left to drop.
        let mut uses = count_uses(elements, &children);
        let mut greens: Vec<Option<Green>> = Vec::with_capacity(elements.len());
        let mut parts = Vec::new();
        for (id, &element) in elements.iter().enumerate() {
            let kind = rowan::SyntaxKind(element.kind.into());
            let green = if uses[id] == 0 {
                None
            } else if element.depth == 0 {
                Some(GreenToken::new(kind, texts[element.start as usize]).into())
            } else {
                parts.extend(element.children(&children).iter().map(|&child| {
                    let (green, uses) = (&mut greens[child as usize], &mut uses[child as usize]);
                    *uses -= 1;
                    if *uses == 0 { green.take() } else { green.clone() }
                        .expect("its uses were counted")
                }));
                Some(GreenNode::new(kind, parts.drain(..)).into())
            };
            greens.push(green);
        }
        let root = greens.pop().flatten().and_then(Green::into_node).expect("the root is a node");
        crate::Tree::new(root, elements[elements.len() - 1].depth)
    }
}

/// How often each element is a child in the tree of the last one, which counts as used once.
fn count_uses(elements: &[Element], children: &[u32]) -> Vec<u32> {
    let mut uses = vec![0; elements.len()];
    uses[elements.len() - 1] = 1;
    for (id, element) in elements.iter().enumerate().rev() {
        if uses[id] > 0 && element.depth > 0 {
            element.children(children).iter().for_each(|&child| uses[child as usize] += 1);
        }
    }
    uses
}

/// A text of one or two bytes as a number above 0.
#[inline]
fn packed(text: &str) -> Option<u32> {
    match *text.as_bytes() {
        [only] => Some(u32::from_be_bytes([0, 0, 1, only])),
        [first, second] => Some(u32::from_be_bytes([0, 1, first, second])),
        _ => None,
    }
}

/// A table looks at both ends of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

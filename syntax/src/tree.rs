//! Rowan's green trees, and cursors into them that know their offset.
//!
//! Unlike rowan's `SyntaxNode`, these cursors borrow instead of allocating, can cross threads, and
//! lend out the text of tokens for as long as the tree lives. No walk here recurses.

use std::fmt;

use rowan::{GreenNode, GreenNodeData, GreenTokenData, NodeOrToken, TextRange, TextSize};

use crate::SyntaxKind;

/// An owned subtree without a position.
#[derive(Clone)]
pub struct Tree {
    /// `None` only while it is dropped.
    green: Option<GreenNode>,
    /// At least the real depth: rowan recurses to drop and to compare.
    depth: u32,
}

impl Tree {
    pub(crate) fn new(green: GreenNode, depth: u32) -> Tree {
        Tree { green: Some(green), depth }
    }

    pub(crate) fn depth(&self) -> u32 {
        self.depth
    }

    pub fn root(&self) -> Node<'_> {
        Node { green: self.green.as_ref().expect("the tree is alive"), offset: TextSize::new(0) }
    }

    /// A node of this tree as a tree of its own.
    pub fn subtree(&self, node: Node<'_>) -> Tree {
        Tree::new(node.green.to_owned(), self.depth.min(node.green.text_len().into()))
    }

    /// Whether `node` has the same shape and text, wherever it stands.
    #[inline]
    pub fn equals(&self, node: Node<'_>) -> bool {
        let own = self.root().green;
        std::ptr::eq(own, node.green)
            || own.text_len() == node.green.text_len() && self.with_room(|| own == node.green)
    }

    fn with_room<T>(&self, f: impl FnOnce() -> T) -> T {
        const FRAME: usize = if cfg!(debug_assertions) { 2048 } else { 256 };
        crate::with_stack_of(self.depth as usize * FRAME, f)
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        let green = self.green.take();
        self.with_room(|| drop(green));
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Tree) -> bool {
        self.equals(other.root())
    }
}

impl Eq for Tree {}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.root().fmt(f)
    }
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    pub(crate) green: &'a GreenNodeData,
    offset: TextSize,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    green: &'a GreenTokenData,
    offset: TextSize,
}

pub type Element<'a> = NodeOrToken<Node<'a>, Token<'a>>;

#[derive(Clone)]
pub struct Children<'a> {
    greens: rowan::Children<'a>,
    offset: TextSize,
}

impl<'a> Iterator for Children<'a> {
    type Item = Element<'a>;

    #[inline]
    fn next(&mut self) -> Option<Element<'a>> {
        let (green, offset) = (self.greens.next()?, self.offset);
        self.offset += green.text_len();
        Some(match green {
            NodeOrToken::Node(green) => NodeOrToken::Node(Node { green, offset }),
            NodeOrToken::Token(green) => NodeOrToken::Token(Token { green, offset }),
        })
    }
}

impl<'a> Token<'a> {
    #[inline]
    pub fn kind(self) -> SyntaxKind {
        SyntaxKind::from_raw(self.green.kind())
    }

    #[inline]
    pub fn text(self) -> &'a str {
        self.green.text()
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::at(self.offset, self.green.text_len())
    }
}

impl<'a> Node<'a> {
    #[inline]
    pub fn kind(self) -> SyntaxKind {
        SyntaxKind::from_raw(self.green.kind())
    }

    #[inline]
    pub fn range(self) -> TextRange {
        TextRange::at(self.offset, self.green.text_len())
    }

    /// The same for nodes that share their storage, and so their shape and text. Never 0.
    #[inline]
    pub fn identity(self) -> usize {
        std::ptr::from_ref(self.green).addr()
    }

    #[inline]
    pub fn children(self) -> Children<'a> {
        Children { greens: self.green.children(), offset: self.offset }
    }

    #[inline]
    pub fn child_nodes(self) -> impl Iterator<Item = Node<'a>> + Clone {
        self.children().filter_map(NodeOrToken::into_node)
    }

    /// The direct tokens, without whitespace and comments.
    #[inline]
    pub fn child_tokens(self) -> impl Iterator<Item = Token<'a>> + Clone {
        self.children()
            .filter_map(NodeOrToken::into_token)
            .filter(|token| !token.kind().is_trivia())
    }

    pub fn child(self, kind: SyntaxKind) -> Option<Node<'a>> {
        self.child_nodes().find(|node| node.kind() == kind)
    }

    pub fn token(self, kind: SyntaxKind) -> Option<Token<'a>> {
        self.child_tokens().find(|token| token.kind() == kind)
    }

    /// Everything below the node that touches `range`, in source order, parents first.
    pub fn descendants_in(self, range: TextRange) -> impl Iterator<Item = Element<'a>> {
        let mut stack = vec![self.children()];
        std::iter::from_fn(move || {
            loop {
                let siblings = stack.last_mut()?;
                let start = siblings.offset;
                let Some(element) = siblings.next().filter(|_| start <= range.end()) else {
                    stack.pop();
                    continue;
                };
                if siblings.offset >= range.start() {
                    stack.extend(element.as_node().map(|node| node.children()));
                    return Some(element);
                }
            }
        })
    }

    pub fn descendants(self) -> impl Iterator<Item = Element<'a>> {
        self.descendants_in(self.range())
    }

    /// All tokens below the node, whitespace and comments too.
    pub fn tokens(self) -> impl Iterator<Item = Token<'a>> {
        self.descendants().filter_map(NodeOrToken::into_token)
    }

    /// Like [`Node::tokens`], but of a node that `skips` picks, only its direct tokens.
    pub fn tokens_skipping(
        self,
        mut skips: impl FnMut(Node<'a>) -> bool,
    ) -> impl Iterator<Item = Token<'a>> {
        let mut stack = vec![(self.children(), false)];
        std::iter::from_fn(move || {
            loop {
                let (siblings, is_skipped) = stack.last_mut()?;
                match siblings.next() {
                    Some(NodeOrToken::Token(token)) => return Some(token),
                    Some(NodeOrToken::Node(_)) if *is_skipped => {}
                    Some(NodeOrToken::Node(node)) => stack.push((node.children(), skips(node))),
                    None => drop(stack.pop()),
                }
            }
        })
    }

    /// The nodes around a range, from this one inwards.
    pub fn path_to(self, range: TextRange) -> Vec<Node<'a>> {
        std::iter::successors(Some(self), |node| {
            let before = node.child_nodes().take_while(|child| child.offset <= range.start());
            before.last().filter(|child| child.range().contains_range(range))
        })
        .collect()
    }

    /// The token that a cursor at `offset` means: of two that it touches, a word before an
    /// operator before the rest, and else the one on the right.
    pub fn token_at(self, offset: TextSize) -> Option<Token<'a>> {
        let touching =
            self.descendants_in(TextRange::empty(offset)).filter_map(NodeOrToken::into_token);
        touching.max_by_key(|token| match token.kind() {
            SyntaxKind::Whitespace | SyntaxKind::Comment => 0,
            _ if token
                .text()
                .ends_with(|c: char| c.is_ascii_alphanumeric() || "_@'".contains(c)) =>
            {
                if token.range().end() > offset { 4 } else { 2 }
            }
            SyntaxKind::Operator(_) if token.range().end() > offset => 3,
            _ => 1,
        })
    }

    pub fn text(self) -> String {
        self.tokens().map(Token::text).collect()
    }
}

/// The structure on one line, without whitespace and comments.
impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if matches!(self.kind(), SyntaxKind::Name | SyntaxKind::NameRef | SyntaxKind::Literal) {
            return f.write_str(&self.text());
        }
        write!(f, "{:?}<", self.kind())?;
        let shown = self
            .children()
            .filter(|child| !child.as_token().is_some_and(|token| token.kind().is_trivia()));
        for (index, child) in shown.enumerate() {
            f.write_str(if index > 0 { " " } else { "" })?;
            match child {
                NodeOrToken::Node(node) => crate::with_stack(|| node.fmt(f))?,
                NodeOrToken::Token(token) => f.write_str(token.text())?,
            }
        }
        f.write_str(">")
    }
}

//! The typed view of the tree. Any part may be missing, since any text parses.

use rowan::{NodeOrToken, TextRange};

use crate::tree::Children;
use crate::{Block, Field, Node, Op, Section, SyntaxKind, Token};

macro_rules! nodes {
    ($($name:ident)*) => {$(
        #[derive(Debug, Clone, Copy)]
        pub struct $name<'a>(pub Node<'a>);

        impl<'a> $name<'a> {
            #[inline]
            pub fn cast(node: Node<'a>) -> Option<Self> {
                (node.kind() == SyntaxKind::$name).then_some($name(node))
            }
        }
    )*};
}

macro_rules! choice {
    ($choice:ident: $($name:ident)*) => {
        nodes!($($name)*);

        #[derive(Debug, Clone, Copy)]
        pub enum $choice<'a> { $($name($name<'a>)),* }

        impl<'a> $choice<'a> {
            #[inline]
            pub fn cast(node: Node<'a>) -> Option<Self> {
                match node.kind() {
                    $(SyntaxKind::$name => Some($choice::$name($name(node))),)*
                    _ => None,
                }
            }

            #[inline]
            pub fn node(self) -> Node<'a> {
                match self { $($choice::$name(it) => it.0),* }
            }
        }
    };
}

nodes!(BlockNode FieldNode SectionNode Clause Variant Steps Binding);
choice!(Item: Import Parameter Definition Enum Signal Component FormulaItem);
choice!(Expr: NameRef Literal Paren Chain Prefix Big Call Index Set Range Size);

/// The expressions directly below a node.
#[inline]
pub fn expressions(node: Node<'_>) -> impl Iterator<Item = Expr<'_>> + Clone {
    node.child_nodes().filter_map(Expr::cast)
}

#[inline]
fn first_token(node: Node<'_>) -> Token<'_> {
    node.child_tokens().next().expect("the parser opens this kind of node at a token")
}

fn names(node: Node<'_>) -> impl Iterator<Item = Token<'_>> {
    node.child_nodes().filter(|child| child.kind() == SyntaxKind::Name).map(first_token)
}

/// Whether a syntax error leaves the meaning of an item or field open.
pub fn is_broken(node: Node<'_>) -> bool {
    node.child(SyntaxKind::Error).is_some()
}

#[derive(Debug, Clone, Copy)]
pub struct File<'a>(pub Node<'a>);

impl<'a> File<'a> {
    pub fn blocks(self) -> impl Iterator<Item = BlockNode<'a>> {
        self.0.child_nodes().filter_map(BlockNode::cast)
    }

    pub fn block(self, block: Block) -> Option<BlockNode<'a>> {
        self.blocks().find(|node| node.block() == Some(block))
    }

    pub fn sections(self) -> impl Iterator<Item = SectionNode<'a>> {
        self.blocks().flat_map(BlockNode::sections)
    }

    /// Whether it has GLOBAL and no other block, and no parameters.
    pub fn is_library(self) -> bool {
        let fits = |node: SectionNode<'_>| {
            node.section().in_global() && node.section() != Section::Parameters
        };
        self.block(Block::Global).is_some()
            && self.blocks().all(|node| !matches!(node.block(), Some(Block::Info | Block::Main)))
            && self.sections().all(fits)
    }

    /// The keyword of the first SCENARIOS after MAIN. Nothing after it changes the expansion.
    pub fn scenarios_keyword(self) -> Option<Token<'a>> {
        let mut later = self.blocks().skip_while(|node| node.block() != Some(Block::Main));
        later.find(|node| node.block() == Some(Block::Scenarios))?.keyword()
    }

    pub fn trailer(self) -> Option<Token<'a>> {
        self.0.token(SyntaxKind::Trailer)
    }
}

impl<'a> BlockNode<'a> {
    pub fn keyword(self) -> Option<Token<'a>> {
        self.0
            .child_tokens()
            .next()
            .filter(|token| matches!(token.kind(), SyntaxKind::BlockKeyword(_)))
    }

    /// `None` for sections that stand outside any block.
    pub fn block(self) -> Option<Block> {
        match self.keyword()?.kind() {
            SyntaxKind::BlockKeyword(block) => Some(block),
            _ => None,
        }
    }

    pub fn sections(self) -> impl Iterator<Item = SectionNode<'a>> {
        self.0.child_nodes().filter_map(SectionNode::cast)
    }

    pub fn fields(self) -> impl Iterator<Item = FieldNode<'a>> {
        self.0.child_nodes().filter_map(FieldNode::cast)
    }
}

impl<'a> FieldNode<'a> {
    pub fn keyword(self) -> Token<'a> {
        first_token(self.0)
    }

    pub fn field(self) -> Field {
        match self.keyword().kind() {
            SyntaxKind::FieldKeyword(field) => field,
            _ => unreachable!("a field starts with its keyword"),
        }
    }

    /// The tokens between the `:` and the `;`.
    pub fn value(self) -> impl Iterator<Item = Token<'a>> + Clone {
        let after_colon =
            self.0.child_tokens().skip(1).skip_while(|token| token.kind() == SyntaxKind::Colon);
        after_colon.filter(|token| token.kind() != SyntaxKind::Semicolon)
    }

    pub fn value_range(self) -> Option<TextRange> {
        self.value().map(Token::range).reduce(TextRange::cover)
    }
}

impl<'a> SectionNode<'a> {
    pub fn keyword(self) -> Token<'a> {
        first_token(self.0)
    }

    pub fn section(self) -> Section {
        match self.keyword().kind() {
            SyntaxKind::SectionKeyword(section) => section,
            _ => unreachable!("a section starts with its keyword"),
        }
    }

    pub fn items(self) -> impl Iterator<Item = Item<'a>> {
        self.0.child_nodes().filter_map(Item::cast)
    }
}

impl<'a> Item<'a> {
    pub fn name(self) -> Option<Token<'a>> {
        names(self.node()).next()
    }

    /// The string or bare name that says which file an import or a component means.
    pub fn path(self) -> Option<Token<'a>> {
        match self {
            Item::Import(it) => it.0.token(SyntaxKind::String).or(it.0.token(SyntaxKind::Ident)),
            Item::Component(it) => it.0.token(SyntaxKind::String),
            _ => None,
        }
    }
}

impl<'a> Component<'a> {
    pub fn binders(self) -> impl Iterator<Item = Expr<'a>> {
        Big(self.0).binders()
    }

    pub fn bindings(self) -> impl Iterator<Item = Binding<'a>> {
        let list = self.0.child(SyntaxKind::Bindings);
        list.into_iter().flat_map(Node::child_nodes).filter_map(Binding::cast)
    }
}

impl<'a> Binding<'a> {
    /// Of a parameter or signal of the component.
    pub fn name(self) -> Token<'a> {
        names(self.0).next().expect("a binding starts with a name")
    }

    pub fn value(self) -> Option<Expr<'a>> {
        expressions(self.0).next()
    }
}

impl<'a> Parameter<'a> {
    pub fn value(self) -> Option<Expr<'a>> {
        expressions(self.0).next()
    }
}

impl<'a> Definition<'a> {
    /// `None` for a constant.
    pub fn arguments(self) -> Option<impl Iterator<Item = Token<'a>>> {
        self.0.child(SyntaxKind::Arguments).map(names)
    }

    pub fn clauses(self) -> impl Iterator<Item = Clause<'a>> {
        self.0.child_nodes().filter_map(Clause::cast)
    }
}

impl<'a> Clause<'a> {
    pub fn otherwise(self) -> Option<Token<'a>> {
        self.0.token(SyntaxKind::Otherwise)
    }

    pub fn guard(self) -> Option<Expr<'a>> {
        let colon = self.0.token(SyntaxKind::Colon)?;
        expressions(self.0)
            .next()
            .filter(|guard| guard.node().range().start() < colon.range().start())
    }

    pub fn value(self) -> Option<Expr<'a>> {
        expressions(self.0).nth(usize::from(self.guard().is_some()))
    }
}

impl<'a> Enum<'a> {
    pub fn variants(self) -> impl Iterator<Item = Variant<'a>> {
        self.0.child_nodes().filter_map(Variant::cast)
    }
}

impl<'a> Variant<'a> {
    pub fn name(self) -> Option<Token<'a>> {
        names(self.0).next()
    }

    pub fn patterns(self) -> impl Iterator<Item = Token<'a>> {
        self.0.child_tokens().filter(|token| token.kind() == SyntaxKind::Bits)
    }
}

impl<'a> Signal<'a> {
    /// The name, if the declaration is nothing else: no bus, and not broken.
    #[inline]
    pub fn lone_name(self) -> Option<Token<'a>> {
        let mut children = self.0.children();
        let name = children.next()?.into_node().filter(|node| node.kind() == SyntaxKind::Name)?;
        let is_filler = |kind: SyntaxKind| kind == SyntaxKind::Semicolon || kind.is_trivia();
        children
            .all(|child| child.as_token().is_some_and(|token| is_filler(token.kind())))
            .then(|| first_token(name))
    }

    pub fn enum_name(self) -> Option<NameRef<'a>> {
        NameRef::cast(self.0.child_nodes().next()?)
    }

    /// The width of a bus or the length of an array. `Some` with brackets, even if they are empty.
    pub fn size(self) -> Option<Option<Expr<'a>>> {
        let position = usize::from(self.enum_name().is_some());
        self.0.token(SyntaxKind::LBracket).map(|_| expressions(self.0).nth(position))
    }

    /// The least and the largest value of a number.
    pub fn bounds(self) -> Option<[Option<Expr<'a>>; 2]> {
        let mut bounds = expressions(self.0.child(SyntaxKind::Bounds)?);
        Some([bounds.next(), bounds.next()])
    }
}

impl<'a> FormulaItem<'a> {
    /// Of a scenario.
    pub fn title(self) -> Option<Token<'a>> {
        self.0.token(SyntaxKind::String)
    }

    pub fn formula(self) -> Option<Expr<'a>> {
        expressions(self.0).next()
    }
}

impl<'a> Expr<'a> {
    pub fn without_parentheses(mut self) -> Expr<'a> {
        while let Expr::Paren(paren) = self
            && let Some(inner) = paren.inner()
        {
            self = inner;
        }
        self
    }
}

impl<'a> NameRef<'a> {
    #[inline]
    pub fn token(self) -> Token<'a> {
        first_token(self.0)
    }
}

impl<'a> Literal<'a> {
    pub fn token(self) -> Token<'a> {
        first_token(self.0)
    }
}

impl<'a> Paren<'a> {
    #[inline]
    pub fn inner(self) -> Option<Expr<'a>> {
        expressions(self.0).next()
    }
}

/// An operator of a chain, with the operand after it.
#[derive(Debug, Clone, Copy)]
pub struct Link<'a> {
    pub op: Op,
    pub token: Token<'a>,
    pub operand: Option<Expr<'a>>,
}

impl<'a> Chain<'a> {
    #[inline]
    pub fn first(self) -> Option<Expr<'a>> {
        expressions(self.0).next()
    }

    #[inline]
    pub fn links(self) -> impl Iterator<Item = Link<'a>> {
        Links { children: self.0.children(), waiting: None }
    }
}

struct Links<'a> {
    children: Children<'a>,
    /// An operator that directly follows another.
    waiting: Option<(Op, Token<'a>)>,
}

impl<'a> Iterator for Links<'a> {
    type Item = Link<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Link<'a>> {
        let with_operator = |token: Token<'a>| Some((token.kind().operator()?, token));
        let (op, token) = match self.waiting.take() {
            Some(waiting) => waiting,
            None => self.children.find_map(|child| with_operator(child.into_token()?))?,
        };
        let operand = self.children.find_map(|child| match child {
            NodeOrToken::Node(node) => Some(Expr::cast(node)),
            NodeOrToken::Token(token) => {
                self.waiting = with_operator(token);
                self.waiting.map(|_| None)
            }
        });
        Some(Link { op, token, operand: operand.flatten() })
    }
}

impl<'a> Prefix<'a> {
    /// The `!` of `X! p`, which PSL reads as the strong next and TLSF as a negation. In a file that
    /// is not finite, `X!p` is taken for a negation without its space.
    pub fn psl_mark(self, is_finite: bool) -> Option<Token<'a>> {
        let (Op::Next, next) = self.operator() else { return None };
        let Expr::Prefix(negation) = self.operand()? else { return None };
        let (Op::Not, mark) = negation.operator() else { return None };
        let is_spaced = negation.operand()?.node().range().start() > mark.range().end();
        let touches = mark.text() == "!" && mark.range().start() == next.range().end();
        if touches && (is_finite || is_spaced) { Some(mark) } else { None }
    }

    #[inline]
    pub fn operator(self) -> (Op, Token<'a>) {
        let token = first_token(self.0);
        (token.kind().operator().expect("the node starts with its operator"), token)
    }

    #[inline]
    pub fn steps(self) -> Option<Steps<'a>> {
        Steps::cast(self.0.child_nodes().next()?)
    }

    #[inline]
    pub fn operand(self) -> Option<Expr<'a>> {
        expressions(self.0).next()
    }
}

impl<'a> Steps<'a> {
    pub fn is_strong(self) -> bool {
        self.0.token(SyntaxKind::Strong).is_some()
    }

    pub fn bounds(self) -> impl Iterator<Item = Expr<'a>> {
        expressions(self.0)
    }
}

impl<'a> Big<'a> {
    pub fn operator(self) -> (Op, Token<'a>) {
        Prefix(self.0).operator()
    }

    pub fn binders(self) -> impl Iterator<Item = Expr<'a>> {
        self.0.child(SyntaxKind::Binders).into_iter().flat_map(expressions)
    }

    pub fn operand(self) -> Option<Expr<'a>> {
        expressions(self.0).next()
    }
}

impl<'a> Call<'a> {
    pub fn callee(self) -> NameRef<'a> {
        self.0.child_nodes().find_map(NameRef::cast).expect("a call starts with a name")
    }

    pub fn arguments(self) -> impl Iterator<Item = Expr<'a>> {
        expressions(self.0).skip(1)
    }
}

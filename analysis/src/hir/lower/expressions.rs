//! Lowers expressions: groups operator chains, and resolves the names that the item itself binds.

use rustc_hash::{FxBuildHasher, FxHashMap};
use tlsf_syntax::{Fixity, Op, SyntaxKind, TextRange, TextSize, Token, ast, with_stack};

use super::names::NameTable;
use super::spans::{LocalSpan, Span};
use super::{BareStep, Expr, ExprId, ItemBody, List, Local, LocalId, LocalKind, NameId, SourceMap};
use crate::code::Code;
use crate::db::{Db, Item};
use crate::hir::connectives::{binary_of, unary_of};
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};

/// A guess that spares a long item most of the rehashing of its groups.
const BYTES_PER_GROUP: usize = 256;

pub(super) struct Lowering<'a> {
    pub db: &'a dyn Db,
    pub item: Item,
    pub body: ItemBody,
    pub map: Option<SourceMap>,
    pub bare_steps: Vec<BareStep>,
    names: NameTable<'a>,
    visible: FxHashMap<&'a str, LocalId>,
    scope: Vec<(&'a str, LocalId)>,
    /// The left operands and operators of chains that group to the right.
    waiting: Vec<(ExprId, Op, TextRange)>,

    /// Set inside a pattern, whose names are new variables.
    pub pattern: Option<PatternScope>,
    /// The first and last expression and the offset of each group that may come again, by its
    /// node's identity.
    pub groups: FxHashMap<usize, (ExprId, ExprId, TextSize)>,
}

#[derive(Clone, Copy)]
pub(super) struct PatternScope {
    range: TextRange,
    first_local: u32,
}

impl<'a> Lowering<'a> {
    pub fn new(db: &'a dyn Db, item: Item, bytes: usize, map: Option<SourceMap>) -> Lowering<'a> {
        Lowering {
            db,
            item,
            body: ItemBody::default(),
            map,
            bare_steps: Vec::new(),
            names: NameTable::for_item_of(bytes),
            visible: FxHashMap::default(),
            scope: Vec::new(),
            waiting: Vec::new(),
            pattern: None,
            groups: FxHashMap::with_capacity_and_hasher(bytes / BYTES_PER_GROUP, FxBuildHasher),
        }
    }

    #[inline(always)]
    fn push(&mut self, expr: Expr, range: TextRange, operator: TextRange) -> ExprId {
        let id = ExprId(self.body.exprs.len() as u32);
        self.body.exprs.push(expr);
        self.body.has_more_than_ltl |= match expr {
            Expr::Global(_) | Expr::Bool(_) => false,
            Expr::Unary(op, _) => unary_of(op).is_none(),
            Expr::Binary(op, ..) => binary_of(op).is_none(),
            Expr::Steps { bounds, .. } => bounds.length > 0,
            _ => true,
        };
        if let Some(map) = &mut self.map {
            map.exprs.push(Span { range, outer: range, operator });
        }
        if id.0 % 8192 == 8191 {
            self.db.check_cancelled();
        }
        id
    }

    #[inline(always)]
    fn push_binary(&mut self, op: Op, operator: TextRange, left: ExprId, right: ExprId) -> ExprId {
        let range = match &self.map {
            Some(map) => operator.cover(map.expr(left).outer).cover(map.expr(right).outer),
            None => operator,
        };
        let id = self.push(Expr::Binary(op, left, right), range, operator);
        if self.pattern.is_some() && binary_of(op).is_none() {
            self.reject(id, Code::Syntax, NO_PATTERN);
        } else if op == Op::Match {
            self.reject(
                id,
                Code::Syntax,
                "a pattern match can only be the whole guard of a clause",
            );
        }
        id
    }

    fn list(&mut self, ids: &[ExprId]) -> List {
        let start = self.body.lists.len() as u32;
        self.body.lists.extend_from_slice(ids);
        List { start, length: ids.len() as u32 }
    }

    fn exprs(&mut self, exprs: impl Iterator<Item = ast::Expr<'a>>) -> List {
        let ids: Vec<ExprId> = exprs.map(|expr| self.expr(expr)).collect();
        self.list(&ids)
    }

    #[cold]
    fn reject(&mut self, id: ExprId, code: Code, message: &str) {
        self.body.exprs[id.0 as usize] = Expr::Missing;
        self.body.has_more_than_ltl = true;
        // Of what is wrong in a pattern, the outermost part is enough.
        self.body.problems.pop_if(|last| {
            message == NO_PATTERN
                && last.message == message
                && last.site.part == ItemPart::Expr(ExprId(id.0.wrapping_sub(1)))
        });
        self.body.problems.push(ItemDiagnostic::new(code, self.item.expr(id), message));
    }

    #[inline(always)]
    pub fn optional(&mut self, expr: Option<ast::Expr<'a>>) -> ExprId {
        match expr {
            Some(expr) => self.expr(expr),
            None => self.missing(),
        }
    }

    #[cold]
    fn missing(&mut self) -> ExprId {
        let last = self.map.as_ref().and_then(|map| map.exprs.last());
        let nowhere = TextRange::empty(last.map_or(0.into(), |span| span.outer.end()));
        self.push(Expr::Missing, nowhere, nowhere)
    }

    #[inline(always)]
    pub fn expr(&mut self, expr: ast::Expr<'a>) -> ExprId {
        if let ast::Expr::NameRef(name) = expr {
            return match self.names.recent(name) {
                Some(id) if self.scope.is_empty() && self.pattern.is_none() => {
                    self.push(Expr::Global(id), name.0.range(), name.0.range())
                }
                _ => self.name(name, Expr::Global),
            };
        }
        with_stack(|| self.compound(expr))
    }

    #[inline(always)]
    fn compound(&mut self, expr: ast::Expr<'a>) -> ExprId {
        match expr {
            ast::Expr::Paren(paren) => self.paren(paren),
            ast::Expr::Chain(chain) => self.chain(chain),
            ast::Expr::Prefix(prefix) => self.prefix(prefix),
            _ => self.rarer(expr),
        }
    }

    fn paren(&mut self, paren: ast::Paren<'a>) -> ExprId {
        let id = if self.may_repeat(paren) {
            self.repeatable(paren)
        } else {
            self.optional(paren.inner())
        };
        if let Some(map) = &mut self.map {
            map.enclose(paren.0.range());
        }
        id
    }

    fn no_pattern(&mut self, range: TextRange) -> ExprId {
        let id = self.push(Expr::Missing, range, range);
        self.reject(id, Code::Syntax, NO_PATTERN);
        id
    }

    #[inline(never)]
    fn rarer(&mut self, expr: ast::Expr<'a>) -> ExprId {
        let range = expr.node().range();
        let mut parts = ast::expressions(expr.node());
        let lowered = match expr {
            ast::Expr::Literal(literal) => return self.literal(literal.token()),
            _ if self.pattern.is_some() => return self.no_pattern(range),
            ast::Expr::Big(big) => return self.big(big),
            ast::Expr::Call(call) => {
                let callee = self.name(call.callee(), Expr::Callee);
                Expr::Call { callee, arguments: self.exprs(call.arguments()) }
            }
            ast::Expr::Index(_) => {
                Expr::Index { bus: self.optional(parts.next()), index: self.optional(parts.next()) }
            }
            ast::Expr::Set(_) => Expr::Set(self.exprs(parts)),
            ast::Expr::Range(_) => Expr::Range([(); 3].map(|()| self.optional(parts.next()))),
            ast::Expr::Size(_) => Expr::Unary(Op::Size, self.optional(parts.next())),
            _ => unreachable!("`compound` takes the other kinds"),
        };
        self.push(lowered, range, range)
    }

    #[inline(never)]
    fn name(&mut self, name: ast::NameRef<'a>, global: impl Fn(NameId) -> Expr) -> ExprId {
        let token = name.token();
        let expr = if let Some(pattern) = self.pattern {
            Expr::Capture(self.bind_distinct(
                token,
                LocalKind::Pattern,
                pattern.range,
                pattern.first_local,
            ))
        } else if let Some(&local) = self.visible.get(token.text()) {
            Expr::Local(local)
        } else {
            global(self.names.id(name, &mut self.body.names))
        };
        self.push(expr, token.range(), token.range())
    }

    /// Enums have a scope of their own, so a value of the same name gets another id.
    pub fn enum_name(&mut self, name: ast::NameRef<'a>) -> ExprId {
        let id = NameId(self.body.names.len() as u32);
        self.body.names.push(name.token().text().into());
        self.push(Expr::Global(id), name.0.range(), name.0.range())
    }

    fn literal(&mut self, token: Token<'a>) -> ExprId {
        let in_pattern = self.pattern.is_some();
        let lowered = match token.kind() {
            SyntaxKind::True => Ok(Expr::Bool(true)),
            SyntaxKind::False => Ok(Expr::Bool(false)),
            SyntaxKind::Underscore if in_pattern => Ok(Expr::Wildcard),
            SyntaxKind::Underscore => Err((Code::Syntax, "`_` can only stand in a pattern")),
            SyntaxKind::Number if in_pattern => Err((Code::Syntax, NO_PATTERN)),
            SyntaxKind::Number => token.text().parse().map(Expr::Number).map_err(|_| {
                (Code::Overflow, "this number is above the largest, 9223372036854775807")
            }),
            _ => Ok(Expr::Missing),
        };
        let id = self.push(lowered.unwrap_or(Expr::Missing), token.range(), token.range());
        if let Err((code, message)) = lowered {
            self.reject(id, code, message);
        }
        id
    }

    fn chain(&mut self, chain: ast::Chain<'a>) -> ExprId {
        let mut last = self.optional(chain.first());
        let outer = self.waiting.len();
        for (index, link) in chain.links().enumerate() {
            if link.op.level() > Op::Implies.level() || link.op.level() == Op::Divide.level() {
                let is_chain = |operand| matches!(operand, Some(ast::Expr::Chain(_)));
                self.body.may_surprise |=
                    index > 0 || is_chain(chain.first()) || is_chain(link.operand);
            }
            let next = self.optional(link.operand);
            last = if link.op.fixity() == Fixity::Left {
                self.push_binary(link.op, link.token.range(), last, next)
            } else {
                self.waiting.push((last, link.op, link.token.range()));
                next
            };
        }
        while self.waiting.len() > outer
            && let Some((left, op, operator)) = self.waiting.pop()
        {
            last = self.push_binary(op, operator, left, last);
        }
        last
    }

    fn prefix(&mut self, prefix: ast::Prefix<'a>) -> ExprId {
        let (op, token) = prefix.operator();
        let (range, steps) = (prefix.0.range(), prefix.steps());
        if self.pattern.is_some()
            && (unary_of(op).is_none()
                || steps.is_some_and(|steps| steps.bounds().next().is_some()))
        {
            return self.no_pattern(range);
        }
        let Some(steps) = steps else {
            self.body.may_surprise |= op == Op::Next && prefix.psl_mark(true).is_some();
            let operand = self.prefix_operand(op, prefix.operand());
            return self.push(Expr::Unary(op, operand), range, token.range());
        };
        let bounds = self.exprs(steps.bounds());
        let operand = self.prefix_operand(op, prefix.operand());
        self.push(
            Expr::Steps { op, strong: steps.is_strong(), bounds, operand },
            range,
            token.range().cover(steps.0.range()),
        )
    }

    /// The prefix operator itself must be pushed next.
    #[inline(always)]
    fn prefix_operand(&mut self, op: Op, operand: Option<ast::Expr<'a>>) -> ExprId {
        let id = self.optional(operand);
        if let (Op::Next | Op::Previous, Some(chain @ ast::Expr::Chain(_))) = (op, operand) {
            self.note_bare_step(chain, id);
        }
        id
    }

    /// Only the tree has parentheses, so it is walked along with what it was lowered to.
    #[inline(never)]
    fn note_bare_step(&mut self, chain: ast::Expr<'a>, root: ExprId) {
        let (mut operands, mut pending) = (Vec::new(), vec![(Some(chain), root)]);
        while let Some((written, mut id)) = pending.pop() {
            let Some(ast::Expr::Chain(chain)) = written else {
                if !matches!(self.body.expr(id), Expr::Number(_)) {
                    operands.push(id);
                }
                continue;
            };
            let mut parts = vec![chain.first()];
            parts.extend(chain.links().map(|link| link.operand));
            let leans_left = chain.links().all(|link| link.op.fixity() == Fixity::Left);
            if leans_left {
                parts.reverse();
            }
            let innermost = parts.pop().flatten();
            for part in parts {
                let Expr::Binary(_, left, right) = self.body.expr(id) else { return };
                let (own, rest) = if leans_left { (right, left) } else { (left, right) };
                pending.push((part, own));
                id = rest;
            }
            pending.push((innermost, id));
        }
        if operands.len() > 1 {
            operands.sort_unstable();
            self.bare_steps.push(BareStep { id: ExprId(root.0 + 1), operands: operands.into() });
        }
    }

    fn big(&mut self, big: ast::Big<'a>) -> ExprId {
        let (op, token) = big.operator();
        let (range, outer_scope) = (big.0.range(), self.scope_mark());
        let binders: Vec<ExprId> = big.binders().map(|binder| self.binder(binder, range)).collect();
        let binders = self.list(&binders);
        let operand = self.optional(big.operand());
        self.leave_scope(outer_scope);
        let head = big
            .0
            .child(SyntaxKind::Binders)
            .map_or(token.range(), |list| token.range().cover(list.range()));
        self.push(Expr::Big { op, binders, operand }, range, head)
    }

    pub fn binder(&mut self, binder: ast::Expr<'a>, big: TextRange) -> ExprId {
        let range = binder.node().range();
        let scope = TextRange::new(range.end(), big.end());
        let variable = |expr: Option<ast::Expr<'a>>| match expr {
            Some(ast::Expr::NameRef(name)) => Some(name.token()),
            _ => None,
        };
        if let ast::Expr::Chain(chain) = binder.without_parentheses() {
            let is_bound = |op: Op| matches!(op, Op::Less | Op::LessEqual);
            match chain.links().take(3).collect::<Vec<_>>()[..] {
                [link]
                    if link.op == Op::In
                        && let Some(name) = variable(chain.first()) =>
                {
                    let set = self.optional(link.operand);
                    let local = self.bind(name, LocalKind::Bound, scope);
                    return self.push(Expr::Member { local, set }, range, range);
                }
                [lower, upper]
                    if is_bound(lower.op)
                        && is_bound(upper.op)
                        && let Some(name) = variable(lower.operand) =>
                {
                    let (low, high) = (self.optional(chain.first()), self.optional(upper.operand));
                    let local = self.bind(name, LocalKind::Bound, scope);
                    let open = [lower.op == Op::Less, upper.op == Op::Less];
                    return self.push(Expr::Interval { local, low, high, open }, range, range);
                }
                _ => {}
            }
        }
        // One of these names was probably meant to be bound; binding all spares follow-up errors.
        for name in binder.node().tokens().filter(|token| token.kind() == SyntaxKind::Ident) {
            if !self.visible.contains_key(name.text()) {
                self.bind(name, LocalKind::Bound, scope);
            }
        }
        let id = self.push(Expr::Missing, range, range);
        let message = "a binder reads `i IN set` or `low <= i < high`; to leave values out, take them from the set or use `->` in the operand";
        self.reject(id, Code::BadBinder, message);
        id
    }

    /// The guard `subject ~ pattern`, whose variables can be used in `scope`.
    pub fn pattern_match(&mut self, chain: ast::Chain<'a>, scope: TextRange) -> ExprId {
        let link = chain.links().next().expect("the caller saw the `~`");
        let subject = self.optional(chain.first());
        self.pattern =
            Some(PatternScope { range: scope, first_local: self.body.locals.len() as u32 });
        let pattern = self.optional(link.operand);
        self.pattern = None;
        self.push(Expr::Binary(Op::Match, subject, pattern), chain.0.range(), link.token.range())
    }

    fn bind(&mut self, name: Token<'a>, kind: LocalKind, scope: TextRange) -> LocalId {
        let id = LocalId(self.body.locals.len() as u32);
        let shadows = self.visible.insert(name.text(), id);
        self.scope.push((name.text(), id));
        self.body.locals.push(Local { name: name.text().into(), kind, shadows });
        if let Some(map) = &mut self.map {
            map.locals.push(LocalSpan { name: name.range(), scope });
        }
        id
    }

    /// Binds a name that must differ from those of the locals from `first` on.
    pub fn bind_distinct(
        &mut self,
        name: Token<'a>,
        kind: LocalKind,
        scope: TextRange,
        first: u32,
    ) -> LocalId {
        let id = self.bind(name, kind, scope);
        if let Some(twin) = self.body.local(id).shadows.filter(|twin| twin.0 >= first) {
            let problem = ItemDiagnostic::new(
                Code::DuplicateName,
                self.item.at(ItemPart::Local(id)),
                format!("`{}` is bound twice", name.text()),
            );
            self.body.problems.push(
                problem.with_related(self.item.at(ItemPart::Local(twin)), "first bound here"),
            );
        }
        id
    }

    pub fn scope_mark(&self) -> usize {
        self.scope.len()
    }

    pub fn leave_scope(&mut self, mark: usize) {
        for (name, id) in self.scope.drain(mark..).rev() {
            match self.body.locals[id.0 as usize].shadows {
                Some(outer) => self.visible.insert(name, outer),
                None => self.visible.remove(name),
            };
        }
    }
}

const NO_PATTERN: &str =
    "a pattern holds only names, `_`, `true`, `false` and the operators of LTL";

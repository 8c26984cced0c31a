//! Where SyFCo 1.2.1.2, through which solvers read TLSF, would refuse the file or misread it.
//! What depends on values is found by `eval::syfco_differences`.

use std::cell::Cell;

use rustc_hash::FxHashSet;
use tlsf_syntax::{
    Block, Edit, Element, Field, Fixity, Node, Op, SyntaxKind, TextRange, Token, ast,
};

use crate::db::{Db, Item};
use crate::dependencies::cycle;
use crate::diagnostic::{Code, Diagnostic};
use crate::lower::{Body, Expr, ExprId, Guard, Kind, body, source_map};
use crate::problem::Part;
use crate::resolve::{GlobalKind, resolve};
use crate::specification::Variant;
use crate::{Analysis, info};

const MOST_IN_ITEM: usize = 1000;
const SHORTEST_SKIPPED: u32 = 48;

fn refusal(range: TextRange, what: &str) -> Diagnostic {
    Diagnostic::new(Code::SyfcoDiffers, range, format!("SyFCo refuses {what}"))
}

pub(super) fn in_item(db: &dyn Db, item: Item, found: &mut Vec<Diagnostic>) {
    let body = body(db, item);
    let range = |part| source_map(db, item).range(part);
    for (id, expr) in body.all_exprs() {
        let message = match expr {
            Expr::Big { op: op @ (Op::BigUnion | Op::BigIntersection), .. } => {
                format!(
                    "SyFCo gets a {} wrong: it gives another set, crashes or refuses it",
                    op.info().name
                )
            }
            Expr::Binary(Op::Since, left, right) if misreads_once(body, left, right) => {
                "SyFCo reads `a S O b` as `a S O a`".into()
            }
            Expr::Binary(Op::Match, ..) => {
                "SyFCo refuses pattern matches, or crashes on them".into()
            }
            _ => continue,
        };
        found.push(Diagnostic::new(Code::SyfcoDiffers, range(Part::Operator(id)), message));
    }
    if let Kind::Definition { arity, clauses } = &body.kind {
        for clause in clauses {
            let Guard::When(guard) = clause.guard else { continue };
            let culprit = arity.map_or(Some((guard, "guards in a constant")), |_| {
                Some((bare_condition(body, guard)?, "a name or call as a guard"))
            });
            found.extend(culprit.map(|(id, what)| {
                Diagnostic::new(
                    Code::SyfcoDiffers,
                    range(Part::Expr(id)),
                    format!("SyFCo crashes on {what}"),
                )
            }));
        }
        let names_bus = |expr| matches!(expr, Expr::Global(name) if resolve(db, item)[name.0 as usize].is_some_and(|global| global.kind == GlobalKind::Bus));
        if let Some((id, _)) = body.all_exprs().find(|&(_, expr)| names_bus(expr)) {
            found.push(refusal(
                range(Part::Expr(id)),
                "a bus that is named in a definition; pass it as an argument",
            ));
        }
        if cycle(db, item).is_some_and(|cycle| {
            !cycle.forbidden && cycle.members.len() > 1 && cycle.members[0] == item
        }) {
            found.push(Diagnostic::new(
                Code::SyfcoDiffers,
                range(Part::Name),
                "SyFCo does not finish on functions that call each other",
            ));
        }
    }
    spelling(db, item.tree(db).root(), found);
}

fn misreads_once(body: &Body, left: ExprId, right: ExprId) -> bool {
    matches!(body.expr(right), Expr::Unary(Op::Once, operand) if body.expr(operand) != body.expr(left))
}

/// A name or call that stands for a bool in a guard.
fn bare_condition(body: &Body, guard: ExprId) -> Option<ExprId> {
    let mut pending = vec![guard];
    while let Some(id) = pending.pop() {
        match body.expr(id) {
            Expr::Global(_) | Expr::Local(_) | Expr::Call { .. } => return Some(id),
            Expr::Unary(Op::Not, operand)
            | Expr::Big { op: Op::BigAnd | Op::BigOr, operand, .. } => pending.push(operand),
            Expr::Binary(Op::And | Op::Or | Op::Implies | Op::Equivalent, left, right) => {
                pending.extend([right, left])
            }
            _ => {}
        }
    }
    None
}

/// SyFCo takes a run of operator characters, `(` among them, for one token.
fn spelling(db: &dyn Db, item: Node<'_>, found: &mut Vec<Diagnostic>) {
    let limit = found.len() + MOST_IN_ITEM;
    // A group that comes again need not be read again, as long as there was nothing to report.
    let (mut groups, is_clean) = (FxHashSet::default(), Cell::new(true));
    let is_known = |node: Node<'_>| {
        node.kind() == SyntaxKind::Paren
            && u32::from(node.range().len()) >= SHORTEST_SKIPPED
            && is_clean.get()
            && !groups.insert(node.identity())
    };
    let mut previous: [Option<Token<'_>>; 2] = [None, None];
    for (count, token) in item.tokens_skipping(is_known).enumerate() {
        if count % 16384 == 16383 {
            db.check_cancelled();
        }
        let warning = match previous {
            _ if matches!(token.kind(), SyntaxKind::Operator(Op::GreaterEqual | Op::LessEqual))
                && token.text().len() == 3 =>
            {
                let symbol =
                    if token.kind() == SyntaxKind::Operator(Op::LessEqual) { "<=" } else { ">=" };
                Some(refusal(token.range(), &format!("`{}`", token.text())).with_fix(
                    format!("Change to `{symbol}`"),
                    [Edit::replace(token.range(), symbol)],
                ))
            }
            [before, Some(left)] if needs_space(before, left, token) => {
                let warning = refusal(
                    left.range().cover(token.range()),
                    &format!("`{}{}` without a space between", left.text(), token.text()),
                );
                Some(warning.with_fix("Insert a space", [Edit::insert(token.range().start(), " ")]))
            }
            [Some(operator), Some(gap)]
                if token.kind() == SyntaxKind::LBracket
                    && gap.kind() == SyntaxKind::Whitespace
                    && is_prefix(operator) =>
            {
                let warning = refusal(
                    operator.range().cover(token.range()),
                    &format!("a space between `{}` and `[`", operator.text()),
                );
                Some(warning.with_fix("Remove the space", [Edit::replace(gap.range(), "")]))
            }
            _ => None,
        };
        if let Some(warning) = warning {
            is_clean.set(false);
            found.extend((found.len() < limit).then_some(warning));
        }
        previous = [previous[1], Some(token)];
    }
}

fn is_prefix(token: Token<'_>) -> bool {
    matches!(token.kind(), SyntaxKind::Operator(op) if op.fixity() == Fixity::Prefix)
}

#[inline]
fn needs_space(before: Option<Token<'_>>, left: Token<'_>, right: Token<'_>) -> bool {
    let starts_with_sign = || {
        !matches!(right.kind(), SyntaxKind::Comment | SyntaxKind::Strong)
            && right.text().starts_with(['!', '&', '|', '+', '*', '('])
    };
    match left.kind() {
        _ if right.kind() == SyntaxKind::Whitespace => false,
        SyntaxKind::Operator(Op::Min | Op::Max) => right.kind() == SyntaxKind::LBrace,
        SyntaxKind::Operator(op) if op.fixity() == Fixity::Prefix => {
            left.text() != "!" && right.kind() != SyntaxKind::LParen && starts_with_sign()
        }
        SyntaxKind::Operator(_) | SyntaxKind::Colon => starts_with_sign(),
        SyntaxKind::LBracket => before.is_some_and(is_prefix) && starts_with_sign(),
        _ => false,
    }
}

pub(super) fn in_outline(analysis: &Analysis) -> Vec<Diagnostic> {
    let parse = analysis.parse();
    let mut found = Vec::new();
    for field in parse.file().block(Block::Info).into_iter().flat_map(ast::BlockNode::fields) {
        let remove = |range: TextRange, what| {
            refusal(range, what).with_fix("Remove it", [Edit::replace(range, "")])
        };
        found.extend(
            field
                .0
                .token(SyntaxKind::Semicolon)
                .map(|token| remove(token.range(), "`;` after a field of INFO")),
        );
        match field.field() {
            Field::Tags => found.extend(
                field
                    .0
                    .token(SyntaxKind::String)
                    .map(|tag| refusal(tag.range(), "strings as tags")),
            ),
            Field::Semantics => {
                let after_comma = field
                    .0
                    .children()
                    .filter_map(Element::into_token)
                    .skip_while(|token| token.kind() != SyntaxKind::Comma)
                    .nth(1);
                let space = after_comma.filter(|token| token.kind() == SyntaxKind::Whitespace);
                found
                    .extend(space.map(|space| {
                        remove(space.range(), "a space after the comma of SEMANTICS")
                    }));
            }
            _ => {}
        }
    }
    let value = |field| info::field(parse, field).and_then(ast::FieldNode::value_range);
    if let (Some(semantics), Some(range)) = (info::semantics(parse), value(Field::Semantics)) {
        if semantics.variant == Variant::Strict {
            let message = format!(
                "SyFCo ignores `Strict` when it writes the specification as one formula, unless it is given `-os {}`",
                semantics.machine
            );
            found.push(Diagnostic::new(Code::SyfcoDiffers, range, message));
        }
        if let Some(range) = value(Field::Target)
            && let Ok(target) = analysis.slice(range).parse::<crate::specification::Machine>()
            && target != semantics.machine
        {
            let message = format!(
                "SyFCo does not convert from {} to {target} when it writes the specification as one formula, unless it is given `-os`",
                semantics.machine
            );
            found.push(Diagnostic::new(Code::SyfcoDiffers, range, message));
        }
    }
    found
}

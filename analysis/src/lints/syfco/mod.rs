//! Where SyFCo 1.2.1.2, through which solvers read TLSF, would refuse the file or misread it.
//! What depends on values is found by `eval::syfco_differences`.

mod spelling;
mod strictness;
mod typing;

use tlsf_syntax::{Block, Edit, Element, Field, Op, SyntaxKind, TextRange, ast};

use crate::Analysis;
use crate::db::{Db, Item};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::hir::dependencies::cycle;
use crate::hir::info;
use crate::hir::item_diagnostic::ItemPart;
use crate::hir::lower::{Expr, ExprId, Guard, ItemBody, ItemKind, body, source_map};
use crate::hir::resolve::{GlobalKind, resolve};
use tlsf_ltl::specification::Variant;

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
                "SyFCo refuses most pattern matches, or crashes on them".into()
            }
            _ => continue,
        };
        found.push(Diagnostic::new(Code::SyfcoDiffers, range(ItemPart::Operator(id)), message));
    }
    for (id, message) in emptied_operators(body) {
        found.push(Diagnostic::new(Code::SyfcoDiffers, range(ItemPart::Operator(id)), message));
    }
    if let ItemKind::Definition { arity, clauses } = &body.kind {
        for clause in clauses {
            let Guard::When(guard) = clause.guard else { continue };
            let culprit = arity.map_or(Some((guard, "guards in a constant")), |_| {
                Some((bare_condition(body, guard)?, "a name or call as a guard"))
            });
            found.extend(culprit.map(|(id, what)| {
                Diagnostic::new(
                    Code::SyfcoDiffers,
                    range(ItemPart::Expr(id)),
                    format!("SyFCo crashes on {what}"),
                )
            }));
        }
        let names_bus = |expr| matches!(expr, Expr::Global(name) if resolve(db, item)[name.0 as usize].is_some_and(|global| global.kind == GlobalKind::Bus));
        if let Some((id, _)) = body.all_exprs().find(|&(_, expr)| names_bus(expr)) {
            found.push(refusal(
                range(ItemPart::Expr(id)),
                "a bus that is named in a definition; pass it as an argument",
            ));
        }
        if cycle(db, item).is_some_and(|cycle| {
            !cycle.forbidden && cycle.members.len() > 1 && cycle.members[0] == item
        }) {
            found.push(Diagnostic::new(
                Code::SyfcoDiffers,
                range(ItemPart::Name),
                "SyFCo does not finish on functions that call each other",
            ));
        }
    }
    typing::check(db, item, found);
    spelling::check(db, item.tree(db).root(), found);
}

fn misreads_once(body: &ItemBody, left: ExprId, right: ExprId) -> bool {
    matches!(body.expr(right), Expr::Unary(Op::Once, operand) if body.expr(operand) != body.expr(left))
}

/// A name or call that stands for a bool in a guard.
fn bare_condition(body: &ItemBody, guard: ExprId) -> Option<ExprId> {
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

/// SyFCo finds no bindings for a big operator inside a call's arguments or another one's binders.
fn emptied_operators(body: &ItemBody) -> Vec<(ExprId, String)> {
    let mut found = Vec::new();
    if body.locals.is_empty() {
        return found;
    }
    // Backwards, an expression comes before its parts, which reach down to its start.
    let (mut around, mut reported_from) = (None, ExprId(u32::MAX));
    for (id, expr) in body.all_exprs().rev() {
        around = around.filter(|&(start, _)| start <= id);
        match (expr, around) {
            (Expr::Call { .. }, None) => {
                around = Some((body.start_of(id), "the argument of a call"))
            }
            (Expr::Member { .. } | Expr::Interval { .. }, None) => {
                around = Some((body.start_of(id), "the binder of another"))
            }
            (Expr::Big { op, .. }, Some((_, place))) if id < reported_from => {
                let value = match op {
                    Op::BigAnd => "true",
                    Op::BigOr => "false",
                    Op::BigSum => "0",
                    Op::BigProduct => "1",
                    _ => continue,
                };
                reported_from = body.start_of(id);
                let message = format!(
                    "SyFCo makes this `{value}`, as it ignores the bindings of a big operator in {place}; move it into a definition"
                );
                found.push((id, message));
            }
            _ => {}
        }
    }
    found
}

pub(super) fn in_outline(analysis: &Analysis, is_evaluated: bool) -> Vec<Diagnostic> {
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
                found.extend(after_comma.and_then(|token| match token.kind() {
                    SyntaxKind::Whitespace => {
                        Some(remove(token.range(), "a space after the comma of SEMANTICS"))
                    }
                    SyntaxKind::Comment => {
                        Some(refusal(token.range(), "a comment after the comma of SEMANTICS"))
                    }
                    _ => None,
                }));
            }
            _ => {}
        }
    }
    let value = |field| info::field(parse, field).and_then(ast::FieldNode::value_range);
    if let (Some(semantics), Some(range)) = (info::semantics(parse), value(Field::Semantics)) {
        if semantics.variant == Variant::Strict && strictness::matters(analysis, is_evaluated) {
            let message = format!(
                "SyFCo ignores `Strict` when it writes the specification as one formula, unless it is given `-os {}`",
                semantics.machine
            );
            found.push(Diagnostic::new(Code::SyfcoDiffers, range, message));
        }
        if let Some(range) = value(Field::Target)
            && let Ok(target) = analysis.slice(range).parse::<tlsf_ltl::specification::Machine>()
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

//! Writes out a big operator for each value of its first variable.

use tlsf_syntax::{Op, TextRange};

use super::insertion::INDENT;
use super::piece::{LONGEST, Piece, Slot};
use super::proviso::proviso;
use super::rewrite::{Substitution, View};
use super::shape::Step;
use crate::diagnostics::diagnostic::Fix;
use crate::eval::EditorProbe;
use crate::hir::lower::{Expr, ExprId};
use crate::ide::completion::BIG_OPERATORS;

const MOST_VALUES: u64 = 256;

/// The names and operators that the values may take together.
const MOST_PARTS: u32 = 4096;

/// Operands that are longer together get a line each.
const LINE: usize = 72;

pub(super) fn unroll(view: &View<'_>, range: TextRange) -> Option<Fix> {
    let (id, op, binders, operand) = view.map.exprs_around(range).find_map(|id| {
        let Expr::Big { op, binders, operand } = view.body.expr(id) else { return None };
        let span = view.map.expr(id);
        let is_meant = span.operator.contains(range.start()) || span.outer == range;
        is_meant.then_some((id, op, view.body.list(binders), operand))
    })?;
    let (&binder, inner) = binders.split_first()?;
    let (Expr::Member { local, .. } | Expr::Interval { local, .. }) = view.body.expr(binder) else {
        return None;
    };
    if !view.body.free_locals(binder).is_empty() {
        return None;
    }
    let mut probe = EditorProbe::new(view.db);
    let values = probe.domain(view.entry.item, binder, MOST_VALUES)?;
    let proviso = proviso(view, &[(view.entry.item, binder)], &mut probe)?;
    let (mut operands, mut parts, mut length) = (Vec::new(), MOST_PARTS, 0);
    for value in values {
        let mut substitution = Substitution::default();
        let piece = Piece::of_value(view.db, probe.store(), value, &mut parts)?;
        substitution.variables.insert(local, piece);
        let piece = instance(view, op, inner, operand, &substitution)?.fitted(Slot::AfterPrefix);
        length += piece.text.len() + " && ".len();
        operands.push(Some(piece).filter(|_| length <= LONGEST)?);
    }
    let gap = if length > LINE { format!("\n{}{INDENT}", view.indent(id)) } else { " ".into() };
    let edits = view.replace(id, fold(op, operands, &gap)?, None)?;
    let variable = &view.body.local(local).name;
    Some(Fix { title: format!("Unroll `{}` over `{variable}`{proviso}", op.symbol()), edits })
}

/// The operand, under the binders that are left.
fn instance(
    view: &View<'_>,
    op: Op,
    binders: &[ExprId],
    operand: ExprId,
    substitution: &Substitution,
) -> Option<Piece> {
    let operand = view.copy(operand, substitution)?;
    if binders.is_empty() {
        return Some(operand);
    }
    let copies = binders.iter().map(|&binder| view.copy(binder, substitution));
    let head =
        Piece::fragment(op.symbol()).with_list(["[", "] "], copies.collect::<Option<_>>()?, None);
    Piece::prefix(op, head, operand, Step::Operator(op, binders.len() + 1))
}

/// From the left, as the big operator does.
fn fold(big: Op, operands: Vec<Piece>, gap: &str) -> Option<Piece> {
    let &(_, op) = BIG_OPERATORS.iter().find(|&&(other, _)| other == big)?;
    let mut operands = operands.into_iter();
    match (operands.next(), big) {
        (Some(first), _) => operands.try_fold(first, |left, right| left.infix(op, gap, right)),
        (None, Op::BigAnd | Op::BigOr) => Some(Piece::bool(big == Op::BigAnd)),
        (None, Op::BigSum | Op::BigProduct) => Piece::number((big == Op::BigProduct).into()),
        (None, Op::BigUnion) => Some(Piece::set(Vec::new())),
        (None, _) => None,
    }
}

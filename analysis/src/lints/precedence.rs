//! Operators that TLSF groups in another way than Spot, PSL, the textbooks and school arithmetic.

use std::cell::LazyCell;

use tlsf_syntax::{Edit, Element, Op, TextRange, ast};

use super::MOST_IN_ITEM;
use crate::db::{Db, FileInput, Item};
use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::hir::lower::{Expr, ExprId, ItemBody, SourceMap, body, source_map};
use tlsf_ltl::wording::excerpt;

#[derive(Clone, Copy, PartialEq)]
enum OperandSide {
    Left,
    Right,
}

fn is_temporal(op: Op) -> bool {
    matches!(op, Op::WeakUntil | Op::Until | Op::Release | Op::Since | Op::Triggered)
}

fn is_boolean(op: Op) -> bool {
    matches!(op, Op::And | Op::Or | Op::Implies | Op::Equivalent)
}

/// Whether most readers would not take `inner` for an operand of `outer` without parentheses.
fn surprises(outer: Op, inner: Op, side: OperandSide) -> bool {
    match side {
        _ if is_temporal(outer) && is_boolean(inner) => true,
        // Elsewhere the binary temporal operators share a level and group to the right.
        OperandSide::Left => is_temporal(outer) && is_temporal(inner),
        OperandSide::Right => {
            matches!(outer, Op::Divide | Op::Modulo)
                && matches!(inner, Op::Multiply | Op::Divide | Op::Modulo)
        }
    }
}

pub(super) fn check(db: &dyn Db, item: Item, found: &mut Vec<Diagnostic>) {
    let body = body(db, item);
    if !body.may_surprise {
        return;
    }
    psl_nexts(db, item, found);
    let map = LazyCell::new(|| source_map(db, item));
    let text = LazyCell::new(|| item.tree(db).root().text());
    let warning = |(id, expr)| {
        let Expr::Binary(op, left, right) = expr else { return None };
        let is_surprise = |operand: ExprId, side| {
            matches!(body.expr(operand), Expr::Binary(inner, ..) if surprises(op, inner, side))
                && !map.expr(operand).is_parenthesised()
        };
        let sides = [is_surprise(left, OperandSide::Left), is_surprise(right, OperandSide::Right)];
        sides.contains(&true).then(|| {
            Surprise { body, map: &map, text: &text, id, op, operands: [left, right], sides }
                .warning()
        })
    };
    found.extend(body.all_exprs().filter_map(warning).take(MOST_IN_ITEM));
}

/// `X! p` is a next and a negation.
fn psl_nexts(db: &dyn Db, item: Item, found: &mut Vec<Diagnostic>) {
    let is_finite = FileInput::get(db).finite(db);
    let (strong, ending) = if is_finite { ("X[!]", "") } else { ("X", " on infinite traces") };
    let warning = |element: Element<'_>| {
        let next = ast::Prefix::cast(element.into_node()?)?;
        let mark = next.psl_mark(is_finite)?.range();
        let both = next.operator().1.range().cover(mark);
        let is_spaced = next.psl_mark(false).is_some();
        let meant = format!("{strong}{}", if is_spaced { "" } else { " " });
        let message = format!(
            "TLSF reads `X! p` as `X (!p)`, but PSL as the strong next, which is `{strong} p`{ending}"
        );
        let warning = Diagnostic::new(Code::SurprisingPrecedence, both, message)
            .with_fix("Keep the meaning: `X !p`", [Edit::insert(mark.start(), " ")])
            .with_fix(format!("Change the meaning: `{strong} p`"), [Edit::replace(both, meant)]);
        Some(warning)
    };
    found.extend(item.tree(db).root().descendants().filter_map(warning).take(MOST_IN_ITEM));
}

struct Surprise<'a> {
    body: &'a ItemBody,
    map: &'a SourceMap,
    text: &'a str,
    id: ExprId,
    op: Op,
    operands: [ExprId; 2],
    /// Which operands surprise.
    sides: [bool; 2],
}

impl Surprise<'_> {
    fn warning(&self) -> Diagnostic {
        let surprising =
            self.operands.into_iter().zip(self.sides).filter(|&(_, surprises)| surprises);
        let actual: Vec<Edit> = surprising
            .flat_map(|(operand, _)| parenthesise(self.map.expr(operand).range))
            .collect();
        let usual = parenthesise(
            self.neighbour(OperandSide::Left).cover(self.neighbour(OperandSide::Right)),
        );
        let (actual_text, usual_text) = (self.reading(&actual), self.reading(&usual));
        let others = if is_temporal(self.op) {
            "Spot and the textbooks read"
        } else {
            "ordinary arithmetic reads"
        };
        let message = format!("TLSF reads this as `{actual_text}`, but {others} `{usual_text}`");
        Diagnostic::new(Code::SurprisingPrecedence, self.map.expr(self.id).operator, message)
            .with_fix(format!("Keep the meaning: `{actual_text}`"), actual)
            .with_fix(format!("Change the meaning: `{usual_text}`"), usual)
    }

    /// What the usual reading takes as the operand on one side.
    fn neighbour(&self, side: OperandSide) -> TextRange {
        let mut operand = self.operands[usize::from(side == OperandSide::Right)];
        while let Expr::Binary(inner, left, right) = self.body.expr(operand)
            && !self.map.expr(operand).is_parenthesised()
            && surprises(self.op, inner, side)
        {
            operand = if side == OperandSide::Left { right } else { left };
        }
        self.map.expr(operand).outer
    }

    /// The expression with the edits, and with long stretches between them shortened.
    fn reading(&self, edits: &[Edit]) -> String {
        let span = self.map.expr(self.id);
        let mut cuts: Vec<_> =
            edits.iter().map(|edit| (edit.range.start(), edit.text.as_str())).collect();
        cuts.extend([
            (span.operator.start(), ""),
            (span.operator.end(), ""),
            (span.range.end(), ""),
        ]);
        cuts.sort_by_key(|&(offset, _)| offset);
        let (mut reading, mut done) = (String::new(), span.range.start());
        for (offset, inserted) in cuts {
            let stretch = &self.text[TextRange::new(done, offset)];
            let gap = |spaced: bool| if spaced { " " } else { "" };
            reading += gap(stretch.starts_with(char::is_whitespace));
            reading += &excerpt(stretch);
            reading += gap(!stretch.trim().is_empty() && stretch.ends_with(char::is_whitespace));
            reading += inserted;
            done = offset;
        }
        reading
    }
}

fn parenthesise(range: TextRange) -> [Edit; 2] {
    [Edit::insert(range.start(), "("), Edit::insert(range.end(), ")")]
}

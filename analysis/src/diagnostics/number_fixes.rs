//! The fixes of errors about numbers that need the author's own text.

use tlsf_ltl::wording::excerpt;
use tlsf_syntax::{Edit, Op, TextRange};

use super::diagnostic::{Code, Diagnostic, Fix};
use crate::Analysis;
use crate::db::{FileInput, Item};
use crate::hir::builtin::Builtin;
use crate::hir::item_diagnostic::{ItemDiagnostic, ItemPart};
use crate::hir::lower::{Expr, ExprId, ItemBody, SourceMap, body, source_map};

/// `X[n]` is written as so many calls of `next` at most.
const MOST_NESTED: i64 = 4;

impl Analysis {
    pub(super) fn with_number_fixes(&self, problem: &ItemDiagnostic, id: ExprId) -> Diagnostic {
        let (mut diagnostic, item) = (self.place(problem), problem.site.item);
        let (body, map) = (body(&self.db, item), source_map(&self.db, item));
        let mender = Mender { analysis: self, item, body, map };
        if let Some((operand, builtin)) = problem.wrapper {
            let edits = mender.call(builtin, 1, operand);
            diagnostic.fixes.extend(edits.map(|edits| mender.fix("Change to", operand, edits)));
        } else if problem.code == Code::AmbiguousNext {
            let is_operand = |operand: &ExprId| {
                let site = item.at(ItemPart::Expr(*operand));
                problem.related.iter().any(|(related, _)| *related == site)
            };
            let operands = body.bare_step(id).into_iter().flat_map(|step| &step.operands).copied();
            diagnostic.fixes = mender.readings(id, &Vec::from_iter(operands.filter(is_operand)));
        } else {
            diagnostic.fixes.extend(mender.unchained(id));
        }
        diagnostic
    }
}

struct Mender<'a> {
    analysis: &'a Analysis,
    item: Item,
    body: &'a ItemBody,
    map: &'a SourceMap,
}

impl Mender<'_> {
    /// For `X x == y`: that only `x` is of the other step, and that both are.
    fn readings(&self, id: ExprId, varying: &[ExprId]) -> Vec<Fix> {
        let (op, strong, steps, comparison) = match self.body.expr(id) {
            Expr::Unary(op, operand) => (op, false, Some(1), operand),
            Expr::Steps { op, strong, bounds, operand } => {
                let steps = match self.body.list(bounds).first().map(|&it| self.body.expr(it)) {
                    None => Some(1),
                    Some(Expr::Number(steps @ 1..=MOST_NESTED)) => Some(steps as usize),
                    Some(_) => None,
                };
                (op, strong, steps, operand)
            }
            _ => return Vec::new(),
        };
        let enclosed = self.enclosed("(", comparison, ")");
        let first_alone = || {
            let (steps, (&first, others)) = (steps?, varying.split_first()?);
            if op == Op::Previous {
                let calls = others.iter().map(|&other| self.call(Builtin::Next, steps, other));
                let [opening, closing] = enclosed.clone();
                let calls = calls.collect::<Option<Vec<_>>>()?.concat();
                return Some([vec![opening], calls, vec![closing]].concat());
            }
            let (operator, db) = (self.map.expr(id).operator, &self.analysis.db);
            let mut edits = self.call(Builtin::Next, steps, first)?;
            if strong && FileInput::get(db).finite(db) {
                // `next` is weak, so the step must be demanded on its own.
                let [opening, closing] = self.enclosed("(", id, ")");
                edits.splice(0..0, [opening, Edit::insert(operator.end(), " true &&")]);
                edits.push(closing);
            } else {
                let before = self.map.expr(comparison).outer.start();
                let gap = self.text(TextRange::new(operator.end(), before));
                let end = if gap.trim().is_empty() { before } else { operator.end() };
                edits.insert(0, Edit::replace(TextRange::new(operator.start(), end), ""));
            }
            Some(edits)
        };
        let first = first_alone().map(|edits| self.fix("Compare across steps:", id, edits));
        first
            .into_iter()
            .chain([self.fix("Compare within one step:", id, enclosed.to_vec())])
            .collect()
    }

    /// `0 < x && x < 5` for `0 < x < 5`.
    fn unchained(&self, id: ExprId) -> Option<Fix> {
        let ordering = |id: ExprId| match self.body.expr(id) {
            Expr::Binary(
                Op::Less | Op::LessEqual | Op::Greater | Op::GreaterEqual,
                left,
                right,
            ) => Some((left, right)),
            _ => None,
        };
        let (mut edits, mut inner) = (Vec::new(), ordering(id)?.0);
        while let Some((left, middle)) = ordering(inner)
            && !self.map.expr(inner).is_parenthesised()
        {
            let range = self.map.expr(middle).outer;
            edits.push(Edit::insert(range.end(), format!(" && {}", self.text(range))));
            inner = left;
        }
        let span = self.map.expr(id);
        let parent = self.map.exprs_around(span.outer).find(|&other| other > id);
        match parent.map(|parent| self.body.expr(parent)) {
            _ if edits.is_empty() => return None,
            _ if span.is_parenthesised() => {}
            Some(Expr::Binary(op, ..)) if op.level() < Op::Not.level() => return None,
            Some(Expr::Binary(op, ..)) if op.level() <= Op::Implies.level() => {}
            None | Some(Expr::Call { .. }) => {}
            Some(_) => edits.extend(self.enclosed("(", id, ")")),
        }
        Some(self.fix("Change to", id, edits))
    }

    /// The edits that put so many calls around the expression, unless the name means another thing.
    fn call(&self, builtin: Builtin, count: usize, id: ExprId) -> Option<Vec<Edit>> {
        let name = builtin.name();
        let is_taken = self.analysis.scope().value(name).is_some()
            || self.body.locals.iter().any(|local| local.name == name);
        if is_taken {
            return None;
        }
        let span = self.map.expr(id);
        let (mut opening, mut closing) = (format!("{name}(").repeat(count), ")".repeat(count));
        if span.is_parenthesised() {
            opening.pop();
            closing.pop();
        }
        let before = self.text(TextRange::up_to(span.outer.start()));
        if span.is_parenthesised() && before.ends_with(char::is_alphanumeric) {
            opening.insert(0, ' ');
        }
        Some(self.enclosed(&opening, id, &closing).to_vec())
    }

    fn enclosed(&self, opening: &str, id: ExprId, closing: &str) -> [Edit; 2] {
        let range = self.map.expr(id).outer;
        [Edit::insert(range.start(), opening), Edit::insert(range.end(), closing)]
    }

    /// The title shows what the edits make of the expression.
    fn fix(&self, title: &str, id: ExprId, mut edits: Vec<Edit>) -> Fix {
        let range = edits.iter().fold(self.map.expr(id).range, |all, edit| all.cover(edit.range));
        edits.iter_mut().for_each(|edit| edit.range -= range.start());
        let text = Edit::apply_all(&edits, self.text(range));
        let edit = Edit::replace(range + self.analysis.start_of(self.item), &text);
        Fix { title: format!("{title} `{}`", excerpt(&text)), edits: vec![edit] }
    }

    fn text(&self, range: TextRange) -> &str {
        self.analysis.slice(range + self.analysis.start_of(self.item))
    }
}

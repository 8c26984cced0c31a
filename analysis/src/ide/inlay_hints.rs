//! Hints in the text: computed values, overrides, and implicit parentheses.

use tlsf_ltl::wording::counted;
use tlsf_syntax::{Op, TextRange, TextSize};

use crate::Analysis;
use crate::eval::{Domain, EditorProbe, Value};
use crate::hir::lower::{Expr, ExprId, ItemKind, body, source_map};
use crate::source::Entry;

/// No screen shows more; a generated line may hold far more.
const MOST_HINTS: usize = 10_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HintOptions {
    pub values: bool,
    pub parentheses: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct InlayHint {
    pub offset: TextSize,
    pub label: String,
    /// A value stands apart from the text before it; a parenthesis does not.
    pub padded: bool,
}

impl Analysis {
    /// In source order. An override is always shown.
    pub fn inlay_hints(&self, range: TextRange, options: HintOptions) -> Vec<InlayHint> {
        self.query(|db| {
            let (mut hints, mut probe) = (Vec::new(), EditorProbe::new(db));
            for &entry in self.source.entries_in(range) {
                if options.parentheses && hints.len() < MOST_HINTS {
                    self.parenthesis_hints(entry, range, &mut hints);
                }
                let mut values = Vec::from_iter(self.value_hint(entry, &mut probe, options.values));
                if options.values {
                    values.extend(self.width_hint(entry, &mut probe));
                }
                hints.extend(values.into_iter().filter(|it| range.contains_inclusive(it.offset)));
            }
            hints.sort_by_key(|hint| hint.offset);
            hints
        })
    }

    fn value_hint(
        &self,
        entry: Entry,
        probe: &mut EditorProbe<'_>,
        computed: bool,
    ) -> Option<InlayHint> {
        let db = &self.db;
        let body = (!entry.section.holds_formulas()).then(|| body(db, entry.item))?;
        let (id, overridden) = match &body.kind {
            ItemKind::Parameter(value) => (*value, self.overrides().get(body.own_name())),
            ItemKind::Bus(width) | ItemKind::EnumBus(width, None) => (*width, None),
            kind if let Some(length) = kind.length() => (length, None),
            ItemKind::Definition { arity: None, clauses } => (clauses.last()?.value, None),
            _ => return None,
        };
        let map = source_map(db, entry.item);
        let hint = |end: TextSize, label| {
            Some(InlayHint { offset: entry.range.start() + end, label, padded: true })
        };
        let span = map.expr(id).outer;
        if let Some(value) = overridden {
            return hint(span.end(), format!("overridden: {value}"));
        }
        let value = match computed.then(|| probe.item(entry.item))?.ok()? {
            Value::Bus { width, .. } if matches!(body.kind, ItemKind::EnumBus(..)) => {
                return hint(map.name.end(), format!("[{width}]"));
            }
            Value::Bus { width, .. } if matches!(body.kind, ItemKind::Bus(_)) => width.to_string(),
            Value::Array { length, .. } if body.kind.is_bus() => length.to_string(),
            Value::Formula(formula) => probe.store().arena.truth(formula)?.to_string(),
            value => probe.store().show(db, value, 30),
        };
        let unspaced = |text: &str| text.split_whitespace().collect::<String>();
        let is_news = body.clauses().len() > 1
            || unspaced(&value) != unspaced(self.slice(span + entry.range.start()));
        hint(span.end(), format!("= {value}")).filter(|_| is_news)
    }

    /// After a number or an array: the bits of one value, and the range if that is computed.
    fn width_hint(&self, entry: Entry, probe: &mut EditorProbe<'_>) -> Option<InlayHint> {
        if entry.is_lone_signal || entry.section.holds_formulas() {
            return None;
        }
        let (body, map) = (body(&self.db, entry.item), source_map(&self.db, entry.item));
        let end = match body.kind {
            ItemKind::Number { bounds, .. } => map.expr(bounds[1]).outer.end(),
            ItemKind::EnumBus(name, Some(_)) => map.expr(name).range.end(),
            _ => return None,
        };
        let value = probe.item(entry.item).ok()?;
        let (width, domain) = probe.store().terms.domain(value)?;
        let is_computed = |&bound: &ExprId| !matches!(body.expr(bound), Expr::Number(_));
        let bits = counted(width.into(), "bit");
        let label = match (&body.kind, domain) {
            (ItemKind::Number { bounds, .. }, Domain::Range { low, high })
                if bounds.iter().any(is_computed) =>
            {
                format!("= {low}..{high}, {bits}")
            }
            _ => bits,
        };
        Some(InlayHint { offset: entry.range.start() + end, label, padded: true })
    }

    fn parenthesis_hints(&self, entry: Entry, range: TextRange, hints: &mut Vec<InlayHint>) {
        let (body, map) = (body(&self.db, entry.item), source_map(&self.db, entry.item));
        // What holds no operator needs none, and the grouping of `a + b + c` does not matter.
        let is_implicit = |parent: Option<Op>, operand: ExprId, is_left: bool| match body
            .expr(operand)
        {
            _ if map.expr(operand).is_parenthesised() => false,
            Expr::Binary(op, ..) => {
                Some(op) != parent
                    || !matches!(
                        op,
                        Op::And | Op::Or | Op::Add | Op::Multiply | Op::Union | Op::Intersection
                    )
            }
            Expr::Unary(Op::Not | Op::Size | Op::SizeOf, _) => false,
            Expr::Unary(..) | Expr::Steps { .. } | Expr::Big { .. } => is_left,
            _ => false,
        };
        for (_, expr) in body.all_exprs().filter(|_| !body.broken) {
            let operands = match expr {
                Expr::Binary(Op::Match, ..) | Expr::Unary(Op::Size, _) => continue,
                Expr::Binary(op, left, right) => {
                    [Some((Some(op), left, true)), Some((Some(op), right, false))]
                }
                Expr::Unary(_, operand)
                | Expr::Steps { operand, .. }
                | Expr::Big { operand, .. } => [Some((None, operand, false)), None],
                _ => continue,
            };
            for (_, operand, _) in operands
                .into_iter()
                .flatten()
                .filter(|&(parent, operand, is_left)| is_implicit(parent, operand, is_left))
            {
                let span = map.expr(operand).range + entry.range.start();
                let ends = [(span.start(), "("), (span.end(), ")")]
                    .into_iter()
                    .filter(|&(offset, _)| range.contains_inclusive(offset));
                hints.extend(ends.map(|(offset, label)| InlayHint {
                    offset,
                    label: label.into(),
                    padded: false,
                }));
            }
            if hints.len() >= MOST_HINTS {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use expect_test::{Expect, expect};
    use tlsf_syntax::Edit;

    use super::HintOptions;
    use crate::Analysis;
    use crate::fixture::{analyse, file};

    fn check(analysis: &Analysis, options: HintOptions, expected: Expect) {
        let hints = analysis.inlay_hints(analysis.parse().tree().root().range(), options);
        let edits: Vec<Edit> = hints
            .iter()
            .map(|hint| Edit::insert(hint.offset, format!("«{}»", hint.label)))
            .collect();
        let hinted = Edit::apply_all(&edits, analysis.text());
        expected.assert_eq(
            &hinted
                .lines()
                .filter(|line| line.contains('«'))
                .map(|line| format!("{line}\n"))
                .collect::<String>(),
        );
    }

    #[test]
    fn values_follow_an_override() {
        let text = file(
            "m = 2 * n; two = 2; s = {1, 2}; t = s (+) {n}; big = n > 4; d = G a; enum E = A: 01;",
            "a &&",
        )
        .replace("a; b;", "E p; q[2];");
        let analysis = analyse(&text).with_parameters(&[("n".into(), 5)].into()).unwrap();
        check(
            &analysis,
            HintOptions { values: true, parentheses: false },
            expect![[r#"
            PARAMETERS { n = 3«overridden: 5»; }
            m = 2 * n«= 10»; two = 2; s = {1, 2}; t = s (+) {n}«= {1, 2, 5}»; big = n > 4«= true»; d = G a; enum E = A: 01;
            INPUTS { E p«[2]»; q[2]; c; r[n«= 5»]; }
            OUTPUTS { x; y; g[n«= 5»]; }
        "#]],
        );
    }

    #[test]
    fn implicit_parentheses() {
        let analysis = analyse(&file(
            "",
            "a -> b U c; a && !b && (x || y); G a -> X[8 / 2 * 2] b; &&[0 <= i < n] r[i] || x",
        ));
        check(
            &analysis,
            HintOptions { values: false, parentheses: true },
            expect![[r#"
            «(»a -> b«)» U c; a && !b && (x || y); «(»G a«)» -> X[8 / «(»2 * 2«)»] b; «(»&&[0 <= i < n] r[i]«)» || x
        "#]],
        );
    }

    #[test]
    fn numbers_and_arrays_show_their_widths() {
        let analysis = analyse(&crate::fixture::with_numbers("", "a"));
        check(
            &analysis,
            HintOptions { values: true, parentheses: false },
            expect![[r#"
            INPUTS { a; b; r[n«= 3»]; pick : 0..n-1«= 0..2, 2 bits»; }
            OUTPUTS { count : 0..5«3 bits»; age[n«= 3»] : 0..7«3 bits»; Mode mode«[2]»; Mode«2 bits» lane[n«= 3»]; }
        "#]],
        );
    }
}

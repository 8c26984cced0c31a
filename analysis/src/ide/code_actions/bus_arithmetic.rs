//! Writes `x == 3`, `next(x) == x + 1` and `log2(n)`, which standard TLSF lacks, as calls of the
//! library.

use tlsf_syntax::{Edit, Op, Parse, TextRange, TextSize};

use crate::Analysis;
use crate::db::{Db, FileInput};
use crate::diagnostics::diagnostic::Fix;
use crate::hir::builtin::Builtin;
use crate::hir::lower::{Expr, ExprId, ItemBody, SourceMap, body, source_map};
use crate::hir::resolve::{GlobalKind, enum_of, resolve};
use crate::hir::scope::Namespace;
use crate::hir::types::{TypeShape, infer, type_of};
use crate::ide::library::{Import, LibraryFunction};
use crate::source::Entry;
use tlsf_ltl::wording::excerpt;

/// The item around an error or a cursor.
pub(super) struct ItemAt<'a> {
    analysis: &'a Analysis,
    db: &'a dyn Db,
    entry: Entry,
    body: &'a ItemBody,
    map: &'a SourceMap,
    /// Counted from the start of the item.
    range: TextRange,
}

#[derive(Clone, Copy, PartialEq)]
enum Moment {
    Now,
    Next,
}

#[derive(Clone, Copy)]
struct BusTerm<'a> {
    name: &'a str,
    moment: Moment,
    is_subtracted: bool,
}

/// The left side of a comparison minus its right side. The buses are in source order.
#[derive(Clone, Default)]
struct Difference<'a> {
    buses: Vec<BusTerm<'a>>,
    /// Each with whether it is subtracted.
    numbers: Vec<(&'a str, bool)>,
    literal: i128,
}

impl<'a> ItemAt<'a> {
    pub fn at(analysis: &'a Analysis, db: &'a dyn Db, range: TextRange) -> Option<ItemAt<'a>> {
        let entry = analysis.source.entry_at(range.start())?;
        let (body, map) = (body(db, entry.item), source_map(db, entry.item));
        let range = range.intersect(entry.range)? - entry.range.start();
        if body.broken { None } else { Some(ItemAt { analysis, db, entry, body, map, range }) }
    }

    /// For the unknown name of a call. People mean either rounding, so both are offered.
    pub fn logarithms(&self) -> Vec<Fix> {
        let (name, mut around) = (self.text(self.range), self.map.exprs_around(self.range));
        let is_called = matches!(around.nth(1).map(|id| self.body.expr(id)),
            Some(Expr::Call { callee, arguments })
                if self.map.expr(callee).range == self.range && self.body.list(arguments).len() == 1);
        let roundings: &[_] = match name {
            "log2" | "log" if is_called => &["up", "down"],
            "clog2" if is_called => &["up"],
            _ => &[],
        };
        let fix = |rounding: &&str| {
            let purpose =
                if *rounding == "up" { ": the width of a bus for so many values" } else { "" };
            let title = format!("Define `{name}` to base 2, rounded {rounding}{purpose}");
            let call = |name: &str| name.to_owned();
            self.fix(&format!("log2_{rounding}"), name, self.range, call, |_| title)
        };
        roundings.iter().filter_map(fix).collect()
    }

    /// For a comparison that has a bus among its terms.
    pub fn in_standard_tlsf(&self) -> Option<Fix> {
        let (id, op, difference) = self.comparison()?;
        if matches!(difference.buses[..], [one, other] if one.name == other.name && one.moment == other.moment)
        {
            return None;
        }
        let (function, call) = self.call(op, difference)?;
        let title = |text: &str| format!("Rewrite in standard TLSF: `{}`", excerpt(text));
        let fix = self.fix(&function, &function, self.map.expr(id).range, call, title)?;
        // Only evaluation tells whether each number in it is known while expanding, as it must be.
        let (analysis, limits) = (self.analysis, self.analysis.limits());
        let text = Edit::apply_all(&fix.edits, analysis.text());
        let (parse, overrides) = (Parse::new(&text, limits.depth), analysis.overrides().clone());
        let rewritten = analysis.child(text.into(), parse, overrides, analysis.imports.clone());
        let errors = rewritten.errors().len();
        (errors == 0 || errors <= analysis.errors().len()).then_some(fix)
    }

    /// The innermost comparison around the place, if its sides are sums of buses and numbers.
    fn comparison(&self) -> Option<(ExprId, Op, Difference<'a>)> {
        let (id, op, left, right) =
            self.map.exprs_around(self.range).find_map(|id| match self.body.expr(id) {
                Expr::Binary(op, left, right) if op.level() == Op::Equal.level() => {
                    Some((id, op, left, right))
                }
                _ => None,
            })?;
        let (mut difference, mut has_next) = (Difference::default(), false);
        let mut pending = vec![(right, true, Moment::Now), (left, false, Moment::Now)];
        while let Some((id, is_subtracted, moment)) = pending.pop() {
            match self.body.expr(id) {
                Expr::Binary(op @ (Op::Add | Op::Subtract), left, right) => {
                    let is_right_subtracted = is_subtracted != (op == Op::Subtract);
                    pending.extend([
                        (right, is_right_subtracted, moment),
                        (left, is_subtracted, moment),
                    ]);
                }
                _ if let (Some(operand), Moment::Now) = (self.as_next(id), moment) => {
                    pending.push((operand, is_subtracted, Moment::Next));
                    has_next = true;
                }
                Expr::Number(number) => {
                    difference.literal += i128::from(if is_subtracted { -number } else { number });
                }
                _ if self.is_bus(id) => {
                    let name = self.text(self.map.expr(id).range);
                    difference.buses.push(BusTerm { name, moment, is_subtracted });
                }
                _ if self.is_number(id) => {
                    difference.numbers.push((self.text(self.map.expr(id).outer), is_subtracted));
                }
                _ => return None,
            }
        }
        // On a finite trace, even `next(3)` counts.
        let keeps_next = difference.buses.iter().any(|bus| bus.moment == Moment::Next);
        (has_next == keeps_next).then_some((id, op, difference))
    }

    fn as_next(&self, id: ExprId) -> Option<ExprId> {
        let Expr::Call { callee, arguments } = self.body.expr(id) else { return None };
        let builtin = Builtin::called(self.body, resolve(self.db, self.entry.item), callee);
        match (builtin, self.body.list(arguments)) {
            (Some(Builtin::Next), &[operand]) => Some(operand),
            _ => None,
        }
    }

    fn shape(&self, id: ExprId) -> Option<TypeShape> {
        match self.body.expr(id) {
            Expr::Global(name) | Expr::Callee(name) => {
                let global = resolve(self.db, self.entry.item)[name.0 as usize]?;
                // The bits of an enum are no number.
                if enum_of(self.db, global.item).is_some() {
                    return None;
                }
                Some(type_of(self.db, global).shape)
            }
            Expr::Local(local) => {
                Some(infer(self.db, self.entry.item).locals[local.0 as usize].shape)
            }
            _ => None,
        }
    }

    fn is_bus(&self, id: ExprId) -> bool {
        // An argument or a constant may be the bus of an enum.
        let is_declared = matches!(self.body.expr(id), Expr::Global(name)
            if resolve(self.db, self.entry.item)[name.0 as usize].is_some_and(|it| it.kind == GlobalKind::Bus));
        self.shape(id) == Some(TypeShape::BUS)
            && (is_declared || self.analysis.scope().all(Namespace::Enums).next().is_none())
    }

    fn is_number(&self, id: ExprId) -> bool {
        let is_nat =
            |id| self.shape(id).is_some_and(|shape| shape == TypeShape::NAT || shape.is_open());
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            match self.body.expr(id) {
                Expr::Binary(op, left, right) if op.level() <= Op::Add.level() => {
                    pending.extend([left, right]);
                }
                Expr::Unary(op, _) | Expr::Big { op, .. } if op.level() == Op::SizeOf.level() => {}
                Expr::Number(_) => {}
                Expr::Call { callee, .. } if is_nat(callee) => {}
                _ if is_nat(id) => {}
                _ => return false,
            }
        }
        true
    }

    /// The function of the library for `difference op 0`, and its call under a given name.
    fn call(
        &self,
        op: Op,
        difference: Difference<'a>,
    ) -> Option<(String, impl Fn(&str) -> String)> {
        let (left, right) = match difference.buses[..] {
            [only] => (only, None),
            [one, other] if one.is_subtracted == other.is_subtracted => return None,
            // Only the first argument of a function can be of the next step.
            [one, other] if one.moment == Moment::Now && other.moment != Moment::Now => {
                (other, Some(one))
            }
            [one, other] => (one, Some(other)),
            _ => return None,
        };
        // Now it is `left op right + offset`, with `==`, `<` or `<=`, perhaps negated.
        let op = if left.is_subtracted { mirrored(op) } else { op };
        let is_negated = matches!(op, Op::NotEqual | Op::Greater | Op::GreaterEqual);
        let is_equation = matches!(op, Op::Equal | Op::NotEqual);
        let is_inclusive = matches!(op, Op::LessEqual | Op::Greater);
        let offset = difference.offset(!left.is_subtracted, is_inclusive.into())?;
        let spans_steps =
            right.is_some_and(|right| right.moment == Moment::Now) && left.moment != Moment::Now;
        let now = if spans_steps { "next" } else { "bus" };
        let (function, rest) = match (right.map(|right| right.name), is_equation, offset.as_str()) {
            (None, true, _) => ("is", offset),
            (None, false, _) => ("below", offset),
            (Some(right), true, "0") => ("equal", right.into()),
            (Some(right), false, "0") => ("less", right.into()),
            (Some(right), false, "1") => ("at_most", right.into()),
            (Some(right), true, _) => ("is_sum", format!("{right}, {offset}")),
            (Some(right), false, _) => ("below_sum", format!("{right}, {offset}")),
        };
        let is_finite = FileInput::get(self.db).finite(self.db);
        let (before, after) = match left.moment {
            Moment::Now => ("", ""),
            Moment::Next if !spans_steps => ("X ", ""),
            Moment::Next if !is_finite => ("", ""),
            // In the last step there is no next value, and the comparison holds.
            Moment::Next => ("(X false || ", ")"),
        };
        let sign = if is_negated { "!" } else { "" };
        let call = move |name: &str| format!("{before}{sign}{name}({}, {rest}){after}", left.name);
        Some((format!("{now}_{function}"), call))
    }

    /// Puts a call of a function of the library in place of `range`, unless a comment would be lost.
    fn fix(
        &self,
        function: &str,
        wanted_name: &str,
        range: TextRange,
        call: impl Fn(&str) -> String,
        title: impl FnOnce(&str) -> String,
    ) -> Option<Fix> {
        if self.text(range).contains("//") || self.text(range).contains("/*") {
            return None;
        }
        let variables: Vec<&str> = self.body.locals.iter().map(|it| it.name.as_str()).collect();
        let mut import = Import::new(self.analysis, self.db, &variables);
        let text = call(&import.function(LibraryFunction::named(function)?, wanted_name));
        let before = self.text(TextRange::up_to(range.start()));
        let is_apart =
            before.is_empty() || before.ends_with([' ', '\t', '\n', '\r', '(', '[', '{', '!']);
        let mut edits = import.edits(self.entry.section)?;
        if text != self.text(range) {
            let gap = if is_apart { "" } else { " " };
            edits.push(Edit::replace(range + self.start(), format!("{gap}{text}")));
        }
        Some(Fix { title: title(&text), edits })
    }

    fn start(&self) -> TextSize {
        self.entry.range.start()
    }

    fn text(&self, range: TextRange) -> &'a str {
        self.analysis.slice(range + self.start())
    }
}

impl Difference<'_> {
    /// The numbers as one sum, perhaps negated, plus `extra`. TLSF has no negative literals.
    fn offset(&self, is_negated: bool, extra: i128) -> Option<String> {
        let literal = extra + if is_negated { -self.literal } else { self.literal };
        let digits = i64::try_from(literal.abs()).ok()?.to_string();
        let numbers = self.numbers.iter().map(|&(text, sign)| (text, sign != is_negated));
        let mut terms: Vec<(&str, bool)> = numbers.collect();
        if literal != 0 {
            terms.push((&digits, literal < 0));
        }
        terms.sort_by_key(|&(_, is_subtracted)| is_subtracted);
        if terms.first().is_none_or(|&(_, is_subtracted)| is_subtracted) {
            terms.insert(0, ("0", false));
        }
        let mut sum = terms[0].0.to_owned();
        for &(text, is_subtracted) in &terms[1..] {
            sum.extend([if is_subtracted { " - " } else { " + " }, text]);
        }
        Some(sum)
    }
}

/// The comparison with its sides swapped.
fn mirrored(op: Op) -> Op {
    match op {
        Op::Less => Op::Greater,
        Op::LessEqual => Op::GreaterEqual,
        Op::Greater => Op::Less,
        Op::GreaterEqual => Op::LessEqual,
        _ => op,
    }
}

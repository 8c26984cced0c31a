//! Comparisons in which signals occur, and which therefore give formulas.

use tlsf_ltl::arithmetic::{Gates, Relation};
use tlsf_ltl::formula::{Binary, Formula, Unary};
use tlsf_syntax::Op;

use super::evaluator::{Evaluator, Frame};
use super::failure::EvalResult;
use super::terms::Bounds;
use super::value::Set;
use super::{Domain, Value};
use crate::code::Code;
use crate::hir::item_diagnostic::Site;
use crate::hir::lower::{Expr, ExprId, body};

/// A formula, and its truth if the declared ranges decide it.
type Compared = (Formula, Option<bool>);

impl<'db> Evaluator<'db> {
    /// Whether `value IN set` is about the value of signals, and not about which bus this is.
    pub fn asks_for_value(&self, value: Value, set: &Set) -> bool {
        match (value, set.values().next()) {
            (Value::Term(_), _)
            | (Value::Bus { .. }, Some(Value::Number(_) | Value::Enum { .. })) => true,
            (Value::Bus { .. }, _) => {
                matches!(self.store.terms.domain(value), Some((_, Domain::Range { .. })))
            }
            _ => false,
        }
    }

    #[inline(never)]
    pub fn compare_signals(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        sides: [Value; 2],
    ) -> EvalResult<Formula> {
        let site = frame.item.expr(id);
        let is_equation = matches!(op, Op::Equal | Op::NotEqual);
        let enums = sides.map(|side| match self.store.terms.domain(side) {
            Some((_, Domain::Enum(item))) => Some(item),
            _ => None,
        });
        let (formula, decided) = match (sides, enums) {
            ([value, set], _) if op == Op::In => self.membership(site, value, set)?,
            ([bus, Value::Enum { item, index }] | [Value::Enum { item, index }, bus], _) => {
                let equal = self.has_enum_value(site, bus, item, index)?;
                let formula = self.negated_if(op == Op::NotEqual, equal);
                if let Value::Bus { .. } = bus {
                    // This is standard TLSF, which has a form of its own.
                    if self.open_bits > 0 {
                        self.note_spelling(formula, Some(op), sides);
                    }
                    return Ok(formula);
                }
                (formula, None)
            }
            (_, [Some(left), Some(right)]) if is_equation && left == right => {
                let equal = self.same_enum_value(site, left, sides)?;
                (self.negated_if(op == Op::NotEqual, equal), None)
            }
            (_, [Some(left), Some(right)]) if is_equation => {
                let [one, other] = sides.map(|side| self.show(side));
                let [left, right] = [left, right].map(|item| body(self.db, item).own_name());
                let message = format!(
                    "cannot compare `{one}`, of the enum `{left}`, with `{other}`, of `{right}`"
                );
                return Err(self.fail(Code::TypeMismatch, site, message));
            }
            _ => self.compare_numbers(site, op, sides)?,
        };
        let decided = decided.or(self.store.arena.truth(formula));
        self.note_place(site, decided);
        let formula = self.finish_formula(site, formula, Some(op), sides)?;
        self.note_overflow(site, formula, op, sides)?;
        Ok(formula)
    }

    fn negated_if(&mut self, negates: bool, formula: Formula) -> Formula {
        if negates { self.store.unary(Unary::Not, formula) } else { formula }
    }

    pub fn compare_numbers(
        &mut self,
        site: Site,
        op: Op,
        sides: [Value; 2],
    ) -> EvalResult<Compared> {
        sides.into_iter().try_for_each(|side| self.expect_number(site, side))?;
        let relation = match op {
            Op::Equal => Relation::Equal,
            Op::NotEqual => Relation::NotEqual,
            Op::Less => Relation::Less,
            Op::LessEqual => Relation::LessEqual,
            Op::Greater => Relation::Greater,
            _ => Relation::GreaterEqual,
        };
        self.encode(site, |encoder| {
            let difference = encoder.linear(&[((sides[0], 0), 1), ((sides[1], 0), -1)])?;
            let decided = decision(relation, encoder.bounds(&difference)?);
            let formula = encoder.comparison(difference, relation)?;
            Ok((Gates(encoder).as_one_conjunct(formula), decided))
        })
    }

    fn membership(&mut self, site: Site, value: Value, set: Value) -> EvalResult<Compared> {
        let set = self.as_set(set)?;
        match set.values().next() {
            None => return Ok((Formula::FALSE, None)),
            Some(Value::Number(_)) => self.expect_number(site, value)?,
            Some(Value::Enum { .. }) => {
                let mut cases = Vec::new();
                for element in set.values() {
                    let Value::Enum { item, index } = element else { return Err(self.give_up()) };
                    cases.push(self.has_enum_value(site, value, item, index)?);
                }
                return Ok((self.store.fold(Binary::Or, cases), None));
            }
            Some(_) => {
                let message = "`IN` looks for a value in a set that is known while expanding, but \
                               this one holds buses; compare with each, using `==` and `||`";
                return Err(self.fail(Code::TypeMismatch, site, message.into()));
            }
        }
        self.encode(site, |encoder| {
            let linear = encoder.linear(&[((value, 0), 1)])?;
            let [low, high] = encoder.bounds(&linear)?;
            let met = count_below(&set, high + 1) - count_below(&set, low);
            let decided = [0, high - low + 1].contains(&met).then_some(met > 0);
            Ok((encoder.membership(&linear, &set)?, decided))
        })
    }

    /// Makes it one conjunct, which on a finite trace holds where a `next` in it has no step left.
    pub fn finish_formula(
        &mut self,
        site: Site,
        formula: Formula,
        op: Option<Op>,
        sides: [Value; 2],
    ) -> EvalResult<Formula> {
        let lookaheads = sides.map(|side| self.store.terms.facts(side).lookahead);
        let steps = if self.finite { lookaheads[0].max(lookaheads[1]) } else { 0 };
        let formula = self.encode(site, |encoder| {
            let is_over = encoder.delayed(Formula::FALSE, steps)?;
            let formula = Gates(encoder).or(is_over, formula);
            Ok(Gates(encoder).as_one_conjunct(formula))
        })?;
        self.note_spelling(formula, op, sides);
        Ok(formula)
    }

    /// `X x == y` is `X (x == y)` by the precedence of TLSF, but hardly anyone means that.
    #[inline(never)]
    pub fn refuse_ambiguous_step(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        comparison: ExprId,
    ) -> EvalResult<()> {
        let site = frame.item.expr(comparison);
        let Some(step) = frame.body.bare_step(id).filter(|_| self.was_last_noted(site)) else {
            return Ok(());
        };
        let mut varying = Vec::new();
        for &operand in &step.operands {
            if let value @ (Value::Bus { .. } | Value::Term(_)) = self.eval(frame, operand)? {
                varying.push((operand, value));
            }
        }
        let [(_, first), (_, second), ..] = varying[..] else { return Ok(()) };
        let (first, second) = (self.show(first), self.show(second));
        let message = match frame.body.expr(id) {
            Expr::Unary(Op::Next, _) | Expr::Steps { op: Op::Next, .. } => format!(
                "`X` takes the whole comparison to a later step, and not `{first}` alone: write \
                 `next({first})` for its next value, or put the comparison in parentheses"
            ),
            _ => format!(
                "`Y` takes the whole comparison to an earlier step, and not `{first}` alone: put \
                 the comparison in parentheses, with `next({second})` in it for the present value"
            ),
        };
        let related = varying.iter().map(|&(operand, _)| frame.item.expr(operand));
        let related = related.map(|site| (site, "this depends on signals".to_owned())).collect();
        Err(self.fail_with(Code::AmbiguousNext, frame.item.expr(id), message, related))
    }
}

/// The truth of `difference relation 0`, if it is the same for all values within the bounds.
fn decision(relation: Relation, [low, high]: Bounds) -> Option<bool> {
    let [first, rest @ ..] = [low, 0.clamp(low, high), high].map(|it| relation.holds(it));
    (rest == [first; 2]).then_some(first)
}

/// How many numbers of the set are less than the bound.
fn count_below(set: &Set, bound: i128) -> i128 {
    match *set {
        Set::Range { first, step, count } => {
            let (distance, step) = (bound - i128::from(first), i128::from(step));
            (distance + step - 1).div_euclid(step).clamp(0, count.into())
        }
        Set::Elements(ref values) => values
            .partition_point(|it| matches!(*it, Value::Number(it) if i128::from(it) < bound))
            as i128,
    }
}

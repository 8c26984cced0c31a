//! The operations that give numbers which depend on signals: arithmetic, `bit`, `next` and indexing.

use tlsf_ltl::arithmetic::WIDEST;
use tlsf_ltl::formula::Formula;
use tlsf_ltl::wording::counted;
use tlsf_syntax::Op;

use super::evaluator::{Evaluator, Frame};
use super::failure::{EvalResult, Stopped};
use super::terms::{STEPS_PER_TERM, Term};
use super::{Domain, Value};
use crate::code::Code;
use crate::hir::builtin::{Builtin, nonlinear};
use crate::hir::item_diagnostic::Site;
use crate::hir::lower::{ExprId, body};

impl<'db> Evaluator<'db> {
    /// An argument, or the value of a clause. Where a number is expected, a bus becomes one.
    #[inline(always)]
    pub fn passed(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Value> {
        if frame.bus_values.is_empty() { self.eval(frame, id) } else { self.converted(frame, id) }
    }

    #[inline(never)]
    fn converted(&mut self, frame: &Frame<'db>, id: ExprId) -> EvalResult<Value> {
        let value = self.eval(frame, id)?;
        if frame.bus_values.binary_search(&id).is_err() {
            return Ok(value);
        }
        self.as_number(frame, id, value)
    }

    pub fn as_number(&mut self, frame: &Frame<'db>, id: ExprId, value: Value) -> EvalResult<Value> {
        if self.store.terms.domain(value).is_none() {
            return Ok(value);
        }
        self.expect_number(frame.item.expr(id), value)?;
        self.term(frame.item.expr(id), Term::Unsigned(value))
    }

    pub fn expect_number(&mut self, site: Site, value: Value) -> EvalResult<()> {
        if !matches!(value, Value::Number(_) | Value::Bus { .. } | Value::Term(_)) {
            return Err(self.give_up());
        }
        let (code, fault) = match self.store.terms.domain(value) {
            Some((_, Domain::Enum(item))) => {
                let name = body(self.db, item).own_name();
                (
                    Code::TypeMismatch,
                    format!("has a value of the enum `{name}`, which is no number"),
                )
            }
            Some((width, _)) if width > WIDEST => {
                (Code::Overflow, format!("has {width} bits, and a number at most {WIDEST}"))
            }
            _ => return Ok(()),
        };
        Err(self.fail(code, site, format!("`{}` {fault}", self.show(value))))
    }

    /// `what` is the subject of the message.
    #[cold]
    pub fn depends_on_signals(&mut self, frame: &Frame<'db>, id: ExprId, what: &str) -> Stopped {
        let message = format!("{what} depends on signals, but must be known while expanding");
        self.fail(Code::TypeMismatch, frame.item.expr(id), message)
    }

    fn term(&mut self, site: Site, term: Term) -> EvalResult<Value> {
        self.spend_at(STEPS_PER_TERM, site)?;
        self.store.terms.intern(term).map_err(|_| self.too_wide(site))
    }

    #[cold]
    pub fn too_wide(&mut self, site: Site) -> Stopped {
        self.fail(Code::Overflow, site, format!("a number in this needs more than {WIDEST} bits"))
    }

    #[inline]
    pub fn arithmetic(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        operands: [Value; 2],
    ) -> EvalResult<Value> {
        match operands {
            [Value::Number(left), Value::Number(right)] => {
                self.calculate(frame, id, op, left, right)
            }
            _ => self.arithmetic_on_signals(frame.item.expr(id), op, operands),
        }
    }

    #[inline(never)]
    fn arithmetic_on_signals(
        &mut self,
        site: Site,
        op: Op,
        sides: [Value; 2],
    ) -> EvalResult<Value> {
        sides.into_iter().try_for_each(|side| self.expect_number(site, side))?;
        if let Some(message) = nonlinear(op, sides.map(|side| !matches!(side, Value::Number(_)))) {
            return Err(self.fail(Code::TypeMismatch, site, message));
        }
        let op = match op {
            Op::BigSum => Op::Add,
            Op::BigProduct => Op::Multiply,
            Op::Divide | Op::Modulo if sides[1] == Value::Number(0) => {
                let message =
                    format!("division by zero: this divides `{}` by 0", self.show(sides[0]));
                return Err(self.fail(Code::DivisionByZero, site, message));
            }
            _ => op,
        };
        self.term(site, Term::Arithmetic(op, sides))
    }

    #[inline(never)]
    pub fn builtin(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        builtin: Builtin,
        arguments: &[ExprId],
    ) -> EvalResult<Value> {
        let &[argument] = arguments else { return Err(self.give_up()) };
        let is_bit = u32::from(builtin == Builtin::Bit);
        self.open_bits += is_bit;
        let value = self.eval(frame, argument);
        self.open_bits -= is_bit;
        let term = match (builtin, value?) {
            (Builtin::Bit, Value::Formula(formula)) => match self.store.arena.truth(formula) {
                Some(holds) => return Ok(Value::Number(holds.into())),
                None => Term::Bit(formula),
            },
            (Builtin::Next, value @ (Value::Number(_) | Value::Bus { .. } | Value::Term(_))) => {
                Term::Next(value)
            }
            _ => return Err(self.give_up()),
        };
        self.term(frame.item.expr(id), term)
    }

    /// The width of a bus, or the length of an array.
    #[inline]
    pub fn size_of(&mut self, indexed: Value) -> EvalResult<u32> {
        match indexed {
            Value::Bus { width: size, .. } | Value::Array { length: size, .. } => Ok(size),
            _ => Ok(self.store.terms.domain(indexed).ok_or_else(|| self.give_up())?.0),
        }
    }

    /// `indexed[index]`
    #[inline(never)]
    pub fn pick(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        indexed: Value,
        index: Value,
    ) -> EvalResult<Value> {
        let (site, size) = (frame.item.expr(id), self.size_of(indexed)?);
        self.expect_number(site, index)?;
        if let Some(stray) = self.encode(site, |encoder| encoder.value_outside(index, size))? {
            return Err(self.out_of_bounds(site, [indexed, index], size, stray));
        }
        match (indexed, index) {
            (Value::Array { symbol, domain, .. }, Value::Number(index)) => {
                Ok(self.array_element(symbol, domain, index as u32))
            }
            (array @ Value::Array { .. }, _) => self.term(site, Term::Element { array, index }),
            _ => {
                let bit: Formula =
                    self.encode(site, |encoder| encoder.picked_bit(indexed, index))?;
                self.note_place(site, None);
                self.finish_formula(site, bit, None, [indexed, index]).map(Value::Formula)
            }
        }
    }

    #[cold]
    fn out_of_bounds(&mut self, site: Site, sides: [Value; 2], size: u32, stray: i128) -> Stopped {
        let name = self.store.show(self.db, sides[0], 200);
        let noun = if let Value::Array { .. } = sides[0] { "element" } else { "signal" };
        let last = size.checked_sub(1).map(|last| format!(", and the last is `{name}[{last}]`"));
        let has =
            format!("`{name}` has {}{}", counted(size.into(), noun), last.unwrap_or_default());
        let message = match sides[1] {
            Value::Number(index) => format!("`{name}[{index}]` is out of bounds: {has}"),
            index => format!(
                "by the declared ranges, `{}` can be {stray}, which is out of bounds: {has}",
                self.show(index)
            ),
        };
        self.fail(Code::IndexOutOfBounds, site, message)
    }
}

//! Buses, numbers and arrays: their values, and the constraints that their declarations add.

use tlsf_ltl::formula::{Binary, Formula, Symbol, element_name};
use tlsf_ltl::wording::grouped;
use tlsf_syntax::Op;

use super::evaluator::{Evaluator, Frame};
use super::failure::EvalResult;
use super::terms::DomainId;
use super::{Domain, Value};
use crate::code::Code;
use crate::db::{FileInput, Item};
use crate::hir::item_diagnostic::ItemPart;
use crate::hir::lower::{ExprId, ItemKind, body};
use crate::hir::resolve::enum_of;
use crate::hir::types::is_sound;

/// For the name of an element of an array, and its record in a specification.
const STEPS_PER_BUS: u64 = 64;

impl<'db> Evaluator<'db> {
    pub fn declaration(&mut self, frame: &Frame<'db>) -> EvalResult<Value> {
        let length = frame.body.kind.length();
        let length = length.map(|id| Ok((id, self.number(frame, id)?))).transpose()?;
        let (width, domain, mut steps) = match frame.body.kind {
            ItemKind::Bus(id) => {
                let width = self.number(frame, id)?;
                (self.size(frame, id, "width", width, 1)?, Domain::Plain, 0)
            }
            ItemKind::EnumBus(name, _) => {
                let item = enum_of(self.db, frame.item).filter(|&item| is_sound(self.db, item));
                let item = item.ok_or_else(|| self.give_up())?;
                let patterns = body(self.db, item).enum_values().iter().flat_map(|it| &it.patterns);
                let width = patterns.clone().next().ok_or_else(|| self.give_up())?.len();
                // Each element has a copy of the values.
                let steps = patterns.count() as u64 * STEPS_PER_BUS / 4;
                (self.size(frame, name, "width", width as i64, 1)?, Domain::Enum(item), steps)
            }
            ItemKind::Number { bounds, .. } => {
                let [low, high] = self.declared_range(frame, bounds)?;
                (high.max(1).ilog2() + 1, Domain::Range { low, high }, 0)
            }
            _ => return Err(self.give_up()),
        };
        let symbol = self.store.arena.symbol(frame.body.own_name());
        let domain = self.store.terms.intern_domain(width, domain);
        let Some((id, length)) = length else { return Ok(Value::Bus { symbol, width, domain }) };
        let length = self.size(frame, id, "length", length, width)?;
        steps += STEPS_PER_BUS + frame.body.own_name().len() as u64;
        let steps = steps.saturating_mul(length.into());
        self.expect_work(steps, frame, id)?;
        self.spend(steps, frame, id)?;
        Ok(Value::Array { symbol, length, domain })
    }

    /// Checks a width, or the length of an array whose elements have `bits` each.
    fn size(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        noun: &str,
        size: i64,
        bits: u32,
    ) -> EvalResult<u32> {
        let (name, site) = (frame.body.own_name(), frame.item.expr(id));
        if size < 0 {
            let message = format!("the {noun} of `{name}` is {size}, which is negative");
            return Err(self.fail(Code::NegativeNumber, site, message));
        }
        let most = FileInput::get(self.db).limits(self.db).steps.min(u64::from(u32::MAX - 1));
        let signals = (size as u64).saturating_mul(bits.into());
        if signals > most {
            let message = format!(
                "`{name}` would have {} signals, more than the limit of {} steps allows",
                grouped(signals),
                grouped(most)
            );
            return Err(self.fail(Code::LimitExceeded, site, message));
        }
        Ok(size as u32)
    }

    fn declared_range(&mut self, frame: &Frame<'db>, ids: [ExprId; 2]) -> EvalResult<[u32; 2]> {
        let (low, high) = (self.number(frame, ids[0])?, self.number(frame, ids[1])?);
        let (id, fault) = match (u32::try_from(low), u32::try_from(high)) {
            (Ok(low), Ok(high)) if low <= high => return Ok([low, high]),
            _ if low < 0 => (ids[0], "starts below 0, but a number has no sign".to_owned()),
            _ if high < low => (ids[1], "is empty: the least value comes first".to_owned()),
            _ => (ids[1], format!("ends above {}, the largest of 32 bits", u32::MAX)),
        };
        let message = format!("the range `{low}..{high}` of `{}` {fault}", frame.body.own_name());
        Err(self.fail(Code::BadRange, frame.item.expr(id), message))
    }

    pub fn array_element(&mut self, array: Symbol, domain: DomainId, index: u32) -> Value {
        let name = element_name(self.store.arena.name(array), index);
        let symbol = self.store.arena.symbol(&name);
        Value::Bus { symbol, width: self.store.terms.width(domain), domain }
    }

    /// What keeps the bus or array that the item declares to its enum or range.
    pub fn constraint(&mut self, item: Item, declared: Value) -> EvalResult<Formula> {
        let site = item.at(ItemPart::Name);
        let buses = match declared {
            Value::Array { symbol, length, domain } => {
                (0..length).map(|index| self.array_element(symbol, domain, index)).collect()
            }
            bus => vec![bus],
        };
        match self.store.terms.domain(declared) {
            Some((_, Domain::Enum(enumeration))) => {
                let symbol = |bus: &Value| match *bus {
                    Value::Bus { symbol, .. } => Some(symbol),
                    _ => None,
                };
                let symbols: Vec<Symbol> = buses.iter().filter_map(symbol).collect();
                self.enum_constraint(site, enumeration, &symbols)
            }
            Some((_, Domain::Range { low, high })) => {
                let mut conjuncts = Vec::new();
                for bus in buses {
                    for (op, bound) in [(Op::GreaterEqual, low), (Op::LessEqual, high)] {
                        let sides = [bus, Value::Number(bound.into())];
                        conjuncts.push(self.compare_numbers(site, op, sides)?.0);
                        self.note_spelling(conjuncts[conjuncts.len() - 1], Some(op), sides);
                    }
                }
                conjuncts.retain(|&conjunct| conjunct != Formula::TRUE);
                Ok(self.store.fold(Binary::And, conjuncts))
            }
            _ => Ok(Formula::TRUE),
        }
    }
}

//! The formulas that enums stand for.

use tlsf_syntax::Op;

use super::evaluator::{Evaluator, Frame};
use super::failure::EvalResult;
use super::{Value, enum_value};
use crate::code::Code;
use crate::db::Item;
use crate::hir::lower::{ExprId, body};
use crate::hir::resolve::enum_of;
use tlsf_ltl::formula::{Binary, Formula, Symbol, Unary};
use tlsf_ltl::wording::counted;

/// Up to this width, each uncovered bit vector gets a clause.
const WIDEST_LISTED: usize = 12;

impl<'db> Evaluator<'db> {
    #[inline(never)]
    pub fn compare_with_enum(
        &mut self,
        frame: &Frame<'db>,
        id: ExprId,
        op: Op,
        sides: [Value; 2],
    ) -> EvalResult<Formula> {
        let ([Value::Bus { symbol, width }, Value::Enum { item, index }]
        | [Value::Enum { item, index }, Value::Bus { symbol, width }]) = sides
        else {
            return Err(self.give_up());
        };
        let value = enum_value(self.db, item, index);
        let bits = value.patterns.first().map_or(0, |pattern| pattern.len());
        if bits != width as usize {
            let (bus, signals) = (self.store.arena.name(symbol), counted(width.into(), "signal"));
            let message = format!(
                "`{bus}` has {signals}, but `{}` has {}",
                value.name,
                counted(bits as u64, "bit")
            );
            return Err(self.fail(Code::EnumWidth, frame.item.expr(id), message));
        }
        self.spend((bits * value.patterns.len()) as u64, frame, id)?;
        let equal = self.any_of(symbol, value.patterns.iter().map(|pattern| pattern.as_str()));
        match op {
            Op::Equal => Ok(equal),
            Op::NotEqual => Ok(self.store.unary(Unary::Not, equal)),
            _ => Err(self.give_up()),
        }
    }

    fn literal(&mut self, bus: Symbol, bit: usize, positive: bool) -> Formula {
        let atom = self.store.atom(bus, Some(bit as u32));
        if positive { atom } else { self.store.unary(Unary::Not, atom) }
    }

    fn any_of<'a>(&mut self, bus: Symbol, patterns: impl Iterator<Item = &'a str>) -> Formula {
        let conjunction = |pattern: &str| {
            let fixed = pattern.bytes().enumerate().filter(|&(_, bit)| bit != b'*');
            let literals: Vec<Formula> =
                fixed.map(|(index, bit)| self.literal(bus, index, bit == b'1')).collect();
            self.store.fold(Binary::And, literals)
        };
        let conjunctions: Vec<Formula> = patterns.map(conjunction).collect();
        self.store.fold(Binary::Or, conjunctions)
    }

    /// What keeps a bus to the values of its enum.
    pub fn enum_constraint(&mut self, bus: Item, symbol: Symbol) -> EvalResult<Formula> {
        let values =
            body(self.db, enum_of(self.db, bus).ok_or_else(|| self.give_up())?).enum_values();
        let patterns =
            || values.iter().flat_map(|value| &value.patterns).map(|pattern| pattern.as_str());
        let width = patterns().next().map_or(0, str::len);
        if width > WIDEST_LISTED {
            return Ok(self.any_of(symbol, patterns()));
        }
        // Bit 0 is the most significant of a vector.
        let mask = |pattern: &str, set: fn(u8) -> bool| {
            pattern.bytes().fold(0u32, |mask, bit| mask << 1 | u32::from(set(bit)))
        };
        let cubes: Vec<(u32, u32)> = patterns()
            .map(|pattern| (mask(pattern, |bit| bit != b'*'), mask(pattern, |bit| bit == b'1')))
            .collect();
        let uncovered = (0..1u32 << width)
            .rev()
            .filter(|vector| !cubes.iter().any(|&(fixed, ones)| vector & fixed == ones));
        let excluding = |vector: u32| {
            let literals: Vec<Formula> = (0..width)
                .map(|bit| self.literal(symbol, bit, vector >> (width - 1 - bit) & 1 == 0))
                .collect();
            self.store.fold(Binary::Or, literals)
        };
        let clauses: Vec<Formula> = uncovered.map(excluding).collect();
        Ok(self.store.fold(Binary::And, clauses))
    }
}

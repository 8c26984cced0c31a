//! The formulas that enums stand for.

use super::evaluator::Evaluator;
use super::failure::EvalResult;
use super::{Value, enum_value};
use crate::code::Code;
use crate::db::Item;
use crate::hir::item_diagnostic::Site;
use crate::hir::lower::body;
use tlsf_ltl::formula::{Binary, Formula, Symbol, Unary};
use tlsf_ltl::wording::counted;

/// Up to this width, each uncovered bit vector gets a clause.
const WIDEST_LISTED: usize = 12;

/// Where the bits of a bus come from.
#[derive(Clone, Copy)]
enum Bits<'a> {
    Declared(Symbol),
    Computed(&'a [Formula]),
}

impl<'db> Evaluator<'db> {
    /// That a bus has a value of an enum.
    pub fn has_enum_value(
        &mut self,
        site: Site,
        bus: Value,
        item: Item,
        index: u32,
    ) -> EvalResult<Formula> {
        let (value, width) = (enum_value(self.db, item, index), self.size_of(bus)?);
        let bits = value.patterns.first().map_or(0, |pattern| pattern.len());
        if bits != width as usize {
            let (bus, signals) = (self.show(bus), counted(width.into(), "signal"));
            let message = format!(
                "`{bus}` has {signals}, but `{}` has {}",
                value.name,
                counted(bits as u64, "bit")
            );
            return Err(self.fail(Code::EnumWidth, site, message));
        }
        self.spend_at((bits * value.patterns.len()) as u64, site)?;
        let patterns = value.patterns.iter().map(|pattern| pattern.as_str());
        if let Value::Bus { symbol, .. } = bus {
            return Ok(self.any_of(Bits::Declared(symbol), patterns));
        }
        let bits = self.encode(site, |encoder| encoder.bits(bus, 0))?;
        Ok(self.any_of(Bits::Computed(&bits), patterns))
    }

    /// That two buses of an enum have a value of one name.
    pub fn same_enum_value(
        &mut self,
        site: Site,
        item: Item,
        [left, right]: [Value; 2],
    ) -> EvalResult<Formula> {
        let mut cases = Vec::new();
        for index in 0..body(self.db, item).enum_values().len() as u32 {
            let left = self.has_enum_value(site, left, item, index)?;
            let right = self.has_enum_value(site, right, item, index)?;
            cases.push(self.store.binary(Binary::And, left, right));
        }
        Ok(self.store.fold(Binary::Or, cases))
    }

    fn literal(&mut self, bus: Bits<'_>, bit: usize, positive: bool) -> Formula {
        let bit = match bus {
            Bits::Declared(symbol) => self.store.atom(symbol, Some(bit as u32)),
            Bits::Computed(bits) => bits[bit],
        };
        if positive { bit } else { self.store.unary(Unary::Not, bit) }
    }

    fn any_of<'a>(&mut self, bus: Bits<'_>, patterns: impl Iterator<Item = &'a str>) -> Formula {
        let conjunction = |pattern: &str| {
            let fixed = pattern.bytes().enumerate().filter(|&(_, bit)| bit != b'*');
            let literals: Vec<Formula> =
                fixed.map(|(index, bit)| self.literal(bus, index, bit == b'1')).collect();
            self.store.fold(Binary::And, literals)
        };
        let conjunctions: Vec<Formula> = patterns.map(conjunction).collect();
        self.store.fold(Binary::Or, conjunctions)
    }

    /// What keeps each of the buses to the values of the enum.
    pub fn enum_constraint(
        &mut self,
        site: Site,
        enumeration: Item,
        buses: &[Symbol],
    ) -> EvalResult<Formula> {
        let values = body(self.db, enumeration).enum_values();
        let patterns =
            || values.iter().flat_map(|value| &value.patterns).map(|pattern| pattern.as_str());
        let width = patterns().next().map_or(0, str::len);
        let uncovered =
            if width > WIDEST_LISTED { None } else { Some(uncovered(patterns(), width)) };
        let mut constraints = Vec::new();
        for &symbol in buses {
            let bus = Bits::Declared(symbol);
            constraints.push(match &uncovered {
                Some(vectors) => self.none_of(bus, width, vectors),
                None => self.any_of(bus, patterns()),
            });
            // The size of the text bounds the work for one bus, but not for an array.
            if buses.len() > 1 {
                let clauses = uncovered.as_ref().map_or_else(|| patterns().count(), Vec::len);
                self.spend_at((clauses * width) as u64, site)?;
            }
        }
        constraints.retain(|&constraint| constraint != Formula::TRUE);
        Ok(self.store.fold(Binary::And, constraints))
    }

    fn none_of(&mut self, bus: Bits<'_>, width: usize, vectors: &[u32]) -> Formula {
        let excluding = |&vector: &u32| {
            let literals: Vec<Formula> = (0..width)
                .map(|bit| self.literal(bus, bit, vector >> (width - 1 - bit) & 1 == 0))
                .collect();
            self.store.fold(Binary::Or, literals)
        };
        let clauses: Vec<Formula> = vectors.iter().map(excluding).collect();
        self.store.fold(Binary::And, clauses)
    }
}

/// The vectors that no pattern covers, counted down. Bit 0 is the most significant of a vector.
fn uncovered<'a>(patterns: impl Iterator<Item = &'a str>, width: usize) -> Vec<u32> {
    let mask = |pattern: &str, set: fn(u8) -> bool| {
        pattern.bytes().fold(0u32, |mask, bit| mask << 1 | u32::from(set(bit)))
    };
    let cubes: Vec<(u32, u32)> = patterns
        .map(|pattern| (mask(pattern, |bit| bit != b'*'), mask(pattern, |bit| bit == b'1')))
        .collect();
    (0..1u32 << width)
        .rev()
        .filter(|vector| !cubes.iter().any(|&(fixed, ones)| vector & fixed == ones))
        .collect()
}

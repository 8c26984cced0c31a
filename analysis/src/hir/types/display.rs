//! Types in the user's words.

use std::fmt;

use super::{Base, Level, Signature, Type};
use crate::hir::lower::{ItemBody, LocalId};

const DEEPEST_SHOWN: u32 = 8;

impl Type {
    /// As a message says it: "a set of numbers".
    pub(super) fn phrase(self) -> String {
        let (one, many) = match (self.shape.base, self.level) {
            (Base::Nat, _) => ("a number", "numbers"),
            (Base::Array, _) => ("an array", "arrays"),
            (Base::Bus, _) => ("a bus", "buses"),
            (Base::Enum, _) => ("an enum value", "enum values"),
            (Base::Formula, Level::BOOL) => ("a bool", "bools"),
            (Base::Formula, Level::SIGNAL) => ("a signal", "signals"),
            (Base::Formula, _) => ("a formula", "formulas"),
            _ if self.shape.sets == 1 => return "a set".into(),
            _ => ("a value", "values"),
        };
        match self.shape.sets {
            0 => one.into(),
            sets => format!(
                "a set of {}{many}",
                "sets of ".repeat(sets.min(DEEPEST_SHOWN) as usize - 1)
            ),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&"set of ".repeat(self.shape.sets.min(DEEPEST_SHOWN) as usize))?;
        f.write_str(match (self.shape.base, self.level) {
            (Base::Unknown, _) => "?",
            (Base::Nat, Level { signals: true, .. }) => "number",
            (Base::Nat, _) => "nat",
            (Base::Bus | Base::Indexed(_), _) => "bus",
            (Base::Array, _) => "array",
            (Base::Enum, _) => "enum",
            (Base::Formula, Level::BOOL) => "bool",
            (Base::Formula, Level::SIGNAL) => "signal",
            (Base::Formula, _) => "LTL",
            (Base::Variable(0), _) => "T",
            (Base::Variable(variable), _) => return write!(f, "T{}", variable + 1),
        })
    }
}

impl Signature {
    /// A type from inside the definition, as far as the definition alone settles it.
    pub fn settled(&self, ty: Type) -> Type {
        let may_hold_signals = |(index, shape): (usize, &super::TypeShape)| {
            ty.level.arguments.contains(index)
                && !self.guarding.contains(index)
                && shape.base != Base::Nat
        };
        let level = match ty.level.arguments.0 {
            0 => Level::NONE,
            _ if self.arguments.iter().enumerate().any(may_hold_signals) => Level::LTL,
            _ => Level::BOOL,
        };
        Type { level: Level { arguments: Default::default(), ..ty.level }.join(level), ..ty }
    }

    /// `bus: bus` and `v: nat`.
    pub fn argument_labels(&self, body: &ItemBody) -> Vec<String> {
        let label = |(index, &shape)| {
            let level = Level { arguments: super::ArgumentSet::of(index), ..Level::NONE };
            format!(
                "{}: {}",
                body.local(LocalId(index as u32)).name,
                self.settled(Type { shape, level })
            )
        };
        self.arguments.iter().enumerate().map(label).collect()
    }

    /// `value(bus: bus, v: nat): LTL`, or `limit: nat`.
    pub fn label(&self, body: &ItemBody) -> String {
        let arguments =
            body.arity().map(|_| format!("({})", self.argument_labels(body).join(", ")));
        format!(
            "{}{}: {}",
            body.own_name(),
            arguments.unwrap_or_default(),
            self.settled(self.result)
        )
    }
}

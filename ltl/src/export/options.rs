//! What the user can choose.

use super::formats::{Format, Kind, Shape};
use super::{Naming, Parentheses};
use crate::specification::{Info, Machine, Semantics};
use crate::transform::Transformations;

#[derive(Debug, Clone)]
pub struct Options {
    pub format: &'static Format,
    pub parentheses: Parentheses,
    /// Puts names in double quotes, if the format can.
    pub quote: bool,
    pub naming: Naming,
    /// The semantics to convert to. Unless `target` is given, formulas are for its machine.
    pub semantics: Option<Semantics>,
    /// Stands in for TARGET.
    pub target: Option<Machine>,
    pub transformations: Transformations,
    pub signal_order: SignalOrder,
    pub ending: Ending,
    /// The name of the module of the format sva.
    pub module: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum SignalOrder {
    #[default]
    Declared,
    /// Single signals, then buses, then enums, each from the last declared to the first.
    Syfco,
}

/// What follows a layout, which may or may not end in a line break itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Ending {
    #[default]
    CompleteLine,
    /// As in SyFCo's files, unless a reader needs the line complete.
    Nothing,
    /// As on SyFCo's standard output.
    LineBreak,
}

impl Options {
    pub fn new(format: &'static Format) -> Options {
        Options {
            format,
            parentheses: Parentheses::default(),
            quote: false,
            naming: Naming::default(),
            semantics: None,
            target: None,
            transformations: Transformations::default(),
            signal_order: SignalOrder::default(),
            ending: Ending::default(),
            module: None,
        }
    }

    /// The semantics that the formulas of the format are converted to.
    pub fn printed_semantics(&self, info: &Info) -> Semantics {
        let machine = match self.format.kind {
            Kind::Formulas(recipe) if recipe.shape == Shape::Reactivity => Machine::Mealy,
            _ => self.target.or(self.semantics.map(|it| it.machine)).unwrap_or(info.target),
        };
        Semantics { machine, ..self.semantics.unwrap_or(info.semantics) }
    }

    /// Finds what is wrong whatever the specification.
    pub fn check(&self) -> Result<(), String> {
        let rewrites =
            self.transformations != Transformations::default() || self.naming != Naming::default();
        if rewrites && matches!(self.format.kind, Kind::Source) {
            return Err(format!(
                "the format {} keeps formulas and names as written; to change them, use basic",
                self.format.name
            ));
        }
        if self.format.is_sva() && self.naming != Naming::default() {
            return Err("the format sva has buses as vectors, and escapes other names".to_owned());
        }
        if self.module.is_some() && !self.format.is_sva() {
            return Err("only the format sva has a module to name".to_owned());
        }
        self.naming.check()
    }
}

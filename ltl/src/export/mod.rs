//! Writes a specification for other tools.
//!
//! ```text
//! sections -> semantics or gr/ -> transform/ -> print/ -> a layout of formats/
//! ```

mod document;
pub mod escape;
mod formats;
pub mod internal_bits;
pub mod items;
mod names;
mod options;
pub mod preface;
mod print;
pub mod scope;
pub mod sva;
#[cfg(test)]
pub(crate) mod tests;
mod to_basic;
pub mod verilog;

use std::io::{self, Write};

pub use formats::{FORMATS, Format};
pub use names::{Names, Naming};
pub use options::{Ending, Options, SignalOrder};
pub use print::{Parentheses, operator};

use self::document::FormulaDocument;
use self::formats::Kind;
use self::formats::page::Measure;
use crate::basic::Basic;
use crate::objection::{Ground, Objection};
use crate::specification::Specification;
use crate::wording::byte_size;

/// A text that is known to be within the output limit, and has not been written yet.
pub struct Converted {
    body: Body,
    /// Without the line break.
    size: u64,
    adds_line_break: bool,
}

enum Body {
    Source(String),
    Basic(Specification),
    Formulas(FormulaDocument),
}

impl Format {
    /// Whether it is the source itself, which [`Converted::source`] takes.
    pub fn is_source(&self) -> bool {
        matches!(self.kind, Kind::Source)
    }

    /// Whether [`sva::module`] writes its text, which [`Converted::source`] then takes.
    pub fn is_sva(&self) -> bool {
        matches!(self.kind, Kind::Properties)
    }
}

/// The names of the signals in a format. Keywords are not refused: a list has no formula in it.
pub fn signal_names(mut spec: Specification, options: &Options) -> Result<Names, Objection> {
    order_signals(&mut spec, options.signal_order);
    Names::new(&mut spec, &options.naming, &options.format.names.without_markup())
}

fn order_signals(spec: &mut Specification, order: SignalOrder) {
    if order == SignalOrder::Syfco {
        for signals in [&mut spec.inputs, &mut spec.outputs] {
            signals.reverse();
            signals.sort_by_key(|signal| (signal.width.is_some(), !signal.values.is_empty()));
        }
    }
}

impl Body {
    /// May be `None` if the text is larger than the limit.
    fn measure(&self, limit: u64) -> Option<Measure> {
        let size = match self {
            Body::Source(text) => text.len() as u64,
            Body::Basic(spec) => Basic::of(spec).size(),
            Body::Formulas(document) => return document.measure(limit),
        };
        Some(Measure { size, line_open: false })
    }
}

impl Converted {
    /// The options must have passed [`Options::check`]. `limit` is in bytes.
    pub fn new(
        mut spec: Specification,
        options: &Options,
        limit: u64,
        warnings: &mut Vec<Objection>,
        meter: crate::gr::Meter,
    ) -> Result<Converted, Objection> {
        order_signals(&mut spec, options.signal_order);
        let body = match options.format.kind {
            Kind::Formulas(recipe) => {
                Body::Formulas(FormulaDocument::new(spec, recipe, options, warnings, meter)?)
            }
            Kind::Source | Kind::Properties | Kind::Basic => {
                to_basic::make_basic(&mut spec, options)?;
                Body::Basic(spec)
            }
        };
        let converted = Converted::within(body, options, limit)?;
        warnings.extend(options.format.readers.warnings_for_size(converted.size));
        Ok(converted)
    }

    pub fn source(text: String, options: &Options, limit: u64) -> Result<Converted, Objection> {
        Converted::within(Body::Source(text), options, limit)
    }

    fn within(body: Body, options: &Options, limit: u64) -> Result<Converted, Objection> {
        let adds_line_break = |measure: &Measure| match (&body, options.ending) {
            // Its writer ends it as SyFCo's standard output does.
            (Body::Basic(_), _) => false,
            (_, Ending::Nothing) => measure.line_open && options.format.readers.need_line_end(),
            (_, Ending::LineBreak) => true,
            (_, Ending::CompleteLine) => measure.line_open,
        };
        let fits = |measure: &Measure| {
            measure.size < u64::MAX && measure.size + u64::from(adds_line_break(measure)) <= limit
        };
        let Some(measure) = body.measure(limit).filter(fits) else {
            let (name, limit) = (options.format.name, byte_size(limit));
            let message =
                format!("in the format {name}, the text is over the output limit of {limit}");
            return Err(Objection::new(Ground::LimitExceeded, message));
        };
        Ok(Converted { size: measure.size, adds_line_break: adds_line_break(&measure), body })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match &self.body {
            Body::Source(text) => out.write_all(text.as_bytes())?,
            Body::Basic(spec) => Basic::of(spec).write(out)?,
            Body::Formulas(document) => document.write(out)?,
        }
        out.write_all(if self.adds_line_break { b"\n" } else { b"" })
    }

    pub fn text(&self) -> String {
        let mut bytes = Vec::new();
        self.write(&mut bytes).expect("writing to memory does not fail");
        String::from_utf8(bytes).expect("every piece is a string")
    }
}

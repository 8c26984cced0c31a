//! Converts a specification for other tools.
//!
//! ```text
//! sections -> meaning or gr/ -> transform/ -> print/ -> a layout of formats/
//! ```

mod document;
mod escape;
mod formats;
mod gr;
mod meaning;
mod names;
mod options;
mod print;
mod problem;
mod reach;
mod summary;
#[cfg(test)]
mod tests;
mod tlsf;
mod transform;
mod walk;

use std::io::{self, Write};

pub use formats::{FORMATS, Format};
pub use meaning::split_strict_1_0;
pub use names::{Names, Naming};
pub use options::{Ending, Options, SignalOrder};
pub use print::Parentheses;
pub use summary::{Summary, fields, signal_names, summary};
pub use tlsf::{lost_split, overridden_source};
pub use transform::{Direction, Transformations};

use self::document::Document;
use self::formats::Kind;
use self::formats::page::Measure;
use self::problem::Problem;
use crate::specification::Specification;
use crate::wording::byte_size;
use crate::{Analysis, Basic, Code, Diagnostic};

/// A text that is known to be within the output limit, and has not been written yet.
pub struct Export {
    body: Body,
    adds_line_break: bool,
    pub warnings: Vec<Diagnostic>,
}

enum Body {
    Source(String),
    Basic(Specification),
    Formulas(Document),
}

/// The options must have passed [`Options::check`].
pub fn export(analysis: &Analysis, options: &Options) -> Result<Export, Vec<Diagnostic>> {
    let refusal = |problem: Problem| vec![problem.locate(analysis)];
    let mut warnings = Vec::new();
    let body = match options.format.kind {
        Kind::Source => {
            analysis.expansion()?;
            tlsf::full(analysis, options).map(Body::Source)
        }
        Kind::Basic => {
            let mut spec = specification(analysis, options)?;
            tlsf::make_basic(&mut spec, options).map(|()| Body::Basic(spec))
        }
        Kind::Formulas(recipe) => {
            let spec = specification(analysis, options)?;
            Document::new(spec, recipe, options, &mut warnings).map(Body::Formulas)
        }
    };
    let body = body.map_err(refusal)?;
    analysis.check_cancelled();

    let limit = analysis.limits().output_size;
    let adds_line_break = |measure: &Measure| match (&body, options.ending) {
        // Its writer ends it as SyFCo's standard output does.
        (Body::Basic(_), _) | (_, Ending::Nothing) => false,
        (_, Ending::LineBreak) => true,
        (_, Ending::CompleteLine) => measure.line_open,
    };
    let fits = |measure: &Measure| {
        measure.size < u64::MAX && measure.size + u64::from(adds_line_break(measure)) <= limit
    };
    let Some(measure) = body.measure(limit).filter(fits) else {
        let (name, limit) = (options.format.name, byte_size(limit));
        let message = format!("in the format {name}, the text is over the output limit of {limit}");
        return Err(refusal(Problem::new(Code::LimitExceeded, message)));
    };
    let warnings = warnings.into_iter().map(|problem| problem.locate(analysis)).collect();
    Ok(Export { adds_line_break: adds_line_break(&measure), body, warnings })
}

fn specification(analysis: &Analysis, options: &Options) -> Result<Specification, Vec<Diagnostic>> {
    let mut spec = analysis.specification()?;
    if options.signal_order == SignalOrder::Syfco {
        for signals in [&mut spec.inputs, &mut spec.outputs] {
            signals.reverse();
            signals.sort_by_key(|signal| (signal.width.is_some(), !signal.values.is_empty()));
        }
    }
    Ok(spec)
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

impl Export {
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

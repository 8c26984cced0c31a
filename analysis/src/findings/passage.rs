//! The pieces of an answer that is read as a whole, which an editor may draw or link.

use tlsf_ltl::trace::Diagram;
use tlsf_solver::queries::comparison::Version;

use crate::Fix;

/// Texts end in a line break, and quote formulas in backticks.
pub enum Passage<'a> {
    Heading(String),
    Prose(String),
    /// Each starts with `line N:`.
    Lines(String),
    /// A heading, and lines of one of two files that are compared.
    LinesOf(Version, String),
    Trace(&'a Diagram),
    /// A trace after an empty line.
    SpacedTrace(&'a Diagram),
    Repair(&'a Fix),
    /// The invitation to play against the winner.
    Play(&'static str),
}

impl Passage<'_> {
    pub fn text(&self) -> String {
        use Passage::*;
        match self {
            Heading(text) | Prose(text) | Lines(text) | LinesOf(_, text) => text.clone(),
            Trace(diagram) => diagram.text(),
            SpacedTrace(diagram) => format!("\n{}", diagram.text()),
            Repair(fix) => format!("  {}\n", fix.title),
            Play(aim) => format!("\nPlay this: {aim}.\n"),
        }
    }
}

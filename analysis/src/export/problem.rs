//! Why a conversion is refused, or deserves a warning.

use tlsf_syntax::{Block, Field, TextRange};

use crate::specification::Origin;
use crate::{Analysis, Code, Diagnostic, info};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Place {
    Main,
    Semantics,
    At(TextRange),
}

/// A diagnostic from code that knows the specification but not its text.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    code: Code,
    pub message: String,
    place: Place,
}

impl Problem {
    pub fn new(code: Code, message: impl Into<String>) -> Problem {
        Problem { code, message: message.into(), place: Place::Main }
    }

    pub fn at(self, range: TextRange) -> Problem {
        Problem { place: Place::At(range), ..self }
    }

    pub fn at_semantics(self) -> Problem {
        Problem { place: Place::Semantics, ..self }
    }

    pub fn in_conjunct(mut self, origin: &Origin) -> Problem {
        if !origin.bindings.is_empty() {
            self.message = format!("{} (with {})", self.message, origin.bindings);
        }
        self.at(origin.item)
    }

    pub fn locate(self, analysis: &Analysis) -> Diagnostic {
        let parse = analysis.parse();
        let range = match self.place {
            Place::Main => {
                parse.file().block(Block::Main).and_then(|main| Some(main.keyword()?.range()))
            }
            Place::Semantics => {
                info::field(parse, Field::Semantics).and_then(|it| it.value_range())
            }
            Place::At(range) => Some(range),
        };
        Diagnostic::new(self.code, range.unwrap_or_default(), self.message)
    }
}

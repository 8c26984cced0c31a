//! Why a conversion is refused, or deserves a warning.

use crate::specification::{Origin, TextRange};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Ground {
    CannotConvert,
    LimitExceeded,
    MayBeMisread,
    NameCollision,
    OutsideFragment,
}

/// What an objection is about.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Culprit {
    Specification,
    Semantics,
    Signal(TextRange),
    Conjunct(Origin),
}

/// A diagnostic from code that knows the specification but not its text.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Objection {
    pub ground: Ground,
    pub message: String,
    pub culprit: Culprit,
}

impl Objection {
    pub fn new(ground: Ground, message: impl Into<String>) -> Objection {
        Objection { ground, message: message.into(), culprit: Culprit::Specification }
    }

    pub fn at(self, declaration: TextRange) -> Objection {
        Objection { culprit: Culprit::Signal(declaration), ..self }
    }

    pub fn at_semantics(self) -> Objection {
        Objection { culprit: Culprit::Semantics, ..self }
    }

    pub fn in_conjunct(self, origin: &Origin) -> Objection {
        Objection { culprit: Culprit::Conjunct(origin.clone()), ..self }
    }
}

//! Errors, lints, and the findings of the solver in the author's words.

pub(crate) mod collisions;
pub(crate) mod contradictions;
pub(crate) mod diagnostic;
pub(crate) mod errors;
pub(crate) mod info;
pub(crate) mod insertion;
pub(crate) mod lints;
mod number_fixes;
mod objections;
pub(crate) mod realizability;
mod unknown_names;
pub(crate) mod verdicts;

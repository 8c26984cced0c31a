//! The solver's answers, in the author's words.

pub(crate) mod contradictions;
pub(crate) mod passage;
pub(crate) mod realizability;
pub(crate) mod runs;
pub(crate) mod testing;
pub(crate) mod verdicts;

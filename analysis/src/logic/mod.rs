//! Satisfiability of a specification, and traces that show it.

#[cfg(test)]
pub(crate) mod random;
mod trace;

pub use trace::Trace;

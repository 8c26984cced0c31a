//! Satisfiability of a specification, and traces that show it.

mod budget;
mod check;
mod claims;
mod conflict;
mod diagram;
mod prover;
#[cfg(test)]
pub(crate) mod random;
#[cfg(test)]
mod tests;
mod trace;
mod trivial;
mod witness;

pub use budget::{Budget, Halt};
pub use check::{Consistency, Question, Report, check};
pub use conflict::Conflict;
pub use diagram::Diagram;
pub use trace::Trace;
pub use witness::{Search, find_trace};

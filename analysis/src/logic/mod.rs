//! Satisfiability of a specification, and traces that show it.

mod budget;
mod check;
mod claims;
mod conflict;
mod diagram;
mod messages;
mod prover;
#[cfg(test)]
pub(crate) mod random;
#[cfg(test)]
mod tests;
mod trace;
mod trivial;
mod witness;

pub use budget::{Budget, Halt};
pub use conflict::Conflict;
pub use diagram::Diagram;
pub use messages::Subject;
pub use trace::Trace;
pub use witness::{Search, find_trace};

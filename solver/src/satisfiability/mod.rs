//! Satisfiability of a specification, and traces that show it.

mod claims;
mod consistency;
#[cfg(test)]
mod tests;
mod trivial;
mod witness;

pub(crate) use claims::is_assumption;
pub use consistency::{Consistency, Question, check};
pub use witness::{Search, find_trace};

//! Satisfiability of a specification, and traces that show it.

mod check;
mod claims;
#[cfg(test)]
mod tests;
mod trivial;
mod witness;

pub use check::{Consistency, Question, check};
pub use witness::{Search, find_trace};

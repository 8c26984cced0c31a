//! Satisfiability of a specification, and traces that show it.

mod claims;
mod consistency;
#[cfg(test)]
mod tests;
mod trivial;
mod witness;

pub(crate) use claims::{Claims, is_assumption, is_of_circuit};
pub use consistency::{Consistency, ConsistencyReport, Premises, check};
pub use witness::{TraceSearch, find_trace};

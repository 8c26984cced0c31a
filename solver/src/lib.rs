//! Decision procedures for LTL on infinite and finite traces.
//!
//! Each runs within a [`Budget`], and has its witness checked by code that the search does not
//! share. This crate knows nothing of source text, files or processes.

pub mod aiger;
pub mod bdd;
mod blame;
mod budget;
mod case_split;
pub mod comparison;
pub mod conflict;
pub mod explanation;
#[cfg(test)]
mod fixture;
mod normal_form;
pub mod play;
mod prover;
pub mod satisfiability;
pub mod synthesis;
mod trace_minimization;
pub mod verification;

pub use blame::Violation;
pub use budget::{Budget, Halt};
pub use conflict::Conflict;

/// Every recursion whose depth the input controls goes through here.
#[inline]
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

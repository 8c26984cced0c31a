//! Decision procedures for LTL on infinite and finite traces.
//!
//! Each runs within a [`Budget`], and has its witness checked by code that the search does not
//! share. This crate knows nothing of source text, files or processes. Each module uses only those
//! after it in this list: `queries`, `synthesis`, `verification`, `prover`, `circuit`, `engines`,
//! `budget`.
//!
//! Unless a tuning constant says otherwise, it was set on the SYNTCOMP benchmarks.

mod budget;
pub mod circuit;
mod collections;
mod engines;
#[cfg(test)]
mod fixture;
mod prover;
pub mod queries;
pub mod synthesis;
pub mod verification;

pub use budget::{Allowance, Budget, Halt};

/// Every recursion whose depth the input controls goes through here.
#[inline]
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

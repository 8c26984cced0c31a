//! Decision procedures for LTL on infinite and finite traces.
//!
//! Each runs within a [`Budget`], and has its witness checked by code that the search does not
//! share. This crate knows nothing of source text, files or processes.

mod budget;
mod conflict;
mod prover;
pub mod satisfiability;

pub use budget::{Budget, Halt};
pub use conflict::Conflict;

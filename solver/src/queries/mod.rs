//! What users ask about a specification, answered with the prover and with games.

mod activity;
mod bad_prefix;
pub mod comparison;
mod conflict;
pub mod explanation;
pub mod hardware;
pub mod monitor;
pub mod play;
pub mod satisfiability;
pub mod testing;

pub use conflict::Conflict;

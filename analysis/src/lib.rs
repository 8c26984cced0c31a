//! The meaning of TLSF: names, types, evaluation, and what editors and converters make of them.
//!
//! A [`Host`] owns one document and takes its edits. An [`Analysis`] is a snapshot of it, and
//! answers in byte offsets and plain structs.

// The macros of salsa test for a target that this compiler does not know yet.
#![allow(unexpected_cfgs)]

mod analysis;
mod basic;
mod db;
mod dependencies;
mod diagnostic;
mod errors;
mod eval;
mod expansion;
pub mod export;
mod family;
#[cfg(test)]
mod fixture;
pub mod formula;
mod host;
pub mod ide;
mod info;
mod lints;
pub mod logic;
mod lower;
mod piecewise;
mod problem;
mod resolve;
mod source;
pub mod specification;
#[cfg(test)]
mod tests;
mod types;
pub mod wording;

pub use analysis::{Analysis, Cancelled, Canceller, Parameter, UnknownParameter, cancellable};
pub use basic::Basic;
pub use db::{Limits, Overrides};
pub use diagnostic::{Code, Diagnostic, Fix, Related, Severity};
pub use expansion::{Expansion, Preview};
pub use family::Family;
pub use host::Host;
pub use piecewise::Piecewise;

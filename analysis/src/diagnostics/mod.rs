//! Diagnostics and their fixes, and the errors that keep a file from being expanded.

pub(crate) mod collisions;
pub(crate) mod diagnostic;
pub(crate) mod errors;
pub(crate) mod imports;
pub(crate) mod info;
pub(crate) mod insertion;
mod number_fixes;
mod objections;
mod unknown_names;

//! The meaning of TLSF.

pub mod export;
pub mod formula;
pub mod logic;
pub mod specification;

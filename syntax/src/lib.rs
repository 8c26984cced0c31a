//! The syntax of TLSF.

mod operator;
mod section;

pub use operator::{Fixity, Op, OpInfo};
pub use rowan::{TextRange, TextSize};
pub use section::Section;

/// Runs `f`, on a fresh stack segment if the current one is nearly full.
/// Every recursion whose depth the input controls goes through here.
#[inline]
pub fn with_stack<T>(f: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, f)
}

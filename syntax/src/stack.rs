//! Grows the stack for deep recursion.

/// Runs `f`, on a fresh stack segment if the current one is nearly full.
/// Every recursion whose depth the input controls goes through here.
#[inline]
pub fn with_stack<T>(f: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 8 << 20, f)
}

/// Runs `f` with `bytes` of stack to spare, for recursion in code that is not ours.
pub fn with_stack_of<T>(bytes: usize, f: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(bytes + (64 << 10), bytes + (1 << 20), f)
}

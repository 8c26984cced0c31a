//! Grows the stack for deep recursion.

use std::cell::Cell;

/// Every thread is taken to have this much stack left at its first call here. Shallow work then
/// never asks the system where the stack ends, for which glibc reads and parses a file.
const ASSUMED_ROOM: usize = 256 << 10;

/// Runs `f`, on a fresh stack segment if the current one is nearly full.
/// Every recursion whose depth the input controls goes through here.
#[inline]
pub fn with_stack<T>(f: impl FnOnce() -> T) -> T {
    with_room(128 << 10, 8 << 20, f)
}

/// Runs `f` with `bytes` of stack to spare, for recursion in code that is not ours.
pub fn with_stack_of<T>(bytes: usize, f: impl FnOnce() -> T) -> T {
    with_room(bytes + (64 << 10), bytes + (1 << 20), f)
}

#[inline]
fn with_room<T>(needed: usize, segment: usize, f: impl FnOnce() -> T) -> T {
    if has_room(needed) { f() } else { stacker::grow(segment, f) }
}

fn has_room(needed: usize) -> bool {
    thread_local!(static FIRST_CALL: Cell<usize> = const { Cell::new(0) });
    let marker = 0u8;
    let here = (&raw const marker).addr();
    if FIRST_CALL.get() == 0 {
        FIRST_CALL.set(here);
    }
    FIRST_CALL.get().abs_diff(here) + needed <= ASSUMED_ROOM
        || stacker::remaining_stack().is_some_and(|left| left >= needed)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn depth_of(levels: u32) -> u32 {
        let frame = std::hint::black_box([1u8; 4 << 10]);
        if levels == 0 { 0 } else { with_stack(|| depth_of(levels - 1)) + u32::from(frame[0]) }
    }

    #[test]
    fn recursion_outgrows_a_thread_with_little_more_than_the_assumed_room() {
        let thread = std::thread::Builder::new().stack_size(ASSUMED_ROOM + (64 << 10));
        assert_eq!(thread.spawn(|| depth_of(5000)).unwrap().join().unwrap(), 5000);
    }
}

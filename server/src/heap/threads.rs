//! Huge pages for a thread that allocates much, as the one that makes the tree does. glibc gives
//! each thread heaps of its own, which start in small pages.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::HUGE_PAGE;

/// The size of such a heap, and its alignment.
const HEAP: usize = 64 << 20;
/// A thread that takes no more stays in small pages.
const SMALL_THREAD: usize = 32 << 10;

/// The start of the heap that the kernel was last asked about.
static ADVISED: AtomicUsize = AtomicUsize::new(0);

/// For the end of a new block that is not in the main heap.
pub fn reached(address: usize) {
    let (start, used) = (address - address % HEAP, address % HEAP);
    if used > SMALL_THREAD && ADVISED.load(Relaxed) != start {
        ADVISED.store(start, Relaxed);
        super::advise(start..start + HEAP, libc::MADV_HUGEPAGE);
        // A huge page cannot lie where small ones are in use.
        super::skip(HUGE_PAGE.saturating_sub(used));
    }
}

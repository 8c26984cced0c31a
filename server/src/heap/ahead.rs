//! A thread that has the kernel clear fresh pages of the heap before the job gets to them. A large
//! job would wait for that up to a fifth of its time.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::{self, Thread};

use super::HUGE_PAGE;

static THREAD: OnceLock<Option<Thread>> = OnceLock::new();
static WANTED_END: AtomicUsize = AtomicUsize::new(0);

/// If no core is idle, the job gets its pages itself.
pub fn start_at(address: usize) {
    THREAD.get_or_init(|| tlsf_syntax::spawn_beside(move || serve(address)));
}

/// The allocator calls this, so it must not allocate.
pub fn want_up_to(address: usize) {
    if WANTED_END.fetch_max(address, Relaxed) < address
        && let Some(Some(thread)) = THREAD.get()
    {
        thread.unpark();
    }
}

fn serve(mut next: usize) {
    loop {
        // One page at a time, since the heap cannot grow meanwhile.
        while next + HUGE_PAGE <= WANTED_END.load(Relaxed) {
            super::advise(next..next + HUGE_PAGE, libc::MADV_POPULATE_WRITE);
            next += HUGE_PAGE;
        }
        thread::park();
    }
}

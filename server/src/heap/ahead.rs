//! A thread that has the kernel clear fresh pages before the job gets to them. A large job would
//! wait for that up to a fifth of its time.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::{self, Thread};

use super::HUGE_PAGE;

static THREAD: OnceLock<Option<Thread>> = OnceLock::new();

pub static HEAP: Front = Front::new();
pub static SMALL: Front = Front::new();

/// The huge pages that are due in one growing stretch of memory.
pub struct Front {
    next: AtomicUsize,
    wanted_end: AtomicUsize,
}

impl Front {
    const fn new() -> Front {
        Front { next: AtomicUsize::new(usize::MAX), wanted_end: AtomicUsize::new(0) }
    }

    pub fn begin_at(&self, address: usize) {
        self.next.store(address, Relaxed);
    }

    /// The allocator calls this, so it must not allocate.
    pub fn want_up_to(&self, address: usize) {
        if self.wanted_end.fetch_max(address, Relaxed) < address
            && let Some(Some(thread)) = THREAD.get()
        {
            thread.unpark();
        }
    }

    /// One page at a time, since the heap cannot grow meanwhile. Tells whether one was due.
    fn advance(&self) -> bool {
        let next = self.next.load(Relaxed);
        let is_due = next.saturating_add(HUGE_PAGE) <= self.wanted_end.load(Relaxed);
        if is_due {
            super::advise(next..next + HUGE_PAGE, libc::MADV_POPULATE_WRITE);
            self.next.store(next + HUGE_PAGE, Relaxed);
        }
        is_due
    }
}

/// If no core is idle, the job gets its pages itself.
pub fn start() {
    THREAD.get_or_init(|| tlsf_syntax::spawn_beside(serve));
}

fn serve() {
    loop {
        while HEAP.advance() | SMALL.advance() {}
        thread::park();
    }
}

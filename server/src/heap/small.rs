//! Small blocks of a large job, most of them nodes of trees. Each thread cuts them from one region of
//! huge pages, and uses again those that it frees. glibc would take a lock for most of them, and grow
//! a thread's heap in small pages.

use std::alloc::Layout;
use std::cell::Cell;
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::*};

use super::{HUGE_PAGE, ahead};

/// Address space for each byte of the text. What does not fit goes to glibc.
const ROOM_PER_BYTE: usize = 16;
/// Larger blocks are mostly lists that still grow.
const LARGEST: usize = 256;
/// Sizes are multiples of this, so a free block has room for the address of the next.
const ALIGNMENT: usize = 8;
/// A thread takes so much of the region at once.
const CHUNK: usize = 64 << 10;
/// The next page is asked for when this much is left of one.
const LEAD: usize = HUGE_PAGE / 2;

static START: AtomicPtr<u8> = AtomicPtr::new(null_mut());
/// Set after `START`.
static LENGTH: AtomicUsize = AtomicUsize::new(0);
static USED: AtomicUsize = AtomicUsize::new(0);

struct Stock {
    /// For each size, the block that was freed last.
    free: [Cell<*mut u8>; LARGEST / ALIGNMENT + 1],
    /// What is left of the thread's chunk.
    next: Cell<*mut u8>,
    left: Cell<usize>,
}

thread_local! {
    static STOCK: Stock = const {
        Stock {
            free: [const { Cell::new(null_mut()) }; _],
            next: Cell::new(null_mut()),
            left: Cell::new(0),
        }
    };
}

/// To be called at most once.
pub fn reserve_for_text_of(bytes: usize) {
    // Under a limit, the job may need what the region would leave unused.
    if tlsf_syntax::address_space_limit().is_some() {
        return;
    }
    let length = bytes.saturating_mul(ROOM_PER_BYTE).min(1 << 30).next_multiple_of(HUGE_PAGE);
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: this maps new memory, at an address that the kernel picks.
    let start = unsafe { libc::mmap(null_mut(), length, access, flags, -1, 0) };
    if start != libc::MAP_FAILED {
        START.store(start.cast(), Relaxed);
        super::advise(start.addr()..start.addr() + length, libc::MADV_HUGEPAGE);
        ahead::SMALL.begin_at(start.addr());
        ahead::SMALL.want_up_to(start.addr() + HUGE_PAGE);
        LENGTH.store(length, Release);
    }
}

#[inline]
pub fn take(layout: Layout) -> Option<NonNull<u8>> {
    if LENGTH.load(Acquire) == 0 || layout.size() > LARGEST || layout.align() > ALIGNMENT {
        return None;
    }
    let size = layout.size().next_multiple_of(ALIGNMENT);
    STOCK.with(|stock| {
        let free = &stock.free[size / ALIGNMENT];
        if let Some(block) = NonNull::new(free.get()) {
            // SAFETY: `give_back` wrote the address there, and nobody has had the block since.
            free.set(unsafe { block.cast().read() });
            return Some(block);
        }
        if stock.left.get() < size {
            stock.next.set(next_chunk()?);
            stock.left.set(CHUNK);
        }
        stock.left.set(stock.left.get() - size);
        NonNull::new(stock.next.replace(stock.next.get().wrapping_add(size)))
    })
}

#[cold]
fn next_chunk() -> Option<*mut u8> {
    let (length, start) = (LENGTH.load(Acquire), START.load(Relaxed));
    let taken = |used: usize| (used < length).then_some(used + CHUNK);
    let offset = USED.fetch_update(Relaxed, Relaxed, taken).ok()?;
    if (offset + LEAD).is_multiple_of(HUGE_PAGE) {
        ahead::SMALL.want_up_to(start.addr() + length.min(offset + LEAD + HUGE_PAGE));
    }
    Some(start.wrapping_add(offset))
}

/// # Safety
/// `take` gave the block for this size, and it is used no more.
#[inline]
pub unsafe fn give_back(block: *mut u8, size: usize) {
    let earlier = STOCK.with(|stock| stock.free[size.div_ceil(ALIGNMENT)].replace(block));
    // SAFETY: the block is ours again, and is aligned and large enough for an address.
    unsafe { block.cast::<*mut u8>().write(earlier) };
}

#[inline]
pub fn holds(block: *mut u8) -> bool {
    let length = LENGTH.load(Acquire);
    block.addr().wrapping_sub(START.load(Relaxed).addr()) < length
}

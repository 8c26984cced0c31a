//! The nodes of a large tree last as long as the job does, so they are cut from one region of huge
//! pages, and never freed. glibc would take longer for each, and grow a thread's heap in small pages.

use std::alloc::Layout;
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::*};

use super::{HUGE_PAGE, ahead};

/// Address space for each byte of the text. What does not fit goes to glibc.
const ROOM_PER_BYTE: usize = 16;
/// Larger blocks are mostly lists that still grow.
const LARGEST: usize = 4 << 10;
const ALIGNMENT: usize = 8;
/// The next page is asked for when this much is left of one.
const LEAD: usize = HUGE_PAGE / 2;

static START: AtomicPtr<u8> = AtomicPtr::new(null_mut());
/// Set after `START`.
static LENGTH: AtomicUsize = AtomicUsize::new(0);
static USED: OwnCacheLine = OwnCacheLine(AtomicUsize::new(0));

/// One thread writes it all the time, while the other reads what lies around it.
#[repr(align(128))]
struct OwnCacheLine(AtomicUsize);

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
        ahead::TREE.begin_at(start.addr());
        ahead::TREE.want_up_to(start.addr() + HUGE_PAGE);
        LENGTH.store(length, Release);
    }
}

#[inline]
pub fn cut(layout: Layout) -> Option<NonNull<u8>> {
    let length = LENGTH.load(Acquire);
    if length == 0 || layout.size() > LARGEST || layout.align() > ALIGNMENT {
        return None;
    }
    let size = layout.size().next_multiple_of(ALIGNMENT);
    let taken = |used: usize| (used + size <= length).then_some(used + size);
    let offset = USED.0.fetch_update(Relaxed, Relaxed, taken).ok()?;
    let start = START.load(Relaxed);
    if (offset + size + LEAD) % HUGE_PAGE < size {
        ahead::TREE.want_up_to(start.addr() + length.min(offset + size + LEAD + HUGE_PAGE));
    }
    NonNull::new(start.wrapping_add(offset))
}

#[inline]
pub fn holds(block: *mut u8) -> bool {
    let length = LENGTH.load(Acquire);
    block.addr().wrapping_sub(START.load(Relaxed).addr()) < length
}

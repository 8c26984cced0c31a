//! Has glibc's allocator use huge pages and keep freed memory. Otherwise a third of a large job is
//! the kernel handing out memory 4 KiB at a time.

mod ahead;
mod small;

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

const HUGE_PAGE: usize = 2 << 20;
/// A small job fits in this much, which stays in small pages: clearing a huge one would take longer.
const SMALL_JOB: usize = 512 << 10;
/// The heap grows by this much address space at once.
const GROWTH: usize = 32 << 20;
/// Blocks from this size on are mapped apart from the heap, where they grow without being copied.
const MAPPED: usize = 4 << 20;
/// Room for what glibc adds to a block.
const BLOCK_HEADER: usize = 64;
/// A text of this size takes a few MiB while it is open.
const WORTH_RELEASING: usize = 64 << 10;
/// A text of this size takes several huge pages.
const WORTH_A_THREAD: usize = 256 << 10;
/// How much of the heap is made ready beyond the page in use.
const LEAD: usize = HUGE_PAGE;
/// How much is made ready at first, before the parser has work for the other core.
const HEAD_START: usize = 2 * HUGE_PAGE;

/// The end of the heap's huge page in use. Without `prepare_for_one_job`, no block passes it.
static REACHED: AtomicUsize = AtomicUsize::new(usize::MAX);
/// The kernel has been asked about the heap up to here.
static ADVISED: AtomicUsize = AtomicUsize::new(usize::MAX);

#[global_allocator]
static ALLOCATOR: Advising = Advising;

/// An edit of a large item frees blocks that the next one needs again. These are the limits that
/// glibc itself would reach after freeing a block of 32 MiB.
pub fn prepare_for_edits() {
    // SAFETY: these calls only set numbers in the allocator.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 64 << 20);
    }
}

/// Otherwise what a closed file took stays with the thread that took it, and other threads take more.
pub fn release_after_closing(text_bytes: usize) {
    if text_bytes >= WORTH_RELEASING {
        // SAFETY: this gives only free pages back.
        unsafe { libc::malloc_trim(0) };
    }
}

/// For a process that ends with its one job: from here on, freed heap is kept for reuse.
pub fn prepare_for_one_job() {
    if ADVISED.load(Relaxed) != usize::MAX {
        return;
    }
    // SAFETY: these calls only set numbers in the allocator.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, GROWTH as i32);
        libc::mallopt(libc::M_MMAP_THRESHOLD, MAPPED as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, -1);
    }
    // The first block makes the heap grow. The second leaves a small job's room before a huge page.
    let end = skip(HUGE_PAGE / 8);
    let aligned = (end + SMALL_JOB).next_multiple_of(HUGE_PAGE);
    ADVISED.store(aligned, Relaxed);
    REACHED.store(aligned, Relaxed);
    skip(aligned - SMALL_JOB - end);
    advise_heap();
}

/// After `prepare_for_one_job`, as soon as the size is known. Only the first large text counts.
pub fn prepare_for_text(bytes: usize) {
    static PREPARED: AtomicBool = AtomicBool::new(false);
    let start = REACHED.load(Relaxed);
    if bytes >= WORTH_A_THREAD && start != usize::MAX && !PREPARED.swap(true, Relaxed) {
        small::reserve_for_text_of(bytes);
        ahead::HEAP.begin_at(start + HUGE_PAGE);
        ahead::HEAP.want_up_to(heap_end().min(start + HEAD_START));
        ahead::start();
        // This job would only fill its room of small pages.
        skip(start.saturating_sub(skip(SMALL_JOB / 4)));
    }
}

/// Takes address space that is never touched, and returns its end.
fn skip(bytes: usize) -> usize {
    std::hint::black_box(Box::leak(Box::<[u8]>::new_uninit_slice(bytes))).as_ptr_range().end.addr()
}

fn heap_end() -> usize {
    // SAFETY: with 0, it changes nothing.
    unsafe { libc::sbrk(0) }.addr()
}

#[inline]
fn advised(block: *mut u8, size: usize) -> *mut u8 {
    if block.addr() + size > REACHED.load(Relaxed) && !block.is_null() {
        advise_block(block.addr()..block.addr() + size);
    }
    block
}

#[cold]
fn advise_block(block: Range<usize>) {
    if block.start < heap_end() {
        advise_heap();
        let reached = block.end.next_multiple_of(HUGE_PAGE);
        REACHED.store(reached, Relaxed);
        ahead::HEAP.want_up_to(heap_end().min(reached + LEAD));
    } else if block.len() >= MAPPED {
        advise(block, libc::MADV_HUGEPAGE);
    }
}

fn advise_heap() {
    let start = ADVISED.swap(heap_end(), Relaxed);
    if start < heap_end() {
        advise(start..heap_end(), libc::MADV_HUGEPAGE);
    }
}

fn advise(Range { start, end }: Range<usize>, advice: libc::c_int) {
    // SAFETY: this advice changes no memory's content, and a refusal does no harm.
    unsafe {
        let start = start - start % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let pages = std::ptr::without_provenance_mut(start);
        libc::madvise(pages, end.saturating_sub(start), advice);
    }
}

/// Linux aligns a mapping to huge pages, and keeps them when it grows, only if it is a whole number
/// of them.
#[inline]
fn padded(layout: Layout) -> Layout {
    if layout.size() < MAPPED {
        return layout;
    }
    let size = (layout.size() + BLOCK_HEADER).next_multiple_of(HUGE_PAGE) - BLOCK_HEADER;
    Layout::from_size_align(size, layout.align()).unwrap_or(layout)
}

struct Advising;

// SAFETY: `small` gives a block to one owner at a time, and every other is of `System`. A layout is
// padded alike each time, and never shrinks by it.
unsafe impl GlobalAlloc for Advising {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if let Some(block) = small::take(layout) {
            return block.as_ptr();
        }
        let layout = padded(layout);
        advised(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let layout = padded(layout);
        advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        let wanted = unsafe { Layout::from_size_align_unchecked(size, layout.align()) };
        if small::holds(block) {
            let moved = unsafe { self.alloc(wanted) };
            if !moved.is_null() {
                unsafe { moved.copy_from_nonoverlapping(block, size.min(layout.size())) };
                unsafe { small::give_back(block, layout.size()) };
            }
            return moved;
        }
        let size = padded(wanted).size();
        advised(unsafe { System.realloc(block, padded(layout), size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if small::holds(block) {
            unsafe { small::give_back(block, layout.size()) }
        } else {
            unsafe { System.dealloc(block, padded(layout)) }
        }
    }
}

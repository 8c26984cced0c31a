//! Asks Linux for huge pages at the start of glibc's heap. Without them, a third of a large job is
//! the kernel handing out memory 4 KiB at a time.

use std::sync::Once;

const HUGE_PAGE: usize = 2 << 20;
/// A small job fits in this much, which stays in small pages: clearing a huge one would take longer.
const SMALL_JOB: usize = 512 << 10;
/// The heap grows by this much address space at once. Only the first step gets huge pages: a virtual
/// machine that returns free ones to its host is slow to get many back.
const GROWTH: usize = 32 << 20;
/// Blocks from this size on are mapped apart from the heap, where they grow without being copied.
const MAPPED: usize = 4 << 20;

/// For a process that ends with its one job: from here on, freed heap is kept for reuse.
pub fn prepare_for_one_job() {
    static PREPARED: Once = Once::new();
    PREPARED.call_once(|| {
        grow_in_large_steps();
        // The first block makes the heap grow. The second leaves a small job's room before a huge page.
        let end = skip(HUGE_PAGE / 8);
        let aligned = (end + SMALL_JOB).next_multiple_of(HUGE_PAGE);
        advise_heap_from(aligned);
        skip(aligned - SMALL_JOB - end);
    });
}

fn grow_in_large_steps() {
    // SAFETY: these calls only set numbers in the allocator.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, GROWTH as i32);
        libc::mallopt(libc::M_MMAP_THRESHOLD, MAPPED as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, -1);
    }
}

/// Takes address space that is never touched, and returns its end.
fn skip(bytes: usize) -> usize {
    std::hint::black_box(Box::leak(Box::<[u8]>::new_uninit_slice(bytes))).as_ptr_range().end.addr()
}

fn advise_heap_from(start: usize) {
    // SAFETY: `sbrk(0)` changes nothing, the advice changes no memory's content, and a refusal does no harm.
    unsafe {
        let length = libc::sbrk(0).addr().saturating_sub(start);
        libc::madvise(std::ptr::without_provenance_mut(start), length, libc::MADV_HUGEPAGE);
    }
}

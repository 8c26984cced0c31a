//! Returns the memory of closed files to the system.

/// Under glibc, what a closed file took would stay with the thread that took it, and other threads
/// would take more. A short text is not worth the walk through the heap.
pub fn release_after_closing(text_bytes: usize) {
    const WORTH_RELEASING: usize = 64 << 10;
    if text_bytes >= WORTH_RELEASING {
        // SAFETY: this gives only free pages back.
        unsafe { libc::malloc_trim(0) };
    }
}

//! Threads that take work off the calling one.

use std::thread::{Builder, JoinHandle, Thread};

/// More than [`crate::with_stack`] takes for granted.
const STACK: usize = 512 << 10;

/// Runs `work` on an idle core. Without one, or without a thread, the caller must do it itself.
pub fn spawn_beside(work: impl FnOnce() + Send + 'static) -> Option<Thread> {
    #[cfg(target_os = "linux")]
    let handle = linux::spawn_on_other_core(work);
    #[cfg(not(target_os = "linux"))]
    let handle = spawn(work);
    Some(handle?.thread().clone())
}

fn spawn(work: impl FnOnce() + Send + 'static) -> Option<JoinHandle<()>> {
    Builder::new().stack_size(STACK).spawn(work).ok()
}

#[cfg(target_os = "linux")]
mod linux;
#[cfg(target_os = "linux")]
pub use linux::address_space_limit;

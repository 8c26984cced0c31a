//! In a virtual machine, Linux tends to wake a thread on the core of its waker, where it is no help.

use std::os::unix::thread::JoinHandleExt;
use std::sync::Mutex;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

/// A core counts as idle for this long, so that a job's first thread does not count against its second.
const READING_LASTS: Duration = Duration::from_millis(50);
/// If glibc cannot reserve a heap for a thread, it takes a whole page for each of its blocks.
const LEAST_ADDRESS_SPACE: libc::rlim_t = 1 << 30;

pub fn spawn_on_other_core(work: impl FnOnce() + Send + 'static) -> Option<JoinHandle<()>> {
    let (cores, count) = other_cores()?;
    if !is_one_idle(count) || address_space_limit().is_some_and(|it| it < LEAST_ADDRESS_SPACE) {
        return None;
    }
    let (_placing, placed) = std::sync::mpsc::channel::<()>();
    let handle = super::spawn(move || {
        _ = placed.recv();
        work();
    })?;
    // SAFETY: the thread waits until `_placing` is dropped. A refusal does no harm.
    unsafe {
        libc::pthread_setaffinity_np(handle.as_pthread_t() as _, size_of_val(&cores), &cores)
    };
    Some(handle)
}

/// Those that this thread may run on, except its present one, and their number.
fn other_cores() -> Option<(libc::cpu_set_t, usize)> {
    // SAFETY: the set is plain bits, and the calls stay within it.
    unsafe {
        let mut cores: libc::cpu_set_t = std::mem::zeroed();
        let (size, own) = (size_of_val(&cores), usize::try_from(libc::sched_getcpu()).ok()?);
        if own >= 8 * size || libc::sched_getaffinity(0, size, &mut cores) != 0 {
            return None;
        }
        libc::CPU_CLR(own, &mut cores);
        Some((cores, libc::CPU_COUNT(&cores) as usize))
    }
}

/// A "no" is not kept: just after a start, the process that called may still count as running.
fn is_one_idle(other_cores: usize) -> bool {
    static FOUND_IDLE: Mutex<Option<Instant>> = Mutex::new(None);
    let Ok(mut found) = FOUND_IDLE.lock() else { return false };
    if found.is_none_or(|when| when.elapsed() > READING_LASTS) {
        let load = std::fs::read_to_string("/proc/loadavg").unwrap_or_default();
        *found =
            running_in(&load).filter(|&running| running <= other_cores).map(|_| Instant::now());
    }
    found.is_some()
}

/// The threads that run on the whole machine, this one included.
fn running_in(load: &str) -> Option<usize> {
    let running: usize = load.split([' ', '/']).nth(3)?.parse().ok()?;
    // Some sandboxes report none.
    Some(running.max(1))
}

/// In bytes, as `ulimit -v` has set it.
pub fn address_space_limit() -> Option<libc::rlim_t> {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call only fills `limit`.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_running_threads_stand_before_the_slash() {
        assert_eq!(running_in("0.46 0.15 0.05 3/120 4711\n"), Some(3));
        assert_eq!(running_in("0.00 0.00 0.00 0/0 0\n"), Some(1));
        assert_eq!(running_in(""), None);
    }
}

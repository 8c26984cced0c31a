//! Ends the process early without leaving a temporary file or another process behind.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, mpsc};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use super::{Outcome, exit_code};

/// Past `ulimit -f`, a write then fails like any other.
pub fn survive_the_file_size_limit() {
    #[cfg(unix)]
    drop(flag::register(signal_hook::consts::SIGXFSZ, Arc::default()));
}

/// Runs `work`, which waits for the other end of a stream and cannot be interrupted. If that takes
/// longer than `time`, the process ends with the outcome of `give_up`.
pub fn within<T>(
    time: Duration,
    give_up: impl FnOnce() -> Outcome + Send + 'static,
    work: impl FnOnce() -> Outcome<T>,
) -> Outcome<T> {
    let (_until_done, done) = mpsc::channel::<()>();
    let watch = move || {
        if done.recv_timeout(time) == Err(mpsc::RecvTimeoutError::Timeout) {
            std::process::exit(exit_code(give_up()).into());
        }
    };
    // Without a thread to spare, the command is still worth a try.
    _ = std::thread::Builder::new().spawn(watch);
    work()
}

struct Signals {
    /// Whether a signal ends the process at once.
    fatal: Arc<AtomicBool>,
    /// The number of the signal that waits, or 0.
    pending: Arc<AtomicUsize>,
}

static SIGNALS: LazyLock<Signals> = LazyLock::new(|| {
    let signals = Signals { fatal: Arc::new(true.into()), pending: Arc::default() };
    for signal in [SIGINT, SIGTERM] {
        // If this fails, the signal ends the process as it did before.
        _ = flag::register_conditional_default(signal, signals.fatal.clone())
            .and_then(|_| flag::register_usize(signal, signals.pending.clone(), signal as usize));
    }
    signals
});

/// While this lives, a signal to stop only waits. There is one at a time.
pub struct Deferral(());

impl Deferral {
    pub fn begin() -> Deferral {
        SIGNALS.fatal.store(false, Ordering::SeqCst);
        Deferral(())
    }

    pub fn is_interrupted(&self) -> bool {
        SIGNALS.pending.load(Ordering::SeqCst) != 0
    }
}

impl Drop for Deferral {
    /// Dies of the signal itself, by which a shell knows to leave its loop.
    fn drop(&mut self) {
        SIGNALS.fatal.store(true, Ordering::SeqCst);
        if let signal @ 1.. = SIGNALS.pending.load(Ordering::SeqCst) {
            _ = low_level::emulate_default_handler(signal as i32);
        }
    }
}

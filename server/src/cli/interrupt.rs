//! Lets Ctrl-C wait for a moment, where it would leave a temporary file or a process behind.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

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

//! Limits on time, effort and memory, and cancellation.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// Why there is no verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    Cancelled,
    OutOfTime,
    /// The search would take more memory than it may.
    TooLarge,
    /// The evaluator rejected a trace that the search found: a bug.
    Unconfirmed,
    /// The effort granted by [`Budget::grant`] is used up. Callers of this module never see it.
    Paused,
}

impl std::fmt::Display for Halt {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Halt::Cancelled => "the search was cancelled",
            Halt::OutOfTime | Halt::Paused => "the time budget ran out",
            Halt::TooLarge => "the search would take too much memory",
            Halt::Unconfirmed => "a trace that was found failed its check, which is a bug in tlsf",
        })
    }
}

/// Searches take turns by effort, which is counted in units of about one visit to a gate. Unlike
/// time, it is the same in every run, and so are the traces and conflicts found.
pub struct Budget<'a> {
    deadline: Option<Instant>,
    cancelled: &'a dyn Fn() -> bool,
    spent: Cell<u64>,
    next_look: Cell<u64>,
    pause_at: Cell<u64>,
}

/// The effort between two looks at the clock.
const LOOK_EVERY: u64 = 256;

impl<'a> Budget<'a> {
    pub fn new(time: Duration, cancelled: &'a dyn Fn() -> bool) -> Budget<'a> {
        Budget {
            deadline: Instant::now().checked_add(time),
            cancelled,
            spent: Cell::new(0),
            next_look: Cell::new(0),
            pause_at: Cell::new(u64::MAX),
        }
    }

    #[inline]
    pub(crate) fn spend(&self, effort: usize) -> Result<(), Halt> {
        self.charge(effort as u64);
        if self.spent.get() < self.next_look.get() { Ok(()) } else { self.look() }
    }

    /// Counts effort without stopping for it.
    #[inline]
    pub(crate) fn charge(&self, effort: u64) {
        self.spent.set(self.spent.get() + effort);
    }

    /// Once this fails, so does every later `spend` of the same grant.
    pub(crate) fn look(&self) -> Result<(), Halt> {
        self.next_look.set(0);
        if (self.cancelled)() {
            Err(Halt::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Halt::OutOfTime)
        } else if self.spent.get() >= self.pause_at.get() {
            Err(Halt::Paused)
        } else {
            self.next_look.set(self.spent.get() + LOOK_EVERY);
            Ok(())
        }
    }

    pub(crate) fn time_left(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |end| end.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// For bounded work that must not be lost to the clock. It can still be cancelled.
    pub(crate) fn without_deadline(&self) -> Budget<'a> {
        Budget::new(Duration::MAX, self.cancelled)
    }

    /// Runs `work` to its end, however little is left of a grant.
    pub(crate) fn unpaused<T>(&self, work: impl FnOnce() -> T) -> T {
        let pause_at = self.pause_at.replace(u64::MAX);
        let result = work();
        self.pause_at.set(pause_at);
        result
    }

    /// Runs `work` with at most this effort; `None` if that was too little.
    pub(crate) fn grant<T>(
        &self,
        effort: u64,
        work: impl FnOnce() -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let outer = self.pause_at.get();
        self.pause_at.set(outer.min(self.spent.get().saturating_add(effort)));
        let result = work();
        self.pause_at.set(outer);
        match result {
            Err(Halt::Paused) if self.spent.get() < outer => Ok(None),
            other => other.map(Some),
        }
    }
}

/// Refuses a structure that has outgrown its limit.
pub(crate) fn within(size: usize, limit: usize) -> Result<(), Halt> {
    if size <= limit { Ok(()) } else { Err(Halt::TooLarge) }
}

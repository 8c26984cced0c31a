//! Limits on time, effort and memory, and cancellation.

mod halt;
mod retry;

use std::cell::Cell;
use std::time::{Duration, Instant};

use tlsf_ltl::wording::byte_size;

pub use halt::Halt;
pub use retry::RetryQueue;

/// The effort between two looks at the clock, which take about as long as ten units.
const LOOK_EVERY: u64 = 256;
/// A proof keeps about so many large structures at once: formulas, a tableau, two SAT solvers, BDDs.
const STRUCTURES: u64 = 5;

/// What the user grants a search.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Allowance {
    pub time: Duration,
    /// In bytes.
    pub memory: u64,
}

impl Allowance {
    /// What most machines can spare.
    pub const DEFAULT_MEMORY: u64 = 2 << 30;

    pub fn of(time: Duration) -> Allowance {
        Allowance { time, memory: Allowance::DEFAULT_MEMORY }
    }

    /// Why a search ended, with the size of the limit.
    pub fn reason(self, halt: Halt) -> String {
        match halt {
            Halt::OutOfTime => format!("the time budget of {} s ran out", self.time.as_secs_f64()),
            Halt::OutOfMemory => format!("the memory budget of {} ran out", byte_size(self.memory)),
            other => other.to_string(),
        }
    }
}

/// An allowance while it is spent. Searches take turns by effort, which is counted in units of about
/// one visit to a gate. Unlike time, it is the same in every run, and so is what they find.
pub struct Budget<'a> {
    deadline: Cell<Option<Instant>>,
    allowance: Allowance,
    cancelled: &'a dyn Fn() -> bool,
    spent: Cell<u64>,
    next_look: Cell<u64>,
    pause_at: Cell<u64>,
}

impl<'a> Budget<'a> {
    pub fn new(allowance: Allowance, cancelled: &'a dyn Fn() -> bool) -> Self {
        Budget {
            deadline: Cell::new(Instant::now().checked_add(allowance.time)),
            allowance,
            cancelled,
            spent: Cell::new(0),
            next_look: Cell::new(0),
            pause_at: Cell::new(u64::MAX),
        }
    }

    /// For work whose answer must not depend on the clock.
    pub fn with_effort(self, effort: u64) -> Self {
        self.pause_at.set(effort);
        self
    }

    #[cfg(test)]
    pub(crate) fn unlimited() -> Budget<'static> {
        Budget::new(Allowance::of(Duration::MAX), &|| false)
    }

    #[inline]
    pub fn spend(&self, effort: usize) -> Result<(), Halt> {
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
        } else if self.deadline.get().is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Halt::OutOfTime)
        } else if self.spent.get() >= self.pause_at.get() {
            Err(Halt::Paused)
        } else {
            self.next_look.set(self.spent.get() + LOOK_EVERY);
            Ok(())
        }
    }

    /// What it had at first.
    pub fn allowance(&self) -> Allowance {
        self.allowance
    }

    pub fn allowance_left(&self) -> Allowance {
        let left = |end: Instant| end.saturating_duration_since(Instant::now());
        Allowance { time: self.deadline.get().map_or(Duration::MAX, left), ..self.allowance }
    }

    pub(crate) fn effort_left(&self) -> u64 {
        self.pause_at.get().saturating_sub(self.spent.get())
    }

    /// How many things of this size fill the memory.
    pub(crate) fn capacity(&self, bytes_each: usize) -> usize {
        usize::try_from(self.allowance.memory / bytes_each as u64).unwrap_or(usize::MAX)
    }

    /// Like [`Budget::capacity`], for one of the structures of a proof.
    pub(crate) fn structure_capacity(&self, bytes_each: usize) -> usize {
        self.capacity(bytes_each) / STRUCTURES as usize
    }

    /// Refuses a structure of a proof that has outgrown its part of the memory.
    pub(crate) fn hold(&self, count: usize, bytes_each: usize) -> Result<(), Halt> {
        fits(count, self.structure_capacity(bytes_each))
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// For bounded work that must not be lost to the clock. It can still be cancelled.
    pub(crate) fn without_deadline(&self) -> Budget<'a> {
        Budget::new(Allowance { time: Duration::MAX, ..self.allowance }, self.cancelled)
    }

    /// Runs `work` with a deadline that leaves time for what follows.
    pub fn for_at_most<T>(&self, time: Duration, work: impl FnOnce() -> T) -> T {
        let outer = self.deadline.get();
        self.deadline.set(outer.into_iter().chain(Instant::now().checked_add(time)).min());
        self.next_look.set(0);
        let result = work();
        self.deadline.set(outer);
        result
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

/// `capacity` stems from the memory of a budget.
pub(crate) fn fits(count: usize, capacity: usize) -> Result<(), Halt> {
    if count <= capacity { Ok(()) } else { Err(Halt::OutOfMemory) }
}

//! Holds a whole command to its budgets of time and memory, and shows its progress on a terminal.
//!
//! A search polls its own budget, but expansion, an outside solver or one large allocation does
//! not. So a thread watches the clock and the resident memory. When one runs out, that thread gives
//! the answer that the command has left with it, and ends the process.

use std::io::{self, IsTerminal};
use std::process::Child;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use sysinfo::System;
use tlsf_ltl::wording::byte_size;
use tlsf_solver::Budget;

use super::interrupt::Deferral;
use super::{Failure, Outcome, exit_code};
use crate::memory::resident_bytes;

const TICK: Duration = Duration::from_millis(10);
const PROGRESS_AFTER: Duration = Duration::from_millis(300);

/// Stops the searches while the last answer is written, which a slow reader can draw out.
static HAS_FIRED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy)]
pub struct Allowance {
    pub time: Duration,
    /// Resident, in bytes.
    pub memory: u64,
}

/// The limit that was reached.
#[derive(Clone, Copy)]
pub enum Exhausted {
    Time(Duration),
    Memory(u64),
}

impl std::fmt::Display for Exhausted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Exhausted::Time(time) => {
                write!(
                    f,
                    "the time budget of {} s ran out; `--budget` raises it",
                    time.as_secs_f64()
                )
            }
            Exhausted::Memory(bytes) => {
                let size = byte_size(bytes);
                write!(f, "the memory budget of {size} ran out; `--max-memory` raises it")
            }
        }
    }
}

pub struct Watchdog {
    pub allowance: Allowance,
    started: Instant,
    watch: Arc<Mutex<Watch>>,
}

#[derive(Default)]
struct Watch {
    stage: Option<Stage>,
    /// An outside solver, whose memory counts and which must not outlive the command.
    child: Option<(Child, Deferral)>,
    progress: Option<ProgressBar>,
}

struct Stage {
    activity: &'static str,
    fallback: Box<dyn FnOnce(Exhausted) -> Outcome + Send>,
}

impl Watchdog {
    /// The clock starts now. The limits hold from the first [`Watchdog::enter`] on.
    pub fn start(allowance: Allowance) -> Outcome<Watchdog> {
        let (started, watch) = (Instant::now(), Arc::default());
        let weak = Arc::downgrade(&watch);
        std::thread::Builder::new()
            .spawn(move || patrol(&weak, allowance, started))
            .map_err(|error| Failure::Call(format!("cannot start a thread: {error}")))?;
        Ok(Watchdog { allowance, started, watch })
    }

    /// Begins a stage of the work. If a limit is reached in it, `fallback` ends the command.
    pub fn enter(
        &self,
        activity: &'static str,
        fallback: impl FnOnce(Exhausted) -> Outcome + Send + 'static,
    ) {
        lock(&self.watch).stage = Some(Stage { activity, fallback: Box::new(fallback) });
    }

    /// Ends the stage, after which the caller may print. It does not return if a limit came first.
    pub fn leave(&self) {
        let mut watch = lock(&self.watch);
        watch.stage = None;
        watch.clear_progress();
    }

    /// What is left of the time.
    pub fn budget(&self) -> Budget<'static> {
        budget_of(self.time_left())
    }

    /// For work that the command can do without, which must give up before the watchdog fires.
    pub fn budget_for_part(&self, most: Duration) -> Budget<'static> {
        budget_of(most.min(self.time_left() / 2))
    }

    pub fn time_left(&self) -> Duration {
        self.allowance.time.saturating_sub(self.started.elapsed())
    }

    /// Watches the process that `spawn` starts, until [`Watchdog::release`]. A limit or Ctrl-C
    /// kills it.
    pub fn adopt<T>(&self, spawn: impl FnOnce() -> io::Result<(Child, T)>) -> io::Result<T> {
        let (mut watch, deferral) = (lock(&self.watch), Deferral::begin());
        let (child, pipes) = spawn()?;
        watch.child = Some((child, deferral));
        Ok(pipes)
    }

    /// Waits for the adopted process to end.
    pub fn release(&self) -> io::Result<std::process::ExitStatus> {
        loop {
            let mut watch = lock(&self.watch);
            let (child, _) = watch.child.as_mut().expect("a process was adopted");
            if let Some(status) = child.try_wait().transpose() {
                watch.kill_child();
                return status;
            }
            drop(watch);
            std::thread::sleep(Duration::from_millis(1));
        }
    }
}

fn budget_of(time: Duration) -> Budget<'static> {
    Budget::new(time, &|| HAS_FIRED.load(Ordering::Relaxed))
}

fn lock(watch: &Mutex<Watch>) -> MutexGuard<'_, Watch> {
    watch.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Sleeps first, so that a quick command pays for nothing here.
fn patrol(watch: &Weak<Mutex<Watch>>, allowance: Allowance, started: Instant) {
    let mut system = None;
    loop {
        std::thread::sleep(TICK);
        let Some(watch) = watch.upgrade() else { return };
        let child = lock(&watch).child.as_ref().map(|(child, _)| child.id());
        // A system that does not tell leaves only the solver's own bounds on memory.
        let system = system.get_or_insert_with(System::new).as_mut();
        let memory = system.map_or(0, |system| resident_bytes(system, child));
        let (mut watch, elapsed) = (lock(&watch), started.elapsed());
        if watch.child.as_ref().is_some_and(|(_, deferral)| deferral.is_interrupted()) {
            watch.kill_child();
        }
        let limit = if elapsed >= allowance.time {
            Exhausted::Time(allowance.time)
        } else if memory > allowance.memory {
            Exhausted::Memory(allowance.memory)
        } else {
            watch.show_progress(allowance, elapsed, memory);
            continue;
        };
        if let Some(stage) = watch.stage.take() {
            // The lock is never given back, so the command cannot answer too.
            HAS_FIRED.store(true, Ordering::Relaxed);
            watch.clear_progress();
            watch.kill_child();
            std::process::exit(exit_code((stage.fallback)(limit)).into());
        }
    }
}

impl Watch {
    fn show_progress(&mut self, allowance: Allowance, elapsed: Duration, memory: u64) {
        let Some(Stage { activity, .. }) = self.stage else { return };
        if elapsed < PROGRESS_AFTER || !io::stderr().is_terminal() {
            return;
        }
        let (spent, time) = (elapsed.as_secs_f64(), allowance.time.as_secs_f64());
        let (used, most) = (byte_size(memory), byte_size(allowance.memory));
        let message = format!("{activity}: {spent:.1} of {time} s, {used} of {most}");
        self.progress.get_or_insert_with(ProgressBar::new_spinner).set_message(message);
    }

    fn clear_progress(&mut self) {
        if let Some(progress) = self.progress.take() {
            progress.finish_and_clear();
        }
    }

    /// A signal that has waited for this then ends our process too.
    fn kill_child(&mut self) {
        if let Some((mut child, deferral)) = self.child.take() {
            _ = child.kill().and_then(|()| child.wait());
            if deferral.is_interrupted() {
                self.clear_progress();
            }
        }
    }
}

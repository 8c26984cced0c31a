//! What `synth` and `play` share: the flags of the solver, its progress on a terminal, and its failures.

use std::cell::{OnceCell, RefCell};
use std::io::{self, IsTerminal};
use std::num::NonZeroUsize;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use tlsf_ltl::wording::byte_size;
use tlsf_solver::Allowance;

use super::interrupt::Deferral;
use super::options::{NamedSource, byte_count, seconds};
use super::{Failure, Outcome, report};
use crate::search::synthesis::{Synthesis, Synthesized};
use crate::search::{Observer, Supervisor};

/// A quicker command would only flicker.
const PROGRESS_AFTER: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
#[command(next_help_heading = "Solving")]
pub struct SolverOptions {
    /// How long to work, expansion and the check of the circuit included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    budget: Duration,
    /// The most memory to use, in bytes or with K, M or G
    #[arg(long, value_name = "SIZE", value_parser = byte_count::<u64>, default_value = "2G")]
    max_memory: u64,
    /// How many methods run at once; with 1, the output is always the same [default: the cores]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Who solves the game
    #[arg(long, value_enum, default_value_t = Solver::Builtin)]
    solver: Solver,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Solver {
    /// The solver of tlsf
    Builtin,
    /// Spot's ltlsynt, or its ltlfsynt for finite traces
    #[value(alias = "ltlfsynt")]
    Ltlsynt,
}

impl SolverOptions {
    pub fn allowance(&self) -> Allowance {
        Allowance { time: self.budget, memory: self.max_memory }
    }

    pub fn is_spot(&self) -> bool {
        self.solver == Solver::Ltlsynt
    }

    /// Without a result, stderr says why.
    pub fn solve(&self, file: &NamedSource, job: Synthesis) -> Outcome<Synthesized> {
        let cores = || std::thread::available_parallelism().ok();
        let jobs = self.jobs.or_else(cores).map_or(1, usize::from);
        let job = Synthesis { jobs, by_spot: self.is_spot(), ..job };
        let terminal = Terminal::new(self.allowance());
        let solved =
            terminal.supervisor().synthesize(&job, |warnings| match terminal.spinner.get() {
                Some(spinner) => spinner.suspend(|| file.report().show(warnings)),
                None => file.report().show(warnings),
            });
        drop(terminal);
        solved.map_err(|refusal| file.refuse(refusal))?.map_err(|cause| {
            report::note(&report::with_raising_flag(&cause));
            Failure::Undecided
        })
    }
}

/// Shows the progress of a search. Ctrl-C waits until the search has ended and the line is cleared.
pub struct Terminal {
    allowance: Allowance,
    started: Instant,
    activity: RefCell<String>,
    spinner: OnceCell<ProgressBar>,
    deferral: Deferral,
}

impl Terminal {
    pub fn new(allowance: Allowance) -> Terminal {
        let ((activity, spinner), started) = (Default::default(), Instant::now());
        Terminal { allowance, started, activity, spinner, deferral: Deferral::begin() }
    }

    pub fn supervisor(&self) -> Supervisor<'_> {
        Supervisor { allowance: self.allowance, observer: self }
    }
}

impl Observer for Terminal {
    fn hear(&self, activity: &str) {
        self.activity.replace(activity.to_owned());
    }

    fn goes_on(&self, memory: u64) -> bool {
        let elapsed = self.started.elapsed();
        if elapsed >= PROGRESS_AFTER && io::stderr().is_terminal() {
            let (spent, time) = (elapsed.as_secs_f64(), self.allowance.time.as_secs_f64());
            let (used, most) = (byte_size(memory), byte_size(self.allowance.memory));
            let line =
                format!("{}: {spent:.1} of {time} s, {used} of {most}", self.activity.borrow());
            self.spinner.get_or_init(ProgressBar::new_spinner).set_message(line);
        }
        !self.deferral.is_interrupted()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.spinner.get().inspect(|spinner| spinner.finish_and_clear());
    }
}

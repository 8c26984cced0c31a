//! The stages from a file to a checked circuit, under the watchdog.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use tlsf_ltl::objection::Objection;
use tlsf_ltl::specification::Specification;
use tlsf_solver::aiger::Aig;
use tlsf_solver::synthesis::{Answer, Method, Player, Question, Settings, synthesize};
use tlsf_solver::verification::Role;
use tlsf_solver::{Budget, Halt};

use super::spot;
use crate::circuits::{Unchecked, check_circuit, refuse_reserved_name};
use crate::cli::logic::seconds;
use crate::cli::options::{Opened, SpecificationOptions, byte_count};
use crate::cli::watchdog::{Allowance, Exhausted, Watchdog};
use crate::cli::{Failure, Outcome, report};
use crate::memory::within_installed;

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

pub struct Solution {
    pub winner: Player,
    /// If the winner's was asked for. It is not checked yet.
    pub circuit: Option<Aig>,
}

pub enum NoVerdict {
    Exhausted(Exhausted),
    /// The specification poses no game, or none that this solver takes.
    Refused(Objection),
    /// The solver cannot be started.
    Unavailable(String),
    /// The solver broke down, or its answer is wrong.
    Fault(String),
}

impl NoVerdict {
    /// Says why on stderr, or leaves that to the failure.
    pub fn report(self) -> Failure {
        match self {
            NoVerdict::Exhausted(limit) => report::note(&limit.to_string()),
            NoVerdict::Fault(message) => report::error(&message),
            NoVerdict::Refused(Objection { message, .. }) | NoVerdict::Unavailable(message) => {
                return Failure::Call(message);
            }
        }
        Failure::Undecided
    }

    fn of(halt: Halt, Allowance { time, memory }: Allowance) -> NoVerdict {
        match halt {
            Halt::TooLarge => NoVerdict::Exhausted(Exhausted::Memory(memory)),
            Halt::Unconfirmed => internal_error("the solver failed a check of its own"),
            Halt::OutOfTime | Halt::Cancelled | Halt::Paused => {
                NoVerdict::Exhausted(Exhausted::Time(time))
            }
        }
    }
}

fn internal_error(cause: &str) -> NoVerdict {
    NoVerdict::Fault(format!("internal error: {cause}; please report it, with the specification"))
}

/// Shows the errors of the file, and the warnings that it may not say what its author meant.
pub fn expand(
    path: &Path,
    options: &SpecificationOptions,
    watchdog: &Watchdog,
    fallback: impl FnOnce(Exhausted) -> Outcome + Send + 'static,
) -> Outcome<(Opened, Specification)> {
    watchdog.enter("expanding", fallback);
    let opened = options.open(path).map(|opened| {
        let expanded = opened.analysis.specification().map(|specification| {
            let mut warnings = opened.analysis.surprising_groupings();
            warnings.extend(opened.analysis.ignored_text());
            (specification, warnings)
        });
        (opened, expanded)
    });
    watchdog.leave();
    let (opened, expanded) = opened?;
    let (specification, warnings) =
        expanded.map_err(|errors| report::refuse(&opened.name, opened.analysis, &errors))?;
    if !warnings.is_empty() {
        report::show(&opened.name, opened.analysis, &warnings);
    }
    Ok((opened, specification))
}

impl SolverOptions {
    pub fn allowance(&self) -> Allowance {
        Allowance { time: self.budget, memory: self.max_memory }
    }

    /// `circuits` are the players whose circuit is wanted if they win.
    pub fn solve(
        &self,
        specification: &Specification,
        circuits: Vec<Player>,
        watchdog: &Watchdog,
    ) -> Result<Solution, NoVerdict> {
        if !circuits.is_empty() {
            refuse_reserved_name(specification).map_err(NoVerdict::Refused)?;
        }
        let question = Question::new(specification.clone()).map_err(NoVerdict::Refused)?;
        if self.solver == Solver::Ltlsynt {
            return spot::solve(&question, &circuits, watchdog);
        }
        let jobs = self.jobs.or_else(|| std::thread::available_parallelism().ok());
        let settings = Settings {
            methods: Method::ALL.to_vec(),
            jobs: jobs.map_or(1, usize::from),
            // A method that meets its own limit leaves the others running; the watchdog would not.
            memory: within_installed(self.max_memory) / 8 * 7,
            circuits,
        };
        let answer = synthesize(&question, &settings, &watchdog.budget());
        // The process ends soon, which frees it faster.
        std::mem::forget(question);
        let Answer { winner, circuit, .. } =
            answer.map_err(|halt| NoVerdict::of(halt, watchdog.allowance))?;
        Ok(Solution { winner, circuit })
    }
}

/// The check of `tlsf verify`.
pub fn check(
    specification: &Specification,
    circuit: &Aig,
    role: Role,
    watchdog: &Watchdog,
) -> Result<(), NoVerdict> {
    check_within(specification, circuit, role, &watchdog.budget(), watchdog.allowance)
}

pub fn check_within(
    specification: &Specification,
    circuit: &Aig,
    role: Role,
    budget: &Budget,
    allowance: Allowance,
) -> Result<(), NoVerdict> {
    check_circuit(specification, circuit, role, budget).map_err(|failure| match failure {
        Unchecked::Halted(halt) => NoVerdict::of(halt, allowance),
        Unchecked::Faulty(cause) => internal_error(&cause),
    })
}

//! `tlsf monitor`: a circuit that watches a real system.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use tlsf_solver::{Allowance, Halt};

use super::circuit_options::{CircuitOutput, GameOptions};
use super::options::{SpecificationOptions, byte_count, seconds};
use super::outputs::{self, Output};
use super::solving::Terminal;
use super::{Failure, Outcome, interrupt, report};
use crate::search::monitoring::Monitoring;

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    file: PathBuf,
    #[command(flatten)]
    circuit: CircuitOutput,
    /// How long to work
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    budget: Duration,
    /// The most memory to use, in bytes or with K, M or G
    #[arg(long, value_name = "SIZE", value_parser = byte_count::<u64>, default_value = "2G")]
    max_memory: u64,
    #[command(flatten)]
    game: GameOptions,
    #[command(flatten)]
    options: SpecificationOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    arguments.circuit.check(&arguments.file)?;
    let allowance = Allowance { time: arguments.budget, memory: arguments.max_memory };
    let started = Instant::now();
    let give_up = move || Err(undecided(&allowance.reason(Halt::OutOfTime)));
    let read = || Ok(arguments.game.applied_to(arguments.options.read(&arguments.file)?));
    let file = interrupt::within(allowance.time, give_up, read)?;

    let job = Monitoring { source: file.source.clone(), style: arguments.circuit.style() };
    let built = Terminal::new(allowance).supervisor().monitor(&job);
    let monitor = built.map_err(|it| file.refuse(it))?.map_err(|cause| undecided(&cause))?;
    file.report().show(&monitor.warnings);
    monitor.unwatched().inspect(|note| report::note(note));
    let (path, time) = (arguments.circuit.path(), allowance.time.saturating_sub(started.elapsed()));
    outputs::write_in_time(path, time, [Output::new(path, |out| out.write_all(&monitor.text))])
}

fn undecided(cause: &str) -> Failure {
    report::error(&report::with_raising_flag(cause));
    Failure::Undecided
}

//! `tlsf synth`: whether a controller exists, and the circuit of the winner.

mod blame;
mod solving;
mod spot;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use tlsf_solver::aiger::{CircuitFormat, Undrawable, export_circuit};
use tlsf_solver::synthesis::Player;

use super::interrupt::Deferral;
use super::logic::print_verdict;
use super::options::{Opened, SpecificationOptions};
use super::outputs::{self, Output};
use super::watchdog::{Exhausted, Watchdog};
use super::{Failure, Outcome, files, report};
use crate::atomic::folder_of;
use crate::circuits::role_of;
pub use solving::{NoVerdict, Solution, SolverOptions, check, check_within, expand};

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    file: PathBuf,
    /// Stop at the verdict
    #[arg(long, conflicts_with_all = ["counter_strategy", "output"])]
    realizability: bool,
    /// If the file is unrealizable, give the circuit of the environment
    #[arg(long)]
    counter_strategy: bool,
    /// How to write the circuit [default: by the ending of OUT, or else aag]
    #[arg(long, value_parser = formats())]
    format: Option<CircuitFormat>,
    /// Write the circuit to this file instead of printing it
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: SpecificationOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

fn formats() -> impl TypedValueParser<Value = CircuitFormat> {
    let values = CircuitFormat::ALL.map(|it| PossibleValue::new(it.name()).help(it.description()));
    PossibleValuesParser::new(values).try_map(|name| CircuitFormat::named(&name).ok_or("no format"))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let output = arguments.output.as_deref().filter(|path| !files::is_standard_stream(path));
    let by_ending = output.and_then(CircuitFormat::of_file);
    let format = arguments.format.or(by_ending).unwrap_or(CircuitFormat::AsciiAiger);
    let circuits = match (arguments.realizability, arguments.counter_strategy) {
        (true, _) => vec![],
        (false, false) => vec![Player::Controller],
        (false, true) => vec![Player::Controller, Player::Environment],
    };
    if !circuits.is_empty() {
        check_destination(&arguments.file, output, format)?;
    }

    let watchdog = Watchdog::start(arguments.solver.allowance())?;
    let give_up = |limit| unknown(NoVerdict::Exhausted(limit));
    let (Opened { name, analysis }, specification) =
        expand(&arguments.file, &arguments.options, &watchdog, give_up)?;
    watchdog.enter("solving", give_up);
    let solved = arguments.solver.solve(&specification, circuits, &watchdog);
    watchdog.leave();
    let Solution { winner, circuit } = match solved {
        Ok(solution) => solution,
        Err(NoVerdict::Refused(objection)) => {
            return Err(report::refuse(&name, analysis, &[analysis.locate(objection)]));
        }
        Err(reason) => return unknown(reason),
    };
    let with_core = |outcome| {
        if matches!(outcome, Err(Failure::Specification)) && !arguments.realizability {
            blame::show_core(&name, analysis, &watchdog);
        }
        outcome
    };
    let Some(circuit) = circuit else {
        if let Some(path) = output {
            report::note(&format!("there is no controller, so {} is not written", path.display()));
        }
        let (line, verdict) = verdict(winner);
        return with_core(print_verdict(line, verdict));
    };

    // The text comes before the check, so that it is at hand if a budget runs out in that.
    watchdog.enter("writing the circuit", give_up);
    let role = role_of(winner);
    let text = export_circuit(&circuit, &specification, role, format, &watchdog.budget());
    let delivery = Arc::new(Delivery { winner, text, output: output.map(Path::to_owned) });
    let unchecked = delivery.clone();
    watchdog.enter("checking the circuit", move |limit| unchecked.deliver(Some(limit)));
    let checked = check(&specification, &circuit, role, &watchdog);
    watchdog.leave();
    match checked {
        Ok(()) => with_core(delivery.deliver(None)),
        Err(NoVerdict::Exhausted(limit)) => delivery.deliver(Some(limit)),
        Err(reason) => unknown(reason),
    }
}

/// Finds before a long search what would make it vain.
fn check_destination(input: &Path, output: Option<&Path>, format: CircuitFormat) -> Outcome {
    files::refuse_to_overwrite(input, output)?;
    let refusal = match output {
        Some(path) if path.is_dir() => format!("cannot write {}: it is a folder", path.display()),
        Some(path) if !folder_of(path).is_dir() => {
            format!("cannot write {}: its folder does not exist", path.display())
        }
        None if format == CircuitFormat::BinaryAiger && io::stdout().is_terminal() => {
            "binary AIGER is not for a terminal: name a file with `-o`".to_owned()
        }
        _ => return Ok(()),
    };
    Err(Failure::Call(refusal))
}

fn verdict(winner: Player) -> (&'static str, Outcome) {
    match winner {
        Player::Controller => ("REALIZABLE\n", Ok(())),
        Player::Environment => ("UNREALIZABLE\n", Err(Failure::Specification)),
    }
}

fn unknown(reason: NoVerdict) -> Outcome {
    match reason.report() {
        Failure::Undecided => print_verdict("UNKNOWN\n", Err(Failure::Undecided)),
        failure => Err(failure),
    }
}

/// A verdict with its circuit.
struct Delivery {
    winner: Player,
    text: Result<Vec<u8>, Undrawable>,
    output: Option<PathBuf>,
}

impl Delivery {
    /// `cut_short` is the limit that ended the check of the circuit.
    fn deliver(&self, cut_short: Option<Exhausted>) -> Outcome {
        let (line, verdict) = verdict(self.winner);
        if let Some(limit) = cut_short {
            report::warning(&format!("the circuit is unchecked: during its check, {limit}"));
        }
        let text = match &self.text {
            Ok(text) => text,
            Err(refusal) => {
                let message = format!("{refusal}; the other formats take any size");
                return print_verdict(line, Err(Failure::Call(message)));
            }
        };
        let path = self.output.as_deref();
        // A reader of a stream can keep us waiting, and there is no temporary file to leave behind.
        let _whole_file = path.filter(|path| !outputs::is_stream(path)).map(|_| Deferral::begin());
        let first = Output::new(None, |out| out.write_all(line.as_bytes()));
        match outputs::write_all([first, Output::new(path, |out| out.write_all(text))]) {
            Ok(()) | Err(Failure::ClosedPipe) => verdict,
            Err(failure) => Err(failure),
        }
    }
}

//! `tlsf synth`: whether a controller exists, and the circuit of the winner.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use tlsf_analysis::Realizability;
use tlsf_solver::circuit::{CircuitFormat, Player};
use tlsf_solver::{Allowance, Halt};

use super::files::print_verdict;
use super::options::{NamedSource, SpecificationOptions};
use super::outputs::{self, Output};
use super::solving::{SolverOptions, Terminal};
use super::{Failure, Outcome, files, interrupt, report};
use crate::atomic::folder_of;
use crate::search::EXPLANATION_TIME;
use crate::search::jobs::Explanation;
use crate::search::synthesis::{Synthesis, Synthesized};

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
    /// Leave out the line with the verdict, which the exit code tells too
    #[arg(long)]
    quiet: bool,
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
        (false, true) => Player::BOTH.to_vec(),
    };
    if !circuits.is_empty() {
        check_destination(&arguments.file, output, format)?;
        if let (None, None, Some(ending)) =
            (arguments.format, by_ending, output.and_then(Path::extension))
        {
            report::note(&format!(
                "`.{}` is the ending of no format, so ASCII AIGER is written; `--format` chooses",
                ending.display()
            ));
        }
    }

    let (allowance, started) = (arguments.solver.allowance(), Instant::now());
    let time_left = || allowance.time.saturating_sub(started.elapsed());
    let quiet = arguments.quiet;
    let spoken = move |line: &'static str| if quiet { "" } else { line };
    let unknown = move || print_verdict(spoken("UNKNOWN\n"), Err(Failure::Undecided));
    let give_up = move || {
        report::note(&report::with_raising_flag(&allowance.reason(Halt::OutOfTime)));
        unknown()
    };
    let file =
        interrupt::within(allowance.time, give_up, || arguments.options.read(&arguments.file))?;
    let job = Synthesis { circuits, ..Synthesis::of_controller(file.source.clone(), format) };
    let Synthesized { winner, circuit, unchecked, flaw } = match arguments.solver.solve(&file, job)
    {
        Err(Failure::Undecided) => return unknown(),
        solved => solved?,
    };
    let (line, verdict) = match winner {
        Player::Controller => (spoken("REALIZABLE\n"), Ok(())),
        Player::Environment => (spoken("UNREALIZABLE\n"), Err(Failure::Specification)),
    };
    if let Some(cause) = unchecked {
        let cause = report::with_raising_flag(&cause);
        report::warning(&format!("the circuit is unchecked: during its check, {cause}"));
    }
    if arguments.solver.is_spot() && circuit.is_none() {
        report::note("the verdict is Spot's, and unchecked: only a circuit can be checked");
    }
    if let Some(flaw) = flaw {
        report::warning(&format!("{}; `tlsf check --logic` shows the lines", flaw.consequence()));
    }
    let outcome = match circuit {
        Some(Ok(text)) => {
            let first = Output::new(None, |out| out.write_all(line.as_bytes()));
            let second = Output::new(output, |out| out.write_all(&text));
            match outputs::write_in_time(output, time_left(), [first, second]) {
                Ok(()) | Err(Failure::ClosedPipe) => verdict,
                Err(failure) => Err(failure),
            }
        }
        Some(Err(refusal)) => print_verdict(line, Err(Failure::Usage(refusal))),
        None => {
            if let Some(path) = output {
                report::note(&format!(
                    "there is no controller, so {} is not written",
                    path.display()
                ));
            }
            print_verdict(line, verdict)
        }
    };
    if matches!(outcome, Err(Failure::Specification)) && !arguments.realizability {
        show_core(&file, Allowance { time: EXPLANATION_TIME.min(time_left()), ..allowance });
    }
    outcome
}

fn show_core(file: &NamedSource, allowance: Allowance) {
    let job = Explanation { source: file.source.clone(), only_core: true };
    let found = Terminal::new(allowance).supervisor().explanation(&job, Default::default(), |_| {});
    match found {
        Ok(findings) if findings.verdict == Realizability::Undecided => {
            report::note("no core was found within the budgets");
        }
        Ok(findings) if !findings.diagnostics.is_empty() => {
            file.show(&findings.diagnostics);
            report::note(
                "`tlsf check --realizability` shows how the environment wins, and repairs",
            );
        }
        _ => {}
    }
}

/// Finds before a long search what would make it useless.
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
    Err(Failure::Usage(refusal))
}

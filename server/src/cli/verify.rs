//! `tlsf verify`: whether a circuit meets a specification.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};
use tlsf_analysis::{defeat_summary, violated_lines};
use tlsf_ltl::wording::byte_size;
use tlsf_solver::Allowance;
use tlsf_solver::circuit::{Aig, Player};
use tlsf_solver::verification::Verification;

use super::files::print_verdict;
use super::options::{SpecificationOptions, seconds};
use super::report::conjunct_json;
use super::trace::Format;
use super::{Failure, Outcome, files, outputs};
use crate::encoding;
use crate::search::Supervisor;
use crate::search::jobs::Verify;

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    #[arg(value_name = "SPEC")]
    specification: PathBuf,
    /// The circuit in ASCII or binary AIGER, or - for stdin
    circuit: PathBuf,
    /// The circuit plays the environment, and must defeat every controller
    #[arg(long)]
    counter_strategy: bool,
    /// How long to search
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    budget: Duration,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    options: SpecificationOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let paths = [arguments.specification.as_path(), &arguments.circuit];
    if paths.into_iter().all(files::is_standard_stream) {
        return Err(Failure::Usage("only one of the two files can be stdin".to_owned()));
    }
    outputs::check(&paths, &[outputs::or_stdout(None)])?;
    let file = arguments.options.read(&arguments.specification)?;
    let (name, source) = (&file.name, file.source.clone());
    let (circuit_name, circuit) = read_circuit(&arguments.circuit, source.limits.file_size.into())?;
    let (side, player, claim) = if arguments.counter_strategy {
        (Player::Environment, "counter-strategy", "defeats every controller")
    } else {
        (Player::Controller, "controller", "meets the specification")
    };

    let supervisor = Supervisor { allowance: Allowance::of(arguments.budget), observer: &() };
    let verification = supervisor.verify(&Verify { source, circuit, player: side });
    let verification = verification.map_err(|refusal| file.refuse(refusal))?;
    let (keyword, verdict) = match verification {
        Verification::Holds => ("HOLDS", Ok(())),
        Verification::Undecided(_) => ("UNKNOWN", Err(Failure::Undecided)),
        _ => ("VIOLATED", Err(Failure::Specification)),
    };
    let (message, counterexample) = match verification {
        Verification::Holds => (format!("The {player} {claim}."), None),
        Verification::Violated(found) => (defeat_summary(&found, side), Some(found)),
        Verification::ReadsPresentInput { output, input } => (
            format!(
                "The {player} moves first, but its output `{output}` reads `{input}` in the same step."
            ),
            None,
        ),
        Verification::Undecided(halt) => {
            (format!("It is not known whether the {player} {claim}: {halt}."), None)
        }
        Verification::Misfit(reason) => {
            return Err(Failure::Usage(format!(
                "{circuit_name} is no {player} for {name}: {reason}"
            )));
        }
        Verification::Unconvertible(objection) => return Err(Failure::Usage(objection.message)),
    };

    let lines = file.lines();
    let violations = counterexample.as_ref().map_or(&[][..], |found| &found.violations);
    let diagram = counterexample.as_ref().map(|found| &found.diagram);
    let opening = format!("{keyword}\n{message}\n");
    let blame = match violated_lines(violations, |offset| lines.line_of(offset)) {
        none if none.is_empty() => none,
        places => format!("\nIn {name}, the trace violates\n{places}"),
    };
    let answer = match arguments.format {
        Format::Text => {
            opening + &diagram.map_or(String::new(), |it| format!("\n{}", it.text())) + &blame
        }
        Format::Json => {
            let places = violations.iter().map(|it| conjunct_json(it.section, &it.origin, &lines));
            let object = json!({
                "result": keyword.to_lowercase(),
                "message": message,
                "trace": diagram.map(|it| it.json()),
                "violations": places.collect::<Value>(),
            });
            format!("{object}\n")
        }
        // Stdout is a file of that format or nothing, so the words go to stderr.
        Format::Vcd | Format::Svg => {
            _ = write!(io::stderr(), "{opening}{blame}");
            let is_dump = arguments.format == Format::Vcd;
            diagram.map_or(String::new(), |it| if is_dump { it.vcd() } else { it.svg() })
        }
    };
    print_verdict(&answer, verdict)
}

/// Gives what messages call the file too.
pub fn read_circuit(path: &Path, most_bytes: u64) -> Outcome<(String, Aig)> {
    let (name, source): (_, io::Result<Box<dyn Read>>) = if files::is_standard_stream(path) {
        ("<stdin>".to_owned(), Ok(Box::new(io::stdin())))
    } else {
        (path.display().to_string(), File::open(path).map(|file| Box::new(file) as _))
    };
    let cannot = |reason: String| Failure::Usage(format!("cannot read {name}: {reason}"));
    let mut bytes = Vec::new();
    let read = source.and_then(|source| source.take(most_bytes + 1).read_to_end(&mut bytes));
    if read.map_err(|error| cannot(files::reason(&error)))? as u64 > most_bytes {
        let limit = byte_size(most_bytes);
        return Err(cannot(format!("it is over the limit of {limit}, which --max-file-size sets")));
    }
    if !Aig::is_binary(&bytes) {
        let (text, _) = encoding::decode(bytes, false).map_err(|it| cannot(it.to_owned()))?;
        bytes = text.into_bytes();
    }
    match Aig::read(&bytes) {
        Ok(circuit) => Ok((name, circuit)),
        Err(error) => Err(Failure::Usage(format!("{name} is no AIGER circuit: {error}"))),
    }
}

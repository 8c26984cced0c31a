//! `tlsf verify`: whether a circuit meets a specification.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};
use tlsf_analysis::{defeat_summary, violated_lines};
use tlsf_ltl::wording::byte_size;
use tlsf_solver::Allowance;
use tlsf_solver::circuit::{Aig, Player};
use tlsf_solver::queries::hardware::Clocking;
use tlsf_solver::verification::Verification;

use super::circuit_options::GameOptions;
use super::files::{cannot_read, print_verdict};
use super::options::{SpecificationOptions, seconds};
use super::report::conjunct_json;
use super::trace::TraceFormat;
use super::{Failure, Outcome, files, outputs};
use crate::encoding;
use crate::search::Supervisor;
use crate::search::verification::{Design, Verify};
use crate::search::yosys::{Verilog, is_verilog, top_module};

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    #[arg(value_name = "SPEC")]
    specification: PathBuf,
    /// The circuit: one file of AIGER, or - for stdin; or files of Verilog (.v, .sv), which need Yosys
    #[arg(required = true, value_name = "CIRCUIT")]
    circuits: Vec<PathBuf>,
    /// The top module of the Verilog, if there are several
    #[arg(long, value_name = "MODULE", value_parser = top_module)]
    top: Option<String>,
    /// The input that is the clock [default: clk]
    #[arg(long, value_name = "INPUT")]
    clock: Option<String>,
    /// The input that is the reset, such as '!rst_n' if it is active low [default: rst]
    #[arg(long, value_name = "INPUT")]
    reset: Option<String>,
    /// The circuit plays the environment, and must defeat every controller
    #[arg(long)]
    counter_strategy: bool,
    /// How long to search
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    budget: Duration,
    #[arg(long, value_enum, default_value_t = TraceFormat::Text)]
    format: TraceFormat,
    #[command(flatten)]
    game: GameOptions,
    #[command(flatten)]
    options: SpecificationOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let paths = [&arguments.specification].into_iter().chain(&arguments.circuits);
    let paths = Vec::from_iter(paths.map(PathBuf::as_path));
    if paths.iter().filter(|path| files::is_standard_stream(path)).count() > 1 {
        return Err(Failure::Usage("only one of the two files can be stdin".to_owned()));
    }
    outputs::check_one(&paths, None)?;
    let file = arguments.game.applied_to(arguments.options.read(&arguments.specification)?);
    let (name, source) = (&file.name, file.source.clone());
    let (circuit_name, design) = arguments.design(source.limits.file_size.into())?;
    let (side, player, claim) = if arguments.counter_strategy {
        (Player::Environment, "counter-strategy", "defeats every controller")
    } else {
        (Player::Controller, "controller", "meets the specification")
    };

    let supervisor = Supervisor { allowance: Allowance::of(arguments.budget), observer: &() };
    let job = Verify { source, design, clocking: arguments.clocking(), player: side };
    let verification = supervisor.verify(&job).map_err(|refusal| file.refuse(refusal))?;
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
            let may_be_reset = arguments.reset.is_none()
                && matches!(job.design, Design::Verilog(_))
                && reason.contains("no signal for the circuit's input");
            let hint = if may_be_reset { "; `--clock` and `--reset` name such inputs" } else { "" };
            return Err(Failure::Usage(format!(
                "{circuit_name} is no {player} for {name}: {reason}{hint}"
            )));
        }
        Verification::Unconvertible(objection) => return Err(Failure::Usage(objection.message)),
    };

    let lines = file.report().lines;
    let violations = counterexample.as_ref().map_or(&[][..], |found| &found.violations);
    let diagram = counterexample.as_ref().map(|found| &found.diagram);
    let opening = format!("{keyword}\n{message}\n");
    let blame = match violated_lines(violations, |offset| lines.line_of(offset)) {
        none if none.is_empty() => none,
        places => format!("\nIn {name}, the trace violates\n{places}"),
    };
    let answer = match arguments.format {
        TraceFormat::Text => {
            opening + &diagram.map_or(String::new(), |it| format!("\n{}", it.text())) + &blame
        }
        TraceFormat::Json => {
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
        TraceFormat::Vcd | TraceFormat::Svg => {
            _ = write!(io::stderr(), "{opening}{blame}");
            let is_dump = arguments.format == TraceFormat::Vcd;
            diagram.map_or(String::new(), |it| if is_dump { it.vcd() } else { it.svg() })
        }
    };
    print_verdict(&answer, verdict)
}

impl Arguments {
    /// Gives what messages call it too.
    fn design(&self, most_bytes: u64) -> Outcome<(String, Design)> {
        let refusal = match (&self.circuits[..], &self.top) {
            (all, top) if all.iter().all(|path| is_verilog(path)) => {
                let files = all.iter().map(|path| readable(path)).collect::<Outcome<_>>()?;
                let name = top.as_ref().map(|top| format!("the module `{top}`"));
                let name = name.unwrap_or_else(|| match all {
                    [only] => only.display().to_string(),
                    _ => "the design".to_owned(),
                });
                return Ok((name, Design::Verilog(Verilog { files, top: top.clone() })));
            }
            ([path], None) => {
                let (name, circuit) = read_circuit(path, most_bytes)?;
                return Ok((name, Design::Aiger(circuit)));
            }
            ([_], Some(_)) => "`--top` is for Verilog, whose files end in .v or .sv",
            _ => "several files must all be Verilog, and end in .v or .sv",
        };
        Err(Failure::Usage(refusal.to_owned()))
    }

    fn clocking(&self) -> Clocking {
        let reset = self.reset.as_ref().map(|name| match name.strip_prefix(['!', '~']) {
            Some(name) => (name.to_owned(), false),
            None => (name.clone(), true),
        });
        Clocking { clock: self.clock.clone(), reset }
    }
}

/// The absolute path of a file that Yosys will be able to read.
fn readable(path: &Path) -> Outcome<OsString> {
    let absolute = match std::fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        found => found.and_then(|_| std::path::absolute(path)),
    };
    Ok(absolute.map_err(|error| cannot_read(path.display(), files::reason(&error)))?.into())
}

/// Gives what messages call the file too.
pub fn read_circuit(path: &Path, most_bytes: u64) -> Outcome<(String, Aig)> {
    let (name, mut bytes) = files::read_bytes(path, most_bytes + 1)?;
    if bytes.len() as u64 > most_bytes {
        let limit = byte_size(most_bytes);
        let reason = format!("it is over the limit of {limit}, which --max-file-size sets");
        return Err(cannot_read(name, reason));
    }
    if !Aig::is_binary(&bytes) {
        bytes = encoding::decode(bytes, false).map_err(|it| cannot_read(&name, it))?.0.into_bytes();
    }
    match Aig::read(&bytes) {
        Ok(circuit) => Ok((name, circuit)),
        Err(error) => Err(Failure::Usage(format!("{name} is no AIGER circuit: {error}"))),
    }
}

//! The command line: arguments in, files and exit codes out.

mod batch;
mod check;
mod circuit_options;
mod compare;
mod completions;
mod conversion;
mod convert;
mod expand;
mod file_id;
mod files;
mod fmt;
mod import;
mod imported;
mod info;
mod interrupt;
mod monitor;
mod new;
mod options;
mod outputs;
mod play;
mod realizability;
mod report;
mod sarif;
mod search_options;
mod solving;
mod syfco;
mod synth;
mod test;
mod trace;
mod verify;

use clap::{Parser, Subcommand};

pub use files::reason;

/// Checks, expands and converts TLSF specifications, and serves them to editors
#[derive(Parser)]
#[command(
    name = "tlsf",
    version,
    after_help = "Exit codes: 0 for success, 1 for errors in a specification, 2 for a usage error or a file that cannot be read or written, 3 for a question that is left undecided."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

// Only the flags of the command that is called are set up. The doc comment of a flattened struct
// would then replace the command's own, so those structs have none.
#[derive(Subcommand)]
#[command(defer = true)]
enum Command {
    /// Show every error and warning in files and folders
    Check(check::Arguments),
    /// Check files, decide them, run their scenarios and look for weak spots
    #[command(
        after_help = "Exits with 1 for an error, a failed scenario, a contradiction or an unrealizable file, else with 3 if a verdict or a scenario is left undecided."
    )]
    Test(test::Arguments),
    /// Write a small specification to start from
    New(new::Arguments),
    /// Print a specification as basic TLSF
    Expand(expand::Arguments),
    /// Run the language server on stdin and stdout
    Lsp {
        /// Changes nothing; some editors pass it
        #[arg(long)]
        stdio: bool,
        /// Changes nothing: the server ends when its input does
        #[arg(long = "clientProcessId", value_name = "PID", allow_negative_numbers = true)]
        client_process_id: Option<String>,
    },
    /// Format files and folders in place
    Fmt(fmt::Arguments),
    /// Write a specification in the format of a solver
    Convert(Box<convert::Arguments>),
    /// Turn an LTL formula in Spot's syntax into a specification
    Import(import::Arguments),
    /// Show the fields, parameters, signals, size and fragment of specifications
    Info(info::Arguments),
    /// Convert with SyFCo's flags, as when this program is called `syfco`
    #[command(disable_help_flag = true)]
    Syfco {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<std::ffi::OsString>,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Show a short run that satisfies the assumptions and guarantees, or the lines that forbid one
    #[command(after_help = "Exits with 0 only if a trace is found.")]
    Trace(trace::Arguments),
    /// Say whether a new specification is equivalent to an old one, stronger or weaker
    #[command(
        after_help = "Exits with 0 if they are equivalent, 1 if not, and 3 if that is left undecided."
    )]
    Compare(compare::Arguments),
    /// Model-check a circuit in AIGER or Verilog against a specification
    #[command(
        after_help = "Exits with 0 if the circuit holds, 1 if not, 2 if it is malformed or its signals do not fit, and 3 if that is left undecided."
    )]
    Verify(verify::Arguments),
    /// Decide whether a controller exists, and write it
    #[command(
        after_help = "The first line of stdout is REALIZABLE (exit 0), UNREALIZABLE (exit 1) or UNKNOWN (exit 3). Errors in the file exit with 1 and print no verdict."
    )]
    Synth(synth::Arguments),
    /// Write a circuit that watches a system, and says which items it breaks
    Monitor(monitor::Arguments),
    /// Play against the controller, or against the environment if the file is unrealizable
    #[command(
        after_help = "Each line of stdin is a move, such as `a !r[1] light=RED`, or a command; `help` lists them."
    )]
    Play(play::Arguments),
}

/// Why a command did not succeed.
#[derive(Debug)]
pub enum Failure {
    /// The specification has errors, or the answer is no. That has been shown.
    Specification,
    /// A usage error, or a file that cannot be read or written.
    Usage(String),
    /// A budget ran out before there was a verdict, which has been said.
    Undecided,
    /// Whoever read the output has stopped.
    ClosedPipe,
}

pub type Outcome<T = ()> = Result<T, Failure>;

/// Returns the exit code.
pub fn run() -> u8 {
    interrupt::survive_the_file_size_limit();
    let outcome = crate::logging::start()
        .map_err(Failure::Usage)
        .and_then(|()| syfco::run_if_called_by_name().unwrap_or_else(run_command));
    exit_code(outcome)
}

/// Reports a failure that has not been shown yet.
fn exit_code(outcome: Outcome) -> u8 {
    match outcome {
        Ok(()) | Err(Failure::ClosedPipe) => 0,
        Err(Failure::Specification) => 1,
        Err(Failure::Undecided) => 3,
        Err(Failure::Usage(message)) => {
            report::error(&message);
            2
        }
    }
}

fn run_command() -> Outcome {
    match Arguments::parse().command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Test(arguments) => test::run(&arguments),
        Command::New(arguments) => new::run(&arguments),
        Command::Lsp { .. } => crate::lsp::serve()
            .map_err(|error| Failure::Usage(format!("cannot start the server: {error}")))
            .map(|code| std::process::exit(code)),
        Command::Expand(arguments) => expand::run(&arguments),
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Import(arguments) => import::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Syfco { args } => syfco::run(args),
        Command::Completions { shell } => completions::run(shell),
        Command::Trace(arguments) => trace::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Synth(arguments) => synth::run(&arguments),
        Command::Monitor(arguments) => monitor::run(&arguments),
        Command::Play(arguments) => play::run(&arguments),
    }
}

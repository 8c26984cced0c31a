//! The commands that convert a specification for solvers, and from their formulas.

mod convert;
mod import;
mod info;
mod syfco;

use std::ffi::OsString;
use std::path::Path;

use clap::CommandFactory;
use tlsf_ltl::export::Names;
use tlsf_ltl::specification::{Machine, Semantics};

use super::outputs::Output;
use super::{Outcome, files};

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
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
        args: Vec<OsString>,
    },
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Import(arguments) => import::run(&arguments),
        Command::Info(arguments) => info::run(&arguments),
        Command::Syfco { args } => syfco::run(args),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut super::Arguments::command(), "tlsf", &mut script);
            files::write(None, |out| out.write_all(&script))
        }
    }
}

pub fn run_if_called_as_syfco() -> Option<Outcome> {
    let mut args = std::env::args_os();
    let program = args.next()?;
    // Windows and macOS find a program in any case, and pass on the name as it was typed.
    Path::new(&program).file_stem()?.eq_ignore_ascii_case("syfco").then(|| syfco::run(args))
}

fn print(text: &str) -> Outcome {
    files::write(None, |out| out.write_all(text.as_bytes()))
}

/// The partition file that Lily and Acacia read beside a formula.
fn partition<'a>(path: &'a Path, names: &'a Names) -> Output<'a> {
    Output::new(Some(path), move |out| {
        for (heading, names) in [(".inputs", names.inputs()), (".outputs", names.outputs())] {
            write!(out, "{heading}")?;
            names.iter().try_for_each(|name| write!(out, " {name}"))?;
            writeln!(out)?;
        }
        Ok(())
    })
}

/// As TLSF writes the words of INFO; on the command line their case is free.
fn capitalised(words: &str) -> String {
    let capitalise = |word: &str| {
        let (first, rest) = word.split_at(word.ceil_char_boundary(1));
        first.to_uppercase() + &rest.to_lowercase()
    };
    words.split(',').map(|word| capitalise(word.trim())).collect::<Vec<_>>().join(",")
}

fn parse_semantics(text: &str) -> Result<Semantics, String> {
    capitalised(text).parse()
}

fn parse_machine(text: &str) -> Result<Machine, String> {
    capitalised(text).parse()
}

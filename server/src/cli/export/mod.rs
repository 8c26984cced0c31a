//! The commands that convert a specification for solvers.

use super::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Outcome {
    match command {}
}

pub fn run_if_called_as_syfco() -> Option<Outcome> {
    None
}

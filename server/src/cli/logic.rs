//! The commands that look for contradictions and traces.

use tlsf_analysis::{Analysis, Diagnostic};

use super::Outcome;

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Outcome {
    match command {}
}

/// The flags that `tlsf check` has for this.
#[derive(clap::Args)]
pub struct CheckOptions {}

impl CheckOptions {
    /// What to report besides the errors and warnings, for a file without errors.
    pub fn diagnostics(&self, _: &Analysis) -> Vec<Diagnostic> {
        Vec::new()
    }
}

//! `tlsf completions`

use clap::CommandFactory;

use super::{Outcome, files};

pub fn run(shell: clap_complete::Shell) -> Outcome {
    // The generator panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut super::Arguments::command(), "tlsf", &mut script);
    files::print(script)
}

//! The `tlsf` binary: the command line and the language server, both on the same engine.

mod atomic;
mod cli;
mod encoding;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod lines;
mod logging;
mod lsp;

fn main() -> std::process::ExitCode {
    cli::run().into()
}

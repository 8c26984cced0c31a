//! The `tlsf` binary: the command line and the language server, both on the same engine.

mod atomic;
mod cli;
mod encoding;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod imports;
mod lines;
mod logging;
mod lsp;
mod overrides;
mod search;

fn main() -> std::process::ExitCode {
    search::worker::run_if_asked();
    cli::run().into()
}

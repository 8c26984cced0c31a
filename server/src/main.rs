//! The `tlsf` binary: the command line and the language server, both on the same engine.

#![cfg_attr(all(target_os = "linux", target_env = "gnu", not(test)), no_main)]

mod atomic;
mod cli;
mod encoding;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod lines;
mod lsp;
#[cfg(all(target_os = "linux", target_env = "gnu", not(test)))]
mod start;

#[cfg(not(all(target_os = "linux", target_env = "gnu", not(test))))]
fn main() -> std::process::ExitCode {
    cli::run().into()
}

//! The `tlsf` binary: the command line and the language server, both on the same engine.

mod atomic;
mod circuits;
mod cli;
mod encoding;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;
mod lines;
mod logging;
mod lsp;
mod memory;

fn main() -> std::process::ExitCode {
    // Each BDD manager starts a worker that gets no work. Its stack would be 1 GiB, which counts
    // against a limit on memory, and OxiDD takes another size only from the environment.
    // SAFETY: no other thread has started.
    unsafe { std::env::set_var("OXIDD_STACK_SIZE", "262144") };
    cli::run().into()
}

//! The command line, by command.

mod automation;
mod check_realizability;
mod compare;
mod component_circuits;
mod expand_and_check;
pub mod export;
pub mod fmt;
mod import;
pub mod logic;
mod modules;
mod monitor;
mod numbers;
#[cfg(target_os = "linux")]
mod outputs;
mod play;
mod synth;
mod test;
mod verify;

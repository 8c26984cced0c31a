//! The handlers of requests and commands. Each asks the analysis, and leaves the conversions to
//! `from_proto` and `to_proto`.

pub mod across_files;
pub mod commands;
mod export_as;
mod export_circuit;
pub mod moves;
mod play;
pub mod requests;
pub mod scenarios;
pub mod show_basic;
mod show_comparison;
mod show_explanation;
mod show_trace;
pub mod workspace_symbols;

//! Tests of the built binary, over the command line and over stdio.

mod automation;
mod command_line;
mod compare;
mod editor_comparison;
mod editor_realizability;
mod export;
mod format;
mod fuzz_findings;
mod import;
mod logic;
mod manual;
#[cfg(target_os = "linux")]
mod outputs;
mod platforms;
mod play;
mod preview;
mod protocol;
mod reading;
mod realizability;
mod settings;
mod support;
mod synth;
mod verify;
mod writing;

//! Tests of the built binary, over the command line and over stdio.

mod export;
mod format;
mod logic;
mod support;
mod writing;

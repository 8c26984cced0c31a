//! Tests of the built binary, over the command line and over stdio.

mod cli;
mod fuzz_findings;
mod lsp;
mod manual;
mod platforms;
mod support;

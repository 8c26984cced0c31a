//! The meaning of TLSF: names, types, evaluation, and what editors and converters make of them.
//!
//! A [`Host`] owns one document and takes its edits. An [`Analysis`] is a snapshot of it, and
//! answers in byte offsets and plain structs.

// The macros of salsa test for a target that this compiler does not know yet.
#![allow(unexpected_cfgs)]

mod analysis;
mod code;
mod comments;
mod components;
mod db;
mod diagnostics;
mod eval;
mod expansion;
pub mod export;
mod family;
mod files;
mod findings;
#[cfg(test)]
mod fixture;
mod hir;
mod host;
pub mod ide;
pub mod import;
mod lints;
mod overrides;
mod own_parameters;
mod source;
mod source_texts;
#[cfg(test)]
mod tests;

pub use analysis::{Analysis, Cancelled, Canceller, Parameter, UnknownParameter, cancellable};
pub use components::InstanceTree;
pub use db::{Limits, Overrides};
pub use diagnostics::diagnostic::{Code, Diagnostic, Fix, Related, Severity};
pub use expansion::{Expansion, Preview};
pub use family::{Family, Sweep};
pub use files::{FileId, FileKind, FileReader, Imports, ReadError, SourceFile};
pub use findings::contradictions::logic_undecided;
pub use findings::passage::Passage;
pub use findings::realizability::{
    BlamedLine, BlamedSet, Caveat, Change, Examined, Findings, Illustration, Realizability,
    SearchUpdate, Suggestion,
};
pub use findings::runs::RunAnswer;
pub use findings::testing::{Remark, Scenario, ScenarioState, TestCount, TestReport};
pub use findings::verdicts::{
    comparison_parts, comparison_summary, comparison_text, defeat_summary, violated_lines,
};
pub use host::Host;
pub use ide::verdict::ShownVerdict;

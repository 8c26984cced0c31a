//! The flags of `tlsf check` that start the solver.

use std::time::Duration;

use tlsf_analysis::{Analysis, Diagnostic, Findings, GameLimits, Subject};
use tlsf_solver::Budget;

use super::logic::seconds;
use super::options::byte_count;
use crate::memory::within_installed;

const LOGIC_BUDGET: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("search").multiple(true)))]
pub struct SearchOptions {
    /// Also look for contradictions and trivial guarantees
    #[arg(long, group = "search")]
    logic: bool,
    /// Also decide whether a controller exists, and explain why not
    #[arg(long, group = "search")]
    realizability: bool,
    /// How long each of the two may take for a file [default: 5 for --logic, 10 for --realizability]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "search")]
    budget: Option<Duration>,
    /// The memory that --realizability may take for a file, in bytes or with K, M or G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = byte_count::<u64>, requires = "realizability")]
    max_memory: Option<u64>,
}

impl SearchOptions {
    /// What `--logic` finds in a file without errors.
    pub fn contradictions(&self, analysis: &Analysis) -> Vec<Diagnostic> {
        if !self.logic {
            return Vec::new();
        }
        let budget = Budget::new(self.budget.unwrap_or(LOGIC_BUDGET), &|| false);
        let check = |subject: Subject| subject.check(&budget, &|_| {});
        analysis.logic_subject().map(check).unwrap_or_default()
    }

    /// What `--realizability` finds in a file without errors.
    pub fn realizability(&self, analysis: &Analysis) -> Option<Findings> {
        if !self.realizability {
            return None;
        }
        let usual = GameLimits::default();
        let limits = GameLimits {
            time: self.budget.unwrap_or(usual.time),
            memory: within_installed(self.max_memory.unwrap_or(usual.memory)),
        };
        Some(analysis.realizability_subject()?.search(limits, &|| false, &mut |_| {}))
    }
}

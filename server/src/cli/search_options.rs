//! The searches of `tlsf check` and `tlsf test`, and the flags that start them.

use std::time::Duration;

use tlsf_analysis::{Analysis, Diagnostic, Findings, Realizability, TestReport};
use tlsf_solver::Allowance;

use super::options::{byte_count, seconds};
use crate::search::jobs::{Explanation, Tests};
use crate::search::{EXPLANATION_TIME, LOGIC_TIME, Source, Supervisor};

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
    /// With --realizability, the memory that each search may take for a file, in bytes or with K, M or G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = byte_count::<u64>, requires = "realizability")]
    max_memory: Option<u64>,
    #[arg(skip)]
    pub runs_tests: bool,
}

impl SearchOptions {
    /// All searches, as `tlsf test` runs them.
    pub fn for_tests(budget: Option<Duration>, max_memory: Option<u64>) -> SearchOptions {
        SearchOptions { logic: true, realizability: true, budget, max_memory, runs_tests: true }
    }

    /// What `--logic` finds in a file without errors.
    pub fn contradictions(&self, analysis: &Analysis) -> Vec<Diagnostic> {
        if !self.logic {
            return Vec::new();
        }
        self.supervisor(LOGIC_TIME).contradictions(Source::of(analysis), analysis.main_keyword())
    }

    /// What `--realizability` finds in a file without errors.
    pub fn realizability(&self, analysis: &Analysis) -> Option<Findings> {
        if !self.realizability {
            return None;
        }
        let job = Explanation { source: Source::of(analysis), only_cores: false };
        self.supervisor(EXPLANATION_TIME).explanation(&job, analysis.main_keyword(), |_| {}).ok()
    }

    /// The scenarios and the findings of a file without errors.
    pub fn tests(&self, analysis: &Analysis, findings: Option<&Findings>) -> Option<TestReport> {
        if !self.runs_tests {
            return None;
        }
        let verdict = findings.map_or(Realizability::Undecided, |findings| findings.verdict);
        let job = Tests { source: Source::of(analysis), verdict };
        Some(self.supervisor(EXPLANATION_TIME).tests(&job, analysis.untested(), |_| {}))
    }

    fn supervisor(&self, usual_time: Duration) -> Supervisor<'static> {
        let memory = self.max_memory.unwrap_or(Allowance::DEFAULT_MEMORY);
        let allowance = Allowance { time: self.budget.unwrap_or(usual_time), memory };
        Supervisor { allowance, observer: &() }
    }
}

//! `tlsf test`: all that `tlsf check` can search for, then the scenarios and the findings.

use std::time::Duration;

use serde_json::{Value, json};
use tlsf_analysis::{
    Analysis, Code, Diagnostic, Family, Findings, Realizability, Remark, Scenario, ScenarioState,
    TestCount, TestReport,
};
use tlsf_syntax::TextRange;

use super::Outcome;
use super::check::{FileOptions, check};
use super::options::{LimitOptions, byte_count, seconds};
use super::report::Report;
use super::search_options::SearchOptions;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    files: FileOptions,
    /// How long each search may take for a file [default: 5 for contradictions, 10 for the verdict, 10 for scenarios and findings]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    budget: Option<Duration>,
    /// The memory that each search may take for a file, in bytes or with K, M or G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = byte_count::<u64>)]
    max_memory: Option<u64>,
    /// Changes nothing; `tlsf check` has it
    #[arg(long, hide = true)]
    logic: bool,
    /// Changes nothing; `tlsf check` has it
    #[arg(long, hide = true)]
    realizability: bool,
    #[command(flatten)]
    limits: LimitOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let searches = SearchOptions::for_tests(arguments.budget, arguments.max_memory);
    check(&arguments.files, &searches, &arguments.limits)
}

/// The tests of each member of a family. Empty for a library, and under `tlsf check`.
pub struct FileTests<'a> {
    pub family: &'a Family,
    pub members: Vec<MemberTests>,
}

pub struct MemberTests {
    /// It has no error and no contradiction, and is realizable.
    verdict: ScenarioState,
    /// `None` for a member with errors.
    report: Option<TestReport>,
}

impl MemberTests {
    pub const ERRONEOUS: MemberTests = MemberTests { verdict: ScenarioState::Failed, report: None };

    /// `searched` is what the other searches found, silenced or not.
    pub fn new(searched: &[Diagnostic], findings: Option<&Findings>, report: TestReport) -> Self {
        let has = |code| searched.iter().any(|it| it.code == code);
        let verdict = match findings.map(|findings| findings.verdict) {
            _ if has(Code::ContradictoryAssumptions) || has(Code::ContradictoryGuarantees) => {
                ScenarioState::Failed
            }
            Some(Realizability::Unrealizable) => ScenarioState::Failed,
            Some(Realizability::Realizable) if !has(Code::LogicUndecided) => ScenarioState::Passed,
            _ => ScenarioState::Undecided,
        };
        MemberTests { verdict, report: Some(report) }
    }
}

impl FileTests<'_> {
    fn reports(&self) -> impl Iterator<Item = &TestReport> {
        self.members.iter().filter_map(|member| member.report.as_ref())
    }

    pub fn count(&self) -> TestCount {
        let mut count = TestCount::default();
        self.members.iter().for_each(|member| count.add(member.verdict));
        self.reports().flat_map(|it| &it.scenarios).for_each(|it| count.add(it.state));
        count
    }

    pub fn summary(&self, analysis: &Analysis) -> Option<Diagnostic> {
        self.members.first()?;
        Some(Diagnostic::new(Code::Tests, analysis.main_keyword(), self.count().to_string()))
    }

    /// The trace or play that goes with a diagnostic, which has the words of its first member.
    pub fn evidence(&self, shown: &Diagnostic) -> String {
        let mut remarks = self.reports().flat_map(|report| &report.remarks);
        let is_its = |Remark { diagnostic, .. }: &&Remark| {
            (diagnostic.code, diagnostic.range) == (shown.code, shown.range)
                && shown.message.starts_with(&diagnostic.message)
        };
        let Some(remark) = remarks.find(is_its) else { return String::new() };
        let fixes = shown.fixes.iter().map(|fix| format!("{}.\n\n", fix.title));
        remark.evidence() + &String::from_iter(fixes)
    }

    /// A line for each scenario.
    pub fn scenario_lines(&self) -> String {
        let scenarios = self.reports().next().map_or(&[][..], |report| &report.scenarios);
        let line = |(at, scenario): (usize, &Scenario)| {
            let state = |member: &MemberTests| match &member.report {
                Some(report) => report.scenarios[at].state.name(),
                None => "erroneous",
            };
            let states = Vec::from_iter(self.members.iter().map(state));
            format!("  {}: {}\n", scenario.label(), self.family.summarize(&states))
        };
        scenarios.iter().enumerate().map(line).collect()
    }

    /// For the record of the summary. It has the evidence for the diagnostics that are shown.
    pub fn json(&self, report: &Report, shown: &[Diagnostic]) -> Value {
        let line = |range: TextRange| report.position(range.start()).0;
        let scenario = |it: &Scenario| json!({"section": it.section, "name": it.name, "line": line(it.range), "state": it.state.name()});
        let is_shown = |Remark { diagnostic, .. }: &&Remark| {
            shown.iter().any(|it| (it.code, it.range) == (diagnostic.code, diagnostic.range))
        };
        let witness = |Remark { diagnostic, caption, diagram }: &Remark| {
            Some(json!({
                "code": diagnostic.code.name(),
                "line": line(diagnostic.range),
                "caption": caption,
                "trace": diagram.as_ref()?.json(),
            }))
        };
        let members = self.family.members().zip(&self.members).map(|(values, member)| {
            let scenarios = member.report.iter().flat_map(|it| &it.scenarios);
            let remarks = member.report.iter().flat_map(|it| &it.remarks).filter(is_shown);
            json!({
                "parameters": values,
                "verdict": member.verdict.name(),
                "scenarios": Value::from_iter(scenarios.map(scenario)),
                "witnesses": Value::from_iter(remarks.filter_map(witness)),
            })
        });
        members.collect()
    }
}

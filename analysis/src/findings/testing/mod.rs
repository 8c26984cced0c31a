//! The tests of a file in the author's words: its scenarios, and the findings about weak spots.

mod alike;
mod missing_case;
mod rules;
#[cfg(test)]
mod tests;
mod wording;

use serde::{Deserialize, Serialize};
use tlsf_ltl::specification::{Conjunct, Specification};
use tlsf_ltl::trace::Diagram;
use tlsf_ltl::wording::counted;
use tlsf_solver::queries::testing::{SanityCheck, Tester};
use tlsf_solver::{Budget, Halt};
use tlsf_syntax::{Section, TextRange};

use crate::eval::{evaluate, shared_store};
use crate::source::Entry;
use crate::{Analysis, Code, Diagnostic};
use alike::AlikeFindings;
use wording::TestWording;

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scenario {
    /// The keyword of its section.
    pub section: String,
    /// Its title, or else the start of its formula.
    pub name: String,
    pub range: TextRange,
    pub state: ScenarioState,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum ScenarioState {
    Passed,
    Failed,
    Undecided,
}

/// A failed scenario or a finding.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remark {
    pub diagnostic: Diagnostic,
    /// Whole sentences on the diagram or on why there is none; or empty.
    pub caption: String,
    pub diagram: Option<Diagram>,
}

/// What is known so far.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct TestReport {
    /// The keyword of MAIN.
    main: TextRange,
    pub scenarios: Vec<Scenario>,
    /// In source order, and not yet silenced.
    pub remarks: Vec<Remark>,
    /// The findings that are still sought, each as a clause that follows "whether".
    open: Vec<String>,
    /// Why the search has ended with something open. `None` while it goes on.
    pub halt: Option<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct TestCount {
    pub passed: u64,
    pub failed: u64,
    pub undecided: u64,
}

impl Analysis {
    /// The report before any search, in which everything is undecided.
    pub fn untested(&self) -> TestReport {
        let scenario = |entry: Entry| Scenario {
            section: entry.section.keyword().to_owned(),
            name: self.item_name(entry),
            range: entry.range,
            state: ScenarioState::Undecided,
        };
        TestReport {
            main: self.main_keyword(),
            scenarios: self.scenario_entries().map(scenario).collect(),
            remarks: Vec::new(),
            open: vec!["the specification leaves room for a useless controller".to_owned()],
            halt: None,
        }
    }

    /// Those that stop the tests: the errors of the specification, or else those of its scenarios.
    pub fn test_errors(&self) -> Vec<Diagnostic> {
        let errors = self.errors();
        if errors.is_empty() { self.scenario_errors() } else { errors }
    }

    fn scenario_entries(&self) -> impl Iterator<Item = Entry> {
        self.source.entries_by_part().1.iter().copied()
    }

    /// Runs the scenarios and seeks the findings. `listener` hears all that is known whenever that
    /// grows, and `reason` words a halt. A scenario with an error stays undecided.
    pub fn run_tests(
        &self,
        is_realizable: Option<bool>,
        budget: &Budget,
        reason: &dyn Fn(Halt) -> String,
        listener: &mut dyn FnMut(&TestReport),
    ) -> Result<(), Vec<Diagnostic>> {
        let mut report = self.untested();
        match self.expansion()?.specification() {
            Ok(specification) => {
                let specification = self.with_source_texts(specification);
                if let Err(halt) =
                    self.fill(&mut report, specification, is_realizable, budget, listener)
                {
                    report.halt = Some(reason(halt));
                }
            }
            Err(too_large) => report.halt = Some(too_large.message),
        }
        listener(&report);
        Ok(())
    }

    fn fill(
        &self,
        report: &mut TestReport,
        mut specification: Specification,
        is_realizable: Option<bool>,
        budget: &Budget,
        listener: &mut dyn FnMut(&TestReport),
    ) -> Result<(), Halt> {
        let (scenarios, mut checks) = self.scenario_checks(&mut specification);
        let mut tester = Tester::new(specification, is_realizable, budget)?;
        let is_item = |conjunct: &Conjunct| {
            let entry = self.source.entry_at(conjunct.origin.item.start());
            entry.is_some_and(|it| matches!(it.section, Section::Assert | Section::Guarantee))
        };
        checks.extend(tester.checks_on_weaknesses(is_item)?);
        let (mut is_open, mut last_halt) = (vec![true; checks.len()], Ok(()));
        let open = |specification: &Specification, is_open: &[bool]| {
            let open = checks.iter().zip(is_open).filter(|it| *it.1).map(|it| it.0);
            TestWording { analysis: self, specification }.open_checks(open)
        };
        report.open = open(tester.specification(), &is_open);
        listener(report);
        let mut alike = AlikeFindings::default();
        let ending = tester.answer(&checks, |specification, at, answer| {
            let Ok(fault) = answer.inspect_err(|&halt| last_halt = Err(halt)) else { return };
            is_open[at] = false;
            let wording = TestWording { analysis: self, specification };
            let remark = match (scenarios.get(at), fault) {
                (Some(&index), fault) => {
                    let scenario = &mut report.scenarios[index];
                    scenario.state =
                        if fault.is_some() { ScenarioState::Failed } else { ScenarioState::Passed };
                    fault.map(|fault| wording.failed_scenario(scenario, fault))
                }
                (None, Some(fault)) => {
                    let remark = wording.finding(&checks[at], fault);
                    let subject = wording.subject(&checks[at]);
                    alike.fold(remark, subject, &mut report.remarks)
                }
                (None, None) => return,
            };
            remark.into_iter().for_each(|remark| report.add(remark));
            report.open = open(specification, &is_open);
            listener(report);
        });
        report.open = open(tester.specification(), &is_open);
        ending.and(last_halt)
    }

    /// For each scenario without errors, its index and its check.
    fn scenario_checks(&self, specification: &mut Specification) -> (Vec<usize>, Vec<SanityCheck>) {
        self.query(|db| {
            let evaluated = self.scenario_entries().map(|it| (it.section, evaluate(db, it.item)));
            let sound = Vec::from_iter(evaluated.enumerate().filter(|(_, it)| it.1.value.is_ok()));
            let roots = Vec::from_iter(sound.iter().map(|(_, it)| it.1.formula));
            let formulas = specification.arena.import(&shared_store(db).snapshot().arena, &roots);
            let check = |((index, (section, _)), formula)| match section {
                Section::Allow => (index, SanityCheck::Allow(formula)),
                Section::Forbid => (index, SanityCheck::Forbid(formula)),
                _ => (index, SanityCheck::Cover(formula)),
            };
            sound.into_iter().zip(formulas).map(check).unzip()
        })
    }
}

impl TestReport {
    /// It grows as a search goes on.
    pub fn size(&self) -> usize {
        let passed = self.scenarios.iter().filter(|it| it.state == ScenarioState::Passed);
        passed.count() + self.remarks.len()
    }

    pub fn is_empty(&self) -> bool {
        self.scenarios.is_empty() && self.remarks.is_empty()
    }

    fn add(&mut self, remark: Remark) {
        let place = |it: &Remark| (it.diagnostic.range.start(), it.diagnostic.code);
        let at = self.remarks.partition_point(|known| place(known) <= place(&remark));
        self.remarks.insert(at, remark);
    }

    /// Those of the remarks and, once the search has halted, one for all that it left open.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut found = Vec::from_iter(self.remarks.iter().map(|it| it.diagnostic.clone()));
        let Some(halt) = &self.halt else { return found };
        for scenario in self.scenarios.iter().filter(|it| it.state == ScenarioState::Undecided) {
            let message = format!("it is not known whether {} passes: {halt}", scenario.label());
            found.push(Diagnostic::new(Code::ScenarioUndecided, scenario.range, message));
        }
        for question in &self.open {
            let message = format!("it is not known whether {question}: {halt}");
            found.push(Diagnostic::new(Code::WeaknessUndecided, self.main, message));
        }
        found
    }
}

impl Remark {
    /// The caption and the diagram, each followed by an empty line.
    pub fn evidence(&self) -> String {
        let diagram = self.diagram.iter().filter(|it| it.has_signals()).map(Diagram::text);
        let paragraphs = [self.caption.clone()].into_iter().chain(diagram);
        paragraphs.filter(|it| !it.is_empty()).map(|it| format!("{}\n\n", it.trim_end())).collect()
    }
}

impl Scenario {
    /// As in: ALLOW "a burst".
    pub fn label(&self) -> String {
        format!("{} \"{}\"", self.section, self.name)
    }
}

impl ScenarioState {
    pub fn name(self) -> &'static str {
        match self {
            ScenarioState::Passed => "passed",
            ScenarioState::Failed => "failed",
            ScenarioState::Undecided => "undecided",
        }
    }
}

impl TestCount {
    pub fn add(&mut self, state: ScenarioState) {
        *match state {
            ScenarioState::Passed => &mut self.passed,
            ScenarioState::Failed => &mut self.failed,
            ScenarioState::Undecided => &mut self.undecided,
        } += 1;
    }
}

impl std::ops::AddAssign for TestCount {
    fn add_assign(&mut self, other: TestCount) {
        self.passed += other.passed;
        self.failed += other.failed;
        self.undecided += other.undecided;
    }
}

impl std::fmt::Display for TestCount {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let TestCount { passed, failed, undecided } = *self;
        let all = counted(passed + failed + undecided, "test");
        write!(f, "{all}: {passed} passed, {failed} failed, {undecided} undecided")
    }
}

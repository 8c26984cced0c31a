//! The tests of a file as an editor shows them, and keeping a run as a scenario.

use serde::Deserialize;
use tlsf_syntax::{Section, TextRange, TextSize};

use super::code_actions::{ActionKind, CodeAction};
use super::code_lenses::{CodeLens, LensAction};
use crate::diagnostics::insertion::{self, INDENT};
use crate::findings::passage::Passage;
use crate::{Analysis, Code, Diagnostic, Fix, Remark, ScenarioState, TestCount, TestReport};

/// The sections in which a run can be kept.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum KeptAs {
    Allow,
    Forbid,
}

impl Analysis {
    /// Adds a scenario with the formula of a run. `None` if the file has no place for one.
    pub fn keep_run(&self, kept_as: KeptAs, formula: &str) -> Option<Fix> {
        let section = match kept_as {
            KeptAs::Allow => Section::Allow,
            KeptAs::Forbid => Section::Forbid,
        };
        let names = Vec::from_iter(self.untested().scenarios.into_iter().map(|it| it.name));
        let title = (1..).map(|number| format!("run {number}")).find(|it| !names.contains(it))?;
        let item = match formula.contains('\n') {
            true => format!("\"{title}\":\n{formula};").replace('\n', &format!("\n{INDENT}")),
            false => format!("\"{title}\": {formula};"),
        };
        let edits = insertion::append(self, section, &item)?;
        Some(Fix { title: format!("Keep the run as {}", section.keyword()), edits })
    }

    /// One for each section that can keep the run.
    pub fn keeping_actions(&self, formula: &str) -> Vec<CodeAction> {
        let fixes = [KeptAs::Allow, KeptAs::Forbid].map(|it| self.keep_run(it, formula));
        fixes.into_iter().flatten().map(|fix| CodeAction::new(ActionKind::KeepRun, fix)).collect()
    }
}

impl TestReport {
    /// `is_running` tells a scenario that waits for its result from one that has none.
    pub fn code_lenses(&self, is_running: bool) -> Vec<CodeLens> {
        let lenses = self.scenarios.iter().map(|scenario| {
            let title = match scenario.state {
                ScenarioState::Passed => "Passed",
                ScenarioState::Failed => "Failed",
                ScenarioState::Undecided if self.halt.is_some() => "Undecided",
                ScenarioState::Undecided if is_running => "Running",
                ScenarioState::Undecided => "Run",
            };
            CodeLens { range: scenario.range, title: title.into(), action: LensAction::ShowTests }
        });
        lenses.collect()
    }

    /// The first at this place that has a trace or play.
    pub fn illustrated_at(&self, range: TextRange) -> Option<&Remark> {
        let is_there = |it: &&Remark| it.diagnostic.range.intersect(range).is_some();
        self.remarks.iter().filter(is_there).find(|remark| remark.diagram.is_some())
    }

    /// Keeps the remarks whose diagnostics `visible` keeps, and gives all that it keeps.
    pub fn retain_visible(
        &mut self,
        visible: impl FnOnce(Vec<Diagnostic>) -> Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        let shown = visible(self.diagnostics());
        self.remarks.retain(|remark| shown.contains(&remark.diagnostic));
        shown
    }

    /// The state of each scenario, then each failure and finding with its trace, then what is left
    /// open. The parts end in a line break. `line_of` counts from 0.
    pub fn parts(&self, line_of: impl Fn(TextSize) -> u32) -> Vec<Passage<'_>> {
        let line =
            |range: TextRange, text: &str| format!("line {}: {text}\n", line_of(range.start()) + 1);
        let (mut count, mut list) = (TestCount::default(), String::new());
        for scenario in &self.scenarios {
            count.add(scenario.state);
            let text = format!("{}: {}", scenario.label(), scenario.state.name());
            list += &format!("  {}", line(scenario.range, &text));
        }
        let mut parts = vec![Passage::Prose(match list.as_str() {
            "" => "The file has no scenarios.\n".to_owned(),
            _ => format!("{count}.\n\n{list}"),
        })];
        let is_failure = |remark: &&Remark| remark.diagnostic.code == Code::ScenarioFailed;
        let (failures, findings): (Vec<_>, Vec<_>) = self.remarks.iter().partition(is_failure);
        for Remark { diagnostic, caption, diagram } in failures.into_iter().chain(findings) {
            let mut text = format!("\n{}", line(diagnostic.range, &diagnostic.message));
            text.extend(
                diagnostic.related.iter().map(|it| format!("  {}", line(it.range, &it.message))),
            );
            if !caption.is_empty() {
                text += &format!("\n{caption}\n\n");
            }
            parts.push(Passage::Prose(text));
            parts.extend(diagram.iter().map(Passage::Trace));
        }
        let open = &self.diagnostics()[self.remarks.len()..];
        parts.extend(
            open.iter().map(|it| Passage::Prose(format!("\n{}", line(it.range, &it.message)))),
        );
        parts
    }
}

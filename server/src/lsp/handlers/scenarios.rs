//! The scenarios and findings of a document: their states, their traces, and keeping a run as one.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_analysis::ide::code_actions::ActionKind;
use tlsf_analysis::ide::code_lenses::CodeLens;
use tlsf_analysis::ide::scenarios::KeptAs;
use tlsf_analysis::{Scenario, ScenarioState, TestReport};
use tlsf_syntax::TextRange;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{CodeActionContext, CodeActionKind, CodeActionOrCommand, Url};

use super::commands::OPEN_TESTS;
use crate::lines::Lines;
use crate::lsp::from_proto::{self, Target};
use crate::lsp::searches::Subject;
use crate::lsp::session::{Session, locked};
use crate::lsp::snapshot::{Snapshot, off_thread};
use crate::lsp::to_proto::{self, AnswerPart, failed, whole_text};

#[derive(Deserialize)]
pub struct KeepArguments {
    uri: Url,
    section: KeptAs,
    formula: String,
}

pub async fn answer(session: &Arc<Session>, target: Target) -> Result<Value> {
    let (scenarios, parts) = run(session, target).await?;
    Ok(json!({"scenarios": scenarios, "text": whole_text(&parts), "parts": parts}))
}

pub async fn open(session: &Arc<Session>, target: Target) -> Result<Value> {
    let uri = target.uri.clone();
    let (_, parts) = run(session, target).await?;
    session.show_as_file(uri, "tests.txt", whole_text(&parts), 0).await
}

async fn run(session: &Arc<Session>, target: Target) -> Result<(Value, Vec<AnswerPart>)> {
    let subject = Subject::new(session, target.clone())?;
    let revision = &subject.revision;
    let untested = session.answer_for(target, |snapshot| {
        let errors = snapshot.analysis.test_errors();
        match errors.is_empty() {
            true => Ok(snapshot.analysis.untested()),
            false => Err(to_proto::refusal(&snapshot.lines, &errors)),
        }
    });
    let untested = untested.await?;
    let search = async |ticket, progress| subject.tests(&ticket, &progress, untested, |_| {}).await;
    let report = subject.once(&revision.test_report, "Testing", search).await?;
    if subject.is_shared() {
        session.show_tests(&subject.uri, revision, TestReport::clone(&report), false).await?;
    }
    let lines = subject.lines.clone();
    let convert = move || {
        let passages = report.parts(|offset| lines.line_of(offset));
        (scenarios(&report, &lines), to_proto::parts(passages, &lines))
    };
    off_thread(convert).await
}

/// The answer to `tlsf/scenarios`, which starts no search.
pub fn states(snapshot: &Snapshot) -> Result<Value> {
    Ok(match snapshot.revision.tests() {
        Some(shown) => scenarios(&shown.report, &snapshot.lines),
        None => scenarios(&snapshot.analysis.untested(), &snapshot.lines),
    })
}

fn scenarios(report: &TestReport, lines: &Lines) -> Value {
    let diagnostics = report.diagnostics();
    let scenario = |Scenario { section, name, range, state }: &Scenario| {
        let mut message =
            diagnostics.iter().find(|it| it.range == *range).map(|it| it.message.clone());
        if let (Some(message), Some(remark)) =
            (&mut message, report.remarks.iter().find(|it| it.diagnostic.range == *range))
        {
            message.extend(["\n\n", &remark.evidence()]);
        }
        let is_settled = *state != ScenarioState::Undecided || message.is_some();
        json!({
            "section": section,
            "name": name,
            "range": to_proto::range_in(lines, *range),
            "state": is_settled.then(|| state.name()),
            "message": message,
        })
    };
    report.scenarios.iter().map(scenario).collect()
}

pub fn code_lenses(snapshot: &Snapshot) -> Vec<CodeLens> {
    match snapshot.revision.tests() {
        Some(shown) => shown.report.code_lenses(shown.is_running),
        None => snapshot.analysis.untested().code_lenses(false),
    }
}

/// At a finding, showing and keeping its trace; elsewhere, keeping the run that was last opened.
pub fn code_actions(
    snapshot: &Snapshot,
    range: TextRange,
    context: &CodeActionContext,
) -> Vec<CodeActionOrCommand> {
    let (tests, mut actions) = (snapshot.revision.tests(), Vec::new());
    let remark = tests.as_ref().and_then(|shown| shown.report.illustrated_at(range));
    if remark.is_some() && from_proto::wants_action(context, &CodeActionKind::QUICKFIX) {
        let (title, kind) = ("Show the trace", CodeActionKind::QUICKFIX);
        actions.push(to_proto::source_action(snapshot, title, OPEN_TESTS, kind));
    }
    if from_proto::wants_action(context, &to_proto::action_kind(ActionKind::KeepRun)) {
        let shown = remark.and_then(|remark| remark.diagram.as_ref()?.formula());
        let formula = shown.or_else(|| locked(&snapshot.revision.opened_run).clone());
        let keeping = formula.iter().flat_map(|it| snapshot.analysis.keeping_actions(it));
        actions.extend(keeping.map(|action| to_proto::code_action(snapshot, action, &[])));
    }
    actions
}

pub async fn keep_run(session: &Arc<Session>, arguments: KeepArguments) -> Result<Value> {
    let KeepArguments { uri, section, formula } = arguments;
    let edit = session.answer(&uri, move |snapshot| {
        if !snapshot.analysis.parse().formula(&formula).errors().is_empty() {
            return Err(failed("The run cannot be kept: its text is no formula."));
        }
        let fix = snapshot.analysis.keep_run(section, &formula);
        let fix = fix.ok_or_else(|| failed("The run cannot be kept: the file has no MAIN."))?;
        let edits = vec![to_proto::document_edit(snapshot, &fix.edits)];
        let line = snapshot.lines.line_of(fix.edits[0].range.start());
        Ok((to_proto::workspace_edit(&snapshot.abilities, edits), line))
    });
    let (edit, line) = edit.await?;
    let response = session.client.apply_edit(edit).await?;
    if response.applied {
        return Ok(json!({"line": line}));
    }
    let reason = response.failure_reason.unwrap_or_else(|| "the editor refused the edit".into());
    Err(failed(format!("The run cannot be kept: {reason}.")))
}

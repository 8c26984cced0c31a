//! The commands that show a run of a document.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_analysis::RunAnswer;
use tower_lsp::jsonrpc::Result;

use crate::lsp::from_proto::Target;
use crate::lsp::searches::Subject;
use crate::lsp::session::{Session, locked};
use crate::lsp::snapshot::off_thread;
use crate::lsp::to_proto::MOST_TEXT_FOR_PICTURE;
use crate::search::Supervisor;
use crate::search::jobs::Trace;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TraceArguments {
    #[serde(flatten)]
    target: Target,
    such_that: Option<String>,
}

pub async fn answer(session: &Arc<Session>, arguments: TraceArguments) -> Result<Value> {
    let (run, text) = find_run(session, arguments).await?;
    let drawing = off_thread(move || {
        let mut answer = json!({"found": matches!(run, RunAnswer::Found(_)), "text": text});
        if let RunAnswer::Found(diagram) = run
            && text.len() <= MOST_TEXT_FOR_PICTURE
        {
            answer["svg"] = diagram.svg().into();
            if let Some(formula) = diagram.formula() {
                answer["formula"] = formula.into();
            }
        }
        answer
    });
    drawing.await
}

pub async fn open(session: &Arc<Session>, arguments: TraceArguments) -> Result<Value> {
    let uri = arguments.target.uri.clone();
    let revision = session.snapshot(&uri)?.revision;
    let (run, text) = find_run(session, arguments).await?;
    if let RunAnswer::Found(diagram) = run {
        *locked(&revision.opened_run) = diagram.formula();
    }
    session.show_as_file(uri, "trace.txt", text, 0).await
}

async fn find_run(
    session: &Arc<Session>,
    arguments: TraceArguments,
) -> Result<(RunAnswer, String)> {
    let subject = Subject::new(session, arguments.target)?;
    let such_that = arguments.such_that.filter(|text| !text.trim().is_empty());
    let (job, lines) = (Trace { source: subject.source.clone(), such_that }, subject.lines.clone());
    let search = move |supervisor: Supervisor| {
        let run = supervisor.trace(&job)?;
        let text = run.text(|offset| lines.line_of(offset));
        Ok((run, text))
    };
    subject.search("Showing a run of", subject.settings.logic_allowance(), search).await
}

//! The commands that show a run of a document.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_solver::Budget;
use tlsf_solver::satisfiability::{Search, find_trace};
use tower_lsp::jsonrpc::{Error, Result};

use crate::lsp::from_proto::Target;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::to_proto::{self, MOST_TEXT_FOR_PICTURE};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TraceArguments {
    #[serde(flatten)]
    target: Target,
    such_that: Option<String>,
}

pub async fn answer(session: &Session, arguments: TraceArguments) -> Result<Value> {
    let TraceArguments { target, such_that } = arguments;
    let searching = session.search(target, |snapshot, cancelled| {
        let (search, text) = find_run(snapshot, such_that, cancelled)?;
        let mut answer = json!({"found": matches!(search, Search::Found(_)), "text": text});
        if let Search::Found(diagram) = search
            && text.len() <= MOST_TEXT_FOR_PICTURE
        {
            answer["svg"] = diagram.svg().into();
        }
        Ok(answer)
    });
    searching.await
}

pub async fn open(session: &Arc<Session>, arguments: TraceArguments) -> Result<Value> {
    let TraceArguments { target, such_that } = arguments;
    let uri = target.uri.clone();
    let searching =
        session.search(target, |snapshot, cancelled| find_run(snapshot, such_that, cancelled));
    let (_, text) = searching.await?;
    session.show_as_file(uri, "trace.txt", text, 0).await
}

fn find_run(
    snapshot: Snapshot,
    such_that: Option<String>,
    cancelled: &dyn Fn() -> bool,
) -> Result<(Search, String)> {
    let lines = snapshot.lines.clone();
    let budget = Budget::new(snapshot.settings.logic.time(), cancelled);
    let mut specification = snapshot
        .analysis
        .specification_before_naming()
        .map_err(|errors| to_proto::refusal(&snapshot, &errors))?;
    let evaluate = |text: String| {
        snapshot.analysis.extra_formula(&text, &mut specification).map_err(|errors| {
            let messages: Vec<&str> = errors.iter().map(|error| error.message.as_str()).collect();
            to_proto::failed(format!("The condition has an error: {}", messages.join("; ")))
        })
    };
    let condition = such_that.filter(|text| !text.trim().is_empty()).map(evaluate).transpose()?;
    drop(snapshot);

    let search = find_trace(&specification, condition, &budget);
    if cancelled() {
        return Err(Error::content_modified());
    }
    let text = tlsf_analysis::search_text(&search, &specification, |offset| lines.line_of(offset));
    Ok((search, text))
}

//! `workspace/executeCommand`, and the code actions that only run a command.

use std::sync::Arc;

use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeActionContext, CodeActionKind, CodeActionOrCommand};

use super::{
    export_as, export_circuit, play, scenarios, show_basic, show_comparison, show_explanation,
    show_trace,
};
use crate::lsp::capabilities::command;
use crate::lsp::documents::not_open;
use crate::lsp::from_proto::{self, Target, argument};
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{background_check, to_proto};

pub async fn execute(session: &Arc<Session>, name: &str, arguments: &[Value]) -> Result<Value> {
    match name {
        command::SHOW_BASIC => show_basic::answer(session, argument(arguments)?).await,
        command::OPEN_BASIC => show_basic::open(session, argument(arguments)?).await,
        command::SET_PARAMETERS => set_parameters(session, argument(arguments)?),
        command::EXPORT => export_as::convert(session, argument(arguments)?).await,
        command::EXPORT_FORMATS => Ok(export_as::formats()),
        command::SHOW_TRACE => show_trace::answer(session, argument(arguments)?).await,
        command::OPEN_TRACE => show_trace::open(session, argument(arguments)?).await,
        command::SHOW_COMPARISON => show_comparison::answer(session, argument(arguments)?).await,
        command::OPEN_COMPARISON => show_comparison::open(session, argument(arguments)?).await,
        command::SHOW_EXPLANATION => show_explanation::answer(session, argument(arguments)?).await,
        command::OPEN_EXPLANATION => show_explanation::open(session, argument(arguments)?).await,
        command::PLAY => play::answer(session, argument(arguments)?).await,
        command::OPEN_PLAY => Ok(play::advise_terminal(session)),
        command::EXPORT_CONTROLLER => {
            export_circuit::controller(session, argument(arguments)?).await
        }
        command::CONTROLLER_FORMATS => Ok(export_circuit::formats()),
        command::EXPORT_MONITOR => export_circuit::monitor(session, argument(arguments)?).await,
        command::SHOW_TESTS => scenarios::answer(session, argument(arguments)?).await,
        command::OPEN_TESTS => scenarios::open(session, argument(arguments)?).await,
        command::KEEP_RUN => scenarios::keep_run(session, argument(arguments)?).await,
        _ => Err(Error::invalid_params(format!("unknown command `{name}`"))),
    }
}

fn set_parameters(session: &Arc<Session>, Target { uri, parameters }: Target) -> Result<Value> {
    let outcome = session
        .revise(&uri, None, |host| host.set_parameters(parameters))
        .ok_or_else(|| not_open(&uri))?;
    background_check::start(session, &uri);
    outcome.map_err(|unknown| Error::invalid_params(unknown.to_string()))?;
    session.refresh_views();
    Ok(Value::Null)
}

pub fn parameters(snapshot: &Snapshot) -> Result<Value> {
    Ok(snapshot.analysis.parameters().into_iter().map(to_proto::parameter).collect())
}

/// Offered at every position, since some editors can run a command on the current file in no other way.
pub fn source_actions(
    snapshot: &Snapshot,
    context: &CodeActionContext,
) -> Vec<CodeActionOrCommand> {
    let mut offered = vec![
        ("Show basic TLSF", command::OPEN_BASIC, CodeActionKind::new("source.tlsf.basic")),
        ("Show a run", command::OPEN_TRACE, CodeActionKind::new("source.tlsf.trace")),
    ];
    if snapshot.uri.scheme() == "file" {
        let kind = CodeActionKind::new("source.tlsf.comparison");
        offered.push(("Compare meaning with the saved file", command::OPEN_COMPARISON, kind));
    }
    if snapshot.revision.verdict().is_some_and(|verdict| verdict.is_illustrated()) {
        let kind = CodeActionKind::new("source.tlsf.explanation");
        offered.push(("Explain the verdict", command::OPEN_EXPLANATION, kind));
    }
    if snapshot.revision.tests().is_some_and(|it| !it.report.is_empty()) {
        offered.push((
            "Show the tests",
            command::OPEN_TESTS,
            CodeActionKind::new("source.tlsf.tests"),
        ));
    }
    offered
        .into_iter()
        .filter(|(_, _, kind)| from_proto::wants_action(context, kind))
        .map(|(title, command, kind)| to_proto::source_action(snapshot, title, command, kind))
        .collect()
}

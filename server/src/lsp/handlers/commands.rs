//! `workspace/executeCommand`, and the code actions that only run a command.

use std::sync::Arc;

use futures::future::BoxFuture;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{CodeActionContext, CodeActionOrCommand};

use super::{
    export_as, export_circuit, play, scenarios, show_basic, show_comparison, show_explanation,
    show_trace,
};
use crate::lsp::documents::not_open;
use crate::lsp::from_proto::{self, Target, argument};
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::{background_check, to_proto};

// Those that lenses and code actions run.
pub const OPEN_BASIC: &str = "tlsf.openBasic";
pub const OPEN_TRACE: &str = "tlsf.openTrace";
pub const OPEN_COMPARISON: &str = "tlsf.openComparison";
pub const OPEN_EXPLANATION: &str = "tlsf.openExplanation";
pub const OPEN_PLAY: &str = "tlsf.openPlay";
pub const OPEN_TESTS: &str = "tlsf.openTests";

type Handler = fn(Invocation<'_>) -> BoxFuture<'_, Result<Value>>;

pub const COMMANDS: &[(&str, Handler)] = &[
    ("tlsf.showBasic", |call| call.to(show_basic::answer)),
    ("tlsf.setParameters", |call| call.to(set_parameters)),
    (OPEN_BASIC, |call| call.to(show_basic::open)),
    ("tlsf.export", |call| call.to(export_as::convert)),
    ("tlsf.exportFormats", |_| Box::pin(async { Ok(export_as::formats()) })),
    ("tlsf.showTrace", |call| call.to(show_trace::answer)),
    (OPEN_TRACE, |call| call.to(show_trace::open)),
    ("tlsf.showComparison", |call| call.to(show_comparison::answer)),
    (OPEN_COMPARISON, |call| call.to(show_comparison::open)),
    ("tlsf.showExplanation", |call| call.to(show_explanation::answer)),
    (OPEN_EXPLANATION, |call| call.to(show_explanation::open)),
    ("tlsf.play", |call| call.to(play::answer)),
    (OPEN_PLAY, |call| Box::pin(async { Ok(play::advise_terminal(call.session)) })),
    ("tlsf.exportController", |call| call.to(export_circuit::controller)),
    ("tlsf.controllerFormats", |_| Box::pin(async { Ok(export_circuit::formats()) })),
    ("tlsf.exportMonitor", |call| call.to(export_circuit::monitor)),
    ("tlsf.showTests", |call| call.to(scenarios::answer)),
    (OPEN_TESTS, |call| call.to(scenarios::open)),
    ("tlsf.keepRun", |call| call.to(scenarios::keep_run)),
];

pub struct Invocation<'a> {
    session: &'a Arc<Session>,
    arguments: &'a [Value],
}

impl<'a> Invocation<'a> {
    /// Reads the argument as the type that the handler takes.
    fn to<A: DeserializeOwned + 'a, F: Future<Output = Result<Value>> + Send + 'a>(
        self,
        handler: fn(&'a Arc<Session>, A) -> F,
    ) -> BoxFuture<'a, Result<Value>> {
        let answer = argument(self.arguments).map(|argument| handler(self.session, argument));
        Box::pin(async { answer?.await })
    }
}

pub async fn execute(session: &Arc<Session>, name: &str, arguments: &[Value]) -> Result<Value> {
    match COMMANDS.iter().find(|command| command.0 == name) {
        Some((_, handler)) => handler(Invocation { session, arguments }).await,
        None => Err(Error::invalid_params(format!("unknown command `{name}`"))),
    }
}

async fn set_parameters(session: &Arc<Session>, target: Target) -> Result<Value> {
    let Target { uri, parameters } = target;
    let outcome = session
        .revise(&uri, |document| document.host.set_parameters(parameters))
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
    let is_file = snapshot.uri.scheme() == "file";
    let is_illustrated = snapshot.revision.verdict().is_some_and(|it| it.is_illustrated());
    let has_tests = snapshot.revision.tests().is_some_and(|it| !it.report.is_empty());
    let actions = [
        ("Show basic TLSF", OPEN_BASIC, "source.tlsf.basic", true),
        ("Show a run", OPEN_TRACE, "source.tlsf.trace", true),
        ("Compare meaning with the saved file", OPEN_COMPARISON, "source.tlsf.comparison", is_file),
        ("Explain the verdict", OPEN_EXPLANATION, "source.tlsf.explanation", is_illustrated),
        ("Show the tests", OPEN_TESTS, "source.tlsf.tests", has_tests),
    ];
    actions
        .into_iter()
        .filter(|&(.., kind, applies)| applies && from_proto::wants_action(context, &kind.into()))
        .map(|(title, name, kind, _)| to_proto::source_action(snapshot, title, name, kind.into()))
        .collect()
}

//! Shows what the tests of a document have found so far.

use serde_json::{Value, json};
use tlsf_analysis::{Diagnostic, TestReport};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;
use tower_lsp::lsp_types::notification::Notification;

use super::publishing::Revision;
use super::session::Session;
use super::to_proto;

pub struct ShownTests {
    /// Without the findings that are silenced.
    pub report: TestReport,
    pub diagnostics: Vec<Diagnostic>,
    pub is_running: bool,
}

enum ScenariosChanged {}

impl Notification for ScenariosChanged {
    type Params = Value;
    const METHOD: &'static str = "$/tlsf/scenariosChanged";
}

impl Session {
    pub async fn show_tests(
        &self,
        uri: &Url,
        revision: &Revision,
        mut report: TestReport,
        is_running: bool,
    ) -> Result<()> {
        let converting = self.snapshot_at(uri, revision)?.run(move |snapshot| {
            let diagnostics = report.retain_visible(|found| snapshot.visible(found));
            let converted = to_proto::diagnostics(&snapshot, &diagnostics);
            Ok((snapshot.version, ShownTests { report, diagnostics, is_running }, converted))
        });
        let (version, tests, converted) = converting.await?;
        let lenses = |it: &ShownTests| it.report.code_lenses(it.is_running);
        let states_change =
            revision.tests().as_deref().map(lenses).unwrap_or_default() != lenses(&tests);
        self.publish_tests(uri.clone(), version, revision, tests, converted).await;
        if states_change {
            self.refresh_lenses();
            self.client.send_notification::<ScenariosChanged>(json!({"uri": uri})).await;
        }
        Ok(())
    }
}

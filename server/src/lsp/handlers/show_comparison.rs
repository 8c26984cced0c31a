//! The commands that compare the meaning of a document with that of another version.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tlsf_analysis::{Host, comparison_parts};
use tlsf_solver::queries::comparison::Version;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;

use crate::lines::{Lines, Unit};
use crate::lsp::from_proto::Target;
use crate::lsp::saved_text;
use crate::lsp::searches::Subject;
use crate::lsp::session::Session;
use crate::lsp::snapshot::Snapshot;
use crate::lsp::to_proto::{self, AnswerPart, failed, whole_text};
use crate::overrides;
use crate::search::{Source, Supervisor};

#[derive(Deserialize)]
pub struct ComparisonArguments {
    #[serde(flatten)]
    target: Target,
    /// The document's saved file, if absent.
    old: Option<OldVersion>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`old` must be {\"uri\": ...} or {\"name\": ..., \"text\": ...}")]
enum OldVersion {
    Text { name: String, text: String },
    File { uri: Url },
}

pub async fn answer(session: &Arc<Session>, arguments: ComparisonArguments) -> Result<Value> {
    let (relation, parts) = compare_versions(session, arguments).await?;
    Ok(json!({"relation": relation.to_lowercase(), "text": whole_text(&parts), "parts": parts}))
}

pub async fn open(session: &Arc<Session>, arguments: ComparisonArguments) -> Result<Value> {
    let uri = arguments.target.uri.clone();
    let (_, parts) = compare_versions(session, arguments).await?;
    session.show_as_file(uri, "comparison.txt", whole_text(&parts), 0).await
}

async fn compare_versions(
    session: &Arc<Session>,
    ComparisonArguments { target, old }: ComparisonArguments,
) -> Result<(&'static str, Vec<AnswerPart>)> {
    let new_name = file_name(&target.uri);
    let old_name = old_name(old.as_ref(), &target.uri);
    let subject = Subject::new(session, target.clone())?;
    let old_snapshot = load_old(session, &target, old, old_name.clone()).await?;
    let (lines, name) = ([old_snapshot.lines.clone(), subject.lines.clone()], old_name.clone());
    let old = old_snapshot.run(move |snapshot| old_source(&snapshot, &name)).await?;
    let refuse_errors = |new: &Snapshot| {
        new.analysis.comparand().map(drop).map_err(|it| to_proto::refusal(&new.lines, &it))
    };
    session.answer_for(target, refuse_errors).await?;

    let new = subject.source.clone();
    let search = move |supervisor: Supervisor| {
        let comparison = supervisor.compare(old.clone(), new.clone());
        let line_of = |version: Version, offset| lines[version as usize].line_of(offset);
        let passages = comparison_parts(&comparison, [&old_name, &new_name], line_of);
        let mut parts = to_proto::parts(passages, &lines[1]);
        parts[0].text.insert_str(0, &format!("{}\n", comparison.relation.keyword()));
        Ok((comparison.relation.keyword(), parts))
    };
    subject.search("Comparing", subject.settings.logic_allowance(), search).await
}

fn file_name(uri: &Url) -> String {
    let path = uri.to_file_path().unwrap_or_else(|()| uri.path().into());
    path.file_name().map_or_else(|| uri.to_string(), |name| name.to_string_lossy().into_owned())
}

/// One that differs from the document's.
fn old_name(old: Option<&OldVersion>, document: &Url) -> String {
    match old {
        Some(OldVersion::Text { name, .. }) => name.clone(),
        Some(OldVersion::File { uri }) if file_name(uri) != file_name(document) => file_name(uri),
        Some(OldVersion::File { uri }) if uri != document => {
            uri.to_file_path().map_or_else(|()| uri.to_string(), |path| path.display().to_string())
        }
        _ => format!("{} (saved)", file_name(document)),
    }
}

/// The old version in a database of its own, under those of the document's overrides that it has.
async fn load_old(
    session: &Session,
    target: &Target,
    old: Option<OldVersion>,
    name: String,
) -> Result<Snapshot> {
    let (file, known_text) = match old {
        Some(OldVersion::Text { text, .. }) => (target.uri.clone(), Some(text)),
        Some(OldVersion::File { uri }) if uri != target.uri => {
            let open = session.text_and_last_saved(&uri);
            (uri, open.map(|(text, _)| text.to_string()))
        }
        _ => (target.uri.clone(), None),
    };
    let parameters = target.parameters.clone();
    let loading = session.snapshot(&target.uri)?.run(move |snapshot| {
        let mut snapshot = snapshot.with_parameters(&parameters)?;
        let (overrides, limits) =
            (snapshot.analysis.overrides().clone(), snapshot.analysis.limits());
        // No edit is to wait for the disk or the parser.
        snapshot.analysis = Host::new(String::new(), limits).into_analysis();

        let reader = match known_text {
            Some(_) => snapshot.workspace.reader(limits),
            None => snapshot.workspace.reader_of_saved(limits),
        };
        let text = match (known_text, file.to_file_path()) {
            (Some(text), _) => text,
            (None, Ok(path)) => saved_text::read(&path, limits.file_size)
                .map_err(|error| failed(format!("{name} cannot be read: {error}")))?,
            (None, Err(())) => return Err(failed(format!("{file} is not a file on disk"))),
        };
        let mut host = reader.host(&file, text);
        drop(reader);
        let overrides = overrides::known(&host, overrides);
        host.set_parameters(overrides).map_err(|unknown| failed(format!("{name}: {unknown}")))?;
        let lines = Arc::new(Lines::new(host.text().clone(), Unit::Characters));
        Ok(Snapshot { analysis: host.into_analysis(), lines, ..snapshot })
    });
    loading.await
}

fn old_source(old: &Snapshot, name: &str) -> Result<Source> {
    old.analysis.comparand().map(|_| Source::of(&old.analysis)).map_err(|errors| {
        // Clients take a `line N` that opens a line for a place in the document.
        let list = to_proto::error_list(&old.lines, &errors).replace("\nline ", "\nits line ");
        failed(format!("{name} has {list}"))
    })
}

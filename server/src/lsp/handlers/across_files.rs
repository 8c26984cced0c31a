//! References, rename and incoming calls, which ask the file that declares a name and every file
//! that uses that one, open or not.

use std::path::Path;
use std::sync::Arc;

use tlsf_analysis::{FileId, FileKind, FileReader, SourceFile};
use tlsf_syntax::{TextRange, TextSize};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lsp::documents::not_open;
use crate::lsp::session::Session;
use crate::lsp::snapshot::{Snapshot, off_thread};
use crate::lsp::workspace::path_of;
use crate::lsp::{from_proto, to_proto};

/// Like [`Session::answer`] at a position, and also for a file that is not open.
pub async fn answer_in_any_file<T: Send + 'static>(
    session: &Arc<Session>,
    place: TextDocumentPositionParams,
    job: impl FnOnce(&Snapshot, TextSize) -> Result<T> + Send + 'static,
) -> Result<T> {
    let (uri, position) = (place.text_document.uri, place.position);
    let job =
        move |snapshot: &Snapshot| job(snapshot, from_proto::offset(&snapshot.lines, position));
    if session.documents.contains_key(&uri) {
        return session.answer(&uri, job).await;
    }
    let session = session.clone();
    let from_disk = move || {
        let reader = session.workspace.reader(session.settings().limits());
        let path = path_of(&uri).filter(|path| FileKind::of(path) == Some(FileKind::Tlsf));
        let file = path.and_then(|path| reader.read(&path, FileKind::Tlsf).ok());
        job(&file
            .and_then(|it| session.private_snapshot(&it, &reader))
            .ok_or_else(|| not_open(&uri))?)
    };
    off_thread(from_disk).await?
}

/// The answer of the file that declares the name, and then those of the files that use it.
async fn ask<T: Send + 'static>(
    session: &Arc<Session>,
    place: TextDocumentPositionParams,
    in_home: impl Fn(&Snapshot, TextSize) -> Result<T> + Clone + Send + 'static,
    in_user: impl Fn(&Snapshot, FileId, TextRange) -> Result<T> + Send + 'static,
) -> Result<Vec<T>> {
    let here = in_home.clone();
    let start = move |snapshot: &Snapshot, offset| {
        let Snapshot { analysis, uri, .. } = snapshot;
        let Some(declared) = analysis.shared_declaration(offset) else {
            return Ok((Some(here(snapshot, offset)?), None));
        };
        if let Some(id) = declared.file {
            return Ok((None, Some((analysis.imports().file(id).clone(), declared.range))));
        }
        let (text, limits) = (analysis.text().clone(), analysis.limits());
        let own = SourceFile::text(uri.to_string(), path_of(uri), text, limits);
        let home = own.path.is_some().then(|| (Arc::new(own), declared.range));
        Ok((Some(here(snapshot, offset)?), home))
    };
    let (own_answer, home) = answer_in_any_file(session, place, start).await?;
    let mut answers = Vec::from_iter(own_answer);
    let Some((home, declared)) = home else { return Ok(answers) };
    let session = session.clone();
    let elsewhere = move || {
        let limits = session.settings().limits();
        let reader = session.workspace.reader(limits);
        if answers.is_empty()
            && let Some(snapshot) = session.private_snapshot(&home, &reader)
        {
            if snapshot.analysis.text() != home.source_text() {
                return Err(tower_lsp::jsonrpc::Error::content_modified());
            }
            answers.push(in_home(&snapshot, declared.start())?);
        }
        let folder = home.path.as_deref().and_then(Path::parent);
        for file in session.workspace.importers(&reader, folder, limits) {
            let imports = tlsf_analysis::Imports::read(&file, &reader);
            let Some((id, used)) = imports.files().find(|(_, it)| it.is_same_file(&home)) else {
                continue;
            };
            if used.source_text() != home.source_text() {
                return Err(tower_lsp::jsonrpc::Error::content_modified());
            }
            if let Some(snapshot) = session.private_snapshot(&file, &reader) {
                answers.push(in_user(&snapshot, id, declared).map_err(|mut error| {
                    error.message = format!("in {}, {}", file.name, error.message).into();
                    error
                })?);
            }
        }
        Ok(answers)
    };
    off_thread(elsewhere).await?
}

pub async fn references(session: &Arc<Session>, params: ReferenceParams) -> Result<Vec<Location>> {
    let with_declaration = params.context.include_declaration;
    let in_home = move |snapshot: &Snapshot, offset| {
        let found = snapshot.analysis.references(offset).into_iter();
        let wanted = found.filter(|found| with_declaration || !found.declares);
        Ok(Vec::from_iter(wanted.map(|found| to_proto::location(snapshot, found.range))))
    };
    let in_user = |snapshot: &Snapshot, file, declared| {
        let uses = snapshot.analysis.uses_of(file, declared).into_iter();
        Ok(uses.map(|range| to_proto::location(snapshot, range)).collect())
    };
    Ok(ask(session, params.text_document_position, in_home, in_user).await?.concat())
}

pub async fn rename(session: &Arc<Session>, params: RenameParams) -> Result<WorkspaceEdit> {
    let (name, same_name) = (params.new_name.clone(), params.new_name);
    let in_home = move |snapshot: &Snapshot, offset| {
        if snapshot.workspace.scratch.is_built_in(&snapshot.uri) {
            return Err(to_proto::failed("a built-in library cannot be changed"));
        }
        let edits = snapshot.analysis.rename(offset, &name).map_err(to_proto::failed)?;
        Ok(to_proto::document_edit(snapshot, &edits))
    };
    let in_user = move |snapshot: &Snapshot, file, declared| {
        let edits = snapshot.analysis.follow_rename(file, declared, &same_name);
        Ok(to_proto::document_edit(snapshot, &edits.map_err(to_proto::failed)?))
    };
    let files = ask(session, params.text_document_position, in_home, in_user).await?;
    Ok(to_proto::workspace_edit(&session.abilities(), files))
}

pub async fn incoming_calls(
    session: &Arc<Session>,
    place: TextDocumentPositionParams,
) -> Result<Vec<CallHierarchyIncomingCall>> {
    let convert = |snapshot: &Snapshot, calls: Vec<_>| {
        Ok(Vec::from_iter(calls.into_iter().filter_map(|it| to_proto::incoming_call(snapshot, it))))
    };
    let in_home = move |it: &Snapshot, offset| convert(it, it.analysis.incoming_calls(offset));
    let in_user = move |it: &Snapshot, file, name| convert(it, it.analysis.calls_into(file, name));
    Ok(ask(session, place, in_home, in_user).await?.concat())
}

//! What moves between files: definitions into a library, and files themselves, whose paths follow.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tlsf_analysis::SourceFile;
use tlsf_analysis::ide::code_actions::{Destination, LibraryMove};
use tlsf_analysis::ide::paths::written_paths;
use tlsf_syntax::{Edit, TextRange};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

use crate::lines::Lines;
use crate::lsp::session::Session;
use crate::lsp::snapshot::{Snapshot, off_thread};
use crate::lsp::workspace::{path_of, real_path, relative_path};
use crate::lsp::{from_proto, scratch, to_proto};

pub const MOVE: CodeActionKind = CodeActionKind::new("refactor.move");

pub fn to_libraries(
    snapshot: &Snapshot,
    range: TextRange,
    context: &CodeActionContext,
) -> Vec<CodeActionOrCommand> {
    if !from_proto::wants_action(context, &MOVE) {
        return Vec::new();
    }
    let mut new_file = None;
    let moves = snapshot.analysis.library_moves(range, || {
        let (name, uri) = free_library(snapshot)?;
        new_file = Some(uri);
        Some(name)
    });
    let action = |LibraryMove { title, edits, destination }| {
        let own = to_proto::document_edit(snapshot, &edits);
        let lines = |text| Lines::new(text, snapshot.abilities.unit());
        let edit = match destination {
            Destination::Imported(id, edits) => {
                let file = snapshot.analysis.imports().file(id);
                let uri = snapshot.workspace.uri_of(file)?;
                let version = snapshot.workspace.open_file(&uri).map(|open| open.version);
                let added =
                    to_proto::file_edit(uri, version, &lines(file.source_text().clone()), &edits);
                to_proto::workspace_edit(&snapshot.abilities, vec![added, own])
            }
            Destination::New(text) => {
                let (uri, content) = (new_file.clone()?, [Edit::insert(0.into(), text)]);
                let create = CreateFile { uri: uri.clone(), options: None, annotation_id: None };
                let fill = to_proto::file_edit(uri, None, &lines(Arc::default()), &content);
                let mut steps = vec![DocumentChangeOperation::Op(ResourceOp::Create(create))];
                steps.extend([fill, own].map(DocumentChangeOperation::Edit));
                WorkspaceEdit {
                    document_changes: Some(DocumentChanges::Operations(steps)),
                    ..Default::default()
                }
            }
        };
        Some(CodeAction { title, kind: Some(MOVE), edit: Some(edit), ..Default::default() }.into())
    };
    moves.into_iter().filter_map(action).collect()
}

/// The name and the address of a new file beside the document, if the client can create one.
fn free_library(snapshot: &Snapshot) -> Option<(String, Url)> {
    if !snapshot.abilities.lists("/workspace/workspaceEdit/resourceOperations", "create") {
        return None;
    }
    let (path, stem) = (path_of(&snapshot.uri)?, scratch::stem(&snapshot.uri));
    let numbers = [String::new()].into_iter().chain((2..100).map(|number| number.to_string()));
    let mut names = numbers.map(|number| format!("{stem}_library{number}.tlsf"));
    let name = names.find(|name| path.with_file_name(name).symlink_metadata().is_err())?;
    let uri = snapshot.workspace.uri_at(&path.with_file_name(&name))?;
    Some((name, uri))
}

/// The edits that keep every path leading to its file. They apply before the files move.
pub async fn will_rename(
    session: &Arc<Session>,
    renames: Vec<FileRename>,
) -> Result<Option<WorkspaceEdit>> {
    let session = session.clone();
    off_thread(move || {
        // A symbolic link may be what moves, so only the folder is resolved.
        let path = |uri: &str| {
            let path = Url::parse(uri).ok()?.to_file_path().ok()?;
            Some(real_path(path.parent()?).join(path.file_name()?))
        };
        let moves = Vec::from_iter(
            renames.iter().filter_map(|it| Some([path(&it.old_uri)?, path(&it.new_uri)?])),
        );
        let (limits, abilities) = (session.settings().limits(), session.abilities());
        let reader = session.workspace.reader(limits);
        let folder = moves.first().and_then(|[old, _]| old.parent());
        let edit = |file: Arc<SourceFile>| {
            let (edits, uri) = (path_edits(&file, &moves), session.workspace.uri_of(&file)?);
            let open = reader.open_files().iter().find(|open| open.uri == uri);
            let lines = Lines::new(file.source_text().clone(), abilities.unit());
            let version = open.map(|open| open.version);
            (!edits.is_empty()).then(|| to_proto::file_edit(uri, version, &lines, &edits))
        };
        let importers = session.workspace.importers(&reader, folder, limits);
        let files = Vec::from_iter(importers.into_iter().filter_map(edit));
        (!files.is_empty()).then(|| to_proto::workspace_edit(&abilities, files))
    })
    .await
}

fn path_edits(file: &SourceFile, moves: &[[PathBuf; 2]]) -> Vec<Edit> {
    let moved = |path: &Path| {
        let below = |[old, new]: &[PathBuf; 2]| {
            Some(new.components().chain(path.strip_prefix(old).ok()?.components()).collect())
        };
        moves.iter().find_map(below).unwrap_or_else(|| path.to_owned())
    };
    let Some(own) = &file.path else { return Vec::new() };
    let new_own = moved(own);
    let edit = |range: TextRange| {
        let written = Path::new(&file.source_text().as_str()[range]);
        let (folder, new_folder) = (own.parent()?, new_own.parent()?);
        let joined = folder.join(written);
        let target = real_path(joined.parent()?).join(joined.file_name()?);
        let new_target = moved(&target);
        let text = if written.is_absolute() {
            new_target.to_str().filter(|it| new_target != target && !it.contains('"'))?.to_owned()
        } else {
            let (before, after) =
                (relative_path(&target, folder), relative_path(&new_target, new_folder)?);
            Some(after).filter(|after| Some(after) != before.as_ref())?
        };
        Some(Edit::replace(range, text))
    };
    written_paths(file).into_iter().filter_map(edit).collect()
}

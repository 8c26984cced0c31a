//! Basic TLSF for editors: as an answer, as a temporary file, and as a file written on save.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{ErrorCode, Result};
use tower_lsp::lsp_types::{MessageType, Position, Range, ShowDocumentParams, Url};

use super::commands::Target;
use super::session::Session;
use super::snapshot::{Snapshot, failed};
use crate::atomic;

/// What an editor is given at most; less with origins, which outweigh the text.
const MOST_TEXT: usize = 16 << 20;
const MOST_PREVIEW: usize = 2 << 20;

/// The last line of a file written on save, before a checksum of the rest. Later releases must
/// recognise it, so neither these words nor the checksum may change.
const MARK: &str = "// Written by tlsf on save, and replaced unless it is edited. Checksum: ";

fn basic_text(snapshot: &Snapshot) -> Result<String> {
    Ok(snapshot.analysis.expansion().map_err(|errors| snapshot.refusal(&errors))?.text(MOST_TEXT).0)
}

pub async fn show_basic(session: &Session, target: Target) -> Result<Value> {
    session.answer_for(target, |snapshot| Ok(json!({"text": basic_text(snapshot)?}))).await
}

pub fn with_origins(snapshot: &Snapshot) -> Result<Value> {
    let preview = snapshot
        .analysis
        .expansion()
        .map_err(|errors| snapshot.refusal(&errors))?
        .preview(MOST_PREVIEW);
    let origins = preview.origins.iter().map(|(line, origin)| json!({"line": line, "range": snapshot.range(origin.item), "bindings": origin.bindings.as_str()}));
    let mut answer =
        json!({"text": preview.text, "version": snapshot.version, "truncated": preview.truncated});
    answer["origins"] = origins.collect();
    Ok(answer)
}

#[derive(Deserialize)]
pub struct OpenArguments {
    #[serde(flatten)]
    target: Target,
    section: Option<String>,
}

pub async fn open_basic(
    session: &Arc<Session>,
    OpenArguments { target, section }: OpenArguments,
) -> Result<Value> {
    let writer = session.clone();
    let written = session.answer_for(target, move |snapshot| {
        let text = basic_text(snapshot)?;
        let header = section.and_then(|keyword| text.rfind(&format!("\n  {keyword} {{\n")));
        Ok((
            writer.write_scratch(snapshot, "basic.tlsf", &text)?,
            header.map_or(0, |at| text[..=at].matches('\n').count() as u32),
        ))
    });
    let (path, line) = written.await?;
    session.show_file(path, line);
    Ok(Value::Null)
}

impl Session {
    /// Writes a temporary file that belongs to the document, such as `arbiter.basic.tlsf`.
    pub fn write_scratch(
        &self,
        snapshot: &Snapshot,
        extension: &str,
        text: &str,
    ) -> Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        snapshot.uri.hash(&mut hasher);
        let write = || {
            let folder = self.scratch_folder()?.join(format!("{:08x}", hasher.finish() as u32));
            std::fs::create_dir_all(&folder)?;
            let path = folder.join(format!("{}.{extension}", snapshot.stem()));
            atomic::write(&path, |out| out.write_all(text.as_bytes())).map(|()| path)
        };
        write()
            .map_err(|error: io::Error| failed(format!("cannot write a temporary file: {error}")))
    }

    /// Asks every client, since some open files without saying that they can.
    pub fn show_file(self: &Arc<Self>, path: PathBuf, line: u32) {
        let Ok(uri) = Url::from_file_path(&path) else { return };
        let start = Position::new(line, 0);
        let request = ShowDocumentParams {
            uri,
            external: None,
            take_focus: Some(true),
            selection: Some(Range::new(start, start)),
        };
        let session = self.clone();
        tokio::spawn(async move {
            if session.client.show_document(request).await != Ok(true) {
                session.tell(MessageType::INFO, format!("Written to {}", path.display()));
            }
        });
    }
}

/// With errors in the specification, the last good preview stays.
pub async fn write_on_save(session: &Session, uri: &Url) {
    let Ok(source) = uri.to_file_path() else { return };
    if !session.settings().preview.on_save {
        return;
    }
    let saved = session.answer(uri, move |snapshot| {
        let text =
            (!is_marked(snapshot.analysis.text())).then(|| basic_text(snapshot).ok()).flatten();
        let path = preview_path(&snapshot.settings.preview.path, &source);
        let written = text.map_or(Ok(()), |text| replace_own_file(&path, &text));
        written.map_err(|error| {
            failed(format!("The preview is not written to {}: {error}", path.display()))
        })
    });
    match saved.await {
        Err(error) if error.code != ErrorCode::ContentModified => {
            session.tell(MessageType::WARNING, error.message.into())
        }
        _ => {}
    }
}

/// A relative path starts in the folder of the source.
fn preview_path(template: &str, source: &Path) -> PathBuf {
    let folder = source.parent().unwrap_or(Path::new(""));
    let name = source.file_stem().unwrap_or_default().to_string_lossy();
    let parts: Vec<String> =
        template.split("{dir}").map(|part| part.replace("{name}", &name)).collect();
    folder.join(parts.join(&folder.to_string_lossy()))
}

fn replace_own_file(path: &Path, text: &str) -> io::Result<()> {
    if path.exists() && !is_own_file(path)? {
        return Err(io::Error::other(
            "that file was not written by tlsf, or has been edited. Remove it, or change the setting preview.path",
        ));
    }
    path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
    atomic::write(path, |out| writeln!(out, "{text}{MARK}{}", checksum(text)))
}

fn is_own_file(path: &Path) -> io::Result<bool> {
    let mut bytes = Vec::new();
    if path.is_file() {
        std::fs::File::open(path)?.take(2 * MOST_TEXT as u64).read_to_end(&mut bytes)?;
    }
    Ok(std::str::from_utf8(&bytes).is_ok_and(is_marked))
}

/// Whether the text is an unedited preview.
pub fn is_marked(text: &str) -> bool {
    let last_line = text.trim_end().rfind('\n').map_or(0, |end| end + 1);
    text[last_line..]
        .trim_end()
        .strip_prefix(MARK)
        .is_some_and(|stated| stated == checksum(&text[..last_line]))
}

/// FNV-1a, without carriage returns, which version control may add.
fn checksum(text: &str) -> String {
    let hash =
        text.bytes().filter(|&byte| byte != b'\r').fold(0xcbf29ce484222325u64, |hash, byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100000001b3)
        });
    format!("{hash:016x}")
}

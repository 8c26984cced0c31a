//! Temporary files, by which editors without a plugin are shown an answer.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{MessageType, Position, Range, ShowDocumentParams, Url};

use super::session::{Session, locked};
use super::snapshot::off_thread;
use super::to_proto::failed;
use crate::atomic;

const BUILT_IN_FOLDER: &str = "tlsf-built-in";

/// A folder that is made on first use.
#[derive(Default)]
pub struct Scratch(Mutex<Option<tempfile::TempDir>>);

impl Scratch {
    fn folder(&self) -> io::Result<PathBuf> {
        let mut scratch = locked(&self.0);
        let folder = match scratch.take() {
            Some(folder) if folder.path().is_dir() => folder,
            _ => tempfile::Builder::new().prefix("tlsf-").tempdir()?,
        };
        Ok(scratch.insert(folder).path().to_owned())
    }

    /// Writes a file that belongs to the document, such as `arbiter.basic.tlsf`.
    fn write(&self, document: &Url, extension: &str, text: &str) -> io::Result<PathBuf> {
        let mut hasher = DefaultHasher::new();
        document.hash(&mut hasher);
        let folder = self.folder()?.join(format!("{:08x}", hasher.finish() as u32));
        std::fs::create_dir_all(&folder)?;
        let path = folder.join(format!("{}.{extension}", stem(document)));
        atomic::write(&path, |out| out.write_all(text.as_bytes()))?;
        Ok(path)
    }

    /// Writes a read-only copy of a built-in library, unless it is there. VS Code ignores
    /// permissions, and knows such a file by its folder.
    pub fn built_in(&self, name: &str, text: &str) -> io::Result<PathBuf> {
        let folder = self.folder()?.join(BUILT_IN_FOLDER);
        let path = folder.join(name);
        if !path.is_file() {
            std::fs::create_dir_all(&folder)?;
            atomic::write(&path, |out| out.write_all(text.as_bytes()))?;
            let mut permissions = path.metadata()?.permissions();
            permissions.set_readonly(true);
            std::fs::set_permissions(&path, permissions)?;
        }
        Ok(path)
    }

    pub fn holds(&self, uri: &Url) -> bool {
        let path = uri.to_file_path().unwrap_or_default();
        locked(&self.0).as_ref().is_some_and(|folder| path.starts_with(folder.path()))
    }

    pub fn is_built_in(&self, uri: &Url) -> bool {
        self.holds(uri) && uri.path().rsplit('/').nth(1) == Some(BUILT_IN_FOLDER)
    }

    pub fn remove(&self) {
        locked(&self.0).take();
    }
}

/// The file's name without its extension, safe to use in another file's name.
pub fn stem(uri: &Url) -> String {
    let path = uri.to_file_path().unwrap_or_else(|()| uri.path().into());
    let stem = path.file_stem().unwrap_or("untitled".as_ref()).to_string_lossy();
    stem.chars()
        .take(100)
        .map(|c| if c.is_alphanumeric() || "-_. ".contains(c) { c } else { '_' })
        .collect()
}

impl Session {
    /// Has the client open `text` at a line. Every client is asked, since some open files without
    /// saying that they can.
    pub async fn show_as_file(
        self: &Arc<Self>,
        document: Url,
        extension: &'static str,
        text: String,
        line: u32,
    ) -> Result<Value> {
        let workspace = self.workspace.clone();
        let path = off_thread(move || workspace.scratch.write(&document, extension, &text))
            .await?
            .map_err(|error| failed(format!("cannot write a temporary file: {error}")))?;
        let uri = Url::from_file_path(&path)
            .map_err(|()| failed(format!("{} is no absolute path", path.display())))?;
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
        Ok(Value::Null)
    }
}

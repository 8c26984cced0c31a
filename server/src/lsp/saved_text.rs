//! The text of a document as it is on disk.

use std::io::{self, Read};
use std::path::Path;

use tower_lsp::lsp_types::Url;

use super::session::Session;
use super::snapshot::off_thread;
use crate::encoding;

impl Session {
    /// Whether the text is that of the file, or else the one that was last opened or saved.
    pub async fn is_saved(&self, uri: &Url) -> bool {
        let Some((text, last_saved)) = self.text_and_last_saved(uri) else { return false };
        let (path, most_bytes) = (uri.to_file_path(), self.settings().limits.file_size);
        let is_saved = off_thread(move || {
            let on_disk = || read(&path.ok()?, most_bytes).ok();
            text == last_saved || on_disk().is_some_and(|it| is_same(&it, &text))
        });
        is_saved.await == Ok(true)
    }
}

/// Reads a regular file of at most `most_bytes`. A pipe or a device might never end.
pub fn read(path: &Path, most_bytes: u32) -> io::Result<String> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(u64::from(most_bytes) + 1).read_to_end(&mut bytes)?;
    if bytes.len() > most_bytes as usize {
        return Err(io::Error::other("it is larger than the setting limits.fileSize allows"));
    }
    Ok(encoding::decode(bytes, false).map_err(io::Error::other)?.0)
}

/// Editors unify the line ends of what they load, and some add a last one.
pub fn is_same(a: &str, b: &str) -> bool {
    a.lines().eq(b.lines())
}

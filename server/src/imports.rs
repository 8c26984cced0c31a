//! Reads the libraries, specifications and circuits that a file names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use tlsf_analysis::{FileKind, Limits, ReadError, SourceFile};
use tlsf_solver::circuit::Aig;

use crate::encoding;

/// `path` has no symbolic links. Only a regular file is opened: a pipe or a device might never end.
pub fn read(
    path: &Path,
    kind: FileKind,
    name: String,
    limits: Limits,
) -> Result<SourceFile, ReadError> {
    let refusal = |reason: &str| ReadError::Unreadable(reason.to_owned());
    match path.metadata().map_err(unreadable)? {
        folder if folder.is_dir() => return Err(refusal("it is a folder")),
        other if !other.is_file() => return Err(refusal("it is not a regular file")),
        _ => {}
    }
    // UTF-16 takes at most two bytes for each byte of the text.
    let (most, mut bytes) = (2 * u64::from(limits.file_size) + 8, Vec::new());
    let read = File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes));
    if read.map_err(unreadable)? as u64 == most {
        return Err(ReadError::TooLarge);
    }
    if kind == FileKind::Tlsf || !Aig::is_binary(&bytes) {
        let (text, _) = encoding::decode(bytes, false).map_err(refusal)?;
        if kind == FileKind::Tlsf {
            return Ok(SourceFile::text(name, Some(path.to_owned()), Arc::new(text), limits));
        }
        bytes = text.into_bytes();
    }
    if bytes.len() > limits.file_size as usize {
        return Err(ReadError::TooLarge);
    }
    let circuit =
        Aig::read(&bytes).map_err(|it| refusal(&format!("it is no AIGER circuit: {it}")))?;
    Ok(SourceFile::circuit(name, path.to_owned(), circuit))
}

pub fn unreadable(error: io::Error) -> ReadError {
    ReadError::Unreadable(crate::cli::reason(&error))
}

/// What messages call a file: its path from the first of the folders that holds it.
pub fn name<'a>(path: &Path, folders: impl IntoIterator<Item = &'a Path>) -> String {
    let below = folders.into_iter().find_map(|folder| path.strip_prefix(folder).ok());
    below.unwrap_or(path).display().to_string()
}

//! The text of a document as it is on disk.

use std::io::{self, Read};
use std::path::Path;

use crate::encoding;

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

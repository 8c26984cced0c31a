//! Writes a file so that it holds either its old content or all of the new.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Keeps the file's permissions, and writes through a symbolic link.
pub fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    match &existing {
        // A device or pipe cannot be replaced, and has no content to lose.
        Some(metadata) if !metadata.is_file() => {
            return content(&mut fs::OpenOptions::new().write(true).open(path)?);
        }
        Some(metadata) if metadata.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        _ => {}
    }
    let target = follow_links(path);
    let folder =
        target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made like any new file, so that the umask applies.
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".tlsf-").make_in(folder, create)?;
    if let Some(metadata) = existing {
        file.as_file().set_permissions(metadata.permissions())?;
    }
    let mut buffered = io::BufWriter::new(file.as_file_mut());
    content(&mut buffered)?;
    buffered.into_inner()?.sync_all()?;
    file.persist(&target)?;
    Ok(())
}

/// Unlike `canonicalize`, this also follows a link whose target does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40).last().unwrap_or_default()
}

//! Writes a file so that it holds either its old content or all of the new.
//!
//! The new content goes to a temporary file, which is then renamed. Where that would lose the
//! file's owner or its other names, the content is copied into the file instead.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

/// Keeps the file's owner, permissions and hard links, and writes through a symbolic link.
pub fn write(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // A device or pipe cannot be replaced, and has no content to lose.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return content(&mut File::options().write(true).open(path)?);
    }
    Staged::new(path, content)?.commit().map(drop)
}

/// Makes a file with its whole text, and fails if anything has that name.
pub fn create(path: &Path, text: &str) -> io::Result<()> {
    let exists = || io::Error::new(io::ErrorKind::AlreadyExists, "it exists already");
    if path.symlink_metadata().is_ok() {
        return Err(exists());
    }
    let staged = Staged::new(path, |out| out.write_all(text.as_bytes()))?;
    match staged.content.persist_noclobber(path) {
        Err(failed) if failed.error.kind() == io::ErrorKind::AlreadyExists => Err(exists()),
        persisted => persisted.map(drop).map_err(|failed| failed.error),
    }
}

/// The whole new content of a regular file that has not been touched yet.
pub struct Staged {
    target: PathBuf,
    content: NamedTempFile,
    exists: bool,
    can_rename: bool,
}

/// A file that has its new content, and what it held before.
pub struct Committed {
    target: PathBuf,
    /// `None` for a file that is new.
    old: Option<io::Result<File>>,
}

impl Staged {
    pub fn new(
        path: &Path,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<Staged> {
        let existing = match fs::metadata(path) {
            Ok(metadata) if metadata.permissions().readonly() => {
                let kind = io::ErrorKind::PermissionDenied;
                return Err(io::Error::new(kind, "the file is read-only"));
            }
            Ok(metadata) => Some(metadata),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let target = links(path).last().unwrap_or_default();
        // Made like any new file, so that the umask applies.
        let create = |path: &Path| File::create_new(path);
        let beside = tempfile::Builder::new().prefix(".tlsf-").make_in(folder_of(&target), create);
        let (mut file, can_rename) = match (beside, &existing) {
            (Ok(file), None) => (file, true),
            (Ok(file), Some(metadata)) => {
                let is_alike = can_stand_in(file.as_file(), &target, metadata);
                // After the owner, whose change clears the set-ID bits.
                file.as_file().set_permissions(metadata.permissions())?;
                (file, is_alike)
            }
            (Err(error), Some(_)) if error.kind() == io::ErrorKind::PermissionDenied => {
                (NamedTempFile::new()?, false)
            }
            (Err(error), _) => return Err(error),
        };
        let mut buffered = io::BufWriter::new(file.as_file_mut());
        content(&mut buffered)?;
        buffered.into_inner()?.sync_all()?;
        Ok(Staged { target, content: file, exists: existing.is_some(), can_rename })
    }

    pub fn commit(self) -> io::Result<Committed> {
        let Staged { target, mut content, exists, can_rename } = self;
        if can_rename {
            let old = exists.then(|| old_content(&target, folder_of(content.path())));
            match content.persist(&target) {
                Ok(_) => return Ok(Committed { target, old }),
                Err(failed) if exists && is_in_use(&failed.error) => content = failed.file,
                Err(failed) => return Err(failed.error),
            }
        }
        let mut file = File::options().read(true).write(true).open(&target)?;
        let mut old = tempfile::tempfile_in(folder_of(content.path()))?;
        io::copy(&mut file, &mut old)?;
        if let Err(error) = overwrite(&mut file, content.as_file_mut()) {
            overwrite(&mut file, &mut old)?;
            return Err(error);
        }
        Ok(Committed { target, old: Some(Ok(old)) })
    }
}

impl Committed {
    pub fn undo(self) -> io::Result<()> {
        let Some(old) = self.old else { return fs::remove_file(&self.target) };
        let mut old = old?;
        old.rewind()?;
        write(&self.target, |out| io::copy(&mut old, out).map(drop))
    }
}

/// What a file holds now, to be read after another has taken its name.
fn old_content(path: &Path, scratch: &Path) -> io::Result<File> {
    let mut file = File::open(path)?;
    if cfg!(unix) {
        return Ok(file);
    }
    // Windows renames nothing over a file that is open.
    let mut copy = tempfile::tempfile_in(scratch)?;
    io::copy(&mut file, &mut copy).map(|_| copy)
}

/// Whether a rename may have failed on a file that can still be written: one that is mounted by
/// itself, as into a container, or that another program has open on Windows.
fn is_in_use(error: &io::Error) -> bool {
    cfg!(windows) || error.kind() == io::ErrorKind::ResourceBusy
}

/// Cuts the file only at the end, so that the old content keeps its room on the disk.
fn overwrite(file: &mut File, source: &mut File) -> io::Result<()> {
    file.rewind()?;
    source.rewind()?;
    let length = io::copy(source, file)?;
    file.set_len(length)?;
    file.sync_all()
}

/// Gives a new file the owner of an old one. False if renaming it would still lose something.
#[cfg(unix)]
fn can_stand_in(new: &File, _: &Path, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    let has_owner = new.metadata().is_ok_and(|it| (it.uid(), it.gid()) == (old.uid(), old.gid()));
    (has_owner || fchown(new, Some(old.uid()), Some(old.gid())).is_ok()) && old.nlink() == 1
}

#[cfg(windows)]
fn can_stand_in(_: &File, old: &Path, _: &Metadata) -> bool {
    File::open(old)
        .and_then(winapi_util::file::information)
        .is_ok_and(|it| it.number_of_links() <= 1)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The path, and each that its symbolic links lead to. The last need not exist.
pub fn links(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40)
}

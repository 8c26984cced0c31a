//! Whether two paths, or a path and a standard stream, are one regular file.

use std::path::{Component, Path, PathBuf, Prefix};
use std::{fs, io};

use super::files::is_standard_stream;
use crate::atomic;

#[derive(PartialEq, Eq, Hash)]
pub enum FileIdentity {
    /// The device and the inode, or the volume and the file index.
    Existing(u64, u64),
    New(PathBuf),
}

/// What `-` stands for.
#[derive(Clone, Copy)]
enum Dash {
    Stdin,
    Stdout,
}

impl FileIdentity {
    pub fn of_input(path: &Path) -> Option<FileIdentity> {
        FileIdentity::of(path, Dash::Stdin)
    }

    pub fn of_output(path: &Path) -> Option<FileIdentity> {
        FileIdentity::of(path, Dash::Stdout)
    }

    /// `None` for what is no regular file.
    fn of(path: &Path, dash: Dash) -> Option<FileIdentity> {
        if is_standard_stream(path) {
            return of_standard_stream(dash).ok()?;
        } else if is_device_name(path) {
            return None;
        } else if let Ok(existing) = of_path(path) {
            return existing;
        }
        let target = atomic::links(path).last()?;
        let folder = fs::canonicalize(atomic::folder_of(&target)).ok()?;
        let mut name = target.file_name()?.to_owned();
        // Their usual file systems ignore case.
        if cfg!(any(windows, target_os = "macos")) {
            name = name.to_string_lossy().to_lowercase().into();
        }
        Some(FileIdentity::New(folder.join(name)))
    }
}

/// `NUL`, `CON` or a named pipe of Windows. Only the name can tell: a look at a pipe connects to it.
pub fn is_device_name(path: &Path) -> bool {
    let is_device = |path: PathBuf| match path.components().next() {
        Some(Component::Prefix(prefix)) => {
            matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
        }
        _ => false,
    };
    cfg!(windows) && std::path::absolute(path).is_ok_and(is_device)
}

#[cfg(unix)]
fn of_path(path: &Path) -> io::Result<Option<FileIdentity>> {
    fs::metadata(path).map(of_metadata)
}

#[cfg(unix)]
fn of_standard_stream(dash: Dash) -> io::Result<Option<FileIdentity>> {
    use std::os::fd::AsFd;
    let descriptor = match dash {
        Dash::Stdin => io::stdin().as_fd().try_clone_to_owned(),
        Dash::Stdout => io::stdout().as_fd().try_clone_to_owned(),
    };
    fs::File::from(descriptor?).metadata().map(of_metadata)
}

#[cfg(unix)]
fn of_metadata(metadata: fs::Metadata) -> Option<FileIdentity> {
    use std::os::unix::fs::MetadataExt;
    metadata.is_file().then(|| FileIdentity::Existing(metadata.dev(), metadata.ino()))
}

#[cfg(windows)]
fn of_path(path: &Path) -> io::Result<Option<FileIdentity>> {
    of_handle(winapi_util::Handle::from_path_any(path)?)
}

#[cfg(windows)]
fn of_standard_stream(dash: Dash) -> io::Result<Option<FileIdentity>> {
    match dash {
        Dash::Stdin => of_handle(io::stdin()),
        Dash::Stdout => of_handle(io::stdout()),
    }
}

#[cfg(windows)]
fn of_handle(handle: impl winapi_util::AsHandleRef) -> io::Result<Option<FileIdentity>> {
    use winapi_util::file;
    if !file::typ(&handle)?.is_disk() {
        return Ok(None);
    }
    let file = file::information(&handle)?;
    Ok(Some(FileIdentity::Existing(file.volume_serial_number(), file.file_index())))
}

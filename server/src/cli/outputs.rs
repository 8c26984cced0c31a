//! Where results go. A command calls [`check`] before its work and [`write_all`] after it.
//!
//! A regular file is replaced. A descriptor, device or pipe is written to as it is.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use tlsf_analysis::Imports;

use super::file_id::{FileIdentity, is_device_name};
use super::files::{is_standard_stream, write_failure};
use super::{Failure, Outcome, interrupt, report};
use crate::atomic::{Committed, Staged};

type Content<'a> = Box<dyn FnOnce(&mut dyn Write) -> io::Result<()> + 'a>;

pub struct Output<'a> {
    path: &'a Path,
    content: Content<'a>,
}

impl<'a> Output<'a> {
    /// Without a path, or for `-`, the content goes to stdout.
    pub fn new(
        path: Option<&'a Path>,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()> + 'a,
    ) -> Output<'a> {
        Output { path: or_stdout(path), content: Box::new(content) }
    }
}

pub fn or_stdout(path: Option<&Path>) -> &Path {
    path.unwrap_or(Path::new("-"))
}

/// The existing files among the outputs that have been checked. Which files an input imports is
/// known only once it is read.
static REPLACED: Mutex<Vec<FileIdentity>> = Mutex::new(Vec::new());

/// Refuses if an output that [`check`] has seen is one of these files.
pub fn check_imports(imports: &Imports) -> Outcome {
    let replaced = REPLACED.lock().unwrap_or_else(PoisonError::into_inner);
    for (_, file) in imports.files().filter(|_| !replaced.is_empty()) {
        let identity = file.path.as_deref().and_then(FileIdentity::of_input);
        if identity.is_some_and(|it| replaced.contains(&it)) {
            let clash = format!("the output would replace the imported file {}", file.name);
            return Err(Failure::Usage(format!("{clash}: choose another file")));
        }
    }
    Ok(())
}

/// Refuses an output that is one of the inputs, which it could not give back, and two outputs that
/// are one file. `-` is stdin among the inputs and stdout among the outputs.
pub fn check(inputs: &[impl AsRef<Path>], outputs: &[&Path]) -> Outcome {
    let written: Vec<_> = outputs.iter().map(|path| FileIdentity::of_output(path)).collect();
    let replaces_files =
        written.iter().any(|file| matches!(file, Some(FileIdentity::Existing(..))));
    for input in inputs.iter().map(AsRef::as_ref).filter(|_| replaces_files) {
        let read = FileIdentity::of_input(input);
        if matches!(read, Some(FileIdentity::Existing(..))) && written.contains(&read) {
            let name = if is_standard_stream(input) { "on stdin".into() } else { name(input) };
            let message = format!("the output would replace the input {name}: choose another file");
            return Err(Failure::Usage(message));
        }
    }
    for (index, (&second, file)) in outputs.iter().zip(&written).enumerate() {
        for (&first, other) in outputs.iter().zip(&written[..index]) {
            // Texts follow each other on a stream, whatever is behind it.
            if file.is_some() && file == other && !(is_stream(first) && is_stream(second)) {
                let [first, second] = [first, second].map(|path| {
                    if is_standard_stream(path) { "stdout".into() } else { name(path) }
                });
                return Err(Failure::Usage(format!(
                    "the outputs {first} and {second} are one file: give each its own"
                )));
            }
        }
    }
    let existing =
        written.into_iter().flatten().filter(|it| matches!(it, FileIdentity::Existing(..)));
    REPLACED.lock().unwrap_or_else(PoisonError::into_inner).extend(existing);
    Ok(())
}

/// [`check`] for a command with one output, which is stdout unless it has a path.
pub fn check_one(inputs: &[impl AsRef<Path>], output: Option<&Path>) -> Outcome {
    check(inputs, &[or_stdout(output)])
}

/// Writes every output or, after a failure, leaves every file as it was. Streams come last, in
/// their order: they cannot be taken back, and their reader may look for the files.
pub fn write_all<'a>(outputs: impl IntoIterator<Item = Output<'a>>) -> Outcome {
    let failure = |path| move |error| write_failure(&name(path), &error);
    // Before anything is opened, which could take the number of a descriptor that is closed.
    let outputs: Vec<_> = outputs.into_iter().map(|it| (Stream::of(it.path), it)).collect();
    let (mut staged, mut streams) = (Vec::new(), Vec::new());
    for (stream, Output { path, content }) in outputs {
        match stream.map_err(failure(path))? {
            None => staged.push((path, Staged::new(path, content).map_err(failure(path))?)),
            Some(stream) => streams.push((path, stream, content)),
        }
    }
    let mut committed = Vec::new();
    for (path, file) in staged {
        match file.commit() {
            Ok(file) => committed.push((path, file)),
            Err(error) => return Err(undo(committed, failure(path)(error))),
        }
    }
    let mut outcome = Ok(());
    for (path, stream, content) in streams {
        match stream.write(path, content).map_err(failure(path)) {
            Ok(()) => {}
            // That reader has what it wanted, and the command succeeds.
            Err(Failure::ClosedPipe) => outcome = Err(Failure::ClosedPipe),
            Err(failure) => return Err(undo(committed, failure)),
        }
    }
    outcome
}

/// [`write_all`] for a command with a budget, of which `time` is left. A pipe named by `-o` that
/// nobody reads must not outlast it. Otherwise, Ctrl-C waits until no temporary file is left.
pub fn write_in_time<'a>(
    path: Option<&Path>,
    time: Duration,
    outputs: impl IntoIterator<Item = Output<'a>>,
) -> Outcome {
    /// A result that came with the end of the budget is still to be delivered.
    const LEAST_TIME: Duration = Duration::from_millis(500);
    match path.filter(|path| !is_standard_stream(path)) {
        None => write_all(outputs),
        Some(path) if is_stream(path) => {
            let message =
                format!("cannot write {}: it was not read within the time budget", name(path));
            let give_up = || Err(Failure::Usage(message));
            interrupt::within(time.max(LEAST_TIME), give_up, || write_all(outputs))
        }
        Some(_) => {
            let _whole_file = interrupt::Deferral::begin();
            write_all(outputs)
        }
    }
}

fn undo(committed: Vec<(&Path, Committed)>, cause: Failure) -> Failure {
    for (path, file) in committed {
        if let Err(error) = file.undo() {
            report::error(&format!("{} is written and cannot be restored: {error}", name(path)));
        }
    }
    cause
}

fn name(path: &Path) -> String {
    if is_standard_stream(path) { "the output".into() } else { path.display().to_string() }
}

/// Whether the path names a descriptor, device or pipe rather than a file to replace.
pub fn is_stream(path: &Path) -> bool {
    matches!(Stream::of(path), Ok(Some(_)))
}

enum Stream {
    Stdout,
    /// An open descriptor of this process. Opening its path anew would lose its offset.
    #[cfg(unix)]
    Descriptor(std::os::fd::RawFd),
    /// A device, a pipe, or a descriptor of another process.
    Named,
}

/// Recognises `/dev/fd/N` and `/proc/PID/fd/N`, where `/dev/stdout` and its like lead.
#[cfg(unix)]
fn descriptor(path: &Path) -> Option<Stream> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    let folder = fs::canonicalize(crate::atomic::folder_of(path)).ok()?;
    let is_own = fs::canonicalize("/proc/self").is_ok_and(|own| folder.starts_with(own));
    if !folder.ends_with("fd") {
        None
    } else if is_own || folder == Path::new("/dev/fd") {
        Some(Stream::Descriptor(number))
    } else {
        folder.starts_with("/proc").then_some(Stream::Named)
    }
}

impl Stream {
    /// `None` for a file to replace.
    fn of(path: &Path) -> io::Result<Option<Stream>> {
        if is_standard_stream(path) {
            return Ok(Some(Stream::Stdout));
        }
        if is_device_name(path) {
            return Ok(Some(Stream::Named));
        }
        let metadata = fs::metadata(path);
        if metadata.as_ref().is_ok_and(fs::Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        #[cfg(unix)]
        if let Some(stream) = crate::atomic::links(path).find_map(|link| descriptor(&link)) {
            return metadata.map(|_| Some(stream));
        }
        Ok(metadata.is_ok_and(|it| !it.is_file()).then_some(Stream::Named))
    }

    fn write(self, path: &Path, content: Content) -> io::Result<()> {
        let stream: Box<dyn Write> = match self {
            // Rust's own searches all that it is given for line ends, and lines can be long.
            #[cfg(unix)]
            Stream::Stdout => {
                Box::new(File::from(std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()?))
            }
            #[cfg(not(unix))]
            Stream::Stdout => Box::new(io::stdout().lock()),
            #[cfg(unix)]
            Stream::Descriptor(number) => {
                // SAFETY: it was found open before we opened any, and we close only our own.
                let inherited = unsafe { std::os::fd::BorrowedFd::borrow_raw(number) };
                Box::new(File::from(inherited.try_clone_to_owned()?))
            }
            Stream::Named => Box::new(File::options().append(true).open(path)?),
        };
        let mut out = io::BufWriter::new(stream);
        content(&mut out).and_then(|()| out.flush())
    }
}

//! Finds and reads the input files, and writes the output.

use std::fmt::Display;
use std::fs;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tlsf_analysis::Limits;

use super::outputs::{self, Output};
use super::{Failure, Outcome};
use crate::encoding::{self, Encoding};

pub struct Input {
    /// What messages call the file.
    pub name: String,
    pub text: String,
    pub encoding: Encoding,
}

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a file, or stdin for `-`. Of a file over the size limit, only enough is read to show that.
pub fn read(path: &Path, limits: Limits) -> Outcome<Input> {
    // UTF-16 takes at most two bytes for each byte of the text.
    let most = 2 * u64::from(limits.file_size) + 8;
    let (name, bytes) = read_bytes(path, most)?;
    let is_cut = bytes.len() as u64 == most;
    let (text, encoding) = encoding::decode(bytes, is_cut).map_err(|it| cannot_read(&name, it))?;
    Ok(Input { name, text, encoding })
}

/// What messages call a file, or stdin for `-`, and its first bytes.
pub fn read_bytes(path: &Path, most: u64) -> Outcome<(String, Vec<u8>)> {
    let mut bytes = Vec::new();
    let (name, read) = if is_standard_stream(path) {
        ("<stdin>".to_owned(), io::stdin().take(most).read_to_end(&mut bytes))
    } else {
        let read = fs::File::open(path).and_then(|file| {
            bytes.reserve(file.metadata()?.len().min(most) as usize + 1);
            file.take(most).read_to_end(&mut bytes)
        });
        (path.display().to_string(), read)
    };
    read.map_err(|error| cannot_read(&name, reason(&error)))?;
    Ok((name, bytes))
}

pub fn cannot_read(name: impl Display, reason: impl Display) -> Failure {
    Failure::Usage(format!("cannot read {name}: {reason}"))
}

/// The paths, with each folder replaced by the `.tlsf` files below it, in the order of their names.
pub fn find(paths: &[PathBuf]) -> Outcome<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        if is_standard_stream(path) || !path.is_dir() {
            found.push(path.clone());
            continue;
        }
        let before = found.len();
        let mut walk = ignore::WalkBuilder::new(path);
        for entry in walk.parents(false).git_global(has_home()).sort_by_file_name(Ord::cmp).build()
        {
            let file = entry.map_err(|error| cannot_read(path.display(), error))?.into_path();
            if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("tlsf"))
                && file.is_file()
            {
                found.push(file);
            }
        }
        if found.len() == before {
            return Err(Failure::Usage(format!("there is no .tlsf file in {}", path.display())));
        }
    }
    Ok(found)
}

/// Without `HOME`, the search for git's settings would ask the user database. Git does not.
fn has_home() -> bool {
    cfg!(not(unix)) || std::env::var_os("HOME").is_some_and(|home| !home.is_empty())
}

/// Writes the one output of a command: to a file, atomically; without one, or for `-`, to stdout.
pub fn write(
    path: Option<&Path>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Outcome {
    outputs::write_all([Output::new(path, content)])
}

pub fn print(text: impl AsRef<[u8]>) -> Outcome {
    write(None, |out| out.write_all(text.as_ref()))
}

/// Drops the colours where they are not wanted.
pub fn print_styled(text: &str) -> Outcome {
    let mut out = anstream::stdout().lock();
    let written = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    written.map_err(|error| write_failure("the output", &error))
}

/// Prints the answer. The verdict is the outcome also if nobody reads it.
pub fn print_verdict(answer: &str, verdict: Outcome) -> Outcome {
    despite_closed_pipe(print(answer)).and(verdict)
}

/// A reader that leaves early must not turn a failure that follows into a success.
pub fn despite_closed_pipe(written: Outcome) -> Outcome {
    if let Err(Failure::ClosedPipe) = written { Ok(()) } else { written }
}

pub fn write_failure(name: &str, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Usage(format!("cannot write {name}: {}", reason(error))),
    }
}

pub fn reason(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::IsADirectory => "it is a folder".into(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}

//! Finds and reads the input files, and writes the output.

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
    let name =
        if is_standard_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() };
    let cannot = |reason: &str| Failure::Usage(format!("cannot read {name}: {reason}"));
    // UTF-16 takes at most two bytes for each byte of the text.
    let most = 2 * u64::from(limits.file_size) + 8;
    let mut bytes = Vec::new();
    let read = if is_standard_stream(path) {
        io::stdin().take(most).read_to_end(&mut bytes)
    } else {
        fs::File::open(path).and_then(|file| {
            let size = file.metadata()?.len().min(most) as usize;
            bytes.reserve(size + 1);
            file.take(most).read_to_end(&mut bytes)
        })
    };
    read.map_err(|error| cannot(&reason(&error)))?;
    let is_cut = bytes.len() as u64 == most;
    let (text, encoding) = encoding::decode(bytes, is_cut).map_err(cannot)?;
    Ok(Input { name, text, encoding })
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
            let file = entry
                .map_err(|error| {
                    Failure::Usage(format!("cannot read {}: {error}", path.display()))
                })?
                .into_path();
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

/// Prints the answer. The verdict is the outcome also if nobody reads it.
pub fn print_verdict(answer: &str, verdict: Outcome) -> Outcome {
    match write(None, |out| out.write_all(answer.as_bytes())) {
        Ok(()) | Err(Failure::ClosedPipe) => verdict,
        Err(failure) => Err(failure),
    }
}

pub fn write_failure(name: &str, error: &io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Usage(format!("cannot write {name}: {}", reason(error))),
    }
}

/// [`outputs::check`] for a command with one input and one output.
pub fn refuse_to_overwrite(input: &Path, output: Option<&Path>) -> Outcome {
    outputs::check(&[input], &[outputs::or_stdout(output)])
}

pub fn reason(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::IsADirectory => "it is a folder".into(),
        _ => error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase(),
    }
}

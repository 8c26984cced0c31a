//! `tlsf new`

use std::path::PathBuf;

use tlsf_analysis::ide::starter;

use super::{Failure, Outcome, files, report};
use crate::atomic;

#[derive(clap::Args)]
pub struct Arguments {
    /// The file to create, or - for stdout; one that exists is never replaced
    file: PathBuf,
}

pub fn run(Arguments { file }: &Arguments) -> Outcome {
    if files::is_standard_stream(file) {
        return files::print(starter(""));
    }
    let (name, title) = (file.display(), file.file_stem().unwrap_or_default().to_string_lossy());
    atomic::create(file, &starter(&title)).map_err(|error| {
        Failure::Usage(format!("cannot create {name}: {}", files::reason(&error)))
    })?;
    report::note(&format!("created {name}; `tlsf test {name}` tests it"));
    Ok(())
}

//! `tlsf expand`

use std::path::{Path, PathBuf};

use tlsf_analysis::Limits;
use tlsf_analysis::export::lost_split;

use super::options::{self, Opened, SpecificationOptions};
use super::{Outcome, files, report};

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    file: PathBuf,
    /// Replace this file instead of printing
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: SpecificationOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    files::refuse_to_overwrite(&arguments.file, arguments.output.as_deref())?;
    expand(arguments.options.open(&arguments.file)?, arguments.output.as_deref())
}

/// With no flag to read, clap is not set up: that is a tenth of the time for a small file.
pub fn run_if_called_without_flags() -> Option<Outcome> {
    let [_, command, file] = <[_; 3]>::try_from(Vec::from_iter(std::env::args_os())).ok()?;
    let is_plain = command == "expand" && !matches!(file.as_encoded_bytes(), [] | [b'-', ..]);
    is_plain.then(|| expand(options::open(file.as_ref(), &[], Limits::default())?, None))
}

fn expand(Opened { name, analysis }: Opened, output: Option<&Path>) -> Outcome {
    let expansion =
        analysis.expansion().map_err(|errors| report::refuse(&name, analysis, &errors))?;
    let basic = expansion.basic().map_err(|error| report::refuse(&name, analysis, &[error]))?;
    let warnings: Vec<_> =
        [lost_split(analysis), analysis.ignored_text()].into_iter().flatten().collect();
    report::show(&name, analysis, &warnings);
    files::write(output, |out| basic.write(out))
}

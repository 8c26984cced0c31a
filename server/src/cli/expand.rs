//! `tlsf expand`

use std::path::PathBuf;

use tlsf_analysis::export::lost_split;

use super::options::{Opened, SpecificationOptions};
use super::{Outcome, files, report};

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    file: PathBuf,
    /// Replace this file instead of printing
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Leave out the parentheses that neither TLSF nor its readers need
    #[arg(long)]
    readable: bool,
    #[command(flatten)]
    options: SpecificationOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    files::refuse_to_overwrite(&arguments.file, arguments.output.as_deref())?;
    let Opened { name, analysis } = arguments.options.open(&arguments.file)?;
    let expansion =
        analysis.expansion().map_err(|errors| report::refuse(&name, analysis, &errors))?;
    let basic = expansion.basic().map_err(|error| report::refuse(&name, analysis, &[error]))?;
    let basic = if arguments.readable { basic.readable() } else { basic };
    let warnings: Vec<_> =
        [lost_split(analysis), analysis.ignored_text()].into_iter().flatten().collect();
    report::show(&name, analysis, &analysis.surprising_groupings());
    report::show(&name, analysis, &warnings);
    files::write(arguments.output.as_deref(), |out| basic.write(out))
}

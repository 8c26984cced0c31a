//! `tlsf expand`

use std::path::PathBuf;

use tlsf_analysis::export::lost_split;

use super::options::SpecificationOptions;
use super::report::Report;
use super::{Outcome, files, outputs};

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
    outputs::check_one(&[&arguments.file], arguments.output.as_deref())?;
    let (name, analysis) = arguments.options.open(&arguments.file)?;
    let report = Report::new(&name, analysis);
    let expansion = analysis.expansion().map_err(|errors| report.refuse(&errors))?;
    let basic = expansion.basic().map_err(|error| report.refuse(&[error]))?;
    let basic = if arguments.readable { basic.readable() } else { basic };
    report.show(&analysis.surprising_groupings());
    report.show(lost_split(analysis).as_slice());
    report.show(analysis.ignored_text().as_slice());
    files::write(arguments.output.as_deref(), |out| basic.write(out))
}

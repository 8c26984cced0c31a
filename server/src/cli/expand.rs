//! `tlsf expand`

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use tlsf_analysis::Limits;
use tlsf_analysis::export::lost_split;

use super::options::{self, Job, Opened, SpecificationOptions};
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
    expand(arguments.options.read(&arguments.file)?, arguments.output.as_deref())
}

/// For a file and parameters alone, clap is not set up: that is a tenth of the time for a small file.
pub fn run_if_called_plainly() -> Option<Outcome> {
    let (file, parameters) = plain_call(std::env::args_os().skip(1))?;
    Some(Job::read(&file, &parameters, Limits::default()).and_then(|job| expand(job, None)))
}

/// Leaves every other call to clap, the wrong ones too.
fn plain_call(mut words: impl Iterator<Item = OsString>) -> Option<(PathBuf, Vec<(String, i64)>)> {
    words.next().filter(|command| command == "expand")?;
    let is_value = |word: &OsString| !matches!(word.as_encoded_bytes(), [] | [b'-', ..]);
    let (mut file, mut parameters) = (None, Vec::new());
    while let Some(word) = words.next() {
        if word == "-p" || word == "--parameter" {
            parameters.push(options::parameter(words.next().filter(is_value)?.to_str()?).ok()?);
        } else if !is_value(&word) || file.replace(word).is_some() {
            return None;
        }
    }
    Some((file?.into(), parameters))
}

fn expand(job: Job, output: Option<&Path>) -> Outcome {
    let Opened { name, analysis } = job.open()?;
    let expansion =
        analysis.expansion().map_err(|errors| report::refuse(&name, analysis, &errors))?;
    let basic = expansion.basic().map_err(|error| report::refuse(&name, analysis, &[error]))?;
    let warnings: Vec<_> =
        [lost_split(analysis), analysis.ignored_text()].into_iter().flatten().collect();
    report::show(&name, analysis, &warnings);
    files::write(output, |out| basic.write(out))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(call: &str) -> Option<(PathBuf, Vec<(String, i64)>)> {
        plain_call(call.split(' ').map(OsString::from))
    }

    #[test]
    fn a_plain_call_has_its_parameters_in_order_on_either_side_of_the_file() {
        let parameters = vec![("n".into(), 2), ("m".into(), 0), ("n".into(), 3)];
        assert_eq!(
            read("expand -p n=2 a.tlsf --parameter m=0 -p n=3"),
            Some(("a.tlsf".into(), parameters))
        );
    }

    #[test]
    fn other_calls_are_left_to_clap() {
        let flags = ["b", "-", "-o b", "-p", "-p n", "-p n=x", "-p -n=1", "-pn=1", "--help", ""];
        for call in flags.map(|flags| format!("expand a {flags}")) {
            assert_eq!(read(&call), None, "{call}");
        }
        assert_eq!((read("expand -p n=1"), read("check a")), (None, None));
    }
}

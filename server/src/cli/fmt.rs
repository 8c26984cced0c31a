//! `tlsf fmt`

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use similar::TextDiff;
use tlsf_analysis::Host;
use tlsf_ltl::wording::counted;
use tlsf_syntax::format::{Options, format};

use super::file_id::FileId;
use super::files::{self, Input};
use super::options::LimitOptions;
use super::report::{self, Report};
use super::{Failure, Outcome, batch, outputs};

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Format files and folders in place
    Fmt(Arguments),
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders to search for .tlsf files, or - for stdin; a pipe is formatted to stdout
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit with 1 if there is one
    #[arg(long)]
    check: bool,
    /// As --check, but print the changes as a unified diff
    #[arg(long)]
    diff: bool,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Arguments {
    fn only_checks(&self) -> bool {
        self.check || self.diff
    }
}

/// What became of one file.
enum Verdict {
    Done,
    /// The text of a stream, which has no place to go back to.
    Formatted(Vec<u8>),
    /// With what is printed: its name, or the changes.
    WouldChange(String),
    /// With its errors as they are shown.
    Refused(String),
}

pub fn run(Command::Fmt(arguments): Command) -> Outcome {
    let mut paths = files::find(&arguments.paths)?;
    if arguments.only_checks() {
        outputs::check_stdout(&paths)?;
    } else {
        // Under a second name, a file could be read while it is being written.
        let mut seen = HashSet::new();
        paths.retain(|path| {
            outputs::is_stream(path) || FileId::of_input(path).is_none_or(|id| seen.insert(id))
        });
    }
    let (mut objections, mut failures) = (0, 0);
    let job = |path: &Path| format_file(path, &arguments);
    let outcome = batch::run(&paths, job, |verdict| {
        match verdict {
            Ok(Verdict::Done) => {}
            Ok(Verdict::Formatted(text)) => files::write(None, |out| out.write_all(&text))?,
            Ok(Verdict::WouldChange(text)) => {
                objections += 1;
                files::write(None, |out| out.write_all(text.as_bytes()))?;
            }
            Ok(Verdict::Refused(errors)) => {
                objections += 1;
                let _ = anstream::stderr().write_all(errors.as_bytes());
            }
            Err(Failure::Usage(message)) if paths.len() > 1 => {
                failures += 1;
                report::error(&message);
            }
            Err(failure) => return Err(failure),
        }
        Ok(())
    });
    match outcome {
        // A closed pipe must not turn a failed check into a success.
        Ok(()) | Err(Failure::ClosedPipe) if failures > 0 => {
            Err(Failure::Usage(format!("{} could not be formatted", counted(failures, "file"))))
        }
        Ok(()) | Err(Failure::ClosedPipe) if objections > 0 => Err(Failure::Specification),
        outcome => outcome,
    }
}

fn format_file(path: &Path, arguments: &Arguments) -> Outcome<Verdict> {
    let (only_check, limits) = (arguments.only_checks(), arguments.limits.limits());
    let Input { name, text, encoding } = files::read(path, limits)?;
    let analysis = Host::new(text, limits).into_analysis();
    let (text, errors) = (analysis.text().as_str(), analysis.syntax_errors());
    if !errors.is_empty() {
        let report = Report::new(&name, &analysis);
        return Ok(Verdict::Refused(errors.iter().map(|error| report.human(error)).collect()));
    }
    let formatted = format(analysis.parse(), text, &Options::default()).ok_or_else(|| {
        Failure::Usage(format!("cannot format {name}: other line ends would change how it is read"))
    })?;
    if !only_check && outputs::is_stream(path) {
        files::refuse_to_overwrite(path, None)?;
        return Ok(Verdict::Formatted(encoding.encode(&formatted).to_vec()));
    }
    if formatted != text {
        if arguments.diff {
            let [old, new] = [text, &formatted].map(|text| encoding.with_mark(text));
            return Ok(Verdict::WouldChange(unified_diff(&name, &old, &new)));
        } else if only_check {
            return Ok(Verdict::WouldChange(name + "\n"));
        }
        files::write(Some(path), |out| out.write_all(&encoding.encode(&formatted)))?;
    }
    Ok(Verdict::Done)
}

fn unified_diff(name: &str, old: &str, new: &str) -> String {
    // The search for the shortest diff is quadratic. Cut short, it still gives a right one.
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(old, new);
    // `patch` takes a name to end at a space, unless a tab follows.
    let name = if name.contains(' ') { format!("{name}\t") } else { name.to_owned() };
    diff.unified_diff().header(&name, &name).to_string()
}

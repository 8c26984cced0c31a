//! `tlsf fmt`

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use similar::TextDiff;
use tlsf_analysis::Host;
use tlsf_ltl::wording::counted;
use tlsf_syntax::format::{Options, format};

use super::file_id::FileIdentity;
use super::files::{self, Input};
use super::options::LimitOptions;
use super::report::{self, Report};
use super::{Failure, Outcome, batch, outputs};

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
enum Formatting {
    Done,
    /// The text of a stream, which has no place to go back to.
    Formatted(Vec<u8>),
    /// With what is printed: its name, or the changes.
    WouldChange(String),
    /// With its errors as they are shown.
    Refused(String),
}

pub fn run(arguments: &Arguments) -> Outcome {
    let mut paths = files::find(&arguments.paths)?;
    if arguments.only_checks() {
        outputs::check_one(&paths, None)?;
    } else {
        // Under a second name, a file could be read while it is being written.
        let mut seen = HashSet::new();
        paths.retain(|path| {
            outputs::is_stream(path)
                || FileIdentity::of_input(path).is_none_or(|id| seen.insert(id))
        });
    }
    let mut objects = false;
    let job = |path: &Path| format_file(path, arguments);
    let (outcome, skipped) = batch::run(&paths, paths.len() == 1, job, |formatting| {
        objects |= matches!(formatting, Formatting::WouldChange(_) | Formatting::Refused(_));
        match formatting {
            Formatting::Done => {}
            Formatting::Formatted(text) => files::print(text)?,
            Formatting::WouldChange(text) => files::print(text)?,
            Formatting::Refused(errors) => report::print(&errors),
        }
        Ok(())
    });
    files::despite_closed_pipe(outcome)?;
    if !skipped.is_empty() {
        let files = counted(skipped.len() as u64, "file");
        return Err(Failure::Usage(format!("{files} could not be formatted")));
    }
    if objects { Err(Failure::Specification) } else { Ok(()) }
}

fn format_file(path: &Path, arguments: &Arguments) -> Outcome<Formatting> {
    let (only_check, limits) = (arguments.only_checks(), arguments.limits.limits());
    let Input { name, text, encoding } = files::read(path, limits)?;
    let analysis = Host::new(text, limits).into_analysis();
    let (text, errors) = (analysis.text().as_str(), analysis.syntax_errors());
    if !errors.is_empty() {
        let report = Report::new(&name, &analysis);
        return Ok(Formatting::Refused(errors.iter().map(|error| report.human(error)).collect()));
    }
    let formatted = format(analysis.parse(), text, &Options::default()).ok_or_else(|| {
        Failure::Usage(format!("cannot format {name}: other line ends would change how it is read"))
    })?;
    if !only_check && outputs::is_stream(path) {
        outputs::check_one(&[path], None)?;
        return Ok(Formatting::Formatted(encoding.encode(&formatted)));
    }
    if formatted != text {
        if arguments.diff {
            let [old, new] = [text, &formatted].map(|text| encoding.with_mark(text));
            return Ok(Formatting::WouldChange(unified_diff(&name, &old, &new)));
        } else if only_check {
            return Ok(Formatting::WouldChange(name + "\n"));
        }
        files::write(Some(path), |out| out.write_all(&encoding.encode(&formatted)))?;
    }
    Ok(Formatting::Done)
}

fn unified_diff(name: &str, old: &str, new: &str) -> String {
    // The search for the shortest diff is quadratic. Cut short, it still gives a right one.
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(old, new);
    // `patch` takes a name to end at a space, unless a tab follows.
    let name = if name.contains(' ') { format!("{name}\t") } else { name.to_owned() };
    diff.unified_diff().header(&name, &name).to_string()
}

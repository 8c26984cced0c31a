//! `tlsf check`, on which `tlsf test` builds.

use std::cell::LazyCell;
use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::Value;
use tlsf_analysis::{
    Analysis, Code, Diagnostic, Family, FileId, Severity, Sweep, TestCount, UnknownParameter,
};
use tlsf_ltl::wording::counted;

use super::imported::FileCache;
use super::options::{LimitOptions, sweep};
use super::realizability::Verdicts;
use super::report::Report;
use super::search_options::SearchOptions;
use super::test::{FileTests, MemberTests};
use super::{Failure, Outcome, batch, files, outputs, sarif};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    files: FileOptions,
    #[command(flatten)]
    searches: SearchOptions,
    #[command(flatten)]
    limits: LimitOptions,
}

// Which files to check, and how to report on them.
#[derive(clap::Args)]
pub struct FileOptions {
    /// Files, folders to search for .tlsf files, or - for stdin
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Set a parameter, or check each of its values with 2,4,8 or 1..16; may be repeated
    #[arg(short, long = "parameter", value_name = "NAME=VALUE", value_parser = sweep)]
    parameters: Vec<Sweep>,
    #[arg(long, value_enum, default_value_t = ReportFormat::Human)]
    format: ReportFormat,
    /// Exit with 1 on warnings too
    #[arg(long)]
    deny_warnings: bool,
    /// Report the warnings with this code as errors; may be repeated
    #[arg(long, value_name = "CODE", value_parser = warning_code, value_delimiter = ',')]
    deny: Vec<Code>,
    /// Do not report the warnings with this code; may be repeated
    #[arg(long, value_name = "CODE", value_parser = warning_code, value_delimiter = ',')]
    allow: Vec<Code>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum ReportFormat {
    /// With source excerpts
    Human,
    /// One object a line
    Json,
    /// One SARIF log, for code scanning
    Sarif,
    /// Annotations for GitHub Actions
    Github,
}

fn warning_code(name: &str) -> Result<Code, String> {
    let warnings = || Code::ALL.iter().copied().filter(|code| code.severity() != Severity::Error);
    warnings().find(|code| code.name() == name).ok_or_else(|| {
        format!("the warnings are {}", warnings().map(Code::name).collect::<Vec<_>>().join(", "))
    })
}

struct Checked {
    output: String,
    sarif: Vec<Value>,
    errors: u64,
    warnings: u64,
    tests: TestCount,
    /// Of the parameters that were asked for, those that the file has.
    parameters: Vec<String>,
    causes: Vec<Cause>,
}

/// An error in an imported file, which is told once however many files it stops.
struct Cause {
    /// The error as JSON, by which it is known again.
    record: String,
    /// Its library, unless it is in a component.
    library: Option<PathBuf>,
    output: String,
    sarif: Vec<Value>,
}

pub fn run(Arguments { files, searches, limits }: &Arguments) -> Outcome {
    check(files, searches, limits)
}

pub fn check(arguments: &FileOptions, searches: &SearchOptions, limits: &LimitOptions) -> Outcome {
    let family = Family::new(&arguments.parameters).map_err(Failure::Usage)?;
    if let Some(code) = arguments.deny.iter().find(|code| arguments.allow.contains(code)) {
        return Err(Failure::Usage(format!("`{}` is both allowed and denied", code.name())));
    }
    let paths = files::find(&arguments.paths)?;
    outputs::check_one(&paths, None)?;
    let (mut errors, mut warnings, mut results) = (0, 0, Vec::new());
    let (mut used, mut tests) = (BTreeSet::new(), TestCount::default());
    let (cache, is_alone) = (FileCache::new(limits.limits()), paths.len() == 1);
    let job = |path: &Path| check_file(arguments, searches, &family, &cache, path, is_alone);
    let real_paths: LazyCell<BTreeSet<PathBuf>, _> =
        LazyCell::new(|| paths.iter().filter_map(|path| path.canonicalize().ok()).collect());
    let mut told = BTreeSet::new();
    let (mut outcome, skipped) = batch::run(&paths, is_alone, job, |checked| {
        let mut output = String::new();
        for cause in checked.causes {
            let is_checked = cause.library.is_some_and(|path| real_paths.contains(&path));
            if !is_checked && told.insert(cause.record) {
                errors += 1;
                output += &cause.output;
                results.extend(cause.sarif);
            }
        }
        (errors, warnings) = (errors + checked.errors, warnings + checked.warnings);
        used.extend(checked.parameters);
        tests += checked.tests;
        results.extend(checked.sarif);
        files::print_styled(&(output + &checked.output))
    });
    if outcome.is_ok() && arguments.format == ReportFormat::Sarif {
        outcome = files::print(format!("{:#}\n", sarif::log(&results, &skipped)));
    }
    let (closed, unreadable) = (matches!(outcome, Err(Failure::ClosedPipe)), skipped.len() as u64);
    files::despite_closed_pipe(outcome)?;
    if arguments.format == ReportFormat::Human && !closed {
        let files = counted(paths.len() as u64 - unreadable, "file");
        let (errors, warnings) = (counted(errors, "error"), counted(warnings, "warning"));
        let _ = writeln!(std::io::stderr(), "checked {files}: {errors}, {warnings}");
    }
    if searches.runs_tests && !closed {
        let _ = writeln!(std::io::stderr(), "{tests}");
    }
    match arguments.parameters.iter().find(|(name, _)| !used.contains(name)) {
        _ if unreadable > 0 => {
            Err(Failure::Usage(format!("{} could not be read", counted(unreadable, "file"))))
        }
        Some((name, _)) if !is_alone && !closed => {
            Err(Failure::Usage(format!("unknown parameter `{name}`: none of the files has it")))
        }
        _ if errors > 0 || arguments.deny_warnings && warnings > 0 => Err(Failure::Specification),
        _ if tests.failed > 0 => Err(Failure::Specification),
        _ if tests.undecided > 0 => Err(Failure::Undecided),
        _ => Ok(()),
    }
}

/// Among several files, a parameter applies to those that have it.
fn check_file(
    arguments: &FileOptions,
    searches: &SearchOptions,
    family: &Family,
    cache: &FileCache,
    path: &Path,
    is_alone: bool,
) -> Outcome<Checked> {
    let (name, mut host) = cache.open(path)?;
    let family = if is_alone { family.clone() } else { family.restricted_to(&host.analysis()) };
    let mut verdicts = Verdicts { family: &family, members: Vec::new() };
    let mut tests = FileTests { family: &family, members: Vec::new() };
    let diagnose = |analysis: &Analysis| {
        let (mut found, mut findings) = (analysis.diagnostics(), None);
        if !found.iter().any(Diagnostic::is_error) && !analysis.is_library() {
            let mut searched = searches.contradictions(analysis);
            findings = searches.realizability(analysis);
            searched.extend(findings.iter().flat_map(|findings| findings.diagnostics.clone()));
            // Each member of a conflict is printed anyway.
            searched.iter_mut().for_each(|diagnostic| diagnostic.related.clear());
            if let Some(report) = searches.tests(analysis, findings.as_ref()) {
                let remarks = report.diagnostics();
                tests.members.push(MemberTests::new(&searched, findings.as_ref(), report));
                searched.extend(remarks);
            }
            found.extend(analysis.without_silenced(searched));
        } else if searches.runs_tests && found.iter().any(Diagnostic::is_error) {
            tests.members.push(MemberTests::ERRONEOUS);
        }
        verdicts.members.push(findings);
        found.retain(|diagnostic| !arguments.allow.contains(&diagnostic.code));
        found
    };
    let unknown = |unknown: UnknownParameter| Failure::Usage(format!("{name}: {unknown}"));
    let found = family.check(&mut host, diagnose).map_err(unknown)?;
    let report = Report { denied: &arguments.deny, ..Report::new(&name, &host.analysis()) };
    let is_wanted = |it: &Diagnostic| !arguments.allow.contains(&it.code);
    let verdict = verdicts.diagnostic().filter(is_wanted);
    let summary = tests.summary(&host.analysis()).filter(is_wanted);
    let all = || found.iter().chain(&verdict);
    let count = |severity| all().filter(|it| report.severity(it.code) == severity).count() as u64;
    let (mut output, mut sarif) = (String::new(), Vec::new());
    match arguments.format {
        ReportFormat::Human => {
            output += &verdicts.human(&report, &found, |it| tests.evidence(it));
            output.extend(verdict.iter().map(|it| format!("{name}: {}\n", it.message)));
            output += &tests.scenario_lines();
        }
        ReportFormat::Json => {
            output.extend(found.iter().map(|it| report.json(it, None)));
            output.extend(verdict.iter().map(|it| report.json(it, Some(verdicts.json(&report)))));
            output.extend(
                summary.iter().map(|it| report.json(it, Some(tests.json(&report, &found)))),
            );
        }
        ReportFormat::Github => output.extend(all().map(|it| report.github(it))),
        ReportFormat::Sarif => sarif = sarif::results(path, &report, all()),
    }
    let cause = |(id, error): &(FileId, Diagnostic)| {
        let (file, report) = (host.imports().file(*id), report.in_file(*id));
        let (record, mut sarif) = (report.json(error, None), Vec::new());
        let output = match arguments.format {
            ReportFormat::Human => report.human(error),
            ReportFormat::Json => record.clone(),
            ReportFormat::Github => report.github(error),
            ReportFormat::Sarif => {
                sarif = sarif::results(Path::new(&file.name), &report, [error]);
                String::new()
            }
        };
        Cause { record, library: file.path.clone().filter(|_| file.is_library()), output, sarif }
    };
    Ok(Checked {
        causes: found.iter().flat_map(|it| &it.causes).map(cause).collect(),
        output,
        sarif,
        errors: count(Severity::Error),
        warnings: count(Severity::Warning),
        tests: tests.count(),
        parameters: family.names().map(str::to_owned).collect(),
    })
}

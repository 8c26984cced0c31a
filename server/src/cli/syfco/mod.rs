//! `tlsf syfco`, for solvers and scripts that were written against SyFCo.

mod flags;
mod settings;

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::{Args, FromArgMatches};
use tlsf_analysis::{Analysis, Code, Diagnostic, Limits, Overrides, export};
use tlsf_ltl::export::{Ending, Options, SignalOrder};

use self::flags::{Call, Query};
use super::conversion::partition;
use crate::cli::files::print;
use crate::cli::options::{self, LimitOptions};
use crate::cli::outputs::{self, Output};
use crate::cli::report::{self, Report};
use crate::cli::{Failure, Outcome};

/// `None` unless this program was called by the name `syfco`.
pub fn run_if_called_by_name() -> Option<Outcome> {
    let mut args = std::env::args_os();
    let program = args.next()?;
    // Windows and macOS find a program in any case, and pass on the name as it was typed.
    Path::new(&program).file_stem()?.eq_ignore_ascii_case("syfco").then(|| run(args))
}

/// SyFCo has one exit code for every failure.
pub fn run(args: impl IntoIterator<Item = OsString>) -> Outcome {
    match Call::parse(args).map_err(Failure::Usage).and_then(execute) {
        Err(Failure::Usage(message)) => {
            report::error(&message);
            Err(Failure::Specification)
        }
        outcome => outcome,
    }
}

fn execute(mut call: Call) -> Outcome {
    if let Some(text) = &call.about {
        return print(text);
    }
    let wrong = |message: &str| Err(Failure::Usage(message.into()));
    match (call.stdin, call.files.is_empty()) {
        (true, true) => call.files.push("-".into()),
        (true, false) => return wrong("give either a file or `--stdin`"),
        (false, true) if call.config_files.is_empty() => return wrong("give a file, or `--stdin`"),
        _ => {}
    }
    let options = Options {
        signal_order: SignalOrder::Syfco,
        ending: if call.output.is_some() { Ending::Nothing } else { Ending::LineBreak },
        ..call.settings.options().map_err(Failure::Usage)?
    };
    let parameter = |text: &String| options::parameter(text).map(|(name, it)| (name.into(), it));
    let parameters: Result<Overrides, _> = call.parameters.iter().map(parameter).collect();
    let parameters = parameters.map_err(|fault| Failure::Usage(format!("`-op`: {fault}")))?;
    let limits = limits(&call.limits)?;
    call.output = call.output.map(|path| with_usual_extension(path, &options));
    check_outputs(&call)?;
    let mut results = Vec::new();
    // SyFCo starts with the last file.
    for file in call.files.iter().rev() {
        let (name, analysis) = options::open(file, parameters.clone(), limits)?;
        let report = Report::new(&name, analysis);
        let refuse = |errors: Vec<_>| report.refuse(&errors);
        if let Some(query) = call.query {
            let label = if call.stdin { String::new() } else { format!(": {name}") };
            print(answer(query, analysis, &options, &label).map_err(refuse)?)?;
            continue;
        }
        options.check().map_err(Failure::Usage)?;
        let converted = export::export(analysis, &options).map_err(refuse)?;
        // SyFCo is silent when it succeeds, and a solver may read both streams as one.
        if std::io::stderr().is_terminal() {
            report.show(&converted.warnings);
        }
        let names = call.part_file.as_ref().map(|_| export::signal_names(analysis, &options));
        results.push((names.transpose().map_err(refuse)?, converted));
    }
    let save =
        |path| Output::new(Some(path), |out| out.write_all(call.settings.saved().as_bytes()));
    let mut written: Vec<_> = call.config_files.iter().map(PathBuf::as_path).map(save).collect();
    for (names, converted) in &results {
        let part_file = call.part_file.as_ref().zip(names.as_ref());
        written.extend(part_file.map(|(path, names)| partition(path, names)));
        written.push(Output::new(call.output.as_deref(), |out| converted.output.write(out)));
    }
    outputs::write_all(written)
}

fn check_outputs(call: &Call) -> Outcome {
    let mut results = match call.query {
        _ if call.files.is_empty() => Vec::new(),
        Some(_) => vec![outputs::or_stdout(None)],
        None => {
            let output = outputs::or_stdout(call.output.as_deref());
            [output].into_iter().chain(call.part_file.as_deref()).collect()
        }
    };
    if call.files.len() > 1
        && let Some(file) = results.iter().find(|path| !outputs::is_stream(path))
    {
        return Err(Failure::Usage(format!(
            "the results for {} files would replace each other in {}: convert one at a time",
            call.files.len(),
            file.display()
        )));
    }
    // Settings may be saved where they were read.
    outputs::check(&call.read_configs, &results)?;
    results.extend(call.config_files.iter().map(PathBuf::as_path));
    outputs::check(&call.files, &results)
}

fn limits(args: &[OsString]) -> Outcome<Limits> {
    let command = LimitOptions::augment_args(clap::Command::new("syfco").no_binary_name(true));
    let parsed =
        command.try_get_matches_from(args).and_then(|it| LimitOptions::from_arg_matches(&it));
    parsed.map(|options| options.limits()).map_err(|error| {
        let text = error.to_string();
        Failure::Usage(text.lines().next().unwrap_or_default().trim_start_matches("error: ").into())
    })
}

/// SyFCo makes the names of TLSF and XML files end that way, and leaves others alone.
fn with_usual_extension(path: PathBuf, options: &Options) -> PathBuf {
    let extension = options.format.extension;
    if !["tlsf", "xml"].contains(&extension) || outputs::is_stream(&path) {
        return path;
    }
    match path.extension().and_then(|it| it.to_str()) {
        Some("tlsf" | "xml" | "ltl") => path.with_extension(extension),
        _ => path.with_added_extension(extension),
    }
}

fn answer(
    query: Query,
    analysis: &Analysis,
    options: &Options,
    label: &str,
) -> Result<String, Vec<Diagnostic>> {
    analysis.check_before_naming()?;
    let info = export::fields(analysis);
    let semantics = options.semantics.unwrap_or(info.semantics);
    let target = options.target.unwrap_or(info.target);
    let line_if_any = |text: String| if text.is_empty() { text } else { text + "\n" };
    let tags = line_if_any(info.tags.join(" ,"));
    Ok(match query {
        Query::Check => export::export(analysis, options).map(|_| format!("valid{label}\n"))?,
        Query::Reactivity => match export::summary(analysis)?.reactivity {
            Ok(level) => format!("IN GR({level}){label}\n"),
            Err(reasons) if reasons[0].code == Code::LimitExceeded => return Err(reasons),
            Err(_) => format!("NOT in the Generalized Reactivity fragment{label}\n"),
        },
        Query::Title => info.title + "\n",
        Query::Description => info.description + "\n",
        // Solvers choose their machine by one of these two, and the formula is already converted.
        Query::Semantics => format!("{}\n", options.printed_semantics(&info)),
        Query::Target => format!("{}\n", options.printed_semantics(&info).machine),
        Query::Tags => tags,
        Query::Parameters => {
            let names: Vec<_> = analysis.parameters().into_iter().map(|it| it.name).collect();
            names.join(", ") + "\n"
        }
        Query::Info => format!(
            "Title:         \"{}\"\nDescription:   \"{}\"\nSemantics:     {semantics}\n\
             Target:        {target}\n{}{tags}",
            info.title,
            info.description,
            if tags.is_empty() { "" } else { "Tags:          " },
        ),
        Query::Inputs => line_if_any(export::signal_names(analysis, options)?.inputs().join(", ")),
        Query::Outputs => {
            line_if_any(export::signal_names(analysis, options)?.outputs().join(", "))
        }
    })
}

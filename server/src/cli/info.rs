//! `tlsf info`

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tlsf_analysis::export::{self, Summary};
use tlsf_analysis::{Analysis, Diagnostic, Host, Overrides};
use tlsf_ltl::specification::{Info, Signal};
use tlsf_ltl::wording::{byte_size, counted};

use super::conversion::print;
use crate::cli::files::{self, Input};
use crate::cli::options::SpecificationOptions;
use crate::cli::report::{self, Report};
use crate::cli::{Failure, Outcome, batch, outputs};
use crate::lines::{Lines, Unit};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders to search for .tlsf files, or - for stdin
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// For people or for programs
    #[arg(short, long, value_enum, default_value_t = Format::Human)]
    format: Format,
    #[command(flatten)]
    options: SpecificationOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Human,
    Json,
}

struct Facts {
    info: Info,
    summary: Summary,
    fragment: String,
    /// The line and the reason, for each conjunct.
    outside_gr: Vec<(u32, String)>,
}

/// What is printed about one file.
struct Described {
    /// Its facts, or else its errors.
    text: Result<String, String>,
    /// Of the parameters that were set, those that it has.
    overrides: Overrides,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let paths = files::find(&arguments.paths)?;
    outputs::check_stdout(&paths)?;
    // The layout depends on the call, not on how many files a folder happens to hold.
    let is_alone = paths.len() == 1 && paths == arguments.paths;
    let mut unused = arguments.options.overrides();
    let (mut printed, mut broken, mut unreadable) = (false, false, 0);
    let job = |path: &Path| describe(arguments, path, is_alone);
    batch::run(&paths, job, |described| {
        match described {
            Ok(Described { text, overrides }) => {
                unused.retain(|name, _| !overrides.contains_key(name));
                match text {
                    Ok(text) if printed && arguments.format == Format::Human => {
                        print(&format!("\n{text}"))?;
                    }
                    Ok(text) => {
                        printed = true;
                        print(&text)?;
                    }
                    Err(errors) => {
                        broken = true;
                        let _ = anstream::stderr().write_all(errors.as_bytes());
                    }
                }
            }
            Err(Failure::Usage(message)) if !is_alone => {
                unreadable += 1;
                report::error(&message);
            }
            Err(failure) => return Err(failure),
        }
        Ok(())
    })?;
    if unreadable > 0 {
        Err(Failure::Usage(format!("{} could not be read", counted(unreadable, "file"))))
    } else if broken {
        Err(Failure::Specification)
    } else if let Some(name) = unused.keys().next() {
        Err(Failure::Usage(format!("unknown parameter `{name}`: none of the files has it")))
    } else {
        Ok(())
    }
}

/// Among several files, a parameter applies to those that have it.
fn describe(arguments: &Arguments, path: &Path, is_alone: bool) -> Outcome<Described> {
    let limits = arguments.options.limits();
    let Input { name, text, .. } = files::read(path, limits)?;
    let mut host = Host::new(text, limits);
    let mut overrides = arguments.options.overrides();
    if !is_alone && !overrides.is_empty() {
        let known = host.analysis().parameters();
        overrides.retain(|name, _| known.iter().any(|parameter| parameter.name == *name));
    }
    host.set_parameters(overrides.clone())
        .map_err(|unknown| Failure::Usage(format!("{name}: {unknown}")))?;
    let analysis = host.into_analysis();
    let text = match (facts(&analysis), arguments.format) {
        (Ok(facts), Format::Human) => Ok(facts.human(if is_alone { "" } else { &name })),
        (Ok(facts), Format::Json) if is_alone => Ok(format!("{:#}\n", facts.json())),
        (Ok(facts), Format::Json) => {
            let mut object = facts.json();
            object["file"] = name.into();
            Ok(format!("{object}\n"))
        }
        (Err(errors), _) => {
            let report = Report::new(&name, &analysis);
            Err(errors.iter().map(|error| report.human(error)).collect())
        }
    };
    Ok(Described { text, overrides })
}

fn facts(analysis: &Analysis) -> Result<Facts, Vec<Diagnostic>> {
    let summary = export::summary(analysis)?;
    let (fragment, outside_gr) = match &summary.reactivity {
        Ok(level) => (format!("GR({level})"), Vec::new()),
        Err(reasons) => {
            let lines = Lines::new(analysis.text().clone(), Unit::Characters);
            let place = |it: &Diagnostic| (lines.line_of(it.range.start()) + 1, it.message.clone());
            let logic = if summary.finite { "LTLf" } else { "LTL" };
            (logic.to_owned(), reasons.iter().map(place).collect())
        }
    };
    Ok(Facts { info: export::fields(analysis), summary, fragment, outside_gr })
}

impl Facts {
    fn human(&self, file: &str) -> String {
        let Facts { info, summary, fragment, outside_gr } = self;
        let declaration = |signal: &Signal| match (&signal.bounds, signal.width) {
            (Some(bounds), _) => format!("{} : {}..{}", signal.name, bounds.start(), bounds.end()),
            (None, Some(width)) => format!("{}[{width}]", signal.name),
            (None, None) => signal.name.to_string(),
        };
        let signals = |list: &[Signal]| list.iter().map(declaration).collect::<Vec<_>>().join(", ");
        let parameters: Vec<_> =
            summary.parameters.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let size = format!(
            "{}, {}, {} as basic TLSF",
            counted(summary.conjuncts as u64, "conjunct"),
            counted(summary.subformulas as u64, "distinct subformula"),
            byte_size(summary.bytes)
        );
        let past = if summary.past_operators { " with past operators" } else { "" };
        let reasons: String =
            outside_gr.iter().map(|(line, reason)| format!("\nline {line}: {reason}")).collect();
        let rows = [
            ("File:", file.to_owned()),
            ("Title:", info.title.clone()),
            ("Description:", info.description.clone()),
            ("Semantics:", info.semantics.to_string()),
            ("Target:", info.target.to_string()),
            ("Tags:", info.tags.join(", ")),
            ("Parameters:", parameters.join(", ")),
            ("Inputs:", signals(&summary.inputs)),
            ("Outputs:", signals(&summary.outputs)),
            ("Size:", size),
            ("Fragment:", format!("{fragment}{past}{reasons}")),
        ];
        let mut text = String::new();
        for (label, value) in rows {
            for (index, line) in value.trim().lines().enumerate() {
                // A title must not send commands to the terminal.
                let line = line.trim().replace(char::is_control, " ");
                text += format!("{:13}{line}", if index == 0 { label } else { "" }).trim_end();
                text += "\n";
            }
        }
        text
    }

    fn json(&self) -> Value {
        let Facts { info, summary, fragment, outside_gr } = self;
        let signals = |list: &[Signal]| -> Vec<_> {
            let object = |signal: &Signal| {
                let mut object = json!({"name": signal.name.as_str(), "width": signal.width});
                if let Some(bounds) = &signal.bounds {
                    object["range"] = json!([bounds.start(), bounds.end()]);
                }
                object
            };
            list.iter().map(object).collect()
        };
        let parameters: serde_json::Map<_, _> = summary
            .parameters
            .iter()
            .map(|(name, value)| (name.to_string(), json!(value)))
            .collect();
        let reasons: Vec<_> = outside_gr
            .iter()
            .map(|(line, message)| json!({"line": line, "message": message}))
            .collect();
        json!({
            "title": info.title,
            "description": info.description,
            "semantics": info.semantics.to_string(),
            "target": info.target.to_string(),
            "tags": info.tags,
            "parameters": parameters,
            "inputs": signals(&summary.inputs),
            "outputs": signals(&summary.outputs),
            "size": {
                "conjuncts": summary.conjuncts,
                "subformulas": summary.subformulas,
                "bytes": summary.bytes,
            },
            "fragment": fragment,
            "past_operators": summary.past_operators,
            "outside_gr": reasons.first(),
            "all_outside_gr": reasons,
        })
    }
}

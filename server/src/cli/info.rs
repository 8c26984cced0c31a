//! `tlsf info`

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tlsf_analysis::export::{self, Summary};
use tlsf_analysis::{Analysis, Diagnostic, InstanceTree, Overrides};
use tlsf_ltl::specification::{Info, Signal};
use tlsf_ltl::wording::{byte_size, counted, grouped};

use crate::cli::imported::FileCache;
use crate::cli::options::SpecificationOptions;
use crate::cli::report::{self, Report};
use crate::cli::{Failure, Outcome, batch, files, outputs};
use crate::lines::{Lines, Unit};
use crate::overrides;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders to search for .tlsf files, or - for stdin
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// For people or for programs
    #[arg(short, long, value_enum, default_value_t = InfoFormat::Human)]
    format: InfoFormat,
    #[command(flatten)]
    options: SpecificationOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum InfoFormat {
    Human,
    Json,
}

struct Facts {
    info: Info,
    summary: Summary,
    fragment: String,
    /// The line and the reason, for each conjunct.
    outside_gr: Vec<(u32, String)>,
    components: Vec<InstanceTree>,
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
    outputs::check_one(&paths, None)?;
    // The layout depends on the call, not on how many files a folder happens to hold.
    let is_alone = paths.len() == 1 && paths == arguments.paths;
    let mut unused = arguments.options.overrides();
    let (mut printed, mut broken) = (false, false);
    let cache = FileCache::new(arguments.options.limits());
    let job = |path: &Path| describe(arguments, &cache, path, is_alone);
    let (outcome, skipped) = batch::run(&paths, is_alone, job, |Described { text, overrides }| {
        unused.retain(|name, _| !overrides.contains_key(name));
        match text {
            Ok(text) if text.is_empty() => {}
            Ok(text) => {
                let gap = if printed && arguments.format == InfoFormat::Human { "\n" } else { "" };
                printed = true;
                files::print(format!("{gap}{text}"))?;
            }
            Err(errors) => {
                broken = true;
                report::print(&errors);
            }
        }
        Ok(())
    });
    outcome?;
    if !skipped.is_empty() {
        Err(Failure::Usage(format!("{} could not be read", counted(skipped.len() as u64, "file"))))
    } else if broken {
        Err(Failure::Specification)
    } else if let Some(name) = unused.keys().next() {
        Err(Failure::Usage(format!("unknown parameter `{name}`: none of the files has it")))
    } else {
        Ok(())
    }
}

/// Among several files, a parameter applies to those that have it.
fn describe(
    arguments: &Arguments,
    cache: &FileCache,
    path: &Path,
    is_alone: bool,
) -> Outcome<Described> {
    let (name, mut host) = cache.open(path)?;
    // A folder is searched for specifications, which their libraries are not.
    if host.analysis().is_library() && !arguments.paths.iter().any(|named| named == path) {
        return Ok(Described { text: Ok(String::new()), overrides: Overrides::new() });
    }
    let given = arguments.options.overrides();
    let overrides = if is_alone { given } else { overrides::known(&host, given) };
    host.set_parameters(overrides.clone())
        .map_err(|unknown| Failure::Usage(format!("{name}: {unknown}")))?;
    let analysis = host.into_analysis();
    let text = match (facts(&analysis), arguments.format) {
        (Ok(facts), InfoFormat::Human) => Ok(facts.human(if is_alone { "" } else { &name })),
        (Ok(facts), InfoFormat::Json) if is_alone => Ok(format!("{:#}\n", facts.json())),
        (Ok(facts), InfoFormat::Json) => {
            let mut object = facts.json();
            object["file"] = name.into();
            Ok(format!("{object}\n"))
        }
        (Err(errors), _) => Err(Report::new(&name, &analysis).with_causes(&errors)),
    };
    Ok(Described { text, overrides })
}

fn facts(analysis: &Analysis) -> Result<Facts, Vec<Diagnostic>> {
    let mut summary = export::summary(analysis)?;
    summary.outputs.retain(|output| !output.is_internal);
    let (fragment, outside_gr) = match &summary.reactivity {
        Ok(level) => (format!("GR({level})"), Vec::new()),
        Err(reasons) => {
            let lines = Lines::new(analysis.text().clone(), Unit::Characters);
            let place = |it: &Diagnostic| (lines.line_of(it.range.start()) + 1, it.message.clone());
            let logic = if summary.finite { "LTLf" } else { "LTL" };
            (logic.to_owned(), reasons.iter().map(place).collect())
        }
    };
    let components = analysis.instance_trees();
    Ok(Facts { info: export::fields(analysis), summary, fragment, outside_gr, components })
}

/// A line for each instance, with branches to those inside it. `trunk` starts each line.
fn draw(instances: &[InstanceTree], trunk: Option<&str>, text: &mut String) {
    for (index, InstanceTree { name, file, parameters, latches, components }) in
        instances.iter().enumerate()
    {
        let (branch, below) = match trunk {
            None => Default::default(),
            Some(trunk) if index + 1 < instances.len() => {
                (format!("{trunk}|- "), format!("{trunk}|  "))
            }
            Some(trunk) => (format!("{trunk}`- "), format!("{trunk}   ")),
        };
        let mut facts =
            Vec::from_iter(parameters.iter().map(|(name, value)| format!("{name} = {value}")));
        facts.extend(latches.map(|count| match count {
            1 => "1 latch".to_owned(),
            _ => format!("{} latches", grouped(count as u64)),
        }));
        let facts =
            if facts.is_empty() { String::new() } else { format!(" ({})", facts.join(", ")) };
        *text += &format!("{branch}{name}: {file}{facts}\n");
        draw(components, Some(&below), text);
    }
}

fn instance_json(instance: &InstanceTree) -> Value {
    let parameters = instance.parameters.iter().map(|(name, value)| (name.as_str(), *value));
    json!({
        "name": instance.name,
        "file": instance.file,
        "parameters": Value::from_iter(parameters),
        "latches": instance.latches,
        "components": Value::from_iter(instance.components.iter().map(instance_json)),
    })
}

impl Facts {
    fn human(&self, file: &str) -> String {
        let Facts { info, summary, fragment, outside_gr, components } = self;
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
        let mut tree = String::new();
        draw(components, None, &mut tree);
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
            ("Components:", tree),
            ("Size:", size),
            ("Fragment:", format!("{fragment}{past}{reasons}")),
        ];
        let mut text = String::new();
        for (label, value) in rows {
            for (index, line) in value.trim().lines().enumerate() {
                // A title must not send commands to the terminal.
                let line = if label == "Components:" { line } else { line.trim() };
                let line = line.replace(char::is_control, " ");
                text += format!("{:13}{line}", if index == 0 { label } else { "" }).trim_end();
                text += "\n";
            }
        }
        text
    }

    fn json(&self) -> Value {
        let Facts { info, summary, fragment, outside_gr, components } = self;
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
        let parameters = summary.parameters.iter().map(|(name, value)| (name.as_str(), *value));
        let reason = |(line, message): &(u32, String)| json!({"line": line, "message": message});
        let reasons = Vec::from_iter(outside_gr.iter().map(reason));
        let mut object = json!({
            "title": info.title,
            "description": info.description,
            "semantics": info.semantics.to_string(),
            "target": info.target.to_string(),
            "tags": info.tags,
            "parameters": Value::from_iter(parameters),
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
        });
        if !components.is_empty() {
            object["components"] = components.iter().map(instance_json).collect();
        }
        object
    }
}

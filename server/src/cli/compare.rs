//! `tlsf compare`: whether two specifications allow the same traces.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};
use tlsf_analysis::{Family, Host, Overrides, Sweep, comparison_summary, comparison_text};
use tlsf_solver::Allowance;
use tlsf_solver::queries::comparison::{Comparison, Difference, Relation, Version};
use tlsf_solver::verification::Violation;

use super::files::print_verdict;
use super::imported::FileCache;
use super::options::{LimitOptions, seconds, sweep};
use super::report::{Report, conjunct_json};
use super::{Failure, Outcome, files, outputs};
use crate::lines::{Lines, Unit};
use crate::overrides::{self, in_words};
use crate::search::{Source, Supervisor};

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification before the change, or - for stdin
    old: PathBuf,
    /// The specification after it, or - for stdin
    new: PathBuf,
    /// Set a parameter in the files that have it, or compare each of its values with 2,4,8 or 1..16;
    /// may be repeated
    #[arg(short, long = "parameter", value_name = "NAME=VALUE", value_parser = sweep)]
    parameters: Vec<Sweep>,
    /// How long to search, for each combination of parameter values
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    budget: Duration,
    #[arg(long, value_enum, default_value_t = ComparisonFormat::Text)]
    format: ComparisonFormat,
    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum ComparisonFormat {
    /// The relation on the first line, and a timing diagram of each difference
    Text,
    /// One object
    Json,
}

/// One of the two files.
struct Compared {
    name: String,
    host: Host,
    lines: Lines,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let paths = [arguments.old.as_path(), &arguments.new];
    if paths.into_iter().all(files::is_standard_stream) {
        return Err(Failure::Usage("only one of the two files can be stdin".to_owned()));
    }
    outputs::check_one(&paths, None)?;
    let family = Family::new(&arguments.parameters).map_err(Failure::Usage)?;
    let cache = FileCache::new(arguments.limits.limits());
    let open = |path| {
        let (name, host) = cache.open(path)?;
        let lines = Lines::new(host.text().clone(), Unit::Characters);
        Ok(Compared { name, host, lines })
    };
    let mut versions = [open(paths[0])?, open(paths[1])?];
    let own = versions.each_ref().map(|version| family.restricted_to(&version.host.analysis()));
    let is_known = |name: &str| own.iter().flat_map(Family::names).any(|known| known == name);
    if let Some(name) = family.names().find(|name| !is_known(name)) {
        return Err(Failure::Usage(format!("unknown parameter `{name}`: neither file has it")));
    }

    let mut members = Vec::new();
    for values in family.members() {
        let [old, new] = versions.each_mut().map(|version| version.source(&values));
        let supervisor = Supervisor { allowance: Allowance::of(arguments.budget), observer: &() };
        members.push((values, supervisor.compare(old?, new?)));
    }
    let relation =
        members.iter().map(|it| it.1.relation).fold(Relation::Equivalent, Relation::join);
    let answer = match arguments.format {
        ComparisonFormat::Text => format!("{}\n{}", relation.keyword(), text(&members, &versions)),
        ComparisonFormat::Json if members.len() == 1 => {
            format!("{}\n", json(&members[0], &versions))
        }
        ComparisonFormat::Json => {
            let members: Value = members.iter().map(|member| json(member, &versions)).collect();
            let result = relation.keyword().to_lowercase();
            format!("{}\n", json!({"result": result, "members": members}))
        }
    };
    let verdict = match relation {
        Relation::Equivalent => Ok(()),
        Relation::Unknown => Err(Failure::Undecided),
        _ => Err(Failure::Specification),
    };
    print_verdict(&answer, verdict)
}

impl Compared {
    /// Fails if it has errors under these values.
    fn source(&mut self, values: &Overrides) -> Outcome<Source> {
        let (name, own) = (&self.name, overrides::known(&self.host, values.clone()));
        let setting = if own.is_empty() { None } else { Some(in_words(&own)) };
        self.host.set_parameters(own).map_err(|it| Failure::Usage(format!("{name}: {it}")))?;
        let analysis = self.host.analysis();
        analysis.comparand().map(|_| Source::of(&analysis)).map_err(|mut errors| {
            if let Some(setting) = setting {
                errors.iter_mut().for_each(|error| error.message += &format!(" (for {setting})"));
            }
            Report::new(name, &analysis).refuse(&errors)
        })
    }
}

fn names(versions: &[Compared; 2]) -> [&str; 2] {
    versions.each_ref().map(|version| version.name.as_str())
}

/// For a family: a line for each member, and the details of the first with each relation.
fn text(members: &[(Overrides, Comparison)], versions: &[Compared; 2]) -> String {
    let line_of = |version: Version, offset| versions[version as usize].lines.line_of(offset);
    let details = |comparison| comparison_text(comparison, names(versions), line_of);
    if let [(_, only)] = members {
        return details(only);
    }
    let (mut table, mut shown, mut seen) =
        (String::new(), String::new(), vec![Relation::Equivalent]);
    for (values, comparison) in members {
        table += &format!("{}: {}\n", in_words(values), comparison.relation.keyword());
        if !seen.contains(&comparison.relation) {
            seen.push(comparison.relation);
            shown += &format!("\nFor {}:\n{}", in_words(values), details(comparison));
        }
    }
    table + &shown
}

fn json((values, comparison): &(Overrides, Comparison), versions: &[Compared; 2]) -> Value {
    let difference = |it: &Difference| {
        let places = |violations: &[Violation], version: Version| -> Value {
            let lines = &versions[version as usize].lines;
            violations.iter().map(|it| conjunct_json(it.section, &it.origin, lines)).collect()
        };
        json!({
            "allowed_by": if it.allowed_by == Version::Old { "old" } else { "new" },
            "trace": it.diagram.json(),
            "violations": places(&it.violations, it.allowed_by.other()),
            "broken_assumptions": places(&it.broken_assumptions, it.allowed_by),
        })
    };
    json!({
        "result": comparison.relation.keyword().to_lowercase(),
        "message": comparison_summary(comparison, names(versions)),
        "parameters": values,
        "assumptions_changed": comparison.assumptions_changed,
        "guarantees_changed": comparison.guarantees_changed,
        "differences": comparison.differences.iter().map(difference).collect::<Value>(),
    })
}

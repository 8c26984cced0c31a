//! The commands that look for contradictions and traces.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Value, json};
use tlsf_analysis::Host;
use tlsf_ltl::specification::{Origin, Section, Specification};
use tlsf_solver::Budget;
use tlsf_solver::satisfiability::{Search, find_trace};

use super::options::{Opened, SpecificationOptions};
use super::{Failure, Outcome, files, report};
use crate::lines::{Lines, Unit};

pub const DEFAULT_BUDGET: &str = "5";

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Show a short run that satisfies the assumptions and guarantees, or the lines that forbid one
    #[command(after_help = "Exits with 0 only if a trace is found.")]
    Trace(Arguments),
}

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    file: PathBuf,
    /// A formula that must hold in the first step too, such as 'F (g[0] && g[1])'
    #[arg(long, value_name = "EXPR")]
    such_that: Option<String>,
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Replace this file instead of printing
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How long to search
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = DEFAULT_BUDGET)]
    budget: Duration,
    #[command(flatten)]
    options: SpecificationOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    /// A timing diagram
    Text,
    /// One object, also when there is no trace
    Json,
    /// A value change dump, for waveform viewers
    Vcd,
    /// A timing diagram as a picture
    Svg,
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    let seconds = seconds.ok_or("write a number of seconds above 0, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn run(Command::Trace(arguments): Command) -> Outcome {
    let output = arguments.output.as_deref();
    files::refuse_to_overwrite(&arguments.file, output)?;
    let Opened { name, analysis } = arguments.options.open(&arguments.file)?;
    let budget = Budget::new(arguments.budget, &|| false);
    let mut specification = analysis
        .specification_before_naming()
        .map_err(|errors| report::refuse(&name, analysis, &errors))?;
    let evaluate = |text: &String| {
        analysis.extra_formula(text, &mut specification).map_err(|errors| {
            let source = Host::new(text.clone(), analysis.limits()).into_analysis();
            report::show("--such-that", &source, &errors);
            Failure::Call("the formula after --such-that has errors".to_owned())
        })
    };
    let condition = arguments.such_that.as_ref().map(evaluate).transpose()?;
    let search = find_trace(&specification, condition, &budget);

    let lines = Lines::new(analysis.text().clone(), Unit::Characters);
    let text =
        || tlsf_analysis::search_text(&search, &specification, |offset| lines.line_of(offset));
    let answer = match (&search, arguments.format) {
        (_, Format::Json) => format!("{}\n", json(&search, &specification, &lines)),
        (Search::Found(diagram), Format::Text) => diagram.text(),
        (Search::Found(diagram), Format::Vcd) => diagram.vcd(),
        (Search::Found(diagram), Format::Svg) => diagram.svg(),
        (_, Format::Text) if output.is_none() => text(),
        _ => {
            report::error(text().trim_end());
            return Err(Failure::Specification);
        }
    };
    match files::write(output, |out| out.write_all(answer.as_bytes())) {
        Ok(()) | Err(Failure::ClosedPipe) if !matches!(search, Search::Found(_)) => {
            Err(Failure::Specification)
        }
        written => written,
    }
}

/// Prints the answer. The verdict is the outcome also if nobody reads it.
pub fn print_verdict(answer: &str, verdict: Outcome) -> Outcome {
    match files::write(None, |out| out.write_all(answer.as_bytes())) {
        Ok(()) | Err(Failure::ClosedPipe) => verdict,
        Err(failure) => Err(failure),
    }
}

pub fn conjunct_json(section: Section, origin: &Origin, lines: &Lines) -> Value {
    let (line, column) = lines.position(origin.item.start());
    json!({
        "line": line + 1,
        "column": column + 1,
        "section": section.keyword(),
        "bindings": origin.bindings.as_str(),
    })
}

fn json(search: &Search, specification: &Specification, lines: &Lines) -> Value {
    let member = |&at: &usize| {
        let conjunct = &specification.conjuncts[at];
        conjunct_json(conjunct.section, &conjunct.origin, lines)
    };
    match search {
        Search::Found(diagram) => {
            let mut object = diagram.json();
            object["result"] = "found".into();
            object
        }
        Search::Contradictory(conflict) | Search::Forbidden(conflict) => json!({
            "result": "none",
            "conflict": conflict.conjuncts.iter().map(member).collect::<Value>(),
            "needs_condition": matches!(search, Search::Forbidden(_)),
            "minimal": conflict.minimal,
        }),
        Search::Undecided(halt) => json!({"result": "undecided", "message": halt.to_string()}),
    }
}

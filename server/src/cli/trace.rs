//! `tlsf trace`: a run of a specification, or the lines that forbid one.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tlsf_analysis::RunAnswer;
use tlsf_solver::Allowance;

use super::options::{SpecificationOptions, seconds};
use super::outputs::{self, Output};
use super::report::{Report, conjunct_json};
use super::{Failure, Outcome, files, report};
use crate::lines::Lines;
use crate::search::jobs::Trace;
use crate::search::{Refusal, Supervisor};

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    file: PathBuf,
    /// A formula that must hold in the first step too, such as 'F (g[0] && g[1])'
    #[arg(long, value_name = "EXPR")]
    such_that: Option<String>,
    #[arg(long, value_enum, default_value_t = TraceFormat::Text)]
    format: TraceFormat,
    /// Replace this file instead of printing
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How long to search
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "5")]
    budget: Duration,
    #[command(flatten)]
    options: SpecificationOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum TraceFormat {
    /// A timing diagram
    Text,
    /// One object, also when there is no trace
    Json,
    /// A value change dump, for waveform viewers
    Vcd,
    /// A timing diagram as a picture
    Svg,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let output = arguments.output.as_deref();
    outputs::check_one(&[&arguments.file], output)?;
    let (file, started) = (arguments.options.read(&arguments.file)?, Instant::now());
    let job = Trace { source: file.source.clone(), such_that: arguments.such_that.clone() };
    let supervisor = Supervisor { allowance: Allowance::of(arguments.budget), observer: &() };
    let run = supervisor.trace(&job).map_err(|refusal| match (refusal, job.such_that) {
        (Refusal::ConditionErrors(errors), Some(text)) => {
            Report::of_text("--such-that", text.into()).show(&errors);
            Failure::Usage("the formula after --such-that has errors".to_owned())
        }
        (refusal, _) => file.refuse(refusal),
    })?;

    let lines = file.report().lines;
    let text = || run.text(|offset| lines.line_of(offset));
    let answer = match (&run, arguments.format) {
        (_, TraceFormat::Json) => format!("{}\n", json(&run, &lines)),
        (RunAnswer::Found(diagram), TraceFormat::Text) => diagram.text(),
        (RunAnswer::Found(diagram), TraceFormat::Vcd) => diagram.vcd(),
        (RunAnswer::Found(diagram), TraceFormat::Svg) => diagram.svg(),
        (_, TraceFormat::Text) if output.is_none() => text(),
        _ => {
            report::error(text().trim_end());
            return Err(Failure::Specification);
        }
    };
    let content = Output::new(output, |out| out.write_all(answer.as_bytes()));
    let time_left = arguments.budget.saturating_sub(started.elapsed());
    files::despite_closed_pipe(outputs::write_in_time(output, time_left, [content]))?;
    if let RunAnswer::Found(_) = run { Ok(()) } else { Err(Failure::Specification) }
}

fn json(run: &RunAnswer, lines: &Lines) -> Value {
    match run {
        RunAnswer::Found(diagram) => {
            let mut object = diagram.json();
            object["result"] = "found".into();
            object
        }
        RunAnswer::Impossible { conflict, minimal, needs_condition, .. } => json!({
            "result": "none",
            "conflict": Value::from_iter(conflict.iter().map(|it| conjunct_json(it.0, &it.1, lines))),
            "needs_condition": needs_condition,
            "minimal": minimal,
        }),
        RunAnswer::Undecided(halt) => json!({"result": "undecided", "message": halt.to_string()}),
    }
}

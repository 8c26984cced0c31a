//! `tlsf info`

use std::path::PathBuf;

use serde_json::json;
use tlsf_analysis::Diagnostic;
use tlsf_analysis::export::{self, Summary};
use tlsf_ltl::specification::{Info, Signal};
use tlsf_ltl::wording::{byte_size, counted};

use super::print;
use crate::cli::options::{Opened, SpecificationOptions};
use crate::cli::{Outcome, files, report};
use crate::lines::{Lines, Unit};

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    file: PathBuf,
    /// For people or for programs
    #[arg(short, long, value_enum, default_value_t = Format::Human)]
    format: Format,
    #[command(flatten)]
    options: SpecificationOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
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

pub fn run(arguments: &Arguments) -> Outcome {
    files::refuse_to_overwrite(&arguments.file, None)?;
    let Opened { name, analysis } = arguments.options.open(&arguments.file)?;
    let summary =
        export::summary(analysis).map_err(|errors| report::refuse(&name, analysis, &errors))?;
    let (fragment, outside_gr) = match &summary.reactivity {
        Ok(level) => (format!("GR({level})"), Vec::new()),
        Err(reasons) => {
            let lines = Lines::new(analysis.text().clone(), Unit::Characters);
            let place = |it: &Diagnostic| (lines.line_of(it.range.start()) + 1, it.message.clone());
            let logic = if summary.finite { "LTLf" } else { "LTL" };
            (logic.to_owned(), reasons.iter().map(place).collect())
        }
    };
    let facts = Facts { info: export::fields(analysis), summary, fragment, outside_gr };
    print(&match arguments.format {
        Format::Human => facts.human(),
        Format::Json => facts.json(),
    })
}

impl Facts {
    fn human(&self) -> String {
        let Facts { info, summary, fragment, outside_gr } = self;
        let declaration = |signal: &Signal| match signal.width {
            Some(width) => format!("{}[{width}]", signal.name),
            None => signal.name.to_string(),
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

    fn json(&self) -> String {
        let Facts { info, summary, fragment, outside_gr } = self;
        let signals = |list: &[Signal]| -> Vec<_> {
            list.iter().map(|it| json!({"name": it.name.as_str(), "width": it.width})).collect()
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
        let object = json!({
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
        });
        format!("{object:#}\n")
    }
}

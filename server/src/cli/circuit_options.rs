//! The flags of the commands that write or read a circuit.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use tlsf_analysis::{Host, export};
use tlsf_ltl::export::scope::module_name;
use tlsf_ltl::specification::{Machine, Semantics};
use tlsf_solver::circuit::{CircuitFormat, CircuitStyle};

use super::conversion::{parse_machine, parse_semantics};
use super::options::NamedSource;
use super::{Failure, Outcome, files, outputs, report};
use crate::atomic::folder_of;

// Where and how a circuit is written.
#[derive(clap::Args)]
pub struct CircuitOutput {
    /// How to write the circuit [default: by the ending of OUT, or else aag]
    #[arg(long, value_parser = formats())]
    format: Option<CircuitFormat>,
    /// Write the circuit to this file instead of printing it
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Its name in Verilog, C and Python [default: controller, counter_strategy or monitor]
    #[arg(long, value_name = "NAME", value_parser = module_name)]
    module: Option<String>,
}

fn formats() -> impl TypedValueParser<Value = CircuitFormat> {
    let values = CircuitFormat::ALL.map(|it| PossibleValue::new(it.name()).help(it.description()));
    PossibleValuesParser::new(values).try_map(|name| CircuitFormat::named(&name).ok_or("no format"))
}

impl CircuitOutput {
    /// `None` for stdout.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| !files::is_standard_stream(path))
    }

    fn chosen_format(&self) -> Option<CircuitFormat> {
        self.format.or(self.path().and_then(CircuitFormat::of_file))
    }

    pub fn style(&self) -> CircuitStyle {
        let format = self.chosen_format().unwrap_or(CircuitFormat::AsciiAiger);
        CircuitStyle { format, module: self.module.clone() }
    }

    /// Finds before a long search what would make it useless.
    pub fn check(&self, input: &Path) -> Outcome {
        outputs::check_one(&[input], self.path())?;
        let Some(path) = self.path() else {
            if self.format == Some(CircuitFormat::BinaryAiger) && io::stdout().is_terminal() {
                let refusal = "binary AIGER is not for a terminal: name a file with `-o`";
                return Err(Failure::Usage(refusal.to_owned()));
            }
            return Ok(());
        };
        if path.is_dir() || !folder_of(path).is_dir() {
            let reason = if path.is_dir() { "it is a folder" } else { "its folder does not exist" };
            return Err(Failure::Usage(format!("cannot write {}: {reason}", path.display())));
        }
        if let (None, Some(ending)) = (self.chosen_format(), path.extension()) {
            report::note(&format!(
                "`.{}` is the ending of no format, so ASCII AIGER is written; `--format` chooses",
                ending.display()
            ));
        }
        Ok(())
    }
}

// The fields of INFO that choose the game.
#[derive(clap::Args)]
pub struct GameOptions {
    /// Read the file as if SEMANTICS said this, such as Mealy,Strict
    #[arg(long, value_parser = parse_semantics)]
    pub semantics: Option<Semantics>,
    /// Read the file as if TARGET said this: Mealy or Moore
    #[arg(long, value_parser = parse_machine)]
    pub target: Option<Machine>,
}

impl GameOptions {
    /// Evaluation itself depends on SEMANTICS, so the text is changed.
    pub fn applied_to(&self, mut file: NamedSource) -> NamedSource {
        if self.semantics.is_some() || self.target.is_some() {
            let parsed =
                Host::new(file.source.text.to_string(), file.source.limits).into_analysis();
            file.source.text =
                Arc::new(export::overridden_source(&parsed, self.semantics, self.target));
        }
        file
    }
}

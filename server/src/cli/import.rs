//! `tlsf import`

use std::path::PathBuf;
use std::sync::Arc;

use tlsf_analysis::import::{ImportError, Partition, import};
use tlsf_ltl::specification::Semantics;

use super::conversion::parse_semantics;
use crate::cli::files::{self, Input};
use crate::cli::options::LimitOptions;
use crate::cli::report::{self, Report};
use crate::cli::{Failure, Outcome, outputs};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("partition").required(true).multiple(true))]
pub struct Arguments {
    /// One LTL formula in Spot's syntax, or - for stdin
    file: PathBuf,
    /// The inputs: names or /patterns/, with commas. Without --outs, the rest are outputs
    #[arg(long, value_name = "LIST", group = "partition")]
    ins: Vec<String>,
    /// The outputs, likewise. Without --ins, the rest are inputs
    #[arg(long, value_name = "LIST", group = "partition")]
    outs: Vec<String>,
    /// A file with the lines `.inputs ...` and `.outputs ...`
    #[arg(long, value_name = "FILE", group = "partition", conflicts_with_all = ["ins", "outs"])]
    part_file: Option<PathBuf>,
    /// What SEMANTICS is to say, such as Moore or Finite,Mealy
    #[arg(long, value_parser = parse_semantics, default_value = "Mealy")]
    semantics: Semantics,
    /// Replace this file instead of printing
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    limits: LimitOptions,
}

impl Arguments {
    fn partition(&self) -> Outcome<Partition> {
        let Some(path) = &self.part_file else {
            let [ins, outs] =
                [&self.ins, &self.outs].map(|it| (!it.is_empty()).then(|| it.join(",")));
            return Partition::of_lists(ins.as_deref(), outs.as_deref()).map_err(Failure::Usage);
        };
        if files::is_standard_stream(path) && files::is_standard_stream(&self.file) {
            return Err(Failure::Usage(
                "only one of the formula and the partition can be stdin".into(),
            ));
        }
        let limits = self.limits.limits();
        let Input { name, text, .. } = files::read(path, limits)?;
        let partition = match text.len() > limits.file_size as usize {
            true => Err("it is over the file size limit, which `--max-file-size` raises".into()),
            false => Partition::of_file(&text),
        };
        partition.map_err(|fault| files::cannot_read(name, fault))
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (file, output) = (arguments.file.as_path(), arguments.output.as_deref());
    let inputs: Vec<_> = [file].into_iter().chain(arguments.part_file.as_deref()).collect();
    outputs::check_one(&inputs, output)?;
    let (partition, limits) = (arguments.partition()?, arguments.limits.limits());
    let Input { name, text, .. } = files::read(file, limits)?;
    let named = [Some(file), output].into_iter().flatten().find(|path| !outputs::is_stream(path));
    let title =
        named.and_then(|path| path.file_stem()).map_or("Formula".into(), |it| it.to_string_lossy());
    match import(&text, &title, &partition, arguments.semantics, limits) {
        Ok(imported) => {
            imported.notes.iter().for_each(|note| report::note(note));
            files::write(output, |out| out.write_all(imported.text.as_bytes()))
        }
        Err(ImportError::Partition(message)) => Err(Failure::Usage(message)),
        Err(ImportError::Formula(error)) => {
            Err(Report::of_text(&name, Arc::new(text)).refuse(&[error]))
        }
    }
}

//! `tlsf convert`

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use tlsf_analysis::export;
use tlsf_ltl::export::scope::module_name;
use tlsf_ltl::export::{FORMATS, Format, Naming, Options, Parentheses};
use tlsf_ltl::specification::Semantics;
use tlsf_ltl::transform::{Direction, Transformations};

use super::circuit_options::GameOptions;
use super::conversion::{parse_semantics, partition};
use super::options::SpecificationOptions;
use super::outputs::{self, Output};
use super::report::Report;
use super::{Failure, Outcome};

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    file: PathBuf,
    /// What to write
    #[arg(short, long, value_parser = formats())]
    format: &'static Format,
    /// Replace this file instead of printing
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Also list the inputs and outputs in this file
    #[arg(long, value_name = "FILE")]
    part_file: Option<PathBuf>,
    #[command(flatten)]
    game: GameOptions,
    /// Rewrite the formulas to pose the same problem under these semantics
    #[arg(long, value_name = "SEMANTICS", value_parser = parse_semantics)]
    to_semantics: Option<Semantics>,
    #[command(flatten)]
    options: SpecificationOptions,
    #[command(flatten)]
    writing: Writing,
    #[command(flatten)]
    rewrites: Rewrites,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Writing")]
struct Writing {
    /// Which parentheses to write
    #[arg(short, long, value_enum, default_value_t = Mode::Pretty)]
    mode: Mode,
    /// Put names in double quotes
    #[arg(long)]
    quote: bool,
    /// What stands between a bus and an index
    #[arg(long, value_name = "TEXT", default_value_t = Naming::default().bus_delimiter)]
    bus_delimiter: String,
    /// What stands for ' in names
    #[arg(long, value_name = "TEXT", default_value_t = Naming::default().prime_symbol)]
    prime_symbol: String,
    /// What stands for @ in names
    #[arg(long, value_name = "TEXT", default_value_t = Naming::default().at_symbol)]
    at_symbol: String,
    /// The name of the module in the format sva [default: specification]
    #[arg(long, value_name = "NAME", value_parser = module_name)]
    module: Option<String>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Transformations")]
struct Rewrites {
    /// Simplify the formulas
    #[arg(long, value_enum, value_name = "STRENGTH")]
    simplify: Option<Strength>,
    /// Move negations to the signals
    #[arg(long)]
    negation_normal_form: bool,
    /// Push these operators inwards
    #[arg(long, value_enum, value_name = "OPERATORS", value_delimiter = ',')]
    push: Vec<Movable>,
    /// Pull these operators outwards
    #[arg(long, value_enum, value_name = "OPERATORS", value_delimiter = ',')]
    pull: Vec<Movable>,
    /// Write these operators in terms of others
    #[arg(long, value_enum, value_name = "OPERATORS", value_delimiter = ',')]
    remove: Vec<Removable>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Mode {
    /// Only those that TLSF or the target tool needs
    Pretty,
    /// Around every subformula
    Fully,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Strength {
    Weak,
    Strong,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
#[value(rename_all = "verbatim")]
enum Movable {
    G,
    F,
    X,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
#[value(rename_all = "verbatim")]
enum Removable {
    W,
    R,
    F,
    G,
    #[value(name = "derived")]
    Derived,
}

fn formats() -> impl TypedValueParser<Value = &'static Format> {
    let values = FORMATS.iter().map(|it| PossibleValue::new(it.name).help(it.description));
    PossibleValuesParser::new(values).try_map(|name| Format::named(&name))
}

impl Rewrites {
    fn transformations(&self) -> Result<Transformations, String> {
        let direction = |op| match (self.push.contains(&op), self.pull.contains(&op)) {
            (true, true) => Err(format!("`{op:?}` cannot be both pushed and pulled")),
            (true, false) => Ok(Some(Direction::Inwards)),
            (false, pulled) => Ok(pulled.then_some(Direction::Outwards)),
        };
        Ok(Transformations {
            weak_simplify: self.simplify == Some(Strength::Weak),
            strong_simplify: self.simplify == Some(Strength::Strong),
            compact: false,
            negation_normal_form: self.negation_normal_form,
            globally: direction(Movable::G)?,
            finally: direction(Movable::F)?,
            next: direction(Movable::X)?,
            no_weak_until: self.remove.contains(&Removable::W),
            no_release: self.remove.contains(&Removable::R),
            no_finally: self.remove.contains(&Removable::F),
            no_globally: self.remove.contains(&Removable::G),
            no_derived: self.remove.contains(&Removable::Derived),
        })
    }
}

impl Arguments {
    fn export_options(&self) -> Result<Options, String> {
        let Writing { mode, quote, bus_delimiter, prime_symbol, at_symbol, module } = &self.writing;
        let options = Options {
            parentheses: if *mode == Mode::Fully { Parentheses::All } else { Parentheses::Few },
            quote: *quote,
            naming: Naming {
                bus_delimiter: bus_delimiter.clone(),
                prime_symbol: prime_symbol.clone(),
                at_symbol: at_symbol.clone(),
            },
            semantics: self.to_semantics,
            target: self.game.target,
            module: module.clone(),
            transformations: self.rewrites.transformations()?,
            ..Options::new(self.format)
        };
        options.check().map(|()| options)
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let options = arguments.export_options().map_err(Failure::Usage)?;
    let (output, part_file) = (arguments.output.as_deref(), arguments.part_file.as_deref());
    let written: Vec<_> = [outputs::or_stdout(output)].into_iter().chain(part_file).collect();
    outputs::check(&[&arguments.file], &written)?;
    let (name, analysis) = arguments.options.open(&arguments.file)?;
    // Evaluation itself depends on SEMANTICS, so the text is changed and read again.
    let reread = arguments.game.semantics.map(|semantics| {
        let text = export::overridden_source(analysis, Some(semantics), None);
        analysis.with_text(text)
    });
    let analysis = reread.as_ref().unwrap_or(analysis);
    let report = Report::new(&name, analysis);
    let refuse = |errors: Vec<_>| report.refuse(&errors);
    let converted = export::export(analysis, &options).map_err(refuse)?;
    report.show(&analysis.surprising_groupings());
    report.show(analysis.ignored_text().as_slice());
    report.show(&converted.warnings);
    let names = part_file.map(|_| export::signal_names(analysis, &options));
    let names = names.transpose().map_err(refuse)?;
    let partition = part_file.zip(names.as_ref()).map(|(path, names)| partition(path, names));
    let formula = Output::new(output, |out| converted.output.write(out));
    outputs::write_all(partition.into_iter().chain([formula]))
}

//! The flags that several commands share.

use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use tlsf_analysis::{Analysis, Limits, Overrides, Sweep};

use super::imported::FileCache;
use super::report::Report;
use super::{Failure, Outcome, report};
use crate::search::{Refusal, Source};

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitOptions {
    /// The largest file to read, in bytes or with K, M or G
    #[arg(long, value_name = "BYTES", value_parser = byte_count::<u32>, default_value = "64M")]
    max_file_size: u32,
    /// How deep brackets and calls may nest
    #[arg(long, value_name = "N", default_value_t = Limits::default().depth)]
    max_depth: u32,
    /// The evaluation steps that one item may take
    #[arg(long, value_name = "N", default_value_t = Limits::default().steps)]
    max_steps: u64,
    /// The largest output to write, in bytes or with K, M or G
    #[arg(long, value_name = "BYTES", value_parser = byte_count::<u64>, default_value = "1G")]
    max_output_size: u64,
}

impl LimitOptions {
    pub fn limits(&self) -> Limits {
        Limits {
            file_size: self.max_file_size,
            depth: self.max_depth,
            steps: self.max_steps,
            output_size: self.max_output_size,
        }
    }
}

// How to read one specification.
#[derive(clap::Args)]
pub struct SpecificationOptions {
    /// Set a parameter; may be repeated
    #[arg(short, long = "parameter", value_name = "NAME=VALUE", value_parser = parameter)]
    parameters: Vec<(String, i64)>,
    #[command(flatten)]
    limits: LimitOptions,
}

impl SpecificationOptions {
    pub fn open(&self, path: &Path) -> Outcome<(String, &'static Analysis)> {
        open(path, self.overrides(), self.limits())
    }

    /// Reads a file, or stdin for `-`, without expanding it, for a search.
    pub fn read(&self, path: &Path) -> Outcome<NamedSource> {
        let (limits, overrides, asked) = (self.limits(), Overrides::new(), self.overrides());
        let (name, text, imports) = FileCache::new(limits).text_and_imports(path)?;
        Ok(NamedSource { name, source: Source { text, imports, limits, overrides, asked } })
    }

    pub fn limits(&self) -> Limits {
        self.limits.limits()
    }

    pub fn overrides(&self) -> Overrides {
        self.parameters.iter().map(|(name, value)| (name.into(), *value)).collect()
    }
}

pub struct NamedSource {
    /// What messages call the file.
    pub name: String,
    pub source: Source,
}

impl NamedSource {
    pub fn report(&self) -> Report<'_> {
        Report::of_file(&self.name, self.source.text.clone(), self.source.imports.clone())
    }

    /// Says why on stderr, or leaves that to the failure.
    pub fn refuse(&self, refusal: Refusal) -> Failure {
        match refusal {
            Refusal::Errors(errors) | Refusal::ConditionErrors(errors) => {
                self.report().refuse(&errors)
            }
            Refusal::UnknownParameter(message) => {
                Failure::Usage(format!("{}: {message}", self.name))
            }
            Refusal::Usage(message) => Failure::Usage(message),
            Refusal::Fault(message) => {
                report::error(&message);
                Failure::Undecided
            }
        }
    }
}

/// Reads a file, or stdin for `-`. Gives what messages call it too. The analysis is leaked: the
/// process ends soon, which frees it faster than dropping it would.
pub fn open(
    path: &Path,
    overrides: Overrides,
    limits: Limits,
) -> Outcome<(String, &'static Analysis)> {
    let (name, mut host) = FileCache::new(limits).open(path)?;
    if !overrides.is_empty() {
        host.set_parameters(overrides).map_err(|it| Failure::Usage(format!("{name}: {it}")))?;
    }
    Ok((name, Box::leak(Box::new(host.into_analysis()))))
}

fn number(text: &str) -> Result<i64, String> {
    let number = text.trim().parse().ok().filter(|&number| number >= 0);
    number.ok_or_else(|| format!("`{text}` is not a number from 0 to {}", i64::MAX))
}

pub fn parameter(text: &str) -> Result<(String, i64), String> {
    let (name, ranges) = sweep(text)?;
    let first = *ranges[0].start();
    if ranges == [first..=first] {
        return Ok((name, first));
    }
    Err(format!(
        "this command takes one value, such as `{name}={first}`; `tlsf check` and `tlsf compare` \
         take a range or a list"
    ))
}

/// `n=4`, `n=1..16` with both ends included, or a list of those such as `n=1..3,8`.
pub fn sweep(text: &str) -> Result<Sweep, String> {
    let (name, values) = text.split_once('=').ok_or("write it as NAME=VALUE, such as `n=4`")?;
    if values.split(',').skip(1).any(|value| value.contains('=')) {
        return Err("give each parameter its own flag".into());
    }
    let ranges = values.split(',').map(range).collect::<Result<_, _>>()?;
    Ok((name.trim().to_owned(), ranges))
}

fn range(text: &str) -> Result<RangeInclusive<i64>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let range = number(first)?..=number(last)?;
    if range.is_empty() { Err(format!("the range {text} is empty")) } else { Ok(range) }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    let seconds = seconds.ok_or("write a number of seconds above 0, such as 30 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn byte_count<T: TryFrom<u64>>(text: &str) -> Result<T, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.trim_end_matches("iB") {
        "" => 0,
        "K" => 10,
        "M" => 20,
        "G" => 30,
        _ => return Err("write a number of bytes, or one with K, M or G".into()),
    };
    let bytes = digits.parse::<u64>().map_err(|error| error.to_string())?.checked_mul(1 << shift);
    bytes.and_then(|bytes| T::try_from(bytes).ok()).ok_or_else(|| "that is too large".into())
}

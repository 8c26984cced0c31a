//! Converts a document for other tools, with the objections placed in its text.

mod items;
mod summary;
mod tlsf;

use std::time::Duration;

use tlsf_ltl::export::{Converted, Names, Options, sva};
use tlsf_ltl::gr::Meter;
use tlsf_solver::{Allowance, Budget};

pub use items::named_items;
pub use summary::{Summary, fields, summary};
pub use tlsf::{lost_split, overridden_source};

use crate::{Analysis, Diagnostic};

pub struct Export {
    pub output: Converted,
    pub warnings: Vec<Diagnostic>,
}

/// The options must have passed [`Options::check`].
pub fn export(analysis: &Analysis, options: &Options) -> Result<Export, Vec<Diagnostic>> {
    let (limit, mut warnings) = (analysis.limits().output_size, Vec::new());
    let converted = if options.format.is_source() {
        analysis.check_before_naming()?;
        tlsf::full(analysis, options).and_then(|text| Converted::source(text, options, limit))
    } else if options.format.is_sva() {
        let specification = analysis.specification_before_naming()?;
        let items = named_items(analysis, &specification);
        let text = sva::module(specification, &items, options, &mut warnings);
        text.and_then(|text| Converted::source(text, options, limit))
    } else {
        let specification = analysis.specification_before_naming()?;
        metered(analysis, |meter| {
            Converted::new(specification, options, limit, &mut warnings, meter)
        })
    };
    analysis.check_cancelled();
    let warnings = warnings.into_iter().map(|objection| analysis.locate(objection)).collect();
    Ok(Export {
        output: converted.map_err(|objection| vec![analysis.locate(objection)])?,
        warnings: analysis.without_silenced(warnings),
    })
}

/// The check for GR(k) has the limit of steps as its effort, so that its answer is the same in every run.
fn metered<T>(analysis: &Analysis, work: impl FnOnce(Meter) -> T) -> T {
    let unwind_if_cancelled = || {
        analysis.check_cancelled();
        false
    };
    let budget = Budget::new(Allowance::of(Duration::MAX), &unwind_if_cancelled)
        .with_effort(analysis.limits().steps);
    work(&|effort| budget.spend(effort).is_ok())
}

pub fn signal_names(analysis: &Analysis, options: &Options) -> Result<Names, Vec<Diagnostic>> {
    tlsf_ltl::export::signal_names(analysis.specification_before_naming()?, options)
        .map_err(|objection| vec![analysis.locate(objection)])
}

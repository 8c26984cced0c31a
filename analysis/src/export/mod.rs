//! Converts a document for other tools, with the objections placed in its text.

mod summary;
mod tlsf;

use tlsf_ltl::export::{Converted, Names, Options};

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
    } else {
        Converted::new(analysis.specification_before_naming()?, options, limit, &mut warnings)
    };
    analysis.check_cancelled();
    let warnings = warnings.into_iter().map(|objection| analysis.locate(objection)).collect();
    Ok(Export {
        output: converted.map_err(|objection| vec![analysis.locate(objection)])?,
        warnings: analysis.without_silenced(warnings),
    })
}

pub fn signal_names(analysis: &Analysis, options: &Options) -> Result<Names, Vec<Diagnostic>> {
    tlsf_ltl::export::signal_names(analysis.specification_before_naming()?, options)
        .map_err(|objection| vec![analysis.locate(objection)])
}

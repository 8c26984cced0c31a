//! The format full, which is the source itself, and what plain expansion loses.

use tlsf_ltl::export::Options;
use tlsf_ltl::objection::{Ground, Objection};
use tlsf_ltl::specification::{Machine, Semantics, Variant};
use tlsf_syntax::{Edit, Field};

use crate::hir::info;
use crate::{Analysis, Diagnostic};

/// The source with the parameters' overrides written into it, and with these fields if given.
pub fn overridden_source(
    analysis: &Analysis,
    semantics: Option<Semantics>,
    target: Option<Machine>,
) -> String {
    let field = |field, value: Option<String>| {
        Some(Edit::replace(info::field(analysis.parse(), field)?.value_range()?, value?))
    };
    let mut edits = analysis.override_edits();
    edits.extend(field(Field::Semantics, semantics.map(|it| it.to_string())));
    edits.extend(field(Field::Target, target.map(|it| it.to_string())));
    edits.sort_by_key(|edit| edit.range.start());
    Edit::apply_all(&edits, analysis.text())
}

pub(super) fn full(analysis: &Analysis, options: &Options) -> Result<String, Objection> {
    match (info::read(analysis.parse()).semantics, options.semantics) {
        (from, Some(to)) if from != to => {
            let message = format!(
                "converting from {from} to {to} rewrites formulas, which the format full keeps as \
                 written; use basic"
            );
            Err(Objection::new(Ground::CannotConvert, message).at_semantics())
        }
        _ => Ok(overridden_source(analysis, None, options.target)),
    }
}

/// A warning if plain expansion, which renames the sections but moves nothing, loses the split.
pub fn lost_split(analysis: &Analysis) -> Option<Diagnostic> {
    if info::semantics(analysis.parse())?.variant != Variant::Strict
        || !analysis.has_only_1_0_sections()
    {
        return None;
    }
    let message = "this strict file has the section names of TLSF 1.0, and basic TLSF the later ones, \
        under which initial conditions and safety assumptions mean something else; \
        `tlsf convert -f basic` keeps the meaning";
    let warning = analysis.locate(Objection::new(Ground::MayBeMisread, message).at_semantics());
    analysis.without_silenced(vec![warning]).pop()
}

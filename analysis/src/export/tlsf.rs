//! The two formats that are TLSF themselves.

use tlsf_syntax::{Edit, Field, is_past_letter};

use super::Options;
use super::meaning::{convert_semantics, map_formulas, split_strict_1_0};
use super::names::{Names, Naming};
use super::print::operator;
use super::problem::Problem;
use super::transform::{Banned, Plan};
use super::walk::rewrite;
use crate::formula::Node;
use crate::specification::{Machine, Semantics, Signal, Specification, Variant};
use crate::{Analysis, Code, Diagnostic, info};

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

pub(super) fn full(analysis: &Analysis, options: &Options) -> Result<String, Problem> {
    match (info::read(analysis.parse()).semantics, options.semantics) {
        (from, Some(to)) if from != to => {
            let message = format!(
                "converting from {from} to {to} rewrites formulas, which the format full keeps as \
                 written; use basic"
            );
            Err(Problem::new(Code::CannotConvert, message).at_semantics())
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
    let warning = Problem::new(Code::MayBeMisread, message).at_semantics().locate(analysis);
    analysis.without_silenced(vec![warning]).pop()
}

/// Leaves the specification that the writer of basic TLSF is to print.
pub(super) fn make_basic(spec: &mut Specification, options: &Options) -> Result<(), Problem> {
    // Basic TLSF has the later section names, under which a file is not split.
    split_strict_1_0(spec);
    if let Some(semantics) = options.semantics {
        convert_semantics(spec, semantics)?;
    }
    spec.info.target = options.target.unwrap_or(spec.info.target);
    let finite = spec.info.semantics.variant == Variant::Finite;
    let plan = Plan::new(options.transformations, Banned::default(), finite);
    map_formulas(spec, |arena, roots| plan.run(arena, roots))?;

    let rules = &options.format.names;
    let names = Names::new(spec, &options.naming, rules)?;
    let subformulas = spec.arena.reachable(spec.conjuncts.iter().map(|line| line.formula));
    let operators = subformulas.into_iter().filter_map(|it| operator(spec.arena.node(it)));
    let letters: Vec<_> = operators.map(|op| op.symbol()).filter(|it| is_past_letter(it)).collect();
    names.check(spec, options.format.name, rules, &letters)?;
    if options.naming != Naming::default() {
        rename(spec, &names);
    }
    Ok(())
}

/// Declares each name as a single signal.
fn rename(spec: &mut Specification, names: &Names) {
    let single = |(name, signal, _): (&str, &Signal, _)| Signal {
        name: name.into(),
        width: None,
        values: Vec::new(),
        range: signal.range,
    };
    let mut signals: Vec<_> = names.declared(spec).map(single).collect();
    spec.outputs = signals.split_off(names.inputs().len());
    spec.inputs = signals;
    map_formulas(spec, |arena, roots| {
        rewrite(arena, roots, |arena, node| match node {
            Node::Atom(atom) => {
                let symbol = arena.symbol(names.of(atom));
                Some(arena.atom(symbol, None))
            }
            _ => None,
        })
    });
}

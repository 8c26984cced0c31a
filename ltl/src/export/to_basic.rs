//! Converts a specification for the format basic.

use super::Options;
use super::names::{Names, Naming};
use super::print::operator;
use crate::formula::Node;
use crate::formula::traversal::rewrite;
use crate::objection::Objection;
use crate::semantics::{convert_semantics, map_formulas, split_strict_1_0};
use crate::specification::{Signal, Specification};
use crate::transform::{Banned, TransformPlan};

/// Leaves the specification that the writer of basic TLSF is to print.
pub(super) fn make_basic(spec: &mut Specification, options: &Options) -> Result<(), Objection> {
    // Basic TLSF has the later section names, under which a file is not split.
    split_strict_1_0(spec);
    if let Some(semantics) = options.semantics {
        convert_semantics(spec, semantics)?;
    }
    spec.info.target = options.target.unwrap_or(spec.info.target);
    let finite = spec.is_finite();
    let plan = TransformPlan::new(options.transformations, Banned::default(), finite);
    map_formulas(spec, |arena, roots| plan.run(arena, roots))?;

    let rules = &options.format.names;
    let names = Names::new(spec, &options.naming, rules)?;
    let subformulas = spec.arena.reachable(spec.conjuncts.iter().map(|line| line.formula));
    let operators = subformulas.into_iter().filter_map(|it| operator(spec.arena.node(it)));
    let letters: Vec<_> = operators.filter(|op| op.is_past()).map(|op| op.symbol()).collect();
    names.check(spec, options.format.name, rules, &letters)?;
    if options.naming != Naming::default() {
        rename(spec, &names);
    }
    Ok(())
}

/// Declares each name as a single signal.
fn rename(spec: &mut Specification, names: &Names) {
    let single = |(name, signal, _): (&str, &Signal, _)| Signal::single(name, signal.range);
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

//! The items of a specification as SystemVerilog assertions, in a module that can be bound to a design.

mod delay;
mod properties;

use std::fmt::Write;
use std::path::Path;

use super::escape::one_line;
use super::items::NamedItem;
use super::preface::preface;
use super::verilog::Module;
use super::{Options, internal_bits};
use crate::formula::{Node, Unary};
use crate::objection::{Ground, Objection};
use crate::semantics::{convert_semantics, map_formulas};
use crate::specification::{Origin, Section, Specification, Variant};
use crate::transform::{Banned, TransformPlan};
use properties::Properties;

const DEFAULT_NAME: &str = "specification";

/// `items` are those of the specification as it is passed.
pub fn module(
    mut spec: Specification,
    items: &[NamedItem],
    options: &Options,
    warnings: &mut Vec<Objection>,
) -> Result<String, Objection> {
    if spec.is_finite() {
        let message = "the format sva cannot say `Finite`: no property lets a design end its trace";
        return Err(Objection::new(Ground::CannotConvert, message).at_semantics());
    }
    let semantics = options.printed_semantics(&spec.info);
    let internal_bits = internal_bits::take(&mut spec, semantics.machine)?;
    convert_semantics(&mut spec, semantics)?;
    let plan = TransformPlan::new(options.transformations, Banned::default(), false);
    map_formulas(&mut spec, |arena, roots| plan.run(arena, roots))?;
    map_formulas(&mut spec, delay::judge_late);

    let name = options.module.as_deref().unwrap_or(DEFAULT_NAME);
    let signals =
        spec.inputs.iter().chain(spec.declared_outputs()).filter(|it| it.width != Some(0));
    let signals = Vec::from_iter(signals);
    let module = Module::new(name, signals.clone());
    let (clock, reset) = (module.clock.clone(), module.reset.clone());
    let mut text = String::new();
    preface("Properties", &spec).iter().for_each(|line| _ = writeln!(text, "// {line}"));
    _ = writeln!(
        text,
        "// Each rising edge of {clock} ends a step; with {reset} high, it leads to step 0.\n\
         // To attach them: bind DESIGN {} properties (.*);",
        module.name
    );
    text += &module.opening(signals.len(), |_| None);

    let mut properties = Properties::new(&spec, &signals, module);
    properties.define(&internal_bits)?;
    let mut statements = String::new();
    for (item, positions) in items.iter().zip(NamedItem::conjuncts(items, &spec)) {
        _ = writeln!(statements, "\n  // `{}`", item.quote);
        for (number, &at) in (1..).zip(&positions) {
            let conjunct = &spec.conjuncts[at];
            let property = match (conjunct.section, spec.arena.node(conjunct.formula)) {
                (Section::Require | Section::Assert, _) => {
                    properties.in_each_step(conjunct.formula)
                }
                (_, Node::Unary(Unary::Globally, invariant)) => properties.in_each_step(invariant),
                _ => properties.in_first_step(conjunct.formula),
            };
            let property = property.map_err(|refusal| refusal.in_conjunct(&conjunct.origin))?;
            let part = if positions.len() > 1 { format!("_part{number}") } else { String::new() };
            let label = properties.module.fresh(&format!("{}{part}", item.name));
            let verb = if item.is_assumption() { "assume" } else { "assert" };
            let bindings = one_line(&context_without_folders(&conjunct.origin));
            let remark =
                if bindings.is_empty() { String::new() } else { format!(" // {bindings}") };
            _ = writeln!(
                statements,
                "  {label}: {verb} property (@(posedge {clock}) disable iff ({reset}) {property});{remark}"
            );
        }
    }
    warnings.extend(excused_wrongly(&spec, &properties));
    Ok(text + &properties.declarations + &statements + "endmodule\n")
}

/// The module must be the same wherever its files lie, and from whichever folder it is written.
fn context_without_folders(origin: &Origin) -> String {
    let context = origin.context();
    let Some(line) = origin.component_line() else { return context };
    let name = Path::new(&*line.file_name).file_name().unwrap_or_default();
    context.replacen(&format!(", {}:", line.file_name), &format!(", {}:", name.display()), 1)
}

/// A tool may leave out the whole of a trace that breaks an assumption at some time.
fn excused_wrongly(spec: &Specification, properties: &Properties) -> Option<Objection> {
    spec.section(Section::Require).chain(spec.section(Section::Assume)).next()?;
    let is_strict = spec.info.semantics.variant == Variant::Strict;
    let owed = spec.conjuncts.iter().find(|conjunct| match conjunct.section {
        Section::Preset => properties.looks_ahead(conjunct.formula),
        Section::Assert => is_strict,
        _ => false,
    })?;
    let message = format!(
        "{} is owed even if an assumption fails later, but in SVA a failed `assume` may excuse \
         every `assert`",
        if owed.section == Section::Preset { "PRESET" } else { "under Strict, ASSERT" }
    );
    Some(Objection::new(Ground::MayBeMisread, message).in_conjunct(&owed.origin))
}

//! Facts about a specification, for `tlsf info` and for SyFCo's queries.

use crate::hir::info;
use crate::{Analysis, Diagnostic};
use smol_str::SmolStr;
use tlsf_ltl::basic::Basic;
use tlsf_ltl::export::escape::{plain_tag, plain_text};
use tlsf_ltl::export::operator;
use tlsf_ltl::gr::detect_reactivity;
use tlsf_ltl::objection::Objection;
use tlsf_ltl::specification::{Info, Signal};

pub struct Summary {
    pub parameters: Vec<(SmolStr, i64)>,
    pub inputs: Vec<Signal>,
    pub outputs: Vec<Signal>,
    pub conjuncts: usize,
    /// The distinct ones.
    pub subformulas: usize,
    /// The size of the basic TLSF.
    pub bytes: u64,
    pub finite: bool,
    pub past_operators: bool,
    /// The k of GR(k), or each reason why there is none, in source order.
    pub reactivity: Result<usize, Vec<Diagnostic>>,
}

/// The fields of INFO, with strings as the text that they stand for.
pub fn fields(analysis: &Analysis) -> Info {
    let written = info::read(analysis.parse());
    Info {
        title: plain_text(&written.title),
        description: plain_text(&written.description),
        tags: written.tags.iter().map(|tag| plain_tag(tag)).collect(),
        ..written
    }
}

pub fn summary(analysis: &Analysis) -> Result<Summary, Vec<Diagnostic>> {
    let mut spec = analysis.specification_before_naming()?;
    let subformulas = spec.arena.reachable(spec.conjuncts.iter().map(|line| line.formula));
    let mut operators = subformulas.iter().filter_map(|&it| operator(spec.arena.node(it)));
    Ok(Summary {
        conjuncts: spec.conjuncts.len(),
        subformulas: subformulas.len(),
        bytes: Basic::of(&spec).size(),
        finite: spec.is_finite(),
        past_operators: operators.any(|op| op.is_past()),
        reactivity: super::metered(analysis, |meter| detect_reactivity(&mut spec, meter))
            .map(|game| game.level())
            .map_err(|objections| located(analysis, objections)),
        parameters: spec.parameters,
        inputs: spec.inputs,
        outputs: spec.outputs,
    })
}

fn located(analysis: &Analysis, objections: Vec<Objection>) -> Vec<Diagnostic> {
    let mut found: Vec<_> = objections.into_iter().map(|it| analysis.locate(it)).collect();
    found.sort_by_key(|diagnostic| diagnostic.range.start());
    found
}

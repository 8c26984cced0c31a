//! Equivalence checking of two specifications: language inclusion in both directions, reduced to
//! one `entailment` for each conjunct that they do not share.

mod entailment;
mod interface;
#[cfg(test)]
mod tests;

use tlsf_ltl::formula::Formula;
use tlsf_ltl::objection::Objection;
use tlsf_ltl::semantics::target_formula;
use tlsf_ltl::specification::{Semantics, Specification, Variant};
use tlsf_ltl::trace::{Diagram, Trace};

use crate::budget::{Budget, Halt};
use crate::prover::ProofContext;
use crate::prover::case_split::first_success;
use crate::prover::normal_form::NormalForms;
use crate::prover::trace_minimization::minimize_trace;
use crate::verification::blame::{ContractPart, PartClaims, Violation};
use crate::verification::diagram;
use entailment::{Entailment, Supports};
pub use interface::InterfaceChange;
use interface::{Merged, interface_changes};

/// The effort for showing that the assumptions or the guarantees only look changed. It only refines
/// a sentence, and so gets a fraction of a second.
const SECTION_EFFORT: u64 = 1 << 22;

/// A specification, converted for its target.
#[derive(Debug, Clone)]
pub struct Comparand {
    specification: Specification,
    formula: Formula,
    /// Before the conversion.
    semantics: Semantics,
}

impl Comparand {
    pub fn new(mut specification: Specification) -> Result<Comparand, Objection> {
        let semantics = specification.info.semantics;
        let (formula, _) = target_formula(&mut specification)?;
        Ok(Comparand { specification, formula, semantics })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Version {
    Old,
    New,
}

impl Version {
    pub const BOTH: [Version; 2] = [Version::Old, Version::New];

    pub fn other(self) -> Version {
        Version::BOTH[1 - self as usize]
    }
}

/// What the new specification is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Relation {
    Equivalent,
    /// It allows fewer traces.
    Stronger,
    Weaker,
    Incomparable,
    Unknown,
}

impl Relation {
    pub fn keyword(self) -> &'static str {
        ["EQUIVALENT", "STRONGER", "WEAKER", "INCOMPARABLE", "UNKNOWN"][self as usize]
    }

    /// The relation of two families, from those of two parts of them.
    pub fn join(self, other: Relation) -> Relation {
        use Relation::*;
        match (self, other) {
            (Equivalent, only) | (only, Equivalent) => only,
            (Incomparable, _) | (_, Incomparable) => Incomparable,
            (Unknown, _) | (_, Unknown) => Unknown,
            _ if self == other => self,
            _ => Incomparable,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Comparison {
    pub relation: Relation,
    /// Why the relation is unknown.
    pub halt: Option<Halt>,
    /// If one of them [is fundamental](InterfaceChange::is_fundamental), no trace is looked for.
    pub interface: Vec<InterfaceChange>,
    /// At most one for each version, the old one's first.
    pub differences: Vec<Difference>,
    /// Both are false without a difference.
    pub assumptions_changed: bool,
    pub guarantees_changed: bool,
}

impl Comparison {
    pub fn unknown(halt: Halt) -> Comparison {
        Comparison {
            relation: Relation::Unknown,
            halt: Some(halt),
            interface: Vec::new(),
            differences: Vec::new(),
            assumptions_changed: false,
            guarantees_changed: false,
        }
    }
}

/// A trace that only one version allows.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Difference {
    pub allowed_by: Version,
    pub diagram: Diagram,
    /// The guarantees of the other version that it breaks.
    pub violations: Vec<Violation>,
    /// The assumptions of this version that it breaks, which is then why it is allowed.
    pub broken_assumptions: Vec<Violation>,
}

pub fn compare(old: &Comparand, new: &Comparand, budget: &Budget) -> Comparison {
    let (relation, interface) = (Relation::Incomparable, interface_changes(old, new));
    let mut comparison =
        Comparison { relation, halt: None, interface, ..Comparison::unknown(Halt::GaveUp) };
    if !comparison.interface.iter().any(InterfaceChange::is_fundamental) {
        let finite = new.semantics.variant == Variant::Finite;
        let mut checker = InclusionChecker { merged: &mut Merged::new(old, new), finite, budget };
        comparison.halt = checker.run([old, new], &mut comparison).err();
        let relations = comparison.differences.iter().map(|it| match it.allowed_by {
            Version::Old => Relation::Stronger,
            Version::New => Relation::Weaker,
        });
        let start =
            if comparison.halt.is_some() { Relation::Unknown } else { Relation::Equivalent };
        comparison.relation = relations.fold(Relation::Equivalent, Relation::join).join(start);
    }
    comparison
}

/// The conjuncts of each [`ContractPart`], in normal form.
type PartConjuncts = [Vec<Formula>; 4];

struct InclusionChecker<'a> {
    merged: &'a mut Merged,
    finite: bool,
    budget: &'a Budget<'a>,
}

impl InclusionChecker<'_> {
    /// Fails if a direction stays open; a difference in the other is still recorded.
    fn run(&mut self, versions: [&Comparand; 2], comparison: &mut Comparison) -> Result<(), Halt> {
        let claims = self.claims(versions, |variant| variant);
        let parts = self.normal_parts(&claims)?;
        let mut cases = Vec::new();
        for allowing in Version::BOTH {
            let (own, other) = (&parts[allowing as usize], &parts[allowing.other() as usize]);
            let entailments = inclusion(&mut self.forms(), own, other)?;
            cases.extend(entailments.into_iter().map(|entailment| (allowing, entailment)));
        }
        let mut open = Version::BOTH.map(|it| cases.iter().filter(|case| case.0 == it).count());
        let (mut supports, mut traces) = (Supports::default(), [None, None]);
        let context = self.context();
        let effort = context.least_effort(&self.merged.formulas);
        let ending = first_success(cases, effort, self.budget, |(allowing, entailment)| {
            let at = *allowing as usize;
            if open[at] > 0 {
                traces[at] = entailment.counterexample(context, &mut supports)?;
                open[at] = if traces[at].is_some() { 0 } else { open[at] - 1 };
            }
            Ok(if open == [0, 0] { Some(()) } else { None })
        });
        for (allowing, found) in Version::BOTH.into_iter().zip(traces) {
            let Some((formulas, mut trace)) = found else { continue };
            minimize_trace(context, &formulas, &mut trace);
            comparison.differences.push(self.explain(allowing, &trace, versions, &claims)?);
        }
        if !comparison.differences.is_empty() {
            // Read as strict, ASSERT would change with REQUIRE.
            let claims = self.claims(versions, |_| Variant::Standard);
            comparison.assumptions_changed =
                self.differ(&claims, [ContractPart::Initial, ContractPart::Assumed]);
            comparison.guarantees_changed = !comparison.assumptions_changed
                || self.differ(&claims, [ContractPart::Unconditional, ContractPart::Conditional]);
        }
        ending.map(|_| ())
    }

    fn context(&self) -> ProofContext<'_> {
        ProofContext { arena: &self.merged.arena, finite: self.finite, budget: self.budget }
    }

    fn forms(&mut self) -> NormalForms<'_> {
        NormalForms { arena: &mut self.merged.arena, finite: self.finite, budget: self.budget }
    }

    fn claims(
        &mut self,
        versions: [&Comparand; 2],
        reading: impl Fn(Variant) -> Variant,
    ) -> [PartClaims; 2] {
        let Merged { arena, conjuncts, .. } = &mut *self.merged;
        [0, 1].map(|at| {
            let Comparand { specification, semantics, .. } = versions[at];
            PartClaims::new(specification, reading(semantics.variant), arena, &conjuncts[at])
        })
    }

    fn normal_parts(&mut self, claims: &[PartClaims; 2]) -> Result<[PartConjuncts; 2], Halt> {
        let mut forms = self.forms();
        let mut normal =
            forms.of(&[&claims[0].formulas[..], &claims[1].formulas].concat())?.into_iter();
        let mut parts = [PartConjuncts::default(), PartConjuncts::default()];
        for (claims, parts) in claims.iter().zip(&mut parts) {
            for (&part, formula) in claims.parts.iter().zip(&mut normal) {
                parts[part as usize].extend(forms.conjuncts(formula)?);
            }
        }
        Ok(parts)
    }

    /// False if each of the parts is shown to mean the same in both versions.
    fn differ(&mut self, claims: &[PartClaims; 2], compared: [ContractPart; 2]) -> bool {
        let budget = self.budget.without_deadline();
        let mut checker = InclusionChecker { merged: self.merged, budget: &budget, ..*self };
        let parts = checker.normal_parts(claims);
        let same = budget.grant(SECTION_EFFORT, || {
            let ([old, new], mut supports) = (parts?, Supports::default());
            for at in compared.map(|part| part as usize) {
                for (own, other) in [(&old[at], &new[at]), (&new[at], &old[at])] {
                    for mut case in Entailment::each(&mut checker.forms(), &[own], other) {
                        if case.counterexample(checker.context(), &mut supports)?.is_some() {
                            return Ok(false);
                        }
                    }
                }
            }
            Ok(true)
        });
        same != Ok(Some(true))
    }

    /// Confirms the trace on the two formulas as they were given.
    fn explain(
        &self,
        allowed_by: Version,
        trace: &Trace,
        versions: [&Comparand; 2],
        claims: &[PartClaims; 2],
    ) -> Result<Difference, Halt> {
        let Merged { arena, formulas, signals, .. } = &*self.merged;
        let budget = self.budget.without_deadline();
        let context = ProofContext { budget: &budget, ..self.context() };
        if context.evaluate(trace, formulas)? != Version::BOTH.map(|it| it == allowed_by) {
            return Err(Halt::Unconfirmed);
        }
        let violations = |version: Version| {
            let at = version as usize;
            claims[at].violations(&versions[at].specification, context, trace)
        };
        Ok(Difference {
            allowed_by,
            diagram: diagram(signals, arena, trace)?,
            violations: violations(allowed_by.other())?,
            broken_assumptions: violations(allowed_by)?,
        })
    }
}

/// Entailments that all hold exactly if `other` allows each trace that `own` does. A counterexample
/// to any is a trace that only `own` allows; those that keep its assumptions come first.
fn inclusion(
    forms: &mut NormalForms,
    own: &PartConjuncts,
    other: &PartConjuncts,
) -> Result<Vec<Entailment>, Halt> {
    let [own_initial, own_unconditional, own_assumed, own_conditional] = own;
    let [initial, unconditional, assumed, conditional] = other;
    let mut whole = |conjuncts: &Vec<Formula>| forms.and(conjuncts.iter().copied());
    let ([_, _, own_if, own_then], [_, always, premise, promise]) =
        (own.each_ref().map(&mut whole), other.each_ref().map(&mut whole));
    let own_contract = forms.implies(own_if, own_then);
    let contract = forms.implies(premise, promise);
    let owed = forms.and([always, contract]);
    let (broken, unpaid) = (forms.not(promise), forms.not(owed));
    let own_contract = forms.conjuncts(own_contract)?;

    let questions: [(&[&[Formula]], _); 4] = [
        (&[initial, own_unconditional, assumed, own_conditional], conditional),
        (&[initial, own_unconditional, &own_contract], unconditional),
        (&[initial, own_unconditional, assumed, &[broken]], own_assumed),
        (&[initial, &[unpaid]], own_initial),
    ];
    Ok(questions
        .into_iter()
        .flat_map(|(premises, goals)| Entailment::each(forms, premises, goals))
        .collect())
}

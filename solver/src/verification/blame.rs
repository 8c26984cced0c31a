//! The part that each conjunct plays in a specification's one formula, and so which of them a
//! trace violates.

use tlsf_ltl::formula::{Arena, Binary, Formula, Unary};
use tlsf_ltl::quotation::{QUOTE_WIDTH, Quotations};
use tlsf_ltl::specification::{Origin, Section, Specification, Variant};
use tlsf_ltl::trace::Trace;

use crate::budget::Halt;
use crate::prover::ProofContext;

/// A conjunct that does not hold on a trace.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Violation {
    pub section: Section,
    pub origin: Origin,
    /// As it was written, or else the start of its formula as converted for the target.
    pub quote: String,
}

/// A place in `Initial -> (Unconditional && (Assumed -> Conditional))`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ContractPart {
    Initial,
    Unconditional,
    Assumed,
    Conditional,
}

/// For each conjunct of a specification that is converted for its target: its part, and what it
/// says about a whole trace.
pub struct PartClaims {
    pub parts: Vec<ContractPart>,
    pub formulas: Vec<Formula>,
}

impl PartClaims {
    /// `arena` is that of the specification, or extends it.
    pub fn of(specification: &Specification, arena: &mut Arena) -> PartClaims {
        let formulas = Vec::from_iter(specification.conjuncts.iter().map(|it| it.formula));
        PartClaims::new(specification, specification.info.semantics.variant, arena, &formulas)
    }

    /// `formulas` are those of the conjuncts, in this arena.
    pub fn new(
        specification: &Specification,
        variant: Variant,
        arena: &mut Arena,
        formulas: &[Formula],
    ) -> PartClaims {
        let strict = variant == Variant::Strict;
        let sections = specification.conjuncts.iter().map(|conjunct| conjunct.section);
        let conjuncts = sections.zip(formulas.iter().copied());
        let required = conjuncts.clone().filter(|it| it.0 == Section::Require).map(|it| it.1);
        let required = arena.fold(Binary::And, required);
        let broken = arena.unary(Unary::Not, required);
        let claim = |(section, formula)| match section {
            Section::Initially => (ContractPart::Initial, formula),
            Section::Preset => (ContractPart::Unconditional, formula),
            Section::Require => (ContractPart::Assumed, arena.unary(Unary::Globally, formula)),
            Section::Assume => (ContractPart::Assumed, formula),
            Section::Assert if strict => {
                (ContractPart::Unconditional, arena.binary(Binary::WeakUntil, formula, broken))
            }
            Section::Assert => (ContractPart::Conditional, arena.unary(Unary::Globally, formula)),
            Section::Guarantee => (ContractPart::Conditional, formula),
        };
        let (parts, formulas) = conjuncts.map(claim).unzip();
        PartClaims { parts, formulas }
    }

    /// The conjuncts that decide the formula on the trace. If it fails, they are the guarantees
    /// that are owed and broken; if it holds, the assumptions that are broken, if any.
    pub fn violations(
        &self,
        specification: &Specification,
        context: ProofContext,
        trace: &Trace,
    ) -> Result<Vec<Violation>, Halt> {
        use ContractPart::*;
        let holds = context.evaluate(trace, &self.formulas)?;
        let broken = |part| (0..holds.len()).any(|at| !holds[at] && self.parts[at] == part);
        let blamed: &[ContractPart] = match (broken(Initial), broken(Assumed)) {
            (true, _) => &[Initial, Assumed],
            (false, true) if broken(Unconditional) => &[Unconditional],
            (false, true) => &[Assumed],
            (false, false) => &[Unconditional, Conditional],
        };
        let is_violated = |&at: &usize| !holds[at] && blamed.contains(&self.parts[at]);
        let violated: Vec<usize> = (0..specification.conjuncts.len()).filter(is_violated).collect();
        context.budget.spend(QUOTE_WIDTH * violated.len())?;
        Ok(Violation::of(specification, &violated))
    }
}

impl Violation {
    /// The conjuncts at these positions, in source order.
    pub fn of(specification: &Specification, positions: &[usize]) -> Vec<Violation> {
        let mut violations = Vec::new();
        for (conjunct, quote) in Quotations::new(specification).of(positions) {
            let origin = conjunct.origin.clone();
            violations.push(Violation { section: conjunct.section, origin, quote });
        }
        violations.sort_by_key(|violation| violation.origin.item.start());
        violations
    }
}

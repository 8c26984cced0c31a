//! Runs that show something: each input changes, as far as the formulas allow.

use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Unary};
use tlsf_ltl::trace::Trace;

use super::conflict::{FIRST_PROOF_EFFORT, GroupTests};
use crate::prover::ProofContext;

/// For each atom, that it is high in some step and low in another.
pub fn changes(arena: &mut Arena, atoms: &[Atom]) -> Vec<Formula> {
    let change = |atom: &Atom| {
        let high = arena.atom(atom.symbol, atom.bit());
        let low = arena.unary(Unary::Not, high);
        let [rises, falls] = [high, low].map(|level| arena.unary(Unary::Finally, level));
        arena.binary(Binary::And, rises, falls)
    };
    atoms.iter().map(change).collect()
}

/// Adds to `formulas` as many wishes as half of the time allows. `trace` satisfies the formulas,
/// before and after.
pub fn grant_wishes(
    context: ProofContext,
    wishes: &[Formula],
    formulas: &mut Vec<Formula>,
    trace: &mut Trace,
) {
    let (budget, all) = (context.budget, Vec::from_iter(0..wishes.len()));
    let mut tests = GroupTests::new([&all[..]], FIRST_PROOF_EFFORT, &|_, _| false);
    let mut grant = |group: &[usize]| {
        let group = group.iter().map(|&at| wishes[at]);
        let wished = Vec::from_iter(formulas.iter().copied().chain(group));
        let Some(better) = context.common_trace(&wished)? else { return Ok(false) };
        (*formulas, *trace) = (wished, better);
        Ok(true)
    };
    budget.for_at_most(budget.allowance_left().time / 2, || {
        while tests.test_one(budget, &mut grant) == Ok(true) {}
    });
}

//! Finds two assumptions that make a specification realizable where no single one does.
//!
//! One of the two must rule out the attack. With it the specification has a new core and a new
//! attack, and the search for single repairs finds the other.

use tlsf_ltl::formula::{Binary, Unary};
use tlsf_ltl::specification::Section;

use super::attack::Evidence;
use super::repair::{RepairSearch, with_repair};
use super::{Explainer, Repair, realizable};
use crate::budget::Halt;
use crate::prover::ProofContext;
use crate::prover::formulas::{atoms_in, atoms_of, literal};

/// Each first assumption starts a whole search for the second, and most files that get this far
/// have no pair.
const MOST_FIRST_ASSUMPTIONS: usize = 12;

impl RepairSearch<'_> {
    /// Fails if the search was cut short.
    pub fn find_pair(&mut self) -> Result<Option<[Repair; 2]>, Halt> {
        let RepairSearch { explainer, core, evidence, author, budget, .. } = *self;
        let mut tried = Vec::new();
        // What mends one of several conflicts is the likeliest half of a pair.
        if core.len() < explainer.guarantees().len() {
            let alone = explainer.derived(explainer.with_guarantees(core));
            let core = alone.guarantees();
            let mut search = RepairSearch::new(&alone, &core, evidence, author, budget);
            while let Some(first) = search.find_next()? {
                if let Some(pair) = self.completed(first)? {
                    return Ok(Some(pair));
                }
                tried.push(first);
            }
        }

        // No promise for the long run prevents a failure in a given step.
        let fails_in_a_step = evidence.run.as_ref().is_some_and(|run| run.fails_at.is_some());
        for first in self.candidates() {
            if tried.len() >= MOST_FIRST_ASSUMPTIONS {
                break;
            } else if tried.contains(&first)
                || fails_in_a_step && first.section() == Section::Assume
                || !self.rules_out_the_attack(first)?
            {
                continue;
            } else if let Some(pair) = self.completed(first)? {
                return Ok(Some(pair));
            }
            tried.push(first);
        }
        Ok(None)
    }

    fn completed(&self, first: Repair) -> Result<Option<[Repair; 2]>, Halt> {
        let RepairSearch { author, budget, .. } = *self;
        let Some(with_first) = self.still_unrealizable_with(first)? else { return Ok(None) };
        let core = with_first.core(budget).conjuncts;
        let evidence = with_first.attack(&core, budget);
        let mut search = RepairSearch::new(&with_first, &core, &evidence, author, budget);
        while let Some(second) = search.find_next()? {
            let Some(with_second) = self.still_unrealizable_with(second)? else { continue };
            // In its turn, the first is weakened and checked as a repair of the file with the second.
            let (all, no_evidence) = (with_second.guarantees(), Evidence::default());
            let mut check = RepairSearch::new(&with_second, &all, &no_evidence, author, budget);
            if let Some(first) = check.consider(first)?
                && !self.dictate_an_input([first, second])?
            {
                return Ok(Some([first, second]));
            }
        }
        Ok(None)
    }

    /// `None` for an assumption that is enough by itself, and so was refused for another reason.
    fn still_unrealizable_with(&self, repair: Repair) -> Result<Option<Explainer>, Halt> {
        let variant = with_repair(self.explainer.specification.clone(), repair);
        if realizable(variant.clone(), self.budget)? {
            return Ok(None);
        }
        Ok(Some(self.explainer.derived(variant)))
    }

    /// Whether the two leave an input no choice in the long run. With `a -> b` and `a -> !b` it stays
    /// low, and with `a -> X !a` and `!a -> X a` it is a clock.
    fn dictate_an_input(&self, pair: [Repair; 2]) -> Result<bool, Halt> {
        let (mut scratch, budget) = (self.explainer.specification.clone(), self.budget);
        let [one, other] = pair.map(|repair| repair.claim(&mut scratch));
        let both = scratch.arena.binary(Binary::And, one, other);
        let read = atoms_in(&scratch.arena, [both]);
        // A bound on a number may well leave its highest bits low.
        let signals = scratch.inputs.iter().filter(|input| input.bounds.is_none());
        let mut inputs = atoms_of(&mut scratch.arena, signals);
        inputs.retain(|atom| read.contains(atom));
        for atom in inputs {
            let mut is_free_after = |level: bool| {
                let arena = &mut scratch.arena;
                let [stays, changes] = [level, !level].map(|following| {
                    let [now, later] = [level, following].map(|it| literal(arena, atom, it));
                    let later = arena.unary(Unary::Next, later);
                    let step = arena.binary(Binary::And, now, later);
                    arena.under([Unary::Globally, Unary::Finally], step)
                });
                let context = ProofContext { arena, finite: false, budget };
                context.common_trace(&[both, stays, changes]).map(|trace| trace.is_some())
            };
            if !is_free_after(false)? && !is_free_after(true)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

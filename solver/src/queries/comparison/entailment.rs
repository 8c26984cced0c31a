//! Whether some premises entail a goal. A rewritten conjunct mostly follows from the premises over
//! its own signals, so those are tried alone first.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::{Formula, Node};
use tlsf_ltl::trace::Trace;
use tlsf_ltl::transform::to_negation_normal_form;

use crate::budget::Halt;
use crate::prover::ProofContext;
use crate::prover::normal_form::NormalForms;

pub struct Entailment {
    premises: Rc<[Formula]>,
    negated_goal: Formula,
    /// The premises to try next, and how many have been found too few.
    scope: Scope,
    too_few: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    SameSignals,
    NoOtherSignals,
    All,
}

/// The signals of each formula, in ascending order.
#[derive(Default)]
pub struct Supports(FxHashMap<Formula, Rc<[Formula]>>);

impl Supports {
    fn of(
        &mut self,
        formula: Formula,
        ProofContext { arena, budget, .. }: ProofContext,
    ) -> Rc<[Formula]> {
        let support = self.0.entry(formula).or_insert_with(|| {
            let parts = arena.reachable([formula]);
            budget.charge(parts.len() as u64);
            parts.into_iter().filter(|&part| matches!(arena.node(part), Node::Atom(_))).collect()
        });
        support.clone()
    }
}

impl Entailment {
    /// One for each goal that is not among the premises.
    pub fn each(
        forms: &mut NormalForms,
        premises: &[&[Formula]],
        goals: &[Formula],
    ) -> Vec<Entailment> {
        let mut known = FxHashSet::default();
        let mut formulas = premises.concat();
        formulas.retain(|&premise| known.insert(premise));
        let count = formulas.len();
        formulas.extend(goals.iter().filter(|&&it| known.insert(it)).map(|&it| forms.not(it)));
        if formulas.len() == count {
            return Vec::new();
        }
        // The `!` between the steps of a window would hide it from the prover's timers.
        to_negation_normal_form(forms.arena, &mut formulas, forms.finite);
        let (premises, negated_goals) = (Rc::from(&formulas[..count]), &formulas[count..]);
        let entailment = |&negated_goal: &Formula| Entailment {
            premises: Rc::clone(&premises),
            negated_goal,
            scope: Scope::SameSignals,
            too_few: 0,
        };
        negated_goals.iter().map(entailment).collect()
    }

    /// The premises with the negated goal, and a trace of them. After a pause, a second call skips
    /// the scopes that were too narrow.
    pub fn counterexample(
        &mut self,
        context: ProofContext,
        supports: &mut Supports,
    ) -> Result<Option<(Vec<Formula>, Trace)>, Halt> {
        let own = supports.of(self.negated_goal, context);
        loop {
            let mut formulas = vec![self.negated_goal];
            for &premise in self.premises.iter() {
                context.budget.spend(1)?;
                let signals = supports.of(premise, context);
                let is_in_scope = match self.scope {
                    Scope::SameSignals => signals == own,
                    Scope::NoOtherSignals => signals.iter().all(|it| own.binary_search(it).is_ok()),
                    Scope::All => true,
                };
                if is_in_scope {
                    formulas.push(premise);
                }
            }
            if formulas.len() > self.too_few {
                let Some(trace) = context.common_trace(&formulas)? else { return Ok(None) };
                // With the other signals low, it often meets the other premises too.
                if context.satisfies(&trace, &self.premises)? {
                    return Ok(Some(([&[self.negated_goal], &*self.premises].concat(), trace)));
                }
                self.too_few = formulas.len();
            }
            self.scope =
                if self.scope == Scope::SameSignals { Scope::NoOtherSignals } else { Scope::All };
        }
    }
}

#[cfg(test)]
mod tests {
    use tlsf_ltl::formula::window::Window;
    use tlsf_ltl::formula::{Arena, Unary};
    use tlsf_ltl::random::atoms;

    use super::*;
    use crate::budget::Budget;

    #[test]
    fn the_prover_still_sees_each_kind_of_window() {
        for kind in 0..8 {
            let [is_universal, is_negated, finite] = [1, 2, 4].map(|bit| kind & bit != 0);
            let (arena, budget) = (&mut Arena::default(), &Budget::unlimited());
            let atom = atoms(arena, &["a"])[0];
            let high = arena.intern(Node::Atom(atom));
            let operand = if is_negated { arena.unary(Unary::Not, high) } else { high };
            let window = Window { is_universal, step: Unary::Next, first: 0, last: 100, operand };
            let written = window.formula(arena);
            let forms = &mut NormalForms { arena, finite, budget };
            let goals = forms.of(&[written]).unwrap();
            let asked = [Entailment::each(forms, &[], &goals)[0].negated_goal];
            assert!(ProofContext { arena, finite, budget }.may_need_timers(&asked), "{kind}");
        }
    }
}

//! Whether some premises entail a goal. A rewritten conjunct mostly follows from the premises over
//! its own signals, so those are tried alone first.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::{Formula, Node};
use tlsf_ltl::trace::Trace;

use crate::budget::Halt;
use crate::prover::normal_form::NormalForms;
use crate::prover::{ProofContext, Satisfiability};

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
        let premises: Rc<[Formula]> =
            premises.concat().into_iter().filter(|&premise| known.insert(premise)).collect();
        let entailment = |&goal: &Formula| Entailment {
            premises: premises.clone(),
            negated_goal: forms.not(goal),
            scope: Scope::SameSignals,
            too_few: 0,
        };
        goals.iter().filter(|&&goal| known.insert(goal)).map(entailment).collect()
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
                match context.decide(&formulas)? {
                    Satisfiability::Contradiction(_) => return Ok(None),
                    Satisfiability::Trace(trace) if formulas.len() > self.premises.len() => {
                        return Ok(Some((formulas, trace)));
                    }
                    Satisfiability::Trace(_) => self.too_few = formulas.len(),
                }
            }
            self.scope =
                if self.scope == Scope::SameSignals { Scope::NoOtherSignals } else { Scope::All };
        }
    }
}

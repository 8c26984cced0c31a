//! Assumptions that a controller can break, and assumptions that it does not need.

use tlsf_ltl::formula::Formula;
use tlsf_ltl::specification::{Conjunct, Origin, Section, Specification};

use super::strategy::Run;
use super::{Inquiry, atoms_in, atoms_of, common_trace, has};
use crate::prover::ProofContext;
use crate::synthesis::Player;
use crate::{Budget, Conflict, Halt};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AssumptionFlaw {
    /// They have no trace.
    Contradictory,
    /// They have one, but a controller can force them to fail. In the terms of Klein and Pnueli
    /// (2010), the environment is not well-separated.
    Breakable,
}

impl Inquiry {
    pub fn assumption_flaw(&self, budget: &Budget) -> Result<Option<AssumptionFlaw>, Halt> {
        budget.look()?;
        if self.assumptions().is_empty() {
            return Ok(None);
        }
        self.flaw_of(self.specification.clone(), budget)
    }

    pub(super) fn flaw_of(
        &self,
        variant: Specification,
        budget: &Budget,
    ) -> Result<Option<AssumptionFlaw>, Halt> {
        let mut game = breaking_game(variant);
        let mut claims = Vec::new();
        for conjunct in game.conjuncts.iter().filter(|it| it.section != Section::Guarantee) {
            claims.push(match conjunct.section {
                Section::Require => tlsf_ltl::semantics::always(&mut game.arena, conjunct.formula),
                _ => conjunct.formula,
            });
        }
        let context = ProofContext { arena: &game.arena, finite: self.is_finite(), budget };
        if common_trace(context, &claims)?.is_none() {
            return Ok(Some(AssumptionFlaw::Contradictory));
        }
        // A controller that is not mentioned, and cannot stop the play, has no say.
        let mentioned = atoms_in(&game.arena, claims);
        let has_say = self.is_finite()
            || atoms_of(&mut game.arena, &game.outputs).iter().any(|it| mentioned.contains(it));
        if has_say && self.realizable(game, budget)? {
            return Ok(Some(AssumptionFlaw::Breakable));
        }
        Ok(None)
    }

    /// Of breakable assumptions, those that a controller can break.
    pub fn breakable_set(&self, budget: &Budget) -> Conflict {
        self.narrow(self.assumptions(), budget, |set, budget| {
            self.realizable(self.game_against(set), budget)
        })
    }

    /// The play in which a controller breaks a minimal set.
    pub fn breaking_play(&self, set: &[usize], budget: &Budget) -> Result<Run, Halt> {
        let strategy = self.strategy(self.game_against(set), Player::Controller, budget)?;
        self.best_play(&strategy, set, &self.assumptions(), budget)
    }

    fn game_against(&self, assumptions: &[usize]) -> Specification {
        breaking_game(self.variant(|at| self.fixed[at] || has(assumptions, at)))
    }

    /// Of a realizable specification: the first conjunct of each item that it stays realizable
    /// without, as far as the budget allows. Two of them need not be spare together.
    pub fn unneeded_items(&self, budget: &Budget) -> Vec<usize> {
        let item = |&at: &usize| self.specification.conjuncts[at].origin.item;
        let mut assumptions = self.assumptions();
        assumptions.sort_by_key(|at| item(at).start());
        let items = Vec::from_iter(assumptions.chunk_by(|a, b| item(a) == item(b)));
        let mut unneeded = Vec::new();
        self.test_groups(&items, budget, |group, budget| {
            let is_spare = self.realizable(self.variant(|at| !has(group, at)), budget)?;
            if is_spare {
                unneeded.extend(items.iter().map(|item| item[0]).filter(|&at| has(group, at)));
            }
            Ok(is_spare)
        });
        unneeded
    }
}

/// The specification that a controller meets only by breaking the assumptions.
fn breaking_game(mut variant: Specification) -> Specification {
    variant.conjuncts.retain(|conjunct| super::is_assumption(conjunct.section));
    let (section, origin) = (Section::Guarantee, Origin::default());
    variant.conjuncts.push(Conjunct { section, formula: Formula::FALSE, origin });
    variant
}

//! Assumptions that a controller can break, and assumptions that it does not need.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::Formula;
use tlsf_ltl::specification::{Conjunct, Origin, Section, Specification};

use super::plays::{Run, Winner};
use super::{Explainer, atoms_in, atoms_of, common_trace, has, realizable};
use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::prover::ProofContext;
use crate::queries::conflict::{Conflict, GroupTests};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum AssumptionFlaw {
    /// They have no trace.
    Contradictory,
    /// They have one, but a controller can force them to fail. In the terms of Klein and Pnueli
    /// (2010), the environment is not well-separated.
    Breakable,
}

impl Explainer {
    pub(super) fn assumption_flaw(&self, budget: &Budget) -> Result<Option<AssumptionFlaw>, Halt> {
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
        if has_say && realizable(game, budget)? {
            return Ok(Some(AssumptionFlaw::Breakable));
        }
        Ok(None)
    }

    /// Of breakable assumptions, those that a controller can break.
    pub(super) fn breakable_set(&self, budget: &Budget) -> Conflict {
        self.narrow(self.assumptions(), budget, |set| realizable(self.game_against(set), budget))
    }

    /// The play in which a controller breaks a minimal set.
    pub(super) fn breaking_play(&self, set: &[usize], budget: &Budget) -> Result<Run, Halt> {
        let winner = Winner::of(self.game_against(set), Player::Controller, budget)?;
        self.best_play(&winner, set, &self.assumptions(), budget)
    }

    fn game_against(&self, assumptions: &[usize]) -> Specification {
        breaking_game(self.variant(|at| self.fixed[at] || has(assumptions, at)))
    }

    /// Of a realizable specification: the first conjunct of each item that it stays realizable
    /// without, as far as the budget allows. Two of them need not be spare together.
    pub(super) fn unneeded_items(&self, budget: &Budget) -> Vec<usize> {
        let mut items = self.assumptions();
        items.sort_by_key(|&at| self.item(at).start());
        items.dedup_by_key(|at| self.item(*at));
        let mut tests = GroupTests::new([&items[..]], self.first_try.get(), &|_, _| false);
        let mut unneeded = Vec::new();
        let mut is_spare = |group: &[usize]| {
            let left_out = FxHashSet::from_iter(group.iter().map(|&at| self.item(at)));
            let is_spare =
                realizable(self.variant(|at| !left_out.contains(&self.item(at))), budget)?;
            if is_spare {
                unneeded.extend(group);
            }
            Ok(is_spare)
        };
        while tests.test_one(budget, &mut is_spare) == Ok(true) {}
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

//! Assumptions that a controller can break, and assumptions that it does not need.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::Formula;
use tlsf_ltl::specification::{Conjunct, Section, Specification};

use super::plays::{Run, Winner};
use super::{Explainer, has, realizable};
use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::prover::formulas::{atoms_in, atoms_of};
use crate::queries::conflict::{Conflict, GroupTests};
use crate::queries::satisfiability::{Claims, is_assumption, is_of_circuit};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum AssumptionFlaw {
    /// They have no trace.
    Contradictory,
    /// They have one, but a controller can force them to fail. In the terms of Klein and Pnueli
    /// (2010), the environment is not well-separated.
    Breakable,
}

impl AssumptionFlaw {
    /// `tries_breaking` adds the game that finds [`AssumptionFlaw::Breakable`].
    pub fn of(
        specification: &Specification,
        tries_breaking: bool,
        budget: &Budget,
    ) -> Result<Option<AssumptionFlaw>, Halt> {
        budget.look()?;
        if !specification.conjuncts.iter().any(|it| is_assumption(it.section)) {
            return Ok(None);
        }
        let mut game = breaking_game(specification.clone());
        let claims = Claims::new(&game, budget)?;
        let assumed =
            game.conjuncts.iter().zip(&claims.formulas).filter(|it| is_assumption(it.0.section));
        let assumed = Vec::from_iter(assumed.map(|it| *it.1));
        if claims.context(budget).common_trace(&assumed)?.is_none() {
            return Ok(Some(AssumptionFlaw::Contradictory));
        }
        // A controller that is not mentioned, and cannot stop the play, has no say.
        let mentioned = atoms_in(&claims.arena, assumed);
        let has_say = game.is_finite()
            || atoms_of(&mut game.arena, &game.outputs).iter().any(|it| mentioned.contains(it));
        let is_breakable = tries_breaking && has_say && realizable(game, budget)?;
        Ok(is_breakable.then_some(AssumptionFlaw::Breakable))
    }

    /// What follows for a controller.
    pub fn consequence(self) -> &'static str {
        match self {
            AssumptionFlaw::Contradictory => {
                "the assumptions are contradictory, so any controller meets the specification"
            }
            AssumptionFlaw::Breakable => {
                "a controller can break the assumptions, and is then free of its guarantees"
            }
        }
    }
}

impl Explainer {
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
        breaking_game(
            self.variant(|at| self.fixed[at] || !self.assumes(at) || has(assumptions, at)),
        )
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
    variant.info.target = variant.info.semantics.machine;
    // A controller has no say in what a circuit drives, not even to break an assumption.
    variant.conjuncts.retain(|it| is_assumption(it.section) || is_of_circuit(it));
    variant.conjuncts.push(Conjunct::added(Section::Guarantee, Formula::FALSE));
    variant
}

//! Tests of a specification: its scenarios, and the weak spots that leave room for a useless
//! controller.
//!
//! Each test is one question to the prover or one game. Vacuity is that of Beer, Ben-David, Eisner
//! and Rodeh (2001), for the premise of an implication.

mod checks;
mod cornering;
mod evidence;
mod stuck;

use tlsf_ltl::formula::{Formula, Unary};
use tlsf_ltl::specification::{Conjunct, Section, Specification};
use tlsf_ltl::trace::Trace;

use super::explanation::{AssumptionFlaw, prepare_for_variants, realizable};
use super::satisfiability::Claims;
use crate::budget::{Budget, Halt, RetryQueue};
use crate::prover::ProofContext;
pub use checks::{SanityCheck, UpdateCase};
use cornering::CorneringGame;
pub use cornering::circuit_can_break_assumptions;
pub use evidence::{Cause, Fault, Witness};

/// The effort for the first try at a check: a few tenths of a second.
const FIRST_TRY: u64 = 1 << 22;
/// The search for one witness gets this part of the time that is left.
const WITNESS_SHARE: u32 = 3;

pub struct Tester<'a> {
    specification: Specification,
    budget: &'a Budget<'a>,
    /// What each conjunct says about a whole trace.
    claims: Vec<Formula>,
    /// Those of the file that were found so far. Most checks are answered by one of them.
    traces: Vec<Trace>,
    is_contradictory: bool,
    is_realizable: Option<bool>,
    has_sound_assumptions: Option<bool>,
}

enum TestResult {
    Passed,
    Failed,
    Held(stuck::HeldValue),
}

impl<'a> Tester<'a> {
    /// `is_realizable` is the verdict, if it is known.
    pub fn new(
        mut specification: Specification,
        is_realizable: Option<bool>,
        budget: &'a Budget<'a>,
    ) -> Result<Tester<'a>, Halt> {
        prepare_for_variants(&mut specification);
        let Claims { arena, formulas: claims, .. } = Claims::new(&specification, budget)?;
        Ok(Tester {
            specification: Specification { arena, ..specification },
            budget,
            claims,
            traces: Vec::new(),
            is_contradictory: false,
            is_realizable,
            has_sound_assumptions: None,
        })
    }

    /// Conjuncts and outputs go by their index in this. A strict TLSF 1.0 file is split.
    pub fn specification(&self) -> &Specification {
        &self.specification
    }

    /// Answers the easy checks first. `listener` hears the index of each with its fault, if it
    /// has one. After an error, the checks that it has not heard of are open.
    pub fn answer(
        &mut self,
        checks: &[SanityCheck],
        mut listener: impl FnMut(&Specification, usize, Result<Option<Fault>, Halt>),
    ) -> Result<(), Halt> {
        let (budget, mut open) = (self.budget, RetryQueue::new(0..checks.len(), FIRST_TRY));
        while let Some((at, result)) =
            open.finish_one(budget, |&mut at| self.examine(&checks[at]))?
        {
            let time = budget.allowance_left().time / WITNESS_SHARE;
            let explain = |result| match result {
                TestResult::Passed => None,
                TestResult::Failed => Some(self.fault(&checks[at])),
                TestResult::Held(value) => Some(self.held(value)),
            };
            let answer = budget.for_at_most(time, || result.map(explain));
            listener(&self.specification, at, answer);
        }
        Ok(())
    }

    fn examine(&mut self, check: &SanityCheck) -> Result<TestResult, Halt> {
        let is_faulty = match *check {
            SanityCheck::Allow(formula) => self.trace_with(formula)?.is_none(),
            SanityCheck::Forbid(formula) => {
                !self.has_trace()? || self.trace_with(formula)?.is_some()
            }
            SanityCheck::Cover(formula) => {
                let avoided = self.specification.arena.unary(Unary::Not, formula);
                !self.has_controller()? || realizable(self.game_with(avoided), self.budget)?
            }
            SanityCheck::Vacuous { triggered: formula, .. }
            | SanityCheck::Unreachable { reached: formula, .. } => {
                self.has_trace()? && self.trace_with(formula)?.is_none()
            }
            SanityCheck::Stuck { output, bit } => {
                let value = self.value_that_can_be_held(output, bit)?;
                return Ok(value.map_or(TestResult::Passed, TestResult::Held));
            }
            SanityCheck::MissingCase { gap, .. } => {
                let occurs = self.specification.arena.unary(Unary::Finally, gap);
                self.trace_with(occurs)?.is_some()
            }
            SanityCheck::BreakableLater => {
                self.has_sound_assumptions()?
                    && CorneringGame::is_won_by_some_controller(&self.specification, self.budget)?
                    && CorneringGame::after_sound_steps(&self.specification, self.budget)?
                        .is_won(self.budget)?
            }
        };
        Ok(if is_faulty { TestResult::Failed } else { TestResult::Passed })
    }

    fn context(&self) -> ProofContext<'_> {
        let Tester { specification, budget, .. } = self;
        ProofContext { arena: &specification.arena, finite: self.specification.is_finite(), budget }
    }

    fn claims_and(&self, formula: Formula) -> Vec<Formula> {
        [&self.claims[..], &[formula]].concat()
    }

    fn has_trace(&mut self) -> Result<bool, Halt> {
        self.is_contradictory = self.trace_with(Formula::TRUE)?.is_none();
        Ok(!self.is_contradictory)
    }

    /// A trace of the assumptions, the guarantees and the formula.
    fn trace_with(&mut self, formula: Formula) -> Result<Option<Trace>, Halt> {
        if self.is_contradictory {
            return Ok(None);
        }
        for trace in &self.traces {
            if self.context().satisfies(trace, &[formula])? {
                return Ok(Some(trace.clone()));
            }
        }
        let found = self.context().common_trace(&self.claims_and(formula))?;
        self.traces.extend(found.clone());
        Ok(found)
    }

    fn has_controller(&mut self) -> Result<bool, Halt> {
        if self.is_realizable.is_none() {
            self.is_realizable = Some(realizable(self.specification.clone(), self.budget)?);
        }
        Ok(self.is_realizable == Some(true))
    }

    /// They have a trace, and no controller can force them to fail from the start.
    fn has_sound_assumptions(&mut self) -> Result<bool, Halt> {
        if self.has_sound_assumptions.is_none() {
            let flaw = AssumptionFlaw::of(&self.specification, true, self.budget)?;
            self.has_sound_assumptions = Some(flaw.is_none());
        }
        Ok(self.has_sound_assumptions == Some(true))
    }

    /// The specification with one more guarantee.
    fn game_with(&self, formula: Formula) -> Specification {
        let mut game = self.specification.clone();
        game.conjuncts.push(Conjunct::added(Section::Guarantee, formula));
        game
    }
}

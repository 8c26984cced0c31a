//! Why a specification is unrealizable, or realizable for the wrong reason, and what would mend it.
//!
//! Every finding is a verdict of `synthesis` on a variant of the specification, as in the debugging
//! of GR(1) by Könighofer, Hofferek and Bloem (2009). In all three semantics the formula is monotone
//! in each guarantee and antitone in each assumption, so conjuncts are left out of their sections
//! and the formula is put together anew.

mod assumptions;
mod attack;
mod bisection;
mod bounds;
mod candidates;
pub(super) mod lasso;
mod overflow;
mod pairs;
mod parts;
mod plays;
mod repair;
mod schedule;

use std::cell::Cell;
use std::time::Duration;

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::Formula;
use tlsf_ltl::semantics::split_strict_1_0;
use tlsf_ltl::specification::{Conjunct, Machine, Specification, TextRange};

use super::conflict::{Conflict, GroupTests, Minimizer};
use super::satisfiability::is_assumption;
use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::synthesis::{Request, Solution, Unsolved, solve};
use crate::verification::blame::PartClaims;
pub use assumptions::AssumptionFlaw;
pub use bounds::WindowBound;
pub use candidates::{Condition, Index, Repair, value_formula};
pub use parts::{CoreParts, NarrowedConjunct};
pub use plays::Run;
pub(super) use plays::Winner;
pub use schedule::Discovery;

/// The least effort for a first try at a variant: a few tenths of a second.
const SHORTEST_TRY: u64 = 1 << 22;

/// What the search for repairs needs to know of the source text.
pub trait Author {
    /// Whether it can be written into the file. One that cannot gives its place to the next.
    fn admits(&self, repair: Repair) -> bool;

    /// Those in these items and in the definitions that they use; a few at most.
    fn window_bounds(&self, items: &[TextRange]) -> Vec<WindowBound>;

    /// The whole file with this change, expanded anew. `None` if it then has an error.
    fn with_bound(&self, bound: WindowBound, value: u32) -> Option<Specification>;

    /// Likewise with windows that never end, where the bound is nothing but their end.
    fn without_end(&self, bound: WindowBound) -> Option<Specification>;
}

/// Solves variants of one specification. Conjuncts go by their index in [`Explainer::specification`].
pub struct Explainer {
    specification: Specification,
    /// What each conjunct says about a whole trace.
    claims: Vec<Formula>,
    /// The conjuncts that are part of every variant.
    fixed: Vec<bool>,
    /// The effort for a first try at a variant, which grows with that of the verdict.
    first_try: Cell<u64>,
}

impl Explainer {
    /// A conjunct that `is_fixed` is never left out and never blamed.
    pub fn new(
        mut specification: Specification,
        is_fixed: impl Fn(&Conjunct) -> bool,
    ) -> Explainer {
        prepare_for_variants(&mut specification);
        let mut arena = std::mem::take(&mut specification.arena);
        let claims = PartClaims::of(&specification, &mut arena).formulas;
        specification.arena = arena;
        let fixed = specification.conjuncts.iter().map(is_fixed).collect();
        Explainer { specification, claims, fixed, first_try: Cell::new(SHORTEST_TRY) }
    }

    /// A strict TLSF 1.0 file is split into the later sections.
    pub fn specification(&self) -> &Specification {
        &self.specification
    }

    /// For a variant, in which the same conjuncts are fixed.
    fn derived(&self, variant: Specification) -> Explainer {
        let conjuncts = self.specification.conjuncts.iter().zip(&self.fixed);
        let fixed = conjuncts.filter(|&(_, &is_fixed)| is_fixed).map(|(it, _)| &it.origin);
        let fixed = FxHashSet::from_iter(fixed);
        let derived = Explainer::new(variant, |conjunct| fixed.contains(&conjunct.origin));
        derived.first_try.set(self.first_try.get());
        derived
    }

    /// Of an unrealizable specification: guarantees that are unrealizable under all assumptions.
    fn core(&self, budget: &Budget) -> Conflict {
        self.core_among(self.guarantees(), budget)
    }

    fn core_among(&self, guarantees: Vec<usize>, budget: &Budget) -> Conflict {
        self.narrow(guarantees, budget, |core| Ok(!realizable(self.with_guarantees(core), budget)?))
    }

    /// A core that shares no conjunct with the known ones.
    fn further_core(&self, known: &[Vec<usize>], budget: &Budget) -> Option<Conflict> {
        let mut rest = self.guarantees();
        rest.retain(|&at| !known.iter().any(|core| has(core, at)));
        if rest.is_empty() || realizable(self.with_guarantees(&rest), budget).ok()? {
            return None;
        }
        // Unlike the first, it is not needed to explain the verdict, and so must be exact.
        let core = self.core_among(rest, budget);
        if core.minimal { Some(core) } else { None }
    }

    /// Narrows down `members`, which are in ascending order and conflict.
    fn narrow(
        &self,
        members: Vec<usize>,
        budget: &Budget,
        conflicts: impl Fn(&[usize]) -> Result<bool, Halt>,
    ) -> Conflict {
        // A conflict of few items is the easier one to read.
        let same_item = |one, other| self.item(one) == self.item(other);
        let tests = GroupTests::new([&members[..]], self.first_try.get(), &same_item);
        let (mut minimizer, mut step) = (Minimizer { members: members.clone(), tests }, Ok(true));
        while step == Ok(true) {
            step = minimizer.step(budget, |rest| Ok(conflicts(&rest)?.then_some(rest)));
        }
        minimizer.finish(step)
    }

    fn item(&self, at: usize) -> TextRange {
        self.specification.conjuncts[at].origin.item
    }

    /// Whether the semantics is Moore's, and a Mealy machine could meet the core.
    fn mealy_would_do(&self, core: &[usize], budget: &Budget) -> Result<bool, Halt> {
        if self.specification.info.semantics.machine == Machine::Mealy {
            return Ok(false);
        }
        let mut variant = self.with_guarantees(core);
        variant.info.semantics.machine = Machine::Mealy;
        variant.info.target = Machine::Mealy;
        realizable(variant, budget)
    }

    fn guarantees(&self) -> Vec<usize> {
        Vec::from_iter((0..self.fixed.len()).filter(|&at| !self.fixed[at] && !self.assumes(at)))
    }

    fn assumptions(&self) -> Vec<usize> {
        Vec::from_iter((0..self.fixed.len()).filter(|&at| !self.fixed[at] && self.assumes(at)))
    }

    fn assumes(&self, at: usize) -> bool {
        is_assumption(self.specification.conjuncts[at].section)
    }

    /// The claims of the conjuncts that `keep` accepts.
    fn claims(&self, keep: impl Fn(usize) -> bool) -> Vec<Formula> {
        (0..self.claims.len()).filter(|&at| keep(at)).map(|at| self.claims[at]).collect()
    }

    fn variant(&self, keep: impl Fn(usize) -> bool) -> Specification {
        let (mut variant, mut indices) = (self.specification.clone(), 0..);
        variant.conjuncts.retain(|_| indices.next().is_some_and(&keep));
        variant
    }

    /// With all assumptions. `guarantees` is in ascending order.
    fn with_guarantees(&self, guarantees: &[usize]) -> Specification {
        self.variant(|at| self.fixed[at] || self.assumes(at) || has(guarantees, at))
    }
}

/// Gives each signal its symbol, and each conjunct the section in which it counts.
pub(super) fn prepare_for_variants(specification: &mut Specification) {
    for signal in specification.inputs.iter().chain(&specification.outputs) {
        specification.arena.symbol(&signal.name);
    }
    split_strict_1_0(specification);
    // The conversion for another target keeps the verdict, but would shift the plays.
    specification.info.target = specification.info.semantics.machine;
}

/// The plays of a circuit are confirmed by the evaluator, so the circuit itself needs no check.
fn solve_variant(
    variant: Specification,
    circuits: &[Player],
    budget: &Budget,
) -> Result<Solution, Halt> {
    budget.spend(variant.arena.count() / 4)?;
    let request = Request { circuits, check_time: Duration::ZERO, ..Request::VERDICT };
    solve(&variant, request, budget).map_err(|unsolved| match unsolved {
        Unsolved::Halted(halt) => halt,
        Unsolved::Refused(_) => Halt::GaveUp,
        Unsolved::Unavailable(_) | Unsolved::Fault(_) => Halt::Unconfirmed,
    })
}

pub(super) fn realizable(variant: Specification, budget: &Budget) -> Result<bool, Halt> {
    Ok(solve_variant(variant, &[], budget)?.winner == Player::Controller)
}

fn has(ascending: &[usize], member: usize) -> bool {
    ascending.binary_search(&member).is_ok()
}

//! Why a specification is unrealizable, or realizable for the wrong reason, and what would mend it.
//!
//! Every finding is a verdict of `synthesis` on a variant of the specification, as in the debugging
//! of GR(1) by Könighofer, Hofferek and Bloem (2009). In all three semantics the formula is monotone
//! in each guarantee and antitone in each assumption, so conjuncts are left out of their sections
//! and the formula is put together anew.

mod assumptions;
mod attack;
mod candidates;
mod group_testing;
mod lasso;
mod parts;
mod repair;
mod strategy;
mod truncation;

use std::cell::Cell;
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::{Arena, Atom, Formula, Node};
use tlsf_ltl::semantics::split_strict_1_0;
use tlsf_ltl::specification::{Conjunct, Machine, Signal, Specification, Variant};
use tlsf_ltl::trace::Trace;

use crate::blame::PartClaims;
use crate::prover::{ProofContext, Satisfiability};
use crate::satisfiability::is_assumption;
use crate::synthesis::{Answer, Method, Player, Question, Settings, synthesize};
use crate::{Budget, Conflict, Halt};
pub use assumptions::AssumptionFlaw;
pub use attack::Evidence;
pub use candidates::{Condition, Index, Repair, value_formula};
pub use parts::{CoreParts, NarrowedConjunct};
pub use strategy::Run;

/// The memory that a subformula, conjunct or signal is taken to need in a game. This also bounds the
/// copying between two games, which cannot be cancelled.
const BYTES_PER_PART: u64 = 4 << 10;
/// The least time for a first try at a variant. Hard variants wait for the easy ones.
const SHORTEST_TRY: Duration = Duration::from_millis(300);

/// The questions about one specification. Conjuncts go by their index in [`Inquiry::specification`].
pub struct Inquiry {
    specification: Specification,
    /// What each conjunct says about a whole trace.
    claims: Vec<Formula>,
    /// The conjuncts that are part of every variant.
    fixed: Vec<bool>,
    memory: u64,
    /// The time for a first try at a variant, which grows with that of the verdict.
    first_try: Cell<Duration>,
}

impl Inquiry {
    /// A conjunct that `is_fixed` is never left out and never blamed. `memory` is in bytes.
    pub fn new(
        mut specification: Specification,
        is_fixed: impl Fn(&Conjunct) -> bool,
        memory: u64,
    ) -> Result<Inquiry, Halt> {
        let signals = || specification.inputs.iter().chain(&specification.outputs);
        let bits: u64 = signals().map(|signal| u64::from(signal.width.unwrap_or(1))).sum();
        let parts = bits + (specification.arena.count() + specification.conjuncts.len()) as u64;
        if parts.saturating_mul(BYTES_PER_PART) > memory {
            return Err(Halt::TooLarge);
        }
        for signal in specification.inputs.iter().chain(&specification.outputs) {
            specification.arena.symbol(&signal.name);
        }
        split_strict_1_0(&mut specification);
        // The conversion for another target keeps the verdict, but would shift the plays.
        specification.info.target = specification.info.semantics.machine;
        let mut arena = std::mem::take(&mut specification.arena);
        let formulas = Vec::from_iter(specification.conjuncts.iter().map(|it| it.formula));
        let variant = specification.info.semantics.variant;
        let claims = PartClaims::new(&specification, variant, &mut arena, &formulas).formulas;
        specification.arena = arena;
        let fixed = specification.conjuncts.iter().map(is_fixed).collect();
        Ok(Inquiry { specification, claims, fixed, memory, first_try: Cell::new(SHORTEST_TRY) })
    }

    /// A strict TLSF 1.0 file is split into the later sections.
    pub fn specification(&self) -> &Specification {
        &self.specification
    }

    pub fn is_realizable(&self, budget: &Budget) -> Result<bool, Halt> {
        let start = Instant::now();
        let verdict = self.realizable(self.specification.clone(), budget);
        self.first_try.set(SHORTEST_TRY.max(2 * start.elapsed()));
        verdict
    }

    /// Of an unrealizable specification: guarantees that are unrealizable under all assumptions.
    pub fn core(&self, budget: &Budget) -> Conflict {
        self.narrow(self.guarantees(), budget, |core, budget| {
            Ok(!self.realizable(self.with_guarantees(core), budget)?)
        })
    }

    /// Whether the semantics is Moore's, and a Mealy machine could meet the core.
    pub fn mealy_would_do(&self, core: &[usize], budget: &Budget) -> Result<bool, Halt> {
        if self.specification.info.semantics.machine == Machine::Mealy {
            return Ok(false);
        }
        let mut variant = self.with_guarantees(core);
        variant.info.semantics.machine = Machine::Mealy;
        variant.info.target = Machine::Mealy;
        self.realizable(variant, budget)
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

    fn is_finite(&self) -> bool {
        self.specification.info.semantics.variant == Variant::Finite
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

    fn solve(
        &self,
        variant: Specification,
        circuits: Vec<Player>,
        budget: &Budget,
    ) -> Result<Answer, Halt> {
        budget.look()?;
        let question = Question::new(variant).expect("the target is the machine of the semantics");
        // With one job, the same method wins in every run, and so the same plays are shown.
        let settings =
            Settings { methods: Method::ALL.to_vec(), jobs: 1, memory: self.memory, circuits };
        synthesize(&question, &settings, budget)
    }

    fn realizable(&self, variant: Specification, budget: &Budget) -> Result<bool, Halt> {
        Ok(self.solve(variant, Vec::new(), budget)?.winner == Player::Controller)
    }
}

fn has(ascending: &[usize], member: usize) -> bool {
    ascending.binary_search(&member).is_ok()
}

/// Runs `work` for at most this time. An error may be that of `budget`, which then stays spent.
pub fn for_at_most<T>(time: Duration, budget: &Budget, work: impl FnOnce(&Budget) -> T) -> T {
    work(&Budget::new(time.min(budget.time_left()), &|| budget.look().is_err()))
}

fn common_trace(context: ProofContext, formulas: &[Formula]) -> Result<Option<Trace>, Halt> {
    Ok(match context.decide(formulas)? {
        Satisfiability::Trace(trace) => Some(trace),
        Satisfiability::Contradiction(_) => None,
    })
}

fn atoms_in(arena: &Arena, formulas: impl IntoIterator<Item = Formula>) -> FxHashSet<Atom> {
    let atom = |formula| if let Node::Atom(atom) = arena.node(formula) { Some(atom) } else { None };
    arena.reachable(formulas).into_iter().filter_map(atom).collect()
}

/// In the order of their declaration.
fn atoms_of(arena: &mut Arena, signals: &[Signal]) -> Vec<Atom> {
    let bits = |signal: &Signal| {
        let symbol = arena.symbol(&signal.name);
        signal.bits().map(move |bit| Atom::new(symbol, bit))
    };
    signals.iter().flat_map(bits).collect()
}

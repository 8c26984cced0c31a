//! Finds assumptions that make a specification realizable, and that no controller can break.

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Binary, Formula, Unary};
use tlsf_ltl::specification::{Conjunct, Origin, Section, Signal, Specification};

use super::attack::Evidence;
use super::bisection::{bisect, nearest_that_helps};
use super::candidates::{Condition, Index, Repair, candidates};
use super::{AssumptionFlaw, Author, Explainer, has, realizable};
use crate::budget::{Budget, Halt, RetryQueue};
use crate::prover::ProofContext;
use crate::prover::formulas::{atoms_in, atoms_of, literal};
use crate::queries::satisfiability::is_assumption;

/// An author reads no more, and the later ones are the stronger assumptions.
const MOST_REPAIRS: usize = 3;
/// For so many conditions on inputs, a repair is checked not to make them constant. Each takes a
/// small game at least.
const MOST_PINS: usize = 16;
/// An input that needs a longer pause points to another fault.
const LONGEST_SPACING: u32 = 256;
/// A candidate takes a few games, and at first has the time of so many tries.
const GAMES_PER_CANDIDATE: u64 = 4;

pub(super) struct RepairSearch<'a> {
    pub explainer: &'a Explainer,
    pub core: &'a [usize],
    pub evidence: &'a Evidence,
    pub author: &'a dyn Author,
    pub budget: &'a Budget<'a>,
    /// Its arena takes the claims of the candidates.
    scratch: Specification,
    /// The candidates that are not settled, once the search has begun.
    open: Option<RetryQueue<Repair>>,
    /// Whether a condition that held in every step might make the specification realizable.
    helpful: FxHashMap<Condition, bool>,
    /// With their claims, the weakest first.
    found: Vec<(Repair, Formula)>,
}

impl<'a> RepairSearch<'a> {
    pub fn new(
        explainer: &'a Explainer,
        core: &'a [usize],
        evidence: &'a Evidence,
        author: &'a dyn Author,
        budget: &'a Budget<'a>,
    ) -> RepairSearch<'a> {
        let scratch = explainer.specification.clone();
        let (open, helpful, found) = Default::default();
        RepairSearch { explainer, core, evidence, author, budget, scratch, open, helpful, found }
    }

    /// None stands before a weaker one.
    pub fn found(&self) -> Vec<Repair> {
        self.found.iter().map(|&(repair, _)| repair).collect()
    }

    pub fn candidates(&mut self) -> Vec<Repair> {
        let RepairSearch { explainer, scratch, .. } = self;
        let formulas = self.core.iter().map(|&at| scratch.conjuncts[at].formula);
        let assumed = explainer.claims(|at| explainer.assumes(at) && !explainer.fixed[at]);
        let relevant = [atoms_in(&scratch.arena, formulas), atoms_in(&scratch.arena, assumed)];
        candidates(scratch, &relevant, explainer.specification.is_finite())
    }

    /// One more repair, up to three in all. Fails if the search was cut short, which ends it.
    pub fn find_next(&mut self) -> Result<Option<Repair>, Halt> {
        let budget = self.budget;
        budget.look()?;
        let effort = self.explainer.first_try.get() * GAMES_PER_CANDIDATE;
        let mut open =
            self.open.take().unwrap_or_else(|| RetryQueue::new(self.candidates(), effort));
        while self.found.len() < MOST_REPAIRS
            && let Some((_, added)) = open.finish_one(budget, |it| self.consider(*it))?
        {
            if let Ok(Some(repair)) = added {
                self.open = Some(open);
                return Ok(Some(repair));
            }
        }
        Ok(None)
    }

    /// The weakest form of the candidate, if that is a new repair. The cheap tests come first.
    pub fn consider(&mut self, mut candidate: Repair) -> Result<Option<Repair>, Halt> {
        let RepairSearch { explainer, budget, .. } = *self;
        if let Repair::Spacing { pause, steps } = &mut candidate {
            let Some(least) = self.least_spacing(*pause)? else { return Ok(None) };
            *steps = least;
        }
        if self.disguises_fairness(candidate) || !self.rules_out_the_attack(candidate)? {
            return Ok(None);
        }
        for demand in candidate.demands() {
            if !self.is_helpful(demand)? {
                return Ok(None);
            }
        }
        let Some(candidate) = self.with_weakest_bounds(candidate)? else {
            return Ok(None);
        };
        if self.disguises_fairness(candidate) {
            return Ok(None);
        }
        let claim = candidate.claim(&mut self.scratch);
        for (_, known) in self.found.clone() {
            if self.implies(claim, known)? {
                return Ok(None);
            }
        }
        let repaired = |variant| with_repair(variant, candidate);
        if !self.realizable_with(repaired)?
            || !self.author.admits(candidate)
            || AssumptionFlaw::of(&repaired(explainer.specification.clone()), true, budget)?
                .is_some()
            || self.pins_an_input(candidate)?
        {
            return Ok(None);
        }
        let mut place = 0;
        while place < self.found.len() && !self.implies(self.found[place].1, claim)? {
            place += 1;
        }
        self.found.insert(place, (candidate, claim));
        Ok(Some(candidate))
    }

    /// Moves each bound on a number as far as the specification stays realizable, by bisection.
    /// `None` if it is not even with the bounds as they are.
    fn with_weakest_bounds(&self, mut repair: Repair) -> Result<Option<Repair>, Halt> {
        let helps = |repair| self.realizable_with(|variant| with_repair(variant, repair));
        for position in 0..repair.conditions_mut().len() {
            let (&mut condition, is_trigger) = repair.conditions_mut().swap_remove(position);
            let signals = if is_trigger { &self.scratch.outputs } else { &self.scratch.inputs };
            let (Index::AtLeast(strongest), Some(bounds)) =
                (condition.index, &signals[condition.signal].bounds)
            else {
                continue;
            };
            let with_bound = move |bound| {
                let mut changed = repair;
                changed.conditions_mut()[position].0.index = Index::AtLeast(bound);
                changed
            };
            if !helps(repair)? {
                return Ok(None);
            }
            // With this bound the repair would say nothing.
            let (least, most) = (i64::from(*bounds.start()), i64::from(*bounds.end()));
            let futile = if condition.holds == is_trigger { most + 1 } else { least };
            repair = with_bound(bisect(futile, strongest.into(), |it| helps(with_bound(it)))?);
        }
        Ok(Some(repair))
    }

    /// Beside `G F b`, an answer `b` to an output that is low is the same repair in worse words.
    fn disguises_fairness(&self, candidate: Repair) -> bool {
        let (Repair::Response { trigger, answer } | Repair::PromptResponse { trigger, answer }) =
            candidate
        else {
            return false;
        };
        !trigger.holds
            && !matches!(trigger.index, Index::Value(_))
            && self.found.iter().any(|&(known, _)| known == Repair::Fairness(answer))
    }

    /// The shortest pause that makes the core realizable, found by doubling and bisection.
    fn least_spacing(&mut self, pause: Condition) -> Result<Option<u32>, Halt> {
        if !self.is_helpful(pause)? {
            return Ok(None);
        }
        // One small game refutes all lengths.
        if !self.realizable_with(|variant| with_pacing(variant, pause))? {
            return Ok(None);
        }
        let suffices =
            |steps| self.realizable_with(|it| with_repair(it, Repair::Spacing { pause, steps }));
        nearest_that_helps(0, LONGEST_SPACING, suffices)
    }

    /// An assumption can help by letting the controller pin an input from some step on: beside "a
    /// request stays until it is granted", `G F !r` forbids all requests. That is no repair.
    fn pins_an_input(&self, candidate: Repair) -> Result<bool, Halt> {
        // A bound holds in every step by its nature, and is a pin only if it leaves one value.
        if let Repair::Bound(Condition { signal, index: Index::AtLeast(bound), holds }) = candidate
            && let Some(bounds) = &self.scratch.inputs[signal].bounds
            && bound == if holds { *bounds.end() } else { bounds.start() + 1 }
        {
            return Ok(true);
        }
        // On finite traces, stopping at once pins whatever holds at first.
        if self.explainer.specification.is_finite() {
            return Ok(false);
        }
        let mut whole = with_repair(self.explainer.specification.clone(), candidate);
        let assumed = whole.conjuncts.iter().filter(|it| is_assumption(it.section));
        let read = atoms_in(&whole.arena, assumed.map(|it| it.formula));
        if !atoms_of(&mut whole.arena, &whole.outputs).iter().any(|atom| read.contains(atom)) {
            return Ok(false);
        }
        let mut pins =
            Vec::from_iter(candidate.demands().iter().flat_map(|it| it.formulas(&mut whole)));
        if let Repair::Bound(_) = candidate {
            pins.clear();
        }
        // One bit of a number is nothing that its author thinks of.
        let signals = whole.inputs.iter().filter(|it| it.bounds.is_none());
        let mut inputs = atoms_of(&mut whole.arena, signals);
        inputs.retain(|atom| read.contains(atom));
        for level in [false, true] {
            for &atom in inputs.iter().take(MOST_PINS) {
                let pin = literal(&mut whole.arena, atom, level);
                pins.extend((!pins.contains(&pin)).then_some(pin));
            }
        }
        for pin in pins.into_iter().take(MOST_PINS) {
            let arena = &mut whole.arena;
            let pinned = arena.under([Unary::Finally, Unary::Globally], pin);
            // Guarantees may keep a controller from it for as long as the input never rests.
            let again = arena.unary(Unary::Next, pin);
            let has_rested = arena.over(Unary::Finally, Binary::And, pin, again);
            let pinned_after_rest = arena.binary(Binary::Implies, has_rested, pinned);
            let can_force = |goal: Formula, keep: &dyn Fn(&Conjunct) -> bool| {
                let mut variant = whole.clone();
                variant.conjuncts.retain(keep);
                realizable(extended(variant, &[Section::Guarantee], &[goal]), self.budget)
            };
            // Only the repair's lines have no origin. The last game is by far the largest.
            let was_assumed =
                |it: &Conjunct| is_assumption(it.section) && it.origin != Origin::default();
            if can_force(pinned, &|it| is_assumption(it.section))?
                && !can_force(pinned, &was_assumed)?
                && can_force(pinned_after_rest, &|_| true)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// An assumption that the environment keeps while it wins is no repair.
    pub fn rules_out_the_attack(&mut self, candidate: Repair) -> Result<bool, Halt> {
        let claim = candidate.claim(&mut self.scratch);
        let context =
            ProofContext { arena: &self.scratch.arena, finite: false, budget: self.budget };
        let responds = matches!(candidate, Repair::Response { .. } | Repair::PromptResponse { .. });
        if let Some(attack) = &self.evidence.run
            && attack.broken.is_none()
            && !responds
            && context.satisfies(&attack.trace, &[claim])?
        {
            return Ok(false);
        }
        for play in &self.evidence.plays {
            if !context.satisfies(play, &[claim])? {
                return Ok(true);
            }
        }
        Ok(self.evidence.plays.is_empty())
    }

    /// One game refutes all candidates that make this demand, since they are weaker.
    fn is_helpful(&mut self, demand: Condition) -> Result<bool, Halt> {
        if let Some(&known) = self.helpful.get(&demand) {
            return Ok(known);
        }
        let always = |mut variant: Specification| {
            let lines = demand.formulas(&mut variant);
            extended(variant, &[Section::Initially, Section::Require], &lines)
        };
        let effort = self.explainer.first_try.get();
        let helpful = self.budget.grant(effort, || self.realizable_with(always))? != Some(false);
        self.helpful.insert(demand, helpful);
        Ok(helpful)
    }

    /// The core comes first, since it is the smaller game.
    fn realizable_with(
        &self,
        change: impl Fn(Specification) -> Specification,
    ) -> Result<bool, Halt> {
        let RepairSearch { explainer, core, budget, .. } = *self;
        let is_all = explainer.guarantees().into_iter().all(|at| has(core, at));
        Ok(realizable(change(explainer.with_guarantees(core)), budget)?
            && (is_all || realizable(change(explainer.specification.clone()), budget)?))
    }

    fn implies(&mut self, claim: Formula, other: Formula) -> Result<bool, Halt> {
        let arena = &mut self.scratch.arena;
        let formulas = [claim, arena.unary(Unary::Not, other)];
        let context = ProofContext {
            arena,
            finite: self.explainer.specification.is_finite(),
            budget: self.budget,
        };
        Ok(context.common_trace(&formulas)?.is_none())
    }
}

pub(super) fn with_repair(mut variant: Specification, repair: Repair) -> Specification {
    let lines = repair.formulas(&mut variant);
    extended(variant, &[repair.section()], &lines)
}

/// Each pause lasts until the controller ends it, which it must do again and again. A controller
/// that wins under a spacing of any length wins here too.
fn with_pacing(mut paced: Specification, pause: Condition) -> Specification {
    let (mut lines, mut endings) = (pause.formulas(&mut paced), Vec::new());
    // No name in TLSF has a `#`.
    let ready = Signal::single("#ready", Default::default());
    let (arena, width) = (&mut paced.arena, Some(lines.len() as u32));
    let symbol = arena.symbol(&ready.name);
    for (bit, line) in (0..).zip(&mut lines) {
        let ends = arena.atom(symbol, Some(bit));
        let last = arena.binary(Binary::And, *line, ends);
        let afterwards = arena.over(Unary::Next, Binary::WeakUntil, *line, last);
        *line = arena.binary(Binary::Or, *line, afterwards);
        endings.push(arena.under([Unary::Globally, Unary::Finally], ends));
    }
    paced.outputs.push(Signal { width, ..ready });
    let paced = extended(paced, &[Section::Guarantee], &endings);
    extended(paced, &[Section::Require], &lines)
}

fn extended(mut variant: Specification, sections: &[Section], lines: &[Formula]) -> Specification {
    for &section in sections {
        variant.conjuncts.extend(lines.iter().map(|&line| Conjunct::added(section, line)));
    }
    variant.conjuncts.sort_by_key(|conjunct| conjunct.section);
    variant
}

//! Translates a formula into deterministic monitors, one for each small part, and an objective over
//! their states. Their product is never built: it exists only as BDDs.
//!
//! A part that looks a bounded number of steps ahead is judged that many steps late, from stored
//! signals. So the invariants of a specification need no automata, and share their latches. One
//! that looks far ahead gets timers.

mod acceptance;
mod automaton;
mod lowering;
mod normal_form;
mod past;
mod polarity;
mod terms;
mod timed;
pub(crate) mod timers;
mod tokens;
mod triggers;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::Formula;
use tlsf_ltl::formula::window::LONG;

pub use acceptance::Objective;

use super::definitions::fixed_outputs;
use super::problem::SynthesisProblem;
use super::tuning::Tuning;
use crate::budget::{Budget, Halt, fits};
use crate::circuit::netlist::{Netlist, Wire};
use crate::circuit::{Definition, Player};
use crate::engines::bdd::{BYTES_PER_NODE, Bdds};
use crate::with_stack;
use acceptance::Acceptance;
use automaton::Automaton;
use lowering::Lowered;
use terms::{Shape, Term, Terms};
use timers::Timers;

/// Each round lowers the whole formula, and mostly the first finds all.
const MOST_POLARITY_ROUNDS: usize = 6;

/// A level of the recursion takes about as much memory as so many terms.
const TERMS_PER_STACK_FRAME: usize = 32;
/// Two conditions with more leaves each are kept apart by a latch, which costs less than the BDD of
/// their product.
const LARGEST_MULTIPLIED_EVENT: u32 = 32;

pub struct Monitors {
    pub netlist: Netlist,
    pub objective: Objective,
    pub preferences: Vec<Wire>,
    /// What stands for each signal: itself, a constant, or the logic of its definition.
    pub signals: Vec<Wire>,
    pub definitions: Vec<Definition>,
    /// Otherwise only a win of the handicapped player counts.
    pub is_exact: bool,
}

struct Translation<'t> {
    terms: Terms,
    bdds: Bdds<'t>,
    tuning: Tuning,
    depth: usize,
    handicapped: Option<Player>,
    is_exact: bool,
    /// With a handicap, whether the term at hand stands under a negation.
    is_negated: bool,
    /// The bounded terms whose failure excuses an invariant.
    premises: FxHashSet<Term>,
    known: FxHashMap<(Term, u32, bool), Acceptance>,
}

impl Monitors {
    /// With a handicap, long delays may be approximated to the disadvantage of that player.
    pub fn new(
        problem: &SynthesisProblem,
        handicapped: Option<Player>,
        tuning: Tuning,
        budget: &Budget,
    ) -> Result<Monitors, Halt> {
        let (definitions, met): (Vec<_>, _) = fixed_outputs(problem, budget)?.into_iter().unzip();
        let (mut terms, signals, Lowered { formula, preferences }) =
            lower_with_constants(problem, &definitions, &met, budget)?;
        let mut premises = FxHashSet::default();
        for term in terms.subterms([formula]) {
            if let Some((_, goal)) = terms.as_released_invariant(term) {
                premises.insert(terms.not(goal));
            }
        }
        let mut translation = Translation {
            terms,
            premises,
            bdds: Bdds::new(0, budget.capacity(BYTES_PER_NODE), budget)?,
            tuning,
            depth: 0,
            handicapped,
            is_exact: true,
            is_negated: false,
            known: FxHashMap::default(),
        };
        let acceptance = translation.acceptance(formula, 0)?;
        let Terms { mut netlist, timers, .. } = translation.terms;
        timers.connect(&mut netlist);
        let objective = Objective::new(&mut netlist, &acceptance, budget)?;
        let is_exact = translation.is_exact;
        Ok(Monitors { netlist, objective, preferences, signals, definitions, is_exact })
    }

    /// The signals, latches and gates that matter.
    pub fn cone(&self) -> Vec<Wire> {
        self.netlist.cone(self.objective.colours.iter().chain(&self.preferences).copied(), true)
    }
}

fn lower_with_constants(
    problem: &SynthesisProblem,
    definitions: &[Definition],
    met: &FxHashSet<Formula>,
    budget: &Budget,
) -> Result<(Terms, Vec<Wire>, Lowered), Halt> {
    let capacity = budget.capacity(BYTES_PER_NODE) / 2;
    let (mut rounds, mut constants) = (0, vec![None; problem.signals.len()]);
    loop {
        // A term is judged at most twice as late as its formula is deep.
        let mut terms = Terms::new(capacity, Timers::up_to(2 * problem.arena.count() + 2));
        let netlist = &mut terms.netlist;
        let free = |netlist: &mut Netlist, signal: usize| {
            constants[signal].map_or_else(|| netlist.signal(signal), Wire::constant)
        };
        let mut signals = Vec::from_iter((0..constants.len()).map(|signal| free(netlist, signal)));
        let mut defined = netlist.defined_latches(definitions);
        netlist.define(
            &problem.arena,
            definitions,
            &mut defined,
            |it| problem.signal_of[&it],
            free,
        );
        defined.iter().for_each(|(&signal, &wire)| signals[signal] = wire);
        // The winner's circuit computes the defined outputs from the true signals, as the game must.
        let read = FxHashSet::from_iter(netlist.cone(defined.into_values(), true));
        let lowered = lowering::lower(problem, &mut terms, &signals, met, budget)?;
        terms.timers.connect(&mut terms.netlist);
        let mut pure = polarity::pure_signals(&terms, lowered.formula);
        pure.retain(|&(signal, _)| !read.contains(&signals[signal]));
        rounds += 1;
        // A constant would take away moves that the controller may prefer.
        if pure.is_empty() || rounds == MOST_POLARITY_ROUNDS || !problem.preferences.is_empty() {
            return Ok((terms, signals, lowered));
        }
        for (signal, helpful) in pure {
            constants[signal] =
                Some(helpful == (problem.signals[signal].owner == Player::Controller));
        }
    }
}

impl Translation<'_> {
    fn has_come(&mut self, step: u32) -> Wire {
        self.terms.timers.has_come(&mut self.terms.netlist, step)
    }

    /// That the term holds in the given step.
    fn acceptance(&mut self, term: Term, step: u32) -> Result<Acceptance, Halt> {
        if let Some(known) = self.known.get(&(term, step, self.is_negated)) {
            return Ok(known.clone());
        }
        self.bdds.budget.spend(32)?;
        fits(self.terms.size(), self.terms.capacity)?;
        self.depth += 1;
        fits(self.depth, self.terms.capacity / TERMS_PER_STACK_FRAME)?;
        let acceptance = with_stack(|| self.new_acceptance(term, step))?;
        self.depth -= 1;
        self.known.insert((term, step, self.is_negated), acceptance.clone());
        Ok(acceptance)
    }

    fn new_acceptance(&mut self, term: Term, step: u32) -> Result<Acceptance, Halt> {
        let traits = self.terms.traits(term);
        let parts = match self.terms.shape(term) {
            Shape::Atom(wire) if wire.positive() == Wire::FALSE => {
                return Ok(Acceptance::never(!wire));
            }
            Shape::Atom(wire) => {
                let is_now = self.terms.is_step(step);
                return Ok(Acceptance::never(self.terms.netlist.and(is_now, !wire)));
            }
            Shape::Next(operand) => return self.acceptance(operand, step + 1),
            Shape::Junction { all: true, parts } => triggers::merged(&mut self.terms, &parts, step),
            Shape::Window { all, steps, operand } => {
                return Ok(self.one_window(all, steps, operand, step));
            }
            // Judging a long sequence late would store all of its signals for all of its steps.
            _ if traits.is_bounded()
                && traits.lookahead as usize > self.tuning.short_sequence
                && let Some(acceptance) = self.long_sequence(term, step) =>
            {
                return Ok(acceptance);
            }
            _ if traits.is_bounded() && traits.lookahead < LONG => return self.late(term, step),
            Shape::Junction { parts, .. } => {
                let failures = parts.iter().map(|&part| Ok(!self.acceptance(part, step)?));
                let failures = failures.collect::<Result<_, Halt>>()?;
                return Ok(!Acceptance::all(&mut self.terms.netlist, failures));
            }
            _ if let Some((hold, goal)) = self.terms.as_released_invariant(term) => {
                return self.until_released(hold, goal, step);
            }
            // Under strict semantics the same invariants are assumed twice, and one flag will do.
            Shape::Until { weak: true, hold, goal: Term::FALSE }
                if self.premises.contains(&hold) && traits.lookahead < LONG =>
            {
                let goal = self.terms.not(hold);
                let release = self.event(goal, step, traits.lookahead);
                return Ok(Acceptance::never(self.terms.netlist.flag(release)));
            }
            Shape::Until { weak: true, .. } => {
                let parts = normal_form::split(&mut self.terms, term);
                triggers::merged(&mut self.terms, &parts, step)
            }
            _ => {
                let negation = self.terms.not(term);
                self.is_negated ^= self.handicapped.is_some();
                let failure = self.acceptance(negation, step);
                self.is_negated ^= self.handicapped.is_some();
                return Ok(!failure?);
            }
        };
        if parts != [term] {
            let parts = parts.into_iter().map(|part| self.acceptance(part, step));
            let parts = parts.collect::<Result<_, _>>()?;
            return Ok(Acceptance::all(&mut self.terms.netlist, parts));
        }
        if traits.weak_under_strong {
            let cases = normal_form::distinguish_cases(&mut self.terms, term);
            return self.acceptance(cases, step);
        }
        if let Some(invariant) = self.terms.under_globally(term)
            && self.terms.traits(invariant).is_bounded()
            && traits.lookahead >= LONG
        {
            return Ok(Acceptance::never(self.violation(invariant, step)?));
        }
        if traits.lookahead > 0 {
            return self.late(term, step);
        }
        self.monitored(term, step)
    }

    /// `None` unless the term or its negation is one.
    fn long_sequence(&mut self, term: Term, step: u32) -> Option<Acceptance> {
        let forms = [self.terms.not(term), term];
        let is_long =
            |&it: &Term| tokens::length(&self.terms, it) > Some(self.tuning.short_sequence);
        let sequence = forms.into_iter().find(is_long)?;
        let start = self.terms.is_step(step);
        let failure = tokens::failure(&mut self.terms, sequence, start);
        Some(if sequence == term { !failure } else { failure })
    }

    /// Judges the term when all that its bounded parts speak of has happened.
    fn late(&mut self, term: Term, step: u32) -> Result<Acceptance, Halt> {
        let lookahead = self.terms.traits(term).lookahead;
        let delayed = self.terms.delayed(term, lookahead);
        self.acceptance(delayed, step + lookahead)
    }

    /// `hold W goal` for bounded terms: an invariant, and a flag that excuses it.
    fn until_released(&mut self, hold: Term, goal: Term, step: u32) -> Result<Acceptance, Halt> {
        let goal_delay = self.terms.traits(goal).lookahead;
        let release = self.event(goal, step, goal_delay);
        let released = self.terms.netlist.flag(release);
        let mut groups = BTreeMap::<u32, Vec<Term>>::new();
        let mut violation = Wire::FALSE;
        for part in normal_form::split(&mut self.terms, hold) {
            let delay = self.terms.traits(part).lookahead.max(goal_delay);
            if delay < goal_delay + LONG {
                groups.entry(delay).or_default().push(part);
                continue;
            }
            let excused = self.terms.netlist.or(released, release);
            let excused = self.terms.netlist.keep_whole(excused);
            let excuse = self.terms.atom(excused);
            let excuse = self.terms.later(excuse, goal_delay);
            let invariant = self.terms.or(excuse, part);
            let broken = self.violation(invariant, step)?;
            violation = self.terms.netlist.or(violation, broken);
        }
        for (delay, parts) in groups {
            let invariant = self.terms.junction(true, parts);
            let broken = self.terms.not(invariant);
            let mut broken = self.event(broken, step, delay);
            let netlist = &mut self.terms.netlist;
            let excused = match delay - goal_delay {
                0 if netlist.size(broken).min(netlist.size(release)) > LARGEST_MULTIPLIED_EVENT => {
                    // Judged a step later, two large conditions need not be multiplied.
                    let unreleased = netlist.and(broken, !released);
                    broken = netlist.flag(unreleased);
                    released
                }
                0 => netlist.or(released, release),
                later => (1..later).fold(released, |wire, _| netlist.stored(wire)),
            };
            let unexcused = netlist.and(broken, !excused);
            violation = netlist.or(violation, unexcused);
        }
        Ok(Acceptance::never(violation))
    }

    /// High so many steps after each one, from `step` on, in which the bounded term holds.
    fn event(&mut self, term: Term, step: u32, delay: u32) -> Wire {
        let delayed = self.terms.delayed(term, delay);
        let Shape::Atom(wire) = self.terms.shape(delayed) else {
            unreachable!("the delay covers its lookahead")
        };
        let started = self.has_come(step + delay);
        self.terms.netlist.and(started, wire)
    }

    fn monitored(&mut self, term: Term, step: u32) -> Result<Acceptance, Halt> {
        let started = self.has_come(step);
        if let Some(Shape::Atom(invariant)) =
            self.terms.under_globally(term).map(|it| self.terms.shape(it))
        {
            return Ok(Acceptance::never(self.terms.netlist.and(started, !invariant)));
        }
        if let Some(Shape::Atom(wire)) = self.terms.recurring(term).map(|it| self.terms.shape(it)) {
            return Ok(Acceptance::infinitely_often(wire));
        }
        if let Some(acceptance) = self.long_sequence(term, step) {
            return Ok(acceptance);
        }
        let automaton = Automaton::new(&self.terms, term, &self.bdds)?;
        let monitor = automaton.monitor(&mut self.terms.netlist, started);
        let parts =
            vec![Acceptance::never(monitor.rejects), Acceptance::infinitely_often(monitor.accepts)];
        Ok(Acceptance::all(&mut self.terms.netlist, parts))
    }
}

//! Translates a formula into deterministic monitors, one for each small part, and an objective over
//! their states. Their product is never built: it exists only as BDDs.
//!
//! A part that looks a bounded number of steps ahead is judged that many steps late, from stored
//! signals. So the invariants of a specification need no automata, and share their latches.

mod acceptance;
mod automaton;
mod lowering;
mod normal_form;
mod past;
mod polarity;
mod terms;

use rustc_hash::FxHashMap;

pub use acceptance::Objective;

use super::netlist::{Netlist, Wire};
use super::question::{Player, Question};
use crate::bdd::Bdds;
use crate::budget::{Budget, Halt, within};
use crate::with_stack;
use acceptance::Acceptance;
use automaton::Automaton;
use terms::{Shape, Term, Terms};

/// Each round lowers the whole formula, and mostly the first finds all.
const MOST_POLARITY_ROUNDS: usize = 6;

pub struct Monitors {
    pub netlist: Netlist,
    pub objective: Objective,
    /// The value of each signal that is held constant.
    pub constants: Vec<Option<bool>>,
}

struct Translation<'t> {
    terms: Terms,
    bdds: Bdds<'t>,
    most_nodes: usize,
    /// For each step: whether it has come.
    clock: Vec<Wire>,
    known: FxHashMap<(Term, u32), Acceptance>,
}

impl Monitors {
    pub fn new(question: &Question, most_nodes: usize, budget: &Budget) -> Result<Monitors, Halt> {
        let mut constants = vec![None; question.signals.len()];
        let (terms, root) = lower_with_constants(question, &mut constants, budget)?;
        let mut translation = Translation {
            terms,
            bdds: Bdds::new(0, most_nodes / 2, budget)?,
            most_nodes,
            clock: vec![Wire::TRUE],
            known: FxHashMap::default(),
        };
        let acceptance = translation.acceptance(root, 0)?;
        let mut netlist = translation.terms.netlist;
        let objective = Objective::new(&mut netlist, &acceptance, budget)?;
        Ok(Monitors { netlist, objective, constants })
    }
}

fn lower_with_constants(
    question: &Question,
    constants: &mut [Option<bool>],
    budget: &Budget,
) -> Result<(Terms, Term), Halt> {
    let mut rounds = 0;
    loop {
        let mut terms = Terms::default();
        let wire = |(signal, constant): (usize, &Option<bool>)| {
            constant.map_or_else(|| terms.netlist.signal(signal), Wire::constant)
        };
        let signals = Vec::from_iter(constants.iter().enumerate().map(wire));
        let root = lowering::lower(question, &mut terms, &signals, budget)?;
        let pure = polarity::pure_signals(&terms, root);
        rounds += 1;
        if pure.is_empty() || rounds == MOST_POLARITY_ROUNDS {
            return Ok((terms, root));
        }
        for (signal, helpful) in pure {
            constants[signal] =
                Some(helpful == (question.signals[signal].owner == Player::Controller));
        }
    }
}

impl Translation<'_> {
    fn has_come(&mut self, step: u32) -> Wire {
        while self.clock.len() <= step as usize {
            self.clock.push(self.terms.netlist.stored(self.clock[self.clock.len() - 1]));
        }
        self.clock[step as usize]
    }

    /// That the term holds in the given step.
    fn acceptance(&mut self, term: Term, step: u32) -> Result<Acceptance, Halt> {
        if let Some(known) = self.known.get(&(term, step)) {
            return Ok(known.clone());
        }
        self.bdds.budget.spend(32)?;
        within(self.terms.size(), self.most_nodes / 2)?;
        let acceptance = with_stack(|| self.new_acceptance(term, step))?;
        self.known.insert((term, step), acceptance.clone());
        Ok(acceptance)
    }

    fn new_acceptance(&mut self, term: Term, step: u32) -> Result<Acceptance, Halt> {
        let traits = self.terms.traits(term);
        let parts = match self.terms.shape(term) {
            Shape::Atom(wire) if wire.positive() == Wire::FALSE => {
                return Ok(Acceptance::never(!wire));
            }
            Shape::Atom(wire) => {
                let now = [self.has_come(step), !self.has_come(step + 1), !wire];
                return Ok(Acceptance::never(self.terms.netlist.all(now)));
            }
            Shape::Next(operand) => return self.acceptance(operand, step + 1),
            Shape::Junction { all: true, parts } => parts.to_vec(),
            _ if traits.is_bounded() => return self.late(term, step),
            Shape::Until { weak: true, .. } => normal_form::split(&mut self.terms, term),
            _ => {
                let negation = self.terms.not(term);
                return Ok(!self.acceptance(negation, step)?);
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
        if traits.lookahead > 0 {
            return self.late(term, step);
        }
        self.monitored(term, step)
    }

    /// Judges the term when all that its bounded parts speak of has happened.
    fn late(&mut self, term: Term, step: u32) -> Result<Acceptance, Halt> {
        let lookahead = self.terms.traits(term).lookahead;
        let delayed = self.terms.delayed(term, lookahead);
        self.acceptance(delayed, step + lookahead)
    }

    fn monitored(&mut self, term: Term, step: u32) -> Result<Acceptance, Halt> {
        let started = self.has_come(step);
        if let Some(Shape::Atom(invariant)) =
            self.terms.under_globally(term).map(|it| self.terms.shape(it))
        {
            return Ok(Acceptance::never(self.terms.netlist.and(started, !invariant)));
        }
        let automaton = Automaton::new(&self.terms, term, &self.bdds)?;
        let monitor = automaton.monitor(&mut self.terms.netlist, started);
        let parts =
            vec![Acceptance::never(monitor.rejects), Acceptance::infinitely_often(monitor.accepts)];
        Ok(Acceptance::all(&mut self.terms.netlist, parts))
    }
}

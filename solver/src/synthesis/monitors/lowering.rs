//! From the formula of a game to a term. Finite traces become infinite ones with a signal that says
//! whether the trace is still alive, after De Giacomo and Vardi. Past operators become latches.

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::traversal::operands;
use tlsf_ltl::formula::{Binary, Formula, Node, Unary};

use super::past;
use super::terms::{Term, Terms};
use crate::budget::{Budget, Halt};
use crate::circuit::netlist::Wire;
use crate::synthesis::problem::SynthesisProblem;
use crate::with_stack;

/// A trace that ends satisfies the weak and the strong form of an operator alike. All operators
/// under one take its form, which leaves safety and co-safety formulas alone.
type Weakness = Option<bool>;

struct Lowering<'l> {
    problem: &'l SynthesisProblem,
    terms: &'l mut Terms,
    signals: &'l [Wire],
    /// For finite traces.
    alive: Option<Term>,
    known: FxHashMap<(Formula, Weakness), Term>,
    budget: &'l Budget<'l>,
}

/// `signals` stand for those of the problem.
pub fn lower(
    problem: &SynthesisProblem,
    terms: &mut Terms,
    signals: &[Wire],
    budget: &Budget,
) -> Result<Term, Halt> {
    let alive = problem.alive.map(|signal| terms.atom(signals[signal]));
    let mut lowering =
        Lowering { problem, terms, signals, alive, known: FxHashMap::default(), budget };
    let term = lowering.term(problem.formula, None)?;
    let Some(alive) = alive else { return Ok(term) };
    let ended = terms.not(alive);
    let (ends, stays_ended) = (terms.finally(ended), terms.next(ended));
    let is_final = terms.or(alive, stays_ended);
    let never_resumes = terms.globally(is_final);
    Ok(terms.junction(true, [alive, ends, never_resumes, term]))
}

impl Lowering<'_> {
    fn term(&mut self, formula: Formula, weakness: Weakness) -> Result<Term, Halt> {
        if let Some(&known) = self.known.get(&(formula, weakness)) {
            return Ok(known);
        }
        self.budget.spend(8)?;
        let term = with_stack(|| self.new_term(formula, weakness))?;
        let term = self.terms.with_weak_untils(term);
        self.known.insert((formula, weakness), term);
        Ok(term)
    }

    fn negation(&mut self, formula: Formula, weakness: Weakness) -> Result<Term, Halt> {
        let term = self.term(formula, weakness.map(|weak| !weak))?;
        Ok(self.terms.not(term))
    }

    fn new_term(&mut self, formula: Formula, weakness: Weakness) -> Result<Term, Halt> {
        // `F`, `G` and `R` are forms of until, as `O`, `H` and `T` are of since.
        let (always, never) = ((Formula::TRUE, true), (Formula::TRUE, false));
        let dual = weakness.map(|weak| !weak);
        Ok(match self.problem.arena.node(formula) {
            Node::Constant(value) => self.terms.atom(Wire::constant(value)),
            Node::Atom(atom) => self.terms.atom(self.signals[self.problem.signal_of[&atom]]),
            Node::Unary(Unary::Not, a) => self.negation(a, weakness)?,
            Node::Unary(op @ (Unary::Next | Unary::StrongNext), a) => {
                let mut operand = self.term(a, weakness)?;
                if let Some(alive) = self.alive {
                    let ended = self.terms.not(alive);
                    operand = match op {
                        Unary::Next => self.terms.or(ended, operand),
                        _ => self.terms.and(alive, operand),
                    };
                }
                self.terms.next(operand)
            }
            Node::Unary(Unary::Finally, a) => self.until(false, [always, (a, true)], weakness)?,
            Node::Unary(Unary::Globally, a) => self.until(true, [(a, true), never], weakness)?,
            Node::Unary(Unary::Previous, a) => {
                let operand = self.term(a, weakness)?;
                past::previous(self.terms, operand, self.budget)?
            }
            Node::Unary(Unary::Once, a) => self.since([always, (a, true)], weakness)?,
            Node::Unary(Unary::Historically, a) => {
                let once_broken = self.since([always, (a, false)], dual)?;
                self.terms.not(once_broken)
            }
            Node::Binary(op @ (Binary::And | Binary::Or), ..) => {
                let parts = operands(&self.problem.arena, op, formula).into_iter();
                let parts =
                    parts.map(|part| self.term(part, weakness)).collect::<Result<Vec<_>, _>>()?;
                self.terms.junction(op == Binary::And, parts)
            }
            Node::Binary(Binary::Implies, a, b) => {
                let [excused, met] = self.pair([(a, false), (b, true)], weakness)?;
                self.terms.or(excused, met)
            }
            Node::Binary(Binary::Equivalent, a, b) => {
                let both = self.pair([(a, true), (b, true)], weakness)?;
                let neither = self.pair([(a, false), (b, false)], weakness)?;
                let cases = [both, neither].map(|case| self.terms.junction(true, case));
                self.terms.junction(false, cases)
            }
            Node::Binary(Binary::Until, a, b) => {
                self.until(false, [(a, true), (b, true)], weakness)?
            }
            Node::Binary(Binary::WeakUntil, a, b) => {
                self.until(true, [(a, true), (b, true)], weakness)?
            }
            Node::Binary(Binary::Release, a, b) => {
                let broken = self.until(false, [(a, false), (b, false)], dual)?;
                self.terms.not(broken)
            }
            Node::Binary(Binary::Since, a, b) => self.since([(a, true), (b, true)], weakness)?,
            Node::Binary(Binary::Triggered, a, b) => {
                let broken = self.since([(a, false), (b, false)], dual)?;
                self.terms.not(broken)
            }
        })
    }

    /// Two formulas, each as it is or negated.
    fn pair(&mut self, pair: [(Formula, bool); 2], weakness: Weakness) -> Result<[Term; 2], Halt> {
        let [a, b] = pair.map(|(formula, is_positive)| match is_positive {
            true => self.term(formula, weakness),
            false => self.negation(formula, weakness),
        });
        Ok([a?, b?])
    }

    fn since(&mut self, pair: [(Formula, bool); 2], weakness: Weakness) -> Result<Term, Halt> {
        let [hold, goal] = self.pair(pair, weakness)?;
        past::since(self.terms, hold, goal, self.budget)
    }

    fn until(
        &mut self,
        weak: bool,
        pair: [(Formula, bool); 2],
        outer: Weakness,
    ) -> Result<Term, Halt> {
        let Some(alive) = self.alive else {
            let [hold, goal] = self.pair(pair, None)?;
            return Ok(self.terms.until(weak, hold, goal));
        };
        let as_weak = outer.unwrap_or(weak);
        let [hold, goal] = self.pair(pair, Some(as_weak))?;
        let (ended, terms) = (self.terms.not(alive), &mut *self.terms);
        let (hold, goal) = match (weak, as_weak) {
            (true, true) => (terms.or(ended, hold), goal),
            (true, false) => (hold, terms.or(ended, goal)),
            (false, true) => (terms.and(alive, hold), terms.and(alive, goal)),
            (false, false) => (hold, terms.and(alive, goal)),
        };
        Ok(terms.until(as_weak, hold, goal))
    }
}

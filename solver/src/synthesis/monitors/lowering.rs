//! From the formula of a game to a term. Finite traces become infinite ones with a signal that says
//! whether the trace is still alive, after De Giacomo and Vardi. Past operators become latches.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::window::Window;
use tlsf_ltl::formula::{Binary, Formula, Node, Unary};

use super::past;
use super::terms::{Shape, Term, Terms};
use crate::budget::{Budget, Halt};
use crate::circuit::netlist::Wire;
use crate::collections::depth_first;
use crate::synthesis::problem::SynthesisProblem;
use crate::with_stack;

/// A trace that ends satisfies the weak and the strong form of an operator alike. All operators
/// under one take its form, which leaves safety and co-safety formulas alone.
type Weakness = Option<bool>;

struct Lowering<'l> {
    problem: &'l SynthesisProblem,
    terms: &'l mut Terms,
    signals: &'l [Wire],
    /// What the signals make true in each step.
    met: &'l FxHashSet<Formula>,
    /// For finite traces.
    alive: Option<Term>,
    /// Below a past operator, a window of the future stays a chain of `X`.
    is_under_past: bool,
    known: FxHashMap<(Formula, Weakness, bool), Term>,
    budget: &'l Budget<'l>,
}

pub struct Lowered {
    pub formula: Term,
    pub preferences: Vec<Wire>,
}

/// `signals` stand for those of the problem, and make `met` true in each step.
pub fn lower(
    problem: &SynthesisProblem,
    terms: &mut Terms,
    signals: &[Wire],
    met: &FxHashSet<Formula>,
    budget: &Budget,
) -> Result<Lowered, Halt> {
    terms.alive = problem.alive.map(|signal| signals[signal]);
    let alive = terms.alive.map(|wire| terms.atom(wire));
    let known = FxHashMap::default();
    let mut lowering =
        Lowering { problem, terms, signals, met, alive, is_under_past: false, known, budget };
    let term = lowering.term(problem.formula, None)?;
    let mut preferences = Vec::new();
    for &preference in &problem.preferences {
        let term = lowering.term(preference, None)?;
        let Shape::Atom(wire) = lowering.terms.shape(term) else { return Err(Halt::GaveUp) };
        preferences.push(wire);
    }
    let Some(alive) = alive else { return Ok(Lowered { formula: term, preferences }) };
    let ended = terms.not(alive);
    let (ends, stays_ended) = (terms.finally(ended), terms.next(ended));
    let is_final = terms.or(alive, stays_ended);
    let never_resumes = terms.globally(is_final);
    Ok(Lowered { formula: terms.junction(true, [alive, ends, never_resumes, term]), preferences })
}

impl Lowering<'_> {
    fn term(&mut self, formula: Formula, weakness: Weakness) -> Result<Term, Halt> {
        let key = (formula, weakness, self.is_under_past);
        if let Some(&known) = self.known.get(&key) {
            return Ok(known);
        }
        self.budget.spend(8)?;
        self.is_under_past |= matches!(
            self.problem.arena.node(formula),
            Node::Unary(Unary::Previous | Unary::Once | Unary::Historically, _)
                | Node::Binary(Binary::Since | Binary::Triggered, ..)
        );
        let term = with_stack(|| match self.window(formula, weakness)? {
            Some(term) => Ok(term),
            None => self.new_term(formula, weakness),
        })?;
        self.is_under_past = key.2;
        let term = self.terms.with_weak_untils(term);
        self.known.insert(key, term);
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
            _ if self.met.contains(&formula) => self.terms.atom(Wire::TRUE),
            Node::Constant(value) => self.terms.atom(Wire::constant(value)),
            Node::Atom(atom) => self.terms.atom(self.signals[self.problem.signal_of[&atom]]),
            Node::Unary(Unary::Not, a) => self.negation(a, weakness)?,
            Node::Unary(op @ (Unary::Next | Unary::StrongNext), a) => {
                let operand = self.term(a, weakness)?;
                let operand = self.in_a_later_step(op, operand);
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
                let parts = self.parts(op, formula).into_iter();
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

    /// The operands of a chain of `&&` or `||`, of which a window is one.
    fn parts(&self, op: Binary, chain: Formula) -> Vec<Formula> {
        let is_whole = |part| part != chain && self.problem.windows.long(part).is_some();
        let mut parts = Vec::new();
        depth_first([chain], |part, pending| match self.problem.arena.node(part) {
            Node::Binary(same, left, right) if same == op && !is_whole(part) => {
                pending.extend([right, left])
            }
            _ => parts.push(part),
        });
        parts
    }

    /// What `X` or `X[!]` asks of a step that a finite trace may not have.
    fn in_a_later_step(&mut self, next: Unary, operand: Term) -> Term {
        let Some(alive) = self.alive else { return operand };
        let ended = self.terms.not(alive);
        match next {
            Unary::Next => self.terms.or(ended, operand),
            _ => self.terms.and(alive, operand),
        }
    }

    /// `None` unless the formula is a long window whose operand a timer can watch.
    fn window(&mut self, formula: Formula, weakness: Weakness) -> Result<Option<Term>, Halt> {
        let Some(window) = self.problem.windows.long(formula) else { return Ok(None) };
        let Window { is_universal: all, step, first, last, operand } = window;
        let operand = self.term(operand, weakness)?;
        if step != Unary::Previous {
            if self.is_under_past || !self.terms.traits(operand).is_bounded() {
                return Ok(None);
            }
            let operand = self.in_a_later_step(step, operand);
            let window = self.terms.window(all, last - first, operand);
            return Ok(Some(self.terms.later(window, first)));
        }
        let (Shape::Atom(wire), true) = (self.terms.shape(operand), first < last) else {
            return Ok(None);
        };
        let Terms { timers, netlist, .. } = &mut *self.terms;
        let holds = timers.past_window(netlist, window, wire);
        Ok(Some(self.terms.atom(holds)))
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

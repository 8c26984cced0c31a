//! Future LTL in negation normal form, hash-consed, whose atoms are the wires of a netlist.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::window::LONG;

use super::timers::Timers;
use crate::circuit::netlist::{Netlist, Wire};
use crate::collections::{FxIndexMap, depth_first, sorted_set};
use crate::with_stack;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Shape {
    Atom(Wire),
    /// A conjunction or a disjunction. At most one part is an atom.
    Junction {
        all: bool,
        parts: Rc<[Term]>,
    },
    Next(Term),
    /// A bounded term holds in all or in some of this step and so many more.
    Window {
        all: bool,
        steps: u32,
        operand: Term,
    },
    /// `hold U goal`, or `hold W goal`.
    Until {
        weak: bool,
        hold: Term,
        goal: Term,
    },
}

/// Which operators a term has. They place it in the safety-progress hierarchy.
#[derive(Debug, Clone, Copy, Default)]
pub struct Traits {
    pub strong: bool,
    pub weak: bool,
    pub weak_under_strong: bool,
    pub strong_under_weak: bool,
    /// By how many steps it must be delayed for every `X` over a bounded term to vanish.
    pub lookahead: u32,
    /// How deeply its untils nest.
    pub depth: u32,
}

impl Traits {
    /// It has no temporal operator but `X`.
    pub fn is_bounded(self) -> bool {
        !self.strong && !self.weak
    }

    fn with(self, other: Traits) -> Traits {
        Traits {
            strong: self.strong || other.strong,
            weak: self.weak || other.weak,
            weak_under_strong: self.weak_under_strong || other.weak_under_strong,
            strong_under_weak: self.strong_under_weak || other.strong_under_weak,
            lookahead: self.lookahead.max(other.lookahead),
            depth: self.depth.max(other.depth),
        }
    }
}

pub struct Terms {
    pub netlist: Netlist,
    pub timers: Timers,
    /// For finite traces. Once it is low, it stays low.
    pub alive: Option<Wire>,
    /// The [`Terms::size`] that the memory allows.
    pub capacity: usize,
    shapes: FxIndexMap<Shape, Traits>,
    negations: FxHashMap<Term, Term>,
    delays: FxHashMap<(Term, u32), Term>,
}

impl Terms {
    pub fn new(capacity: usize, timers: Timers) -> Terms {
        let (netlist, alive, shapes, negations, delays) = Default::default();
        let mut terms = Terms { netlist, timers, alive, capacity, shapes, negations, delays };
        terms.atom(Wire::FALSE);
        terms.atom(Wire::TRUE);
        terms
    }

    pub fn shape(&self, term: Term) -> Shape {
        self.shapes.keys()[term.0 as usize].clone()
    }

    pub fn traits(&self, term: Term) -> Traits {
        self.shapes[term.0 as usize]
    }

    /// Terms and gates together.
    pub fn size(&self) -> usize {
        self.shapes.len() + self.netlist.len()
    }

    fn intern(&mut self, shape: Shape) -> Term {
        if let Some(at) = self.shapes.get_index_of(&shape) {
            return Term(at as u32);
        }
        let traits = match shape {
            Shape::Atom(_) => Traits::default(),
            Shape::Junction { ref parts, .. } => {
                parts.iter().fold(Traits::default(), |traits, &part| traits.with(self.traits(part)))
            }
            Shape::Next(operand) => {
                let traits = self.traits(operand);
                Traits { lookahead: traits.lookahead + u32::from(traits.is_bounded()), ..traits }
            }
            Shape::Window { steps, operand, .. } => {
                Traits { lookahead: self.traits(operand).lookahead + steps, ..Traits::default() }
            }
            Shape::Until { weak, hold, goal } => {
                let below = self.traits(hold).with(self.traits(goal));
                below.with(Traits {
                    strong: !weak,
                    weak,
                    weak_under_strong: !weak && below.weak,
                    strong_under_weak: weak && below.strong,
                    lookahead: 0,
                    depth: below.depth + 1,
                })
            }
        };
        Term(self.shapes.insert_full(shape, traits).0 as u32)
    }

    /// High in just this step of the play.
    pub fn is_step(&mut self, step: u32) -> Wire {
        let [has_come, is_over] =
            [step, step + 1].map(|it| self.timers.has_come(&mut self.netlist, it));
        self.netlist.and(has_come, !is_over)
    }

    pub fn atom(&mut self, wire: Wire) -> Term {
        self.intern(Shape::Atom(wire))
    }

    pub fn junction(&mut self, all: bool, given: impl IntoIterator<Item = Term>) -> Term {
        // A disjunction of atoms is gathered as the conjunction of their negations.
        let (mut atoms, mut parts) = (Wire::TRUE, Vec::new());
        for term in given {
            let flat = match self.shape(term) {
                Shape::Junction { all: same, parts } if same == all => parts,
                _ => [term].into(),
            };
            for &part in flat.iter() {
                match self.shape(part) {
                    Shape::Atom(wire) => atoms = self.netlist.and(atoms, wire.negated_if(!all)),
                    _ => parts.push(part),
                }
            }
        }
        let mut parts = sorted_set(parts);
        let is_opposed =
            |part| self.negations.get(part).is_some_and(|it| parts.binary_search(it).is_ok());
        if parts.iter().any(is_opposed) {
            atoms = Wire::FALSE;
        }
        let atom = self.atom(atoms.negated_if(!all));
        if atoms == Wire::FALSE || parts.is_empty() {
            return atom;
        }
        if atoms != Wire::TRUE {
            parts.insert(0, atom);
        }
        match parts[..] {
            [only] => only,
            _ => self.intern(Shape::Junction { all, parts: parts.into() }),
        }
    }

    /// In a disjunction, `(h U g) || G h` becomes `h W g`. The normal form must not do this, as it
    /// would undo its own steps.
    pub fn with_weak_untils(&mut self, term: Term) -> Term {
        let Shape::Junction { all: false, parts } = self.shape(term) else { return term };
        let mut parts = parts.to_vec();
        let mut lasting = FxHashMap::from_iter(
            parts.iter().filter_map(|&it| Some((self.under_globally(it)?, it))),
        );
        let mut merged = Vec::new();
        for part in parts.iter_mut() {
            if let Shape::Until { weak: false, hold, goal } = self.shape(*part)
                && let Some(always) = lasting.remove(&hold)
            {
                *part = self.until(true, hold, goal);
                merged.push(always);
            }
        }
        if merged.is_empty() {
            return term;
        }
        self.junction(false, parts.into_iter().filter(|part| !merged.contains(part)))
    }

    pub fn and(&mut self, a: Term, b: Term) -> Term {
        self.junction(true, [a, b])
    }

    pub fn or(&mut self, a: Term, b: Term) -> Term {
        self.junction(false, [a, b])
    }

    pub fn next(&mut self, operand: Term) -> Term {
        if operand <= Term::TRUE || self.is_limit(operand) {
            return operand;
        }
        self.intern(Shape::Next(operand))
    }

    pub fn later(&mut self, operand: Term, steps: u32) -> Term {
        (0..steps).fold(operand, |term, _| self.next(term))
    }

    pub fn window(&mut self, all: bool, steps: u32, operand: Term) -> Term {
        if steps == 0 || operand <= Term::TRUE {
            return operand;
        }
        self.intern(Shape::Window { all, steps, operand })
    }

    pub fn until(&mut self, weak: bool, hold: Term, goal: Term) -> Term {
        match (weak, hold, goal) {
            (_, _, Term::TRUE) | (_, Term::FALSE, _) | (false, _, Term::FALSE) => goal,
            (true, Term::TRUE, _) => hold,
            _ if hold == goal => goal,
            (false, Term::TRUE, _) if self.is_limit(goal) || self.under_finally(goal).is_some() => {
                goal
            }
            (true, _, Term::FALSE)
                if self.is_limit(hold) || self.under_globally(hold).is_some() =>
            {
                hold
            }
            _ => self.intern(Shape::Until { weak, hold, goal }),
        }
    }

    pub fn finally(&mut self, operand: Term) -> Term {
        self.until(false, Term::TRUE, operand)
    }

    pub fn globally(&mut self, operand: Term) -> Term {
        self.until(true, operand, Term::FALSE)
    }

    pub fn under_finally(&self, term: Term) -> Option<Term> {
        let Shape::Until { weak: false, hold: Term::TRUE, goal } = self.shape(term) else {
            return None;
        };
        Some(goal)
    }

    pub fn under_globally(&self, term: Term) -> Option<Term> {
        let Shape::Until { weak: true, hold, goal: Term::FALSE } = self.shape(term) else {
            return None;
        };
        Some(hold)
    }

    /// The operands of `hold W goal`, if both are bounded and the goal can be met.
    pub fn as_released_invariant(&self, term: Term) -> Option<(Term, Term)> {
        let Shape::Until { weak: true, hold, goal } = self.shape(term) else { return None };
        let are_bounded = [hold, goal].iter().all(|&it| self.traits(it).is_bounded());
        (are_bounded && goal != Term::FALSE).then_some((hold, goal))
    }

    /// The operand of `G F`.
    pub fn recurring(&self, term: Term) -> Option<Term> {
        self.under_finally(self.under_globally(term)?)
    }

    /// `G F` or `F G`, which hold in all steps or in none.
    pub fn is_limit(&self, term: Term) -> bool {
        self.recurring(term).is_some()
            || self.under_finally(term).is_some_and(|inner| self.under_globally(inner).is_some())
    }

    pub fn not(&mut self, term: Term) -> Term {
        if let Some(&known) = self.negations.get(&term) {
            return known;
        }
        let negation = with_stack(|| match self.shape(term) {
            Shape::Atom(wire) => self.atom(!wire),
            Shape::Junction { all, parts } => {
                let parts = Vec::from_iter(parts.iter().map(|&part| self.not(part)));
                self.junction(!all, parts)
            }
            Shape::Next(_) => self.map(term, Terms::not),
            Shape::Window { all, steps, operand } => {
                let operand = self.not(operand);
                self.window(!all, steps, operand)
            }
            Shape::Until { weak, hold, goal } => {
                let (broken, waiting) = (self.not(hold), self.not(goal));
                let failed = self.and(broken, waiting);
                self.until(!weak, waiting, failed)
            }
        });
        self.negations.insert(term, negation);
        // Negating an until twice would not give the same operands again. But a negation that
        // came out simpler must not lead back, or the normal form would go in circles.
        if let (Shape::Until { .. }, Shape::Until { .. }) = (self.shape(term), self.shape(negation))
            && self.traits(term).depth == self.traits(negation).depth
        {
            self.negations.entry(negation).or_insert(term);
        }
        negation
    }

    /// The term's own operator over new operands.
    pub fn map(&mut self, term: Term, mut change: impl FnMut(&mut Terms, Term) -> Term) -> Term {
        with_stack(|| match self.shape(term) {
            Shape::Atom(_) => term,
            Shape::Junction { all, parts } => {
                let parts = Vec::from_iter(parts.iter().map(|&part| change(self, part)));
                self.junction(all, parts)
            }
            Shape::Next(operand) => {
                let operand = change(self, operand);
                self.next(operand)
            }
            Shape::Window { all, steps, operand } => {
                let operand = change(self, operand);
                self.window(all, steps, operand)
            }
            Shape::Until { weak, hold, goal } => {
                let (hold, goal) = (change(self, hold), change(self, goal));
                self.until(weak, hold, goal)
            }
        })
    }

    /// A term that holds so many steps later exactly if this one holds now. The steps cover its
    /// lookahead.
    pub fn delayed(&mut self, term: Term, steps: u32) -> Term {
        if steps == 0 {
            return term;
        }
        if let Some(&known) = self.delays.get(&(term, steps)) {
            return known;
        }
        let delayed = match self.shape(term) {
            Shape::Atom(wire) if steps >= LONG && Some(wire.positive()) == self.alive => {
                let was_alive = self.timers.happened(&mut self.netlist, wire.positive(), 0, steps);
                self.atom(was_alive.negated_if(wire.is_negated()))
            }
            Shape::Atom(wire) => {
                let wire = (0..steps).fold(wire, |wire, _| self.netlist.delayed(wire));
                self.atom(wire)
            }
            Shape::Next(operand) if self.traits(operand).lookahead < steps => {
                with_stack(|| self.delayed(operand, steps - 1))
            }
            Shape::Window { all, steps: length, operand } => {
                let operand = with_stack(|| self.delayed(operand, steps - length));
                let Shape::Atom(wire) = self.shape(operand) else { unreachable!("it is bounded") };
                let decisive =
                    self.timers.happened(&mut self.netlist, wire.negated_if(all), 0, length);
                self.atom(decisive.negated_if(all))
            }
            _ => self.map(term, |terms, operand| terms.delayed(operand, steps)),
        };
        self.delays.insert((term, steps), delayed);
        delayed
    }

    /// Each distinct subterm once, operands before their parents.
    pub fn subterms(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        sorted_set(depth_first(roots, |term, pending| pending.extend(self.operands(term))))
    }

    pub fn operands(&self, term: Term) -> Vec<Term> {
        match self.shape(term) {
            Shape::Atom(_) => Vec::new(),
            Shape::Junction { parts, .. } => parts.to_vec(),
            Shape::Next(operand) | Shape::Window { operand, .. } => vec![operand],
            Shape::Until { hold, goal, .. } => vec![hold, goal],
        }
    }
}

//! A formula as a conjunction of clauses, each with the assumptions and the `G` that it stands under.

use std::collections::BTreeMap;
use std::ops::Range;

use tlsf_ltl::formula::traversal::{linear_budget, operands};
use tlsf_ltl::formula::{Arena, Binary, Formula, Node, Unary};

use crate::budget::{Budget, Halt};
use crate::synthesis::problem::SynthesisProblem;

/// A specification's own formula nests assumptions twice, as does that of each level of components,
/// and an item may add its own.
const DEEPEST: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Operator {
    /// `premises -> clauses`
    Implies,
    /// `clauses W premises`, or `G clauses` if there are none.
    Unless,
}

/// An operator over some clauses and some later frames. Frame 0 is the whole formula.
struct Frame {
    operator: Operator,
    parent: usize,
    /// The first frame that is not within it.
    end: usize,
    premises: usize,
}

pub struct Clause {
    pub frame: usize,
    pub formula: Formula,
    /// In ascending order.
    pub signals: Vec<usize>,
}

pub struct Clauses {
    /// The problem's, and more.
    pub arena: Arena,
    frames: Vec<Frame>,
    /// The preferences come first. They ask for nothing, but tie their outputs together.
    pub owed: Vec<Clause>,
    pub preferences: usize,
    /// Leaving one out makes the formula stronger.
    pub premises: Vec<Clause>,
}

impl Clauses {
    /// `None` if they share so much that listing their signals would take quadratic time.
    pub fn of(problem: &SynthesisProblem, budget: &Budget) -> Result<Option<Clauses>, Halt> {
        let whole = Frame { operator: Operator::Implies, parent: 0, end: usize::MAX, premises: 0 };
        let frames = vec![whole];
        let clause = |&formula| Clause { frame: 0, formula, signals: Vec::new() };
        let owed = Vec::from_iter(problem.preferences.iter().map(clause));
        let (arena, preferences) = (problem.arena.clone(), owed.len());
        let mut clauses = Clauses { arena, frames, owed, preferences, premises: Vec::new() };
        clauses.add(problem.formula, 0, 0);
        let mut room = linear_budget(&clauses.arena);
        for clause in clauses.owed.iter_mut().chain(&mut clauses.premises) {
            let subformulas = clauses.arena.reachable([clause.formula]);
            budget.spend(subformulas.len())?;
            let Some(left) = room.checked_sub(subformulas.len()) else { return Ok(None) };
            room = left;
            for subformula in subformulas {
                if let Node::Atom(atom) = clauses.arena.node(subformula) {
                    clause.signals.push(problem.signal_of[&atom]);
                }
            }
            clause.signals.sort_unstable();
        }
        Ok(Some(clauses))
    }

    fn add(&mut self, formula: Formula, parent: usize, depth: usize) {
        let is_open = depth < DEEPEST && !self.is_invariant(parent);
        for formula in operands(&self.arena, Binary::And, formula) {
            let (operator, premises, inner) = match self.arena.node(formula) {
                Node::Binary(Binary::Implies, premise, inner) if is_open => {
                    (Operator::Implies, self.assumptions(premise), inner)
                }
                Node::Unary(Unary::Globally, inner) if is_open => (Operator::Unless, vec![], inner),
                Node::Binary(Binary::WeakUntil, inner, release) if is_open => {
                    (Operator::Unless, vec![release], inner)
                }
                _ => {
                    self.owed.push(Clause { frame: parent, formula, signals: Vec::new() });
                    continue;
                }
            };
            let frame = self.frames.len();
            self.frames.push(Frame { operator, parent, end: 0, premises: premises.len() });
            let clause = |formula| Clause { frame, formula, signals: Vec::new() };
            self.premises.extend(premises.into_iter().map(clause));
            self.add(inner, frame, depth + 1);
            self.frames[frame].end = self.frames.len();
        }
    }

    fn assumptions(&mut self, premise: Formula) -> Vec<Formula> {
        let mut found = Vec::new();
        for formula in operands(&self.arena, Binary::And, premise) {
            let Node::Unary(Unary::Globally, invariant) = self.arena.node(formula) else {
                found.push(formula);
                continue;
            };
            let steps = operands(&self.arena, Binary::And, invariant).into_iter();
            found.extend(steps.map(|step| self.arena.unary(Unary::Globally, step)));
        }
        found
    }

    /// Whether the clauses of the frame speak of each step.
    pub fn is_invariant(&self, frame: usize) -> bool {
        self.frames[frame].operator == Operator::Unless
    }

    /// If the clauses of the frame stand under a plain `G`, the frame in which that stands.
    pub fn always_within(&self, frame: usize) -> Option<usize> {
        let Frame { operator, parent, premises, .. } = self.frames[frame];
        (operator == Operator::Unless && premises == 0).then_some(parent)
    }

    /// For each signal, from the first to the last frame that has it. A premise stands outside its own.
    pub fn frames_of_signals(&self, count: usize) -> Vec<Range<usize>> {
        let mut spans = vec![Range { start: usize::MAX, end: 0 }; count];
        let owed = self.owed.iter().map(|it| (it, it.frame));
        let premises = self.premises.iter().map(|it| (it, self.frames[it.frame].parent));
        for (clause, frame) in owed.chain(premises) {
            for &signal in &clause.signals {
                let span = &mut spans[signal];
                *span = span.start.min(frame)..span.end.max(frame + 1);
            }
        }
        spans
    }

    pub fn encloses(&self, frame: usize, frames: &Range<usize>) -> bool {
        frame <= frames.start && frames.end <= self.frames[frame].end
    }

    /// The formula of some clauses under some premises, and whether these are all that they have.
    pub fn formula(&mut self, owed: &[usize], premises: &[usize]) -> (Formula, bool) {
        let by_frame = |all: &[Clause], chosen: &[usize]| {
            let mut groups = BTreeMap::<usize, Vec<Formula>>::new();
            for &at in chosen {
                groups.entry(all[at].frame).or_default().push(all[at].formula);
            }
            groups
        };
        let (mut owed, mut premises) =
            (by_frame(&self.owed, owed), by_frame(&self.premises, premises));
        let (arena, mut has_all) = (&mut self.arena, true);
        while let Some((number, clauses)) = owed.pop_last() {
            let (frame, inner) = (&self.frames[number], arena.fold(Binary::And, clauses));
            if number == 0 {
                return (inner, has_all);
            }
            let kept = premises.remove(&number).unwrap_or_default();
            has_all &= kept.len() == frame.premises;
            let framed = match (frame.operator, &kept[..]) {
                (Operator::Unless, []) => arena.unary(Unary::Globally, inner),
                (Operator::Unless, [release, ..]) => {
                    arena.binary(Binary::WeakUntil, inner, *release)
                }
                (Operator::Implies, []) => inner,
                (Operator::Implies, _) => {
                    let premise = arena.fold(Binary::And, kept);
                    arena.binary(Binary::Implies, premise, inner)
                }
            };
            owed.entry(frame.parent).or_default().insert(0, framed);
        }
        (Formula::TRUE, true)
    }
}

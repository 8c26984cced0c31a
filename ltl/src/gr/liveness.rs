//! Boolean combinations of `G F` and `F G`, brought into the form of GR(k).

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Meter;
use crate::formula::traversal::{Memo, linear_budget, operands_and_work};
use crate::formula::{Arena, Binary, Formula, Node, Unary};
use crate::horizon::Reaches;
use crate::transform::negate;

/// If each assumption holds infinitely often, so does each guarantee.
#[derive(Debug, Clone)]
pub struct Pair {
    pub assumptions: Vec<Formula>,
    /// Each is a disjunction.
    pub guarantees: Vec<Vec<Formula>>,
}

#[derive(Debug, Clone, Copy)]
pub enum LivenessError {
    NotLiveness,
    TooLarge,
}

/// A conjunction of pairs.
pub type Pairs = Result<Rc<[Pair]>, LivenessError>;

/// A formula, whether the whole is negated, and the nearest `G` or `F` above it.
type LivenessKey = (Formula, bool, Option<Unary>);

pub struct Liveness<'a> {
    pub arena: &'a mut Arena,
    pub reaches: &'a mut Reaches,
    pub meter: Meter<'a>,
    memo: Memo<LivenessKey, Pairs>,
    earlier: Memo<Formula, Option<Formula>>,
    /// What the conjunctive normal form may still grow by, since it can be exponential.
    room: usize,
    comparisons: usize,
}

impl<'a> Liveness<'a> {
    pub fn new(arena: &'a mut Arena, reaches: &'a mut Reaches, meter: Meter<'a>) -> Liveness<'a> {
        let room = linear_budget(arena);
        let (memo, earlier) = (Memo::default(), Memo::default());
        Liveness { arena, reaches, meter, memo, earlier, room, comparisons: 200_000_000 }
    }

    /// Above its temporal operators, the formula has no `->`, `<->` or `!`.
    pub fn pairs(&mut self, formula: Formula, negated: bool) -> Pairs {
        let mut memo = std::mem::take(&mut self.memo);
        let pairs = memo.solve((formula, negated, None), |memo, key| self.step(memo, key));
        self.memo = memo;
        pairs
    }

    /// `F p` can only turn from true to false as time goes on, and a liveness condition never
    /// changes. So `G` distributes over both `&&` and `||` of these, and `F` likewise with `G p`.
    fn step(&mut self, memo: &mut Memo<LivenessKey, Pairs>, key: LivenessKey) -> Option<Pairs> {
        let (formula, negated, above) = key;
        Some(match self.arena.node(formula) {
            Node::Unary(op @ (Unary::Finally | Unary::Globally), operand)
                if above.is_some_and(|outer| outer != op)
                    && let Some(state) = self.as_step(operand) =>
            {
                // `F G !a` is `G F a -> G F false`.
                let persists = op == Unary::Globally;
                let state = if persists { negate(self.arena, state, false) } else { state };
                Ok(Rc::new([if persists == negated {
                    Pair { assumptions: vec![], guarantees: vec![vec![state]] }
                } else {
                    Pair { assumptions: vec![state], guarantees: vec![vec![]] }
                }]))
            }
            Node::Unary(op @ (Unary::Finally | Unary::Globally), operand) => {
                memo.get((operand, negated, Some(op)))?
            }
            Node::Unary(Unary::Next, operand) => memo.get((operand, negated, above))?,
            Node::Binary(op @ (Binary::And | Binary::Or), ..) => {
                let (parts, work) = operands_and_work(self.arena, op, formula);
                if let Err(failure) = self.spend(work) {
                    return Some(Err(failure));
                }
                let parts = memo.all(parts.into_iter().map(|part| (part, negated, above)))?;
                parts.into_iter().collect::<Result<Vec<_>, _>>().and_then(|parts| {
                    if (op == Binary::And) != negated { self.all(&parts) } else { self.any(&parts) }
                })
            }
            _ => Err(LivenessError::NotLiveness),
        })
    }

    /// The formula, if it speaks of one step and the next. Under `G F` or `F G` it makes no
    /// difference which two, so an `X` before all signals is dropped where that helps.
    fn as_step(&mut self, mut formula: Formula) -> Option<Formula> {
        while !self.reaches.of(self.arena, formula).is_step() {
            let mut earlier = std::mem::take(&mut self.earlier);
            let shifted = earlier.solve(formula, |memo, part| self.one_step_earlier(memo, part));
            self.earlier = earlier;
            self.spend(1).ok()?;
            formula = shifted?;
        }
        Some(formula)
    }

    /// The inner `None` is for a formula that is no Boolean combination of `X` formulas.
    fn one_step_earlier(
        &mut self,
        memo: &mut Memo<Formula, Option<Formula>>,
        formula: Formula,
    ) -> Option<Option<Formula>> {
        use Binary::{And, Equivalent, Implies, Or};
        if self.spend(1).is_err() {
            return Some(None);
        }
        Some(match self.arena.node(formula) {
            Node::Constant(_) => Some(formula),
            Node::Unary(Unary::Next, operand) => Some(operand),
            Node::Unary(Unary::Not, operand) => {
                memo.get(operand)?.map(|operand| self.arena.unary(Unary::Not, operand))
            }
            Node::Binary(op @ (And | Or | Implies | Equivalent), left, right) => {
                let (left, right) = memo.both(left, right)?;
                left.zip(right).map(|(left, right)| self.arena.binary(op, left, right))
            }
            _ => None,
        })
    }

    /// The conjunction. Pairs with the same assumptions become one.
    pub fn all(&mut self, parts: &[Rc<[Pair]>]) -> Pairs {
        let mut merged: Vec<Pair> = Vec::new();
        let mut places = FxHashMap::default();
        for pair in parts.iter().flat_map(|part| part.iter()) {
            self.spend(
                pair.assumptions.len()
                    + pair.guarantees.iter().map(|it| 1 + it.len()).sum::<usize>(),
            )?;
            let mut key = pair.assumptions.clone();
            key.sort_unstable();
            let place = *places.entry(key).or_insert(merged.len());
            match merged.get_mut(place) {
                Some(same) => same.guarantees.extend_from_slice(&pair.guarantees),
                None => merged.push(pair.clone()),
            }
        }
        for pair in &mut merged {
            drop_repeats(&mut pair.guarantees);
        }
        self.drop_implied(&mut merged);
        Ok(merged.into())
    }

    /// Drops each guarantee that follows from one with fewer assumptions or disjuncts, which keeps
    /// k small. Comparing all with all is quadratic, so it is done only while that is cheap.
    fn drop_implied(&mut self, pairs: &mut Vec<Pair>) {
        let size = |pair: &Pair| -> usize {
            pair.guarantees.iter().map(|it| 1 + it.len() + pair.assumptions.len()).sum()
        };
        let total: usize = pairs.iter().map(size).sum();
        let Some(left) = self.comparisons.checked_sub(total.saturating_mul(total)) else { return };
        self.comparisons = left;
        let within = |few: &[Formula], many: &[Formula]| few.iter().all(|it| many.contains(it));
        for index in 0..pairs.len() {
            for position in (0..pairs[index].guarantees.len()).rev() {
                let guarantee = pairs[index].guarantees.remove(position);
                let implied = pairs.iter().any(|other| {
                    within(&other.assumptions, &pairs[index].assumptions)
                        && other.guarantees.iter().any(|it| within(it, &guarantee))
                });
                if !implied {
                    pairs[index].guarantees.insert(position, guarantee);
                }
            }
        }
        pairs.retain(|pair| !pair.guarantees.is_empty());
    }

    /// The disjunction. It is taken by halves, so that a long one is not copied again and again.
    pub fn any(&mut self, parts: &[Rc<[Pair]>]) -> Pairs {
        let (left, right) = match parts {
            [] => {
                return Ok(Rc::new([Pair { assumptions: vec![], guarantees: vec![vec![]] }]));
            }
            [only] => return Ok(only.clone()),
            _ => parts.split_at(parts.len() / 2),
        };
        let (left, right) = (self.any(left)?, self.any(right)?);
        let mut products = Vec::new();
        for (left, right) in product(&left, &right) {
            let mut assumptions = [&left.assumptions[..], &right.assumptions].concat();
            self.spend(assumptions.len())?;
            drop_repeats(&mut assumptions);
            let assumed: FxHashSet<_> = assumptions.iter().collect();
            let mut guarantees = Vec::new();
            for (left, right) in product(&left.guarantees, &right.guarantees) {
                let mut either = [&left[..], right].concat();
                self.spend(1 + either.len())?;
                drop_repeats(&mut either);
                if !either.iter().any(|state| assumed.contains(state)) {
                    guarantees.push(either);
                }
            }
            if !guarantees.is_empty() {
                products.push(Pair { assumptions, guarantees });
            }
        }
        self.all(&[products.into()])
    }

    fn spend(&mut self, steps: usize) -> Result<(), LivenessError> {
        self.room = self.room.checked_sub(steps).ok_or(LivenessError::TooLarge)?;
        if (self.meter)(steps) { Ok(()) } else { Err(LivenessError::TooLarge) }
    }
}

fn product<'a, T>(left: &'a [T], right: &'a [T]) -> impl Iterator<Item = (&'a T, &'a T)> {
    left.iter().flat_map(move |first| right.iter().map(move |second| (first, second)))
}

fn drop_repeats<T: Clone + Eq + Hash>(items: &mut Vec<T>) {
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
}

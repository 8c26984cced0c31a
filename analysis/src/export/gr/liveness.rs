//! Boolean combinations of `G F` and `F G`, brought into the form of GR(k).

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::export::reach::Reaches;
use crate::export::transform::negate;
use crate::export::walk::{Memo, linear_budget, operands};
use crate::formula::{Arena, Binary, Formula, Node, Unary};

/// If each assumption holds infinitely often, so does each guarantee.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Pair {
    pub assumptions: Vec<Formula>,
    pub guarantees: Vec<Formula>,
}

#[derive(Debug, Clone, Copy)]
pub enum Failure {
    NotLiveness,
    TooLarge,
}

/// A conjunction of pairs.
pub type Pairs = Result<Rc<[Pair]>, Failure>;

/// A formula, whether the whole is negated, and the nearest `G` or `F` above it.
type Key = (Formula, bool, Option<Unary>);

pub struct Liveness<'a> {
    pub arena: &'a mut Arena,
    pub reaches: &'a mut Reaches,
    memo: Memo<Key, Pairs>,
    /// A conjunctive normal form can be exponential.
    budget: usize,
}

impl<'a> Liveness<'a> {
    pub fn new(arena: &'a mut Arena, reaches: &'a mut Reaches) -> Liveness<'a> {
        Liveness { budget: linear_budget(arena), arena, reaches, memo: Memo::default() }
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
    fn step(&mut self, memo: &mut Memo<Key, Pairs>, key: Key) -> Option<Pairs> {
        let (formula, negated, above) = key;
        Some(match self.arena.node(formula) {
            Node::Unary(op @ (Unary::Finally | Unary::Globally), state)
                if above.is_some_and(|outer| outer != op)
                    && self.reaches.of(self.arena, state).is_state() =>
            {
                // `F G !a` is `G F a -> G F false`.
                let persists = op == Unary::Globally;
                let state = if persists { negate(self.arena, state, false) } else { state };
                Ok(Rc::new([if persists == negated {
                    Pair { assumptions: vec![], guarantees: vec![state] }
                } else {
                    Pair { assumptions: vec![state], guarantees: vec![Formula::FALSE] }
                }]))
            }
            Node::Unary(op @ (Unary::Finally | Unary::Globally), operand) => {
                memo.get((operand, negated, Some(op)))?
            }
            Node::Unary(Unary::Next, operand) => memo.get((operand, negated, above))?,
            Node::Binary(op @ (Binary::And | Binary::Or), ..) => {
                let parts = operands(self.arena, op, formula);
                if let Err(failure) = self.spend(parts.len()) {
                    return Some(Err(failure));
                }
                let parts = memo.all(parts.into_iter().map(|part| (part, negated, above)))?;
                parts.into_iter().collect::<Result<Vec<_>, _>>().and_then(|parts| {
                    if (op == Binary::And) != negated { self.all(&parts) } else { self.any(&parts) }
                })
            }
            _ => Err(Failure::NotLiveness),
        })
    }

    /// The conjunction. Pairs with the same assumptions become one.
    pub fn all(&mut self, parts: &[Rc<[Pair]>]) -> Pairs {
        let mut merged: Vec<Pair> = Vec::new();
        let mut places = FxHashMap::default();
        for pair in parts.iter().flat_map(|part| part.iter()) {
            self.spend(pair.assumptions.len() + pair.guarantees.len())?;
            let mut key = pair.assumptions.clone();
            key.sort_unstable();
            let place = *places.entry(key).or_insert(merged.len());
            match merged.get_mut(place) {
                Some(same) => same.guarantees.extend(&pair.guarantees),
                None => merged.push(pair.clone()),
            }
        }
        for pair in &mut merged {
            drop_repeats(&mut pair.guarantees);
        }
        Ok(merged.into())
    }

    /// The disjunction. It is taken by halves, so that a long one is not copied again and again.
    pub fn any(&mut self, parts: &[Rc<[Pair]>]) -> Pairs {
        let (left, right) = match parts {
            [] => {
                return Ok(Rc::new([Pair {
                    assumptions: vec![],
                    guarantees: vec![Formula::FALSE],
                }]));
            }
            [only] => return Ok(only.clone()),
            _ => parts.split_at(parts.len() / 2),
        };
        let (left, right) = (self.any(left)?, self.any(right)?);
        let mut products = Vec::new();
        for (left, right) in left.iter().flat_map(|left| right.iter().map(move |it| (left, it))) {
            let guarantees = left.guarantees.len().saturating_mul(right.guarantees.len());
            self.spend(guarantees + left.assumptions.len() + right.assumptions.len())?;
            let mut product = Pair {
                assumptions: [&left.assumptions[..], &right.assumptions].concat(),
                guarantees: Vec::with_capacity(guarantees),
            };
            drop_repeats(&mut product.assumptions);
            for &a in &left.guarantees {
                product.guarantees.extend(right.guarantees.iter().map(|&b| match (a, b) {
                    (Formula::FALSE, only) | (only, Formula::FALSE) => only,
                    _ => self.arena.binary(Binary::Or, a, b),
                }));
            }
            products.push(product);
        }
        self.all(&[products.into()])
    }

    fn spend(&mut self, steps: usize) -> Result<(), Failure> {
        self.budget = self.budget.checked_sub(steps).ok_or(Failure::TooLarge)?;
        Ok(())
    }
}

fn drop_repeats(formulas: &mut Vec<Formula>) {
    let mut seen = FxHashSet::default();
    formulas.retain(|&formula| seen.insert(formula));
}

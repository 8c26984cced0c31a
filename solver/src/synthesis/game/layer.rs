//! The states in which the control latches have given values, and the controllable predecessor there.
//!
//! The next values of control latches are too large to substitute, so it is computed by cases.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::Game;
use crate::budget::Halt;
use crate::engines::bdd::{Bdd, Substitution};

/// Nested fixpoints ask about the same few sets again and again. Keeping more keeps their nodes
/// alive.
const MOST_REMEMBERED: usize = 64;

pub struct Layer {
    pub cube: Bdd,
    /// A superset of its reachable states.
    pub states: Bdd,
    /// The next values of the other latches, simplified for this layer.
    step: OnceCell<Substitution>,
    cases: Case,
}

/// The steps after which the first few control latches have certain values.
struct Case {
    /// How many control latches the case fixes.
    depth: usize,
    /// Conditions on the first move.
    given: Conditions,
    /// The states of the layer, and conditions on the second move.
    guards: Conditions,
    split: OnceCell<Box<Split>>,
    blocked: RefCell<FxHashMap<Bdd, Bdd>>,
}

#[derive(Clone, Default)]
struct Conditions {
    factors: Vec<Bdd>,
    product: OnceCell<Bdd>,
}

struct Split {
    next: Bdd,
    /// The cases differ in what is given, not in their guards.
    by_first_move: bool,
    high: Case,
    low: Case,
    either_way: Case,
}

impl Case {
    fn new(depth: usize, given: Conditions, guards: Conditions) -> Case {
        Case { depth, given, guards, split: OnceCell::new(), blocked: RefCell::default() }
    }
}

impl Conditions {
    fn with(&self, factor: &Bdd) -> Conditions {
        let factors = self.factors.iter().chain([factor]).cloned().collect();
        Conditions { factors, product: OnceCell::new() }
    }

    fn product(&self, game: &Game) -> Result<&Bdd, Halt> {
        let all = game.bdds.constant(true);
        get_or_try(&self.product, || {
            self.factors.iter().try_fold(all, |all, it| game.bdds.and(&all, it))
        })
    }
}

fn get_or_try<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T, Halt>) -> Result<&T, Halt> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = make()?;
    Ok(cell.get_or_init(|| value))
}

pub fn reads_any(function: &Bdd, set: &Bdd) -> bool {
    let set = set.support();
    function.support().iter().any(|variable| set.binary_search(variable).is_ok())
}

impl Layer {
    /// `states` does not read the variables of the cube.
    pub fn new(cube: Bdd, states: Bdd) -> Layer {
        let cases = Case::new(0, Conditions::default(), Conditions::default().with(&states));
        Layer { cube, states, step: OnceCell::new(), cases }
    }

    /// Where the player who moves second can force the next state into the set.
    pub fn forces(&self, game: &Game, states: &Bdd) -> Result<Bdd, Halt> {
        Ok(self.blocked(game, states, &self.cases)?.not())
    }

    /// Where a first move within the case keeps the next state out of the set.
    fn blocked(&self, game: &Game, states: &Bdd, case: &Case) -> Result<Bdd, Halt> {
        let bdds = &game.bdds;
        if let Some(known) = case.blocked.borrow().get(states) {
            return Ok(known.clone());
        }
        let blocked = match self.cofactors(game, states, case)? {
            Some((high, low, split)) if high == low => {
                self.blocked(game, &high, &split.either_way)?
            }
            Some((high, low, split)) if split.by_first_move => bdds.or(
                &self.blocked(game, &high, &split.high)?,
                &self.blocked(game, &low, &split.low)?,
            )?,
            _ => {
                let answered = self.answered(game, states, case)?;
                bdds.and_exists(case.given.product(game)?, &answered.not(), game.moves(game.first))?
            }
        };
        let mut known = case.blocked.borrow_mut();
        if known.len() == MOST_REMEMBERED {
            known.clear();
        }
        known.insert(states.clone(), blocked.clone());
        Ok(blocked)
    }

    /// The states and first moves to which a second move within the case leads into the set.
    fn answered(&self, game: &Game, states: &Bdd, case: &Case) -> Result<Bdd, Halt> {
        let bdds = &game.bdds;
        if states.is_false() {
            return Ok(states.clone());
        }
        let Some((high, low, split)) = self.cofactors(game, states, case)? else {
            let steps = bdds.substitute(states, self.step(game)?)?;
            return bdds.and_exists(
                case.guards.product(game)?,
                &steps,
                game.moves(game.first.opponent()),
            );
        };
        if split.by_first_move && high != low {
            let high = self.answered(game, &high, &split.high)?;
            return bdds.ite(&split.next, &high, &self.answered(game, &low, &split.low)?);
        }
        // Mostly one set includes the other, which then needs no guard.
        let either_way = bdds.and(&high, &low)?;
        let mut result = self.answered(game, &either_way, &split.either_way)?;
        for (states, case) in [(high, &split.high), (low, &split.low)] {
            if states != either_way {
                result = bdds.or(&result, &self.answered(game, &states, case)?)?;
            }
        }
        Ok(result)
    }

    /// The set for both values of the next control latch, if one is left. They are equal if the
    /// case leaves it only one value.
    fn cofactors<'c>(
        &self,
        game: &Game,
        states: &Bdd,
        case: &'c Case,
    ) -> Result<Option<(Bdd, Bdd, &'c Split)>, Halt> {
        let Some(&(latch, _)) = game.latches[..game.control].get(case.depth) else {
            return Ok(None);
        };
        let split = get_or_try(&case.split, || self.split(game, case))?;
        let cofactor = |value| game.bdds.cofactor(states, &game.bdds.literal(latch, value)?);
        Ok(Some((cofactor(!split.next.is_false())?, cofactor(split.next.is_true())?, split)))
    }

    fn split(&self, game: &Game, case: &Case) -> Result<Box<Split>, Halt> {
        let mut next = self.within(game, &game.latches[case.depth].1)?;
        for condition in case.given.factors.iter().chain(&case.guards.factors) {
            next = game.bdds.simplify(&next, condition)?;
        }
        let by_first_move =
            case.guards.factors.len() == 1 && !reads_any(&next, game.moves(game.first.opponent()));
        let narrowed = |condition: Bdd| match by_first_move {
            true => Case::new(case.depth + 1, case.given.with(&condition), case.guards.clone()),
            false => Case::new(case.depth + 1, case.given.clone(), case.guards.with(&condition)),
        };
        let (high, low) = (narrowed(next.clone()), narrowed(next.not()));
        let either_way = Case::new(case.depth + 1, case.given.clone(), case.guards.clone());
        Ok(Box::new(Split { high, low, either_way, next, by_first_move }))
    }

    fn step(&self, game: &Game) -> Result<&Substitution, Halt> {
        get_or_try(&self.step, || {
            let ordinary = game.latches[game.control..].iter();
            let pairs = ordinary.map(|(latch, next)| Ok((*latch, self.within(game, next)?)));
            Ok(game.bdds.substitution(pairs.collect::<Result<_, Halt>>()?))
        })
    }

    fn within(&self, game: &Game, function: &Bdd) -> Result<Bdd, Halt> {
        game.bdds.simplify(&game.bdds.cofactor(function, &self.cube)?, &self.states)
    }
}

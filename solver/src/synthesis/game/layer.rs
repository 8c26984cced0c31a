//! The states in which the control latches have given values, and the controllable predecessor there.
//!
//! The next values of control latches are too large to substitute, so it is computed by cases.

use std::cell::{Cell, OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::determined::Deferral;
use super::product::{Conditions, Definitions, Product};
use super::rules::Turn;
use super::{Game, get_or_try};
use crate::budget::Halt;
use crate::circuit::Player;
use crate::engines::bdd::{Bdd, Substitution};

/// Nested fixpoints ask about the same few sets again and again. Keeping more keeps their nodes
/// alive.
const MOST_REMEMBERED: usize = 4;

pub struct Layer {
    pub cube: Bdd,
    /// A superset of its reachable states.
    pub states: Bdd,
    /// The next values of the other latches, simplified for this layer.
    step: OnceCell<Substitution>,
    cases: Case,
    /// The effort that predecessors have taken so far.
    effort: Cell<u64>,
    /// With the cases of its rules.
    deferred: OnceCell<Option<(Deferral, Case)>>,
}

/// The cases of a layer under one set of rules.
struct Analysis<'a> {
    game: &'a Game<'a>,
    layer: &'a Layer,
    products: &'a [Product],
    definitions: &'a Definitions,
}

/// The steps in which each of the first few rules of the game holds, is broken, or does not matter.
struct Case {
    /// How many rules the case is about.
    depth: usize,
    /// Conditions on the first move.
    given: Conditions,
    /// The states of the layer, and conditions on the second move.
    guards: Conditions,
    split: OnceCell<Box<Split>>,
    blocked: Remembered,
    answered: Remembered,
}

struct Split {
    rule: Product,
    broken: Case,
    kept: Case,
    either_way: Case,
}

#[derive(Default)]
struct Remembered(RefCell<FxHashMap<Bdd, Bdd>>);

impl Remembered {
    fn get_or(&self, key: &Bdd, make: impl FnOnce() -> Result<Bdd, Halt>) -> Result<Bdd, Halt> {
        if let Some(known) = self.0.borrow().get(key) {
            return Ok(known.clone());
        }
        let value = make()?;
        let mut known = self.0.borrow_mut();
        if known.len() >= MOST_REMEMBERED {
            known.clear();
        }
        known.insert(key.clone(), value.clone());
        Ok(value)
    }
}

impl Case {
    fn root(states: &Bdd) -> Case {
        let guards = Conditions::default().with(&Product::of([states.clone()]), true);
        Case::new(0, Conditions::default(), guards)
    }

    fn new(depth: usize, given: Conditions, guards: Conditions) -> Case {
        let (split, blocked, answered) = Default::default();
        Case { depth, given, guards, split, blocked, answered }
    }
}

impl Layer {
    /// `states` does not read the variables of the cube.
    pub fn new(cube: Bdd, states: Bdd) -> Layer {
        let (step, effort, deferred) = Default::default();
        Layer { cube, cases: Case::root(&states), states, step, effort, deferred }
    }

    /// Where the player who moves second can force the next state into the set.
    pub fn forces(&self, game: &Game, states: &Bdd) -> Result<Bdd, Halt> {
        let (bdds, definitions) = (&game.bdds, &Definitions::default());
        let plain = Analysis { game, layer: self, products: &game.products, definitions };
        if self.deferred.get().is_none() {
            let before = bdds.budget.spent();
            let left = game.tuning.effort_before_deferral.saturating_sub(self.effort.get());
            if let Some(blocked) = bdds.budget.grant(left, || plain.blocked(states, &self.cases))? {
                self.effort.set(self.effort.get() + bdds.budget.spent() - before);
                return Ok(blocked.not());
            }
        }
        let find = || Ok(Deferral::new(game, &self.cube)?.map(|it| (it, Case::root(&self.states))));
        let Some((Deferral { sound, products, definitions, values }, cases)) =
            get_or_try(&self.deferred, find)?
        else {
            return Ok(plain.blocked(states, &self.cases)?.not());
        };
        let blocked = Analysis { products, definitions, ..plain }.blocked(states, cases)?;
        let mut blocked = bdds.substitute(&blocked, values)?;
        if !sound.is_true() {
            let on_leaving = plain.blocked(&bdds.minus(states, &self.cube)?, &self.cases)?;
            blocked = bdds.ite(sound, &blocked, &on_leaving)?;
        }
        Ok(blocked.not())
    }

    #[cfg(test)]
    pub fn has_deferred_signals(&self) -> bool {
        self.deferred.get().is_some_and(Option::is_some)
    }

    fn step(&self, game: &Game) -> Result<&Substitution, Halt> {
        get_or_try(&self.step, || {
            let ordinary = game.ordinary.iter();
            let pairs = ordinary.map(|(latch, next)| Ok((*latch, self.within(game, next)?)));
            Ok(game.bdds.substitution(pairs.collect::<Result<_, Halt>>()?))
        })
    }

    fn within(&self, game: &Game, function: &Bdd) -> Result<Bdd, Halt> {
        game.bdds.simplify(&game.bdds.cofactor(function, &self.cube)?, &self.states)
    }
}

impl Analysis<'_> {
    /// Where a first move within the case keeps the next state out of the set.
    fn blocked(&self, states: &Bdd, case: &Case) -> Result<Bdd, Halt> {
        let (game, bdds) = (self.game, &self.game.bdds);
        case.blocked.get_or(states, || {
            if game.rules.get(case.depth).is_none_or(|rule| rule.turn == Turn::Second) {
                let unanswered = self.answered(states, case)?.not();
                return self.exists_move(game.first, &case.given, &unanswered);
            }
            let (broken, kept, split) = self.cofactors(states, case)?;
            // Mostly one set includes the other, which then needs no condition.
            let either_way = bdds.or(&broken, &kept)?;
            let mut result = self.blocked(&either_way, &split.either_way)?;
            for (states, case) in [(broken, &split.broken), (kept, &split.kept)] {
                if states != either_way {
                    result = bdds.or(&result, &self.blocked(&states, case)?)?;
                }
            }
            Ok(result)
        })
    }

    /// The states and first moves to which a second move within the case leads into the set.
    fn answered(&self, states: &Bdd, case: &Case) -> Result<Bdd, Halt> {
        let (game, bdds) = (self.game, &self.game.bdds);
        if states.is_false() {
            return Ok(states.clone());
        }
        if case.depth == game.rules.len() {
            return case.answered.get_or(states, || {
                let steps = bdds.substitute(states, self.layer.step(game)?)?;
                self.exists_move(game.first.opponent(), &case.guards, &steps)
            });
        }
        let (broken, kept, split) = self.cofactors(states, case)?;
        let either_way = bdds.and(&broken, &kept)?;
        let mut result = self.answered(&either_way, &split.either_way)?;
        for (states, case) in [(broken, &split.broken), (kept, &split.kept)] {
            if states != either_way {
                result = bdds.or(&result, &self.answered(&states, case)?)?;
            }
        }
        Ok(result)
    }

    fn exists_move(&self, player: Player, within: &Conditions, steps: &Bdd) -> Result<Bdd, Halt> {
        let Game { bdds, tuning, .. } = self.game;
        within.and_exists(
            bdds,
            steps,
            self.game.moves(player),
            self.definitions,
            tuning.cluster_nodes,
        )
    }

    /// The set if the next rule is broken, and if it is kept. They are equal if the case leaves only
    /// one of the two.
    fn cofactors<'c>(&self, states: &Bdd, case: &'c Case) -> Result<(Bdd, Bdd, &'c Split), Halt> {
        let (game, rule) = (self.game, &self.game.rules[case.depth]);
        let split = get_or_try(&case.split, || self.split(case))?;
        let cofactor = |is_broken| match is_broken || rule.is_last {
            true => game.bdds.cofactor(states, &game.bdds.literal(rule.latch, is_broken)?),
            false => Ok(states.clone()),
        };
        Ok((cofactor(!split.rule.is_true())?, cofactor(split.rule.is_false())?, split))
    }

    fn split(&self, case: &Case) -> Result<Box<Split>, Halt> {
        let (game, bdds) = (self.game, &self.game.bdds);
        let is_definition = |cluster: &Bdd| self.definitions.contains_key(cluster);
        let rule = self.products[case.depth].map(|cluster| match is_definition(cluster) {
            true => Ok(cluster.clone()),
            false => self.layer.within(game, cluster),
        })?;
        let rule = case.guards.simplify(bdds, &case.given.simplify(bdds, &rule)?)?;
        let deeper = |given, guards| Case::new(case.depth + 1, given, guards);
        let narrowed = |holds| match game.rules[case.depth].turn {
            Turn::First => deeper(case.given.with(&rule, holds), case.guards.clone()),
            Turn::Second => deeper(case.given.clone(), case.guards.with(&rule, holds)),
        };
        let (broken, kept) = (narrowed(false), narrowed(true));
        let either_way = deeper(case.given.clone(), case.guards.clone());
        Ok(Box::new(Split { rule, broken, kept, either_way }))
    }
}

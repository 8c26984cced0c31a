//! The game on the monitors' latches, with sets of states as BDDs.

mod functions;
mod image;
mod order;
mod zielonka;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

pub use image::Transitions;
pub use zielonka::{Plan, Stage, Tactic, solve};

use super::monitors::Monitors;
use super::netlist::{Gate, Wire};
use super::question::{Player, Question};
use crate::bdd::{Bdd, Bdds, Substitution, Variable};
use crate::budget::{Budget, Halt};

/// The variables at the top, which are kept for the memory of a strategy.
pub const MEMORY_BITS: Variable = 40;

/// A few latches gather all invariants. Their next values are too large to substitute.
const MOST_SPLIT_LATCHES: usize = 4;
const SMALLEST_SPLIT_LATCH: usize = 40;
const MOST_REMEMBERED: usize = 1 << 10;

pub struct Game<'a> {
    pub bdds: Bdds<'a>,
    /// Each with its next value.
    pub latches: Vec<(Variable, Bdd)>,
    /// The variable of each signal of the question that matters.
    pub signals: Vec<Option<Variable>>,
    pub colours: Vec<Bdd>,
    pub first: Player,
    /// The signals of each player, as a set.
    moves: [Bdd; 2],
    step: Substitution,
    split_latches: Vec<SplitLatch>,
    forced: RefCell<FxHashMap<Bdd, Bdd>>,
    guards: RefCell<FxHashMap<(Bdd, Bdd), Bdd>>,
}

/// A latch by whose next value a predecessor is computed in two cases.
struct SplitLatch {
    high: Bdd,
    next: Bdd,
    reads_second_move: bool,
}

impl<'a> Game<'a> {
    pub fn new(
        question: &Question,
        monitors: &Monitors,
        most_nodes: usize,
        budget: &'a Budget<'a>,
    ) -> Result<Game<'a>, Halt> {
        let netlist = &monitors.netlist;
        let blocks = order::initial_order(monitors, budget)?;
        let numbered = Vec::from_iter(blocks.iter().flatten().copied().zip(MEMORY_BITS..));
        let bdds = Bdds::new(MEMORY_BITS as usize + numbered.len(), most_nodes, budget)?;
        bdds.allow_reordering_below(MEMORY_BITS as usize, blocks.iter().map(Vec::len).collect());

        let (mut signals, mut latches, mut roots) =
            (vec![None; question.signals.len()], Vec::new(), Vec::new());
        for &(wire, variable) in &numbered {
            match netlist.gate(wire) {
                Gate::Signal(signal) => signals[signal] = Some(variable),
                Gate::Latch { next } => {
                    latches.push(variable);
                    roots.push(next);
                }
                Gate::False | Gate::And(..) => unreachable!("they have no variable"),
            }
        }
        roots.extend(&monitors.objective.colours);
        let variables: FxHashMap<Wire, Variable> = numbered.into_iter().collect();
        let mut values = functions::functions(&bdds, netlist, &roots, |wire| variables[&wire])?;
        let colours = values.split_off(latches.len());
        let latches = Vec::from_iter(latches.into_iter().zip(values));

        let moves_of = |player| {
            let owned = signals.iter().zip(&question.signals).filter(|(_, it)| it.owner == player);
            bdds.set(owned.filter_map(|(&variable, _)| variable))
        };
        let moves = [moves_of(Player::Controller)?, moves_of(Player::Environment)?];
        let second_moves = moves[question.first.opponent() as usize].support();
        let mut largest =
            Vec::from_iter(latches.iter().map(|(variable, next)| (next.size(), *variable, next)));
        largest.sort_by_key(|&(size, ..)| std::cmp::Reverse(size));
        let smallest =
            largest.get(MOST_SPLIT_LATCHES).map_or(0, |it| 2 * it.0).max(SMALLEST_SPLIT_LATCH);
        let mut split_latches = Vec::new();
        for &(_, variable, next) in largest.iter().take_while(|it| it.0 > smallest) {
            let reads_second_move =
                next.support().iter().any(|it| second_moves.binary_search(it).is_ok());
            split_latches.push(SplitLatch {
                high: bdds.literal(variable, true)?,
                next: next.clone(),
                reads_second_move,
            });
        }
        split_latches.sort_by_key(|latch| latch.reads_second_move);
        tracing::debug!(latches = latches.len(), colours = colours.len(), effort = budget.spent(), largest = ?largest.iter().take(5).map(|it| it.0).collect::<Vec<_>>(), "built the game");
        Ok(Game {
            step: bdds.substitution(latches.clone()),
            first: question.first,
            forced: RefCell::default(),
            guards: RefCell::default(),
            bdds,
            latches,
            signals,
            colours,
            moves,
            split_latches,
        })
    }

    pub fn moves(&self, player: Player) -> &Bdd {
        &self.moves[player as usize]
    }

    pub fn starts_in(&self, states: &Bdd) -> bool {
        states.evaluate(|_| false)
    }

    /// The states and moves that lead into the set.
    pub fn steps_into(&self, states: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.substitute(states, &self.step)
    }

    /// The controllable predecessor: where the player can force the next state into the set.
    pub fn forces(&self, player: Player, states: &Bdd) -> Result<Bdd, Halt> {
        if player == self.first {
            return Ok(self.forces(player.opponent(), &states.not())?.not());
        }
        if let Some(known) = self.forced.borrow().get(states) {
            return Ok(known.clone());
        }
        let answered = self.answerable(states, &self.bdds.constant(true), &self.split_latches)?;
        let result = self.bdds.for_all(&answered, self.moves(self.first))?;
        tracing::trace!(
            states = states.size(),
            answered = answered.size(),
            effort = self.bdds.budget.spent()
        );
        let mut forced = self.forced.borrow_mut();
        if forced.len() == MOST_REMEMBERED {
            forced.clear();
        }
        forced.insert(states.clone(), result.clone());
        Ok(result)
    }

    /// The states and first moves to which a second move within the guard leads into the set.
    fn answerable(&self, states: &Bdd, guard: &Bdd, split: &[SplitLatch]) -> Result<Bdd, Halt> {
        let bdds = &self.bdds;
        if states.is_false() || guard.is_false() {
            return Ok(bdds.constant(false));
        }
        let Some((latch, rest)) = split.split_first() else {
            return bdds.and_exists(
                guard,
                &self.steps_into(states)?,
                self.moves(self.first.opponent()),
            );
        };
        let (high, low) =
            (bdds.cofactor(states, &latch.high)?, bdds.cofactor(states, &latch.high.not())?);
        if high == low {
            return self.answerable(&high, guard, rest);
        }
        if !latch.reads_second_move {
            let (high, low) =
                (self.answerable(&high, guard, rest)?, self.answerable(&low, guard, rest)?);
            return bdds.ite(&latch.next, &high, &low);
        }
        // Mostly one case includes the other, which then needs no guard.
        let either_way = bdds.and(&high, &low)?;
        let mut result = self.answerable(&either_way, guard, rest)?;
        for (case, condition) in [(high, latch.next.clone()), (low, latch.next.not())] {
            if case != either_way {
                let within = self.answerable(&case, &self.narrowed(guard, condition)?, rest)?;
                result = bdds.or(&result, &within)?;
            }
        }
        Ok(result)
    }

    fn narrowed(&self, guard: &Bdd, condition: Bdd) -> Result<Bdd, Halt> {
        let key = (guard.clone(), condition);
        if let Some(known) = self.guards.borrow().get(&key) {
            return Ok(known.clone());
        }
        let narrowed = self.bdds.and(&key.0, &key.1)?;
        self.guards.borrow_mut().insert(key, narrowed.clone());
        Ok(narrowed)
    }
}

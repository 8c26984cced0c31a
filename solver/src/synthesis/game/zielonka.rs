//! Zielonka's recursive algorithm, for any Boolean combination of Büchi conditions. It descends the
//! Zielonka tree of the objective, which is built as far as it is visited. For GR(1) it does the
//! work of the usual three nested fixpoints.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Game;
use super::functions::functions;
use crate::bdd::{Bdd, Bdds, Decision, Variable};
use crate::budget::{Halt, within};
use crate::synthesis::monitors::Objective;
use crate::synthesis::netlist::Gate;
use crate::synthesis::question::Player;
use crate::with_stack;

/// What a child in the Zielonka tree may take, in BDD nodes.
const NODES_PER_CHILD: usize = 64;

/// How a player wins: a tactic for each part of the winning region.
pub type Plan = Vec<Tactic>;

pub enum Tactic {
    /// The growing sets of an attractor. From what each adds, move into the one before.
    Approach(Vec<Bdd>),
    /// Within `region`, go through the stages in turn, and never leave `won`.
    Cycle { region: Bdd, won: Bdd, stages: Vec<Stage> },
}

pub struct Stage {
    /// Where the stage ends.
    pub target: Bdd,
    /// For the rest of the region: it reaches the target, or wins without.
    pub plan: Plan,
}

/// The winner, and its plan if one is asked for.
pub fn solve(
    game: &Game,
    objective: &Objective,
    states: Bdd,
    keeps_plan: bool,
) -> Result<(Player, Plan), Halt> {
    let conditions =
        Bdds::new(objective.colours.len(), game.bdds.most_nodes / 8, game.bdds.budget)?;
    let colour = |wire| match objective.logic.gate(wire) {
        Gate::Signal(colour) => colour as Variable,
        _ => unreachable!("the condition has no latches"),
    };
    let condition = functions(
        &conditions,
        &objective.logic,
        &[objective.condition],
        colour,
        &conditions.constant(true),
    )?
    .remove(0);
    let mut solver = Solver { game, conditions, omissions: FxHashMap::default(), keeps_plan };
    let nowhere = game.bdds.constant(false);
    let mut solution = solver.solve(states, [nowhere.clone(), nowhere], &condition, true)?;
    let wins = game.starts_in(&solution.won[Player::Controller as usize]);
    let winner = if wins { Player::Controller } else { Player::Environment };
    Ok((winner, std::mem::take(&mut solution.plans[winner as usize])))
}

/// By player.
struct Solution {
    won: [Bdd; 2],
    plans: [Plan; 2],
}

struct Solver<'s> {
    game: &'s Game<'s>,
    /// Has a variable for each colour.
    conditions: Bdds<'s>,
    omissions: FxHashMap<Bdd, Rc<Vec<Vec<Variable>>>>,
    keeps_plan: bool,
}

impl Solver<'_> {
    /// Adds each state of the region to those of its winner. A play that leaves the region is won
    /// by the player whose states it enters. At the root, it ends once the initial state is decided.
    fn solve(
        &mut self,
        region: Bdd,
        won: [Bdd; 2],
        condition: &Bdd,
        is_root: bool,
    ) -> Result<Solution, Halt> {
        let (game, bdds) = (self.game, &self.game.bdds);
        let condition = self.within_region(condition, &region)?;
        // The owner wins the plays that see every colour.
        let owner =
            if condition.evaluate(|_| true) { Player::Controller } else { Player::Environment };
        let (other, mut solution) = (owner.opponent(), Solution { won, plans: Default::default() });
        let children = self.minimal_omissions(&if other == Player::Controller {
            condition.clone()
        } else {
            condition.not()
        })?;

        let (mut region, mut dominion) = (region, solution.won[other as usize].clone());
        let mut stages = Vec::new();
        let mut turns = children.iter().cycle();
        'shrinking: loop {
            let lost = self.attract(
                other,
                dominion,
                &region,
                is_root,
                &mut solution.plans[other as usize],
            )?;
            region = bdds.minus(&region, &lost)?;
            solution.won[other as usize] = lost;
            if region.is_false() || is_root && !game.starts_in(&region) {
                return Ok(solution);
            }
            stages.clear();
            for omitted in turns.by_ref().take(children.len()) {
                let (mut target, mut plan) = (bdds.constant(false), Vec::new());
                for &colour in omitted {
                    target =
                        bdds.or(&target, &bdds.and(&region, &game.colours[colour as usize])?)?;
                }
                let mut won = solution.won.clone();
                let goal = bdds.or(&won[owner as usize], &target)?;
                won[owner as usize] = self.attract(owner, goal, &region, false, &mut plan)?;
                let rest = bdds.minus(&region, &won[owner as usize])?;
                if !rest.is_false() {
                    let unseen =
                        self.conditions.cube(omitted.iter().map(|&colour| (colour, false)))?;
                    let condition = self.conditions.cofactor(&condition, &unseen)?;
                    let mut inner = with_stack(|| self.solve(rest, won, &condition, false))?;
                    if inner.won[other as usize] != solution.won[other as usize] {
                        solution.plans[other as usize].append(&mut inner.plans[other as usize]);
                        dominion = inner.won[other as usize].clone();
                        continue 'shrinking;
                    }
                    plan.append(&mut inner.plans[owner as usize]);
                }
                stages.push(Stage { target, plan });
            }
            break;
        }
        let won = bdds.or(&solution.won[owner as usize], &region)?;
        solution.won[owner as usize] = won.clone();
        if self.keeps_plan {
            solution.plans[owner as usize].push(Tactic::Cycle { region, won, stages });
        }
        Ok(solution)
    }

    /// The condition without the colours that the region has nowhere or everywhere.
    fn within_region(&self, condition: &Bdd, region: &Bdd) -> Result<Bdd, Halt> {
        let mut settled = Vec::new();
        for colour in condition.support() {
            let coloured = self.game.bdds.and(region, &self.game.colours[colour as usize])?;
            if coloured.is_false() || coloured == *region {
                settled.push((colour, !coloured.is_false()));
            }
        }
        self.conditions.cofactor(condition, &self.conditions.cube(settled)?)
    }

    /// The goal, and the states of the region from which the player can force a play into it.
    fn attract(
        &self,
        player: Player,
        goal: Bdd,
        region: &Bdd,
        until_initial: bool,
        plan: &mut Plan,
    ) -> Result<Bdd, Halt> {
        let (game, bdds) = (self.game, &self.game.bdds);
        let (mut attractor, mut rings) = (goal, Vec::new());
        loop {
            if self.keeps_plan {
                rings.push(attractor.clone());
            }
            let open = bdds.minus(region, &attractor)?;
            if open.is_false()
                || attractor.is_false()
                || until_initial && game.starts_in(&attractor)
            {
                break;
            }
            let added = game.forces(player, &attractor, &open)?;
            if added.is_false() {
                break;
            }
            attractor = bdds.or(&attractor, &added)?;
        }
        if rings.len() > 1 {
            plan.push(Tactic::Approach(rings));
        }
        Ok(attractor)
    }

    /// The minimal sets of colours such that a play that sees all others meets the condition.
    fn minimal_omissions(&mut self, condition: &Bdd) -> Result<Rc<Vec<Vec<Variable>>>, Halt> {
        let Some(Decision { variable, high, low }) = condition.decision() else {
            return Ok(Rc::new(if condition.is_true() { vec![Vec::new()] } else { Vec::new() }));
        };
        if let Some(known) = self.omissions.get(condition) {
            return Ok(known.clone());
        }
        let seen = with_stack(|| self.minimal_omissions(&high))?;
        let mut sets = Vec::new();
        for set in with_stack(|| self.minimal_omissions(&low))?.iter() {
            self.conditions.budget.spend(1 + set.len() / 8 + seen.len() / 4)?;
            if !seen.iter().any(|smaller| smaller.iter().all(|it| set.binary_search(it).is_ok())) {
                sets.push([&[variable], &set[..]].concat());
            }
        }
        sets.extend(seen.iter().cloned());
        within(sets.len(), self.game.bdds.most_nodes / NODES_PER_CHILD)?;
        Ok(self.omissions.entry(condition.clone()).or_insert(Rc::new(sets)).clone())
    }
}

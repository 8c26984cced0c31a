//! Zielonka's recursive algorithm, for any Boolean combination of Büchi conditions. It descends the
//! Zielonka tree of the objective, which is built as far as it is visited. For GR(1) it does the
//! work of the usual three nested fixpoints.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Game;
use super::functions::functions;
use crate::budget::{Halt, fits};
use crate::circuit::Player;
use crate::circuit::netlist::Gate;
use crate::engines::bdd::{Bdd, Decision, Variable};
use crate::synthesis::monitors::Objective;
use crate::with_stack;

/// What a child in the Zielonka tree may take, in BDD nodes.
const NODES_PER_CHILD: usize = 64;

/// How a player wins: a substrategy for each part of the winning region.
pub type Strategy = Vec<SubStrategy>;

pub enum SubStrategy {
    /// The growing sets of an attractor. From what each adds, move into the one before.
    Attractor(Vec<Bdd>),
    /// Within `region`, go through the stages in turn, and never leave `won`.
    Cycle { region: Bdd, won: Bdd, stages: Vec<Stage> },
}

pub struct Stage {
    /// Where the stage ends.
    pub target: Bdd,
    /// For the rest of the region: it reaches the target, or wins without.
    pub strategy: Strategy,
}

/// The winner, and its strategy if one is asked for.
pub fn solve(
    game: &Game,
    objective: &Objective,
    keeps_strategy: bool,
) -> Result<(Player, Strategy), Halt> {
    let (bdds, first_colour) = (&game.bdds, game.bdds.variables());
    bdds.ensure_variables(first_colour as usize + objective.colours.len())?;
    let colour = |wire| match objective.logic.gate(wire) {
        Gate::Signal(colour) => first_colour + colour as Variable,
        _ => unreachable!("the condition has no latches"),
    };
    let roots = [objective.condition];
    let condition = functions(bdds, &objective.logic, &roots, colour)?.remove(0);
    let mut solver = Solver { game, first_colour, omissions: FxHashMap::default(), keeps_strategy };
    let nowhere = game.bdds.constant(false);
    let mut regions = solver.solve(game.states()?, [nowhere.clone(), nowhere], &condition, true)?;
    let wins = game.starts_in(&regions.won[Player::Controller as usize]);
    let winner = if wins { Player::Controller } else { Player::Environment };
    Ok((winner, std::mem::take(&mut regions.strategies[winner as usize])))
}

/// The winning region and the strategy of each player.
struct Regions {
    won: [Bdd; 2],
    strategies: [Strategy; 2],
}

struct Solver<'s> {
    game: &'s Game<'s>,
    /// Conditions have a variable for each colour, from this one on. These are never reordered.
    first_colour: Variable,
    omissions: FxHashMap<Bdd, Rc<Vec<Vec<Variable>>>>,
    keeps_strategy: bool,
}

impl Solver<'_> {
    fn states_of(&self, colour: Variable) -> &Bdd {
        &self.game.colours[(colour - self.first_colour) as usize]
    }

    /// Adds each state of the region to those of its winner. A play that leaves the region is won
    /// by the player whose states it enters. At the root, it ends once the initial state is decided.
    fn solve(
        &mut self,
        region: Bdd,
        won: [Bdd; 2],
        condition: &Bdd,
        is_root: bool,
    ) -> Result<Regions, Halt> {
        let (game, bdds) = (self.game, &self.game.bdds);
        let condition = self.within_region(condition, &region)?;
        // The owner wins the plays that see every colour.
        let owner =
            if condition.evaluate(|_| true) { Player::Controller } else { Player::Environment };
        let (other, mut regions) =
            (owner.opponent(), Regions { won, strategies: Default::default() });
        let children =
            self.minimal_omissions(&condition.negated_if(other != Player::Controller))?;

        let (mut region, mut dominion) = (region, regions.won[other as usize].clone());
        let mut stages = Vec::new();
        let mut turns = children.iter().cycle();
        'shrinking: loop {
            let escapes = &mut regions.strategies[other as usize];
            let lost = self.attract(other, dominion, &region, is_root, escapes)?;
            region = bdds.minus(&region, &lost)?;
            regions.won[other as usize] = lost;
            if region.is_false() || is_root && !game.starts_in(&region) {
                return Ok(regions);
            }
            stages.clear();
            for omitted in turns.by_ref().take(children.len()) {
                let (mut target, mut strategy) = (bdds.constant(false), Vec::new());
                for &colour in omitted {
                    target = bdds.or(&target, &bdds.and(&region, self.states_of(colour))?)?;
                }
                let mut won = regions.won.clone();
                let goal = bdds.or(&won[owner as usize], &target)?;
                won[owner as usize] = self.attract(owner, goal, &region, false, &mut strategy)?;
                let rest = bdds.minus(&region, &won[owner as usize])?;
                if !rest.is_false() {
                    let unseen = bdds.cube(omitted.iter().map(|&colour| (colour, false)))?;
                    let condition = bdds.cofactor(&condition, &unseen)?;
                    let mut inner = with_stack(|| self.solve(rest, won, &condition, false))?;
                    if inner.won[other as usize] != regions.won[other as usize] {
                        regions.strategies[other as usize]
                            .append(&mut inner.strategies[other as usize]);
                        dominion = inner.won[other as usize].clone();
                        continue 'shrinking;
                    }
                    strategy.append(&mut inner.strategies[owner as usize]);
                }
                stages.push(Stage { target, strategy });
            }
            break;
        }
        let won = bdds.or(&regions.won[owner as usize], &region)?;
        regions.won[owner as usize] = won.clone();
        if self.keeps_strategy {
            regions.strategies[owner as usize].push(SubStrategy::Cycle { region, won, stages });
        }
        Ok(regions)
    }

    /// The condition without the colours that the region has nowhere or everywhere.
    fn within_region(&self, condition: &Bdd, region: &Bdd) -> Result<Bdd, Halt> {
        let mut settled = Vec::new();
        for colour in condition.support() {
            let coloured = self.game.bdds.and(region, self.states_of(colour))?;
            if coloured.is_false() || coloured == *region {
                settled.push((colour, !coloured.is_false()));
            }
        }
        self.game.bdds.cofactor(condition, &self.game.bdds.cube(settled)?)
    }

    /// The goal, and the states of the region from which the player can force a play into it.
    fn attract(
        &self,
        player: Player,
        goal: Bdd,
        region: &Bdd,
        until_initial: bool,
        strategy: &mut Strategy,
    ) -> Result<Bdd, Halt> {
        let (game, bdds) = (self.game, &self.game.bdds);
        let (mut attractor, mut rings) = (goal, Vec::new());
        loop {
            if self.keeps_strategy {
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
            strategy.push(SubStrategy::Attractor(rings));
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
            self.game.bdds.budget.spend(1 + set.len() / 8 + seen.len() / 4)?;
            if !seen.iter().any(|smaller| smaller.iter().all(|it| set.binary_search(it).is_ok())) {
                sets.push([&[variable], &set[..]].concat());
            }
        }
        sets.extend(seen.iter().cloned());
        fits(sets.len(), self.game.bdds.most_nodes / NODES_PER_CHILD)?;
        Ok(self.omissions.entry(condition.clone()).or_insert(Rc::new(sets)).clone())
    }
}

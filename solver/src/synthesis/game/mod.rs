//! The game on the monitors' latches, with sets of states as BDDs.

mod control;
mod functions;
mod image;
mod layer;
mod order;
mod zielonka;

use rustc_hash::FxHashMap;

pub use image::ForwardImage;
pub use order::Heuristic;
pub use zielonka::{Stage, Strategy, SubStrategy, solve};

use super::monitors::{Monitors, Objective};
use super::problem::SynthesisProblem;
use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::circuit::netlist::{Gate, Wire};
use crate::engines::bdd::{BYTES_PER_NODE, Bdd, Bdds, Substitution, Variable};
use functions::functions;
use layer::Layer;

/// The variables at the top, which are kept for the counters of a strategy. Each level of nested
/// cycles takes the logarithm of its length, so a game that needs more is out of reach anyway.
pub const MEMORY_BITS: Variable = 40;

/// After this effort, the event of a flag is built only where the flag matters. That keeps a large
/// BDD smaller, but leaves a small one less regular.
const PLAIN_EVENT_EFFORT: u64 = 1 << 18;

/// The next value of a control latch with more nodes is not conjoined with others, since the
/// product could be far larger than the cases that it rules out.
const MOST_CONJOINED_NODES: usize = 100;

pub struct Game<'a> {
    pub bdds: Bdds<'a>,
    /// Each with its next value. The first few are the control latches.
    pub latches: Vec<(Variable, Bdd)>,
    control: usize,
    /// The flags after whose rise some invariants no longer bind the players.
    violations: Vec<Variable>,
    /// The variable of each signal of the problem that matters.
    pub signals: Vec<Option<Variable>>,
    pub colours: Vec<Bdd>,
    pub preferences: Vec<Bdd>,
    /// Which bit of a timer a latch is.
    pub significances: FxHashMap<Variable, u32>,
    pub first: Player,
    /// The signals of each player, as a set.
    moves: [Bdd; 2],
    step: Substitution,
    layers: Vec<Layer>,
    /// For each layer, the layers that a step from it may enter.
    successors: Vec<Vec<usize>>,
}

impl<'a> Game<'a> {
    pub fn new(
        problem: &SynthesisProblem,
        monitors: &Monitors,
        heuristic: Heuristic,
        budget: &'a Budget<'a>,
    ) -> Result<Game<'a>, Halt> {
        let netlist = &monitors.netlist;
        let control = control::control_latches(monitors);
        let on_top = Vec::from_iter(control.iter().map(|it| it.latch));
        let blocks = order::initial_order(monitors, &on_top, heuristic, budget)?;
        let numbered = Vec::from_iter(blocks.iter().flatten().copied().zip(MEMORY_BITS..));
        let most_nodes = budget.capacity(BYTES_PER_NODE);
        let bdds = Bdds::new(MEMORY_BITS as usize + numbered.len(), most_nodes, budget)?;
        let movable = blocks[control.len()..].iter().map(Vec::len).collect();
        bdds.allow_reordering_below(MEMORY_BITS as usize + control.len(), movable);
        let variables: FxHashMap<Wire, Variable> = numbered.iter().copied().collect();
        let variable = |wire| variables[&wire];
        let everywhere = bdds.constant(true);

        let mut latches: Vec<(Variable, Bdd)> = Vec::new();
        for control in &control {
            let next = [netlist.next(control.latch).expect("it is a latch")];
            let build =
                |care: &Bdd| Ok(functions(&bdds, netlist, &next, variable, care)?.remove(0));
            let effort =
                if control.overruled_by.is_empty() { u64::MAX } else { PLAIN_EVENT_EFFORT };
            let next = match budget.grant(effort, || build(&everywhere))? {
                Some(next) => next,
                None => {
                    let matters = |care, &other: &usize| bdds.minus(&care, &latches[other].1);
                    let care = control.overruled_by.iter().try_fold(everywhere.clone(), matters)?;
                    let risen = bdds.literal(variable(control.latch), true)?;
                    bdds.or(&risen, &bdds.simplify(&build(&care)?, &care)?)?
                }
            };
            latches.push((variable(control.latch), next));
        }
        let (mut signals, mut ordinary, mut roots) =
            (vec![None; problem.signals.len()], Vec::new(), Vec::new());
        for &(wire, variable) in &numbered[control.len()..] {
            match netlist.gate(wire) {
                Gate::Signal(signal) => signals[signal] = Some(variable),
                Gate::Latch { next } => {
                    ordinary.push(variable);
                    roots.push(next);
                }
                Gate::False | Gate::And(..) => unreachable!("they have no variable"),
            }
        }
        roots.extend(monitors.objective.colours.iter().chain(&monitors.preferences));
        let mut values = functions(&bdds, netlist, &roots, variable, &everywhere)?;
        let preferences = values.split_off(roots.len() - monitors.preferences.len());
        let colours = values.split_off(ordinary.len());
        latches.extend(ordinary.into_iter().zip(values));

        let moves_of = |player| {
            let owned = signals.iter().zip(&problem.signals).filter(|(_, it)| it.owner == player);
            bdds.set(owned.filter_map(|(&variable, _)| variable))
        };
        let moves = [moves_of(Player::Controller)?, moves_of(Player::Environment)?];
        let is_large = |at: usize| latches[at].1.size() > MOST_CONJOINED_NODES;
        let large = (0..control.len()).filter(|&at| is_large(at));
        let violations = large.flat_map(|at| control[at].overruled_by.iter().copied().chain([at]));
        let violations = violations.map(|at| latches[at].0).collect();
        let second_moves = &moves[problem.first.opponent() as usize];
        latches[..control.len()]
            .sort_by_cached_key(|(_, next)| layer::reads_any(next, second_moves));
        let bit = |&(wire, variable)| Some((variable, netlist.significance(wire)?));
        let mut game = Game {
            significances: numbered.iter().filter_map(bit).collect(),
            moves,
            step: bdds.substitution(latches.clone()),
            first: problem.first,
            control: control.len(),
            violations,
            layers: Vec::new(),
            successors: Vec::new(),
            bdds,
            latches,
            signals,
            colours,
            preferences,
        };
        game.find_layers()?;
        let (latches, colours, layers) =
            (game.latches.len(), game.colours.len(), game.layers.len());
        tracing::debug!(latches, colours, layers, effort = budget.spent(), "built the game");
        Ok(game)
    }

    /// The values that the control latches may reach, whatever the other latches hold.
    fn find_layers(&mut self) -> Result<(), Halt> {
        let (bdds, control) = (&self.bdds, &self.latches[..self.control]);
        let mut cubes = vec![bdds.cube(control.iter().map(|&(latch, _)| (latch, false)))?];
        if control.iter().any(|(_, next)| next.is_true()) {
            cubes[0] = bdds.cube(self.latches.iter().map(|&(latch, _)| (latch, false)))?;
        }
        while let Some(cube) = cubes.get(self.layers.len()).cloned() {
            let mut cases = vec![(bdds.constant(true), bdds.constant(true), Vec::new())];
            for (latch, next) in control {
                let next = bdds.cofactor(next, &cube)?;
                let is_large = next.size() > MOST_CONJOINED_NODES;
                for (values, small, large) in std::mem::take(&mut cases) {
                    for (value, condition) in [(false, next.not()), (true, next.clone())] {
                        let (mut small, mut large) = (small.clone(), large.clone());
                        // Large conditions are not multiplied, but only compared.
                        if !is_large {
                            small = bdds.and(&small, &condition)?;
                        }
                        if !small.is_false() && !large.contains(&condition.not()) {
                            large.push(condition);
                            cases.push((
                                bdds.and(&values, &bdds.literal(*latch, value)?)?,
                                small,
                                large,
                            ));
                        }
                    }
                }
            }
            let mut successors = Vec::new();
            for (values, ..) in cases {
                let known = cubes.iter().position(|cube| *cube == values);
                successors.push(known.unwrap_or(cubes.len()));
                if known.is_none() {
                    cubes.push(values);
                }
            }
            self.successors.push(successors);
            self.layers.push(Layer::new(cube, bdds.constant(true)));
        }
        Ok(())
    }

    /// Leaves out the states that cannot be reached, of the layers without a violation.
    pub fn keep_reachable(&mut self) -> Result<(), Halt> {
        let bdds = &self.bdds;
        let (mut quiet, mut allowed) = (bdds.constant(true), bdds.constant(true));
        let mut latches = self.latches.clone();
        for (latch, next) in &mut latches[..self.control] {
            if self.violations.contains(latch) {
                quiet = bdds.and(&quiet, &bdds.literal(*latch, false)?)?;
                allowed = bdds.minus(&allowed, &std::mem::replace(next, bdds.constant(false)))?;
            }
        }
        let reachable = ForwardImage::new(bdds, &latches)?.reachable(&allowed)?;
        tracing::debug!(
            effort = bdds.budget.spent(),
            size = reachable.size(),
            "found the reachable states"
        );
        let states = bdds.or(&reachable, &quiet.not())?;
        let narrowed = |layer: &Layer| {
            Ok(Layer::new(layer.cube.clone(), bdds.cofactor(&states, &layer.cube)?))
        };
        self.layers = self.layers.iter().map(narrowed).collect::<Result<_, Halt>>()?;
        Ok(())
    }

    /// The layers in which the player wins whatever happens.
    pub fn decided(&self, objective: &Objective, player: Player) -> Result<Bdd, Halt> {
        let (bdds, mut is_won) = (&self.bdds, Vec::new());
        for layer in &self.layers {
            let colours = self.colours.iter().map(|colour| bdds.cofactor(colour, &layer.cube));
            let colours = colours.collect::<Result<Vec<_>, _>>()?;
            let is_seen = Vec::from_iter(colours.iter().map(Bdd::is_true));
            let is_settled = colours.iter().all(|colour| colour.is_true() || colour.is_false());
            is_won.push(is_settled && objective.is_met(&is_seen) == (player == Player::Controller));
        }
        let leaks = |is_won: &[bool], at: usize| {
            is_won[at] && self.successors[at].iter().any(|&it| !is_won[it])
        };
        while let Some(at) = (0..is_won.len()).find(|&at| leaks(&is_won, at)) {
            is_won[at] = false;
        }
        let mut won = self.layers.iter().zip(is_won).filter(|it| it.1);
        won.try_fold(bdds.constant(false), |states, (layer, _)| bdds.or(&states, &layer.cube))
    }

    /// The states on which the game is solved. They are closed under steps.
    pub fn states(&self) -> Result<Bdd, Halt> {
        let bdds = &self.bdds;
        let add = |states, layer: &Layer| bdds.ite(&layer.cube, &layer.states, &states);
        self.layers.iter().try_fold(bdds.constant(false), add)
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

    /// The controllable predecessor: the candidates where the player can force the next state into
    /// the set.
    pub fn forces(&self, player: Player, states: &Bdd, candidates: &Bdd) -> Result<Bdd, Halt> {
        let bdds = &self.bdds;
        let mut result = bdds.constant(false);
        for layer in &self.layers {
            if !bdds.cofactor(candidates, &layer.cube)?.is_false() {
                let forced = match player == self.first {
                    true => layer.forces(self, &states.not())?.not(),
                    false => layer.forces(self, states)?,
                };
                result = bdds.ite(&layer.cube, &forced, &result)?;
            }
        }
        bdds.and(&result, candidates)
    }
}

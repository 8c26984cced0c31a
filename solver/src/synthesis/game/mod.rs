//! The game on the monitors' latches, with sets of states as BDDs.

mod control;
mod determined;
mod functions;
mod image;
mod layer;
mod order;
mod product;
mod rules;
mod separation;
mod zielonka;

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

pub use functions::functions;
pub use image::ForwardImage;
pub use order::Heuristic;
pub use zielonka::{Stage, Strategy, SubStrategy, solve};

use super::monitors::{Monitors, Objective};
use super::problem::SynthesisProblem;
use super::tuning::Tuning;
use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::circuit::netlist::{Gate, Wire};
use crate::collections::FxIndexSet;
use crate::engines::bdd::{BYTES_PER_NODE, Bdd, Bdds, Substitution, Variable};
use layer::Layer;
use product::{Conditions, Product};
use rules::{Rule, Turns};

/// The variables at the top, which are kept for the counters of a strategy. Each level of nested
/// cycles takes the logarithm of its length, so a game that needs more is out of reach anyway.
pub const MEMORY_BITS: Variable = 40;

/// The next value of a control latch with more nodes is not conjoined with others, since the
/// product could be far larger than the cases that it rules out.
const MOST_CONJOINED_NODES: usize = 100;

/// One BDD for each latch. Only a circuit needs that.
struct NextState {
    latches: Vec<(Variable, Bdd)>,
    step: Substitution,
}

pub struct Game<'a> {
    pub bdds: Bdds<'a>,
    /// The latches of the clock, and then the flags.
    control: Vec<Variable>,
    /// How many of them are the clock.
    clock: usize,
    turns: Turns,
    /// Those about the first move come first.
    rules: Vec<Rule>,
    /// The conjunction of each rule's factors.
    products: Vec<Product>,
    /// The other latches, each with its next value.
    ordinary: Vec<(Variable, Bdd)>,
    tuning: Tuning,
    /// The flags after whose rise some invariants no longer bind the players.
    violations: Vec<Variable>,
    /// The variable of each signal of the problem that matters, and of each such defined latch.
    pub signals: Vec<Option<Variable>>,
    pub colours: Vec<Bdd>,
    pub preferences: Vec<Bdd>,
    /// Which bit of a timer a latch is.
    pub significances: FxHashMap<Variable, u32>,
    pub first: Player,
    /// The signals of each player, as a set.
    moves: [Bdd; 2],
    next_state: OnceCell<NextState>,
    layers: Vec<Layer>,
    /// For each layer, the layers that a step from it may enter.
    successors: Vec<Vec<usize>>,
}

impl<'a> Game<'a> {
    pub fn new(
        problem: &SynthesisProblem,
        monitors: &Monitors,
        tuning: Tuning,
        budget: &'a Budget<'a>,
    ) -> Result<Game<'a>, Halt> {
        let netlist = &monitors.netlist;
        let control = control::control_latches(monitors, tuning.cheap_event);
        let on_top = Vec::from_iter(control.iter().map(|it| it.latch));
        let blocks = order::initial_order(monitors, &on_top, tuning.order, budget)?;
        let numbered = Vec::from_iter(blocks.iter().flatten().copied().zip(MEMORY_BITS..));
        let most_nodes = budget.capacity(BYTES_PER_NODE);
        let bdds = Bdds::new(MEMORY_BITS as usize + numbered.len(), most_nodes, budget)?;
        let movable = Vec::from_iter(blocks[control.len()..].iter().map(Vec::len));
        bdds.allow_reordering(MEMORY_BITS as usize + control.len(), movable);
        let variables: FxHashMap<Wire, Variable> = numbered.iter().copied().collect();
        let variable = |wire| variables[&wire];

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
        let mut values = functions(&bdds, netlist, &roots, variable)?;
        let preferences = values.split_off(roots.len() - monitors.preferences.len());
        let colours = values.split_off(ordinary.len());
        let ordinary = ordinary.into_iter().zip(values).collect();

        let moves_of = |player| {
            let owned = signals.iter().zip(&problem.signals).filter(|(_, it)| it.owner == player);
            bdds.set(owned.filter_map(|(&variable, _)| variable))
        };
        let moves = [moves_of(Player::Controller)?, moves_of(Player::Environment)?];
        let turns = Turns::new(problem, &signals);
        let mut rules = Vec::new();
        for &latch in &on_top {
            let stays_low = netlist.conjuncts(!netlist.next(latch).expect("it is a latch"));
            let factors = functions(&bdds, netlist, &stays_low, variable)?;
            rules.extend(Rule::all_of(variable(latch), factors, &turns));
        }
        rules.sort_by_key(|rule| rule.turn);
        let products = rules::products(&bdds, &rules, &turns, tuning.cluster_nodes)?;
        for latch in monitors.definitions.iter().filter(|it| it.first.is_some()) {
            signals[latch.output] =
                variables.get(&monitors.signals[latch.output].positive()).copied();
        }
        let bit = |&(wire, variable)| Some((variable, netlist.significance(wire)?));
        let mut game = Game {
            significances: numbered.iter().filter_map(bit).collect(),
            moves,
            next_state: OnceCell::new(),
            first: problem.first,
            control: on_top.into_iter().map(variable).collect(),
            clock: control.iter().filter(|it| it.is_clock).count(),
            turns,
            rules,
            products,
            ordinary,
            tuning,
            violations: Vec::new(),
            layers: Vec::new(),
            successors: Vec::new(),
            bdds,
            signals,
            colours,
            preferences,
        };
        game.find_layers()?;
        let is_large = |at: usize| game.stays_low(game.control[at]).size() > MOST_CONJOINED_NODES;
        let large = (0..control.len()).filter(|&at| is_large(at));
        let violations = large.flat_map(|at| control[at].overruled_by.iter().copied().chain([at]));
        game.violations = violations.map(|at| game.control[at]).collect();
        let (latches, colours, layers) =
            (game.ordinary.len(), game.colours.len(), game.layers.len());
        tracing::debug!(latches, colours, layers, effort = budget.spent(), "built the game");
        Ok(game)
    }

    /// The steps after which the control latch is low.
    fn stays_low(&self, latch: Variable) -> Product {
        let own = self.rules.iter().zip(&self.products).filter(|(rule, _)| rule.latch == latch);
        Product::of(own.flat_map(|(_, product)| product.clusters()).cloned())
    }

    /// The values that the control latches may reach, whatever the other latches hold.
    fn find_layers(&mut self) -> Result<(), Halt> {
        let bdds = &self.bdds;
        let mut low = self.control.clone();
        if self.control.iter().any(|&latch| self.stays_low(latch).is_false()) {
            low.extend(self.ordinary.iter().map(|latch| latch.0));
        }
        let start = bdds.cube(low.into_iter().map(|latch| (latch, false)))?;
        let mut cubes = FxIndexSet::from_iter([start]);
        while let Some(cube) = cubes.get_index(self.layers.len()).cloned() {
            let mut cases = vec![(bdds.constant(true), bdds.constant(true), Vec::new())];
            for &latch in &self.control {
                let rules = self.stays_low(latch).map(|it| bdds.cofactor(it, &cube))?;
                // Large conditions are not multiplied, but only compared.
                let is_large = rules.size() > MOST_CONJOINED_NODES;
                let kept = if is_large { None } else { Some(rules.whole(bdds)?) };
                for (values, small, large) in std::mem::take(&mut cases) {
                    for value in [false, true] {
                        let (mut small, mut large) = (small.clone(), large.clone());
                        if let Some(kept) = &kept {
                            small = bdds.and(&small, &kept.negated_if(value))?;
                        }
                        if !small.is_false() && !large.contains(&(rules.clone(), !value)) {
                            large.push((rules.clone(), value));
                            let values = bdds.and(&values, &bdds.literal(latch, value)?)?;
                            cases.push((values, small, large));
                        }
                    }
                }
            }
            self.successors
                .push(cases.into_iter().map(|case| cubes.insert_full(case.0).0).collect());
            self.layers.push(Layer::new(cube, bdds.constant(true)));
        }
        Ok(())
    }

    /// Leaves out the states that cannot be reached, of the layers without a violation.
    pub fn keep_reachable(&mut self) -> Result<(), Halt> {
        let bdds = &self.bdds;
        let (mut quiet, mut allowed) = (bdds.constant(true), Conditions::default());
        let mut latches = self.ordinary.clone();
        for &latch in &self.control {
            let mut next = bdds.constant(false);
            if self.violations.contains(&latch) {
                quiet = bdds.and(&quiet, &bdds.literal(latch, false)?)?;
                allowed = allowed.with(&self.stays_low(latch), true);
            } else {
                next = self.stays_low(latch).whole(bdds)?.not();
            }
            latches.push((latch, next));
        }
        let image = ForwardImage::new(bdds, &latches)?;
        let steps = |states: &Bdd, unread: &Bdd| {
            allowed.and_exists(bdds, states, unread, &Default::default(), self.tuning.cluster_nodes)
        };
        let reachable = image.reachable(steps, usize::MAX)?.expect("the depth has no limit");
        let effort = bdds.budget.spent();
        tracing::debug!(effort, size = reachable.size(), "found the reachable states");
        let states = bdds.or(&reachable, &quiet.not())?;
        for layer in &mut self.layers {
            *layer = Layer::new(layer.cube.clone(), bdds.cofactor(&states, &layer.cube)?);
        }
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

    #[cfg(test)]
    pub fn has_deferred_signals(&self) -> bool {
        self.layers.iter().any(Layer::has_deferred_signals)
    }

    pub fn moves(&self, player: Player) -> &Bdd {
        &self.moves[player as usize]
    }

    pub fn starts_in(&self, states: &Bdd) -> bool {
        states.evaluate(|_| false)
    }

    /// The states and moves that lead into the set.
    pub fn steps_into(&self, states: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.substitute(states, &self.next_state()?.step)
    }

    /// Each latch with its next value.
    pub fn latches(&self) -> Result<&[(Variable, Bdd)], Halt> {
        Ok(&self.next_state()?.latches)
    }

    fn next_state(&self) -> Result<&NextState, Halt> {
        get_or_try(&self.next_state, || {
            let next = |&latch| Ok((latch, self.stays_low(latch).whole(&self.bdds)?.not()));
            let mut latches = self.control.iter().map(next).collect::<Result<Vec<_>, Halt>>()?;
            latches.extend_from_slice(&self.ordinary);
            Ok(NextState { step: self.bdds.substitution(latches.clone()), latches })
        })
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

fn get_or_try<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T, Halt>) -> Result<&T, Halt> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = make()?;
    Ok(cell.get_or_init(|| value))
}

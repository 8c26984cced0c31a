//! From the winner's strategy to a small circuit.
//!
//! The strategy allows many moves, and most states are never reached. These don't-cares are used to
//! make the outputs depend on few latches, and only those latches are built.

mod end_signal;
mod gates;
mod moves;

use super::game::{ForwardImage, Game, Strategy};
use super::monitors::Monitors;
use super::problem::SynthesisProblem;
use crate::budget::Halt;
use crate::circuit::netlist::Wire;
use crate::circuit::{Aig, Player};
use crate::engines::bdd::{Bdd, Interval, Variable};
pub use end_signal::with_done_signal;
use gates::Gates;
use moves::MoveRelation;

/// The least effort for each step that only makes the circuit smaller: about a tenth of a second.
/// After a hard game it is more, since the user has waited anyway.
const POLISH_EFFORT: u64 = 1 << 21;
/// States that take more steps to reach are those of a wide counter, which would use up that effort
/// in each search for them.
const DEEPEST_POLISH: usize = 1024;

struct Extraction<'e> {
    game: &'e Game<'e>,
    player: Player,
    relation: MoveRelation,
    /// The steps after which the player can still lose. What follows the others does not matter.
    undecided: Bdd,
    polish_effort: u64,
}

/// The circuit of a player who wins with the strategy.
pub fn extract(
    problem: &SynthesisProblem,
    game: &Game,
    player: Player,
    strategy: &Strategy,
    monitors: &Monitors,
) -> Result<Aig, Halt> {
    let bdds = &game.bdds;
    let polish_effort = POLISH_EFFORT.max(bdds.budget.spent() / 2);
    let mut relation = MoveRelation::new(game, strategy)?;
    if player == game.first {
        relation.allowed = bdds.for_all(&relation.allowed, game.moves(player.opponent()))?;
    }
    let mut decided = game.decided(&monitors.objective, player)?;
    if player == Player::Controller && !game.preferences.is_empty() {
        relation.keep_preferred(game)?;
        decided = bdds.constant(false);
    }
    relation.domain = bdds.minus(&relation.domain, &decided)?;
    let undecided = game.steps_into(&decided)?.not();
    let mut extraction = Extraction { game, player, relation, undecided, polish_effort };
    let mut own = Vec::new();
    let mut gates = Gates::new(bdds);
    let mut outputs = gates.netlist.defined_latches(&monitors.definitions);
    for (signal, declared) in problem.signals.iter().enumerate() {
        match (game.signals[signal], monitors.signals[signal]) {
            (Some(variable), _) if let Some(latch) = outputs.get(&signal) => {
                _ = gates.wires.insert(variable, latch.positive());
            }
            (Some(variable), _) if declared.owner == player => own.push((signal, variable)),
            (Some(variable), _) => _ = gates.wires.insert(variable, gates.netlist.signal(signal)),
            (None, value @ (Wire::TRUE | Wire::FALSE)) if declared.owner == player => {
                _ = outputs.insert(signal, value)
            }
            (None, _) => {}
        }
    }
    own.sort_by_key(|&(_, variable)| bdds.level(variable));
    let variables = Vec::from_iter(own.iter().map(|own| own.1));

    extraction.narrow_domain()?;
    bdds.budget.grant(polish_effort, || extraction.forget_latches())?;
    extraction.narrow_domain()?;
    let choices = extraction.determinize(&variables)?;
    extraction.narrow_domain()?;
    extraction.build(&mut gates, variables.into_iter().zip(choices).collect())?;
    outputs.extend(own.into_iter().map(|(signal, variable)| (signal, gates.wires[&variable])));
    Ok(problem.circuit(player, &mut gates.netlist, outputs, &monitors.definitions))
}

impl Extraction<'_> {
    /// Narrows the domain to the states that the allowed moves reach, if these are found with little effort.
    fn narrow_domain(&mut self) -> Result<(), Halt> {
        let (bdds, relation) = (&self.game.bdds, &mut self.relation);
        let reachable = || {
            let allowed = bdds.and(&relation.allowed, &self.undecided)?;
            let steps = |states: &Bdd, unread: &Bdd| bdds.and_exists(states, &allowed, unread);
            ForwardImage::new(bdds, &relation.latches)?.reachable(steps, DEEPEST_POLISH)
        };
        if let Some(reachable) = bdds.budget.grant(self.polish_effort, reachable)?.flatten() {
            relation.domain = reachable;
        }
        Ok(())
    }

    /// Gives up each latch without which some move is always right, those with the largest next-state
    /// functions first.
    fn forget_latches(&mut self) -> Result<(), Halt> {
        let (bdds, relation) = (&self.game.bdds, &mut self.relation);
        let mut latches =
            Vec::from_iter(relation.latches.iter().map(|(latch, next)| (next.size(), *latch)));
        latches.sort_unstable();
        relation.allowed = bdds.or(&relation.allowed, &relation.domain.not())?;
        for (_, latch) in latches.into_iter().rev() {
            let blind = bdds.for_all(&relation.allowed, &bdds.literal(latch, true)?)?;
            if bdds.exists(&blind, self.game.moves(self.player))?.is_true() {
                relation.allowed = blind;
            }
        }
        Ok(())
    }

    /// A function for each of the player's signals, which may read those before it.
    fn determinize(&mut self, own: &[Variable]) -> Result<Vec<Bdd>, Halt> {
        let bdds = &self.game.bdds;
        let mut projections = vec![self.relation.allowed.clone()];
        for &variable in own.iter().skip(1).rev() {
            let last = &projections[projections.len() - 1];
            projections.push(bdds.exists(last, &bdds.literal(variable, true)?)?);
        }
        let (mut chosen, mut choices) = (bdds.constant(true), Vec::new());
        for (&variable, possible) in own.iter().zip(projections.iter().rev()) {
            let literal = bdds.literal(variable, true)?;
            let (high, low) =
                (bdds.cofactor(possible, &literal)?, bdds.cofactor(possible, &literal.not())?);
            let care = bdds
                .and(&bdds.and(&self.relation.domain, &chosen)?, &bdds.iff(&high, &low)?.not())?;
            let choice =
                self.narrowest(&high, &care, |variable| self.is_latch(variable))?.function(bdds)?;
            chosen = bdds.and(&chosen, &bdds.iff(&literal, &choice)?)?;
            choices.push(choice);
        }
        self.relation.allowed = chosen;
        Ok(choices)
    }

    fn is_latch(&self, variable: Variable) -> bool {
        self.relation.latches.iter().any(|latch| latch.0 == variable)
    }

    /// The function on the care set, with few variables, and above all few that are costly.
    fn narrowest(
        &self,
        function: &Bdd,
        care: &Bdd,
        is_costly: impl Fn(Variable) -> bool,
    ) -> Result<Interval, Halt> {
        let bdds = &self.game.bdds;
        let mut interval = Interval::new(bdds, function, care)?;
        let own = function.support();
        let (mut candidates, foreign): (Vec<_>, Vec<_>) =
            interval.support().into_iter().partition(|it| own.binary_search(it).is_ok());
        interval.drop_variables(bdds, &foreign)?;
        candidates.sort_by_key(|&variable| !is_costly(variable));
        bdds.budget.grant(self.polish_effort / 8, || interval.drop_variables(bdds, &candidates))?;
        Ok(interval)
    }

    /// Builds the choices, and then the latches that they turn out to read.
    fn build(&self, gates: &mut Gates, choices: Vec<(Variable, Bdd)>) -> Result<(), Halt> {
        let bdds = &self.game.bdds;
        let care = bdds.and(&self.relation.domain, &self.relation.allowed)?;
        let latch_care = bdds.and(&care, &self.undecided)?;
        let mut pending = std::collections::VecDeque::from(choices);
        while let Some((variable, function)) = pending.pop_front() {
            let care = if self.is_latch(variable) { &latch_care } else { &care };
            let interval = self.narrowest(&function, care, |it| !gates.wires.contains_key(&it))?;
            let support = interval.support();
            for (latch, next) in &self.relation.latches {
                if support.binary_search(latch).is_ok() && !gates.wires.contains_key(latch) {
                    let (wire, bit) = (gates.netlist.latch(), self.game.significances.get(latch));
                    gates.netlist.set_significance(wire, bit.copied());
                    gates.wires.insert(*latch, wire);
                    pending.push_back((*latch, next.clone()));
                }
            }
            let wire = gates.build(&interval)?;
            match gates.wires.get(&variable) {
                Some(&latch) => gates.netlist.connect(latch, wire),
                None => _ = gates.wires.insert(variable, wire),
            }
        }
        Ok(())
    }
}

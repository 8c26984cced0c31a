//! Which conditions hold in all states of a layer that a play can reach. Those that fail a
//! proof by induction are dropped until the rest support each other, as in Houdini.

use rustc_hash::FxHashMap;

use super::{Determined, is_high};
use crate::budget::Halt;
use crate::engines::bdd::{Bdd, Decision, Variable};
use crate::engines::sat::{Lit, Sat};
use crate::synthesis::game::Game;
use crate::with_stack;

/// A condition counts only in the states that are `sound`.
pub fn keep_inductive(
    game: &Game,
    layer: &Bdd,
    sound: &Bdd,
    candidates: &mut Vec<Determined>,
) -> Result<(), Halt> {
    let (bdds, clock) = (&game.bdds, &game.control[..game.clock]);
    // Without a clock, the first state may be in the layer.
    candidates.retain(|it| !game.starts_in(layer) || game.starts_in(&it.condition));
    let sat = Sat::new(bdds.budget);
    let mut cnf = Encoder { sat, variables: FxHashMap::default(), nodes: FxHashMap::default() };
    // The step leads to a sound state of the layer.
    let step = bdds.substitution(game.ordinary.clone());
    let ends_sound = cnf.literal(&bdds.substitute(sound, &step)?)?;
    cnf.sat.clause([ends_sound]);
    for &latch in &game.control {
        let factors = game.rules.iter().filter(|it| it.latch == latch).flat_map(|it| &it.factors);
        let kept = factors.map(|it| cnf.literal(it)).collect::<Result<Vec<_>, _>>()?;
        match is_high(layer, latch) {
            true => cnf.sat.clause(kept.into_iter().map(|it| !it)),
            false => kept.into_iter().for_each(|it| cnf.sat.clause([it])),
        }
    }
    let is_first = match clock.first() {
        Some(&started) => !cnf.variable(started),
        None => !cnf.sat.truth,
    };
    for &latch in game.ordinary.iter().map(|it| &it.0).chain(&game.control) {
        let high = cnf.variable(latch);
        cnf.sat.clause([!is_first, !high]);
    }
    let (is_sound, mut open) = (cnf.literal(&bdds.and(sound, layer)?)?, Vec::new());
    for candidate in candidates.drain(..) {
        let (is_assumed, before) = (cnf.sat.switch(), cnf.literal(&candidate.condition)?);
        cnf.sat.clause([!is_assumed, !is_sound, before]);
        let after = cnf.literal(&bdds.substitute(&candidate.condition, &step)?)?;
        open.push((candidate, is_assumed, after));
    }
    let sat = &mut cnf.sat;
    loop {
        let asked = sat.switch();
        sat.clause(open.iter().map(|it| !it.2).chain([!asked]));
        if !sat.solve(&Vec::from_iter(open.iter().map(|it| it.1).chain([asked])))? {
            candidates.extend(open.into_iter().map(|it| it.0));
            return Ok(());
        }
        open.retain(|it| sat.is_true(it.2));
        sat.clause([!asked]);
    }
}

/// The Tseitin encoding of BDDs, with a multiplexer for each node.
struct Encoder<'a> {
    sat: Sat<'a>,
    variables: FxHashMap<Variable, Lit>,
    nodes: FxHashMap<Bdd, Lit>,
}

impl Encoder<'_> {
    fn variable(&mut self, variable: Variable) -> Lit {
        *self.variables.entry(variable).or_insert_with(|| self.sat.variable())
    }

    fn literal(&mut self, function: &Bdd) -> Result<Lit, Halt> {
        let Some(Decision { variable, high, low }) = function.decision() else {
            return Ok(if function.is_true() { self.sat.truth } else { !self.sat.truth });
        };
        if let Some(&known) = self.nodes.get(function) {
            return Ok(known);
        }
        self.sat.may_grow()?;
        let (high, low) = (with_stack(|| self.literal(&high))?, with_stack(|| self.literal(&low))?);
        let (decision, node) = (self.variable(variable), self.sat.variable());
        for (other_way, child) in [(!decision, high), (decision, low)] {
            self.sat.clause([other_way, !node, child]);
            self.sat.clause([other_way, node, !child]);
        }
        self.nodes.extend([(function.clone(), node), (function.not(), !node)]);
        Ok(node)
    }
}

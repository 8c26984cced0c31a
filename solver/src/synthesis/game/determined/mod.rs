//! Signals to which a rule leaves only one value, given the state: the next value of a counter, say,
//! or of a position. They are no choice, so a predecessor need not quantify them. It replaces them
//! by their values last of all, which keeps the diagrams on the way far smaller.
//!
//! Mostly a signal is determined only in the states that can occur. In the others the game changes,
//! which no play can tell.

mod candidates;
mod induction;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Game;
use super::product::{Definitions, Product};
use super::rules::{self, Rule};
use crate::budget::Halt;
use crate::engines::bdd::{Bdd, Substitution, Variable};

/// For the whole search, and more for each factor. It mostly takes a tenth of that.
const EFFORT: u64 = 1 << 21;
const EFFORT_PER_FACTOR: u64 = 1 << 8;

struct Determined {
    signal: Variable,
    rule: usize,
    value: Bdd,
    /// The states in which the rule allows no other value.
    condition: Bdd,
}

/// Other rules for one layer.
pub struct Deferral {
    /// The states for which they hold. From the others, each step leaves the layer.
    pub sound: Bdd,
    /// For each rule of the game. Each definition is a cluster of its own.
    pub products: Vec<Product>,
    pub definitions: Definitions,
    pub values: Substitution,
}

impl Deferral {
    /// `None` if no signal is found to be determined.
    pub fn new(game: &Game, layer: &Bdd) -> Result<Option<Deferral>, Halt> {
        let bdds = &game.bdds;
        if game.control[..game.clock].iter().any(|&latch| !is_high(layer, latch)) {
            return Ok(None);
        }
        let factors: usize = game.rules.iter().map(|rule| rule.factors.len()).sum();
        let search = || {
            let (mut rules, mut sound) = (game.rules.clone(), bdds.constant(true));
            for rule in &mut rules {
                if is_high(layer, rule.latch) {
                    rule.factors = vec![bdds.constant(false)];
                    continue;
                }
                for factor in std::mem::take(&mut rule.factors) {
                    let factor = bdds.cofactor(&factor, layer)?;
                    if factor.is_false() || !game.turns.read_by(&factor).is_empty() {
                        rule.factors.push(factor);
                    } else {
                        sound = bdds.and(&sound, &factor)?;
                    }
                }
            }
            let mut determined = candidates::candidates(bdds, &rules, &game.turns)?;
            if determined.iter().any(|it| !it.condition.is_true()) {
                induction::keep_inductive(game, layer, &sound, &mut determined)?;
            }
            Ok((rules, sound, determined))
        };
        let effort = EFFORT + EFFORT_PER_FACTOR * factors as u64;
        let Some((mut rules, sound, mut determined)) = bdds.budget.grant(effort, search)? else {
            return Ok(None);
        };
        let mut seen = FxHashSet::default();
        determined.retain(|it| seen.insert(it.signal));
        tracing::debug!(count = determined.len(), "found the determined signals");
        if determined.is_empty() {
            return Ok(None);
        }
        let values = determined.iter().map(|it| (it.signal, it.value.clone()));
        let values = bdds.substitution(values.collect());
        eliminate(game, &mut rules, &determined, &values)?;
        let mut products = rules::products(bdds, &rules, &game.turns, game.tuning.cluster_nodes)?;
        let mut definitions = FxHashMap::default();
        for Determined { signal, rule, value, .. } in determined {
            let definition = bdds.iff(&bdds.literal(signal, true)?, &value)?;
            definitions.insert(definition.clone(), signal);
            products[rule].push(definition);
        }
        Ok(Some(Deferral { sound, products, definitions, values }))
    }
}

fn is_high(layer: &Bdd, latch: Variable) -> bool {
    layer.pick().is_some_and(|values| values.contains(&(latch, true)))
}

/// Of a factor that reads only signals which its rule determines, a condition on the state is left.
fn eliminate(
    game: &Game,
    rules: &mut [Rule],
    determined: &[Determined],
    values: &Substitution,
) -> Result<(), Halt> {
    let by_signal = FxHashMap::from_iter(determined.iter().map(|it| (it.signal, it)));
    for at in 0..rules.len() {
        let first = rules.iter().position(|it| it.latch == rules[at].latch).unwrap_or(at);
        for factor in std::mem::take(&mut rules[at].factors) {
            let own = |signal| by_signal.get(&signal).filter(|it| it.rule == at);
            let read = game.turns.read_by(&factor).into_iter().map(own);
            let Some(read) = read.collect::<Option<Vec<_>>>() else {
                rules[at].factors.push(factor);
                continue;
            };
            let mut left = game.bdds.substitute(&factor, values)?;
            for Determined { condition, .. } in read {
                left = game.bdds.simplify(&left, condition)?;
            }
            rules[first].factors.push(left);
        }
    }
    Ok(())
}

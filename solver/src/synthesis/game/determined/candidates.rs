//! For each signal, the states in which the factors near it leave it at most one value.

use std::collections::BTreeMap;

use super::Determined;
use crate::budget::Halt;
use crate::collections::sorted_set;
use crate::engines::bdd::{Bdds, Variable};
use crate::synthesis::game::rules::{Rule, Turns};

/// The effort for one signal. Those that are determined mostly take far less.
const LOCAL_EFFORT: u64 = 1 << 14;
/// A signal in more factors, such as a grant that excludes all others, is a choice.
const MOST_READERS: usize = 64;

/// A signal may have two candidates, of which the first has the simpler value.
pub fn candidates(bdds: &Bdds, rules: &[Rule], turns: &Turns) -> Result<Vec<Determined>, Halt> {
    let mut found = Vec::new();
    for (at, rule) in rules.iter().enumerate() {
        let moves = Vec::from_iter(rule.factors.iter().map(|it| turns.read_by(it)));
        let mut readers = BTreeMap::<Variable, Vec<usize>>::new();
        for (factor, read) in moves.iter().enumerate() {
            read.iter().for_each(|&signal| readers.entry(signal).or_default().push(factor));
        }
        for (&signal, own) in &readers {
            if turns.of(signal) != Some(rule.turn) || own.len() > MOST_READERS {
                continue;
            }
            let near = sorted_set(own.iter().flat_map(|&at| &moves[at]).copied());
            let search = || {
                let (mut product, near_set) =
                    (bdds.constant(true), bdds.set(near.iter().copied())?);
                // The value may also hang on what is asked of the other signals in its factors.
                let others = near.iter().flat_map(|it| &readers[it]).copied().filter(|&at| {
                    !own.contains(&at) && moves[at].iter().all(|it| near.binary_search(it).is_ok())
                });
                for factors in [own.clone(), others.collect()] {
                    bdds.budget.spend(factors.len())?;
                    for &at in &factors {
                        product = bdds.and(&product, &rule.factors[at])?;
                    }
                    let allows =
                        |value| bdds.and_exists(&product, &bdds.literal(signal, value)?, &near_set);
                    let (high, low) = (allows(false)?.not(), allows(true)?.not());
                    if factors.is_empty() || high.is_false() || low.is_false() {
                        break;
                    }
                    let condition = bdds.or(&high, &low)?;
                    let value = bdds.simplify(&high, &bdds.iff(&high, &low)?.not())?;
                    let is_total = condition.is_true();
                    found.push(Determined { signal, rule: at, value, condition });
                    if is_total {
                        break;
                    }
                }
                Ok(())
            };
            bdds.budget.grant(LOCAL_EFFORT, search)?;
        }
    }
    Ok(found)
}

//! Makes a small controller smaller by local search, as Cartesian genetic programming does (Vasicek
//! and Sekanina, 2011). A change may alter what the controller does, as long as it still wins.
//!
//! Changes are tried on a few input sequences. The model checker then judges a whole series of them,
//! and each play that it finds lost joins those sequences.

mod mutation;
mod samples;

use fastrand::Rng;
use tlsf_ltl::specification::Specification;

use crate::budget::{Budget, Halt};
use crate::circuit::{Aig, Player};
use crate::verification::Judge;
use mutation::Mutator;
use samples::Samples;

/// In a circuit with more signals, latches and gates, too few random changes are of use.
const MOST_PARTS: usize = 400;
/// About a quarter of a second.
const EFFORT: u64 = 1 << 22;
/// The most changes between two checks, for each variable of the circuit.
const LONGEST_SERIES: usize = 32;
/// The search ends after so many changes without a gain, for each pair of variables.
const PATIENCE: usize = 150;
/// Steps uphill lead out of local minima. One in so many may be taken, up to this much above the
/// smallest size.
const UPHILL_ODDS: usize = 8;
const UPHILL_SLACK: usize = 2;

/// A smaller controller than this one, which wins on infinite traces. It has been checked.
pub fn smaller(specification: &Specification, circuit: &Aig, budget: &Budget) -> Option<Aig> {
    let has_timers = circuit.latches.iter().any(|latch| latch.significance.is_some());
    if circuit.variables() + circuit.outputs.len() > MOST_PARTS || has_timers {
        return None;
    }
    let mut best = circuit.clone();
    let search = || budget.grant(EFFORT, || improve(specification, &mut best, budget));
    // Whatever ends the search, it leaves a controller that wins, and time to write it.
    _ = budget.for_at_most(budget.allowance_left().time / 2, search);
    (best != *circuit).then_some(best)
}

fn size(circuit: &Aig) -> usize {
    circuit.latches.len() + circuit.gates.len()
}

fn improve(specification: &Specification, best: &mut Aig, budget: &Budget) -> Result<(), Halt> {
    let judge = Judge::new(specification, best, Player::Controller).map_err(|_| Halt::GaveUp)?;
    let mut random = Rng::with_seed(0);
    let samples = Samples::new(&judge, best, &mut random, budget)?;
    let mut walk = Walk { samples, mutator: Mutator::new(judge.moves_first), random, budget };
    let (mut idle, mut series) = (0, LONGEST_SERIES);
    while size(best) > 0 && idle < PATIENCE * best.variables().pow(2) {
        let changes = series * best.variables();
        idle += changes;
        let Some(candidate) = walk.smallest(best, changes)? else {
            series = LONGEST_SERIES.min(2 * series);
            continue;
        };
        if let Some(play) = judge.lost_play(&candidate, budget)? {
            walk.samples.add(&play, best, &candidate, &mut walk.random)?;
            series = series.div_ceil(2);
        } else {
            (*best, idle) = (candidate, 0);
        }
    }
    Ok(())
}

struct Walk<'a> {
    samples: Samples<'a>,
    mutator: Mutator,
    random: Rng,
    budget: &'a Budget<'a>,
}

impl Walk<'_> {
    /// The smallest circuit on a random walk among those that win the samples, if it is smaller than
    /// the first.
    fn smallest(&mut self, first: &Aig, changes: usize) -> Result<Option<Aig>, Halt> {
        let (mut current, mut smallest) = (first.clone(), None);
        for _ in 0..changes {
            self.budget.spend(1 + (current.variables() + current.outputs.len()) / 8)?;
            let Some(changed) = self.mutator.change(&current, &mut self.random) else { continue };
            let record = size(smallest.as_ref().unwrap_or(first));
            let may_grow =
                size(&current) < record + UPHILL_SLACK && self.random.usize(..UPHILL_ODDS) == 0;
            if size(changed) <= size(&current) + usize::from(may_grow)
                && self.samples.are_won_by(changed)?
            {
                current.gates.clone_from(&changed.gates);
                current.latches.clone_from(&changed.latches);
                current.outputs.iter_mut().zip(&changed.outputs).for_each(|(own, it)| own.1 = it.1);
                if size(&current) < record {
                    smallest = Some(current.clone());
                }
            }
        }
        Ok(smallest)
    }
}

//! A first order of the BDD variables: depth-first, and then FORCE (Aloul, Markov and Sakallah),
//! which draws the variables of each small constraint together.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Halt};
use crate::synthesis::monitors::Monitors;
use crate::synthesis::netlist::{Gate, Wire};

/// A gate that reads more signals and latches is taken as several constraints.
const WIDEST_CONSTRAINT: usize = 14;
const ROUNDS: usize = 40;

/// The signals and latches that matter to the objective, in blocks that should stay together.
pub fn initial_order(monitors: &Monitors, budget: &Budget) -> Result<Vec<Vec<Wire>>, Halt> {
    let Monitors { netlist, objective, .. } = monitors;
    let cone = netlist.cone(objective.colours.iter().copied(), true);
    budget.spend(4 * cone.len())?;
    let flags: FxHashSet<Wire> = objective.flags.iter().copied().collect();
    let (mut top, mut blocks, mut block_of) = (Vec::new(), Vec::new(), FxHashMap::default());
    for &wire in &cone {
        match netlist.gate(wire) {
            Gate::False | Gate::And(..) => {}
            // The flags and the clock divide a game into layers.
            Gate::Latch { next }
                if flags.contains(&wire)
                    || next == Wire::TRUE
                    || top.last() == Some(&vec![next]) =>
            {
                top.push(vec![wire]);
            }
            Gate::Latch { next } if let Gate::Signal(_) = netlist.gate(next) => {
                let block = block_of[&next.positive()];
                block_of.insert(wire, block);
                Vec::insert(&mut blocks[block], 0, wire);
            }
            _ => {
                block_of.insert(wire, blocks.len());
                blocks.push(vec![wire]);
            }
        }
    }
    let constraints = constraints(monitors, cone, &block_of);
    let order = force(blocks.len(), &constraints, budget)?;
    top.extend(order.into_iter().map(|block| std::mem::take(&mut blocks[block])));
    Ok(top)
}

/// The blocks that each largest narrow gate reads, and each latch with those of its next value.
fn constraints(
    monitors: &Monitors,
    mut cone: Vec<Wire>,
    block_of: &FxHashMap<Wire, usize>,
) -> Vec<Vec<usize>> {
    let netlist = &monitors.netlist;
    cone.sort_unstable();
    let union = |a: &[usize], b: &[usize]| {
        let mut union = [a, b].concat();
        union.sort_unstable();
        union.dedup();
        union
    };
    let mut supports: Vec<Option<Vec<usize>>> = vec![None; netlist.len()];
    let mut found = Vec::new();
    for &wire in &cone {
        let Gate::And(a, b) = netlist.gate(wire) else {
            supports[wire.index()] = Some(block_of.get(&wire).into_iter().copied().collect());
            continue;
        };
        let (a, b) = (&supports[a.index()], &supports[b.index()]);
        let joint = a.as_ref().zip(b.as_ref()).map(|(a, b)| union(a, b));
        // Two constraints that hardly meet stay two.
        let apart =
            a.as_ref().zip(b.as_ref()).zip(joint.as_ref()).is_some_and(|((a, b), joint)| {
                a.len().min(b.len()) > 1 && joint.len() == a.len() + b.len()
            });
        match joint {
            Some(joint) if joint.len() <= WIDEST_CONSTRAINT => {
                if apart {
                    found.extend([a, b].into_iter().flatten().cloned());
                }
                supports[wire.index()] = Some(joint);
            }
            _ => found.extend([a, b].into_iter().flatten().cloned()),
        }
    }
    for &wire in &cone {
        if let Gate::Latch { next } = netlist.gate(wire)
            && let (Some(own), Some(read)) = (&supports[wire.index()], &supports[next.index()])
        {
            found.push(union(own, read));
        }
    }
    found.retain(|constraint| constraint.len() > 1);
    found.sort_unstable();
    found.dedup();
    found
}

/// The order with the smallest total span of the constraints among those that the rounds pass.
fn force(count: usize, constraints: &[Vec<usize>], budget: &Budget) -> Result<Vec<usize>, Halt> {
    let mut order = Vec::from_iter(0..count);
    let (mut places, mut best) = (vec![0.0; count], (f64::INFINITY, Vec::new()));
    for _ in 0..ROUNDS {
        order.iter().enumerate().for_each(|(place, &block)| places[block] = place as f64);
        // A light pull to its own place keeps a block without constraints where it is.
        let mut pulls = Vec::from_iter(places.iter().map(|place| (place / 64.0, 1.0 / 64.0)));
        let mut spans = 0.0;
        for constraint in constraints {
            budget.spend(1 + constraint.len() / 8)?;
            let own = constraint.iter().map(|&block| places[block]);
            let weight = 1.0 / (constraint.len() - 1) as f64;
            let centre = own.clone().sum::<f64>() / constraint.len() as f64;
            spans += own.clone().fold(0.0, f64::max) - own.fold(f64::INFINITY, f64::min);
            for &block in constraint {
                pulls[block] = (pulls[block].0 + weight * centre, pulls[block].1 + weight);
            }
        }
        if spans < best.0 {
            best = (spans, order.clone());
        }
        let before = order.clone();
        order.sort_by(|&a, &b| (pulls[a].0 / pulls[a].1).total_cmp(&(pulls[b].0 / pulls[b].1)));
        if order == before {
            break;
        }
    }
    Ok(best.1)
}

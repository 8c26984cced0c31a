//! A first order of the BDD variables, from the hypergraph of the small constraints.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::separation;
use crate::budget::{Budget, Halt};
use crate::circuit::netlist::{Gate, Netlist, Wire};
use crate::collections::{depth_first, sorted_set};
use crate::synthesis::monitors::Monitors;

/// A gate that reads more signals and latches says little about which belong together, and is taken
/// as several constraints.
const WIDEST_CONSTRAINT: usize = 14;
/// Each hub at the top can double the width of the diagrams below it.
const MOST_HUBS: usize = 24;
/// In a small specification, a variable in this few constraints would stand out by chance.
const SMALLEST_HUB_DEGREE: usize = 4;
/// A register of so many bits has enough values that it should come before what it selects.
const WIDE_REGISTER: usize = 3;
/// Wider numbers that are compared need their bits interleaved.
const MOST_TWINS: usize = 4;
/// Twins share so many of their constraints.
const TWIN_PERCENTAGE: usize = 75;
/// Some hundredths of a second, which is enough for a few hundred blocks.
const SEPARATION_EFFORT: u64 = 1 << 20;
/// Each timer that has nothing to do with the others can triple the width of interleaved diagrams.
const MOST_INTERLEAVED: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Heuristic {
    /// Variables in many constraints come first.
    HubsFirst,
    /// Each variable stands near those that it shares constraints with.
    Local,
}

/// The signals and latches that matter to the objective, in blocks that should stay together.
/// The control latches come first.
pub fn initial_order(
    monitors: &Monitors,
    control: &[Wire],
    heuristic: Heuristic,
    budget: &Budget,
) -> Result<Vec<Vec<Wire>>, Halt> {
    let (netlist, cone) = (&monitors.netlist, monitors.cone());
    budget.spend(4 * cone.len())?;
    let mut top = Vec::from_iter(control.iter().map(|&latch| vec![latch]));
    let (mut blocks, mut block_of) = (Vec::<Vec<Wire>>::new(), FxHashMap::default());
    let mut registers = FxHashMap::default();
    for &wire in &cone {
        let block = match netlist.gate(wire) {
            Gate::False | Gate::And(..) => continue,
            _ if control.contains(&wire) || netlist.is_stuck(wire) => continue,
            Gate::Latch { next } if let Gate::Signal(_) = netlist.gate(next) => {
                block_of[&next.positive()]
            }
            _ => *registers.entry(netlist.register_of(wire)).or_insert(blocks.len()),
        };
        blocks.resize(blocks.len().max(block + 1), Vec::new());
        blocks[block].insert(0, wire);
        block_of.insert(wire, block);
    }
    let mut constraints = constraints(monitors, cone, &block_of);
    merge_twins(netlist, &mut blocks, &mut block_of, &mut constraints);

    let mut order = match heuristic {
        Heuristic::HubsFirst => hubs(blocks.len(), &constraints),
        Heuristic::Local => Vec::new(),
    };
    let leading = FxHashSet::from_iter(order.iter().copied());
    let is_remaining = |block: &usize| !leading.contains(block);
    let rest = tidy(constraints.iter().map(|it| it.iter().copied().filter(is_remaining).collect()));
    order.extend(greedy(blocks.len(), &rest, budget)?.into_iter().filter(is_remaining));
    let weights = Vec::from_iter(blocks.iter().map(|block| weight(netlist, block)));
    let improve = || separation::improve(&mut order, &weights, &constraints, budget);
    budget.grant(SEPARATION_EFFORT, improve)?;
    // The state of a large automaton selects among what it reads.
    for (block, register) in blocks.iter().enumerate().filter(|it| {
        it.1.iter().filter(|&&bit| !is_signal_or_copy(netlist, bit)).count() >= WIDE_REGISTER
    }) {
        let read = netlist.cone(register.iter().filter_map(|&bit| netlist.next(bit)), false);
        budget.spend(read.len() + order.len() / 8)?;
        let read = FxHashSet::from_iter(read.iter().filter_map(|wire| block_of.get(wire)));
        let own = order.iter().position(|&it| it == block).expect("each block has a place");
        let first = order[..own].iter().position(|it| read.contains(it)).unwrap_or(own);
        order[first..=own].rotate_right(1);
    }
    top.extend(order.into_iter().map(|block| std::mem::take(&mut blocks[block])));
    arrange_timers(netlist, &mut top, heuristic);
    Ok(top)
}

fn is_signal_or_copy(netlist: &Netlist, wire: Wire) -> bool {
    matches!(netlist.gate(netlist.next(wire).unwrap_or(wire)), Gate::Signal(_))
}

/// A signal and its stored value count as one.
fn weight(netlist: &Netlist, block: &[Wire]) -> usize {
    let is_copy = |wire| netlist.next(wire).is_some() && is_signal_or_copy(netlist, wire);
    block.iter().filter(|&&wire| !is_copy(wire)).count()
}

/// Joins signals that occur in the same constraints, as the bits of a small number or enum do.
/// Sifting would not find a good place for one of them without the others.
fn merge_twins(
    netlist: &Netlist,
    blocks: &mut Vec<Vec<Wire>>,
    block_of: &mut FxHashMap<Wire, usize>,
    constraints: &mut Vec<Vec<usize>>,
) {
    let containing = containing(blocks.len(), constraints);
    let (mut merged, mut numbers) = (Vec::<Vec<Wire>>::new(), Vec::<usize>::new());
    for (block, own) in containing.iter().enumerate() {
        let is_signal = |block: usize| is_signal_or_copy(netlist, blocks[block][0]);
        let is_twin = |other: usize| {
            let theirs: &Vec<usize> = &containing[other];
            let shared = || own.iter().filter(|it| theirs.binary_search(it).is_ok()).count();
            other < block
                && is_signal(other)
                && weight(netlist, &merged[numbers[other]]) < MOST_TWINS
                && 100 * shared() >= TWIN_PERCENTAGE * own.len().max(theirs.len())
        };
        let mut candidates = own.iter().take(3).flat_map(|&number| &constraints[number]).copied();
        let twin = candidates.find(|&other| own.len() > 1 && is_signal(block) && is_twin(other));
        let number = twin.map_or(merged.len(), |twin| numbers[twin]);
        merged.resize(merged.len().max(number + 1), Vec::new());
        merged[number].extend(&blocks[block]);
        numbers.push(number);
    }
    *blocks = merged;
    block_of.values_mut().for_each(|block| *block = numbers[*block]);
    let renumbered = |blocks: &Vec<usize>| sorted_set(blocks.iter().map(|&block| numbers[block]));
    *constraints = tidy(constraints.iter().map(renumbered));
}

/// Timers that run together differ by a constant, which takes a small BDD only if their bits are
/// interleaved.
fn arrange_timers(netlist: &Netlist, order: &mut Vec<Vec<Wire>>, heuristic: Heuristic) {
    let is_timer = |block: &mut Vec<Wire>| netlist.significance(block[0]).is_some();
    let rank = |&bit: &Wire| Reverse(netlist.significance(bit));
    let mut count = 0;
    for block in order.iter_mut().filter_map(|block| is_timer(block).then_some(block)) {
        block.sort_by_key(rank);
        count += 1;
    }
    if heuristic == Heuristic::HubsFirst && (2..=MOST_INTERLEAVED).contains(&count) {
        let mut bits = Vec::from_iter(order.extract_if(.., is_timer).flatten());
        bits.sort_by_key(rank);
        order.extend(bits.chunk_by(|one, other| rank(one) == rank(other)).map(<[Wire]>::to_vec));
    }
}

/// The blocks that each narrow factor of a wide function reads, and each latch with those of its
/// next value.
fn constraints(
    monitors: &Monitors,
    mut cone: Vec<Wire>,
    block_of: &FxHashMap<Wire, usize>,
) -> Vec<Vec<usize>> {
    let netlist = &monitors.netlist;
    cone.sort_unstable();
    let union = |a: &[usize], b: &[usize]| sorted_set([a, b].concat());
    let mut supports: Vec<Option<Vec<usize>>> = vec![None; netlist.len()];
    for &wire in &cone {
        supports[wire.index()] = match netlist.gate(wire) {
            Gate::And(a, b) => match (&supports[a.index()], &supports[b.index()]) {
                (Some(a), Some(b)) => Some(union(a, b)).filter(|it| it.len() <= WIDEST_CONSTRAINT),
                _ => None,
            },
            _ => Some(block_of.get(&wire).into_iter().copied().collect()),
        };
    }
    let (mut found, mut roots) = (Vec::new(), monitors.objective.colours.clone());
    for &wire in &cone {
        let Some(next) = netlist.next(wire) else { continue };
        if let (Some(&own), Some(read)) = (block_of.get(&wire), &supports[next.index()]) {
            found.push(union(&[own], read));
        }
        roots.push(next);
    }
    found.extend(monitors.objective.colours.iter().filter_map(|it| supports[it.index()].clone()));
    depth_first(roots.iter().map(|it| it.positive()), |wire, pending| {
        match (netlist.gate(wire), &supports[wire.index()]) {
            (_, Some(support)) if wire.is_negated() => found.push(support.clone()),
            (Gate::And(a, b), _) => pending.extend([a, b]),
            _ => {}
        }
    });
    tidy(found)
}

fn tidy(constraints: impl IntoIterator<Item = Vec<usize>>) -> Vec<Vec<usize>> {
    sorted_set(constraints.into_iter().filter(|constraint| constraint.len() > 1))
}

/// For each block, the constraints that have it.
fn containing(count: usize, constraints: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut containing = vec![Vec::new(); count];
    for (number, constraint) in constraints.iter().enumerate() {
        constraint.iter().for_each(|&block| containing[block].push(number));
    }
    containing
}

/// The blocks that are in far more constraints than most.
fn hubs(count: usize, constraints: &[Vec<usize>]) -> Vec<usize> {
    let degrees = Vec::from_iter(containing(count, constraints).iter().map(Vec::len));
    let mut blocks = Vec::from_iter(0..count);
    blocks.sort_by_key(|&block| Reverse(degrees[block]));
    let Some(&highest) = blocks.first() else { return blocks };
    let usual = SMALLEST_HUB_DEGREE.max(2 * degrees[blocks[count / 2]]).max(degrees[highest] / 6);
    blocks.retain(|&block| degrees[block] > usual);
    if blocks.len() > MOST_HUBS {
        let ordinary = 2 * degrees[blocks[MOST_HUBS]];
        blocks.retain(|&block| degrees[block] > ordinary);
    }
    blocks
}

/// Always takes the block that does most to finish the constraints that have been begun.
fn greedy(count: usize, constraints: &[Vec<usize>], budget: &Budget) -> Result<Vec<usize>, Halt> {
    let containing = containing(count, constraints);
    let mut missing = Vec::from_iter(constraints.iter().map(Vec::len));
    let pull = |number: usize, missing: usize| match constraints[number].len() - missing {
        0 => 0,
        placed => (placed << 16) / (missing * constraints[number].len()),
    };
    let (mut order, mut pulls, mut is_placed) = (Vec::new(), vec![0; count], vec![false; count]);
    let mut queue = BinaryHeap::from_iter((0..count).map(|block| (0, Reverse(block))));
    while let Some((_, Reverse(block))) = queue.pop() {
        if std::mem::replace(&mut is_placed[block], true) {
            continue;
        }
        order.push(block);
        for &number in &containing[block] {
            budget.spend(missing[number])?;
            missing[number] -= 1;
            for &other in constraints[number].iter().filter(|&&it| !is_placed[it]) {
                pulls[other] += pull(number, missing[number]) - pull(number, missing[number] + 1);
                queue.push((pulls[other] / containing[other].len(), Reverse(other)));
            }
        }
    }
    Ok(order)
}

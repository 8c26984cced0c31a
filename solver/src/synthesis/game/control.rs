//! The few latches that divide a game into layers: the start of the clock, and the flags that gather
//! many invariants. Each rises once at most.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::netlist::{Gate, Wire};
use crate::collections::depth_first;
use crate::synthesis::monitors::Monitors;

/// Each flag can double the layers, and every predecessor visits them all.
const MOST_FLAGS: usize = 7;
/// Enough to set the first step apart from the rest, also for invariants with one `X`.
const MOST_CLOCK_LATCHES: usize = 2;
/// A flag whose event has fewer leaves is cheap to substitute, and stays an ordinary latch.
const SMALLEST_EVENT: u32 = 8;

pub struct ControlLatch {
    pub latch: Wire,
    /// Those of the clock come first, in the order in which they rise.
    pub is_clock: bool,
    /// The earlier control latches after whose rise this one no longer matters.
    pub overruled_by: Vec<usize>,
}

pub fn control_latches(monitors: &Monitors, cheap_event: u32) -> Vec<ControlLatch> {
    let netlist = &monitors.netlist;
    let mut cone = netlist.cone(monitors.objective.colours.iter().copied(), true);
    cone.sort_unstable();
    let mut clock = Vec::new();
    for &wire in &cone {
        if netlist.next(wire) == Some(*clock.last().unwrap_or(&Wire::TRUE)) {
            clock.push(wire);
        }
    }
    clock.truncate(MOST_CLOCK_LATCHES);
    let flags = netlist.flags().filter(|(flag, _)| cone.binary_search(flag).is_ok());
    let events = FxHashMap::from_iter(flags);
    // A flag that only passes on the rise of others counts as large as they are.
    let size = |event: Wire| match netlist.size(event) {
        size @ ..=SMALLEST_EVENT => {
            let read = netlist.cone([event], false).into_iter().filter_map(|it| events.get(&it));
            read.fold(size, |size, &other| size.max(netlist.size(other)))
        }
        size => size,
    };
    let mut flags = Vec::from_iter(events.iter().map(|(&flag, &event)| (size(event), flag)));
    flags.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.cmp(&b.1)));
    let ordinary =
        flags.get(MOST_FLAGS).map_or(0, |flag| flag.0.saturating_mul(2)).max(SMALLEST_EVENT);
    if flags.first().is_some_and(|largest| largest.0 <= cheap_event) {
        flags.clear();
    }
    let small = flags.split_off(flags.partition_point(|flag| flag.0 > ordinary));
    // A flag that excuses a large event would otherwise be a condition in each of its factors.
    let read = FxHashSet::from_iter(netlist.cone(flags.iter().map(|it| events[&it.1]), false));
    let excuses = Vec::from_iter(small.into_iter().filter(|flag| read.contains(&flag.1)));
    // If there are many, each excuses only a little.
    if flags.len() + excuses.len() <= MOST_FLAGS {
        flags.extend(excuses);
    }

    let with_relevant = |&(_, flag): &_| (flag, relevant_after(monitors, &cone, flag));
    let mut flags = Vec::from_iter(flags.iter().map(with_relevant));
    flags.sort_by_key(|(flag, relevant)| (relevant.len(), *flag));
    let of_clock = |&latch| ControlLatch { latch, is_clock: true, overruled_by: Vec::new() };
    let mut latches = Vec::from_iter(clock.iter().map(of_clock));
    for (at, &(latch, _)) in flags.iter().enumerate() {
        let overruling = (0..at).filter(|&earlier| !flags[earlier].1.contains(&latch));
        let overruled_by = overruling.map(|it| clock.len() + it).collect();
        latches.push(ControlLatch { latch, is_clock: false, overruled_by });
    }
    latches
}

/// The cone of influence of the colours once the flag is high, by ternary simulation.
fn relevant_after(monitors: &Monitors, sorted_cone: &[Wire], flag: Wire) -> FxHashSet<Wire> {
    let netlist = &monitors.netlist;
    let mut values = vec![None; netlist.len()];
    values[flag.index()] = Some(true);
    for &wire in sorted_cone {
        if let Gate::And(a, b) = netlist.gate(wire) {
            values[wire.index()] =
                match [a, b].map(|it| values[it.index()].map(|value| value != it.is_negated())) {
                    [Some(false), _] | [_, Some(false)] => Some(false),
                    [Some(true), Some(true)] => Some(true),
                    _ => None,
                };
        }
    }
    let colours = monitors.objective.colours.iter().map(|it| it.positive());
    let mut relevant = depth_first(colours, |wire, pending| match netlist.gate(wire) {
        Gate::And(a, b) if values[wire.index()].is_none() => {
            pending.extend([a.positive(), b.positive()])
        }
        Gate::Latch { next } if wire != flag => pending.push(next.positive()),
        _ => {}
    });
    relevant.retain(|wire| values[wire.index()].is_none());
    relevant
}

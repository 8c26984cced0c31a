//! Binary counters that stand in for a latch for each step of a window.

use std::collections::BTreeMap;

use tlsf_ltl::formula::window::{LONG, Window};

use crate::circuit::netlist::{Netlist, Wire};

/// The steps since an event last happened before this step. It is 0 if that is longer ago than
/// anyone asks about.
struct Age {
    bits: Vec<Wire>,
    longest: u32,
}

pub struct Timers {
    /// Enough for any age. The bits that turn out not to be needed never rise.
    width: u32,
    ages: BTreeMap<Wire, Age>,
}

impl Timers {
    pub fn up_to(longest: usize) -> Timers {
        Timers { width: longest.ilog2() + 1, ages: BTreeMap::new() }
    }

    /// High from this step on.
    pub fn has_come(&mut self, netlist: &mut Netlist, step: u32) -> Wire {
        if step <= LONG {
            return (0..step).fold(Wire::TRUE, |wire, _| netlist.stored(wire));
        }
        let is_first = !netlist.stored(Wire::TRUE);
        !self.happened(netlist, is_first, 0, step - 1)
    }

    /// Whether the event happened between `first` and `last` steps ago. The first steps take a
    /// latch each, since several events may be on their way through them.
    pub fn happened(&mut self, netlist: &mut Netlist, event: Wire, first: u32, last: u32) -> Wire {
        let skipped = if first == last { first } else { first.saturating_sub(1) };
        let event = (0..skipped).fold(event, |wire, _| netlist.stored(wire));
        let earlier = self.latest_happened(netlist, event, 1, last - skipped);
        let happened = if first == skipped { netlist.or(event, earlier) } else { earlier };
        netlist.keep_whole(happened)
    }

    /// Whether the latest event before this step was between `first` and `last` steps ago, where
    /// `first` is 1 at least.
    pub fn latest_happened(
        &mut self,
        netlist: &mut Netlist,
        event: Wire,
        first: u32,
        last: u32,
    ) -> Wire {
        if first > last || event == Wire::FALSE {
            return Wire::FALSE;
        }
        assert!(last + 1 < 1 << self.width, "no window is longer than its formula");
        let new = || Age { bits: counter(netlist, self.width), longest: 0 };
        let age = self.ages.entry(event).or_insert_with(new);
        age.longest = age.longest.max(last);
        let [begun, over] = [first, last + 1].map(|bound| at_least(netlist, &age.bits, bound));
        netlist.and(begun, !over)
    }

    /// The value of a window of `Y`, given that of its operand.
    pub fn past_window(&mut self, netlist: &mut Netlist, window: Window, operand: Wire) -> Wire {
        let Window { is_universal, first, last, .. } = window;
        if !is_universal || first == last {
            return self.happened(netlist, operand, first, last);
        }
        let has_failed = self.happened(netlist, !operand, first, last);
        // `Y` is false in the first step.
        let has_all_steps = self.has_come(netlist, last);
        netlist.and(has_all_steps, !has_failed)
    }

    /// Gives the ages their next values, for all that has been asked so far.
    pub fn connect(&self, netlist: &mut Netlist) {
        for (&event, Age { bits, longest }) in &self.ages {
            let bits = &bits[..=longest.ilog2() as usize];
            let [begun, over] = [1, *longest].map(|bound| at_least(netlist, bits, bound));
            let counts = netlist.all([!event, begun, !over]);
            let mut next = counted_or_zero(netlist, bits, counts);
            next[0] = netlist.or(next[0], event);
            netlist.connect_state(bits, &next);
        }
    }
}

/// High when `met` has not held in the step of a request, nor in so many after it. Only the oldest
/// open request needs to be timed.
pub fn missed_deadline(netlist: &mut Netlist, request: Wire, met: Wire, steps: u32) -> Wire {
    let waited = counter(netlist, steps.ilog2() + 1);
    let [was_open, is_due] = [1, steps].map(|bound| at_least(netlist, &waited, bound));
    let is_open = netlist.or(request, was_open);
    let waits = netlist.all([is_open, !met, !is_due]);
    let next = counted_or_zero(netlist, &waited, waits);
    netlist.connect_state(&waited, &next);
    netlist.and(is_due, !met)
}

fn counter(netlist: &mut Netlist, width: u32) -> Vec<Wire> {
    let bits = netlist.register(width);
    bits.iter().zip(0..).for_each(|(&bit, at)| netlist.set_significance(bit, Some(at)));
    bits
}

/// `bound` fits into the bits.
fn at_least(netlist: &mut Netlist, bits: &[Wire], bound: u32) -> Wire {
    bits.iter().zip(0..).fold(Wire::TRUE, |lower, (&bit, at)| match bound >> at & 1 {
        1 => netlist.and(bit, lower),
        _ => netlist.or(bit, lower),
    })
}

fn counted_or_zero(netlist: &mut Netlist, bits: &[Wire], counts: Wire) -> Vec<Wire> {
    let mut carry = Wire::TRUE;
    let next = |&bit: &Wire| {
        let sum = netlist.xor(bit, carry);
        carry = netlist.and(carry, bit);
        netlist.and(counts, sum)
    };
    bits.iter().map(next).collect()
}

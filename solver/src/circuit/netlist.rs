//! And-inverter graphs with structural hashing: the monitors of a game, and the circuits of its
//! winner. A latch starts low, unless it is uninitialised.

use std::ops::Not;

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::Binary;

use crate::collections::depth_first;
use crate::with_stack;

/// A gate or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Wire(u32);

impl Wire {
    pub const FALSE: Wire = Wire(0);
    pub const TRUE: Wire = Wire(1);

    pub fn constant(value: bool) -> Wire {
        Wire(value.into())
    }

    /// The position of its gate. Operands come before the gates that read them.
    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn positive(self) -> Wire {
        Wire(self.0 & !1)
    }

    pub fn negated_if(self, negates: bool) -> Wire {
        Wire(self.0 ^ u32::from(negates))
    }
}

impl Not for Wire {
    type Output = Wire;

    fn not(self) -> Wire {
        self.negated_if(true)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gate {
    False,
    Signal(usize),
    Latch { next: Wire },
    And(Wire, Wire),
}

/// Each gate with its leaves when it is written out as a tree. The first is the constant.
#[derive(Debug, Clone)]
struct GateList(Vec<(Gate, u32)>);

impl Default for GateList {
    fn default() -> GateList {
        GateList(vec![(Gate::False, 1)])
    }
}

#[derive(Debug, Clone, Default)]
pub struct Netlist {
    gates: GateList,
    conjunctions: FxHashMap<(Wire, Wire), Wire>,
    signals: FxHashMap<usize, Wire>,
    /// The latches made by [`Netlist::stored`], by what they store.
    stores: FxHashMap<Wire, Wire>,
    delays: FxHashMap<Wire, Wire>,
    /// The latches made by [`Netlist::flag`], by their events.
    flags: FxHashMap<Wire, Wire>,
    flag_latches: FxHashSet<Wire>,
    /// The lowest bit of the number that a latch is a bit of.
    registers: FxHashMap<Wire, Wire>,
    /// Which bit of a counter a latch is, 0 being the lowest.
    significances: FxHashMap<Wire, u32>,
    /// The gates that [`Netlist::delayed`] stores whole.
    indivisible: FxHashSet<Wire>,
    uninitialised: FxHashSet<Wire>,
}

impl Netlist {
    pub fn len(&self) -> usize {
        self.gates.0.len()
    }

    pub fn gate(&self, wire: Wire) -> Gate {
        self.gates.0[wire.index()].0
    }

    /// How many signals and latches it names when it is written out as a formula.
    pub fn size(&self, wire: Wire) -> u32 {
        self.gates.0[wire.index()].1
    }

    fn push(&mut self, gate: Gate) -> Wire {
        let size = match gate {
            Gate::And(a, b) => self.size(a).saturating_add(self.size(b)),
            _ => 1,
        };
        self.gates.0.push((gate, size));
        Wire(2 * (self.len() as u32 - 1))
    }

    pub fn signal(&mut self, signal: usize) -> Wire {
        if let Some(&wire) = self.signals.get(&signal) {
            return wire;
        }
        let wire = self.push(Gate::Signal(signal));
        self.signals.insert(signal, wire);
        wire
    }

    /// It stays low until [`Netlist::connect`] gives it a next value.
    pub fn latch(&mut self) -> Wire {
        self.push(Gate::Latch { next: Wire::FALSE })
    }

    /// Its wire is negated if it starts high. `None` lets it start with either value.
    pub fn latch_from(&mut self, first: Option<bool>) -> Wire {
        let latch = self.latch();
        self.uninitialised.extend(first.is_none().then_some(latch));
        latch.negated_if(first == Some(true))
    }

    pub fn is_uninitialised(&self, latch: Wire) -> bool {
        self.uninitialised.contains(&latch)
    }

    /// The latches of a number, lowest bit first.
    pub fn register(&mut self, width: u32) -> Vec<Wire> {
        let bits = Vec::from_iter((0..width).map(|_| self.latch()));
        self.registers.extend(bits.iter().map(|&bit| (bit, bits[0])));
        bits
    }

    pub fn set_significance(&mut self, latch: Wire, significance: Option<u32>) {
        self.significances.extend(significance.map(|it| (latch, it)));
    }

    pub fn significance(&self, latch: Wire) -> Option<u32> {
        self.significances.get(&latch).copied()
    }

    /// For a wire that reads many latches, which its delay should not copy.
    pub fn keep_whole(&mut self, wire: Wire) -> Wire {
        self.indivisible.insert(wire.positive());
        wire
    }

    /// The same for all bits of a register, and different for all other wires.
    pub fn register_of(&self, wire: Wire) -> Wire {
        *self.registers.get(&wire).unwrap_or(&wire)
    }

    /// `None` unless the wire is a latch.
    pub fn next(&self, wire: Wire) -> Option<Wire> {
        if let Gate::Latch { next } = self.gate(wire) { Some(next) } else { None }
    }

    /// Whether it is a latch that never rises.
    pub fn is_stuck(&self, wire: Wire) -> bool {
        self.next(wire) == Some(Wire::FALSE)
    }

    pub fn connect(&mut self, latch: Wire, next: Wire) {
        let next = next.negated_if(latch.is_negated());
        self.gates.0[latch.index()].0 = Gate::Latch { next };
    }

    /// A token that arrives with the trigger, and stays for the next step while `hold` is high. Gives
    /// whether it has stayed from the step before, and whether it is there.
    pub fn token(&mut self, trigger: Wire, hold: Wire) -> (Wire, Wire) {
        let has_stayed = self.latch();
        let is_there = self.or(trigger, has_stayed);
        let stays = self.and(is_there, hold);
        self.connect(has_stayed, stays);
        (has_stayed, is_there)
    }

    /// A latch that rises after the event, and then stays high.
    pub fn flag(&mut self, event: Wire) -> Wire {
        if let Some(&flag) = self.flags.get(&event) {
            return flag;
        }
        let flag = self.latch();
        let quiet = self.flattened(!event);
        let next = self.or(flag, !quiet);
        self.connect(flag, next);
        self.flags.insert(event, flag);
        self.flag_latches.insert(flag);
        flag
    }

    /// The same function as one conjunction of many small factors, so that those which exclude
    /// much can be joined first: a small condition is distributed over the large one that it guards.
    fn flattened(&mut self, wire: Wire) -> Wire {
        /// The guard is copied into every factor, so it must stay small beside them.
        const LARGEST_GUARD: u32 = 12;
        let mut factors = Vec::new();
        depth_first([(Wire::TRUE, wire)], |(guard, wire), pending| match self.gate(wire) {
            Gate::And(a, b) if !wire.is_negated() => pending.extend([(guard, b), (guard, a)]),
            Gate::And(a, b)
                if self.size(wire) > 4 * LARGEST_GUARD
                    && self.size(a).min(self.size(b)).saturating_add(self.size(guard))
                        <= LARGEST_GUARD =>
            {
                let (small, large) = if self.size(a) < self.size(b) { (a, b) } else { (b, a) };
                pending.push((self.and(guard, small), !large));
            }
            _ => factors.push(self.or(!guard, wire)),
        });
        self.all(factors)
    }

    /// Wires whose conjunction is this one, none of which is a conjunction itself.
    pub fn conjuncts(&self, wire: Wire) -> Vec<Wire> {
        let mut found = Vec::new();
        depth_first([wire], |wire, pending| match self.gate(wire) {
            Gate::And(a, b) if !wire.is_negated() => pending.extend([b, a]),
            _ => found.push(wire),
        });
        found
    }

    pub fn is_flag(&self, wire: Wire) -> bool {
        self.flag_latches.contains(&wire)
    }

    /// Each flag with its event, in no order.
    pub fn flags(&self) -> impl Iterator<Item = (Wire, Wire)> {
        self.flags.iter().map(|(&event, &flag)| (flag, event))
    }

    /// The value of the step before, and low in the first.
    pub fn stored(&mut self, next: Wire) -> Wire {
        if next == Wire::FALSE {
            return next;
        }
        if let Some(&latch) = self.stores.get(&next) {
            return latch;
        }
        let latch = self.push(Gate::Latch { next });
        self.stores.insert(next, latch);
        latch
    }

    /// The value of the step before, and arbitrary in the first. It is computed from stored
    /// signals, so that all conditions share their latches.
    pub fn delayed(&mut self, wire: Wire) -> Wire {
        let positive = wire.positive();
        let delayed = match self.gate(wire) {
            Gate::False => positive,
            Gate::Signal(_) | Gate::Latch { .. } => self.stored(positive),
            _ if self.indivisible.contains(&positive) => self.stored(positive),
            _ if let Some(&known) = self.delays.get(&positive) => known,
            Gate::And(a, b) => {
                let (a, b) = with_stack(|| (self.delayed(a), self.delayed(b)));
                let delayed = self.and(a, b);
                self.delays.insert(positive, delayed);
                delayed
            }
        };
        delayed.negated_if(wire.is_negated())
    }

    /// A wire that reads only latches, and is high infinitely often exactly if this one is.
    pub fn as_state(&mut self, wire: Wire) -> Wire {
        let mut sources = self.cone([wire], false);
        sources.retain(|&source| !matches!(self.gate(source), Gate::And(..)));
        if sources.iter().all(|&source| self.next(source).is_some()) {
            wire
        } else if sources.iter().all(|source| self.stores.contains_key(source)) {
            self.delayed(wire)
        } else {
            self.stored(wire.positive()).negated_if(wire.is_negated())
        }
    }

    /// `source` gives the values of signals and latches.
    pub fn evaluate(&self, wire: Wire, source: impl Fn(Wire) -> bool) -> bool {
        let mut high = vec![false; self.len()];
        let value = |high: &[bool], wire: Wire| high[wire.index()] != wire.is_negated();
        for wire in self.cone([wire], false) {
            high[wire.index()] = match self.gate(wire) {
                Gate::False => false,
                Gate::And(a, b) => value(&high, a) && value(&high, b),
                Gate::Signal(_) | Gate::Latch { .. } => source(wire),
            };
        }
        value(&high, wire)
    }

    pub fn and(&mut self, a: Wire, b: Wire) -> Wire {
        let (a, b) = (a.min(b), a.max(b));
        if a == Wire::FALSE || a == !b {
            return Wire::FALSE;
        }
        if a == Wire::TRUE || a == b {
            return b;
        }
        if let Gate::And(x, y) = self.gate(b) {
            if x == a || y == a {
                if !b.is_negated() {
                    return b;
                }
                return self.and(a, if x == a { !y } else { !x });
            }
            if x == !a || y == !a {
                return if b.is_negated() { a } else { Wire::FALSE };
            }
        }
        if let Some(&wire) = self.conjunctions.get(&(a, b)) {
            return wire;
        }
        let wire = self.push(Gate::And(a, b));
        self.conjunctions.insert((a, b), wire);
        wire
    }

    pub fn or(&mut self, a: Wire, b: Wire) -> Wire {
        !self.and(!a, !b)
    }

    pub fn all(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        wires.into_iter().fold(Wire::TRUE, |all, wire| self.and(all, wire))
    }

    pub fn any(&mut self, wires: impl IntoIterator<Item = Wire>) -> Wire {
        !self.all(wires.into_iter().map(Wire::not))
    }

    pub fn mux(&mut self, condition: Wire, high: Wire, low: Wire) -> Wire {
        match (high, low) {
            _ if high == low => high,
            (Wire::TRUE, _) => self.or(condition, low),
            (_, Wire::TRUE) => self.or(!condition, high),
            _ => {
                let (high, low) = (self.and(condition, high), self.and(!condition, low));
                self.or(high, low)
            }
        }
    }

    pub fn xor(&mut self, a: Wire, b: Wire) -> Wire {
        self.mux(a, !b, b)
    }

    /// `op` is no temporal operator.
    pub fn connective(&mut self, op: Binary, a: Wire, b: Wire) -> Wire {
        match op {
            Binary::And => self.and(a, b),
            Binary::Or => self.or(a, b),
            Binary::Implies => self.or(!a, b),
            _ => !self.xor(a, b),
        }
    }

    /// Picks the choice whose number the bits spell, lowest bit first. `None`, and numbers beyond
    /// the choices, are don't-cares.
    pub fn select(&mut self, bits: &[Wire], choices: &[Option<Wire>]) -> Option<Wire> {
        let Some((&highest, lower)) = bits.split_last() else { return *choices.first()? };
        let (low, high) = choices.split_at(choices.len().min(1 << lower.len()));
        let (low, high) = (self.select(lower, low), self.select(lower, high));
        self.partial_mux(highest, high, low)
    }

    /// `None` is a don't-care.
    pub fn partial_mux(&mut self, by: Wire, high: Option<Wire>, low: Option<Wire>) -> Option<Wire> {
        match (high, low) {
            (Some(high), Some(low)) => Some(self.mux(by, high, low)),
            _ => high.or(low),
        }
    }

    /// The gates that the roots read, in depth-first postorder. `through_latches` goes on into the
    /// next values, each before its latch is listed.
    pub fn cone(&self, roots: impl IntoIterator<Item = Wire>, through_latches: bool) -> Vec<Wire> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        let mut pending = Vec::from_iter(roots.into_iter().map(|root| (root.positive(), false)));
        pending.reverse();
        while let Some((wire, is_done)) = pending.pop() {
            if is_done {
                found.push(wire);
            } else if seen.insert(wire) {
                pending.push((wire, true));
                match self.gate(wire) {
                    Gate::And(a, b) => pending.extend([b, a].map(|it| (it.positive(), false))),
                    Gate::Latch { next } if through_latches => {
                        pending.push((next.positive(), false))
                    }
                    _ => {}
                }
            }
        }
        found
    }

    /// The conjunctions that the roots read, each with its operands and after them. A gate whose
    /// only reader is another conjunction is a part of that one.
    pub fn wide_gates(&self, roots: &[Wire]) -> Vec<(Wire, Vec<Wire>)> {
        let mut gates = self.cone(roots.iter().copied(), false);
        let (mut is_read, mut stands_alone) = (vec![false; self.len()], vec![false; self.len()]);
        roots.iter().for_each(|root| stands_alone[root.index()] = true);
        for &wire in &gates {
            let Gate::And(a, b) = self.gate(wire) else { continue };
            for read in [a, b] {
                let is_shared = std::mem::replace(&mut is_read[read.index()], true);
                stands_alone[read.index()] |= is_shared || read.is_negated();
            }
        }
        gates
            .retain(|&wire| stands_alone[wire.index()] && matches!(self.gate(wire), Gate::And(..)));
        let with_operands = |wire| {
            let (mut pending, mut operands) = (vec![wire], Vec::new());
            while let Some(read) = pending.pop() {
                match self.gate(read) {
                    Gate::And(a, b) if read == wire || !stands_alone[read.index()] => {
                        pending.extend([b, a])
                    }
                    _ => operands.push(read),
                }
            }
            (wire, operands)
        };
        gates.into_iter().map(with_operands).collect()
    }
}

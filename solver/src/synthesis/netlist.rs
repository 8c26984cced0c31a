//! And-inverter graphs with structural hashing: the monitors of a game, and the circuits of its
//! winner. Every latch starts low.

use std::ops::Not;

use rustc_hash::{FxHashMap, FxHashSet};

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

#[derive(Debug, Clone)]
pub struct Netlist {
    gates: Vec<Gate>,
    conjunctions: FxHashMap<(Wire, Wire), Wire>,
    signals: FxHashMap<usize, Wire>,
    /// The latches made by [`Netlist::stored`], by what they store.
    stores: FxHashMap<Wire, Wire>,
    delays: FxHashMap<Wire, Wire>,
}

impl Default for Netlist {
    fn default() -> Netlist {
        Netlist {
            gates: vec![Gate::False],
            conjunctions: FxHashMap::default(),
            signals: FxHashMap::default(),
            stores: FxHashMap::default(),
            delays: FxHashMap::default(),
        }
    }
}

impl Netlist {
    pub fn len(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, wire: Wire) -> Gate {
        self.gates[wire.index()]
    }

    fn push(&mut self, gate: Gate) -> Wire {
        self.gates.push(gate);
        Wire(2 * (self.gates.len() as u32 - 1))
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

    pub fn connect(&mut self, latch: Wire, next: Wire) {
        self.gates[latch.index()] = Gate::Latch { next };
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
}

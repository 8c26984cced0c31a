//! The Plaisted-Greenbaum encoding of one step of a tableau: clauses for one polarity, and only for
//! the gates that are asked for.

use rustc_hash::FxHashMap;

use super::tableau::{Gate, GateId, LatchId, Tableau};
use crate::budget::Halt;
use crate::engines::sat::{Lit, Sat};

pub struct CnfEncoder<'c> {
    tableau: &'c Tableau,
    /// The memories of the current state.
    remembered: FxHashMap<LatchId, Lit>,
    gates: FxHashMap<GateId, Lit>,
    /// Implications that have no clauses yet.
    agenda: Vec<(Lit, GateId)>,
    pub last: Lit,
    pub signals: FxHashMap<u32, Lit>,
    /// The latches that may be set in the next state.
    pub next: Vec<(LatchId, Lit)>,
}

impl<'c> CnfEncoder<'c> {
    /// `state` has a literal for every memory, and for each promise that may be set.
    pub fn step(
        tableau: &'c Tableau,
        sat: &mut Sat,
        state: &[(LatchId, Lit)],
    ) -> Result<CnfEncoder<'c>, Halt> {
        let mut encoder = CnfEncoder {
            tableau,
            remembered: FxHashMap::default(),
            gates: FxHashMap::default(),
            agenda: Vec::new(),
            last: if tableau.finite { sat.variable() } else { !sat.truth },
            signals: FxHashMap::default(),
            next: Vec::new(),
        };
        for &(latch, set) in state {
            sat.may_grow()?;
            let mut condition = set;
            if tableau.memories.binary_search(&latch).is_ok() {
                let set_next = sat.reluctant_variable();
                encoder.remembered.insert(latch, !set);
                encoder.next.push((latch, set_next));
                condition = !set_next;
            }
            encoder.agenda.push((condition, tableau.latch(latch).gate));
        }
        encoder.flush(sat)?;
        Ok(encoder)
    }

    /// A literal that implies the gate.
    pub fn implying(&mut self, sat: &mut Sat, gate: GateId) -> Result<Lit, Halt> {
        let literal = self.literal(sat, gate);
        self.flush(sat)?;
        Ok(literal)
    }

    fn literal(&mut self, sat: &mut Sat, gate: GateId) -> Lit {
        let signed = |literal: Lit, value: bool| if value { literal } else { !literal };
        match self.tableau.gate(gate) {
            Gate::Constant(value) => signed(sat.truth, value),
            Gate::Last(value) => signed(self.last, value),
            Gate::Signal(signal, value) => {
                signed(*self.signals.entry(signal).or_insert_with(|| sat.variable()), value)
            }
            Gate::Remembered(latch) => self.remembered[&latch],
            Gate::Promised(latch) => *self.gates.entry(gate).or_insert_with(|| {
                let set = sat.reluctant_variable();
                self.next.push((latch, set));
                set
            }),
            Gate::And(..) | Gate::Or(..) => *self.gates.entry(gate).or_insert_with(|| {
                let literal = sat.reluctant_variable();
                self.agenda.push((literal, gate));
                literal
            }),
        }
    }

    /// Gates with one user are merged into it, so that a long disjunction is one clause.
    fn flush(&mut self, sat: &mut Sat) -> Result<(), Halt> {
        let (mut clause, mut stack, tableau) = (Vec::new(), Vec::new(), self.tableau);
        let merged = |gate: GateId| !tableau.shared[gate as usize];
        while let Some((condition, top)) = self.agenda.pop() {
            let open = merged(top) || self.gates.get(&top) == Some(&condition);
            if open && let Gate::And(a, b) = self.tableau.gate(top) {
                self.agenda.extend([(condition, a), (condition, b)]);
                sat.may_grow()?;
                continue;
            }
            clause.push(!condition);
            stack.push((top, open));
            while let Some((gate, open)) = stack.pop() {
                sat.may_grow()?;
                match self.tableau.gate(gate) {
                    Gate::Or(a, b) if open => stack.extend([a, b].map(|gate| (gate, merged(gate)))),
                    _ => clause.push(self.literal(sat, gate)),
                }
            }
            sat.clause(clause.drain(..));
        }
        Ok(())
    }
}

//! Gates for an incompletely specified function: the smaller of a multiplexer for each BDD node, and
//! an irredundant sum of products in factored form.

use rustc_hash::FxHashMap;

use crate::budget::Halt;
use crate::circuit::netlist::{Netlist, Wire};
use crate::engines::bdd::{Bdd, Bdds, Decision, Interval, Variable};
use crate::with_stack;

/// A sum of products can be exponentially larger than the BDD, so it gets an effort in proportion.
const COVER_EFFORT_PER_NODE: u64 = 600;

pub struct Gates<'g> {
    bdds: &'g Bdds<'g>,
    pub netlist: Netlist,
    /// What each variable is in the circuit.
    pub wires: FxHashMap<Variable, Wire>,
    /// Whether each gate is known to be part of the circuit.
    used: Vec<bool>,
    multiplexers: FxHashMap<Bdd, Wire>,
    covers: FxHashMap<Interval, (Bdd, Wire)>,
}

impl<'g> Gates<'g> {
    pub fn new(bdds: &'g Bdds<'g>) -> Gates<'g> {
        let (netlist, wires, used, multiplexers, covers) = Default::default();
        Gates { bdds, netlist, wires, used, multiplexers, covers }
    }

    /// The interval may read only variables that have a wire.
    pub fn build(&mut self, interval: &Interval) -> Result<Wire, Halt> {
        let function = interval.function(self.bdds)?;
        let mut candidates = vec![self.multiplexer(&function)?];
        let effort = COVER_EFFORT_PER_NODE * function.size() as u64;
        let opposite = Interval { on: interval.off.clone(), off: interval.on.clone() };
        for (interval, is_negated) in [(interval, false), (&opposite, true)] {
            let cover = self.bdds.budget.grant(effort, || self.cover(interval))?;
            candidates.extend(cover.map(|(_, wire)| wire.negated_if(is_negated)));
        }
        self.used.resize(self.netlist.len(), false);
        let new_gates = |wire: Wire| {
            let cone = self.netlist.cone([wire], false).into_iter();
            (Vec::from_iter(cone.filter(|gate| !self.used[gate.index()])), wire)
        };
        let smallest = candidates.into_iter().map(new_gates).min_by_key(|it| it.0.len());
        let (gates, best) = smallest.expect("there is one");
        gates.into_iter().for_each(|gate| self.used[gate.index()] = true);
        Ok(best)
    }

    pub fn multiplexer(&mut self, function: &Bdd) -> Result<Wire, Halt> {
        let Some(Decision { variable, high, low }) = function.decision() else {
            return Ok(Wire::constant(function.is_true()));
        };
        if let Some(&wire) = self.multiplexers.get(function) {
            return Ok(wire);
        }
        self.bdds.budget.spend(8)?;
        let (high, low) = with_stack(|| (self.multiplexer(&high), self.multiplexer(&low)));
        let wire = self.netlist.mux(self.wires[&variable], high?, low?);
        self.multiplexers.extend([(function.clone(), wire), (function.not(), !wire)]);
        Ok(wire)
    }

    fn cover(&mut self, interval: &Interval) -> Result<(Bdd, Wire), Halt> {
        interval.cover(
            self.bdds,
            &mut self.covers,
            Wire::constant,
            &mut |variable, [high, low, rest]| {
                let by_case = self.netlist.mux(self.wires[&variable], high, low);
                Ok(self.netlist.or(by_case, rest))
            },
        )
    }
}

//! Gates for an incompletely specified function: the smaller of a multiplexer for each BDD node, and
//! an irredundant sum of products (Minato and Morreale) in factored form.

use rustc_hash::FxHashMap;

use crate::budget::Halt;
use crate::circuit::netlist::{Netlist, Wire};
use crate::engines::bdd::{Bdd, Bdds, Decision, Variable};
use crate::with_stack;

/// A sum of products can be exponentially larger than the BDD, so it gets an effort in proportion.
const COVER_EFFORT_PER_NODE: u64 = 600;

/// Where a function must be high and where low. Elsewhere it is free.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Interval {
    pub on: Bdd,
    pub off: Bdd,
}

impl Interval {
    pub fn new(bdds: &Bdds, function: &Bdd, care: &Bdd) -> Result<Interval, Halt> {
        Ok(Interval { on: bdds.and(care, function)?, off: bdds.minus(care, function)? })
    }

    pub fn support(&self) -> Vec<Variable> {
        let mut support = [self.on.support(), self.off.support()].concat();
        support.sort_unstable();
        support.dedup();
        support
    }

    /// Does without each of the variables in turn, if it can.
    pub fn drop_variables(&mut self, bdds: &Bdds, variables: &[Variable]) -> Result<(), Halt> {
        let set = bdds.set(variables.iter().copied())?;
        let (on, off) = (bdds.exists(&self.on, &set)?, bdds.exists(&self.off, &set)?);
        if bdds.and(&on, &off)?.is_false() {
            *self = Interval { on, off };
        } else if variables.len() > 1 {
            let (first, second) = variables.split_at(variables.len() / 2);
            self.drop_variables(bdds, first)?;
            self.drop_variables(bdds, second)?;
        }
        Ok(())
    }

    pub fn function(&self, bdds: &Bdds) -> Result<Bdd, Halt> {
        let simple = bdds.simplify(&self.on, &bdds.or(&self.on, &self.off)?)?;
        Ok([simple, self.off.not()].into_iter().min_by_key(Bdd::size).expect("there are two"))
    }
}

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
        Gates {
            bdds,
            netlist: Netlist::default(),
            wires: FxHashMap::default(),
            used: Vec::new(),
            multiplexers: FxHashMap::default(),
            covers: FxHashMap::default(),
        }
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
        let (gates, best) = candidates
            .into_iter()
            .map(new_gates)
            .min_by_key(|it| it.0.len())
            .expect("there is one");
        gates.into_iter().for_each(|gate| self.used[gate.index()] = true);
        Ok(best)
    }

    fn multiplexer(&mut self, function: &Bdd) -> Result<Wire, Halt> {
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
        let bdds = self.bdds;
        let (Some(on), Some(off)) = (interval.on.decision(), interval.off.decision()) else {
            let value = !interval.on.is_false();
            return Ok((bdds.constant(value), Wire::constant(value)));
        };
        if let Some(known) = self.covers.get(interval) {
            return Ok(known.clone());
        }
        let variable = std::cmp::min_by_key(on.variable, off.variable, |&it| bdds.level(it));
        let literal = bdds.literal(variable, true)?;
        let case = |value: &Bdd| {
            Ok::<_, Halt>(Interval {
                on: bdds.cofactor(&interval.on, value)?,
                off: bdds.cofactor(&interval.off, value)?,
            })
        };
        let (high, low) = (case(&literal)?, case(&literal.not())?);
        let mut cover = |on, off| with_stack(|| self.cover(&Interval { on, off }));
        let if_high = cover(bdds.and(&high.on, &low.off)?, high.off.clone())?;
        let if_low = cover(bdds.and(&low.on, &high.off)?, low.off.clone())?;
        let left = bdds.or(&bdds.minus(&high.on, &if_high.0)?, &bdds.minus(&low.on, &if_low.0)?)?;
        let either_way = cover(left, bdds.or(&high.off, &low.off)?)?;
        let function = bdds.or(&bdds.ite(&literal, &if_high.0, &if_low.0)?, &either_way.0)?;
        let by_case = self.netlist.mux(self.wires[&variable], if_high.1, if_low.1);
        let result = (function, self.netlist.or(by_case, either_way.1));
        self.covers.insert(interval.clone(), result.clone());
        Ok(result)
    }
}

//! The BDDs of the wires of a netlist.

use rustc_hash::FxHashMap;

use super::product::Product;
use crate::budget::Halt;
use crate::circuit::netlist::{Gate, Netlist, Wire};
use crate::engines::bdd::{Bdd, Bdds, Variable};

/// `variable` numbers the signals and latches.
pub fn functions(
    bdds: &Bdds,
    netlist: &Netlist,
    roots: &[Wire],
    variable: impl Fn(Wire) -> Variable,
) -> Result<Vec<Bdd>, Halt> {
    let gates = netlist.wide_gates(roots);
    let mut uses = vec![0u32; netlist.len()];
    for read in gates.iter().flat_map(|gate| &gate.1).chain(roots) {
        uses[read.index()] += 1;
    }
    // A value is dropped after its last use, so that sifting does not count it.
    let mut take = |values: &mut FxHashMap<Wire, Bdd>, wire: Wire| {
        uses[wire.index()] -= 1;
        let value = match netlist.gate(wire) {
            Gate::False | Gate::Latch { next: Wire::FALSE } => bdds.constant(false),
            Gate::Signal(_) | Gate::Latch { .. } => {
                bdds.literal(variable(wire.positive()), true)?
            }
            Gate::And(..) => values[&wire.positive()].clone(),
        };
        if uses[wire.index()] == 0 {
            values.remove(&wire.positive());
        }
        Ok(if wire.is_negated() { value.not() } else { value })
    };
    let mut values = FxHashMap::default();
    for (wire, operands) in gates {
        let factors = operands.into_iter().map(|read| take(&mut values, read));
        let value = conjunction(bdds, factors.collect::<Result<_, Halt>>()?)?;
        values.insert(wire, value);
    }
    roots.iter().map(|&root| take(&mut values, root)).collect()
}

fn conjunction(bdds: &Bdds, factors: Vec<Bdd>) -> Result<Bdd, Halt> {
    match &factors[..] {
        [a, b] => bdds.and(a, b),
        _ => Product::clustered(bdds, factors, |_| false, usize::MAX)?.whole(bdds),
    }
}

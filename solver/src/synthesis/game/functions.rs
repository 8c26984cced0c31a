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
    let cone = netlist.cone(roots.iter().copied(), false);
    let mut uses = vec![0u32; netlist.len()];
    // A gate whose only reader is another conjunction is a part of that one.
    let mut stands_alone = vec![false; netlist.len()];
    let operands =
        |wire: Wire| if let Gate::And(a, b) = netlist.gate(wire) { vec![a, b] } else { Vec::new() };
    for read in cone.iter().flat_map(|&wire| operands(wire)) {
        uses[read.index()] += 1;
        stands_alone[read.index()] |= read.is_negated() || uses[read.index()] > 1;
    }
    for root in roots {
        (uses[root.index()], stands_alone[root.index()]) = (u32::MAX, true);
    }
    let mut values: FxHashMap<Wire, Bdd> = FxHashMap::default();
    let signed =
        |value: &Bdd, wire: Wire| if wire.is_negated() { value.not() } else { value.clone() };
    for wire in cone {
        let value = match netlist.gate(wire) {
            Gate::False | Gate::Latch { next: Wire::FALSE } => bdds.constant(false),
            Gate::Signal(_) | Gate::Latch { .. } => bdds.literal(variable(wire), true)?,
            Gate::And(..) if !stands_alone[wire.index()] => continue,
            Gate::And(a, b) => {
                let (mut pending, mut factors) = (vec![b, a], Vec::new());
                while let Some(read) = pending.pop() {
                    let Some(value) = values.get(&read.positive()) else {
                        pending.extend(operands(read).into_iter().rev());
                        continue;
                    };
                    factors.push(signed(value, read));
                    uses[read.index()] -= 1;
                    if uses[read.index()] == 0 {
                        values.remove(&read.positive());
                    }
                }
                conjunction(bdds, factors)?
            }
        };
        values.insert(wire, value);
    }
    Ok(roots.iter().map(|&root| signed(&values[&root.positive()], root)).collect())
}

fn conjunction(bdds: &Bdds, factors: Vec<Bdd>) -> Result<Bdd, Halt> {
    match &factors[..] {
        [a, b] => bdds.and(a, b),
        _ => Product::clustered(bdds, factors, |_| false, usize::MAX)?.whole(bdds),
    }
}

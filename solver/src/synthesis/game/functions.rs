//! The BDDs of the wires of a netlist.

use rustc_hash::FxHashMap;

use crate::budget::Halt;
use crate::circuit::netlist::{Gate, Netlist, Wire};
use crate::engines::bdd::{Bdd, Bdds, Variable};

/// A conjunction of so many starts from the care set, whose size then pays off in smaller products.
const MANY_FACTORS: usize = 16;
/// Factors are joined up to this many nodes before they enter the product. More would spare passes
/// over it, but lose what it excludes.
const LARGE_FACTOR: usize = 200;

/// `variable` numbers the signals and latches. Outside the care set the values are arbitrary.
pub fn functions(
    bdds: &Bdds,
    netlist: &Netlist,
    roots: &[Wire],
    variable: impl Fn(Wire) -> Variable,
    care: &Bdd,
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
                conjunction(bdds, factors, care)?
            }
        };
        values.insert(wire, value);
    }
    Ok(roots.iter().map(|&root| signed(&values[&root.positive()], root)).collect())
}

/// Joins factors with the same top variable first, and then the groups from the bottom up.
fn conjunction(bdds: &Bdds, factors: Vec<Bdd>, care: &Bdd) -> Result<Bdd, Halt> {
    if let [a, b] = &factors[..] {
        return bdds.and(a, b);
    }
    let top = |factor: &Bdd| factor.decision().map_or(u32::MAX, |it| bdds.level(it.variable));
    let mut factors = Vec::from_iter(factors.into_iter().map(|factor| (top(&factor), factor)));
    factors.sort_by_key(|factor| std::cmp::Reverse(factor.0));
    let mut product = if factors.len() < MANY_FACTORS { bdds.constant(true) } else { care.clone() };
    for group in factors.chunk_by(|a, b| a.0 == b.0) {
        // Joining a few first spares passes over the product.
        let mut joined = bdds.constant(true);
        for (_, factor) in group {
            joined = bdds.and(&joined, factor)?;
            if joined.size() > LARGE_FACTOR {
                product =
                    bdds.and(&product, &std::mem::replace(&mut joined, bdds.constant(true)))?;
            }
        }
        product = bdds.and(&product, &joined)?;
    }
    Ok(product)
}

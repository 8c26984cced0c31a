//! The latches and gates of circuits that are components, for an observer that computes them itself.

use rustc_hash::FxHashMap;

use crate::formula::traversal::Memo;
use crate::formula::{Formula, Node, Unary};
use crate::objection::{Ground, Objection};
use crate::specification::{ComponentPart, InternalBit, Machine, Specification};

/// Takes out the conjuncts that tie the bits to their values.
pub fn drop_definitions(spec: &mut Specification) {
    spec.conjuncts.retain(|it| it.origin.component_part() != Some(&ComponentPart::CircuitInternal));
}

/// Drops the definitions, and gives the values without temporal operators.
/// `target` is the machine for which the specification will be converted.
pub fn take(spec: &mut Specification, target: Machine) -> Result<Vec<InternalBit>, Objection> {
    let machine = spec.info.semantics.machine;
    if !spec.internal_bits.is_empty() && machine != target {
        let message = format!(
            "the latches of a component cannot be followed for a {target} target under {machine} \
             semantics; make the target {machine}"
        );
        return Err(Objection::new(Ground::CannotConvert, message).at_semantics());
    }
    drop_definitions(spec);
    let (arena, mut bits) = (&mut spec.arena, spec.internal_bits.to_vec());
    let values = FxHashMap::from_iter(bits.iter().map(|bit| (Node::Atom(bit.atom), bit.value)));
    let mut memo = Memo::<Formula, Formula>::default();
    for bit in &mut bits {
        bit.value = memo.solve(bit.value, |memo, formula| match arena.node(formula) {
            Node::Unary(Unary::Next, gate) => memo.get(values[&arena.node(gate)]),
            _ => memo.rebuild(arena, formula, |operand| operand),
        });
    }
    Ok(bits)
}

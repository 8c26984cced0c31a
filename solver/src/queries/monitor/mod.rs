//! Runtime monitors: a circuit that reads all signals, and says which items the steps so far break.
//!
//! It raises an output exactly when the evaluator of prefixes calls a conjunct false, as in a play.
//! `bad_prefix` says what such a prefix looks like, and `detector` builds the circuit that finds one.

mod detector;
mod hindsight;
mod tableau;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashMap;
use tlsf_ltl::export::internal_bits;
use tlsf_ltl::export::items::NamedItem;
use tlsf_ltl::export::scope::Scope;
use tlsf_ltl::semantics::target_formula;
use tlsf_ltl::specification::Specification;

use super::bad_prefix;
use crate::budget::Budget;
use crate::circuit::netlist::{Netlist, Wire};
use crate::circuit::{Aig, CircuitRole, ComponentLogic};
use crate::prover::formulas::atoms_of;
use crate::synthesis::Unsolved;
use crate::verification::blame::PartClaims;
use detector::Detector;
use hindsight::Hindsight;

/// The first two outputs. One for each watched item follows.
const SUMMARIES: [&str; 2] = ["assumption_failed", "guarantee_failed"];

pub struct Monitor {
    pub circuit: Aig,
    pub watched: Vec<NamedItem>,
    /// No finite run breaks these.
    pub unwatched: Vec<NamedItem>,
}

impl Monitor {
    /// `items` are those of the specification. `observer` hears of each before its circuit is built.
    pub fn new(
        specification: &Specification,
        items: &[NamedItem],
        budget: &Budget,
        observer: impl Fn(&NamedItem),
    ) -> Result<Monitor, Unsolved> {
        let mut converted = specification.clone();
        internal_bits::drop_definitions(&mut converted);
        target_formula(&mut converted)?;
        let mut arena = std::mem::take(&mut converted.arena);
        let claims = PartClaims::of(&converted, &mut arena).formulas;
        let failures = bad_prefix::of_failure(&mut arena, &claims);

        let atoms =
            atoms_of(&mut arena, converted.inputs.iter().chain(converted.declared_outputs()));
        let inputs = Vec::from_iter(atoms.iter().map(|&atom| arena.basic_name(atom)).enumerate());
        let (mut netlist, wires) = Netlist::with_inputs(atoms.len());
        let mut wires = FxHashMap::from_iter(atoms.into_iter().zip(wires));
        let ComponentLogic { circuit, reads, writes } = ComponentLogic::of(specification);
        let given = Vec::from_iter(reads.iter().map(|atom| wires[atom]));
        wires.extend(writes.into_iter().zip(netlist.instantiate(&circuit, &given)));
        let hindsight = Hindsight::new(&arena, &failures, netlist, wires, budget);
        let mut detector = Detector::new(hindsight);
        let (mut watched, mut unwatched) = (Vec::new(), Vec::new());
        let mut outputs = SUMMARIES.map(|name| (name.to_owned(), Wire::FALSE)).to_vec();
        for (item, conjuncts) in items.iter().zip(NamedItem::conjuncts(items, &converted)) {
            observer(item);
            let failed = detector.any_shown(conjuncts.iter().map(|&at| failures[at]))?;
            if failed == Wire::FALSE {
                unwatched.push(item.clone());
                continue;
            }
            let side = &mut outputs[usize::from(!item.is_assumption())].1;
            *side = detector.netlist().or(*side, failed);
            outputs.push((item.name.clone(), failed));
            watched.push(item.clone());
        }
        // A circuit's symbols are distinct, whatever the file calls its signals.
        let mut scope = Scope::new(|_| false);
        scope.take_all(inputs.iter().map(|input| input.1.clone()));
        outputs.iter_mut().for_each(|(name, _)| *name = scope.take(name.as_str()));
        watched.iter_mut().zip(&outputs[2..]).for_each(|(item, it)| item.name = it.0.clone());
        Ok(Monitor { circuit: detector.finish().to_aig(inputs, outputs), watched, unwatched })
    }

    pub fn role(&self) -> CircuitRole<'_> {
        CircuitRole::Monitor { watched: &self.watched, unwatched: &self.unwatched }
    }
}

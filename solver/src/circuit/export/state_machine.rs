//! The minimal Mealy machine of a circuit, with a BDD over the inputs on each transition.

use std::collections::BTreeMap;

use super::TooLarge;
use crate::budget::Halt;
use crate::circuit::{Aig, Literal};
use crate::collections::FxIndexSet;
use crate::engines::bdd::{Bdd, Bdds};

/// Before equivalent states are merged. A larger machine hardly ever shrinks enough to be drawn.
const MOST_REACHABLE_STATES: usize = 2_000;
const MOST_REACHABLE_TRANSITIONS: usize = 50_000;
/// Conditions that can be written out need far fewer BDD nodes than this.
pub const MOST_NODES: usize = 1 << 20;

/// What a state does, and for which inputs: the outputs and the next state, then the condition.
pub type OutgoingEdges = BTreeMap<(Vec<bool>, usize), Bdd>;

/// The first state is the initial one. An input's variable is its index.
pub fn minimal_machine(circuit: &Aig, bdds: &Bdds) -> Result<Vec<OutgoingEdges>, TooLarge> {
    let mut states = FxIndexSet::from_iter([circuit.first_state()]);
    let (mut machine, mut count) = (Vec::new(), 0);
    while let Some(latches) = states.get_index(machine.len()) {
        let mut transitions = OutgoingEdges::new();
        for (mut outputs, condition) in cases(circuit, latches, bdds)? {
            let next = outputs.split_off(circuit.outputs.len());
            transitions.insert((outputs, states.insert_full(next).0), condition);
        }
        count += transitions.len();
        if states.len() > MOST_REACHABLE_STATES {
            return Err(TooLarge::MoreThan(MOST_REACHABLE_STATES, "reachable states"));
        }
        check_transitions(count)?;
        machine.push(transitions);
    }
    Ok(minimize(&machine, bdds)?)
}

fn check_transitions(count: usize) -> Result<(), TooLarge> {
    if count > MOST_REACHABLE_TRANSITIONS {
        return Err(TooLarge::MoreThan(MOST_REACHABLE_TRANSITIONS, "transitions"));
    }
    Ok(())
}

/// Splits the inputs by the values that they give the outputs, and then the latches.
fn cases(circuit: &Aig, latches: &[bool], bdds: &Bdds) -> Result<Vec<(Vec<bool>, Bdd)>, TooLarge> {
    let mut functions = vec![bdds.constant(false)];
    for input in 0..circuit.inputs.len() {
        functions.push(bdds.literal(input as u32, true)?);
    }
    functions.extend(latches.iter().map(|&value| bdds.constant(value)));
    let function = |all: &[Bdd], it: Literal| all[it as usize / 2].negated_if(it % 2 == 1);
    for &[left, right] in &circuit.gates {
        functions.push(bdds.and(&function(&functions, left), &function(&functions, right))?);
    }
    let mut cases = vec![(Vec::new(), bdds.constant(true))];
    for literal in circuit.roots() {
        let is_high = function(&functions, literal);
        for at in 0..cases.len() {
            let (values, condition) = &mut cases[at];
            let (high, low) = (bdds.and(condition, &is_high)?, bdds.minus(condition, &is_high)?);
            if high.is_false() || low.is_false() {
                values.push(low.is_false());
            } else {
                let other = ([&values[..], &[true]].concat(), high);
                values.push(false);
                *condition = low;
                cases.push(other);
            }
        }
        check_transitions(cases.len())?;
    }
    Ok(cases)
}

/// Moore's partition refinement.
fn minimize(machine: &[OutgoingEdges], bdds: &Bdds) -> Result<Vec<OutgoingEdges>, Halt> {
    let mut classes = vec![0; machine.len()];
    loop {
        let (mut quotient, mut refined) = (FxIndexSet::default(), Vec::new());
        for transitions in machine {
            let mut merged = OutgoingEdges::new();
            for ((outputs, target), condition) in transitions {
                let key = (outputs.clone(), classes[*target]);
                let known = merged.entry(key).or_insert_with(|| bdds.constant(false));
                *known = bdds.or(known, condition)?;
            }
            bdds.budget.spend(transitions.len())?;
            refined.push(quotient.insert_full(merged).0);
        }
        if refined == classes {
            return Ok(quotient.into_iter().collect());
        }
        classes = refined;
    }
}

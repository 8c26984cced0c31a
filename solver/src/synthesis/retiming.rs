//! Turns a circuit that wins under SEMANTICS into one for the other TARGET, for which the signals
//! of the player who moves second come a step later.

use crate::circuit::netlist::{Netlist, Wire};
use crate::circuit::{ALIVE, Aig};

/// `moved_first` is about the game under SEMANTICS.
pub fn for_other_target(circuit: &Aig, moved_first: bool, is_finite: bool) -> Aig {
    let mut netlist = Netlist::default();
    let inputs = Vec::from_iter((0..circuit.inputs.len()).map(|at| netlist.signal(at)));
    let outputs = match moved_first {
        true => with_late_inputs(&mut netlist, circuit, &inputs),
        false => netlist.instantiate(circuit, &inputs),
    };
    let retime = |((name, _), wire): (&(String, _), Wire)| {
        let retimed = match wire.positive() {
            // A finite trace gets one more step.
            _ if is_finite && name == ALIVE => !netlist.stored(!wire),
            _ if moved_first => wire,
            // Nothing reads the first step.
            positive => netlist.stored(positive).negated_if(wire.is_negated()),
        };
        (name.clone(), retimed)
    };
    let outputs = circuit.outputs.iter().zip(outputs).map(retime).collect();
    netlist.to_aig(circuit.inputs.iter().cloned().enumerate().collect(), outputs)
}

/// The outputs of a Moore machine that learns the inputs of each step in the next one.
fn with_late_inputs(netlist: &mut Netlist, circuit: &Aig, inputs: &[Wire]) -> Vec<Wire> {
    let (before, has_started) = (netlist.state_like(circuit), netlist.stored(Wire::TRUE));
    let advanced = netlist.step_of(circuit, inputs, &before).next_state;
    let state = before
        .iter()
        .zip(advanced)
        .map(|(&first, later)| netlist.mux(has_started, later, Wire::constant(first.is_negated())));
    let state = Vec::from_iter(state);
    netlist.connect_state(&before, &state);
    netlist.step_of(circuit, &vec![Wire::FALSE; inputs.len()], &state).outputs
}

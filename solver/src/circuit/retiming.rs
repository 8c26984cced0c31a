//! Turns a circuit for the steps of SEMANTICS into one for the other TARGET, for which the signals
//! of the player who moves second come a step later.

use tlsf_ltl::specification::Machine;

use super::assembly::StepWires;
use super::netlist::{Netlist, Wire};
use super::{ALIVE, Aig};

impl Aig {
    /// For a winner's circuit. `moved_first` is about the game under SEMANTICS.
    pub(crate) fn strategy_for_other_target(&self, moved_first: bool, is_finite: bool) -> Aig {
        let (mut netlist, inputs) = Netlist::with_inputs(self.inputs.len());
        let outputs = if moved_first {
            let state = self.step_before(&mut netlist, &inputs).next_state;
            netlist.step_of(self, &vec![Wire::FALSE; inputs.len()], &state).outputs
        } else {
            netlist.instantiate(self, &inputs)
        };
        let retime = |((name, _), wire): (&(String, _), Wire)| match wire.positive() {
            // A finite trace gets one more step.
            _ if is_finite && name == ALIVE => !netlist.stored(!wire),
            _ if moved_first => wire,
            // Nothing reads the first step.
            positive => netlist.stored(positive).negated_if(wire.is_negated()),
        };
        let outputs = self.outputs.iter().zip(outputs).map(retime).collect();
        netlist.to_aig_like(self, outputs)
    }

    /// For logic that reads both players' signals. For a Mealy target the inputs come a step late,
    /// and for a Moore target the outputs do, so the other side is stored.
    pub(super) fn logic_for_target(&self, is_input: &[bool], target: Machine) -> Aig {
        let (mut netlist, now) = Netlist::with_inputs(is_input.len());
        let is_late = is_input.iter().map(|&is_input| is_input == (target == Machine::Mealy));
        let aligned = |(&wire, is_late)| if is_late { wire } else { netlist.stored(wire) };
        let before = Vec::from_iter(now.iter().zip(is_late).map(aligned));
        let step = self.step_before(&mut netlist, &before);
        let outputs = match target {
            Machine::Moore => step.outputs,
            // Under Moore semantics, no internal bit reads the inputs of its own step.
            Machine::Mealy => netlist.step_of(self, &now, &step.next_state).outputs,
        };
        netlist.to_aig_like(self, outputs)
    }

    /// Copies the circuit so that it runs a step late, on the inputs of the step before.
    fn step_before(&self, netlist: &mut Netlist, inputs: &[Wire]) -> StepWires {
        let (before, has_started) = (netlist.state_like(self), netlist.stored(Wire::TRUE));
        let mut step = netlist.step_of(self, inputs, &before);
        for (next, first) in step.next_state.iter_mut().zip(&before) {
            *next = netlist.mux(has_started, *next, Wire::constant(first.is_negated()));
        }
        netlist.connect_state(&before, &step.next_state);
        step
    }
}

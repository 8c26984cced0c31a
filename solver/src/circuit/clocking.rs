//! From a design with a clock, a reset and undefined values to a circuit that has none of them.

use rustc_hash::FxHashSet;

use super::netlist::{Netlist, Wire};
use super::{Aig, Latch};

/// What an input of a design is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pin {
    Signal,
    Clock,
    /// With the value that resets.
    Reset(bool),
    /// It may have any value in any step, as `x` in Verilog.
    Undefined,
}

impl Aig {
    /// Step 0 is the state after one step with the reset active and any inputs, and the reset is
    /// inactive from then on. The circuit's inputs are the signals, and the undefined values that
    /// still matter. No output reads those in the same step. `None` if logic reads the clock.
    pub fn after_reset(&self, pins: &[Pin]) -> Option<Aig> {
        let read = self.read_inputs();
        if pins.iter().zip(&read).any(|(&pin, &is_read)| pin == Pin::Clock && is_read) {
            return None;
        }
        let has_reset =
            pins.iter().zip(&read).any(|(pin, &is_read)| matches!(pin, Pin::Reset(_)) && is_read);

        let (mut netlist, signals) = Netlist::with_inputs(pins.len());
        let first_value =
            |latch: &Latch| latch.reset.map_or_else(|| netlist.latch_from(None), Wire::constant);
        let mut first = Vec::from_iter(self.latches.iter().map(first_value));
        if has_reset {
            let value = |pin: &Pin| match *pin {
                Pin::Reset(active) => Wire::constant(active),
                _ => netlist.latch_from(None),
            };
            let inputs = Vec::from_iter(pins.iter().map(value));
            first = netlist.step_of(self, &inputs, &first).next_state;
        }
        let value = |(pin, &signal): (&Pin, &Wire)| match *pin {
            Pin::Reset(active) => Wire::constant(!active),
            Pin::Undefined => {
                let stored = netlist.latch_from(None);
                netlist.connect(stored, signal);
                stored
            }
            _ => signal,
        };
        let inputs = Vec::from_iter(pins.iter().zip(&signals).map(value));

        let has_started = netlist.stored(Wire::TRUE);
        let (mut latches, mut state) = (Vec::new(), Vec::new());
        for (latch, &first) in self.latches.iter().zip(&first) {
            let own = netlist.latch_from(Some(first == Wire::TRUE));
            netlist.set_significance(own.positive(), latch.significance);
            latches.push(own);
            let is_known = first.positive() == Wire::FALSE;
            state.push(if is_known { own } else { netlist.mux(has_started, own, first) });
        }
        let step = netlist.step_of(self, &inputs, &state);
        netlist.connect_state(&latches, &step.next_state);

        let cone = FxHashSet::from_iter(netlist.cone(step.outputs.iter().copied(), true));
        let is_kept = |&(at, _): &(usize, String)| {
            pins[at] == Pin::Signal || pins[at] == Pin::Undefined && cone.contains(&signals[at])
        };
        let inputs = self.inputs.iter().cloned().enumerate().filter(is_kept);
        let outputs = self.outputs.iter().map(|output| output.0.clone()).zip(step.outputs);
        Some(netlist.to_aig(inputs.collect(), outputs.collect()))
    }

    fn read_inputs(&self) -> Vec<bool> {
        let literals = self.roots().chain(self.gates.iter().flatten().copied());
        let variables = FxHashSet::from_iter(literals.map(|literal| literal / 2));
        (0..self.inputs.len()).map(|at| variables.contains(&(self.input_literal(at) / 2))).collect()
    }
}

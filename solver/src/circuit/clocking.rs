//! From a design with a clock, a reset and undefined values to a circuit that has none of them.

use rustc_hash::FxHashSet;

use super::netlist::{Gate, Netlist, Wire};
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

/// The clock feeds a gate, an output or the data of a latch.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ClockIsData;

impl Aig {
    /// Step 0 is the state after one step with the reset active and any inputs, and the reset is
    /// inactive from then on. The circuit's inputs are the signals, and then one without a symbol
    /// for each undefined value that still matters. No output reads those in the same step.
    pub fn after_reset(&self, pins: &[Pin]) -> Result<Aig, ClockIsData> {
        let read = self.read_inputs();
        if pins.iter().zip(&read).any(|(&pin, &is_read)| pin == Pin::Clock && is_read) {
            return Err(ClockIsData);
        }
        let has_reset =
            pins.iter().zip(&read).any(|(pin, &is_read)| matches!(pin, Pin::Reset(_)) && is_read);

        // The netlist has no latches without a first value, so signals stand in for them: one for
        // each undefined value from `2 * count` on, and then those for what precedes step 0.
        let (mut netlist, count) = (Netlist::default(), pins.len());
        let mut signals = 3 * count..;
        let mut unknown =
            |netlist: &mut Netlist| netlist.signal(signals.next().expect("it has no end"));
        let first_value =
            |latch: &Latch| latch.reset.map_or_else(|| unknown(&mut netlist), Wire::constant);
        let mut first = Vec::from_iter(self.latches.iter().map(first_value));
        if has_reset {
            let value = |pin: &Pin| match *pin {
                Pin::Reset(active) => Wire::constant(active),
                _ => unknown(&mut netlist),
            };
            let inputs = Vec::from_iter(pins.iter().map(value));
            first = netlist.step_of(self, &inputs, &first).next_state;
        }
        let value = |(at, pin): (usize, &Pin)| match *pin {
            Pin::Reset(active) => Wire::constant(!active),
            Pin::Undefined => netlist.signal(2 * count + at),
            _ => netlist.signal(at),
        };
        let inputs = Vec::from_iter(pins.iter().enumerate().map(value));

        let has_started = netlist.stored(Wire::TRUE);
        let (mut latches, mut state) = (Vec::new(), Vec::new());
        for (latch, &first) in self.latches.iter().zip(&first) {
            let own = netlist.latch().negated_if(first == Wire::TRUE);
            netlist.set_significance(own.positive(), latch.significance);
            latches.push(own);
            state.push(if first.positive() == Wire::FALSE {
                own
            } else {
                netlist.mux(has_started, own, first)
            });
        }
        let step = netlist.step_of(self, &inputs, &state);
        netlist.connect_state(&latches, &step.next_state);
        Ok(self.assembled(&netlist, pins, step.outputs))
    }

    /// The signals that stand in for latches are the last inputs, and so have the literals of the
    /// first latches. That of an undefined value stores a new input.
    fn assembled(&self, netlist: &Netlist, pins: &[Pin], outputs: Vec<Wire>) -> Aig {
        let (mut unknowns, count) = (Vec::new(), pins.len());
        for wire in netlist.cone(outputs.iter().copied(), true) {
            match netlist.gate(wire) {
                Gate::Signal(signal) if signal >= count => unknowns.push(signal),
                _ => {}
            }
        }
        unknowns.sort_unstable();
        let undefined = &unknowns[..unknowns.partition_point(|&signal| signal < 3 * count)];
        let named = self.inputs.iter().cloned().enumerate();
        let mut sources = Vec::from_iter(named.filter(|&(at, _)| pins[at] == Pin::Signal));
        let signals = sources.len();
        let nameless =
            undefined.iter().map(|signal| signal - count).chain(unknowns.iter().copied());
        sources.extend(nameless.map(|signal| (signal, String::new())));
        let names = self.outputs.iter().map(|output| output.0.clone());
        let mut circuit = netlist.to_aig(sources, names.zip(outputs).collect());

        circuit.inputs.truncate(signals + undefined.len());
        let next = |at| if at < undefined.len() { circuit.input_literal(signals + at) } else { 0 };
        let free = Vec::from_iter((0..unknowns.len()).map(|at| Latch::new(next(at), None)));
        circuit.latches.splice(..0, free);
        circuit
    }

    fn read_inputs(&self) -> Vec<bool> {
        let literals = self.roots().chain(self.gates.iter().flatten().copied());
        let variables = FxHashSet::from_iter(literals.map(|literal| literal / 2));
        (0..self.inputs.len()).map(|at| variables.contains(&(self.input_literal(at) / 2))).collect()
    }
}

//! Simulates a circuit on the inputs of a counterexample. This fills in what lay outside the cone
//! of influence, and owes nothing to the constraints that the search had.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::Atom;
use tlsf_ltl::trace::Trace;

use super::model::CircuitModel;
use super::wiring::Wiring;
use crate::budget::{Budget, Halt};
use crate::circuit::Aig;
use crate::prover::trace_minimization::roll_up;

/// What a signal or latch takes in a step of a play, with its copies.
const VALUE_BYTES: usize = 20;

pub struct Simulator<'a> {
    pub circuit: &'a Aig,
    pub wiring: &'a Wiring,
    pub model: &'a CircuitModel,
    pub budget: &'a Budget<'a>,
}

impl Simulator<'_> {
    /// The play against the opponent's signals in `found`. A lasso is unrolled until the latches
    /// repeat too; a finite trace gets one more step, which shows whether the circuit has stopped.
    pub fn replay(&self, found: &Trace) -> Result<Trace, Halt> {
        let Simulator { circuit, wiring, model, .. } = self;
        let resets = circuit.latches.iter().zip(&model.latches);
        let mut latches = Vec::from_iter(
            resets.map(|(latch, atom)| latch.reset.unwrap_or(found.steps[0].contains(atom))),
        );
        let mut steps = Vec::new();
        let (stem, turn) = found.steps.split_at(found.loop_start.unwrap_or(found.steps.len()));
        for high in stem {
            self.step(&wiring.inputs, high, &mut latches, &mut steps)?;
        }
        if turn.is_empty() {
            self.step(&model.later_inputs, &stem[stem.len() - 1], &mut latches, &mut steps)?;
            return Ok(Trace { steps, loop_start: None });
        }
        let mut starts = FxHashMap::default();
        while !starts.contains_key(&latches) {
            starts.insert(latches.clone(), steps.len());
            for high in turn {
                self.step(&wiring.inputs, high, &mut latches, &mut steps)?;
            }
        }
        let mut play = Trace { steps, loop_start: Some(starts[&latches]) };
        roll_up(&mut play);
        Ok(play)
    }

    /// `sources` say for each input of the circuit which atom of `high` it takes its value from.
    fn step(
        &self,
        sources: &[Atom],
        high: &FxHashSet<Atom>,
        latches: &mut [bool],
        steps: &mut Vec<FxHashSet<Atom>>,
    ) -> Result<(), Halt> {
        let Simulator { circuit, wiring, budget, .. } = self;
        let signals = wiring.inputs.len() + wiring.unread.len() + wiring.outputs.len();
        budget.hold(steps.len() * (16 + signals + latches.len()), VALUE_BYTES)?;
        budget.spend(signals + circuit.variables() / 4)?;
        let inputs = Vec::from_iter(sources.iter().map(|atom| high.contains(atom)));

        let unread = wiring.unread.iter().map(|atom| (atom, high.contains(atom)));
        let outputs = wiring.outputs.iter().zip(circuit.step(&inputs, latches));
        let signals = wiring.inputs.iter().zip(inputs).chain(unread).chain(outputs);
        steps.push(signals.filter(|signal| signal.1).map(|signal| *signal.0).collect());

        Ok(())
    }
}

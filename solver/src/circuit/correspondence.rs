//! Latch correspondence (van Eijk, 2000), by structure alone: latches that start alike and store
//! the same gate, if all such latches are taken as one, are equal in every step.

use rustc_hash::FxHashMap;

use super::netlist::Netlist;
use super::{Aig, Driver, Literal};
use crate::budget::{Budget, Halt};

impl Aig {
    /// Whatever reads a latch then reads the first that corresponds to it.
    pub fn share_latches(&mut self, budget: &Budget) -> Result<(), Halt> {
        let starts = self.latches.iter().enumerate().map(|(at, latch)| latch.reset.ok_or(at));
        let mut leaders = first_of_each(starts);
        loop {
            budget.spend(self.variables() / 8)?;
            let (mut netlist, inputs) = Netlist::with_inputs(self.inputs.len());
            let latches = netlist.state_like(self);
            let state = Vec::from_iter(leaders.iter().map(|&leader| latches[leader]));
            let next_state = netlist.step_of(self, &inputs, &state).next_state;
            let refined = first_of_each(leaders.iter().zip(next_state));
            if refined == leaders {
                break;
            }
            leaders = refined;
        }
        let shared = Vec::from_iter((0..self.variables() as Literal).map(|variable| {
            match self.driver(2 * variable) {
                Driver::Latch(at) => self.latch_literal(leaders[at]),
                _ => 2 * variable,
            }
        }));
        let operands = self.gates.iter_mut().flatten();
        let read = operands.chain(self.latches.iter_mut().map(|latch| &mut latch.next));
        for literal in read.chain(self.outputs.iter_mut().map(|output| &mut output.1)) {
            *literal = shared[*literal as usize / 2] ^ (*literal % 2);
        }
        Ok(())
    }
}

/// For each key, the position of the first that is equal to it.
fn first_of_each<K: Eq + std::hash::Hash>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut positions = FxHashMap::default();
    keys.enumerate().map(|(at, key)| *positions.entry(key).or_insert(at)).collect()
}

#[cfg(test)]
mod tests {
    use tlsf_ltl::random::Random;

    use super::*;
    use crate::circuit::Latch;

    #[test]
    fn shared_latches_change_no_output() {
        let mut changed = 0;
        for seed in 0..2000 {
            let random = &mut Random::new(seed);
            let mut circuit = Aig { inputs: vec![String::new()], ..Aig::default() };
            let resets = [Some(false), Some(false), Some(true), None];
            circuit.latches = (0..4)
                .map(|_| Latch::new(random.below(16) as Literal, random.pick(&resets)))
                .collect();
            circuit.gates =
                [12, 14].map(|below| [(); 2].map(|()| random.below(below) as Literal)).to_vec();
            circuit.outputs = (2..8).map(|variable| (String::new(), 2 * variable)).collect();
            let mut shared = circuit.clone();
            shared.share_latches(&Budget::unlimited()).unwrap();
            changed += usize::from(shared != circuit);
            let first = circuit.latches.iter().map(|it| it.reset.unwrap_or(random.below(2) == 0));
            let mut states = vec![Vec::from_iter(first); 2];
            for _ in 0..12 {
                let input = [random.below(2) == 0];
                let outputs = circuit.step(&input, &mut states[0]);
                assert_eq!(outputs, shared.step(&input, &mut states[1]), "seed {seed}");
            }
        }
        assert!(changed > 100, "{changed}");
    }
}

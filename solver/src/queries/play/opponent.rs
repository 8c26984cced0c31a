//! The circuit's side of a play.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::Atom;
use tlsf_ltl::trace::Kleene;

use super::referee::Referee;
use crate::circuit::{ALIVE, Aig, ComponentLogic, Literal, Player, value_of};
use crate::verification::wiring::{Stop, Wiring};

pub struct Opponent {
    circuit: Aig,
    /// Their latches follow those of the circuit.
    components: ComponentLogic,
    wiring: Wiring,
    pub moves_first: bool,
    pub first_latches: Vec<bool>,
}

pub struct Reply {
    /// The signals of both players.
    pub high: FxHashSet<Atom>,
    pub latches_after: Vec<bool>,
    /// The circuit ends a finite trace here, whatever the next inputs are.
    pub is_last: bool,
}

impl Opponent {
    /// The error says how the circuit does not fit.
    pub fn new(
        referee: &mut Referee,
        circuit: &Aig,
        components: ComponentLogic,
        player: Player,
    ) -> Result<Opponent, String> {
        let circuit = components.hidden_in(circuit, player);
        let Referee { specification, arena, .. } = referee;
        let wiring = Wiring::of_declared_signals(specification, arena, &circuit, player)?;
        let moves_first = player.moves_first(specification.info.target);
        if moves_first && let Some((output, input)) = wiring.combinational_path(&circuit) {
            return Err(format!(
                "it moves first, but its output `{output}` reads `{input}` in the same step"
            ));
        }
        let first_latches = [circuit.first_state(), components.circuit.first_state()].concat();
        Ok(Opponent { circuit, components, wiring, moves_first, first_latches })
    }

    /// `high` is the other player's move. `None` if a finite trace has ended before this step.
    pub fn reply(&self, latches: &[bool], mut high: FxHashSet<Atom>) -> Option<Reply> {
        let mut latches_after = latches.to_vec();
        let (own, of_components) = latches_after.split_at_mut(self.circuit.latches.len());
        step(&self.circuit, &self.wiring.inputs, &self.wiring.outputs, own, &mut high);
        let is_last = match self.wiring.stop {
            None => false,
            Some(Stop { name: ALIVE, atom, .. }) if !high.contains(&atom) => return None,
            Some(Stop { name: ALIVE, literal, .. }) => self.is_surely_low(literal, own),
            Some(Stop { atom: done, .. }) => high.contains(&done),
        };
        let ComponentLogic { circuit, reads, writes } = &self.components;
        step(circuit, reads, writes, of_components, &mut high);
        Some(Reply { high, latches_after, is_last })
    }

    /// By ternary simulation, with the inputs open.
    fn is_surely_low(&self, literal: Literal, latches: &[bool]) -> bool {
        let inputs = vec![Kleene::Open; self.circuit.inputs.len()];
        let latches = Vec::from_iter(latches.iter().map(|&latch| Kleene::from(latch)));
        let values = self.circuit.simulate(Kleene::False, &inputs, &latches, Kleene::min);
        value_of(&values, literal) == Kleene::False
    }
}

/// Adds the signals that the circuit sets high.
fn step(
    circuit: &Aig,
    reads: &[Atom],
    writes: &[Atom],
    state: &mut [bool],
    high: &mut FxHashSet<Atom>,
) {
    let outputs =
        circuit.step(&Vec::from_iter(reads.iter().map(|atom| high.contains(atom))), state);
    high.extend(writes.iter().zip(outputs).filter(|it| it.1).map(|it| it.0));
}

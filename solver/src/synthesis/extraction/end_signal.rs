//! From one way in which a controller ends a finite trace to the other.

use rustc_hash::FxHashMap;

use super::gates::Gates;
use crate::budget::{Budget, Halt};
use crate::circuit::netlist::{Gate, Netlist, Wire};
use crate::circuit::{ALIVE, Aig, DONE};
use crate::engines::bdd::Bdds;
use crate::synthesis::game::functions;

/// The function is one output of a circuit that was itself extracted from BDDs.
const MOST_NODES: usize = 1 << 22;

/// Replaces [`ALIVE`] by [`DONE`], which is high if some next inputs would make that low. The
/// controller must win however those come, so it has won by then.
pub fn with_done_signal(mut circuit: Aig, budget: &Budget) -> Result<Aig, Halt> {
    let Some(at) = circuit.outputs.iter().position(|output| output.0 == ALIVE) else {
        return Ok(circuit);
    };
    let (mut netlist, inputs) = Netlist::with_inputs(circuit.inputs.len());
    let state = netlist.state_like(&circuit);
    let mut step = netlist.step_of(&circuit, &inputs, &state);
    netlist.connect_state(&state, &step.next_state);

    let mut sources = netlist.cone([step.outputs[at]], false);
    sources.retain(|&it| matches!(netlist.gate(it), Gate::Signal(_) | Gate::Latch { .. }));
    let stays_alive = if sources.iter().all(|&it| netlist.next(it).is_some()) {
        netlist.step_of(&circuit, &inputs, &step.next_state).outputs[at]
    } else {
        for_all_inputs(&mut netlist, &sources, step.outputs[at], budget)?
    };
    (circuit.outputs[at].0, step.outputs[at]) = (DONE.to_owned(), !stays_alive);
    Ok(netlist.to_aig_like(&circuit, step.outputs))
}

/// Whether the root is high in the next step, whatever the inputs are then. It reads the `sources`.
fn for_all_inputs(
    netlist: &mut Netlist,
    sources: &[Wire],
    root: Wire,
    budget: &Budget,
) -> Result<Wire, Halt> {
    let bdds = Bdds::new(sources.len(), MOST_NODES, budget)?;
    bdds.allow_reordering(0, vec![1; sources.len()]);
    let variables = FxHashMap::from_iter(sources.iter().zip(0..));
    let function = functions(&bdds, netlist, &[root], |source| variables[&source])?.remove(0);
    let mut gates = Gates::new(&bdds);
    gates.wires.extend(variables.iter().filter_map(|(&&it, &at)| Some((at, netlist.next(it)?))));
    let inputs = bdds.set((0..bdds.variables()).filter(|it| !gates.wires.contains_key(it)))?;
    gates.netlist = std::mem::take(netlist);
    let always = gates.multiplexer(&bdds.for_all(&function, &inputs)?);
    *netlist = gates.netlist;
    always
}

//! The two ways in which a controller ends a finite trace.

use rustc_hash::FxHashMap;

use super::netlist::{Gate, Netlist, Wire};
use super::{ALIVE, Aig, DONE};
use crate::budget::{Budget, Halt};
use crate::engines::bdd::{Bdd, Bdds};
use crate::with_stack;

/// The function is one output of a circuit that was itself extracted from BDDs.
const MOST_NODES: usize = 1 << 22;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum EndSignal {
    /// [`ALIVE`].
    Alive,
    /// [`DONE`].
    Done,
}

impl Aig {
    /// Replaces [`ALIVE`] by [`DONE`], which is high if some next inputs would make that low. The
    /// controller must win however those come, so it has won by then.
    pub(crate) fn with_done_signal(&self, budget: &Budget) -> Result<Aig, Halt> {
        let Some(alive) = self.outputs.iter().position(|output| output.0 == ALIVE) else {
            return Ok(self.clone());
        };
        let mut netlist = Netlist::default();
        let inputs = Vec::from_iter((0..self.inputs.len()).map(|at| netlist.signal(at)));
        let state = netlist.state_like(self);
        let step = netlist.step_of(self, &inputs, &state);
        netlist.connect_state(&state, &step.next_state);

        let sources = netlist.cone([step.outputs[alive]], false);
        let stays_alive = if sources.iter().any(|&it| matches!(netlist.gate(it), Gate::Signal(_))) {
            for_all_inputs(&mut netlist, &sources, step.outputs[alive], budget)?
        } else {
            netlist.step_of(self, &inputs, &step.next_state).outputs[alive]
        };
        let names = self.outputs.iter().map(|output| output.0.clone());
        let mut outputs = Vec::from_iter(names.zip(step.outputs));
        outputs[alive] = (DONE.to_owned(), !stays_alive);
        Ok(netlist.to_aig(self.inputs.iter().cloned().enumerate().collect(), outputs))
    }
}

/// Whether the root is high in the next step, whatever the inputs are then. `cone` is its own.
fn for_all_inputs(
    netlist: &mut Netlist,
    cone: &[Wire],
    root: Wire,
    budget: &Budget,
) -> Result<Wire, Halt> {
    let is_source =
        |wire: &&Wire| matches!(netlist.gate(**wire), Gate::Signal(_) | Gate::Latch { .. });
    let sources = Vec::from_iter(cone.iter().filter(is_source).copied());
    let bdds = Bdds::new(sources.len(), MOST_NODES, budget)?;
    bdds.allow_reordering(vec![1; sources.len()]);
    let mut functions = FxHashMap::from_iter([(Wire::FALSE, bdds.constant(false))]);
    for (&source, variable) in sources.iter().zip(0..) {
        functions.insert(source, bdds.literal(variable, true)?);
    }
    let function = |functions: &FxHashMap<Wire, Bdd>, wire: Wire| {
        let positive = &functions[&wire.positive()];
        if wire.is_negated() { positive.not() } else { positive.clone() }
    };
    for &wire in cone {
        if let Gate::And(a, b) = netlist.gate(wire) {
            functions.insert(wire, bdds.and(&function(&functions, a), &function(&functions, b))?);
        }
    }
    let next_values = Vec::from_iter(sources.iter().map(|&source| netlist.next(source)));
    let inputs = (0..).zip(&next_values).filter(|(_, next)| next.is_none()).map(|it| it.0);
    let always = bdds.for_all(&function(&functions, root), &bdds.set(inputs)?)?;
    Ok(multiplexers(netlist, &always, &next_values, &mut FxHashMap::default()))
}

fn multiplexers(
    netlist: &mut Netlist,
    function: &Bdd,
    variables: &[Option<Wire>],
    known: &mut FxHashMap<Bdd, Wire>,
) -> Wire {
    let Some(decision) = function.decision() else { return Wire::constant(function.is_true()) };
    if let Some(&wire) = known.get(function) {
        return wire;
    }
    let [high, low] = [&decision.high, &decision.low]
        .map(|branch| with_stack(|| multiplexers(netlist, branch, variables, known)));
    let variable = variables[decision.variable as usize].expect("the inputs are quantified");
    let wire = netlist.mux(variable, high, low);
    known.insert(function.clone(), wire);
    wire
}

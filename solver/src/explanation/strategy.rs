//! The winner's circuit as an opponent: plays against given moves, and against the best ones.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary, basic_name};
use tlsf_ltl::specification::{Signal, Specification};
use tlsf_ltl::trace::{Diagram, Trace};

use super::truncation::{first_failure, unrefuted};
use super::{Inquiry, atoms_in, atoms_of, common_trace, lasso};
use crate::aiger::{Aig, Literal};
use crate::budget::within;
use crate::prover::ProofContext;
use crate::synthesis::Player;
use crate::trace_minimization::{minimize_trace, roll_up};
use crate::{Budget, Halt};

const LONGEST_PLAY: usize = 1000;

/// A trace that shows how some conjuncts come to fail.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Run {
    pub trace: Trace,
    /// The signals that matter. The trace leaves the other inputs low.
    pub inputs: Vec<Signal>,
    pub outputs: Vec<Signal>,
    /// The signals in the conjuncts that it is about.
    pub mentioned: FxHashSet<Atom>,
    pub diagram: Diagram,
    /// The conjunct that fails in this play. `None` for inputs alone, which defeat every controller.
    pub broken: Option<usize>,
    /// `None` if no prefix shows the failure.
    pub fails_at: Option<usize>,
}

pub struct Strategy {
    circuit: Aig,
    reads: Vec<Atom>,
    /// `None` for the output that says whether a finite trace goes on.
    writes: Vec<Option<Atom>>,
}

impl Strategy {
    /// The play against a lasso of the opponent's signals.
    pub fn against(&self, moves: &Trace, budget: &Budget) -> Result<Trace, Halt> {
        let Strategy { circuit, reads, writes } = self;
        let mut latches = Vec::from_iter(circuit.latches.iter().map(|it| it.reset == Some(true)));
        let (mut steps, mut seen, mut position) = (Vec::new(), FxHashMap::default(), 0);
        loop {
            within(steps.len(), LONGEST_PLAY)?;
            budget.spend(circuit.variables())?;
            if let Some(start) = seen.insert((position, latches.clone()), steps.len()) {
                let mut play = Trace { steps, loop_start: Some(start) };
                roll_up(&mut play);
                return Ok(play);
            }
            let mut high = moves.steps[position].clone();
            let read = Vec::from_iter(reads.iter().map(|atom| high.contains(atom)));
            let value = circuit.evaluate(&read, &latches);
            let written = writes.iter().zip(&circuit.outputs).filter(|(_, output)| value(output.1));
            high.extend(written.filter_map(|(&atom, _)| atom));
            steps.push(high);
            latches = circuit.latches.iter().map(|latch| value(latch.next)).collect();
            position += 1;
            if position == moves.steps.len() {
                position = lasso::cycle(moves).0;
            }
        }
    }

    /// Formulas whose traces are the plays of the circuit, or on finite traces their prefixes.
    fn formulas(&self, arena: &mut Arena, budget: &Budget) -> Result<Vec<Formula>, Halt> {
        let Strategy { circuit, reads, writes } = self;
        let symbol = arena.symbol("#latch");
        let latch = |at: usize| Atom::new(symbol, Some(at as u32));
        let leaves = reads.iter().copied().chain((0..circuit.latches.len()).map(latch));
        let mut variables = vec![Formula::FALSE];
        variables.extend(leaves.map(|atom| arena.intern(Node::Atom(atom))));
        let formula = |arena: &mut Arena, variables: &[Formula], literal: Literal| {
            let variable = variables[literal as usize / 2];
            if literal.is_multiple_of(2) { variable } else { arena.unary(Unary::Not, variable) }
        };
        for gate in &circuit.gates {
            budget.spend(4)?;
            let [left, right] = gate.map(|operand| formula(arena, &variables, operand));
            variables.push(arena.binary(Binary::And, left, right));
        }
        let (mut formulas, mut steps) = (Vec::new(), Vec::new());
        for (at, definition) in circuit.latches.iter().enumerate() {
            formulas.push(lasso::literal(arena, latch(at), definition.reset == Some(true)));
            for value in [true, false] {
                let cause = formula(arena, &variables, definition.next ^ Literal::from(!value));
                let effect = lasso::literal(arena, latch(at), value);
                let effect = arena.unary(Unary::Next, effect);
                steps.push(arena.binary(Binary::Implies, cause, effect));
            }
        }
        for (atom, output) in writes.iter().zip(&circuit.outputs) {
            let signal = atom.map_or(Formula::TRUE, |atom| arena.intern(Node::Atom(atom)));
            let value = formula(arena, &variables, output.1);
            steps.push(arena.binary(Binary::Equivalent, signal, value));
        }
        formulas.extend(steps.into_iter().map(|step| arena.unary(Unary::Globally, step)));
        Ok(formulas)
    }
}

impl Inquiry {
    /// The circuit of a player who is known to win the variant.
    pub(super) fn strategy(
        &self,
        mut variant: Specification,
        winner: Player,
        budget: &Budget,
    ) -> Result<Strategy, Halt> {
        let signals = [&variant.inputs[..], &variant.outputs].concat();
        let names = signals.iter().flat_map(|it| it.bits().map(|bit| basic_name(&it.name, bit)));
        let atoms = FxHashMap::from_iter(names.zip(atoms_of(&mut variant.arena, &signals)));
        let circuit =
            self.solve(variant, vec![winner], budget)?.circuit.ok_or(Halt::Unconfirmed)?;
        let atom = |name: &String| atoms.get(name.as_str()).copied();
        let reads: Option<_> = circuit.inputs.iter().map(atom).collect();
        let writes = circuit.outputs.iter().map(|(name, _)| atom(name)).collect();
        Ok(Strategy { reads: reads.ok_or(Halt::Unconfirmed)?, writes, circuit })
    }

    /// A play in which the loser keeps all of a minimal conflict but its last member. If it can, it
    /// also keeps the rest of `its_side`, and puts off the failure for ever.
    pub(super) fn best_play(
        &self,
        strategy: &Strategy,
        conflict: &[usize],
        its_side: &[usize],
        budget: &Budget,
    ) -> Result<Run, Halt> {
        let (&broken, others) = conflict.split_last().ok_or(Halt::Unconfirmed)?;
        let mut arena = self.specification.arena.clone();
        let mut required = strategy.formulas(&mut arena, budget)?;
        required.push(arena.unary(Unary::Not, self.claims[broken]));
        required.extend(others.iter().map(|&at| self.claims[at]));
        required
            .extend(self.claims(|at| self.fixed[at] && self.assumes(at) == self.assumes(broken)));
        let rest = its_side.iter().filter(|&&at| at != broken).map(|&at| self.claims[at]);
        let unrefuted = unrefuted(&mut arena, &[self.claims[broken]]);
        let wishes = [rest.collect(), unrefuted.clone()];
        let context = ProofContext { arena: &arena, finite: self.is_finite(), budget };
        let mut trace = common_trace(context, &required)?.ok_or(Halt::Unconfirmed)?;
        for wish in wishes.iter().filter(|wish| !wish.is_empty()) {
            let wished = [&required[..], wish].concat();
            if let Some(better) = common_trace(context, &wished)? {
                (required, trace) = (wished, better);
            }
        }
        minimize_trace(context, &required, &mut trace);
        let fails_at = first_failure(|step| {
            let length = if context.finite { trace.steps.len().min(step + 1) } else { step + 1 };
            Ok(context.evaluate(&lasso::prefix(&trace, length), &unrefuted)? == [false])
        })?;
        self.run(&trace, conflict, Some(broken), fails_at)
    }

    /// Shows the signals of the conflict, and those of the assumptions that are ever high.
    pub(super) fn run(
        &self,
        trace: &Trace,
        conflict: &[usize],
        broken: Option<usize>,
        fails_at: Option<usize>,
    ) -> Result<Run, Halt> {
        let Specification { info, inputs, outputs, arena, conjuncts, .. } = &self.specification;
        let mut matter = atoms_in(arena, self.claims(|at| self.assumes(at)));
        matter.retain(|atom| trace.steps.iter().any(|high| high.contains(atom)));
        let mentioned = atoms_in(arena, conflict.iter().map(|&at| conjuncts[at].formula));
        matter.extend(&mentioned);
        let names = FxHashSet::from_iter(matter.iter().map(|atom| arena.name(atom.symbol)));
        let shown = |signals: &[Signal]| {
            Vec::from_iter(signals.iter().filter(|it| names.contains(&it.name)).cloned())
        };
        let inputs = shown(inputs);
        let outputs = if broken.is_some() { shown(outputs) } else { Vec::new() };
        let atoms = atoms_of(&mut arena.clone(), &[&inputs[..], &outputs].concat());
        let mut trace = lasso::projected(trace, &atoms);
        roll_up(&mut trace);
        let trace = lasso::showing(trace, fails_at);
        let lanes = Specification { info: info.clone(), inputs, outputs, ..Default::default() };
        let diagram = Diagram::new(&lanes, arena, &trace).ok_or(Halt::TooLarge)?;
        let Specification { inputs, outputs, .. } = lanes;
        Ok(Run { trace, inputs, outputs, mentioned, diagram, broken, fails_at })
    }
}

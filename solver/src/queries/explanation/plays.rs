//! The winner's circuit as an opponent: plays against given moves, and against the best ones.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::{Arena, Atom, Formula, Unary};
use tlsf_ltl::specification::{Signal, Specification};
use tlsf_ltl::trace::{Diagram, Trace};

use super::bisection::first_failure;
use super::{Explainer, lasso, solve_variant};
use crate::budget::{Budget, Halt};
use crate::circuit::{Aig, Player};
use crate::prover::ProofContext;
use crate::prover::formulas::{atoms_in, atoms_of};
use crate::prover::trace_minimization::{minimize_trace, roll_up};
use crate::queries::activity::{changes, grant_wishes};
use crate::queries::bad_prefix::unrefuted;
use crate::synthesis::WinningCircuit;
use crate::verification::diagram;
use crate::verification::model::CircuitModel;
use crate::verification::replay::Simulator;
use crate::verification::wiring::Wiring;

/// A play that takes longer to loop would explain nothing.
const PLAY_EFFORT: u64 = 1 << 20;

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

/// The circuit of a player, in the arena of the game that it wins.
pub struct Winner {
    circuit: Aig,
    arena: Arena,
    wiring: Wiring,
    model: CircuitModel,
}

impl Winner {
    /// The player must be known to win the variant.
    pub fn of(variant: Specification, player: Player, budget: &Budget) -> Result<Winner, Halt> {
        let circuit = match solve_variant(variant.clone(), &[player], budget)?.circuit {
            WinningCircuit::Checked(circuit) | WinningCircuit::Unchecked(circuit, _) => circuit,
            WinningCircuit::Unfinished(halt) => return Err(halt),
            WinningCircuit::NotRequested => return Err(Halt::Unconfirmed),
        };
        let mut arena = variant.arena.clone();
        let wiring =
            Wiring::new(&variant, &mut arena, &circuit, player).or(Err(Halt::Unconfirmed))?;
        let model = CircuitModel::new(&circuit, &wiring, &mut arena, budget)?;
        Ok(Winner { circuit, arena, wiring, model })
    }

    /// Formulas whose traces are its plays, in an arena that extends that of the game.
    pub fn plays(&self) -> (Arena, Vec<Formula>) {
        let mut arena = self.arena.clone();
        let formulas = self.model.plays(&self.wiring, &mut arena);
        (arena, formulas)
    }

    /// The play against a lasso of the opponent's signals.
    pub fn against(&self, moves: &Trace, budget: &Budget) -> Result<Trace, Halt> {
        let Winner { circuit, wiring, model, .. } = self;
        let moves = Trace { loop_start: Some(lasso::cycle(moves).0), ..moves.clone() };
        let simulator = Simulator { circuit, wiring, model, budget };
        budget.grant(PLAY_EFFORT, || simulator.replay(&moves))?.ok_or(Halt::GaveUp)
    }
}

impl Explainer {
    /// A play in which the loser keeps all of a minimal conflict but its last member. If it can, it
    /// also keeps the rest of `its_side`, puts off the failure for ever, and makes the inputs change.
    pub(super) fn best_play(
        &self,
        winner: &Winner,
        conflict: &[usize],
        its_side: &[usize],
        budget: &Budget,
    ) -> Result<Run, Halt> {
        let (&broken, others) = conflict.split_last().ok_or(Halt::Unconfirmed)?;
        let (mut arena, mut required) = winner.plays();
        required.push(arena.unary(Unary::Not, self.claims[broken]));
        required.extend(others.iter().map(|&at| self.claims[at]));
        required
            .extend(self.claims(|at| self.fixed[at] && self.assumes(at) == self.assumes(broken)));
        let rest = its_side.iter().filter(|&&at| at != broken).map(|&at| self.claims[at]);
        let unrefuted = unrefuted(&mut arena, &[self.claims[broken]]);
        let wishes = [rest.collect(), unrefuted.clone()];
        let mentioned = atoms_in(&arena, conflict.iter().map(|&at| self.claims[at]));
        let mut inputs = atoms_of(&mut arena, &self.specification.inputs);
        inputs.retain(|atom| mentioned.contains(atom));
        let changes = changes(&mut arena, &inputs);
        let context =
            ProofContext { arena: &arena, finite: self.specification.is_finite(), budget };
        let mut trace = context.common_trace(&required)?.ok_or(Halt::Unconfirmed)?;
        for wish in wishes.iter().filter(|wish| !wish.is_empty()) {
            let wished = [&required[..], wish].concat();
            if let Some(better) = context.common_trace(&wished)? {
                (required, trace) = (wished, better);
            }
        }
        grant_wishes(context, &changes, &mut required, &mut trace);
        minimize_trace(context, &required, &mut trace);
        let fails_at = first_failure(|step| {
            let length = if context.finite { trace.steps.len().min(step + 1) } else { step + 1 };
            Ok(!context.satisfies(&lasso::prefix(&trace, length), &unrefuted)?)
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
        let atoms = atoms_of(&mut arena.clone(), inputs.iter().chain(&outputs));
        let mut trace = lasso::projected(trace, &atoms);
        roll_up(&mut trace);
        let trace = lasso::showing(trace, fails_at);
        let lanes = Specification { info: info.clone(), inputs, outputs, ..Default::default() };
        let diagram = diagram(&lanes, arena, &trace)?;
        let Specification { inputs, outputs, .. } = lanes;
        Ok(Run {
            trace,
            inputs,
            outputs,
            mentioned: mentioned.into_iter().collect(),
            diagram,
            broken,
            fails_at,
        })
    }
}

//! Whether a controller can force the assumptions to fail once a play is under way: the environment
//! is then not well-separated in the reachable states, in the terms of Maoz and Ringert (2016).
//!
//! "After some steps" and "could still be kept" both ask for a trace to exist, and one game answers
//! the whole question. In its early steps the controller picks the inputs too. Then the environment
//! takes over, and the controller must make the assumptions fail. All the while it writes a second
//! trace, which shares the early steps and keeps the assumptions.

use rustc_hash::{FxHashMap, FxHashSet};
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Symbol, Unary};
use tlsf_ltl::semantics::{convert_semantics, relativize};
use tlsf_ltl::specification::{
    Conjunct, Info, Machine, Section, Semantics, Signal, Specification, TextRange, Variant,
};
use tlsf_ltl::trace::Trace;

use super::evidence::polish;
use crate::budget::{Budget, Halt};
use crate::circuit::{ALIVE, Aig, Player};
use crate::prover::ProofContext;
use crate::prover::formulas::{atoms_in, atoms_of, literal, substitute};
use crate::prover::trace_minimization::roll_up;
use crate::queries::bad_prefix::unrefuted;
use crate::queries::explanation::{Winner, realizable};
use crate::queries::satisfiability::{Claims, is_assumption, is_of_circuit};
use crate::verification::model::CircuitModel;
use crate::verification::wiring::Wiring;

/// The bus of the outputs that the game adds. No name in TLSF has a `#`.
const ADDED: &str = "#added";

/// Whether the controller's circuit has a play from some step of which the assumptions fail whatever
/// the inputs, although other outputs would let the environment keep them.
pub fn circuit_can_break_assumptions(
    specification: &Specification,
    circuit: &Aig,
    budget: &Budget,
) -> Result<bool, Halt> {
    budget.look()?;
    if !specification.conjuncts.iter().any(|conjunct| is_assumption(conjunct.section)) {
        return Ok(false);
    }
    let mut converted = specification.clone();
    let semantics = Semantics { machine: converted.info.target, ..converted.info.semantics };
    convert_semantics(&mut converted, semantics).or(Err(Halt::GaveUp))?;
    if !CorneringGame::is_won_by_some_controller(&converted, budget)? {
        return Ok(false);
    }
    let mut game = CorneringGame::new(&converted, budget)?;
    game.obey(&converted, circuit, budget)?;
    game.is_won(budget)
}

pub struct CorneringGame {
    arena: Arena,
    machine: Machine,
    signals: [Vec<Signal>; 2],
    inputs: FxHashSet<Atom>,
    added: Symbol,
    added_count: u32,
    /// The signals of the second trace. In the early steps, its inputs are those of the play.
    copies: FxHashMap<Atom, Formula>,
    /// High in the steps whose outputs the two traces share.
    early: Formula,
    /// High in the steps whose inputs they share: for a Mealy machine, one more.
    given: Formula,
    /// For finite traces, high in the steps of the play.
    alive: Option<Formula>,
    /// What the controller must achieve. The inputs in these are those that the play really has.
    goals: Vec<Formula>,
    /// Each assumption, as a formula about the play.
    assumptions: Vec<Formula>,
    /// The guarantees, each about a whole trace.
    promises: Vec<Formula>,
}

impl CorneringGame {
    /// After any steps at all, which is the cheaper question.
    pub fn is_won_by_some_controller(
        specification: &Specification,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        let mut game = CorneringGame::new(specification, budget)?;
        let has_say = game.alive.is_some()
            || atoms_in(&game.arena, game.assumptions.iter().copied())
                .iter()
                .any(|atom| !game.inputs.contains(atom));
        Ok(has_say && game.is_won(budget)?)
    }

    /// The early steps must not show a guarantee to fail.
    pub fn after_sound_steps(specification: &Specification, budget: &Budget) -> Result<Self, Halt> {
        let mut game = CorneringGame::new(specification, budget)?;
        let mut intact = unrefuted(&mut game.arena, &game.promises);
        relativize(&mut game.arena, &mut intact, game.early);
        for formula in intact {
            game.goals.push(game.arena.binary(Binary::Implies, game.early, formula));
        }
        Ok(game)
    }

    fn new(specification: &Specification, budget: &Budget) -> Result<CorneringGame, Halt> {
        let Claims { mut arena, formulas, .. } = Claims::new(specification, budget)?;
        let (mut assumptions, mut circuits, mut promises) = (Vec::new(), Vec::new(), Vec::new());
        for (conjunct, claim) in specification.conjuncts.iter().zip(formulas) {
            if is_assumption(conjunct.section) {
                assumptions.push(claim);
            } else if is_of_circuit(conjunct) {
                circuits.push(claim);
            } else {
                promises.push(claim);
            }
        }
        let Specification { info, inputs, outputs, .. } = specification;
        let mut game = CorneringGame {
            machine: info.semantics.machine,
            signals: [inputs.clone(), outputs.clone()],
            inputs: FxHashSet::from_iter(atoms_of(&mut arena, inputs)),
            added: arena.symbol(ADDED),
            arena,
            added_count: 0,
            copies: FxHashMap::default(),
            early: Formula::TRUE,
            given: Formula::TRUE,
            alive: None,
            goals: Vec::new(),
            assumptions: Vec::new(),
            promises,
        };
        game.add_phases();

        // A circuit that is a component binds both traces.
        let mut played = [&assumptions[..], &circuits].concat();
        let mut kept = game.on_second_trace(&played);
        if info.semantics.variant == Variant::Finite {
            game.alive = Some(game.end_somewhere(&mut played));
            game.end_somewhere(&mut kept);
        }
        let circuits = played.split_off(assumptions.len());
        let assumed = game.arena.fold(Binary::And, played.iter().copied());
        let broken = game.arena.unary(Unary::Not, assumed);
        game.goals.extend([kept, circuits, vec![broken]].concat());
        game.assumptions = played;
        Ok(game)
    }

    fn add_output(&mut self) -> Formula {
        self.added_count += 1;
        self.arena.atom(self.added, Some(self.added_count - 1))
    }

    fn always(&mut self, left: Formula, op: Binary, right: Formula) {
        self.goals.push(self.arena.over(Unary::Globally, op, left, right));
    }

    /// An output that is high in some first steps, perhaps none, and low ever after.
    fn add_falling_output(&mut self) -> Formula {
        let high = self.add_output();
        let next = self.arena.unary(Unary::Next, high);
        self.always(next, Binary::Implies, high);
        self.goals.push(self.arena.under([Unary::Finally, Unary::Not], high));
        high
    }

    fn add_phases(&mut self) {
        self.early = self.add_falling_output();
        self.given = self.early;
        if self.machine == Machine::Mealy {
            self.given = self.add_output();
            self.goals.push(self.given);
            let next = self.arena.unary(Unary::Next, self.given);
            self.always(next, Binary::Equivalent, self.early);
        }
    }

    /// Reads the formulas on a finite trace that has the shared steps at least, and gives the output
    /// that is high in its steps.
    fn end_somewhere(&mut self, formulas: &mut [Formula]) -> Formula {
        let alive = self.add_falling_output();
        self.goals.push(alive);
        self.always(self.given, Binary::Implies, alive);
        relativize(&mut self.arena, formulas, alive);
        alive
    }

    fn copy_of(&mut self, atom: Atom) -> Formula {
        if !self.copies.contains_key(&atom) {
            let copy = self.add_output();
            self.copies.insert(atom, copy);
        }
        self.copies[&atom]
    }

    fn on_second_trace(&mut self, formulas: &[Formula]) -> Vec<Formula> {
        for atom in atoms_in(&self.arena, formulas.iter().copied()) {
            let copy = self.copy_of(atom);
            if !self.inputs.contains(&atom) {
                let signal = literal(&mut self.arena, atom, true);
                let same = self.arena.binary(Binary::Equivalent, signal, copy);
                self.always(self.early, Binary::Implies, same);
            }
        }
        substitute(&mut self.arena, formulas, |atom| self.copies.get(atom).copied())
    }

    /// Leaves the controller no say in the outputs of the play.
    fn obey(
        &mut self,
        specification: &Specification,
        circuit: &Aig,
        budget: &Budget,
    ) -> Result<(), Halt> {
        let wiring = Wiring::new(specification, &mut self.arena, circuit, Player::Controller)
            .or(Err(Halt::GaveUp))?;
        let model = CircuitModel::new(circuit, &wiring, &mut self.arena, budget)?;
        if let (Some(stop), Some(alive)) = (wiring.stop, self.alive) {
            let signal = model.now(stop.literal, &mut self.arena);
            if stop.name == ALIVE {
                self.always(alive, Binary::Equivalent, signal);
            } else {
                let goes_on = self.arena.unary(Unary::Not, signal);
                let goes_on = self.arena.binary(Binary::And, alive, goes_on);
                let next = self.arena.unary(Unary::Next, alive);
                self.always(next, Binary::Equivalent, goes_on);
            }
        }
        for goal in &mut self.goals {
            *goal = model.inline_aliases(*goal, &mut self.arena);
        }
        self.goals.extend(model.definitions.cone(&self.goals, &self.arena, budget)?);
        let latches = FxHashMap::from_iter(model.latches.iter().map(|&it| (it, self.add_output())));
        self.goals = substitute(&mut self.arena, &self.goals, |atom| latches.get(atom).copied());
        Ok(())
    }

    /// Puts the inputs that the play really has in the place of those that the environment sets.
    fn on_the_play(&mut self, formulas: &[Formula]) -> Vec<Formula> {
        let mut chosen = FxHashMap::default();
        let is_free = self.arena.unary(Unary::Not, self.given);
        for atom in atoms_in(&self.arena, formulas.iter().copied()) {
            if self.inputs.contains(&atom) {
                let (copy, input) = (self.copy_of(atom), literal(&mut self.arena, atom, true));
                let picked = self.arena.binary(Binary::And, self.given, copy);
                let free = self.arena.binary(Binary::And, is_free, input);
                chosen.insert(atom, self.arena.binary(Binary::Or, picked, free));
            }
        }
        substitute(&mut self.arena, formulas, |atom| chosen.get(atom).copied())
    }

    fn specification(&mut self) -> Specification {
        let goals = self.on_the_play(&self.goals.clone());
        let [inputs, mut outputs] = self.signals.clone();
        let added = Signal::single(ADDED, TextRange::default());
        outputs.push(Signal { width: Some(self.added_count), ..added });
        let semantics = Semantics { machine: self.machine, variant: Variant::Standard };
        Specification {
            info: Info { semantics, target: self.machine, ..Info::default() },
            inputs,
            outputs,
            arena: self.arena.clone(),
            conjuncts: goals
                .into_iter()
                .map(|it| Conjunct::added(Section::Guarantee, it))
                .collect(),
            ..Specification::default()
        }
    }

    pub fn is_won(&mut self, budget: &Budget) -> Result<bool, Halt> {
        realizable(self.specification(), budget)
    }

    /// Of a game that is won: a play in which the environment keeps what it can, and the first step
    /// in which the controller is on its own.
    pub fn play(mut self, budget: &Budget) -> Result<(Trace, usize), Halt> {
        // The wishes at the end are granted first, and invariants stand before other assumptions.
        let mut wishes = self.on_the_play(&self.assumptions.clone());
        wishes.reverse();
        let winner = Winner::of(self.specification(), Player::Controller, budget)?;
        let (arena, plays) = winner.plays();
        let context = ProofContext { arena: &arena, finite: false, budget };
        let mut trace = context.common_trace(&plays)?.ok_or(Halt::Unconfirmed)?;
        polish(context, plays, &wishes, &mut trace);
        let goals = self.on_the_play(&self.goals.clone());
        if !(ProofContext { arena: &self.arena, ..context }).satisfies(&trace, &goals)? {
            return Err(Halt::Unconfirmed);
        }

        let is_high = |high: &FxHashSet<Atom>, output| matches!(arena.node(output), Node::Atom(atom) if high.contains(&atom));
        let length = |output| trace.steps.iter().take_while(|high| is_high(high, output)).count();
        let step = length(self.early);
        if let Some(alive) = self.alive {
            trace = Trace { steps: trace.steps[..length(alive)].to_vec(), loop_start: None };
        }
        let outputs = atoms_of(&mut self.arena, &self.signals[1]);
        for high in &mut trace.steps {
            let is_given = is_high(high, self.given);
            let inputs = self.inputs.iter().filter(|input| match self.copies.get(input) {
                Some(&copy) if is_given => is_high(high, copy),
                _ => high.contains(input),
            });
            *high = inputs.chain(outputs.iter().filter(|it| high.contains(it))).copied().collect();
        }
        roll_up(&mut trace);
        Ok((trace, step))
    }
}

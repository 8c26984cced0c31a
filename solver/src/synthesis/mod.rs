//! Reactive synthesis: whether a controller exists, and the circuit of the winner.
//!
//! The steps are modules, in the order of the data: a `problem` becomes `monitors`, on which a `game`
//! is solved, whose strategy goes through `extraction`. The `methods` combine them, and `race` on
//! each part of a `decomposition`.

mod clauses;
mod decomposition;
mod definitions;
mod extraction;
mod game;
pub mod methods;
pub(crate) mod monitors;
mod problem;
mod race;
mod shrinking;
#[cfg(test)]
mod tests;
mod tuning;

use std::sync::OnceLock;
use std::time::Duration;

use tlsf_ltl::formula::Formula;
use tlsf_ltl::specification::Specification;

use crate::budget::{Budget, Halt};
use crate::circuit::{ALIVE, Aig, DONE, EndSignal, Player};
use crate::verification::{Verification, verify};
pub use methods::Unsolved;
use methods::{Answer, BUILT_IN, Entrant, Task};
use problem::SynthesisProblem;

#[derive(Clone, Copy)]
pub struct Request<'r> {
    /// The players whose circuit is wanted if they win.
    pub circuits: &'r [Player],
    /// Formulas about one step, the strongest first. The controller makes each true whenever a move
    /// of its strategy does.
    pub preferences: &'r [Formula],
    /// How a controller ends a finite trace.
    pub end_signal: EndSignal,
    /// The most time for model checking that circuit.
    pub check_time: Duration,
    /// Whether a small controller is worth a fraction of a second to make it smaller.
    pub shrinks: bool,
    pub methods: &'r [Entrant<'r>],
    /// Whether independent parts are solved one by one.
    pub decomposes: bool,
    /// How many methods run at once. With one, the same circuit is found every time.
    pub jobs: usize,
    /// Hears of each result as soon as it is known, from any thread.
    pub observer: &'r (dyn Fn(Milestone) + Sync),
}

impl Request<'_> {
    pub const VERDICT: Request<'static> = Request {
        circuits: &[],
        preferences: &[],
        end_signal: EndSignal::Alive,
        check_time: Duration::MAX,
        shrinks: false,
        methods: &BUILT_IN,
        decomposes: true,
        jobs: 1,
        observer: &|_| {},
    };
}

pub enum Milestone<'m> {
    Verdict(Player),
    /// The first has not been checked yet. A smaller one may follow.
    Circuit(Player, &'m Aig),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Solution {
    pub winner: Player,
    pub circuit: WinningCircuit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum WinningCircuit {
    NotRequested,
    /// The search ended between the verdict and the circuit.
    Unfinished(Halt),
    /// Its check ended without an answer.
    Unchecked(Aig, Halt),
    Checked(Aig),
}

/// Decides who wins the game of the specification, and builds and checks that player's circuit.
pub fn solve(
    specification: &Specification,
    request: Request,
    budget: &Budget,
) -> Result<Solution, Unsolved> {
    let Request { circuits, preferences, methods, jobs, observer, .. } = request;
    let mut end_signals = if circuits.is_empty() { vec![] } else { vec![ALIVE] };
    end_signals.extend((request.end_signal == EndSignal::Done).then_some(DONE));
    let mut problem = SynthesisProblem::new(specification.clone(), &end_signals)?;
    if circuits.contains(&Player::Controller) {
        problem.preferences = preferences.to_vec();
    }
    let verdict = OnceLock::new();
    let on_verdict = |winner| {
        if verdict.set(winner).is_ok() {
            observer(Milestone::Verdict(winner));
        }
    };
    let task = Task { problem: &problem, circuits, on_verdict: &on_verdict };
    let race = |task: &Task| race::race(methods, task, jobs, budget);
    let answer =
        if request.decomposes { decomposition::solve(&task, &race, budget) } else { race(&task) };
    let Answer { winner, circuit } = match (answer, verdict.get()) {
        (Ok(answer), Some(&winner)) if answer.winner != winner => {
            return Err(Unsolved::bug("two methods disagree on the verdict"));
        }
        (Ok(answer), _) => answer,
        (Err(Unsolved::Halted(halt)), Some(&winner)) if halt != Halt::Unconfirmed => {
            let circuit = match circuits.contains(&winner) {
                true => WinningCircuit::Unfinished(halt),
                false => WinningCircuit::NotRequested,
            };
            return Ok(Solution { winner, circuit });
        }
        (Err(unsolved), _) => return Err(unsolved),
    };
    on_verdict(winner);
    let Some(mut circuit) = circuit else {
        return Ok(Solution { winner, circuit: WinningCircuit::NotRequested });
    };
    if specification.info.target != specification.info.semantics.machine {
        let (moved_first, is_finite) = (winner == problem.first, problem.alive.is_some());
        circuit = circuit.strategy_for_other_target(moved_first, is_finite);
    }
    if request.end_signal == EndSignal::Done
        && winner == Player::Controller
        && problem.alive.is_some()
    {
        circuit = match extraction::with_done_signal(circuit, budget) {
            Ok(circuit) => circuit,
            Err(halt) => return Ok(Solution { winner, circuit: WinningCircuit::Unfinished(halt) }),
        };
    }
    observer(Milestone::Circuit(winner, &circuit));
    let check = || verify(specification, &circuit, winner, budget);
    let flaw = match budget.for_at_most(request.check_time, check) {
        Verification::Holds => {
            // Another controller would not keep the preferences.
            let is_free = preferences.is_empty() && problem.alive.is_none();
            if request.shrinks
                && is_free
                && winner == Player::Controller
                && let Some(smaller) = shrinking::smaller(specification, &circuit, budget)
            {
                circuit = smaller;
                observer(Milestone::Circuit(winner, &circuit));
            }
            return Ok(Solution { winner, circuit: WinningCircuit::Checked(circuit) });
        }
        Verification::Undecided(Halt::Unconfirmed) => return Err(Halt::Unconfirmed.into()),
        Verification::Undecided(halt) => {
            return Ok(Solution { winner, circuit: WinningCircuit::Unchecked(circuit, halt) });
        }
        Verification::Violated(_) => "it loses a play".to_owned(),
        Verification::ReadsPresentInput { output, input } => {
            format!("it moves first, but `{output}` reads `{input}` in the same step")
        }
        Verification::Misfit(reason) => reason,
        Verification::Unconvertible(objection) => objection.message,
    };
    Err(Unsolved::bug(&format!("the solver's circuit failed its check ({flaw})")))
}

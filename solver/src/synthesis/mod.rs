//! Reactive synthesis: whether a controller exists, and the circuit of the winner.

mod circuit;
mod game;
mod monitors;
mod netlist;
mod question;
mod race;
#[cfg(test)]
mod tests;
mod weakening;

pub use question::{OwnedSignal, Player, Question};

use crate::aiger::Aig;
use crate::bdd::BYTES_PER_NODE;
use crate::budget::{Budget, Halt};
use circuit::Machine;
use game::{Game, Heuristic};
use monitors::Monitors;
use race::Runner;
use weakening::Weakenings;

/// After this effort, the search for the reachable states is given up.
const REACHABILITY_EFFORT: u64 = 1 << 22;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// Solves the game on all states of the monitors. It is complete.
    Backward,
    /// First finds the states that can be reached. If that is hard, it tries another order of the
    /// variables instead. It is complete.
    Reachable,
    /// Lets the environment play against a few of the guarantees.
    Refutation,
}

impl Method {
    pub const ALL: [Method; 3] = [Method::Backward, Method::Reachable, Method::Refutation];

    /// Its part of the time and of the memory.
    fn share(self) -> u64 {
        match self {
            Method::Backward => 6,
            Method::Reachable => 4,
            Method::Refutation => 1,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Settings {
    pub methods: Vec<Method>,
    /// How many methods run at once.
    pub jobs: usize,
    /// In bytes, for all methods together.
    pub memory: u64,
    /// The players whose circuit is wanted if they win.
    pub circuits: Vec<Player>,
}

#[derive(Debug, Clone)]
pub struct Answer {
    pub winner: Player,
    pub circuit: Option<Aig>,
    pub method: Method,
}

pub fn synthesize(
    question: &Question,
    settings: &Settings,
    budget: &Budget,
) -> Result<Answer, Halt> {
    let shares: u64 = settings.methods.iter().map(|method| method.share()).sum();
    let runner = |&method: &Method| {
        let most_nodes =
            (settings.memory / BYTES_PER_NODE as u64 / shares * method.share()) as usize;
        let search = Search { method, most_nodes, circuits: &settings.circuits };
        Runner {
            share: method.share(),
            search: Box::new(move |budget: &Budget| search.run(question, budget)),
        }
    };
    race::race(settings.methods.iter().map(runner).collect(), settings.jobs, budget)
}

struct Search<'s> {
    method: Method,
    most_nodes: usize,
    circuits: &'s [Player],
}

impl Search<'_> {
    fn run(&self, question: &Question, budget: &Budget) -> Result<Option<Answer>, Halt> {
        if self.method != Method::Refutation {
            return self.play(question, self.circuits, budget).map(Some);
        }
        let weakenings = Weakenings::new(question, budget)?;
        let circuits =
            Vec::from_iter(self.circuits.iter().copied().filter(|&it| it == Player::Environment));
        let mut instances = 1;
        while let Some(weaker) = weakenings.with(instances, budget)? {
            let answer = self.play(&weaker, &circuits, budget)?;
            if answer.winner == Player::Environment {
                return Ok(Some(answer));
            }
            instances *= 2;
        }
        Ok(None)
    }

    fn play(
        &self,
        question: &Question,
        circuits: &[Player],
        budget: &Budget,
    ) -> Result<Answer, Halt> {
        let Search { method, most_nodes, .. } = *self;
        let monitors = Monitors::new(question, most_nodes, budget)?;
        let mut game = Game::new(question, &monitors, Heuristic::HubsFirst, most_nodes, budget)?;
        if method == Method::Reachable
            && budget.grant(REACHABILITY_EFFORT, || game.keep_reachable())?.is_none()
        {
            drop(game);
            game = Game::new(question, &monitors, Heuristic::Local, most_nodes, budget)?;
        }
        let (winner, plan) =
            game::solve(&game, &monitors.objective, game.states()?, !circuits.is_empty())?;
        tracing::debug!(?method, ?winner, effort = budget.spent(), "solved a game");
        let mut circuit = None;
        if circuits.contains(&winner) {
            circuit = Some(Machine::new(question, &game, winner, &plan, &monitors)?.aig(question));
        }
        Ok(Answer { winner, circuit, method })
    }
}

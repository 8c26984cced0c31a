//! Reactive synthesis: whether a controller exists, and the circuit of the winner.

mod circuit;
mod game;
mod monitors;
mod netlist;
mod question;
mod race;

pub use question::{OwnedSignal, Player, Question};

use crate::aiger::Aig;
use crate::bdd::BYTES_PER_NODE;
use crate::budget::{Budget, Halt};
use circuit::Machine;
use game::Game;
use monitors::Monitors;
use race::Runner;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Game,
}

impl Method {
    pub const ALL: [Method; 1] = [Method::Game];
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
    let most_nodes =
        (settings.memory / BYTES_PER_NODE as u64) as usize / settings.methods.len().clamp(1, 2);
    let runner = |&method: &Method| Runner {
        share: 1,
        search: Box::new(move |budget: &Budget| {
            let monitors = Monitors::new(question, most_nodes, budget)?;
            tracing::debug!(effort = budget.spent(), "built the monitors");
            let game = Game::new(question, &monitors, most_nodes, budget)?;
            let (winner, plan) = game::solve(
                &game,
                &monitors.objective,
                game.bdds.constant(true),
                !settings.circuits.is_empty(),
            )?;
            tracing::debug!(effort = budget.spent(), "solved");
            let mut circuit = None;
            if settings.circuits.contains(&winner) {
                circuit = Some(
                    Machine::new(question, &game, winner, &plan, &monitors.constants)?
                        .aig(question),
                );
            }
            Ok(Some(Answer { winner, circuit, method }))
        }),
    };
    race::race(settings.methods.iter().map(runner).collect(), settings.jobs, budget)
}

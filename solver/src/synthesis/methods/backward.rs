//! Solves the game on all states of the monitors, by backward fixpoints. It is complete.

use super::{Answer, Method, Task, Unsolved};
use crate::budget::{Budget, Halt};
use crate::synthesis::extraction::extract;
use crate::synthesis::game::{self, Game};
use crate::synthesis::monitors::Monitors;
use crate::synthesis::tuning::Tuning;

pub struct Backward(pub Tuning);

impl Method for Backward {
    fn name(&self) -> &'static str {
        "backward"
    }

    fn solve(&self, task: &Task, budget: &Budget) -> Result<Answer, Unsolved> {
        let monitors = Monitors::new(task.problem, None, self.0, budget)?;
        let game = Game::new(task.problem, &monitors, self.0, budget)?;
        Ok(solve_game(task, &monitors, &game)?)
    }
}

pub fn solve_game(task: &Task, monitors: &Monitors, game: &Game) -> Result<Answer, Halt> {
    let (winner, strategy) = game::solve(game, &monitors.objective, !task.circuits.is_empty())?;
    (task.on_verdict)(winner);
    let mut circuit = None;
    if task.circuits.contains(&winner) {
        circuit = Some(extract(task.problem, game, winner, &strategy, monitors)?);
    }
    Ok(Answer { winner, circuit })
}

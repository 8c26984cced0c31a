//! Times only the latest trigger of each long delay, as in `start -> X[1800] done`, so that a counter
//! can take the place of a shift register.
//!
//! That is exact until a trigger comes while another is being timed. The game is solved once with
//! such an overlap counted against the controller, and once against the environment. A player who
//! wins despite that wins the real game; otherwise the method gives up.

use tlsf_ltl::formula::Unary;
use tlsf_ltl::formula::window::LONG;

use super::backward::solve_game;
use super::reachable::LONGEST_UNROLLED;
use super::{Answer, Method, Task, Unsolved};
use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::synthesis::game::Game;
use crate::synthesis::monitors::Monitors;
use crate::synthesis::tuning::Tuning;

pub struct SingleToken;

impl Method for SingleToken {
    fn name(&self) -> &'static str {
        "single token"
    }

    fn applies(&self, task: &Task) -> bool {
        // Its strategy has fewer moves to prefer, so it gives way where a latch for each step will do.
        let shortest =
            if task.problem.preferences.is_empty() { LONG } else { LONGEST_UNROLLED + 1 };
        task.problem.windows.all_long().any(|it| it.first >= shortest && it.step != Unary::Previous)
    }

    fn solve(&self, task: &Task, budget: &Budget) -> Result<Answer, Unsolved> {
        for player in Player::BOTH {
            let monitors = Monitors::new(task.problem, Some(player), Tuning::USUAL, budget)?;
            if monitors.is_exact {
                break;
            }
            let game = Game::new(task.problem, &monitors, Tuning::USUAL, budget)?;
            let solve = |task: &Task| Ok(solve_game(task, &monitors, &game)?);
            if let Some(answer) = task.won_by(player, task.problem, solve)? {
                return Ok(answer);
            }
        }
        Err(Halt::GaveUp.into())
    }
}

//! Solves the game on the states that a play can reach. If those are hard to find, it tries another
//! order of the variables instead. It is complete.

use std::borrow::Cow;

use tlsf_ltl::formula::window::Windows;

use super::backward::solve_game;
use super::{Answer, Method, Task, Unsolved};
use crate::budget::Budget;
use crate::synthesis::game::{Game, Heuristic};
use crate::synthesis::monitors::Monitors;
use crate::synthesis::tuning::Tuning;

/// Reachable states that take longer to find mostly have a BDD too large to be of help.
const REACHABILITY_EFFORT: u64 = 1 << 22;
/// Windows that overlap in odd ways need stored signals beside their timers, and then do better
/// with a latch for each step. So this method does without timers as long as that has a chance.
pub const LONGEST_UNROLLED: u32 = 24;

pub struct Reachable;

impl Method for Reachable {
    fn name(&self) -> &'static str {
        "reachable"
    }

    fn solve(&self, task: &Task, budget: &Budget) -> Result<Answer, Unsolved> {
        let mut problem = Cow::Borrowed(task.problem);
        let longest = problem.windows.all_long().map(|window| window.last).max();
        if longest.is_some_and(|steps| steps <= LONGEST_UNROLLED) {
            problem.to_mut().windows = Windows::default();
        }
        let monitors = Monitors::new(&problem, None, Tuning::USUAL, budget)?;
        let mut game = Game::new(task.problem, &monitors, Tuning::USUAL, budget)?;
        if budget.grant(REACHABILITY_EFFORT, || game.keep_reachable())?.is_none() {
            drop(game);
            let local = Tuning { order: Heuristic::Local, ..Tuning::USUAL };
            game = Game::new(task.problem, &monitors, local, budget)?;
        }
        Ok(solve_game(task, &monitors, &game)?)
    }
}

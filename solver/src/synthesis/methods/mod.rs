//! The ways to solve a game. A new one is a file here and a row in [`BUILT_IN`].

pub(super) mod backward;
mod induction;
mod outside;
mod reachable;
mod refutation;
mod single_token;

use tlsf_ltl::objection::Objection;

use super::problem::SynthesisProblem;
use super::tuning::Tuning;
use crate::budget::{Budget, Halt};
use crate::circuit::{Aig, Player};
pub use outside::{OutsideSolver, PlainAnswer, PlainGame};

pub trait Method: Sync {
    fn name(&self) -> &'static str;

    /// False if it is plain that the method would give up, which then takes no share.
    fn applies(&self, _: &Task) -> bool {
        true
    }

    /// The verdict must be right; the circuit is checked by the caller. The method spends effort
    /// every few milliseconds, since that is when others get their turn, and keeps its tables
    /// within the memory of the budget. An incomplete one may fail with [`Halt::GaveUp`].
    fn solve(&self, task: &Task, budget: &Budget) -> Result<Answer, Unsolved>;
}

#[derive(Clone, Copy)]
pub struct Entrant<'e> {
    pub method: &'e dyn Method,
    /// Its part of the effort and of the memory, relative to the others in the race.
    pub share: u64,
}

/// The first decides most games, and small ones within its first turn. The second is as general but
/// wins less often. The third works on small games, and so needs little. The fourth runs only if
/// there is a long delay, and is then often the only one with a chance. The last is for finite games.
pub const BUILT_IN: [Entrant; 5] = [
    Entrant { method: &backward::Backward(Tuning::USUAL), share: 6 },
    Entrant { method: &reachable::Reachable, share: 4 },
    Entrant { method: &refutation::Refutation, share: 1 },
    Entrant { method: &single_token::SingleToken, share: 11 },
    Entrant { method: &induction::Induction, share: 4 },
];

#[derive(Clone, Copy)]
pub struct Task<'t> {
    pub(super) problem: &'t SynthesisProblem,
    /// The players whose circuit is wanted if they win.
    pub(super) circuits: &'t [Player],
    /// To be called before the circuit is built, so that the verdict outlives a failure in that.
    pub(super) on_verdict: &'t (dyn Fn(Player) + Sync),
}

impl Task<'_> {
    /// Solves another game, which shows the winner of this one only if this player wins it.
    pub(super) fn won_by(
        &self,
        player: Player,
        problem: &SynthesisProblem,
        solve: impl FnOnce(&Task) -> Result<Answer, Unsolved>,
    ) -> Result<Option<Answer>, Unsolved> {
        let circuits = if self.circuits.contains(&player) { &[player][..] } else { &[] };
        let on_verdict = &|winner| {
            if winner == player {
                (self.on_verdict)(winner);
            }
        };
        Ok(Some(solve(&Task { problem, circuits, on_verdict })?).filter(|it| it.winner == player))
    }
}

#[derive(Debug, Clone)]
pub struct Answer {
    pub winner: Player,
    pub circuit: Option<Aig>,
}

/// Why there is no verdict.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Unsolved {
    Halted(Halt),
    /// The specification poses no game, or none that the method takes.
    Refused(Objection),
    /// An outside solver cannot be started, as this says.
    Unavailable(String),
    /// A solver broke down or gave a wrong answer, as this says.
    Fault(String),
}

impl Unsolved {
    pub fn bug(cause: &str) -> Unsolved {
        Unsolved::Fault(format!(
            "internal error: {cause}; please report it, with the specification"
        ))
    }
}

impl From<Halt> for Unsolved {
    fn from(halt: Halt) -> Unsolved {
        Unsolved::Halted(halt)
    }
}

impl From<Objection> for Unsolved {
    fn from(objection: Objection) -> Unsolved {
        Unsolved::Refused(objection)
    }
}

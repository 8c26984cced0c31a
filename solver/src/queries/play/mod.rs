//! A person plays the game of a specification against a circuit, step by step.
//!
//! Against a controller the person sets the inputs; against a counter-strategy, the outputs. A
//! [`Play`] owns all that it needs, and words what happens ([`Play::remarks`]), so that a terminal
//! or an editor only shows it.

mod moves;
mod opponent;
mod referee;
mod remarks;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::Atom;
use tlsf_ltl::objection::Objection;
use tlsf_ltl::specification::{Signal, Specification};
use tlsf_ltl::trace::{Diagram, Trace};

use crate::circuit::{Aig, ComponentLogic, Player};
use crate::verification::Violation;
pub use moves::Move;
use opponent::{Opponent, Reply};
use referee::{Failures, Referee};
pub use remarks::Remark;

/// Each move judges the whole play anew, so its length is bounded, the more for a large formula.
const MOST_STEPS: usize = 2_000;
const MOST_TRUTH_VALUES: usize = 200_000_000;
/// Of the loops that a repeated state closes, so many of the shortest are judged, and the longest.
/// Each takes a pass over the whole play.
const LOOPS_JUDGED: usize = 6;

pub struct Play {
    referee: Referee,
    opponent: Opponent,
    person: Player,
    /// The signals that are high in each step.
    steps: Vec<FxHashSet<Atom>>,
    /// One for each step, and perhaps a last one that only ends a finite trace.
    turns: Vec<Turn>,
}

struct Turn {
    latches_after: Vec<bool>,
    failures: Failures,
    broken: Vec<Violation>,
    outlook: Outlook,
}

/// Where the play stands. `unmet` are conjuncts of either side that no step has broken.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outlook {
    Open,
    /// The circuit is in the state that it had before the step `start`, so the same moves would
    /// get the same answers for ever. Under `Finite`, `unmet` is what stopping now would leave.
    Loop {
        start: usize,
        winner: Player,
        unmet: Vec<Violation>,
    },
    /// The controller has ended a finite trace.
    Ended {
        winner: Player,
        unmet: Vec<Violation>,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Unplayable {
    /// The circuit does not fit, as this says in the user's words.
    Misfit(String),
    Unconvertible(Objection),
}

/// Why a move is not made.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IllegalMove {
    TraceHasEnded,
    TooLong,
    OnlyAFiniteControllerStops,
    NoStepYet,
}

impl std::fmt::Display for IllegalMove {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            IllegalMove::TraceHasEnded => "the trace has ended: undo or restart",
            IllegalMove::TooLong => "the play is too long to go on: undo or restart",
            IllegalMove::OnlyAFiniteControllerStops => {
                "only the controller of a finite specification can stop"
            }
            IllegalMove::NoStepYet => "a trace has one step at least",
        })
    }
}

impl Play {
    /// `player` is the circuit's side. It need not win, and latches without a first value start low.
    pub fn new(
        specification: Specification,
        circuit: Aig,
        player: Player,
    ) -> Result<Play, Unplayable> {
        let components = ComponentLogic::of(&specification);
        let mut referee = Referee::new(specification).map_err(Unplayable::Unconvertible)?;
        let opponent = Opponent::new(&mut referee, &circuit, components, player)
            .map_err(Unplayable::Misfit)?;
        let person = player.opponent();
        Ok(Play { referee, opponent, person, steps: Vec::new(), turns: Vec::new() })
    }

    /// The side that the person plays.
    pub fn person(&self) -> Player {
        self.person
    }

    /// The signals that a player sets, in the order of a [`Move`].
    pub fn signals(&self, player: Player) -> &[Signal] {
        self.referee.signals(player)
    }

    /// The steps so far, and so the number of the coming one.
    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    pub fn outlook(&self) -> &Outlook {
        self.turns.last().map_or(&Outlook::Open, |turn| &turn.outlook)
    }

    pub fn has_ended(&self) -> bool {
        matches!(self.outlook(), Outlook::Ended { .. })
    }

    /// Otherwise the circuit does, and has an [`Play::opening`].
    pub fn person_moves_first(&self) -> bool {
        !self.opponent.moves_first
    }

    /// Whether the person decides when the trace ends.
    pub fn person_stops(&self) -> bool {
        self.referee.specification.is_finite() && self.person == Player::Controller
    }

    /// What a player has set in a step that was made.
    pub fn move_in(&self, step: usize, player: Player) -> Move {
        self.referee.move_of(player, &self.steps[step])
    }

    /// The circuit's move in the coming step, if it moves first.
    pub fn opening(&self) -> Option<Move> {
        if self.has_ended() || self.person_moves_first() {
            return None;
        }
        let reply = self.opponent.reply(self.latches_before(self.steps()), FxHashSet::default())?;
        Some(self.referee.move_of(self.person.opponent(), &reply.high))
    }

    /// The person's last move; at first, all signals low, and enums and numbers at their first value.
    pub fn standing_move(&self) -> Move {
        match self.steps().checked_sub(1) {
            Some(last) => self.move_in(last, self.person),
            None => Move::at_rest(self.signals(self.person)),
        }
    }

    /// The standing move, with the changes of a line such as `a !r[1] g=010 light=RED`.
    pub fn read_move(&self, line: &str) -> Result<Move, String> {
        let (own, others) = (self.signals(self.person), self.signals(self.person.opponent()));
        self.standing_move().changed(line, own, others)
    }

    /// Makes a step, unless the circuit ends a finite trace in its place.
    pub fn make(&mut self, chosen: &Move) -> Result<(), IllegalMove> {
        if self.has_ended() {
            return Err(IllegalMove::TraceHasEnded);
        }
        if self.steps() >= MOST_STEPS.min(MOST_TRUTH_VALUES / self.referee.arena.count()) {
            return Err(IllegalMove::TooLong);
        }
        let own = self.referee.high_signals(self.person, chosen);
        let Some(reply) = self.opponent.reply(self.latches_before(self.steps()), own) else {
            self.end();
            return Ok(());
        };
        let Reply { high, latches_after, is_last } = reply;
        self.steps.push(high);
        let failures = self.referee.failures(&self.steps);
        let broken = self.referee.broken(self.turns.last().map(|turn| &turn.failures), &failures);
        let outlook = match is_last {
            true => self.referee.ending(&self.steps, &failures),
            false => self.best_loop(&latches_after, &failures),
        };
        self.turns.push(Turn { latches_after, failures, broken, outlook });
        Ok(())
    }

    /// Ends a finite trace with the last step.
    pub fn stop(&mut self) -> Result<(), IllegalMove> {
        if !self.person_stops() {
            return Err(IllegalMove::OnlyAFiniteControllerStops);
        }
        if self.has_ended() {
            return Err(IllegalMove::TraceHasEnded);
        }
        if self.steps.is_empty() {
            return Err(IllegalMove::NoStepYet);
        }
        self.end();
        Ok(())
    }

    /// Starts again, and sets the person's signals as they were in another play, as far as that
    /// has signals of the same names and the moves are legal.
    pub fn replay(&mut self, earlier: &Play) {
        self.restart();
        let known = earlier.signals(self.person);
        for step in 0..earlier.steps() {
            let (made, own) = (earlier.move_in(step, self.person), self.signals(self.person));
            if self.make(&self.standing_move().imitating(own, &made, known)).is_err() {
                return;
            }
        }
        if earlier.turns.len() > earlier.steps() && earlier.person == self.person {
            _ = if self.person_stops() { self.stop() } else { self.make(&self.standing_move()) };
        }
    }

    /// Takes back the last move or stop. False if there is none.
    pub fn undo(&mut self) -> bool {
        let undone = self.turns.pop().is_some();
        self.steps.truncate(self.turns.len());
        undone
    }

    pub fn restart(&mut self) {
        self.turns.clear();
        self.steps.clear();
    }

    /// Each conjunct that a step has broken for good, with that step. An invariant counts each
    /// time that it fails.
    pub fn broken(&self) -> impl Iterator<Item = (usize, &Violation)> {
        let turns = self.turns.iter().enumerate();
        turns.flat_map(|(step, turn)| turn.broken.iter().map(move |violation| (step, violation)))
    }

    /// `None` before the first step, and for a play that is too large to show.
    pub fn diagram(&self) -> Option<Diagram> {
        if self.steps.is_empty() {
            return None;
        }
        let loop_start = match self.outlook() {
            Outlook::Loop { start, .. } => Some(*start),
            _ => None,
        };
        let trace = Trace { steps: self.steps.clone(), loop_start };
        let diagram = Diagram::new(&self.referee.specification, &self.referee.arena, &trace)?;
        Some(if self.has_ended() { diagram } else { diagram.going_on() })
    }

    fn latches_before(&self, step: usize) -> &[bool] {
        match step.checked_sub(1) {
            Some(last) => &self.turns[last].latches_after,
            None => &self.opponent.first_latches,
        }
    }

    fn end(&mut self) {
        let failures = self.turns.last().map(|turn| turn.failures.clone()).unwrap_or_default();
        let outlook = self.referee.ending(&self.steps, &failures);
        self.turns.push(Turn { latches_after: Vec::new(), failures, broken: Vec::new(), outlook });
    }

    /// The loop that leaves the fewest conjuncts unmet: a person who serves two goals in turn is
    /// not told that the last step alone neglects one.
    fn best_loop(&self, latches: &[bool], failures: &Failures) -> Outlook {
        let mut starts = (0..self.steps()).rev().filter(|&at| self.latches_before(at) == latches);
        let judged = Vec::from_iter(starts.by_ref().take(LOOPS_JUDGED));
        let judge = |start| (start, self.referee.repeating(&self.steps, start, failures));
        let loops = judged.into_iter().chain(starts.next_back()).map(judge);
        match loops.min_by_key(|(_, (_, unmet))| unmet.len()) {
            Some((start, (winner, unmet))) => Outlook::Loop { start, winner, unmet },
            None => Outlook::Open,
        }
    }
}

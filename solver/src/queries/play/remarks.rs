//! What a play has to say to the person, in the same words for every client.

use super::{Outlook, Play};
use crate::circuit::Player;
use crate::queries::satisfiability::is_assumption;
use crate::verification::Violation;

/// A sentence. If it has conjuncts, it ends in a colon, and they belong below it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Remark {
    pub text: String,
    pub conjuncts: Vec<Violation>,
    /// It is about a conjunct that the person fails to keep.
    pub blames_person: bool,
    /// It says what would follow from a loop or an end, and later moves may still avoid that.
    pub is_forecast: bool,
}

fn sentence(text: String) -> Remark {
    Remark { text, conjuncts: Vec::new(), blames_person: false, is_forecast: false }
}

impl Play {
    /// `controller` or `environment`.
    pub fn opponent_name(&self) -> &'static str {
        if self.person == Player::Environment { "controller" } else { "environment" }
    }

    /// Who plays what, and in which order.
    pub fn introduction(&self) -> String {
        let opponent = self.opponent_name();
        let (you, signals) = match self.person {
            Player::Environment => ("environment", "inputs"),
            Player::Controller => ("controller", "outputs"),
        };
        let order = match self.opponent.moves_first {
            true => format!("the {opponent} moves first, and then you set the {signals}"),
            false => format!("you set the {signals}, and then the {opponent} answers"),
        };
        let end = match (self.referee.specification.is_finite(), self.person) {
            (false, _) => "",
            (true, Player::Environment) => " The controller decides when the trace ends.",
            (true, Player::Controller) => " You must stop at some time, with the formula met.",
        };
        format!("You are the {you}. In each step {order}.{end}")
    }

    /// About the last move: what it broke, and the loop or the end that it led to.
    pub fn remarks(&self) -> Vec<Remark> {
        let Some(turn) = self.turns.last() else { return Vec::new() };
        let last = self.steps().saturating_sub(1);
        let mut remarks = self.by_side(&turn.broken, |what| format!("Step {last} breaks {what}:"));
        let opponent = self.opponent_name();
        let wins = |winner: Player| match winner == self.person {
            true => "you win".to_owned(),
            false => format!("the {opponent} wins"),
        };
        match &turn.outlook {
            Outlook::Open => {}
            Outlook::Loop { start, winner, unmet } => {
                let steps = match *start == last {
                    true => format!("step {last} loops"),
                    false => format!("steps {start} to {last} loop"),
                };
                let never_ends = if self.referee.specification.is_finite() {
                    ", as the trace never ends"
                } else {
                    ""
                };
                let outcome = if *winner == self.person { "you win" } else { "it wins" };
                remarks.push(sentence(format!(
                    "The {opponent}'s state repeats: if {steps} for ever, {outcome}{never_ends}."
                )));
                let cause = if self.referee.specification.is_finite() {
                    "An end now would leave"
                } else {
                    "The loop leaves"
                };
                let unmet = self.by_side(unmet, |what| format!("{cause} {what} unmet:"));
                remarks.extend(unmet.into_iter().map(|it| Remark { is_forecast: true, ..it }));
            }
            Outlook::Ended { winner, .. } if self.steps.is_empty() => {
                let text =
                    format!("The controller stops before the first step, so {}.", wins(*winner));
                remarks.push(sentence(text));
            }
            Outlook::Ended { winner, unmet } => {
                let text = format!("The trace ends after step {last}, and {}.", wins(*winner));
                remarks.push(sentence(text));
                remarks.extend(self.by_side(unmet, |what| format!("It leaves {what} unmet:")));
            }
        }
        remarks
    }

    /// A remark for the person's conjuncts and one for the circuit's, where there are any.
    fn by_side(&self, conjuncts: &[Violation], text: impl Fn(&str) -> String) -> Vec<Remark> {
        let mut remarks = Vec::new();
        for side in [self.person, self.person.opponent()] {
            let is_own =
                |it: &&Violation| is_assumption(it.section) == (side == Player::Environment);
            let conjuncts = Vec::from_iter(conjuncts.iter().filter(is_own).cloned());
            let blames_person = side == self.person;
            let whose = match blames_person {
                true => "your".to_owned(),
                false => format!("the {}'s", self.opponent_name()),
            };
            let kind = if side == Player::Environment { "assumption" } else { "guarantee" };
            let plural = if conjuncts.len() > 1 { "s" } else { "" };
            if !conjuncts.is_empty() {
                let text = text(&format!("{whose} {kind}{plural}"));
                remarks.push(Remark { text, conjuncts, blames_person, is_forecast: false });
            }
        }
        remarks
    }
}

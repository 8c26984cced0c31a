//! The command by which the author plays against the winner. A play lasts until the document changes.

use serde::Deserialize;
use serde_json::Value;
use tlsf_solver::play::{Play, Unplayable};
use tlsf_solver::synthesis::Player;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{MessageType, Url};

use crate::circuits::{LONGEST_CHECK_FOR_PLAY, role_of};
use crate::lsp::from_proto::Target;
use crate::lsp::games::{self, SolvedGame};
use crate::lsp::session::Session;
use crate::lsp::snapshot::off_thread;
use crate::lsp::to_proto::{self, failed};

#[derive(Deserialize)]
pub struct PlayArguments {
    uri: Url,
    /// Without one, the play is shown, and begun if there is none.
    action: Option<Action>,
    #[serde(default, rename = "move")]
    words: String,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Action {
    Move,
    Undo,
    Restart,
    Stop,
}

pub async fn answer(session: &Session, arguments: PlayArguments) -> Result<Value> {
    let PlayArguments { uri, action, words } = arguments;
    let (revision, lines) = session.revision(&uri)?;
    let mut held = revision.play.clone().lock_owned().await;
    if held.is_none() && action.is_none() {
        if !revision.is_current() {
            return Err(Error::content_modified());
        }
        *held = Some(begin(session, uri).await?);
    }
    let acting = off_thread(move || {
        let Some(play) = held.as_mut() else {
            return Err(failed("no play has begun since the specification last changed"));
        };
        if let Some(action) = action {
            act(play, action, &words).map_err(failed)?;
        }
        Ok(to_proto::play(play, &lines))
    });
    acting.await?
}

/// For the lens, in an editor whose plugin does not take the command.
pub fn advise_terminal(session: &Session) -> Value {
    let advice = "This editor has no view for a play. Run `tlsf play FILE` in a terminal.";
    session.tell(MessageType::INFO, advice.to_owned());
    Value::Null
}

async fn begin(session: &Session, uri: Url) -> Result<Play> {
    let target = Target { uri, parameters: Default::default() };
    let solving = session.search(target, |snapshot, cancelled| {
        let both = vec![Player::Controller, Player::Environment];
        let SolvedGame { specification, winner, circuit, unchecked } =
            games::solve(snapshot, both, LONGEST_CHECK_FOR_PLAY, cancelled)?;
        let circuit = circuit.expect("it was asked for");
        match Play::new(specification, circuit, role_of(winner)) {
            Ok(play) => Ok((play, unchecked.is_some())),
            Err(Unplayable::Misfit(reason)) => Err(failed(reason)),
            Err(Unplayable::Unconvertible(objection)) => Err(failed(objection.message)),
        }
    });
    let (play, is_unchecked) = solving.await?;
    if is_unchecked {
        let warning = "The circuit of this play is unchecked, since its check would take long.";
        session.tell(MessageType::WARNING, warning.to_owned());
    }
    Ok(play)
}

/// After an error, the play is as it was.
fn act(play: &mut Play, action: Action, words: &str) -> std::result::Result<(), String> {
    match action {
        Action::Move => play.make(&play.read_move(words)?).map_err(|reason| reason.to_string()),
        Action::Stop => play.stop().map_err(|reason| reason.to_string()),
        Action::Undo if play.undo() => Ok(()),
        Action::Undo => Err("there is no move to take back".to_owned()),
        Action::Restart => {
            play.restart();
            Ok(())
        }
    }
}

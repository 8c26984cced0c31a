//! The command by which the author plays against the winner. A play lasts until the document changes.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;
use tlsf_solver::queries::play::{Play, Unplayable};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{MessageType, Url};

use crate::lsp::from_proto::Target;
use crate::lsp::searches::Subject;
use crate::lsp::session::Session;
use crate::lsp::snapshot::off_thread;
use crate::lsp::to_proto::{self, failed};
use crate::search::synthesis::Synthesis;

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

pub async fn answer(session: &Arc<Session>, arguments: PlayArguments) -> Result<Value> {
    let PlayArguments { uri, action, words } = arguments;
    let subject = Subject::new(session, Target { uri, parameters: Default::default() })?;
    let (revision, lines) = (&subject.revision, subject.lines.clone());
    let mut held = revision.play.clone().lock_owned().await;
    if held.is_none() && action.is_none() {
        if !revision.is_current() {
            return Err(Error::content_modified());
        }
        *held = Some(begin(&subject).await?);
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

async fn begin(subject: &Subject) -> Result<Play> {
    let solved = subject
        .synthesize("Starting a play of", Synthesis::for_play(subject.source.clone()))
        .await?;
    if solved.unchecked.is_some() {
        let warning = "The circuit of this play is unchecked, since its check would take long.";
        subject.session.tell(MessageType::WARNING, warning.to_owned());
    }
    let subject = subject.clone();
    let beginning = off_thread(move || {
        let expanded = subject.source.clone().analyse().and_then(|it| Ok(it.specification()?));
        let specification = expanded.map_err(|refusal| subject.refusal(refusal))?;
        Play::new(specification, solved.opponent(), solved.winner).map_err(|reason| match reason {
            Unplayable::Misfit(reason) => failed(reason),
            Unplayable::Unconvertible(objection) => failed(objection.message),
        })
    });
    beginning.await?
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

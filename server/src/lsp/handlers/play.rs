//! The command by which the author plays against the winner.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::Value;
use tlsf_ltl::specification::Specification;
use tlsf_solver::queries::play::{IllegalMove, Unplayable};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{MessageType, Url};

use crate::lsp::from_proto::Target;
use crate::lsp::plays::{DocumentPlays, KeptPlay};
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
    Replay,
}

pub async fn answer(session: &Arc<Session>, arguments: PlayArguments) -> Result<Value> {
    let PlayArguments { uri, action, words } = arguments;
    let plays = session.plays.of(&uri);
    let subject = Subject::new(session, Target { uri, parameters: Default::default() })?;
    let mut plays = plays.lock_owned().await;
    if !plays.is_at(&subject.source) {
        let copy = subject.clone();
        let following = off_thread(move || {
            let specification = expand(&copy)?;
            let has_play = plays.follow(&copy.source, &specification);
            Ok((plays, (!has_play).then_some(specification)))
        });
        let unplayed;
        (plays, unplayed) = following.await??;
        if let Some(specification) = unplayed {
            if action.is_some() {
                return Err(failed("no play has begun since the specification last changed"));
            }
            plays.begin(begin(&subject, specification).await?);
        }
    }
    off_thread(move || act(&mut plays, action, &words, &subject)).await?
}

/// For the lens, in an editor whose plugin does not take the command.
pub fn advise_terminal(session: &Session) -> Value {
    let advice = "This editor has no view for a play. Run `tlsf play FILE` in a terminal.";
    session.tell(MessageType::INFO, advice.to_owned());
    Value::Null
}

fn expand(subject: &Subject) -> Result<Specification> {
    let analysis = subject.source.clone().analyse();
    let expanded = analysis.and_then(|it| Ok(it.with_source_texts(it.specification()?)));
    expanded.map_err(|refusal| subject.refusal(refusal))
}

async fn begin(subject: &Subject, specification: Specification) -> Result<KeptPlay> {
    if !subject.revision.is_current() {
        return Err(Error::content_modified());
    }
    let source = subject.source.clone();
    let solved =
        subject.synthesize("Starting a play of", Synthesis::for_play(source.clone())).await?;
    if solved.unchecked.is_some() {
        let warning = "The circuit of this play is unchecked, since its check would take long.";
        subject.session.tell(MessageType::WARNING, warning.to_owned());
    }
    let beginning =
        off_thread(move || KeptPlay::new(source, specification, solved.opponent(), solved.winner));
    beginning.await?.map_err(|reason| match reason {
        Unplayable::Misfit(reason) => failed(reason),
        Unplayable::Unconvertible(objection) => failed(objection.message),
    })
}

/// After an error, the play is as it was.
fn act(
    DocumentPlays { current, earlier }: &mut DocumentPlays,
    action: Option<Action>,
    words: &str,
    subject: &Subject,
) -> Result<Value> {
    let play = &mut current.as_mut().expect("a play has begun").play;
    let illegal = |reason: IllegalMove| failed(reason.to_string());
    match action {
        None => {}
        Some(Action::Move) => {
            play.make(&play.read_move(words).map_err(failed)?).map_err(illegal)?
        }
        Some(Action::Stop) => play.stop().map_err(illegal)?,
        Some(Action::Undo) if play.undo() => {}
        Some(Action::Undo) => return Err(failed("there is no move to take back")),
        Some(Action::Restart) => play.restart(),
        Some(Action::Replay) => match earlier {
            Some(earlier) => play.replay(&earlier.play),
            None => return Err(failed("there are no earlier moves to replay")),
        },
    }
    let offers_replay = earlier.is_some() && play.steps() == 0;
    Ok(to_proto::play(play, offers_replay, &subject.lines))
}

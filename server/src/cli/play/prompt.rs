//! The play at a terminal: a prompt with history and completion, and the diagram after each move.

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{CompletionType, Config, Context, Editor, Helper};
use tlsf_solver::queries::play::Play;

use super::dialogue::{Dialogue, Reaction};
use crate::cli::files::print_styled;
use crate::cli::{Failure, Outcome, report};

pub fn converse(mut dialogue: Dialogue) -> Outcome {
    let failure = |error| Failure::Usage(format!("cannot use the terminal: {error}"));
    let config = Config::builder().auto_add_history(true).completion_type(CompletionType::List);
    let mut editor: Editor<_, DefaultHistory> =
        Editor::with_config(config.build()).map_err(failure)?;
    editor.set_helper(Some(Vocabulary(dialogue.vocabulary())));
    print_styled("Name the signals to change, as in `a !b light=RED`; `help` says more.\n")?;
    print_styled(&outset(&dialogue.play))?;
    loop {
        let play = &dialogue.play;
        let prompt = if play.has_ended() {
            "ended> ".to_owned()
        } else {
            format!("step {}> ", play.steps())
        };
        let line = match editor.readline(&prompt) {
            Ok(line) => line,
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => return Ok(()),
            Err(error) => return Err(failure(error)),
        };
        match dialogue.react(&line) {
            Ok(Reaction::Quit) => return Ok(()),
            Ok(Reaction::Text(text)) => print_styled(&text)?,
            Ok(Reaction::Changed(what)) => {
                let columns = editor.dimensions().map_or(80, |(columns, _)| columns.into());
                let diagram = dialogue.play.diagram();
                let diagram = diagram.map(|it| format!("\n{}\n", it.text_of_last_steps(columns)));
                let (diagram, remarks) = (diagram.unwrap_or_default(), dialogue.remarks());
                print_styled(&format!("{diagram}{what}{remarks}{}", outset(&dialogue.play)))?;
            }
            Err(reason) => report::error(&reason),
        }
    }
}

/// What the person knows before the coming move.
fn outset(play: &Play) -> String {
    if play.has_ended() {
        return "\n".to_owned();
    }
    let (own, others) = (play.signals(play.person()), play.signals(play.person().opponent()));
    let opening = play.opening().map_or(String::new(), |opening| {
        let (step, opponent) = (play.steps(), play.opponent_name());
        format!("In step {step} the {opponent} sets {}.\n", opening.text(others))
    });
    format!("\n{opening}Enter alone sets {}.\n", play.standing_move().text(own))
}

struct Vocabulary(Vec<String>);

impl Completer for Vocabulary {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..cursor].rfind([' ', ',', '!', ':']).map_or(0, |at| at + 1);
        let words = self.0.iter().filter(|word| word.starts_with(&line[start..cursor]));
        Ok((start, words.cloned().collect()))
    }
}

impl Hinter for Vocabulary {
    type Hint = String;
}

impl Highlighter for Vocabulary {}
impl Validator for Vocabulary {}
impl Helper for Vocabulary {}

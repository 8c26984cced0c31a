//! Turns typed lines into moves and commands, and the play into text.

use clap::builder::styling::{AnsiColor, Style};
use tlsf_analysis::violated_lines;
use tlsf_solver::queries::play::{IllegalMove, Play, Remark};

use crate::lines::Lines;

const BLAME: Style = AnsiColor::Red.on_default().bold();

#[derive(Clone, Copy)]
enum PlayCommand {
    Undo,
    Restart,
    Stop,
    Show,
    Help,
    Quit,
}

const COMMANDS: [(&str, PlayCommand, &str); 6] = [
    ("undo", PlayCommand::Undo, "takes back the last move"),
    ("restart", PlayCommand::Restart, "goes back to step 0"),
    ("stop", PlayCommand::Stop, "ends the trace with the last step"),
    ("show", PlayCommand::Show, "shows the whole play, and all that it has broken"),
    ("help", PlayCommand::Help, "shows this"),
    ("quit", PlayCommand::Quit, "leaves, as do Ctrl-C and Ctrl-D"),
];

const MOVES: &str = "\
A line makes a step. Signals that it does not name keep their values.
  a  !a  r[1]  !r[1]   set a signal or a bit high or low; so do a=1 and r[1]=0
  r=100  r  !r         set a bus, bit 0 first; all high; all low
  light=RED  RED       choose a value of an enum
  count=3              set a number
A command can also start with `:`, and must if a signal has its name.
";

pub enum Reaction {
    /// The play is another now, as this says.
    Changed(String),
    Text(String),
    Quit,
}

pub struct Dialogue {
    pub play: Play,
    pub lines: Lines,
}

impl Dialogue {
    /// The error says what is wrong with the line, which has then changed nothing.
    pub fn react(&mut self, line: &str) -> Result<Reaction, String> {
        let line = line.trim();
        if line.starts_with('#') {
            return Ok(Reaction::Text(String::new()));
        }
        let word = line.strip_prefix(':').unwrap_or(line);
        let command = COMMANDS.iter().find(|command| command.0 == word);
        let illegal = |reason: IllegalMove| reason.to_string();
        let command = match (self.play.read_move(line), command) {
            (Ok(chosen), _) => {
                let step = self.play.steps();
                self.play.make(&chosen).map_err(illegal)?;
                let made = if self.play.steps() > step { self.step(step) } else { String::new() };
                return Ok(Reaction::Changed(made));
            }
            (Err(_), Some(command)) => command.1,
            (Err(_), None) if word != line => {
                return Err(format!("there is no command `{word}`; `:help` lists them"));
            }
            (Err(reason), None) => return Err(reason),
        };
        Ok(match command {
            PlayCommand::Undo if self.play.undo() => Reaction::Changed(self.position()),
            PlayCommand::Undo => return Err("there is no move to take back".to_owned()),
            PlayCommand::Restart => {
                self.play.restart();
                Reaction::Changed(self.position())
            }
            PlayCommand::Stop => {
                self.play.stop().map_err(illegal)?;
                Reaction::Changed(String::new())
            }
            PlayCommand::Show => Reaction::Text(self.history()),
            PlayCommand::Help => Reaction::Text(self.help()),
            PlayCommand::Quit => Reaction::Quit,
        })
    }

    fn position(&self) -> String {
        format!("Back before step {}.\n", self.play.steps())
    }

    fn step(&self, step: usize) -> String {
        let play = &self.play;
        let [own, other] = [play.person(), play.person().opponent()]
            .map(|player| play.move_in(step, player).text(play.signals(player)));
        let (own, other) =
            (format!("you set {own}"), format!("the {} sets {other}", play.opponent_name()));
        let (first, second) = if play.person_moves_first() { (own, other) } else { (other, own) };
        format!("Step {step}: {first}; {second}.\n")
    }

    pub fn remarks(&self) -> String {
        let remark = |Remark { text, conjuncts, blames_person, .. }| {
            let style = if blames_person { BLAME } else { Style::new() };
            let places = violated_lines(&conjuncts, |offset| self.lines.line_of(offset));
            format!("{style}{text}{style:#}\n{places}")
        };
        self.play.remarks().into_iter().map(remark).collect()
    }

    pub fn whole_diagram(&self) -> Option<String> {
        Some(self.play.diagram()?.text())
    }

    fn history(&self) -> String {
        let Some(mut text) = self.whole_diagram() else {
            let reason =
                if self.play.steps() == 0 { "has no step yet" } else { "is too large to show" };
            return format!("The play {reason}.\n");
        };
        for (step, violation) in self.play.broken() {
            let place =
                violated_lines(std::slice::from_ref(violation), |at| self.lines.line_of(at));
            text += &format!("Step {step} breaks {}", place.trim_start());
        }
        text
    }

    fn commands(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        let applies = |command| !matches!(command, PlayCommand::Stop) || self.play.person_stops();
        COMMANDS.into_iter().filter(move |it| applies(it.1)).map(|(name, _, effect)| (name, effect))
    }

    fn help(&self) -> String {
        let commands = self.commands().map(|(name, effect)| format!("  {name:20} {effect}\n"));
        MOVES.to_owned() + &String::from_iter(commands)
    }

    /// The words that a line can have.
    pub fn vocabulary(&self) -> Vec<String> {
        let mut words = Vec::from_iter(self.commands().map(|(name, _)| name.to_owned()));
        for signal in self.play.signals(self.play.person()) {
            let name = &signal.name;
            if signal.bounds.is_some() {
                words.push(format!("{name}="));
            } else if signal.values.is_empty() {
                words.push(name.to_string());
            }
            for value in &signal.values {
                words.extend([format!("{name}={}", value.name), value.name.to_string()]);
            }
        }
        words
    }
}

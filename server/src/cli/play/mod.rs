//! `tlsf play`: the game of a specification against its winner, in the terminal or from a script.

mod dialogue;
mod prompt;

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;

use tlsf_ltl::formula::basic_name;
use tlsf_ltl::specification::Specification;
use tlsf_solver::circuit::{Aig, Player};
use tlsf_solver::queries::play::{Play, Unplayable};

use super::files::print_styled;
use super::options::SpecificationOptions;
use super::solving::SolverOptions;
use super::verify::read_circuit;
use super::{Failure, Outcome, files, report};
use crate::encoding;
use crate::search::synthesis::Synthesis;
use dialogue::{Dialogue, Reaction};

const LONGEST_LINE: u64 = 1 << 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification
    file: PathBuf,
    /// A controller or counter-strategy in AIGER, to play against instead of the synthesized one
    circuit: Option<PathBuf>,
    #[command(flatten)]
    options: SpecificationOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

pub fn run(arguments: &Arguments) -> Outcome {
    if arguments.circuit.iter().chain([&arguments.file]).any(|it| files::is_standard_stream(it)) {
        return Err(Failure::Usage("stdin is for the moves, so name a file".to_owned()));
    }
    let file = arguments.options.read(&arguments.file)?;
    let name = &file.name;
    let (circuit_name, circuit, winner) = match &arguments.circuit {
        Some(path) => {
            let (circuit_name, circuit) = read_circuit(path, file.source.limits.file_size.into())?;
            (circuit_name, circuit, None)
        }
        None => {
            let solved = arguments.solver.solve(&file, Synthesis::for_play(file.source.clone()))?;
            if solved.unchecked.is_some() {
                report::warning("the circuit is unchecked, since its check would take long");
            }
            ("the solver's circuit".to_owned(), solved.opponent(), Some(solved.winner))
        }
    };
    let analysis = file.source.clone().analyse().map_err(|refusal| file.refuse(refusal))?;
    let specification = analysis.specification().map_err(|errors| file.refuse(errors.into()))?;
    let specification = analysis.with_source_texts(specification);
    let (play, heading) = match winner {
        Some(winner) => {
            let verdict = if winner == Player::Controller { "realizable" } else { "unrealizable" };
            (Play::new(specification, circuit, winner), format!("{name} is {verdict}."))
        }
        None => {
            file.report().show(&analysis.doubts());
            let heading = format!("You play against {circuit_name}, which is not checked.");
            (against_either(specification, circuit), heading)
        }
    };
    let play = play.map_err(|reason| match reason {
        Unplayable::Unconvertible(objection) => {
            file.refuse(vec![analysis.locate(objection)].into())
        }
        Unplayable::Misfit(reason) => {
            Failure::Usage(format!("{circuit_name} does not fit {name}: {reason}"))
        }
    })?;

    print_styled(&format!("{heading}\n{}\n", play.introduction()))?;
    let dialogue = Dialogue { play, lines: file.report().lines };
    if io::stdin().is_terminal() && io::stdout().is_terminal() {
        prompt::converse(dialogue)
    } else {
        follow_script(dialogue)
    }
}

/// The symbols of a circuit tell whom it plays.
fn against_either(specification: Specification, circuit: Aig) -> Result<Play, Unplayable> {
    let is_input = |symbol: &str| {
        specification.inputs.iter().any(|signal| {
            signal.bits().any(|bit| basic_name(&signal.name, bit).eq_ignore_ascii_case(symbol))
        })
    };
    let writes_inputs = circuit.outputs.first().is_none_or(|(symbol, _)| is_input(symbol));
    match Play::new(specification.clone(), circuit.clone(), Player::Controller) {
        Err(_) if writes_inputs => Play::new(specification, circuit, Player::Environment),
        controller => controller,
    }
}

/// A line that is no move ends the script, since every later step would be another than meant.
fn follow_script(mut dialogue: Dialogue) -> Outcome {
    let (mut stdin, mut number) = (io::stdin().lock(), 0);
    let fault = |number: usize, reason: &str| {
        Failure::Usage(format!("line {number} of the moves: {reason}"))
    };
    'script: loop {
        let text = next_lines(&mut stdin).map_err(|reason| fault(number + 1, &reason))?;
        if text.is_empty() {
            break;
        }
        for line in text.lines() {
            number += 1;
            if dialogue.play.has_ended() && line.trim().is_empty() {
                continue;
            }
            match dialogue.react(line).map_err(|reason| fault(number, &reason))? {
                Reaction::Quit => break 'script,
                Reaction::Text(text) => print_styled(&text)?,
                Reaction::Changed(what) => print_styled(&(what + &dialogue.remarks()))?,
            }
        }
    }
    print_styled(&dialogue.whole_diagram().map_or(String::new(), |diagram| format!("\n{diagram}")))
}

/// One line, so that a program can wait for the answer to each move. UTF-16 cannot be cut at the
/// byte of a line feed, and comes whole.
fn next_lines(script: &mut impl BufRead) -> Result<String, String> {
    let (mut script, mut bytes) = (script.take(LONGEST_LINE), Vec::new());
    script.read_until(b'\n', &mut bytes).map_err(|error| files::reason(&error))?;
    if bytes.contains(&0) || bytes.starts_with(b"\xff\xfe") {
        script.read_to_end(&mut bytes).map_err(|error| files::reason(&error))?;
    }
    if script.limit() == 0 {
        return Err("it is too long".to_owned());
    }
    Ok(encoding::decode(bytes, false)?.0)
}

//! `tlsf play`: the game of a specification against its winner, in the terminal or from a script.

mod prompt;
mod session;

use std::io::{self, BufRead, IsTerminal, Read, Write};
use std::path::PathBuf;

use tlsf_ltl::formula::basic_name;
use tlsf_ltl::specification::Specification;
use tlsf_solver::aiger::Aig;
use tlsf_solver::play::{Play, Unplayable};
use tlsf_solver::synthesis::Player;
use tlsf_solver::verification::Role;

use super::options::{Opened, SpecificationOptions};
use super::synth::{NoVerdict, Solution, SolverOptions, check_within, expand};
use super::verify::read_circuit;
use super::watchdog::Watchdog;
use super::{Failure, Outcome, files, report};
use crate::circuits::{LONGEST_CHECK_FOR_PLAY, role_of};
use crate::lines::{Lines, Unit};
use session::{Reaction, Session};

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
        return Err(Failure::Call("stdin is for the moves, so name a file".to_owned()));
    }
    let watchdog = Watchdog::start(arguments.solver.allowance())?;
    let give_up = |limit| Err(NoVerdict::Exhausted(limit).report());
    let (Opened { name, analysis }, specification) =
        expand(&arguments.file, &arguments.options, &watchdog, give_up)?;
    let refuse = |objection| report::refuse(&name, analysis, &[analysis.locate(objection)]);
    let (circuit_name, play, heading) = match &arguments.circuit {
        Some(path) => {
            let (circuit_name, circuit) = read_circuit(path, analysis.limits().file_size.into())?;
            let heading = format!("You play against {circuit_name}, which is not checked.");
            (circuit_name, against_either(specification, circuit), heading)
        }
        None => {
            watchdog.enter("solving", give_up);
            let solved = winning_circuit(&specification, &arguments.solver, &watchdog);
            watchdog.leave();
            let (circuit, role) = solved.map_err(|reason| match reason {
                NoVerdict::Refused(objection) => refuse(objection),
                reason => reason.report(),
            })?;
            let verdict = if role == Role::Controller { "realizable" } else { "unrealizable" };
            let play = Play::new(specification, circuit, role);
            ("the solver's circuit".to_owned(), play, format!("{name} is {verdict}."))
        }
    };
    drop(watchdog);
    let play = play.map_err(|reason| match reason {
        Unplayable::Unconvertible(objection) => refuse(objection),
        Unplayable::Misfit(reason) => {
            Failure::Call(format!("{circuit_name} does not fit {name}: {reason}"))
        }
    })?;

    let session = Session::new(play, Lines::new(analysis.text().clone(), Unit::Characters));
    print(&format!("{heading}\n{}", session.introduction()))?;
    if io::stdin().is_terminal() && io::stdout().is_terminal() {
        prompt::converse(session)
    } else {
        follow_script(session)
    }
}

fn winning_circuit(
    specification: &Specification,
    solver: &SolverOptions,
    watchdog: &Watchdog,
) -> Result<(Aig, Role), NoVerdict> {
    let both = vec![Player::Controller, Player::Environment];
    let Solution { winner, circuit } = solver.solve(specification, both, watchdog)?;
    let (circuit, role) = (circuit.expect("it was asked for"), role_of(winner));
    let budget = watchdog.budget_for_part(LONGEST_CHECK_FOR_PLAY);
    match check_within(specification, &circuit, role, &budget, watchdog.allowance) {
        Ok(()) => {}
        Err(NoVerdict::Exhausted(_)) => {
            watchdog.leave();
            report::warning("the circuit is unchecked, since its check would take long");
        }
        Err(fault) => return Err(fault),
    }
    Ok((circuit, role))
}

/// The symbols of a circuit tell whom it plays.
fn against_either(specification: Specification, circuit: Aig) -> Result<Play, Unplayable> {
    let is_input = |symbol: &str| {
        specification.inputs.iter().any(|signal| {
            signal.bits().any(|bit| basic_name(&signal.name, bit).eq_ignore_ascii_case(symbol))
        })
    };
    let writes_inputs = circuit.outputs.first().is_none_or(|(symbol, _)| is_input(symbol));
    match Play::new(specification.clone(), circuit.clone(), Role::Controller) {
        Err(_) if writes_inputs => Play::new(specification, circuit, Role::CounterStrategy),
        controller => controller,
    }
}

/// A line that is no move ends the script, since every later step would be another than meant.
fn follow_script(mut session: Session) -> Outcome {
    let (mut stdin, mut line) = (io::stdin().lock(), Vec::new());
    for number in 1.. {
        line.clear();
        let fault = |reason: String| Failure::Call(format!("line {number} of the moves: {reason}"));
        let read = stdin.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line);
        match read.map_err(|error| fault(files::reason(&error)))? as u64 {
            0 => break,
            LONGEST_LINE => return Err(fault("it is too long".to_owned())),
            _ => {}
        }
        match session.react(&String::from_utf8_lossy(&line)).map_err(fault)? {
            Reaction::Quit => break,
            Reaction::Text(text) => print(&text)?,
            Reaction::Changed(what) => print(&(what + &session.remarks()))?,
        }
    }
    print(&session.whole_diagram().map_or(String::new(), |diagram| format!("\n{diagram}")))
}

/// Drops the colours where they are not wanted.
fn print(text: &str) -> Outcome {
    let mut out = anstream::stdout();
    let written = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    written.map_err(|error| files::write_failure("the output", &error))
}

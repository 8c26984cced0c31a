//! `tlsf synth`: whether a controller exists, and the circuit of the winner.

use std::path::PathBuf;
use std::time::Instant;

use tlsf_analysis::{Caveat, Examined, Realizability};
use tlsf_solver::circuit::{EndSignal, Player};
use tlsf_solver::{Allowance, Halt};

use super::circuit_options::{CircuitOutput, GameOptions};
use super::files::{despite_closed_pipe, print_verdict};
use super::options::{NamedSource, SpecificationOptions};
use super::outputs::{self, Output};
use super::solving::{SolverOptions, Terminal};
use super::{Failure, Outcome, interrupt, report};
use crate::search::EXPLANATION_TIME;
use crate::search::jobs::Explanation;
use crate::search::synthesis::{Synthesis, Synthesized};

#[derive(clap::Args)]
pub struct Arguments {
    /// The specification, or - for stdin
    file: PathBuf,
    /// Stop at the verdict
    #[arg(long, conflicts_with_all = ["counter_strategy", "output"])]
    realizability: bool,
    /// If the file is unrealizable, give the circuit of the environment
    #[arg(long)]
    counter_strategy: bool,
    #[command(flatten)]
    circuit: CircuitOutput,
    /// Make this true in each step where the strategy can, such as '!fan'; may be repeated, the strongest first
    #[arg(long, value_name = "EXPR")]
    prefer: Vec<String>,
    /// The output by which a controller ends a finite trace
    #[arg(long, value_enum, value_name = "SIGNAL", default_value_t = EndSignalName::Alive)]
    end_signal: EndSignalName,
    /// Leave out the line with the verdict, which the exit code tells too
    #[arg(long)]
    quiet: bool,
    #[command(flatten)]
    game: GameOptions,
    #[command(flatten)]
    options: SpecificationOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EndSignalName {
    /// __SigAlive__ is high in the steps of the trace, as in Spot
    Alive,
    /// __seqdone__ rises in the last step, as SYNTCOMP wants
    Seqdone,
}

pub fn run(arguments: &Arguments) -> Outcome {
    if arguments.solver.is_spot() && !arguments.prefer.is_empty() {
        return Err(Failure::Usage("only the built-in solver follows `--prefer`".to_owned()));
    }
    let output = arguments.circuit.path();
    let circuits = match (arguments.realizability, arguments.counter_strategy) {
        (true, _) => vec![],
        (false, false) => vec![Player::Controller],
        (false, true) => Player::BOTH.to_vec(),
    };
    if !circuits.is_empty() {
        arguments.circuit.check(&arguments.file)?;
    }

    let (allowance, started) = (arguments.solver.allowance(), Instant::now());
    let time_left = || allowance.time.saturating_sub(started.elapsed());
    let quiet = arguments.quiet;
    let spoken = move |line: &'static str| if quiet { "" } else { line };
    let unknown = move || print_verdict(spoken("UNKNOWN\n"), Err(Failure::Undecided));
    let give_up = move || {
        report::note(&report::with_raising_flag(&allowance.reason(Halt::OutOfTime)));
        unknown()
    };
    let read = || Ok(arguments.game.applied_to(arguments.options.read(&arguments.file)?));
    let file = interrupt::within(allowance.time, give_up, read)?;
    let job = Synthesis {
        circuits,
        preferences: arguments.prefer.clone(),
        end_signal: match arguments.end_signal {
            EndSignalName::Alive => EndSignal::Alive,
            EndSignalName::Seqdone => EndSignal::Done,
        },
        examined: Some(Examined::Circuit),
        ..Synthesis::of_controller(file.source.clone(), arguments.circuit.style())
    };
    let Synthesized { winner, circuit, unchecked, caveat } =
        match arguments.solver.solve(&file, job) {
            Err(Failure::Undecided) => return unknown(),
            solved => solved?,
        };
    let (line, verdict) = match winner {
        Player::Controller => (spoken("REALIZABLE\n"), Ok(())),
        Player::Environment => (spoken("UNREALIZABLE\n"), Err(Failure::Specification)),
    };
    if let Some(cause) = unchecked {
        let cause = report::with_raising_flag(&cause);
        report::warning(&format!("the circuit is unchecked: during its check, {cause}"));
    }
    if arguments.solver.is_spot() && circuit.is_none() {
        report::note("the verdict is Spot's, and unchecked: only a circuit can be checked");
    }
    if let Some(caveat) = caveat {
        let advice = match caveat {
            Caveat::Flaw(_) => "`tlsf check --logic` shows the lines",
            Caveat::CircuitBreaksAssumptions => "`tlsf test` shows how",
            Caveat::BreakableComponent | Caveat::CircuitBreaksComponent => {
                "guarantee what the component assumes"
            }
        };
        report::warning(&format!("{}; {advice}", caveat.consequence()));
    }
    let outcome = match circuit {
        Some(Ok(text)) => {
            let first = Output::new(None, |out| out.write_all(line.as_bytes()));
            let second = Output::new(output, |out| out.write_all(&text));
            let written = outputs::write_in_time(output, time_left(), [first, second]);
            despite_closed_pipe(written).and(verdict)
        }
        Some(Err(refusal)) => print_verdict(line, Err(Failure::Usage(refusal))),
        None => {
            if let Some(path) = output {
                report::note(&format!(
                    "there is no controller, so {} is not written",
                    path.display()
                ));
            }
            print_verdict(line, verdict)
        }
    };
    if matches!(outcome, Err(Failure::Specification)) && !arguments.realizability {
        show_cores(&file, Allowance { time: EXPLANATION_TIME.min(time_left()), ..allowance });
    }
    outcome
}

fn show_cores(file: &NamedSource, allowance: Allowance) {
    let job = Explanation { source: file.source.clone(), only_cores: true };
    let found = Terminal::new(allowance).supervisor().explanation(&job, Default::default(), |_| {});
    match found {
        Ok(findings) if findings.verdict == Realizability::Undecided => {
            report::note("no core was found within the budgets");
        }
        Ok(findings) if !findings.diagnostics.is_empty() => {
            file.report().show(&findings.diagnostics);
            report::note(
                "`tlsf check --realizability` shows how the environment wins, and repairs",
            );
        }
        _ => {}
    }
}

//! From a file to its verdict and the text of a checked circuit, for `synth`, exports and plays.

use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use tlsf_analysis::{Analysis, Caveat, Diagnostic, Examined};
use tlsf_ltl::export::operator;
use tlsf_ltl::formula::{Formula, Op};
use tlsf_ltl::specification::Specification;
use tlsf_ltl::wording::excerpt;
use tlsf_solver::circuit::{
    Aig, CircuitFormat, CircuitRole, CircuitStyle, ComponentLogic, EndSignal, Player,
    export_circuit,
};
use tlsf_solver::synthesis::methods::{BUILT_IN, Entrant, OutsideSolver};
use tlsf_solver::synthesis::{Milestone, Request, Solution, WinningCircuit, solve};
use tlsf_solver::{Allowance, Budget, Halt};

use super::worker::announce;
use super::{Job, Refusal, Source, Supervisor, halt_or_refusal, reason, spot};

/// A person is waiting, and each play is judged by the specification anyway.
const LONGEST_CHECK_FOR_PLAY: Duration = Duration::from_secs(3);
/// The search for a flaw in the assumptions gets this part of the budget, and after a bare verdict
/// so little that nobody notices.
const FLAW_SHARE: u32 = 10;
const LONGEST_FLAW_SEARCH_FOR_VERDICT: Duration = Duration::from_millis(50);

#[derive(Serialize, Deserialize)]
pub struct Synthesis {
    pub source: Source,
    /// The players whose circuit is wanted if they win.
    pub circuits: Vec<Player>,
    pub style: CircuitStyle,
    /// Formulas about one step, the strongest first.
    pub preferences: Vec<String>,
    pub end_signal: EndSignal,
    pub check_time: Duration,
    pub jobs: usize,
    pub by_spot: bool,
    /// `None` if no caveat is wanted.
    pub examined: Option<Examined>,
}

impl Synthesis {
    /// With one job, the same circuit is found every time.
    pub fn of_controller(source: Source, style: CircuitStyle) -> Synthesis {
        Synthesis {
            source,
            circuits: vec![Player::Controller],
            style,
            preferences: Vec::new(),
            end_signal: EndSignal::Alive,
            check_time: Duration::MAX,
            jobs: 1,
            by_spot: false,
            examined: None,
        }
    }

    pub fn for_play(source: Source) -> Synthesis {
        let style = CircuitStyle { format: CircuitFormat::AsciiAiger, module: None };
        let job = Synthesis::of_controller(source, style);
        Synthesis { circuits: Player::BOTH.to_vec(), check_time: LONGEST_CHECK_FOR_PLAY, ..job }
    }
}

#[derive(Serialize, Deserialize)]
pub enum SynthesisUpdate {
    /// That the file may not say what its author meant.
    Warnings(Vec<Diagnostic>),
    Verdict(Player),
    Circuit(Result<Vec<u8>, String>),
    Halted(Halt),
    /// All that was asked for is found and checked.
    Solved,
    Caveat(Caveat),
}

pub struct Synthesized {
    pub winner: Player,
    /// If the winner's was asked for: its text, or why the format does not take it.
    pub circuit: Option<Result<Vec<u8>, String>>,
    /// Why the check of the circuit ended early.
    pub unchecked: Option<String>,
    pub caveat: Option<Caveat>,
}

impl Synthesized {
    /// After [`Synthesis::for_play`].
    pub fn opponent(&self) -> Aig {
        let text = self.circuit.as_ref().and_then(|text| text.as_ref().ok());
        Aig::read(text.expect("it was asked for, as AIGER")).expect("we wrote it")
    }
}

impl Supervisor<'_> {
    /// The inner error says why there is no result, with the verdict if that is known.
    pub fn synthesize(
        self,
        job: &Synthesis,
        mut warn: impl FnMut(&[Diagnostic]),
    ) -> Result<Result<Synthesized, String>, Refusal> {
        let (mut winner, mut circuit, mut halted) = (None, None, None);
        let (mut is_solved, mut caveat) = (false, None);
        let stopped = self.run(job, |update| match update {
            SynthesisUpdate::Warnings(warnings) => warn(&warnings),
            SynthesisUpdate::Verdict(player) => winner = Some(player),
            SynthesisUpdate::Circuit(text) => circuit = Some(text),
            SynthesisUpdate::Halted(halt) => halted = Some(halt),
            SynthesisUpdate::Solved => is_solved = true,
            SynthesisUpdate::Caveat(found) => caveat = Some(found),
        })?;
        let cause =
            halted.or(stopped.filter(|_| !is_solved)).map(|halt| reason(self.allowance, halt));
        Ok(match (winner, cause) {
            (None, cause) => Err(cause.unwrap_or_default()),
            (Some(winner), Some(cause)) if circuit.is_none() && job.circuits.contains(&winner) => {
                Err(format!("{}, but while its circuit was built, {cause}", verdict(winner)))
            }
            (Some(winner), cause) => {
                let unchecked = if circuit.is_some() { cause } else { None };
                Ok(Synthesized { winner, circuit, unchecked, caveat })
            }
        })
    }
}

fn verdict(winner: Player) -> &'static str {
    match winner {
        Player::Controller => "the specification is realizable",
        Player::Environment => "the specification is unrealizable",
    }
}

fn preference(
    text: &str,
    analysis: &Analysis,
    specification: &mut Specification,
) -> Result<Formula, Refusal> {
    let refusal =
        |fault: String| Refusal::Usage(format!("the preference `{}` {fault}", excerpt(text)));
    let formula = analysis.extra_formula(text, specification).map_err(|errors| {
        let messages = Vec::from_iter(errors.into_iter().map(|error| error.message));
        refusal(format!("has an error: {}", messages.join("; ")))
    })?;
    let arena = &specification.arena;
    let mut operators =
        arena.reachable([formula]).into_iter().filter_map(|it| operator(arena.node(it)));
    match operators.find(|op| op.is_future()) {
        Some(op) => {
            let written =
                if op == Op::Next { "`X` or `next`".into() } else { format!("`{}`", op.symbol()) };
            Err(refusal(format!("must speak of one step, but looks ahead with {written}")))
        }
        None => Ok(formula),
    }
}

impl Synthesis {
    /// Reports whether the controller wins only through a flaw of the assumptions.
    fn check_assumptions(
        &self,
        analysis: &Analysis,
        specification: &Specification,
        circuit: WinningCircuit,
        budget: &Budget,
    ) {
        let Some(examined) = self.examined else { return };
        announce("checking the assumptions");
        let mut time = budget.allowance().time / FLAW_SHARE;
        if self.circuits.is_empty() {
            time = time.min(LONGEST_FLAW_SEARCH_FOR_VERDICT);
        }
        let circuit = match &circuit {
            WinningCircuit::Checked(circuit) => Some(circuit),
            _ => None,
        };
        let search = || analysis.caveat(specification, circuit, examined, budget);
        if let Some(caveat) = budget.for_at_most(time, search) {
            Self::report(SynthesisUpdate::Caveat(caveat));
        }
    }
}

impl Job for Synthesis {
    type Update = SynthesisUpdate;

    fn run(self, budget: &Budget) -> Result<(), Refusal> {
        let (started, allowance) = (Instant::now(), budget.allowance());
        announce("expanding");
        let analysis = self.source.clone().analyse()?;
        let mut specification = analysis.specification()?;
        let evaluate = |text: &String| preference(text, &analysis, &mut specification);
        let preferences = self.preferences.iter().map(evaluate).collect::<Result<Vec<_>, _>>()?;

        Self::report(SynthesisUpdate::Warnings(analysis.doubts()));

        announce("solving");
        let observer = &|milestone: Milestone| match milestone {
            Milestone::Verdict(winner) => {
                Self::report(SynthesisUpdate::Verdict(winner));
                if self.circuits.contains(&winner) {
                    announce(&format!("{}; building its circuit", verdict(winner)));
                }
            }
            // The text comes before the check, so that it is at hand if a budget runs out in that.
            Milestone::Circuit(winner, circuit) => {
                let time = allowance.time.saturating_sub(started.elapsed());
                let budget = &Budget::new(Allowance { time, ..allowance }, &|| false);
                let circuit = ComponentLogic::of(&specification).hidden_in(circuit, winner);
                let role = CircuitRole::Strategy(winner);
                let text = export_circuit(&circuit, &specification, role, &self.style, budget);
                Self::report(SynthesisUpdate::Circuit(text));
                announce(&format!("{}; checking its circuit", verdict(winner)));
            }
        };
        let outside = [Entrant { method: &OutsideSolver(spot::solve), share: 1 }];
        let methods = if self.by_spot { &outside[..] } else { &BUILT_IN };
        let request = Request {
            preferences: &preferences,
            end_signal: self.end_signal,
            circuits: &self.circuits,
            check_time: self.check_time,
            shrinks: !self.by_spot,
            methods,
            decomposes: !self.by_spot,
            jobs: self.jobs,
            observer,
        };
        match solve(&specification, request, budget) {
            Err(unsolved) => {
                Self::report(SynthesisUpdate::Halted(halt_or_refusal(unsolved, &analysis)?))
            }
            Ok(Solution {
                circuit: WinningCircuit::Unfinished(halt) | WinningCircuit::Unchecked(_, halt),
                ..
            }) => Self::report(SynthesisUpdate::Halted(halt)),
            Ok(Solution { winner, circuit }) => {
                Self::report(SynthesisUpdate::Solved);
                if winner == Player::Controller {
                    self.check_assumptions(&analysis, &specification, circuit, budget);
                }
            }
        }
        // The process ends now, which frees them faster.
        std::mem::forget((analysis, specification));
        Ok(())
    }
}

//! Why a test has failed, and the trace or play that shows it. The evaluator confirms each.

use tlsf_ltl::formula::{Arena, Binary, Formula, Unary};
use tlsf_ltl::trace::{Diagram, Trace};

use super::stuck::HeldValue;
use super::{CorneringGame, SanityCheck, Tester};
use crate::budget::Halt;
use crate::circuit::Player;
use crate::prover::formulas::atoms_of;
use crate::prover::trace_minimization::{minimize_trace, roll_up};
use crate::prover::{ProofContext, Satisfiability};
use crate::queries::activity::{changes, grant_wishes};
use crate::queries::conflict::{Conflict, conflict_with_condition};
use crate::queries::explanation::{Winner, realizable};
use crate::queries::satisfiability::is_assumption;
use crate::verification::diagram;

/// The effort for making a trace more telling: a fraction of a second.
const WISH_EFFORT: u64 = 1 << 21;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub cause: Cause,
    /// `None` if the cause has none, and an error if the search for it ended early.
    pub witness: Option<Result<Witness, Halt>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Cause {
    NoTrace,
    NoController,
    /// By these conjuncts. There may be none.
    RuledOut(Conflict),
    /// A trace satisfies what should be forbidden.
    Allowed,
    /// A controller avoids what it should cover.
    Avoided {
        keeps_assumptions: bool,
    },
    /// The bits of the output that a controller can hold.
    Held(Vec<bool>),
    Gap {
        /// The witness shows the output change in such a step.
        jumps: bool,
        /// False if no controller would be left once the output must keep its value there.
        can_stay: bool,
    },
    /// The assumption that fails in the play, if there is one.
    Cornered(Option<usize>),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Witness {
    pub diagram: Diagram,
    /// In which the fault shows, or from which on.
    pub step: usize,
}

impl Tester<'_> {
    /// The check is known to have one.
    pub(super) fn fault(&mut self, check: &SanityCheck) -> Fault {
        let bare = |cause| Fault { cause, witness: None };
        let (cause, shown) = match *check {
            SanityCheck::Allow(formula) => return bare(self.ruled_out(formula)),
            SanityCheck::Forbid(_) if self.is_contradictory => return bare(Cause::NoTrace),
            SanityCheck::Cover(_) if self.is_realizable == Some(false) => {
                return bare(Cause::NoController);
            }
            SanityCheck::Forbid(formula) => {
                (Cause::Allowed, self.short_trace(formula, &[]).map(|trace| (trace, 0)))
            }
            SanityCheck::Cover(formula) => {
                let avoided = self.specification.arena.unary(Unary::Not, formula);
                let play = self.play(avoided);
                let keeps_assumptions = play.as_ref().map_or(true, |play| play.1);
                (Cause::Avoided { keeps_assumptions }, play.map(|play| (play.0, 0)))
            }
            SanityCheck::Vacuous { triggered: formula, .. }
            | SanityCheck::Unreachable { reached: formula, .. } => {
                let (cause, wishes) = (self.ruled_out(formula), self.busy_inputs());
                (cause, self.short_trace(Formula::TRUE, &wishes).map(|trace| (trace, 0)))
            }
            SanityCheck::Stuck { .. } => unreachable!("its fault comes with a value"),
            SanityCheck::MissingCase { gap, stays, .. } => self.gap(gap, stays),
            SanityCheck::BreakableLater => {
                let play = CorneringGame::after_sound_steps(&self.specification, self.budget)
                    .and_then(|game| game.play(self.budget))
                    .and_then(|play| Ok((self.broken_assumption(&play.0)?, play)));
                (Cause::Cornered(play.as_ref().ok().map(|it| it.0)), play.map(|it| it.1))
            }
        };
        self.illustrated(cause, shown)
    }

    pub(super) fn held(&mut self, value: HeldValue) -> Fault {
        let goal = self.for_good(value.formula);
        let stays = self.specification.arena.unary(Unary::Globally, value.formula);
        let play = self.play(goal).and_then(|(trace, _)| self.with_first_step(trace, stays));
        self.illustrated(Cause::Held(value.bits), play)
    }

    fn illustrated(&self, cause: Cause, shown: Result<(Trace, usize), Halt>) -> Fault {
        let witness = shown.and_then(|(trace, step)| {
            let diagram = diagram(&self.specification, &self.specification.arena, &trace)?;
            Ok(Witness { diagram, step })
        });
        Fault { cause, witness: Some(witness) }
    }

    fn ruled_out(&self, formula: Formula) -> Cause {
        let (context, formulas, last) =
            (self.context(), self.claims_and(formula), self.claims.len());
        Cause::RuledOut(match context.decide(&formulas) {
            Ok(Satisfiability::Contradiction(blamed)) => {
                conflict_with_condition(context, &formulas, last, blamed).0
            }
            _ => Conflict { conjuncts: Vec::from_iter(0..last), minimal: false },
        })
    }

    fn gap(&mut self, gap: Formula, stays: Formula) -> (Cause, Result<(Trace, usize), Halt>) {
        let arena = &mut self.specification.arena;
        let moves = arena.unary(Unary::Not, stays);
        let jump = arena.binary(Binary::And, gap, moves);
        let jumped = arena.unary(Unary::Finally, jump);
        let mended = arena.over(Unary::Globally, Binary::Implies, gap, stays);
        let jumps = matches!(self.trace_with(jumped), Ok(Some(_)));
        let step = if jumps { jump } else { gap };
        let occurs = self.specification.arena.unary(Unary::Finally, step);
        let shown =
            self.short_trace(occurs, &[]).and_then(|trace| self.with_first_step(trace, step));
        let can_stay = self.is_realizable != Some(true)
            || realizable(self.game_with(mended), self.budget) != Ok(false);
        (Cause::Gap { jumps, can_stay }, shown)
    }

    /// Adds the first step in which the formula holds, which it must do in some.
    fn with_first_step(&mut self, trace: Trace, formula: Formula) -> Result<(Trace, usize), Halt> {
        let (mut step, mut shifted) = (0, formula);
        while !self.context().satisfies(&trace, &[shifted])? {
            (step, shifted) = (step + 1, self.specification.arena.unary(Unary::Next, shifted));
        }
        Ok((trace, step))
    }

    /// The file is known to have a trace with the formula.
    fn short_trace(&mut self, formula: Formula, wishes: &[Formula]) -> Result<Trace, Halt> {
        let mut trace = self.trace_with(formula)?.ok_or(Halt::Unconfirmed)?;
        polish(self.context(), self.claims_and(formula), wishes, &mut trace);
        Ok(trace)
    }

    /// For each input, that it changes: again and again, if the trace has no end.
    fn busy_inputs(&mut self) -> Vec<Formula> {
        let (is_finite, specification) = (self.specification.is_finite(), &mut self.specification);
        let mut atoms = Vec::new();
        for signal in &specification.inputs {
            let bits = atoms_of(&mut specification.arena, [signal]);
            // A number changes with its highest bit.
            let skipped = if signal.bounds.is_some() { bits.len() - 1 } else { 0 };
            atoms.extend(&bits[skipped..]);
        }
        let once = changes(&mut specification.arena, &atoms);
        let for_ever = |change| specification.arena.unary(Unary::Globally, change);
        if is_finite { once } else { once.into_iter().map(for_ever).collect() }
    }

    /// A play of a controller that also guarantees the formula, and whether it keeps the assumptions.
    fn play(&mut self, formula: Formula) -> Result<(Trace, bool), Halt> {
        let wishes = self.busy_inputs();
        let winner = Winner::of(self.game_with(formula), Player::Controller, self.budget)?;
        let (mut arena, plays) = winner.plays();
        let assumed = self.assumptions().map(|at| self.claims[at]);
        let assumed = arena.fold(Binary::And, assumed);
        let broken = arena.unary(Unary::Not, assumed);
        let context = ProofContext { arena: &arena, ..self.context() };
        for (outcome, keeps_assumptions) in
            [(self.claims_and(formula), true), (vec![broken], false)]
        {
            let required = [&plays[..], &outcome].concat();
            if let Some(mut trace) = context.common_trace(&required)? {
                polish(context, required, &wishes, &mut trace);
                self.drop_latches(&arena, &mut trace);
                return Ok((trace, keeps_assumptions));
            }
        }
        Err(Halt::Unconfirmed)
    }

    /// `arena` extends that of the specification.
    fn drop_latches(&self, arena: &Arena, trace: &mut Trace) {
        let own = &self.specification.arena;
        for high in &mut trace.steps {
            high.retain(|atom| own.find_symbol(arena.name(atom.symbol)).is_some());
        }
        roll_up(trace);
    }

    fn assumptions(&self) -> impl Iterator<Item = usize> {
        (0..self.claims.len()).filter(|&at| is_assumption(self.specification.conjuncts[at].section))
    }

    fn broken_assumption(&self, trace: &Trace) -> Result<usize, Halt> {
        let holds = self.context().evaluate(trace, &self.claims)?;
        self.assumptions().find(|&at| !holds[at]).ok_or(Halt::Unconfirmed)
    }
}

/// Makes a trace of the required formulas short, with as many of the wishes as it can have.
pub(super) fn polish(
    context: ProofContext,
    mut required: Vec<Formula>,
    wishes: &[Formula],
    trace: &mut Trace,
) {
    _ = context.budget.grant(WISH_EFFORT, || {
        grant_wishes(context, wishes, &mut required, trace);
        Ok(())
    });
    minimize_trace(context, &required, trace);
}

//! How the environment wins: one lasso of inputs that defeats every controller, or else a play.
//!
//! The search is guided by counterexamples. The prover either shows that no outputs meet the core
//! on a lasso, or gives such outputs; these refute later lassos cheaply, and the counter-strategy's
//! answer to them is the next lasso to try.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::{Arena, Atom, Formula, Unary};
use tlsf_ltl::semantics::Sections;
use tlsf_ltl::trace::Trace;

use super::bisection::first_failure;
use super::plays::{Run, Winner};
use super::{Explainer, has, lasso};
use crate::budget::{Budget, Halt};
use crate::circuit::Player;
use crate::prover::ProofContext;
use crate::prover::formulas::{atoms_in, atoms_of};
use crate::prover::trace_minimization::roll_up;
use crate::queries::bad_prefix::unrefuted;

/// How often the counter-strategy is asked for a lasso. Its answers get longer each time, and a
/// long attack explains little.
const ROUNDS: usize = 8;
/// All lassos are tried that have at most so many steps and values: a few thousand, most of which a
/// known defence refutes without a proof.
const MOST_ENUMERATED_STEPS: usize = 4;
const MOST_ENUMERATED_VALUES: usize = 9;
/// The counter-strategy also meets so many random lassos, of up to so many steps. Each candidate
/// repair is evaluated on all these plays, which spares most of them a game.
const SAMPLES: usize = 24;
const SAMPLE_STEPS: usize = 5;

/// What is known of how the environment beats a core.
#[derive(Default)]
pub struct Evidence {
    pub run: Option<Run>,
    /// Plays of the counter-strategy, as lassos.
    pub(super) plays: Vec<Trace>,
}

impl Explainer {
    /// As much as the budget allows.
    pub(super) fn attack(&self, core: &[usize], budget: &Budget) -> Evidence {
        let mut evidence = Evidence::default();
        if budget.look().is_err() {
            return evidence;
        }
        let mut variant = self.with_guarantees(core);
        // Each stage leaves time for the later ones.
        let share = || budget.allowance_left().time / 2;
        let strategy = budget
            .for_at_most(share(), || Winner::of(variant.clone(), Player::Environment, budget).ok());
        let formula = Sections::of(&mut variant).whole(&mut variant.arena);
        let occurring = atoms_in(&variant.arena, [formula]);
        let [inputs, outputs] = [&variant.inputs, &variant.outputs].map(|signals| {
            let atoms = atoms_of(&mut variant.arena, signals).into_iter();
            Vec::from_iter(atoms.filter(|atom| occurring.contains(atom)))
        });
        let (arena, finite, defences) = (variant.arena, self.specification.is_finite(), Vec::new());
        let mut duel = Duel { arena, formula, finite, budget, inputs, outputs, defences };
        let attack = budget.for_at_most(share(), || duel.find(strategy.as_ref()));
        if let Ok(Some(mut attack)) = attack {
            // Each change leaves a confirmed attack, so a halt only leaves it less simple.
            _ = budget.for_at_most(share(), || duel.simplify(&mut attack));
            let owed = self.claims(|at| has(core, at) || self.fixed[at] && !self.assumes(at));
            let step = duel.failing_step(&attack, &owed);
            evidence.run = step.and_then(|step| self.run(&attack, core, None, step)).ok();
        }
        if let Some(strategy) = &strategy {
            let mut moves = [duel.defences, samples(&duel.outputs)].concat();
            evidence.run =
                evidence.run.or_else(|| self.best_play(strategy, core, &[], budget).ok());
            moves
                .extend(evidence.run.iter().map(|run| lasso::projected(&run.trace, &duel.outputs)));
            evidence.plays.extend(moves.iter().flat_map(|moves| strategy.against(moves, budget)));
        }
        evidence
    }
}

struct Duel<'a> {
    arena: Arena,
    /// The core under the assumptions.
    formula: Formula,
    finite: bool,
    budget: &'a Budget<'a>,
    inputs: Vec<Atom>,
    outputs: Vec<Atom>,
    /// The outputs that met the core on some lasso tried.
    defences: Vec<Trace>,
}

impl Duel<'_> {
    fn find(&mut self, strategy: Option<&Winner>) -> Result<Option<Trace>, Halt> {
        let mut moves = Trace { steps: vec![FxHashSet::default()], loop_start: Some(0) };
        for strategy in strategy.into_iter().cycle().take(ROUNDS) {
            let Ok(play) = strategy.against(&moves, self.budget) else { break };
            let mut lasso = lasso::projected(&play, &self.inputs);
            roll_up(&mut lasso);
            match self.defence(&lasso)? {
                Some(defence) => moves = defence,
                None => return Ok(Some(lasso)),
            }
        }
        for lasso in short_lassos(self.inputs.clone()) {
            if self.defence(&lasso)?.is_none() {
                return Ok(Some(lasso));
            }
        }
        Ok(None)
    }

    /// Outputs that meet the core on these inputs.
    fn defence(&mut self, inputs: &Trace) -> Result<Option<Trace>, Halt> {
        let Duel { finite, budget, .. } = *self;
        let context = ProofContext { arena: &self.arena, finite, budget };
        for known in self.defences.iter().rev() {
            if context.satisfies(&lasso::zip(inputs, known), &[self.formula])? {
                return Ok(Some(known.clone()));
            }
        }
        let mut formulas = lasso::dictate(&mut self.arena, inputs, &self.inputs);
        formulas.push(self.formula);
        let context = ProofContext { arena: &self.arena, finite, budget };
        let Some(play) = context.common_trace(&formulas)? else { return Ok(None) };
        let mut defence = lasso::projected(&play, &self.outputs);
        roll_up(&mut defence);
        self.defences.push(defence.clone());
        Ok(Some(defence))
    }

    /// Makes the attack short and quiet, so that what remains of it has a reason.
    fn simplify(&mut self, attack: &mut Trace) -> Result<(), Halt> {
        'simpler: loop {
            for mut lasso in simpler_lassos(&attack.clone(), &self.inputs.clone()) {
                roll_up(&mut lasso);
                if self.defence(&lasso)?.is_none() {
                    *attack = lasso;
                    continue 'simpler;
                }
            }
            return Ok(());
        }
    }

    /// The first step by which all outputs have broken one of the formulas.
    fn failing_step(&mut self, attack: &Trace, owed: &[Formula]) -> Result<Option<usize>, Halt> {
        let Duel { arena, budget, .. } = self;
        let kept = [lasso::dictate(arena, attack, &self.inputs), unrefuted(arena, owed)].concat();
        if (ProofContext { arena, finite: false, budget }).common_trace(&kept)?.is_some() {
            return Ok(None);
        }
        first_failure(|step| {
            let lasts = (0..step).fold(Formula::TRUE, |it, _| arena.unary(Unary::StrongNext, it));
            let context = ProofContext { arena, finite: true, budget };
            Ok(context.common_trace(&[&kept[..], &[lasts]].concat())?.is_none())
        })
    }
}

fn short_lassos(atoms: Vec<Atom>) -> impl Iterator<Item = Trace> {
    let width = atoms.len();
    let lengths =
        (1..=MOST_ENUMERATED_STEPS).filter(move |it| it * width <= MOST_ENUMERATED_VALUES);
    let loops = lengths.flat_map(|length| (0..length).map(move |start| (length, start)));
    let all =
        loops.flat_map(move |shape| (0..1u32 << (shape.0 * width)).map(move |it| (shape, it)));
    all.map(move |((length, start), values)| {
        let high = |step| (0..width).filter(move |bit| values >> (step * width + bit) & 1 == 1);
        let steps = (0..length).map(|step| high(step).map(|bit| atoms[bit]).collect()).collect();
        Trace { steps, loop_start: Some(start) }
    })
}

/// The lassos with one step fewer, with a signal that stays low, and with a signal low once more.
fn simpler_lassos(lasso: &Trace, atoms: &[Atom]) -> impl Iterator<Item = Trace> {
    let (length, start) = (lasso.steps.len(), lasso::cycle(lasso).0);
    let shorter = (0..length).filter(move |_| length > 1).map(move |step| {
        let steps = [&lasso.steps[..step], &lasso.steps[step + 1..]].concat();
        Trace { steps, loop_start: Some((start - usize::from(step < start)).min(length - 2)) }
    });
    let spans = std::iter::once((0, length)).chain((0..length).rev().map(|at| (at, at + 1)));
    let quieter = spans.flat_map(move |(from, to)| {
        let is_high = move |atom: &&Atom| lasso.steps[from..to].iter().any(|it| it.contains(atom));
        atoms.iter().filter(is_high).map(move |atom| {
            let mut changed = lasso.clone();
            changed.steps[from..to].iter_mut().for_each(|high| _ = high.remove(atom));
            changed
        })
    });
    shorter.chain(quieter)
}

/// Seeded random lassos, from quiet ones to busy ones.
fn samples(atoms: &[Atom]) -> Vec<Trace> {
    let mut random = fastrand::Rng::with_seed(0);
    let sample = |density: usize| {
        let length = random.usize(1..=SAMPLE_STEPS);
        let step =
            |_| atoms.iter().copied().filter(|_| random.usize(..SAMPLES) < density).collect();
        Trace { steps: (0..length).map(step).collect(), loop_start: Some(random.usize(..length)) }
    };
    (0..=SAMPLES).map(sample).collect()
}

//! A play in words.

use rustc_hash::FxHashSet;
use tlsf_ltl::formula::{Arena, Atom};
use tlsf_ltl::specification::Signal;
use tlsf_solver::queries::explanation::Run;

use super::Illustration;
use super::messages::{EVERY_STEP, Wording};
use crate::Code;

/// A caption spells out a run if it changes this seldom and has this few values in a step.
const MOST_SPELLED_STRETCHES: usize = 3;
const MOST_SPELLED_VALUES: usize = 6;

impl Wording<'_> {
    /// `set` are the conjuncts that the run is about.
    pub fn illustration(&self, code: Code, set: &[usize], run: &Run) -> Illustration {
        let finite = self.specification.is_finite();
        let (moves, step) = (self.moves(run, code), run.fails_at);
        let failing = match (run.broken, set) {
            (Some(at), _) | (None, &[at]) => self.claims(&[at]).remove(0).1.replace(EVERY_STEP, ""),
            _ => "one of the conjuncts".to_owned(),
        };
        let caption = if run.broken.is_some() {
            let fate = match step {
                Some(step) => format!("{failing} fails in step {step}"),
                None if finite => format!("{failing} is unmet when the trace ends"),
                None => format!("{failing} is never fulfilled"),
            };
            match (code, moves) {
                (Code::Unrealizable, _) => format!(
                    "The environment has an answer to each choice of outputs. In one play, {fate}."
                ),
                (_, Some(moves)) => format!("In one play the controller sets {moves}, and {fate}."),
                (_, None) => format!("In one play against the controller, {fate}."),
            }
        } else {
            let start = match moves {
                _ if run.inputs.is_empty() => "No input matters".to_owned(),
                Some(moves) => format!("The environment wins with {moves}"),
                None => "One sequence of inputs defeats every controller".to_owned(),
            };
            let fate = match step {
                Some(step) if finite => {
                    format!(
                        "is unmet wherever the trace ends, and can no longer be met after step {step}"
                    )
                }
                Some(step) => format!("fails by step {step}"),
                None if finite => "is unmet wherever the trace ends".to_owned(),
                None if set.len() > 1 => "fails or is never fulfilled".to_owned(),
                None => "is never fulfilled".to_owned(),
            };
            format!("{start}: whatever the outputs, {failing} {fate}.")
        };
        let (diagram, is_fixed_attack) = (run.diagram.clone(), run.broken.is_none());
        Illustration { code, caption, diagram, is_fixed_attack, fails_at: step }
    }

    /// The winner's signals in words, if that is short: "`a` in step 0, then `!a` for ever".
    fn moves(&self, run: &Run, code: Code) -> Option<String> {
        let arena = &self.specification.arena;
        let signals = if code == Code::Unrealizable { &run.inputs } else { &run.outputs };
        let atoms = run.trace.steps.iter().flatten().chain(&run.mentioned);
        let bits = FxHashSet::from_iter(atoms.map(|it| (arena.name(it.symbol).as_str(), it.bit())));
        let wanted = |name: &str, bit| bits.contains(&(name, Some(bit)));
        let steps = run.trace.steps.iter().map(|high| values(arena, signals, high, wanted));
        let steps = Vec::from_iter(steps);
        let stretches = Vec::from_iter(steps.chunk_by(|one, other| one == other));
        let last = steps.len() - stretches.last()?.len();
        if stretches.len() > MOST_SPELLED_STRETCHES
            || !(1..=MOST_SPELLED_VALUES).contains(&steps[0].len())
            || run.trace.loop_start.is_some_and(|start| start < last)
        {
            return None;
        }
        let (mut parts, mut first) = (Vec::new(), 0);
        for stretch in stretches {
            let when = match stretch.len() {
                _ if first == last && run.trace.loop_start.is_some() => "for ever".to_owned(),
                1 => format!("in step {first}"),
                length => format!("in steps {first} to {}", first + length - 1),
            };
            parts.push(format!("`{}` {when}", stretch[0].join(" && ")));
            first += stretch.len();
        }
        Some(parts.join(", then "))
    }
}

/// The values of the signals in one step: `a`, `!r[0]`, `side == LEFT`, `level == 3`. Of a plain bus,
/// only the bits that are `wanted`.
fn values(
    arena: &Arena,
    signals: &[Signal],
    high: &FxHashSet<Atom>,
    wanted: impl Fn(&str, u32) -> bool,
) -> Vec<String> {
    let high = FxHashSet::from_iter(high.iter().map(|it| (arena.name(it.symbol), it.bit())));
    let mut found = Vec::new();
    for signal @ Signal { name, .. } in signals {
        let is_high = |bit| high.contains(&(name, bit));
        let fits = |pattern: &str| {
            let mut bits = (0..).zip(pattern.bytes());
            bits.all(|(bit, wanted)| wanted == b'*' || (wanted == b'1') == is_high(Some(bit)))
        };
        if let Some(value) = signal.values.iter().find(|it| it.patterns.iter().any(|it| fits(it))) {
            found.push(format!("{name} == {}", value.name));
            continue;
        }
        if let Some(number) = signal.number_of(&Vec::from_iter(signal.bits().map(is_high))) {
            found.push(format!("{name} == {number}"));
            continue;
        }
        for bit in signal.bits().filter(|bit| bit.is_none_or(|bit| wanted(name, bit))) {
            let sign = if is_high(bit) { "" } else { "!" };
            let index = bit.map(|bit| format!("[{bit}]")).unwrap_or_default();
            found.push(format!("{sign}{name}{index}"));
        }
    }
    found
}

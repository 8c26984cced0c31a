//! A trace by the signals of its specification, and the forms that it is shown in.

mod folding;
mod formula;
mod json;
mod svg;
mod text;
mod vcd;

use std::ops::Range;

use rustc_hash::FxHashMap;
use smol_str::{SmolStr, format_smolstr};

use super::Trace;
use crate::formula::Arena;
use crate::specification::{Signal, Specification};

/// The most values of single signals in a diagram.
const MAX_CELLS: usize = 5_000_000;

/// The value of a wider bus would stretch every step of the diagram.
const WIDEST_NUMBER: usize = 32;

#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Diagram {
    title: String,
    steps: usize,
    /// The step that follows the last one; `None` for a finite trace.
    loop_start: Option<usize>,
    /// It shows a play that is not over, whose loop is only a possibility.
    goes_on: bool,
    /// Its specification is about finite traces.
    is_finite: bool,
    /// Once it is folded: the step of each column, or `None` for those that stand for several.
    columns: Vec<Option<usize>>,
    inputs: Vec<Lane>,
    outputs: Vec<Lane>,
}

/// A signal or a bus.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
struct Lane {
    name: SmolStr,
    is_bus: bool,
    /// For each bit, its value in each step.
    bits: Vec<Vec<bool>>,
    /// For a bus of an enum, the name of its value in each step.
    values: Option<Vec<SmolStr>>,
    /// For another bus, its value in each step, with bit 0 least significant.
    numbers: Vec<SmolStr>,
    /// It is declared as a number, so its bits get no rows.
    has_range: bool,
}

/// A line of a picture.
enum DiagramRow<'a> {
    Wave { name: SmolStr, in_bus: bool, high: &'a [bool] },
    Bus { name: &'a str, values: &'a [SmolStr] },
}

impl Diagram {
    /// `None` if it would have too many cells to show.
    pub fn new(specification: &Specification, arena: &Arena, trace: &Trace) -> Option<Diagram> {
        let steps = trace.steps.len();
        let signals = specification.inputs.iter().chain(specification.declared_outputs());
        let bits: usize = signals.map(|signal| signal.width.unwrap_or(1) as usize).sum();
        if bits.saturating_mul(steps) > MAX_CELLS {
            return None;
        }
        let mut waves = FxHashMap::default();
        for (step, high) in trace.steps.iter().enumerate() {
            for atom in high {
                let key = (arena.name(atom.symbol).clone(), atom.bit());
                waves.entry(key).or_insert_with(|| vec![false; steps])[step] = true;
            }
        }
        let mut lane = |signal: &Signal| {
            let wave =
                |bit| waves.remove(&(signal.name.clone(), bit)).unwrap_or(vec![false; steps]);
            let bits: Vec<Vec<bool>> = signal.bits().map(wave).collect();
            let values = (!signal.values.is_empty())
                .then(|| (0..steps).map(|step| value_name(signal, &bits, step)).collect());
            let is_bus = signal.width.is_some();
            let mut numbers = Vec::new();
            if is_bus && values.is_none() && (1..=WIDEST_NUMBER).contains(&bits.len()) {
                numbers.extend((0..steps).map(|step| number(&bits, step)));
            }
            Lane {
                name: signal.name.clone(),
                is_bus,
                bits,
                values,
                numbers,
                has_range: signal.bounds.is_some(),
            }
        };
        Some(Diagram {
            title: specification.info.title.clone(),
            steps,
            loop_start: trace.loop_start,
            goes_on: false,
            is_finite: specification.is_finite(),
            columns: Vec::new(),
            inputs: specification.inputs.iter().map(&mut lane).collect(),
            outputs: specification.declared_outputs().map(&mut lane).collect(),
        })
    }

    /// For a play that is not over.
    pub fn going_on(self) -> Diagram {
        Diagram { goes_on: true, ..self }
    }

    pub fn has_signals(&self) -> bool {
        self.sides().next().is_some()
    }

    /// The inputs and the outputs, if there are any.
    fn sides(&self) -> impl Iterator<Item = (SignalGroup, &[Lane])> {
        let sides = [(INPUTS, &self.inputs[..]), (OUTPUTS, &self.outputs[..])];
        sides.into_iter().filter(|(_, lanes)| !lanes.is_empty())
    }

    fn rows(&self) -> impl Iterator<Item = DiagramRow<'_>> {
        self.inputs.iter().chain(&self.outputs).flat_map(Lane::rows)
    }

    /// In characters, indentation included.
    fn widest_name(&self) -> usize {
        let widths = self.rows().map(|row| match row {
            DiagramRow::Wave { name, in_bus, .. } => name.len() + 2 * usize::from(in_bus),
            DiagramRow::Bus { name, .. } => name.len(),
        });
        widths.max().unwrap_or(0).max(OUTPUTS.heading.len())
    }

    /// In characters: the widest number of a step, or value of a bus.
    fn widest_cell(&self) -> usize {
        let lanes = self.inputs.iter().chain(&self.outputs);
        let names = lanes.flat_map(Lane::labels).map(|name| name.len());
        names.fold(self.heading(self.steps - 1).len(), usize::max)
    }

    fn summary(&self) -> String {
        let last = self.steps - 1;
        match self.loop_start {
            None if self.goes_on => format!("The play goes on after step {last}."),
            Some(start) if self.goes_on && start == last => {
                format!("Step {last} can repeat for ever.")
            }
            Some(start) if self.goes_on => format!("Steps {start} to {last} can repeat for ever."),
            None => format!("The trace ends after step {last}."),
            Some(start) if start == last => format!("Step {last} repeats for ever."),
            Some(start) => format!("Steps {start} to {last} repeat for ever."),
        }
    }
}

struct SignalGroup {
    heading: &'static str,
    /// The CSS variable and its fallback.
    colour: (&'static str, &'static str),
}

const INPUTS: SignalGroup = SignalGroup { heading: "INPUTS", colour: ("input", "#0b62c4") };
const OUTPUTS: SignalGroup = SignalGroup { heading: "OUTPUTS", colour: ("output", "#1a7f37") };

impl Lane {
    /// What the row of a bus shows in each step.
    fn labels(&self) -> &[SmolStr] {
        self.values.as_deref().unwrap_or(&self.numbers)
    }

    fn rows(&self) -> impl Iterator<Item = DiagramRow<'_>> {
        let values = self.labels();
        let waves = self.bits.iter().filter(|_| !self.has_range).enumerate().map(|(bit, high)| {
            let name = if self.is_bus {
                format_smolstr!("{}[{bit}]", self.name)
            } else {
                self.name.clone()
            };
            DiagramRow::Wave { name, in_bus: self.is_bus, high }
        });
        self.is_bus.then_some(DiagramRow::Bus { name: &self.name, values }).into_iter().chain(waves)
    }
}

fn number(bits: &[Vec<bool>], step: usize) -> SmolStr {
    let value = bits.iter().rev().fold(0, |value, bit| value << 1 | u64::from(bit[step]));
    format_smolstr!("{value}")
}

/// The constraint of the enum leaves no bits without a name; if it did, they would show as `?`.
fn value_name(signal: &Signal, bits: &[Vec<bool>], step: usize) -> SmolStr {
    let bits = Vec::from_iter(bits.iter().map(|bit| bit[step]));
    signal.value_of(&bits).map_or("?".into(), |value| value.name.clone())
}

/// The stretches of steps in which a value stays the same.
fn stretches<T: PartialEq>(values: &[T]) -> impl Iterator<Item = (Range<usize>, &T)> {
    values.chunk_by(T::eq).scan(0, |start, chunk| {
        *start += chunk.len();
        Some((*start - chunk.len()..*start, &chunk[0]))
    })
}

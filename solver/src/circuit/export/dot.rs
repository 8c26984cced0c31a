//! The state diagram of a small circuit, in the language of Graphviz.

use std::collections::BTreeMap;
use std::io::{self, Write};

use tlsf_ltl::specification::Signal;

use super::cover::{Cube, sum_of_products};
use super::design::Ports;
use super::state_machine::{MOST_NODES, OutgoingEdges, minimal_machine};
use super::{Design, TooLarge};
use crate::Budget;
use crate::engines::bdd::{Bdd, Bdds, Variable};

/// Beyond these sizes, nobody can read the drawing.
const MOST_STATES: usize = 64;
const MOST_TRANSITIONS: usize = 1_000;
const MOST_TERMS: usize = 32;

pub struct Drawing {
    caption: String,
    states: Vec<DrawnState>,
}

struct DrawnState {
    label: String,
    /// The lines of the label, for each next state.
    arrows: BTreeMap<usize, Vec<String>>,
}

impl Drawing {
    pub(super) fn new(design: &Design, budget: &Budget) -> Result<Drawing, TooLarge> {
        let bdds = Bdds::new(design.circuit.inputs.len(), MOST_NODES, budget)?;
        let machine = minimal_machine(design.circuit, &bdds)?;
        if machine.len() > MOST_STATES {
            return Err(TooLarge::MoreThan(MOST_STATES, "states"));
        }
        if machine.iter().map(OutgoingEdges::len).sum::<usize>() > MOST_TRANSITIONS {
            return Err(TooLarge::MoreThan(MOST_TRANSITIONS, "transitions"));
        }
        let outputs_are_fixed = |transitions: &OutgoingEdges| {
            let outputs = || transitions.keys().map(|key| &key.0);
            outputs().next() == outputs().next_back()
        };
        let is_moore = machine.iter().all(outputs_are_fixed);
        let inputs = pin_names(&design.inputs);
        let mut states = Vec::new();
        for (number, transitions) in machine.iter().enumerate() {
            let mut state = DrawnState { label: number.to_string(), arrows: BTreeMap::new() };
            for ((outputs, target), condition) in transitions {
                let mut line = condition_text(condition, &inputs, &bdds)?;
                let outputs = outputs_text(&design.outputs, outputs);
                if is_moore {
                    state.label = format!("{number}\n{outputs}");
                } else {
                    line += &format!(" / {outputs}");
                }
                state.arrows.entry(*target).or_default().push(line);
            }
            states.push(state);
        }
        let legend = match is_moore {
            true => "A state lists the signals that it sets high.",
            false => "An arrow reads: condition / the signals that it sets high.",
        };
        Ok(Drawing { caption: format!("{}\n{legend}", design.heading()), states })
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "digraph {{")?;
        writeln!(out, "  label={}", quoted(&self.caption))?;
        writeln!(out, "  rankdir=LR")?;
        writeln!(out, "  node [shape=box, style=rounded]")?;
        writeln!(out, "  start [shape=point]")?;
        writeln!(out, "  start -> 0")?;
        for (number, state) in self.states.iter().enumerate() {
            writeln!(out, "  {number} [label={}]", quoted(&state.label))?;
            for (target, lines) in &state.arrows {
                writeln!(out, "  {number} -> {target} [label={}]", quoted(&lines.join("\n")))?;
            }
        }
        writeln!(out, "}}")
    }
}

/// Graphviz reads HTML entities in plain strings too, but leaves `&&` alone.
fn quoted(text: &str) -> String {
    let mut escaped = String::from('"');
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' | '\\' => escaped.extend(['\\', character]),
            '\n' => escaped += "\\n",
            '&' if !matches!(characters.peek(), Some('&' | ' ')) => escaped += "&amp;",
            _ => escaped.push(character),
        }
    }
    escaped + "\""
}

fn pin_names(ports: &Ports) -> Vec<String> {
    let name = |&(at, bit): &(usize, Option<u32>)| {
        let name = &ports.signals[at].name;
        bit.map_or(name.to_string(), |bit| format!("{name}[{bit}]"))
    };
    ports.pins.iter().map(name).collect()
}

/// The signals that are high, and the value of each enum and number.
fn outputs_text(ports: &Ports, values: &[bool]) -> String {
    let bits_of = |signal: &Signal| vec![false; signal.bits().count()];
    let mut bits = Vec::from_iter(ports.signals.iter().map(bits_of));
    for (&(at, bit), &value) in ports.pins.iter().zip(values) {
        bits[at][bit.unwrap_or(0) as usize] = value;
    }
    let mut parts = Vec::new();
    for (signal, bits) in ports.signals.iter().zip(bits) {
        let name = &signal.name;
        if let Some(value) = signal.value_of(&bits) {
            parts.push(format!("{name} = {}", value.name));
            continue;
        }
        if let Some(number) = signal.number_of(&bits) {
            parts.push(format!("{name} = {number}"));
            continue;
        }
        for (bit, _) in signal.bits().zip(bits).filter(|&(_, high)| high) {
            parts.push(bit.map_or(name.to_string(), |bit| format!("{name}[{bit}]")));
        }
    }
    if parts.is_empty() { "-".into() } else { parts.join(", ") }
}

fn condition_text(condition: &Bdd, names: &[String], bdds: &Bdds) -> Result<String, TooLarge> {
    let literal = |&(variable, value): &(Variable, bool)| {
        format!("{}{}", if value { "" } else { "!" }, names[variable as usize])
    };
    let term = |cube: &Cube| match cube[..] {
        [] => "true".to_owned(),
        _ => Vec::from_iter(cube.iter().rev().map(literal)).join(" && "),
    };
    let cubes = sum_of_products(condition, MOST_TERMS, bdds)?;
    Ok(Vec::from_iter(cubes.iter().map(term)).join(" || "))
}

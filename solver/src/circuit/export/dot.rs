//! The state diagram of a small circuit, in the language of Graphviz.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::cover::Notation;
use super::design::Ports;
use super::state_machine::{MOST_NODES, OutgoingEdges, minimal_machine};
use super::{Design, TooLarge};
use crate::Budget;
use crate::engines::bdd::Bdds;

/// Beyond these sizes, nobody can read the drawing.
const MOST_STATES: usize = 64;
const MOST_TRANSITIONS: usize = 1_000;
const NOTATION: Notation = Notation { truth: "true", and: " && ", or: " || ", most_terms: 32 };

pub fn text(design: &Design, budget: &Budget) -> Result<String, TooLarge> {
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
    let legend = match is_moore {
        true => "A state lists the signals that it sets high.",
        false => "An arrow reads: condition / the signals that it sets high.",
    };
    let (caption, inputs) = (format!("{}\n{legend}", design.heading()), pin_names(&design.inputs));

    let mut text = format!("digraph {{\n  label={}\n  rankdir=LR\n", quoted(&caption));
    text += "  node [shape=box, style=rounded]\n  start [shape=point]\n  start -> 0\n";
    for (number, transitions) in machine.iter().enumerate() {
        let mut label = number.to_string();
        // The lines of an arrow's label, for each next state.
        let mut arrows: BTreeMap<usize, Vec<String>> = BTreeMap::new();
        for ((outputs, target), condition) in transitions {
            let mut line = NOTATION.text(condition, &inputs, &bdds)?;
            let outputs = outputs_text(&design.outputs, outputs);
            if is_moore {
                label = format!("{number}\n{outputs}");
            } else {
                line += &format!(" / {outputs}");
            }
            arrows.entry(*target).or_default().push(line);
        }
        _ = writeln!(text, "  {number} [label={}]", quoted(&label));
        for (target, lines) in arrows {
            _ = writeln!(text, "  {number} -> {target} [label={}]", quoted(&lines.join("\n")));
        }
    }
    Ok(text + "}\n")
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
    let mut parts = Vec::new();
    for (signal, pins) in ports.signals.iter().zip(ports.pins_by_signal()) {
        let bits = Vec::from_iter(pins.iter().map(|pin| pin.is_some_and(|pin| values[pin])));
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

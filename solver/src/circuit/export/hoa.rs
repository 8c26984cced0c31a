//! The minimal machine of a small circuit in the Hanoi Omega-Automata format, as Spot writes Mealy
//! machines: each label is a condition on the inputs, and a value for every output.

use std::fmt::Write;

use super::cover::Notation;
use super::state_machine::{MOST_NODES, minimal_machine};
use super::{Design, TooLarge};
use crate::Budget;
use crate::engines::bdd::Bdds;

/// A parity of many inputs would need more terms than any reader wants.
const NOTATION: Notation = Notation { truth: "t", and: "&", or: " | ", most_terms: 4_096 };

pub fn text(design: &Design, budget: &Budget) -> Result<String, TooLarge> {
    let circuit = design.circuit;
    let bdds = Bdds::new(circuit.inputs.len(), MOST_NODES, budget)?;
    let machine = minimal_machine(circuit, &bdds)?;
    let names = circuit.inputs.iter().chain(circuit.outputs.iter().map(|output| &output.0));
    let inputs = Vec::from_iter((0..circuit.inputs.len()).map(|at| at.to_string()));
    let outputs = circuit.inputs.len()..circuit.inputs.len() + circuit.outputs.len();

    let mut text = format!("HOA: v1\nname: {}\n", quoted(&design.heading()));
    _ = writeln!(text, "tool: \"tlsf\" \"{}\"", env!("CARGO_PKG_VERSION"));
    _ = writeln!(text, "States: {}\nStart: 0", machine.len());
    let names = String::from_iter(names.map(|name| format!(" {}", quoted(name))));
    _ = writeln!(text, "AP: {}{names}\nacc-name: all\nAcceptance: 0 t", outputs.end);
    _ = writeln!(text, "properties: trans-labels explicit-labels state-acc deterministic");
    let controllable = String::from_iter(outputs.clone().map(|at| format!(" {at}")));
    _ = writeln!(text, "controllable-AP:{controllable}\n--BODY--");
    for (state, transitions) in machine.iter().enumerate() {
        _ = writeln!(text, "State: {state}");
        for ((values, target), condition) in transitions {
            let mut label = format!("({})", NOTATION.text(condition, &inputs, &bdds)?);
            for (output, &is_high) in outputs.clone().zip(values) {
                _ = write!(label, "&{}{output}", if is_high { "" } else { "!" });
            }
            _ = writeln!(text, "[{label}] {target}");
        }
    }
    Ok(text + "--END--\n")
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

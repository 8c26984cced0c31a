//! Writes the circuit of a specification for other tools: as AIGER, Verilog, or a state diagram.

mod dot;
mod state_machine;
mod verilog;

use std::path::Path;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::export::escape::plain_text;
use tlsf_ltl::formula::basic_name;
use tlsf_ltl::specification::{Signal, Specification};

use super::Aig;
use crate::budget::{Budget, Halt};
use crate::circuit::Player;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum CircuitFormat {
    AsciiAiger,
    BinaryAiger,
    Verilog,
    Dot,
}

impl CircuitFormat {
    pub const ALL: [CircuitFormat; 4] = {
        use CircuitFormat::*;
        [AsciiAiger, BinaryAiger, Verilog, Dot]
    };

    pub fn name(self) -> &'static str {
        ["aag", "aig", "verilog", "dot"][self as usize]
    }

    pub fn description(self) -> &'static str {
        [
            "ASCII AIGER",
            "Binary AIGER",
            "A Verilog module, with buses as vectors",
            "The states of a small machine, for Graphviz",
        ][self as usize]
    }

    /// The endings of its files, without the dot; the usual one first.
    pub fn extensions(self) -> &'static [&'static str] {
        [&["aag"][..], &["aig"], &["v", "sv"], &["dot", "gv"]][self as usize]
    }

    pub fn named(name: &str) -> Option<CircuitFormat> {
        CircuitFormat::ALL.into_iter().find(|format| format.name() == name)
    }

    pub fn of_file(path: &Path) -> Option<CircuitFormat> {
        let extension = path.extension()?.to_str()?.to_ascii_lowercase();
        CircuitFormat::ALL.into_iter().find(|it| it.extensions().contains(&extension.as_str()))
    }
}

/// Why a machine is not drawn. The other formats refuse nothing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Undrawable {
    /// It has more than so many of these.
    MoreThan(usize, &'static str),
    Halted(Halt),
}

impl From<Halt> for Undrawable {
    fn from(halt: Halt) -> Undrawable {
        Undrawable::Halted(halt)
    }
}

impl std::fmt::Display for Undrawable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Undrawable::MoreThan(most, parts) => {
                let most = tlsf_ltl::wording::grouped(*most as u64);
                write!(f, "the machine is too large to draw: it has more than {most} {parts}")
            }
            Undrawable::Halted(halt) => write!(f, "the machine is too large to draw: {halt}"),
        }
    }
}

/// The circuit's symbols must be the names of basic TLSF, as after synthesis. Any other symbol
/// becomes a signal of its own.
pub fn export_circuit(
    circuit: &Aig,
    specification: &Specification,
    player: Player,
    format: CircuitFormat,
    budget: &Budget,
) -> Result<Vec<u8>, Undrawable> {
    let design = || Design::new(circuit, specification, player);
    let mut bytes = Vec::new();
    match format {
        CircuitFormat::AsciiAiger => circuit.write_ascii(&mut bytes),
        CircuitFormat::BinaryAiger => circuit.write_binary(&mut bytes),
        CircuitFormat::Verilog => verilog::write(&design(), &mut bytes),
        CircuitFormat::Dot => dot::Drawing::new(&design(), budget)?.write(&mut bytes),
    }
    .expect("writing to memory does not fail");
    Ok(bytes)
}

/// A circuit with its inputs and outputs grouped as the specification declares them.
struct Design<'a> {
    circuit: &'a Aig,
    player: Player,
    /// On one line.
    title: String,
    inputs: Ports,
    outputs: Ports,
}

struct Ports {
    signals: Vec<Signal>,
    /// For each input or output of the circuit: its place in `signals`, and its bit.
    pins: Vec<(usize, Option<u32>)>,
}

impl<'a> Design<'a> {
    fn new(circuit: &'a Aig, specification: &Specification, player: Player) -> Design<'a> {
        let Specification { inputs, outputs, info, .. } = specification;
        let (read, written) =
            if player == Player::Controller { (inputs, outputs) } else { (outputs, inputs) };
        let title = plain_text(&info.title).replace(char::is_control, " ");
        Design {
            circuit,
            player,
            title: title.split_whitespace().collect::<Vec<_>>().join(" "),
            inputs: Ports::new(read, circuit.inputs.iter()),
            outputs: Ports::new(written, circuit.outputs.iter().map(|output| &output.0)),
        }
    }

    fn heading(&self) -> String {
        let player =
            if self.player == Player::Controller { "Controller" } else { "Counter-strategy" };
        if self.title.is_empty() {
            player.into()
        } else {
            format!("{player} for \"{}\"", self.title)
        }
    }
}

impl Ports {
    fn new<'s>(declared: &[Signal], symbols: impl Iterator<Item = &'s String>) -> Ports {
        let mut signals = Vec::from_iter(declared.iter().filter(|it| it.width != Some(0)).cloned());
        let mut by_name: FxHashMap<SmolStr, _> = FxHashMap::default();
        for (at, signal) in signals.iter().enumerate() {
            by_name.extend(signal.bits().map(|bit| (basic_name(&signal.name, bit), (at, bit))));
        }
        let pin = |symbol: &String| {
            by_name.get(symbol.as_str()).copied().unwrap_or_else(|| {
                signals.push(Signal::single(symbol, Default::default()));
                (signals.len() - 1, None)
            })
        };
        let pins = symbols.map(pin).collect();
        Ports { signals, pins }
    }

    /// The name of each pin, with that of its signal spelled by `spell`.
    fn pin_names(&self, spell: impl Fn(&str) -> String) -> Vec<String> {
        let name = |&(at, bit): &(usize, Option<u32>)| {
            let name = spell(&self.signals[at].name);
            if let Some(bit) = bit { format!("{name}[{bit}]") } else { name }
        };
        self.pins.iter().map(name).collect()
    }
}

//! A circuit with its inputs and outputs grouped as the specification declares them, and the words
//! that describe it in any language.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::export::items::NamedItem;
use tlsf_ltl::export::preface::{heading, preface};
use tlsf_ltl::formula::basic_name;
use tlsf_ltl::specification::{Signal, Specification};

use crate::circuit::{ALIVE, Aig, DONE, Player};

/// What a circuit is for.
#[derive(Clone, Copy)]
pub enum CircuitRole<'a> {
    Strategy(Player),
    /// It reads all signals, and has an output for each watched item after its first two.
    Monitor {
        watched: &'a [NamedItem],
        unwatched: &'a [NamedItem],
    },
}

pub struct Design<'a> {
    pub circuit: &'a Aig,
    pub role: CircuitRole<'a>,
    pub name: &'a str,
    pub inputs: Ports,
    pub outputs: Ports,
    specification: &'a Specification,
}

pub struct Ports {
    pub signals: Vec<Signal>,
    /// For each input or output of the circuit: its place in `signals`, and its bit.
    pub pins: Vec<(usize, Option<u32>)>,
    /// What the signals that the specification does not declare mean.
    remarks: FxHashMap<SmolStr, String>,
}

impl CircuitRole<'_> {
    /// What prose calls it, the default name of its module, and its class in Python.
    pub(super) fn names(self) -> [&'static str; 3] {
        match self {
            CircuitRole::Strategy(Player::Controller) => ["Controller", "controller", "Controller"],
            CircuitRole::Strategy(_) => ["Counter-strategy", "counter_strategy", "CounterStrategy"],
            CircuitRole::Monitor { .. } => ["Monitor", "monitor", "Monitor"],
        }
    }

    pub(super) fn is_monitor(self) -> bool {
        matches!(self, CircuitRole::Monitor { .. })
    }
}

impl<'a> Design<'a> {
    pub fn new(
        circuit: &'a Aig,
        specification: &'a Specification,
        role: CircuitRole<'a>,
        name: Option<&'a str>,
    ) -> Design<'a> {
        let inputs = Vec::from_iter(&specification.inputs);
        let outputs = Vec::from_iter(specification.declared_outputs());
        let mut remarks = vec![
            (ALIVE, "high in the steps of the trace, then low for ever".to_owned()),
            (DONE, "the trace ends with the first step in which it is high".to_owned()),
        ];
        let (read, written) = match role {
            CircuitRole::Strategy(Player::Controller) => (inputs, outputs),
            CircuitRole::Strategy(Player::Environment) => (outputs, inputs),
            CircuitRole::Monitor { watched, .. } => {
                remarks.extend(watched.iter().map(|it| (&*it.name, format!("`{}`", it.quote))));
                ([inputs, outputs].concat(), Vec::new())
            }
        };
        let inputs = Ports::new(&read, circuit.inputs.iter());
        let mut outputs = Ports::new(&written, circuit.outputs.iter().map(|output| &output.0));
        outputs.remarks.extend(remarks.into_iter().map(|(name, text)| (name.into(), text)));
        let name = name.unwrap_or(role.names()[1]);
        Design { circuit, role, name, inputs, outputs, specification }
    }

    pub fn heading(&self) -> String {
        heading(self.role.names()[0], self.specification)
    }

    /// The lines for the head of source code.
    pub fn preface(&self) -> Vec<String> {
        let mut lines = preface(self.role.names()[0], self.specification);
        match self.role {
            CircuitRole::Strategy(player) => {
                let line = match player.moves_first(self.specification.info.target) {
                    true => "A Moore machine: the outputs of a step do not depend on its inputs.",
                    false => "A Mealy machine: the outputs of a step may depend on its inputs.",
                };
                lines.push(line.into());
            }
            CircuitRole::Monitor { unwatched, .. } => {
                lines.push(
                    "A Mealy machine: an output rises in the step that breaks its item, and stays high."
                        .into(),
                );
                if !unwatched.is_empty() {
                    lines
                        .push("These items are unwatched, since no finite run breaks them:".into());
                }
                lines.extend(unwatched.iter().map(|it| format!("  {}: `{}`", it.name, it.quote)));
            }
        }
        lines
    }
}

impl Ports {
    fn new<'s>(declared: &[&Signal], symbols: impl Iterator<Item = &'s String>) -> Ports {
        let declared = declared.iter().filter(|signal| signal.width != Some(0));
        let mut signals = Vec::from_iter(declared.map(|&signal| signal.clone()));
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
        Ports { signals, pins, remarks: FxHashMap::default() }
    }

    pub fn remark(&self, signal: &Signal) -> Option<String> {
        self.remarks.get(&signal.name).cloned()
    }

    /// For each signal, the position of each of its bits among the pins.
    pub fn pins_by_signal(&self) -> Vec<Vec<Option<usize>>> {
        let unconnected = |signal: &Signal| vec![None; signal.bits().count()];
        let mut found = Vec::from_iter(self.signals.iter().map(unconnected));
        for (pin, &(at, bit)) in self.pins.iter().enumerate() {
            found[at][bit.unwrap_or(0) as usize] = Some(pin);
        }
        found
    }
}

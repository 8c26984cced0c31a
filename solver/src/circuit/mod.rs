//! Sequential circuits as and-inverter graphs, and the AIGER format for them (Biere, Heljanko and
//! Wieringa 2011).

mod assembly;
mod clocking;
mod components;
mod correspondence;
mod end_signal;
mod export;
pub(crate) mod netlist;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

pub(crate) use clocking::Pin;
pub use components::ComponentLogic;
pub use end_signal::EndSignal;
pub use export::{CircuitFormat, CircuitStyle, Role, export_circuit};
pub use reader::MalformedAiger;

/// The output of a finite controller that is high in the steps of the trace, and low for ever after.
pub const ALIVE: &str = "__SigAlive__";
/// Or else: the trace ends with the first step in which this one is high.
pub const DONE: &str = "__seqdone__";

/// A side of the game, and so whom a circuit plays.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Player {
    Controller,
    /// Its circuit, a counter-strategy, reads the outputs and writes the inputs. On finite traces it
    /// must make the formula false on every prefix that is not empty.
    Environment,
}

impl Player {
    pub const BOTH: [Player; 2] = [Player::Controller, Player::Environment];

    pub fn opponent(self) -> Player {
        Player::BOTH[1 - self as usize]
    }
}

/// Twice a variable, plus one for its negation. Variable 0 is `false`; the inputs, the latches and
/// the gates follow in this order.
pub type Literal = u32;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Latch {
    pub next: Literal,
    /// `None` if it may start with either value.
    pub reset: Option<bool>,
    /// Which bit of a number it is, if its symbol says so, as `count[3]` does. It only guides the
    /// order of BDD variables.
    pub significance: Option<u32>,
}

impl Latch {
    pub fn new(next: Literal, reset: Option<bool>) -> Latch {
        Latch { next, reset, significance: None }
    }
}

/// A signal without a symbol has the empty name.
#[derive(Debug, Clone, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub struct Aig {
    pub inputs: Vec<String>,
    pub latches: Vec<Latch>,
    pub outputs: Vec<(String, Literal)>,
    /// The operands of each and-gate, whose variables are below its own.
    pub gates: Vec<[Literal; 2]>,
}

/// What a variable stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Driver {
    False,
    Input(usize),
    Latch(usize),
    Gate([Literal; 2]),
}

impl Aig {
    pub fn input_literal(&self, index: usize) -> Literal {
        2 * (1 + index) as Literal
    }

    pub fn latch_literal(&self, index: usize) -> Literal {
        self.input_literal(self.inputs.len() + index)
    }

    pub fn gate_literal(&self, index: usize) -> Literal {
        self.latch_literal(self.latches.len() + index)
    }

    /// The constant counts too.
    pub fn variables(&self) -> usize {
        1 + self.inputs.len() + self.latches.len() + self.gates.len()
    }

    pub fn driver(&self, literal: Literal) -> Driver {
        let Some(index) = (literal as usize / 2).checked_sub(1) else { return Driver::False };
        let Some(index) = index.checked_sub(self.inputs.len()) else { return Driver::Input(index) };
        match index.checked_sub(self.latches.len()) {
            None => Driver::Latch(index),
            Some(index) => Driver::Gate(self.gates[index]),
        }
    }

    /// Simulates one step: gives the value of each literal under these inputs and latches.
    pub fn evaluate(&self, inputs: &[bool], latches: &[bool]) -> impl Fn(Literal) -> bool + use<> {
        let value = |values: &[bool], at: Literal| values[at as usize / 2] != (at % 2 == 1);
        let mut values = [&[false], inputs, latches].concat();
        for &[left, right] in &self.gates {
            values.push(value(&values, left) && value(&values, right));
        }
        move |literal| value(&values, literal)
    }
}

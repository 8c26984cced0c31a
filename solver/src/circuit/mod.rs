//! Sequential circuits as and-inverter graphs, and the AIGER format for them (Biere, Heljanko and
//! Wieringa 2011).

mod assembly;
mod clocking;
mod components;
mod correspondence;
mod definitions;
mod export;
pub(crate) mod netlist;
mod reader;
mod retiming;
#[cfg(test)]
mod tests;
mod writer;

use std::ops::Not;

use tlsf_ltl::specification::Machine;

pub(crate) use clocking::Pin;
pub use components::ComponentLogic;
pub(crate) use definitions::Definition;
pub use export::{CircuitFormat, CircuitRole, CircuitStyle, export_circuit};
pub use reader::MalformedAiger;

/// The output of a finite controller that is high in the steps of the trace, and low for ever after.
pub const ALIVE: &str = "__SigAlive__";
/// Or else: the trace ends with the first step in which this one is high.
pub const DONE: &str = "__seqdone__";

/// The two ways in which a controller ends a finite trace.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum EndSignal {
    Alive,
    Done,
}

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

    /// Whether it sets its signals before it sees those of the same step.
    pub(crate) fn moves_first(self, controller: Machine) -> bool {
        (controller == Machine::Moore) == (self == Player::Controller)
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

    /// The literals of the outputs, and then those that the latches store.
    pub fn roots(&self) -> impl Iterator<Item = Literal> {
        self.outputs.iter().map(|it| it.1).chain(self.latches.iter().map(|it| it.next))
    }

    /// Latches without a first value start low.
    pub fn first_state(&self) -> Vec<bool> {
        self.latches.iter().map(|latch| latch.reset == Some(true)).collect()
    }

    /// Simulates one step: gives the outputs, and puts the next state in the place of this one.
    pub fn step(&self, inputs: &[bool], state: &mut [bool]) -> Vec<bool> {
        let values = self.simulate(false, inputs, state, |a, b| a && b);
        state
            .iter_mut()
            .zip(&self.latches)
            .for_each(|(high, it)| *high = value_of(&values, it.next));
        self.outputs.iter().map(|output| value_of(&values, output.1)).collect()
    }

    /// The value of each variable, in any logic with this `low` and `and`.
    pub(crate) fn simulate<T: Copy + Not<Output = T>>(
        &self,
        low: T,
        inputs: &[T],
        latches: &[T],
        mut and: impl FnMut(T, T) -> T,
    ) -> Vec<T> {
        let mut values = [&[low], inputs, latches].concat();
        for &[left, right] in &self.gates {
            values.push(and(value_of(&values, left), value_of(&values, right)));
        }
        values
    }
}

/// `values` are those of the variables.
pub(crate) fn value_of<T: Copy + Not<Output = T>>(values: &[T], literal: Literal) -> T {
    let positive = values[literal as usize / 2];
    if literal % 2 == 1 { !positive } else { positive }
}

//! A symbolic tableau: a generalised Büchi automaton whose fair runs are the traces of some formulas.
//!
//! A state is a set of latches. A latch that is set only restricts the run: it is an obligation to
//! meet now, or a fact about the past that may not be used. So a state simulates all its supersets.

use tlsf_ltl::formula::Atom;

use crate::collections::sorted_set;

pub type GateId = u32;
pub type LatchId = u32;

/// A set of latches, in ascending order.
pub type State = Vec<LatchId>;

/// A condition on one step. Operands have smaller ids than the gates that use them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gate {
    Constant(bool),
    /// The signal with this index has this value.
    Signal(u32, bool),
    /// Whether this is the last step of a finite trace.
    Last(bool),
    /// The promise is set in the next state.
    Promised(LatchId),
    /// The memory is clear in this state.
    Remembered(LatchId),
    And(GateId, GateId),
    Or(GateId, GateId),
}

pub const TRUE: GateId = 0;
pub const FALSE: GateId = 1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LatchKind {
    /// If the latch is set, its gate must hold.
    Promise,
    /// A promise that a fair run does not renew for ever, unless this gate holds again and again.
    Eventuality(GateId),
    /// The latch may be clear in the next state only if its gate holds.
    Memory { set_at_first: bool },
}

#[derive(Debug, Clone, Copy)]
pub struct TableauLatch {
    pub gate: GateId,
    pub kind: LatchKind,
}

#[derive(Debug, Default)]
pub struct Tableau {
    pub finite: bool,
    pub signals: Vec<Atom>,
    /// For each signal, which bit of a counter it is.
    pub significances: Vec<Option<u32>>,
    pub gates: Vec<Gate>,
    /// Whether each gate has several users.
    pub shared: Vec<bool>,
    pub latches: Vec<TableauLatch>,
    pub memories: Vec<LatchId>,
    /// The promise that stands for each formula.
    pub roots: Vec<LatchId>,
}

impl Tableau {
    pub fn gate(&self, id: GateId) -> Gate {
        self.gates[id as usize]
    }

    pub fn latch(&self, id: LatchId) -> TableauLatch {
        self.latches[id as usize]
    }

    /// The first state of the traces that keep these promises.
    pub fn start(&self, promises: &[LatchId]) -> State {
        let set_at_first =
            |&&latch: &&LatchId| self.latch(latch).kind == LatchKind::Memory { set_at_first: true };
        sorted_set(promises.iter().chain(self.memories.iter().filter(set_at_first)).copied())
    }
}

pub fn is_subset(small: &[LatchId], large: &[LatchId]) -> bool {
    small.len() <= large.len() && small.iter().all(|latch| large.binary_search(latch).is_ok())
}

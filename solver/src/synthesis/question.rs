//! A synthesis problem: one formula, its signals with their owners, and who moves first.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::formula::{Arena, Atom, Formula, basic_name};
use tlsf_ltl::objection::Objection;
use tlsf_ltl::semantics::target_formula;
use tlsf_ltl::specification::{Machine, Specification, Variant};

use crate::verification::ALIVE;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Player {
    Controller,
    Environment,
}

impl Player {
    pub fn opponent(self) -> Player {
        match self {
            Player::Controller => Player::Environment,
            Player::Environment => Player::Controller,
        }
    }
}

#[derive(Debug, Clone)]
pub struct OwnedSignal {
    /// As in basic TLSF.
    pub name: SmolStr,
    pub owner: Player,
}

#[derive(Debug, Clone)]
pub struct Question {
    pub arena: Arena,
    pub formula: Formula,
    /// The inputs, the outputs, and for finite traces [`ALIVE`].
    pub signals: Vec<OwnedSignal>,
    pub signal_of: FxHashMap<Atom, usize>,
    pub alive: Option<usize>,
    pub first: Player,
}

impl Question {
    pub fn new(mut specification: Specification) -> Result<Question, Objection> {
        let (formula, machine) = target_formula(&mut specification)?;
        let Specification { mut arena, inputs, outputs, info, .. } = specification;
        let (mut signals, mut signal_of) = (Vec::new(), FxHashMap::default());
        for (declared, owner) in [(inputs, Player::Environment), (outputs, Player::Controller)] {
            for signal in declared {
                let symbol = arena.symbol(&signal.name);
                for bit in signal.bits() {
                    signal_of.insert(Atom::new(symbol, bit), signals.len());
                    signals.push(OwnedSignal { name: basic_name(&signal.name, bit), owner });
                }
            }
        }
        let mut alive = None;
        if info.semantics.variant == Variant::Finite {
            alive = Some(signals.len());
            signals.push(OwnedSignal { name: ALIVE.into(), owner: Player::Controller });
        }
        let first =
            if machine == Machine::Moore { Player::Controller } else { Player::Environment };
        Ok(Question { arena, formula, signals, signal_of, alive, first })
    }
}

//! A synthesis problem: one formula, its signals with their owners, and who moves first.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::formula::{Arena, Atom, Formula, basic_name};
use tlsf_ltl::objection::{Ground, Objection};
use tlsf_ltl::semantics::target_formula;
use tlsf_ltl::specification::{Machine, Specification, Variant};

use crate::circuit::{ALIVE, Player};

#[derive(Debug, Clone)]
pub struct OwnedSignal {
    /// As in basic TLSF.
    pub name: SmolStr,
    pub owner: Player,
}

#[derive(Debug, Clone)]
pub struct SynthesisProblem {
    pub arena: Arena,
    pub formula: Formula,
    /// The inputs, the outputs, and for finite traces [`ALIVE`].
    pub signals: Vec<OwnedSignal>,
    pub signal_of: FxHashMap<Atom, usize>,
    pub alive: Option<usize>,
    pub first: Player,
}

impl SynthesisProblem {
    pub fn new(mut specification: Specification, for_circuit: bool) -> Result<Self, Objection> {
        let Specification { inputs, outputs, info, .. } = &specification;
        if for_circuit
            && info.semantics.variant == Variant::Finite
            && let Some(signal) = inputs.iter().chain(outputs).find(|signal| signal.name == ALIVE)
        {
            let message =
                format!("`{ALIVE}` names the output by which a controller ends the trace");
            return Err(Objection::new(Ground::NameCollision, message).at(signal.range));
        }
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
        Ok(SynthesisProblem { arena, formula, signals, signal_of, alive, first })
    }
}

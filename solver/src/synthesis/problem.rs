//! A synthesis problem: one formula, its signals with their owners, and who moves first.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::formula::window::Windows;
use tlsf_ltl::formula::{Arena, Atom, Formula, basic_name};
use tlsf_ltl::objection::{Ground, Objection};
use tlsf_ltl::semantics::target_formula;
use tlsf_ltl::specification::{Machine, Specification, Variant};

use crate::circuit::netlist::{Netlist, Wire};
use crate::circuit::{ALIVE, Aig, Player};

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
    /// What the controller should make true in each step, the strongest first.
    pub preferences: Vec<Formula>,
    pub windows: Windows,
    /// The inputs, the outputs, and for finite traces [`ALIVE`].
    pub signals: Vec<OwnedSignal>,
    pub signal_of: FxHashMap<Atom, usize>,
    pub alive: Option<usize>,
    pub first: Player,
}

impl SynthesisProblem {
    /// The game under SEMANTICS, whatever the TARGET.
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
        specification.info.target = specification.info.semantics.machine;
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
        let windows = Windows::find(&arena, formula);
        let preferences = Vec::new();
        Ok(SynthesisProblem {
            arena,
            formula,
            preferences,
            windows,
            signals,
            signal_of,
            alive,
            first,
        })
    }

    pub fn signals_of(&self, player: Player) -> impl Iterator<Item = usize> {
        (0..self.signals.len()).filter(move |&signal| self.signals[signal].owner == player)
    }

    /// `outputs` has a wire for each of the player's signals. One that is missing stays low.
    pub fn circuit(
        &self,
        player: Player,
        netlist: &Netlist,
        outputs: &FxHashMap<usize, Wire>,
    ) -> Aig {
        let name = |signal: usize| self.signals[signal].name.to_string();
        // A counter-strategy must win wherever the trace ends, so it plays as if it never did.
        let inputs = self.signals_of(player.opponent()).filter(|&it| Some(it) != self.alive);
        let output = |it| (name(it), outputs.get(&it).copied().unwrap_or(Wire::FALSE));
        let outputs = self.signals_of(player).map(output).collect();
        netlist.to_aig(inputs.map(|it| (it, name(it))).collect(), outputs)
    }
}

//! A synthesis problem: one formula, its signals with their owners, and who moves first.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::window::Windows;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary, basic_name};
use tlsf_ltl::objection::{Ground, Objection};
use tlsf_ltl::semantics::target_formula;
use tlsf_ltl::specification::{Machine, Section, Specification, Variant};
use tlsf_ltl::transform::negate;

use crate::circuit::netlist::{Netlist, Wire};
use crate::circuit::{ALIVE, Aig, Definition, Player};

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
    /// The game under SEMANTICS, whatever the TARGET. On finite traces, no signal may have the name of
    /// one of the `end_signals`.
    pub fn new(mut specification: Specification, end_signals: &[&str]) -> Result<Self, Objection> {
        let mut declared = specification.inputs.iter().chain(&specification.outputs);
        if specification.is_finite()
            && let Some(it) = declared.find(|it| end_signals.contains(&&*it.name))
        {
            let message =
                format!("`{}` names the output by which a controller ends the trace", it.name);
            return Err(Objection::new(Ground::NameCollision, message).at(it.range));
        }
        specification.info.target = specification.info.semantics.machine;
        let (formula, machine) = target_formula(&mut specification)?;
        let formula = with_shared_premise(&mut specification, formula);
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
        let alive = (info.semantics.variant == Variant::Finite).then_some(signals.len());
        signals
            .extend(alive.map(|_| OwnedSignal { name: ALIVE.into(), owner: Player::Controller }));
        let first =
            if machine == Machine::Moore { Player::Controller } else { Player::Environment };
        let (windows, preferences) = (Windows::find(&arena, formula), Vec::new());
        Ok(Self { arena, formula, preferences, windows, signals, signal_of, alive, first })
    }

    pub fn signals_of(&self, player: Player) -> impl Iterator<Item = usize> {
        (0..self.signals.len()).filter(move |&signal| self.signals[signal].owner == player)
    }

    /// `outputs` has wires for the player's signals, and the latches of the definitions. A signal
    /// that is neither there nor defined stays low.
    pub fn circuit(
        &self,
        player: Player,
        netlist: &mut Netlist,
        mut outputs: FxHashMap<usize, Wire>,
        definitions: &[Definition],
    ) -> Aig {
        let other = |netlist: &mut Netlist, signal: usize| {
            if self.signals[signal].owner == player { Wire::FALSE } else { netlist.signal(signal) }
        };
        netlist.define(&self.arena, definitions, &mut outputs, |it| self.signal_of[&it], other);
        let name = |signal: usize| self.signals[signal].name.to_string();
        // A counter-strategy must win wherever the trace ends, so it plays as if it never did.
        let inputs = self.signals_of(player.opponent()).filter(|&it| Some(it) != self.alive);
        let output = |it| (name(it), outputs.get(&it).copied().unwrap_or(Wire::FALSE));
        let outputs = self.signals_of(player).map(output).collect();
        netlist.to_aig(inputs.map(|it| (it, name(it))).collect(), outputs)
    }
}

/// Strict semantics gives `ASSERT W !REQUIRE` with the negation pushed inwards. With it outside,
/// the monitors can see that this is the REQUIRE which is also assumed.
fn with_shared_premise(specification: &mut Specification, formula: Formula) -> Formula {
    let required = Vec::from_iter(specification.section(Section::Require).map(|it| it.formula));
    if required.is_empty() || specification.is_finite() {
        return formula;
    }
    let (arena, mut roots) = (&mut specification.arena, [formula]);
    let required = arena.fold(Binary::And, required);
    let (pushed, plain) = (negate(arena, required, false), arena.unary(Unary::Not, required));
    rewrite(arena, &mut roots, |arena, node| match node {
        Node::Binary(Binary::WeakUntil, asserted, goal) if goal == pushed => {
            Some(arena.binary(Binary::WeakUntil, asserted, plain))
        }
        _ => None,
    });
    roots[0]
}

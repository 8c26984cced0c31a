//! What two specifications declare: signals, matched by their names in basic TLSF, and semantics.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::{Arena, Formula, Node, basic_name};
use tlsf_ltl::specification::{Machine, Semantics, Signal, Specification, Variant};

use super::{Comparand, Version};

/// Pairs hold the old value and then the new one.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum InterfaceChange {
    /// Only this version is about finite traces.
    Finite(Version),
    Target([Machine; 2]),
    /// These signals are inputs of this version and outputs of the other.
    Side(Version, Vec<SmolStr>),
    /// Strictness, or the machine that the formulas were written for.
    Semantics([Semantics; 2]),
    /// Only this version has these signals. The other leaves them free.
    Signals(Version, Vec<SmolStr>),
}

impl InterfaceChange {
    /// Whether the two pose different problems, whatever their formulas.
    pub fn is_fundamental(&self) -> bool {
        matches!(self, Self::Finite(_) | Self::Target(_) | Self::Side(..))
    }
}

/// A single signal or a bit of a bus.
struct Port<'a> {
    basic_name: SmolStr,
    signal: &'a Signal,
    bit: Option<u32>,
    is_input: bool,
}

fn ports(specification: &Specification) -> impl Iterator<Item = Port<'_>> {
    let inputs = specification.inputs.iter().map(|signal| (signal, true));
    let signals = inputs.chain(specification.outputs.iter().map(|signal| (signal, false)));
    signals.flat_map(|(signal, is_input)| {
        signal.bits().map(move |bit| Port {
            basic_name: basic_name(&signal.name, bit),
            signal,
            bit,
            is_input,
        })
    })
}

fn ports_by_name(specification: &Specification) -> FxHashMap<SmolStr, Port<'_>> {
    ports(specification).map(|port| (port.basic_name.clone(), port)).collect()
}

pub fn interface_changes(old: &Comparand, new: &Comparand) -> Vec<InterfaceChange> {
    let mut changes = Vec::new();
    let semantics = [old.semantics, new.semantics];
    match semantics.map(|it| it.variant == Variant::Finite) {
        [true, false] => changes.push(InterfaceChange::Finite(Version::Old)),
        [false, true] => changes.push(InterfaceChange::Finite(Version::New)),
        _ if old.semantics != new.semantics => changes.push(InterfaceChange::Semantics(semantics)),
        _ => {}
    }
    let [old, new] = [&old.specification, &new.specification];
    if old.info.target != new.info.target {
        changes.push(InterfaceChange::Target([old.info.target, new.info.target]));
    }
    for (version, own, other) in [(Version::Old, old, new), (Version::New, new, old)] {
        let (others, mut turned, mut alone) = (ports_by_name(other), Vec::new(), Vec::new());
        for port in ports(own) {
            match others.get(&port.basic_name) {
                None => alone.push(port.basic_name),
                Some(other) if port.is_input && !other.is_input => turned.push(port.basic_name),
                Some(_) => {}
            }
        }
        if !turned.is_empty() {
            changes.push(InterfaceChange::Side(version, turned));
        }
        if !alone.is_empty() {
            changes.push(InterfaceChange::Signals(version, alone));
        }
    }
    changes
}

/// Both versions in one arena, with the signals as the new one has them.
pub struct Merged {
    pub arena: Arena,
    /// Declares the signals of both.
    pub signals: Specification,
    /// For each version, its whole formula and those of its conjuncts.
    pub formulas: [Formula; 2],
    pub conjuncts: [Vec<Formula>; 2],
}

impl Merged {
    pub fn new(old: &Comparand, new: &Comparand) -> Merged {
        let Specification { info, inputs, outputs, arena, .. } = &new.specification;
        let (info, inputs, outputs) = (info.clone(), inputs.clone(), outputs.clone());
        let mut signals = Specification { info, inputs, outputs, ..Specification::default() };
        let new_ports = ports_by_name(&new.specification);
        for port in ports(&old.specification).filter(|it| !new_ports.contains_key(&it.basic_name)) {
            let side = if port.is_input { &mut signals.inputs } else { &mut signals.outputs };
            let range = port.signal.range;
            side.push(Signal::single(port.basic_name, range));
        }

        let roots = |version: &Comparand| {
            let conjuncts = version.specification.conjuncts.iter().map(|conjunct| conjunct.formula);
            Vec::from_iter(conjuncts.chain([version.formula]))
        };
        let mut arena = arena.clone();
        let mut old_roots = arena.import(&old.specification.arena, &roots(old));
        rewrite(&mut arena, &mut old_roots, |arena, node| {
            let Node::Atom(atom) = node else { return None };
            let name = basic_name(arena.name(atom.symbol), atom.bit());
            let (name, bit) =
                new_ports.get(&name).map_or((&name, None), |it| (&it.signal.name, it.bit));
            let symbol = arena.symbol(name);
            Some(arena.atom(symbol, bit))
        });
        let mut conjuncts = [old_roots, roots(new)];
        let formulas =
            conjuncts.each_mut().map(|roots| roots.pop().expect("the whole is the last"));
        Merged { arena, signals, formulas, conjuncts }
    }
}

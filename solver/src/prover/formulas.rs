//! Between formulas and the atoms in them.

use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::{Arena, Atom, Formula, Node, Unary};
use tlsf_ltl::specification::Signal;

use crate::collections::FxIndexSet;

/// In the order of the arena.
pub fn atoms_in(arena: &Arena, formulas: impl IntoIterator<Item = Formula>) -> FxIndexSet<Atom> {
    let atom = |formula| if let Node::Atom(atom) = arena.node(formula) { Some(atom) } else { None };
    arena.reachable(formulas).into_iter().filter_map(atom).collect()
}

/// In the order of their declaration.
pub fn atoms_of<'s>(arena: &mut Arena, signals: impl IntoIterator<Item = &'s Signal>) -> Vec<Atom> {
    let bits = |signal: &Signal| {
        let symbol = arena.symbol(&signal.name);
        signal.bits().map(move |bit| Atom::new(symbol, bit))
    };
    signals.into_iter().flat_map(bits).collect()
}

pub fn literal(arena: &mut Arena, atom: Atom, value: bool) -> Formula {
    let high = arena.intern(Node::Atom(atom));
    if value { high } else { arena.unary(Unary::Not, high) }
}

/// The formulas with each atom replaced that has a `value`.
pub fn substitute(
    arena: &mut Arena,
    formulas: &[Formula],
    value: impl Fn(&Atom) -> Option<Formula>,
) -> Vec<Formula> {
    let mut roots = formulas.to_vec();
    let replace = |_: &mut _, node| if let Node::Atom(atom) = node { value(&atom) } else { None };
    rewrite(arena, &mut roots, replace);
    roots
}

//! Formulas and values as the author wrote them: `motor == STOP`, and not its bits.

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;
use tlsf_ltl::formula::traversal::rewrite;
use tlsf_ltl::formula::{Arena, Atom, Formula, Node, Unary, readable};
use tlsf_ltl::specification::{Signal, Specification};
use tlsf_solver::explanation::value_formula;

const QUOTE_WIDTH: usize = 80;

/// The signals and buses that occur.
pub fn names_in(arena: &Arena, formulas: impl IntoIterator<Item = Formula>) -> FxHashSet<SmolStr> {
    let name = |part| match arena.node(part) {
        Node::Atom(atom) => Some(arena.name(atom.symbol).clone()),
        _ => None,
    };
    arena.reachable(formulas).into_iter().filter_map(name).collect()
}

pub fn quote(specification: &Specification, formula: Formula) -> String {
    let mut arena = Arena::default();
    let mut roots = arena.import(&specification.arena, &[formula]);
    let names = names_in(&arena, roots.clone());
    let signals = specification.inputs.iter().chain(&specification.outputs);
    let mut values = FxHashMap::default();
    for bus in signals.filter(|signal| names.contains(&signal.name)) {
        for value in &bus.values {
            // One bit alone may as well have been written as such.
            let formula = value_formula(&mut arena, bus, value);
            if let node @ Node::Binary(..) = arena.node(formula) {
                values.insert(node, format!("{} == {}", bus.name, value.name));
            }
        }
    }
    // A comparison becomes an atom with that name.
    rewrite(&mut arena, &mut roots, |arena, node| {
        let text = match (values.get(&node), node) {
            (Some(comparison), _) => comparison.clone(),
            (None, Node::Unary(op, operand)) => {
                let Node::Atom(atom) = arena.node(operand) else { return None };
                let name = arena.name(atom.symbol);
                match op {
                    _ if !name.contains("= ") || name.ends_with(')') => return None,
                    Unary::Not if name.contains("==") => name.replace("==", "!="),
                    Unary::Not => format!("!({name})"),
                    _ => format!("{} ({name})", op.symbol()),
                }
            }
            _ => return None,
        };
        let symbol = arena.symbol(&text);
        Some(arena.atom(symbol, None))
    });
    readable::flat(&arena, roots[0], QUOTE_WIDTH).text
}

/// The values of the signals in one step: `a`, `!r[0]`, `side == LEFT`. Of a bus without an enum,
/// only the bits that are `wanted`.
pub fn values(
    arena: &Arena,
    signals: &[Signal],
    high: &FxHashSet<Atom>,
    wanted: impl Fn(&str, u32) -> bool,
) -> Vec<String> {
    let high = FxHashSet::from_iter(high.iter().map(|it| (arena.name(it.symbol), it.bit())));
    let mut found = Vec::new();
    for signal @ Signal { name, .. } in signals {
        let is_high = |bit| high.contains(&(name, bit));
        let fits = |pattern: &str| {
            let mut bits = (0..).zip(pattern.bytes());
            bits.all(|(bit, wanted)| wanted == b'*' || (wanted == b'1') == is_high(Some(bit)))
        };
        if let Some(value) = signal.values.iter().find(|it| it.patterns.iter().any(|it| fits(it))) {
            found.push(format!("{name} == {}", value.name));
            continue;
        }
        for bit in signal.bits().filter(|bit| bit.is_none_or(|bit| wanted(name, bit))) {
            let sign = if is_high(bit) { "" } else { "!" };
            let index = bit.map(|bit| format!("[{bit}]")).unwrap_or_default();
            found.push(format!("{sign}{name}{index}"));
        }
    }
    found
}

//! Monitors for sequences of goals, such as `F (a && X F (b && X F c))`. Such a term is a very weak
//! nondeterministic automaton as it stands, and a latch for each of its states makes that
//! deterministic, where listing the subsets would take exponential time.

use rustc_hash::FxHashMap;

use super::acceptance::Acceptance;
use super::terms::{Shape, Term, Terms};
use crate::circuit::netlist::Wire;

/// The latches that a sequential term takes. `None` if it asks for two things about the future at once,
/// or ends in a plain delay, which the clock measures with fewer.
pub fn length(terms: &Terms, root: Term) -> Option<usize> {
    let is_atom = |term: Term| matches!(terms.shape(term), Shape::Atom(_));
    let is_delay =
        |term| matches!(terms.shape(term), Shape::Next(_)) && terms.traits(term).is_bounded();
    let latches = |term| match terms.shape(term) {
        Shape::Junction { all: true, parts } => {
            matches!(parts[..], [first, _] if is_atom(first)).then_some(0)
        }
        Shape::Until { hold, .. } => is_atom(hold).then_some(1),
        Shape::Next(operand) if is_delay(operand) => None,
        Shape::Next(_) => Some(1),
        Shape::Window { .. } => None,
        Shape::Atom(_) | Shape::Junction { .. } => Some(0),
    };
    terms.subterms([root]).into_iter().map(latches).sum()
}

/// That a sequential term fails in the step in which `start` is high: no token gets through, and
/// none stays at a weak until for ever.
pub fn failure(terms: &mut Terms, root: Term, start: Wire) -> Acceptance {
    let mut conditions = Vec::new();
    let (mut tokens, mut fulfilled) = (FxHashMap::from_iter([(root, start)]), Wire::FALSE);
    for term in terms.subterms([root]).into_iter().rev() {
        let Some(&token) = tokens.get(&term) else { continue };
        let wire = |term| match terms.shape(term) {
            Shape::Atom(wire) => wire,
            _ => unreachable!("the term is sequential"),
        };
        let passed = match terms.shape(term) {
            Shape::Atom(wire) => {
                let met = terms.netlist.and(token, wire);
                fulfilled = terms.netlist.or(fulfilled, met);
                continue;
            }
            Shape::Junction { all: true, parts } => {
                let guard = wire(parts[0]);
                vec![(parts[1], terms.netlist.and(token, guard))]
            }
            Shape::Junction { parts, .. } => parts.iter().map(|&part| (part, token)).collect(),
            Shape::Next(operand) => vec![(operand, terms.netlist.stored(token))],
            Shape::Until { weak, hold, goal } => {
                let holds = wire(hold);
                let (waiting, token) = terms.netlist.token(token, holds);
                if weak {
                    conditions.push(Acceptance::infinitely_often(!waiting));
                }
                vec![(goal, token)]
            }
            Shape::Window { .. } => unreachable!("the term is sequential"),
        };
        for (operand, token) in passed {
            let known = tokens.entry(operand).or_insert(Wire::FALSE);
            *known = terms.netlist.or(*known, token);
        }
    }
    conditions.push(Acceptance::never(fulfilled));
    Acceptance::all(&mut terms.netlist, conditions)
}

//! Constraints that give fresh atoms their values, of which a question takes only those in its cone
//! of influence.

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};

use crate::budget::{Budget, Halt};
use crate::collections::depth_first;

#[derive(Default)]
pub struct Definitions {
    /// What fixes or restricts each atom.
    pub constraints: FxHashMap<Atom, Vec<Formula>>,
    /// The value that each latch has in the next step.
    pub next_values: FxHashMap<Atom, Formula>,
}

impl Definitions {
    /// `reset` is its first value, if it has one.
    pub fn add_latch(
        &mut self,
        latch: Atom,
        reset: Option<bool>,
        rises: Formula,
        arena: &mut Arena,
    ) {
        let high = arena.intern(Node::Atom(latch));
        let mut negation = |formula| match arena.node(formula) {
            Node::Unary(Unary::Not, operand) => operand,
            _ => arena.unary(Unary::Not, formula),
        };
        let low = negation(high);
        // Not `G (X latch <-> rises)`, which would restrict the last step of a finite trace.
        let rules = [(rises, high), (negation(rises), low)].map(|(cause, effect)| {
            let later = arena.unary(Unary::Next, effect);
            arena.binary(Binary::Implies, cause, later)
        });
        let always = arena.over(Unary::Globally, Binary::And, rules[0], rules[1]);
        // Apart, neither of the two needs a BDD variable.
        let first = reset.map(|reset| if reset { high } else { low });
        self.constraints.insert(latch, first.into_iter().chain([always]).collect());
        self.next_values.insert(latch, rises);
    }

    /// The constraints on all that the formulas depend on.
    pub fn cone(
        &self,
        formulas: &[Formula],
        arena: &Arena,
        budget: &Budget,
    ) -> Result<Vec<Formula>, Halt> {
        let mut cone = Vec::new();
        let seen =
            depth_first(formulas.iter().copied(), |formula, pending| match arena.node(formula) {
                Node::Atom(atom) if let Some(constraints) = self.constraints.get(&atom) => {
                    cone.extend(constraints);
                    pending.extend(constraints);
                }
                node => pending.extend(node.operands()),
            });
        budget.spend(2 * seen.len())?;
        cone.sort_unstable();
        Ok(cone)
    }
}

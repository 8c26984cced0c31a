//! Binary counters as LTL constraints on fresh atoms.

use tlsf_ltl::formula::{Arena, Atom, Binary, Formula, Node, Unary};

use crate::prover::counter_bit;
use crate::prover::definitions::Definitions;

/// It starts at 0. Its lowest bit comes first.
#[derive(Clone)]
pub struct Counter(Vec<(Atom, Formula)>);

/// How a counter gets its next value.
pub struct Update {
    /// Otherwise it goes to 0.
    pub keeps: Formula,
    /// If it keeps its value, whether it adds 1.
    pub counts: Formula,
    /// It goes to 1. This excludes `keeps`.
    pub restarts: Formula,
}

impl Counter {
    pub fn up_to(highest: u32, name: &str, arena: &mut Arena) -> Counter {
        let bit = |at| {
            let atom = counter_bit(arena, name, at);
            (atom, arena.intern(Node::Atom(atom)))
        };
        Counter((0..=highest.ilog2()).map(bit).collect())
    }

    /// `bound` is at most its highest value.
    pub fn at_least(&self, bound: u32, arena: &mut Arena) -> Formula {
        let bits = self.0.iter().zip(0..).skip_while(|(_, at)| bound >> at & 1 == 0);
        bits.fold(Formula::TRUE, |lower, (&(_, bit), at)| match bound >> at & 1 {
            _ if lower == Formula::TRUE => bit,
            1 => arena.binary(Binary::And, bit, lower),
            _ => arena.binary(Binary::Or, bit, lower),
        })
    }

    /// `last` is below its highest value.
    pub fn between(&self, first: u32, last: u32, arena: &mut Arena) -> Formula {
        let [begun, over] = [first, last + 1].map(|bound| self.at_least(bound, arena));
        let within = arena.unary(Unary::Not, over);
        arena.binary(Binary::And, begun, within)
    }

    pub fn define(&self, update: Update, definitions: &mut Definitions, arena: &mut Arena) {
        let (mut carry, mut restarts) = (update.counts, update.restarts);
        for &(atom, bit) in &self.0 {
            let low = arena.unary(Unary::Not, bit);
            let sum = arena.binary(Binary::Equivalent, low, carry);
            let kept = arena.binary(Binary::And, update.keeps, sum);
            let rises = arena.binary(Binary::Or, kept, restarts);
            definitions.add_latch(atom, Some(false), rises, arena);
            (carry, restarts) = (arena.binary(Binary::And, carry, bit), Formula::FALSE);
        }
    }
}

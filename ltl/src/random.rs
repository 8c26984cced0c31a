//! Seeded random formulas and traces, for tests.

use crate::formula::{Arena, Atom, Binary, Formula, Node, Unary};
use crate::trace::Trace;

/// What formulas may use beside future LTL.
#[derive(Debug, Clone, Copy, Default)]
pub struct Dialect {
    /// Formulas use `X[!]`, and traces end.
    pub finite: bool,
    pub past: bool,
}

pub struct Random(fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Random {
        Random(fastrand::Rng::with_seed(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.u32(..bound as u32) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    /// A formula with `size` operators.
    pub fn formula(
        &mut self,
        arena: &mut Arena,
        atoms: &[Atom],
        dialect: Dialect,
        size: usize,
    ) -> Formula {
        use {Binary::*, Unary::*};
        if size == 0 {
            return match self.below(16) {
                0 => Formula::constant(self.0.bool()),
                _ => arena.intern(Node::Atom(self.pick(atoms))),
            };
        }
        let mut unary = vec![Not, Not, Next, Finally, Globally];
        let mut binary = vec![And, And, Or, Implies, Equivalent, WeakUntil, Until, Release];
        if dialect.finite {
            unary.push(StrongNext);
        }
        if dialect.past {
            unary.extend([Previous, Once, Historically]);
            binary.extend([Since, Triggered]);
        }
        if self.0.bool() {
            let operand = self.formula(arena, atoms, dialect, size - 1);
            return arena.unary(self.pick(&unary), operand);
        }
        let left_size = self.below(size);
        let left = self.formula(arena, atoms, dialect, left_size);
        let right = self.formula(arena, atoms, dialect, size - 1 - left_size);
        arena.binary(self.pick(&binary), left, right)
    }

    /// A trace of one to six steps.
    pub fn trace(&mut self, atoms: &[Atom], dialect: Dialect) -> Trace {
        let length = 1 + self.below(6);
        let steps = (0..length)
            .map(|_| atoms.iter().copied().filter(|_| self.0.bool()).collect())
            .collect();
        Trace { steps, loop_start: (!dialect.finite).then(|| self.below(length)) }
    }
}

pub fn atoms(arena: &mut Arena, names: &[&str]) -> Vec<Atom> {
    names.iter().map(|name| Atom::new(arena.symbol(name), None)).collect()
}

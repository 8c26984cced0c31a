//! Ways to visit shared formulas once each, without recursion.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::formula::{Arena, Binary, Formula, Node};

/// A memoised recursive function that keeps its stack on the heap.
///
/// A step asks for the results it needs with [`Memo::get`]. If one is missing it returns `None`,
/// and is run again once all that it asked for is there.
pub struct Memo<K, V> {
    done: FxHashMap<K, V>,
    wanted: Vec<K>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo { done: FxHashMap::default(), wanted: Vec::new() }
    }
}

impl<K: Copy + Eq + Hash, V: Clone> Memo<K, V> {
    pub fn solve(&mut self, root: K, mut step: impl FnMut(&mut Self, K) -> Option<V>) -> V {
        self.wanted.push(root);
        while let Some(&key) = self.wanted.last() {
            if self.done.contains_key(&key) {
                self.wanted.pop();
            } else if let Some(value) = step(self, key) {
                self.done.insert(key, value);
            }
        }
        self.done[&root].clone()
    }

    pub fn get(&mut self, key: K) -> Option<V> {
        let found = self.done.get(&key).cloned();
        if found.is_none() {
            self.wanted.push(key);
        }
        found
    }

    pub fn both(&mut self, left: K, right: K) -> Option<(V, V)> {
        self.get(left).zip(self.get(right))
    }

    /// Asks for every key, also after one is found missing, so that one retry is enough.
    pub fn all(&mut self, keys: impl IntoIterator<Item = K>) -> Option<Vec<V>> {
        let found: Vec<_> = keys.into_iter().map(|key| self.get(key)).collect();
        found.into_iter().collect()
    }
}

impl<K: Copy + Eq + Hash> Memo<K, Formula> {
    /// The formula's own operator over the results for its operands.
    pub fn rebuild(
        &mut self,
        arena: &mut Arena,
        formula: Formula,
        key: impl Fn(Formula) -> K,
    ) -> Option<Formula> {
        let node = match arena.node(formula) {
            Node::Unary(op, operand) => Node::Unary(op, self.get(key(operand))?),
            Node::Binary(op, left, right) => {
                let (left, right) = self.both(key(left), key(right))?;
                Node::Binary(op, left, right)
            }
            leaf => leaf,
        };
        Some(changed(arena, formula, node))
    }
}

/// Most subformulas come through a pass as they were, and need no look-up.
fn changed(arena: &mut Arena, old: Formula, new: Node) -> Formula {
    if arena.node(old) == new { old } else { arena.intern(new) }
}

/// Gives `rule` each subformula with its new operands, innermost first. It returns a replacement,
/// or `None` to keep the operator.
pub fn rewrite(
    arena: &mut Arena,
    roots: &mut [Formula],
    mut rule: impl FnMut(&mut Arena, Node) -> Option<Formula>,
) {
    let mut results = vec![Formula::TRUE; arena.count()];
    for formula in arena.reachable(roots.iter().copied()) {
        let node = match arena.node(formula) {
            Node::Unary(op, operand) => Node::Unary(op, results[operand.index()]),
            Node::Binary(op, left, right) => {
                Node::Binary(op, results[left.index()], results[right.index()])
            }
            leaf => leaf,
        };
        results[formula.index()] =
            rule(arena, node).unwrap_or_else(|| changed(arena, formula, node));
    }
    for root in roots {
        *root = results[root.index()];
    }
}

/// The operands of a chain of `&&` or `||`, from left to right. A part of the chain that occurs
/// again adds nothing to it and is skipped, so the list is no longer than the arena.
pub fn operands(arena: &Arena, connective: Binary, chain: Formula) -> Vec<Formula> {
    operands_and_work(arena, connective, chain).0
}

/// Also counts the subformulas visited, which can be many more than the operands.
pub fn operands_and_work(
    arena: &Arena,
    connective: Binary,
    chain: Formula,
) -> (Vec<Formula>, usize) {
    let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![chain]);
    while let Some(formula) = pending.pop() {
        match arena.node(formula) {
            Node::Binary(op, left, right) if op == connective => {
                if seen.insert(formula) {
                    pending.extend([right, left]);
                }
            }
            _ => found.push(formula),
        }
    }
    (found, seen.len())
}

/// The lines that a formula takes in basic TLSF.
pub fn conjuncts(arena: &Arena, formula: Formula) -> impl Iterator<Item = Formula> + use<> {
    operands(arena, Binary::And, formula).into_iter().filter(|&part| part != Formula::TRUE)
}

/// The steps allowed to a pass that is not linear by its nature.
pub fn linear_budget(arena: &Arena) -> usize {
    2_000_000 + 16 * arena.count()
}

//! The store of formulas.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smol_str::SmolStr;

use super::atoms::AtomIds;
use super::{Atom, Binary, Formula, Node, Symbol, Unary};

/// A constant is nobody's parent.
const NO_PARENT: Formula = Formula::TRUE;

/// About the formulas that have one formula as their newest operand. This mostly tells whether a
/// node is new, without a search in a table that is too large for the cache.
#[derive(Debug, Clone, Copy)]
struct Parents {
    first: Formula,
    /// None of them has another operand that is newer than this.
    newest_partner: Formula,
}

/// All about one formula lies together, since those who build on it read all of it.
#[derive(Debug, Clone, Copy)]
struct Record {
    node: Node,
    size: u64,
    /// Its value, if it is built of constants and boolean connectives alone.
    truth: Option<bool>,
    parents: Parents,
}

/// Builds formulas exactly as asked: nothing is simplified.
#[derive(Debug, Clone)]
pub struct Arena {
    records: Vec<Record>,
    names: Vec<SmolStr>,
    /// Made when it is needed.
    index: Option<Box<Index>>,
}

/// Finds the ids of nodes and names.
#[derive(Debug, Clone, Default)]
struct Index {
    /// The formulas with operands that are nobody's first parent, except those in `unlisted`.
    node_ids: HashTable<Formula>,
    /// They enter `node_ids` only when that is searched.
    unlisted: Vec<Formula>,
    atom_ids: AtomIds,
    name_ids: HashTable<Symbol>,
}

impl Index {
    #[inline(never)]
    fn of(records: &[Record], names: &[SmolStr]) -> Box<Index> {
        let mut index = Box::<Index>::default();
        for formula in (0..records.len() as u32).map(Formula) {
            match records[formula.index()].node {
                Node::Constant(_) => {}
                Node::Atom(atom) => _ = index.atom_ids.get_or_insert(atom, formula),
                // To list first parents too does no harm.
                Node::Unary(..) | Node::Binary(..) => index.unlisted.push(formula),
            }
        }
        let hash = |symbol: &Symbol| hash_name(&names[symbol.0 as usize]);
        for symbol in (0..names.len() as u32).map(Symbol) {
            index.name_ids.insert_unique(hash(&symbol), symbol, hash);
        }
        index
    }
}

impl Default for Arena {
    fn default() -> Arena {
        let mut arena = Arena { records: Vec::with_capacity(16), names: Vec::new(), index: None };
        arena.push(Node::Constant(true));
        arena.push(Node::Constant(false));
        arena
    }
}

impl PartialEq for Arena {
    fn eq(&self, other: &Arena) -> bool {
        let node = |record: &Record| record.node;
        self.names == other.names
            && self.records.iter().map(node).eq(other.records.iter().map(node))
    }
}

impl Eq for Arena {}

impl Arena {
    #[inline]
    pub fn node(&self, formula: Formula) -> Node {
        self.records[formula.index()].node
    }

    /// The number of distinct formulas, and a bound on their indices.
    #[inline]
    pub fn count(&self) -> usize {
        self.records.len()
    }

    /// Makes room for about so many formulas, which spares a large arena its copying and rehashing.
    pub fn expect(&mut self, count: usize) {
        self.records.reserve(count);
        let index = self.index.get_or_insert_with(|| Index::of(&self.records, &self.names));
        index.node_ids.reserve(count / 2, |formula| hash_node(self.records[formula.index()].node));
    }

    /// Like [`Arena::expect`], for names.
    pub fn expect_names(&mut self, count: usize) {
        let Arena { records, names, index } = self;
        names.reserve(count);
        let index = index.get_or_insert_with(|| Index::of(records, names));
        index.name_ids.reserve(count, |symbol| hash_name(&names[symbol.0 as usize]));
    }

    /// For an arena that is kept and is not expected to grow.
    pub fn shrink_to_fit(&mut self) {
        self.records.shrink_to_fit();
        self.names.shrink_to_fit();
        self.index = None;
    }

    /// The bytes that the formula takes in basic TLSF, or `u64::MAX` if that is less.
    #[inline]
    pub fn printed_size(&self, formula: Formula) -> u64 {
        self.records[formula.index()].size
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &SmolStr {
        &self.names[symbol.0 as usize]
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        let Arena { records, names, index } = self;
        let entry = index.get_or_insert_with(|| Index::of(records, names)).name_ids.entry(
            hash_name(name),
            |symbol| names[symbol.0 as usize] == name,
            |symbol| hash_name(&names[symbol.0 as usize]),
        );
        *entry
            .or_insert_with(|| {
                names.push(name.into());
                Symbol(names.len() as u32 - 1)
            })
            .get()
    }

    #[inline]
    pub fn atom(&mut self, symbol: Symbol, bit: Option<u32>) -> Formula {
        self.intern(Node::Atom(Atom::new(symbol, bit)))
    }

    #[inline]
    pub fn unary(&mut self, op: Unary, operand: Formula) -> Formula {
        self.intern(Node::Unary(op, operand))
    }

    #[inline]
    pub fn binary(&mut self, op: Binary, left: Formula, right: Formula) -> Formula {
        self.intern(Node::Binary(op, left, right))
    }

    /// The left fold of `&&` or `||`, which is `true` or `false` without operands.
    pub fn fold(&mut self, op: Binary, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let folded = operands.into_iter().reduce(|left, right| self.binary(op, left, right));
        folded.unwrap_or(Formula::constant(op == Binary::And))
    }

    #[inline(always)]
    pub fn intern(&mut self, node: Node) -> Formula {
        let (newest, partner) = match node {
            Node::Constant(value) => return Formula::constant(value),
            Node::Atom(atom) => return self.look_up_atom(atom),
            Node::Unary(_, operand) => (operand, Formula::TRUE),
            Node::Binary(_, left, right) => (left.max(right), left.min(right)),
        };
        let (next, parents) = (Formula(self.count() as u32), self.records[newest.index()].parents);
        if parents.first == NO_PARENT {
            self.records[newest.index()].parents = Parents { first: next, newest_partner: partner };
            self.push(node)
        } else if self.node(parents.first) == node {
            parents.first
        } else if partner > parents.newest_partner {
            self.records[newest.index()].parents.newest_partner = partner;
            if let Some(index) = &mut self.index {
                index.unlisted.push(next);
            }
            self.push(node)
        } else {
            self.look_up(node)
        }
    }

    #[inline(never)]
    fn look_up_atom(&mut self, atom: Atom) -> Formula {
        let next = Formula(self.count() as u32);
        let index = self.index.get_or_insert_with(|| Index::of(&self.records, &self.names));
        let formula = index.atom_ids.get_or_insert(atom, next);
        if formula == next { self.push(Node::Atom(atom)) } else { formula }
    }

    #[inline(never)]
    fn look_up(&mut self, node: Node) -> Formula {
        let (records, hash) = (&self.records, hash_node(node));
        let index = &mut **self.index.get_or_insert_with(|| Index::of(records, &self.names));
        let rehash = |formula: &Formula| hash_node(records[formula.index()].node);
        while let Some(formula) = index.unlisted.pop() {
            index.node_ids.insert_unique(rehash(&formula), formula, rehash);
        }
        let table = &mut index.node_ids;
        if let Some(&formula) = table.find(hash, |formula| records[formula.index()].node == node) {
            return formula;
        }
        table.insert_unique(hash, Formula(records.len() as u32), rehash);
        self.push(node)
    }

    fn push(&mut self, node: Node) -> Formula {
        let inside = match node {
            Node::Constant(true) => "true".len() as u64,
            Node::Constant(false) => "false".len() as u64,
            Node::Atom(atom) => {
                let suffix = atom.bit().map_or(0, |bit| 2 + bit.checked_ilog10().unwrap_or(0));
                self.name(atom.symbol).len() as u64 + u64::from(suffix)
            }
            Node::Unary(op, operand) => {
                self.printed_size(operand).saturating_add(op.symbol().len() as u64 + 1)
            }
            Node::Binary(op, left, right) => (self.printed_size(left))
                .saturating_add(self.printed_size(right))
                .saturating_add(op.symbol().len() as u64 + 2),
        };
        let formula = Formula(self.records.len() as u32);
        if self.records.len() == self.records.capacity() {
            // Growing fourfold halves the copying.
            self.records.reserve(3 * self.records.len());
        }
        self.records.push(Record {
            node,
            size: inside.saturating_add(2),
            truth: self.truth_of(node),
            parents: Parents { first: NO_PARENT, newest_partner: Formula::TRUE },
        });
        formula
    }

    fn truth_of(&self, node: Node) -> Option<bool> {
        match node {
            Node::Constant(value) => Some(value),
            Node::Unary(Unary::Not, operand) => self.truth(operand).map(|value| !value),
            Node::Binary(op, left, right) => {
                let (left, right) = (self.truth(left)?, self.truth(right)?);
                match op {
                    Binary::And => Some(left && right),
                    Binary::Or => Some(left || right),
                    Binary::Implies => Some(!left || right),
                    Binary::Equivalent => Some(left == right),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// The value of a bool: a formula without signals and temporal operators.
    #[inline]
    pub fn truth(&self, formula: Formula) -> Option<bool> {
        self.records[formula.index()].truth
    }

    /// Each distinct subformula of the roots once, operands before their parents.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Formula>) -> Vec<Formula> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut found: Vec<Formula> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&formula) = found.get(next) {
            next += 1;
            let operands = match self.node(formula) {
                Node::Constant(_) | Node::Atom(_) => continue,
                Node::Unary(_, operand) => [operand, operand],
                Node::Binary(_, left, right) => [left, right],
            };
            found.extend(operands.into_iter().filter(|&operand| seen.insert(operand)));
        }
        found.sort_unstable();
        found
    }

    /// Copies formulas from another arena, and returns their ids here.
    pub fn import(&mut self, other: &Arena, roots: &[Formula]) -> Vec<Formula> {
        let mut copies = FxHashMap::default();
        for formula in other.reachable(roots.iter().copied()) {
            let node = match other.node(formula) {
                Node::Constant(value) => Node::Constant(value),
                Node::Atom(atom) => {
                    Node::Atom(Atom::new(self.symbol(other.name(atom.symbol)), atom.bit()))
                }
                Node::Unary(op, operand) => Node::Unary(op, copies[&operand]),
                Node::Binary(op, left, right) => Node::Binary(op, copies[&left], copies[&right]),
            };
            copies.insert(formula, self.intern(node));
        }
        roots.iter().map(|root| copies[root]).collect()
    }
}

fn hash_name(name: &str) -> u64 {
    FxBuildHasher.hash_one(name)
}

#[inline]
fn hash_node(node: Node) -> u64 {
    let (tag, first, second) = match node {
        Node::Constant(value) => (0, u32::from(value), 0),
        Node::Atom(atom) => (1, atom.symbol.0, atom.bit),
        Node::Unary(op, operand) => (2, op as u32, operand.0),
        Node::Binary(op, left, right) => (3 + op as u8, left.0, right.0),
    };
    FxBuildHasher.hash_one((tag, u64::from(first) << 32 | u64::from(second)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_nodes_get_one_id_and_others_their_own() {
        for seed in 0..50 {
            let (mut random, mut arena) = (fastrand::Rng::with_seed(seed), Arena::default());
            let (symbol, mut ids) = (arena.symbol("r"), FxHashMap::default());
            for _ in 0..2000 {
                let among = 0..(arena.count() as u32).min(random.u32(2..40));
                let [left, right] = [(); 2].map(|()| Formula(random.u32(among.clone())));
                let node = match random.u8(..5) {
                    0 => Node::Atom(Atom::new(symbol, Some(random.u32(..9)))),
                    1 => Node::Unary([Unary::Not, Unary::Next][random.usize(..2)], left),
                    _ => Node::Binary([Binary::And, Binary::Or][random.usize(..2)], left, right),
                };
                if random.u8(..100) == 0 {
                    arena.shrink_to_fit();
                    assert_eq!(arena.symbol("r"), symbol);
                    arena.shrink_to_fit();
                }
                let id = arena.intern(node);
                assert_eq!((arena.node(id), *ids.entry(node).or_insert(id)), (node, id));
            }
        }
    }
}

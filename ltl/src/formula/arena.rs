//! The store of formulas, with hash-consing: building a formula again gives the id that it has.
//!
//! Most formulas are the first to be built on their newest operand, and are found through its record.
//! Only the others enter the hash table, which in a large arena costs a cache miss for each visit.

use std::hash::BuildHasher;
use std::num::NonZeroU32;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::{Atom, Binary, Extent, Formula, Node, Symbol, Unary, basic_length};

/// What building and printing read of each node. A walk through a large arena waits for memory, so
/// the rarer facts are kept apart.
#[derive(Debug, Clone, Copy)]
struct NodeRecord {
    node: Node,
    size: u64,
    /// The first formula that has this one as its newest operand.
    first_parent: Option<NonZeroU32>,
}

/// Builds formulas exactly as asked: nothing is simplified.
#[derive(Debug, Clone)]
pub struct Arena {
    records: Vec<NodeRecord>,
    extents: Vec<Extent>,
    truths: Vec<Option<bool>>,
    /// Without the two constants and the first parents. Each id comes with its hash, so that the
    /// table grows without reading the records.
    node_ids: HashTable<(u32, Formula)>,
    names: Vec<SmolStr>,
    name_ids: HashTable<Symbol>,
}

impl Default for Arena {
    fn default() -> Arena {
        let mut arena = Arena {
            records: Vec::new(),
            extents: Vec::new(),
            truths: Vec::new(),
            node_ids: HashTable::new(),
            names: Vec::new(),
            name_ids: HashTable::new(),
        };
        arena.push(Node::Constant(true));
        arena.push(Node::Constant(false));
        arena
    }
}

impl PartialEq for Arena {
    fn eq(&self, other: &Arena) -> bool {
        let node = |record: &NodeRecord| record.node;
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

    pub fn symbol_count(&self) -> usize {
        self.names.len()
    }

    /// The bytes that the formula takes in basic TLSF, or `u64::MAX` if that is less.
    #[inline]
    pub fn printed_size(&self, formula: Formula) -> u64 {
        self.records[formula.index()].size
    }

    /// That of its [`Arena::conjuncts`].
    #[inline]
    pub fn extent(&self, formula: Formula) -> Extent {
        self.extents[formula.index()]
    }

    /// The value of a bool: a formula without signals and temporal operators.
    #[inline]
    pub fn truth(&self, formula: Formula) -> Option<bool> {
        self.truths[formula.index()]
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &SmolStr {
        &self.names[symbol.0 as usize]
    }

    /// What basic TLSF calls the atom.
    pub fn basic_name(&self, atom: Atom) -> String {
        super::basic_name(self.name(atom.symbol), atom.bit()).into()
    }

    pub fn find_symbol(&self, name: &str) -> Option<Symbol> {
        self.name_ids.find(hash_name(name), |&symbol| self.name(symbol) == name).copied()
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        let Arena { names, name_ids, .. } = self;
        let entry = name_ids.entry(
            hash_name(name),
            |symbol| names[symbol.0 as usize] == name,
            |symbol| hash_name(&names[symbol.0 as usize]),
        );
        let entry = entry.or_insert_with(|| {
            names.push(name.into());
            Symbol(names.len() as u32 - 1)
        });
        *entry.get()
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

    /// The operand under all the operators, the outermost first, as in `G F a`.
    pub fn under(
        &mut self,
        ops: impl IntoIterator<Item = Unary, IntoIter: DoubleEndedIterator>,
        operand: Formula,
    ) -> Formula {
        ops.into_iter().rfold(operand, |inner, op| self.unary(op, inner))
    }

    /// One operator over another, as in `G (a -> b)`.
    pub fn over(&mut self, outer: Unary, op: Binary, left: Formula, right: Formula) -> Formula {
        let inner = self.binary(op, left, right);
        self.unary(outer, inner)
    }

    /// The left fold of `&&` or `||`, which is `true` or `false` without operands.
    pub fn fold(&mut self, op: Binary, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let folded = operands.into_iter().reduce(|left, right| self.binary(op, left, right));
        folded.unwrap_or(Formula::constant(op == Binary::And))
    }

    #[inline]
    pub fn intern(&mut self, node: Node) -> Formula {
        if let Node::Constant(value) = node {
            return Formula::constant(value);
        }
        if let Some(operand) = newest_operand(node) {
            match self.first_parent(operand) {
                Some(parent) if self.node(parent) == node => return parent,
                Some(_) => {}
                None => {
                    let parent = self.push(node);
                    self.records[operand.index()].first_parent = NonZeroU32::new(parent.0);
                    return parent;
                }
            }
        }
        let hash = hash_node(node);
        self.listed(hash, node).unwrap_or_else(|| {
            let formula = self.push(node);
            self.node_ids.insert_unique(spread(hash), (hash, formula), |&(hash, _)| spread(hash));
            formula
        })
    }

    #[inline]
    fn listed(&self, hash: u32, node: Node) -> Option<Formula> {
        let is_equal = |&(known, id): &(u32, Formula)| known == hash && self.node(id) == node;
        self.node_ids.find(spread(hash), is_equal).map(|&(_, id)| id)
    }

    /// The formula with this node, if the arena has it.
    pub fn find(&self, node: Node) -> Option<Formula> {
        if let Node::Constant(value) = node {
            return Some(Formula::constant(value));
        }
        match newest_operand(node).and_then(|operand| self.first_parent(operand)) {
            Some(parent) if self.node(parent) == node => Some(parent),
            _ => self.listed(hash_node(node), node),
        }
    }

    #[inline]
    fn first_parent(&self, operand: Formula) -> Option<Formula> {
        self.records[operand.index()].first_parent.map(|parent| Formula(parent.get()))
    }

    fn push(&mut self, node: Node) -> Formula {
        let size = self.size_of(node);
        let extent = match node {
            Node::Constant(true) => Extent::default(),
            Node::Binary(Binary::And, left, right) => self.extent(left) + self.extent(right),
            _ => Extent { conjuncts: 1, bytes: size },
        };
        self.truths.push(self.truth_of(node));
        self.extents.push(extent);
        self.records.push(NodeRecord { node, size, first_parent: None });
        Formula(self.records.len() as u32 - 1)
    }

    fn size_of(&self, node: Node) -> u64 {
        let inside = match node {
            Node::Constant(true) => "true".len() as u64,
            Node::Constant(false) => "false".len() as u64,
            Node::Atom(atom) => {
                let suffix = atom.bit().map_or(0, |bit| 2 + bit.checked_ilog10().unwrap_or(0));
                basic_length(self.name(atom.symbol)) + u64::from(suffix)
            }
            Node::Unary(op, operand) => {
                self.printed_size(operand).saturating_add(op.symbol().len() as u64 + 1)
            }
            Node::Binary(op, left, right) => (self.printed_size(left))
                .saturating_add(self.printed_size(right))
                .saturating_add(op.symbol().len() as u64 + 2),
        };
        inside.saturating_add("()".len() as u64)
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

    /// Forgets the formulas that were built since [`Arena::count`] gave `count`. Symbols stay.
    pub fn truncate(&mut self, count: usize) {
        let forgets_most = self.count() - count > count;
        for formula in (count as u32..self.count() as u32).map(Formula) {
            let node = self.node(formula);
            match newest_operand(node) {
                Some(operand) if self.first_parent(operand) == Some(formula) => {
                    self.records[operand.index()].first_parent = None;
                }
                _ if forgets_most => {}
                _ => {
                    let hash = spread(hash_node(node));
                    let entry = self.node_ids.find_entry(hash, |&(_, id)| id == formula);
                    entry.expect("every other formula is listed").remove();
                }
            }
        }
        let Arena { records, extents, truths, node_ids, .. } = self;
        records.truncate(count);
        extents.truncate(count);
        truths.truncate(count);
        if forgets_most {
            records.shrink_to_fit();
            extents.shrink_to_fit();
            truths.shrink_to_fit();
            node_ids.retain(|(_, formula)| formula.index() < count);
            node_ids.shrink_to_fit(|&(hash, _)| spread(hash));
        }
    }

    /// Each distinct subformula of the roots once, operands before their parents.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Formula>) -> Vec<Formula> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<Formula> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&formula) = found.get(next) {
            next += 1;
            found.extend(self.node(formula).operands().filter(|&operand| seen.insert(operand)));
        }
        found.sort_unstable();
        found
    }

    /// Those formulas of another arena, and parts of them, that have a copy here, each with it.
    pub fn find_copies(
        &self,
        other: &Arena,
        formulas: impl IntoIterator<Item = Formula>,
    ) -> FxHashMap<Formula, Formula> {
        let mut copies: FxHashMap<Formula, Formula> = FxHashMap::default();
        for formula in other.reachable(formulas) {
            let copy = |operand: Formula| copies.get(&operand).copied();
            let node = match other.node(formula) {
                Node::Atom(atom) => (self.find_symbol(other.name(atom.symbol)))
                    .map(|symbol| Node::Atom(Atom::new(symbol, atom.bit()))),
                Node::Unary(op, operand) => copy(operand).map(|it| Node::Unary(op, it)),
                Node::Binary(op, left, right) => {
                    copy(left).zip(copy(right)).map(|(left, right)| Node::Binary(op, left, right))
                }
                constant => Some(constant),
            };
            copies.extend(node.and_then(|node| self.find(node)).map(|copy| (formula, copy)));
        }
        copies
    }

    /// Copies formulas from another arena, and returns their ids here. These are given in
    /// post-order, so they do not depend on what else the other arena holds.
    pub fn import(&mut self, other: &Arena, roots: &[Formula]) -> Vec<Formula> {
        self.import_renamed(other, roots, |arena, atom| {
            Atom::new(arena.symbol(other.name(atom.symbol)), atom.bit())
        })
    }

    /// Like [`Arena::import`], with the atom that `rename` gives for each of the other arena.
    pub fn import_renamed(
        &mut self,
        other: &Arena,
        roots: &[Formula],
        mut rename: impl FnMut(&mut Arena, Atom) -> Atom,
    ) -> Vec<Formula> {
        let mut copies: FxHashMap<Formula, Formula> = FxHashMap::default();
        let mut pending: Vec<Formula> = roots.iter().rev().copied().collect();
        while let Some(&formula) = pending.last() {
            let copy = |operand: Formula| copies.get(&operand).copied().ok_or(operand);
            let node = match other.node(formula) {
                Node::Constant(value) => Ok(Node::Constant(value)),
                Node::Atom(atom) => Ok(Node::Atom(rename(self, atom))),
                Node::Unary(op, operand) => copy(operand).map(|operand| Node::Unary(op, operand)),
                Node::Binary(op, left, right) => {
                    copy(left).and_then(|left| Ok(Node::Binary(op, left, copy(right)?)))
                }
            };
            match node {
                Ok(node) => {
                    copies.insert(formula, self.intern(node));
                    pending.pop();
                }
                Err(missing) => pending.push(missing),
            }
        }
        roots.iter().map(|root| copies[root]).collect()
    }
}

#[inline]
fn newest_operand(node: Node) -> Option<Formula> {
    match node {
        Node::Constant(_) | Node::Atom(_) => None,
        Node::Unary(_, operand) => Some(operand),
        Node::Binary(_, left, right) => Some(left.max(right)),
    }
}

fn hash_name(name: &str) -> u64 {
    FxBuildHasher.hash_one(name)
}

#[inline]
fn hash_node(node: Node) -> u32 {
    let hash = |tag: u8, first: u32, second: u32| {
        FxBuildHasher.hash_one((tag, u64::from(first) << 32 | u64::from(second))) as u32
    };
    match node {
        Node::Constant(value) => hash(0, value.into(), 0),
        // Loops visit the bits of a bus in order, so eight neighbours share a cache line. They
        // also differ in the top bits, which the table compares first.
        Node::Atom(Atom { symbol, bit }) => hash(1, symbol.0, bit / 8) ^ (bit % 8) ^ (bit << 29),
        Node::Unary(op, operand) => hash(2, op as u32, operand.0),
        Node::Binary(op, left, right) => hash(3 + op as u8, left.0, right.0),
    }
}

/// A table looks at both ends of a hash.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CONSTANTS: usize = 2;

    fn random_node(random: &mut fastrand::Rng, arena: &mut Arena) -> Node {
        let among = (arena.count() as u32).min(random.u32(2..40));
        let [left, right] = [(); 2].map(|()| Formula(random.u32(..among)));
        match random.u8(..5) {
            0 => Node::Atom(Atom::new(arena.symbol("r"), Some(random.u32(..9)))),
            1 => Node::Unary([Unary::Not, Unary::Next][random.usize(..2)], left),
            _ => Node::Binary([Binary::And, Binary::Or][random.usize(..2)], left, right),
        }
    }

    #[test]
    fn equal_nodes_get_one_id_and_others_their_own_also_after_truncating() {
        for seed in 0..50 {
            let (mut random, mut arena) = (fastrand::Rng::with_seed(seed), Arena::default());
            let mut ids: FxHashMap<Node, Formula> = FxHashMap::default();
            for _ in 0..2000 {
                if random.u8(..100) == 0 {
                    arena.truncate(random.usize(CONSTANTS..=arena.count()));
                    ids.retain(|_, id| id.index() < arena.count());
                }
                let node = random_node(&mut random, &mut arena);
                assert_eq!(arena.find(node), ids.get(&node).copied());
                let id = arena.intern(node);
                assert_eq!((arena.node(id), *ids.entry(node).or_insert(id)), (node, id));
                assert_eq!(arena.count(), CONSTANTS + ids.len());
            }
        }
    }

    #[test]
    fn an_import_does_not_show_in_which_order_the_formula_was_built() {
        let imported = [["a", "b"], ["b", "a"]].map(|names| {
            let (mut source, mut copy) = (Arena::default(), Arena::default());
            let mut atom = |name| {
                let symbol = source.symbol(name);
                source.atom(symbol, None)
            };
            let _first_built = names.map(&mut atom);
            let (a, b) = (atom("a"), atom("b"));
            let root = source.binary(Binary::Until, a, b);
            (copy.import(&source, &[root, b]), copy)
        });
        assert_eq!(imported[0], imported[1]);
    }
}

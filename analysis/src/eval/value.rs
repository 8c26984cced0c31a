//! What expressions evaluate to.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tlsf_syntax::with_stack;

use super::evaluator::{STEPS_PER_ELEMENT, STEPS_PER_NODE};
use super::terms::{DomainId, STEPS_PER_TERM, TermId, Terms};
use crate::db::{Db, Item};
use crate::hir::lower::body;
use tlsf_ltl::formula::readable::Spellings;
use tlsf_ltl::formula::{Arena, Formula, Node, Symbol, basic_name, readable};
use tlsf_ltl::specification::EnumValue;

/// Bools and signals are formulas. Within one store, equal values are identical.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Number(i64),
    Formula(Formula),
    Bus {
        symbol: Symbol,
        width: u32,
        domain: DomainId,
    },
    Array {
        symbol: Symbol,
        length: u32,
        domain: DomainId,
    },
    /// What is computed from the values of signals.
    Term(TermId),
    Enum {
        item: Item,
        index: u32,
    },
    Set(SetId),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct SetId(u32);

/// Ascending. Evenly spaced numbers are always a range, so that each set has one form.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Set {
    Range { first: i64, step: u64, count: u64 },
    Elements(Vec<Value>),
}

impl Set {
    pub fn range(first: i64, step: u64, count: u64) -> Set {
        match count {
            0 => Set::Elements(Vec::new()),
            1 => Set::Range { first, step: 1, count },
            _ => Set::Range { first, step, count },
        }
    }

    /// From distinct values in ascending order.
    fn sorted(values: Vec<Value>) -> Set {
        let gap = |pair: &[Value]| match *pair {
            [Value::Number(low), Value::Number(high)] => Some(high.abs_diff(low)),
            _ => None,
        };
        let step = values.windows(2).next().map_or(Some(1), gap);
        match (values.first(), step) {
            (Some(&Value::Number(first)), Some(step))
                if values.windows(2).all(|pair| gap(pair) == Some(step)) =>
            {
                Set::range(first, step, values.len() as u64)
            }
            _ => Set::Elements(values),
        }
    }

    #[inline]
    pub fn count(&self) -> u64 {
        match self {
            Set::Range { count, .. } => *count,
            Set::Elements(values) => values.len() as u64,
        }
    }

    #[inline]
    pub fn get(&self, index: u64) -> Value {
        match self {
            Set::Range { first, step, .. } => {
                Value::Number(first.wrapping_add_unsigned(index * step))
            }
            Set::Elements(values) => values[index as usize],
        }
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        (0..self.count()).map(|index| self.get(index))
    }
}

/// Formulas, terms and sets, all hash-consed.
#[derive(Debug, Clone, Default)]
pub(crate) struct Store {
    pub arena: Arena,
    pub terms: Terms,
    sets: Vec<Arc<Set>>,
    set_ids: FxHashMap<Arc<Set>, SetId>,
    /// Of all sets together, in steps.
    set_weight: u64,
}

/// How much a store held at some time.
#[derive(Clone, Copy, Default)]
pub(super) struct StoreMark {
    formulas: usize,
    terms: usize,
    sets: usize,
    set_weight: u64,
}

pub(crate) fn enum_value(db: &dyn Db, item: Item, index: u32) -> &EnumValue {
    &body(db, item).enum_values()[index as usize]
}

impl Store {
    /// The steps that its memory is worth.
    pub fn weight(&self) -> u64 {
        (self.arena.count() + self.arena.symbol_count()) as u64 * STEPS_PER_NODE
            + self.terms.count() as u64 * STEPS_PER_TERM
            + self.set_weight
    }

    pub(super) fn mark(&self) -> StoreMark {
        StoreMark {
            formulas: self.arena.count(),
            terms: self.terms.count(),
            sets: self.sets.len(),
            set_weight: self.set_weight,
        }
    }

    /// Forgets the values that came after the mark.
    pub(super) fn rewind(&mut self, mark: StoreMark) {
        self.arena.truncate(mark.formulas);
        self.terms.truncate(mark.terms);
        for set in self.sets.drain(mark.sets..) {
            self.set_ids.remove(&set);
        }
        self.set_weight = mark.set_weight;
    }

    pub fn set(&self, id: SetId) -> &Arc<Set> {
        &self.sets[id.0 as usize]
    }

    pub fn intern(&mut self, set: Set) -> Value {
        Value::Set(*self.set_ids.entry(Arc::new(set)).or_insert_with_key(|set| {
            let listed = if let Set::Elements(values) = &**set { values.len() } else { 0 };
            self.set_weight += (listed as u64 + 8) * STEPS_PER_ELEMENT;
            self.sets.push(set.clone());
            SetId(self.sets.len() as u32 - 1)
        }))
    }

    pub fn set_of(&mut self, db: &dyn Db, mut values: Vec<Value>) -> Value {
        values.sort_by(|&left, &right| self.order(db, left, right));
        values.dedup();
        self.intern(Set::sorted(values))
    }

    pub fn contains(&self, db: &dyn Db, set: &Set, value: Value) -> bool {
        match (set, value) {
            (&Set::Range { first, step, count }, Value::Number(number)) => {
                number >= first
                    && number.abs_diff(first).is_multiple_of(step)
                    && number.abs_diff(first) / step < count
            }
            (Set::Range { .. }, _) => false,
            (Set::Elements(values), _) => {
                values.binary_search_by(|&element| self.order(db, element, value)).is_ok()
            }
        }
    }

    /// The order in which sets are visited. It depends on the values alone, not on their ids.
    fn order(&self, db: &dyn Db, left: Value, right: Value) -> Ordering {
        match (left, right) {
            _ if left == right => Ordering::Equal,
            (Value::Number(left), Value::Number(right)) => left.cmp(&right),
            (Value::Formula(left), Value::Formula(right)) => self.order_formulas(left, right),
            (Value::Bus { symbol: left, .. }, Value::Bus { symbol: right, .. })
            | (Value::Array { symbol: left, .. }, Value::Array { symbol: right, .. }) => {
                self.arena.name(left).cmp(self.arena.name(right))
            }
            (Value::Enum { item, index }, Value::Enum { item: other, index: other_index }) => {
                enum_value(db, item, index).name.cmp(&enum_value(db, other, other_index).name)
            }
            (Value::Set(left), Value::Set(right)) => {
                let (left, right) = (self.set(left), self.set(right));
                // Two ranges that start alike twice go on alike.
                let ranges = matches!((&**left, &**right), (Set::Range { .. }, Set::Range { .. }));
                let difference = left
                    .values()
                    .zip(right.values())
                    .take(if ranges { 2 } else { usize::MAX })
                    .find(|(left, right)| left != right);
                difference.map_or(left.count().cmp(&right.count()), |(left, right)| {
                    with_stack(|| self.order(db, left, right))
                })
            }
            // Only hovers in an item with type errors get here.
            _ => {
                let rank = |value| match value {
                    Value::Number(_) => 0,
                    Value::Formula(_) => 1,
                    Value::Bus { .. } => 2,
                    Value::Enum { .. } => 3,
                    Value::Set(_) => 4,
                    Value::Array { .. } => 5,
                    Value::Term(_) => 6,
                };
                rank(left).cmp(&rank(right))
            }
        }
    }

    fn order_formulas(&self, mut left: Formula, mut right: Formula) -> Ordering {
        let arena = &self.arena;
        let head = |node: Node| match node {
            Node::Constant(value) => (0, u8::from(value)),
            Node::Atom(_) => (1, 0),
            Node::Unary(op, _) => (2, op as u8),
            Node::Binary(op, ..) => (3, op as u8),
        };
        loop {
            let nodes = (arena.node(left), arena.node(right));
            (left, right) =
                match nodes {
                    (Node::Atom(left), Node::Atom(right)) => {
                        let key = |atom: tlsf_ltl::formula::Atom| {
                            (basic_name(arena.name(atom.symbol), atom.bit()), atom.bit())
                        };
                        return key(left).cmp(&key(right));
                    }
                    (Node::Unary(op, left), Node::Unary(other, right)) if op == other => {
                        (left, right)
                    }
                    (Node::Binary(op, a, b), Node::Binary(other, c, d)) if op == other => {
                        if a != c { (a, c) } else { (b, d) }
                    }
                    _ => return head(nodes.0).cmp(&head(nodes.1)),
                };
        }
    }

    /// The value as TLSF on one line, cut after about `width` bytes.
    pub fn show(&self, db: &dyn Db, value: Value, width: usize) -> String {
        match value {
            Value::Number(number) => number.to_string(),
            Value::Formula(formula) => {
                readable::flat(&self.arena, formula, width).text.trim_start().to_owned()
            }
            Value::Bus { symbol, .. } | Value::Array { symbol, .. } => {
                self.arena.name(symbol).to_string()
            }
            Value::Term(_) => self.spell(db, &Spellings::default(), value, width),
            Value::Enum { item, index } => enum_value(db, item, index).name.to_string(),
            Value::Set(id) => {
                let set = self.set(id);
                if let Set::Range { count: count @ 9.., .. } = **set {
                    let [first, second, last] =
                        [0, 1, count - 1].map(|index| self.show(db, set.get(index), width));
                    return format!("{{{first}, {second} .. {last}}}");
                }
                let mut parts: Vec<String> = Vec::new();
                let mut room = width.saturating_sub(2);
                for element in set.values() {
                    parts.push(if room == 0 { "…".into() } else { self.show(db, element, room) });
                    if room == 0 {
                        break;
                    }
                    room = room.saturating_sub(parts[parts.len() - 1].len() + 2);
                }
                format!("{{{}}}", parts.join(", "))
            }
        }
    }
}

//! The store of values that all items of a document share, so that each value is stored once.
//!
//! Queries return ids into it. It only grows, except that an evaluation takes back what it alone
//! has seen. Once edits have made most of it garbage, the host starts a new generation.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use tlsf_ltl::formula::{Atom, Binary, Formula, Node, Symbol, Unary};

use super::evaluator::STEPS_PER_NODE;
use super::value::{Store, StoreMark};
use crate::db::{Db, FileInput};

/// Less garbage than this, counted in steps, is not worth evaluating everything again.
const TOLERATED_GARBAGE: u64 = 1 << 16;

#[derive(Default)]
pub(crate) struct SharedStore {
    /// Copied on write while a reader has a snapshot, so readers hold no lock.
    store: Mutex<Arc<Store>>,
    /// The steps that the document takes, which bound the weight of what it uses.
    live_steps: AtomicU64,
}

#[salsa::tracked(no_eq)]
pub(crate) fn shared_store(db: &dyn Db) -> SharedStore {
    let _dependency = FileInput::get(db).store_generation(db);
    SharedStore::default()
}

impl SharedStore {
    /// Cancellation unwinds through the lock, but never in the middle of a change.
    fn lock(&self) -> MutexGuard<'_, Arc<Store>> {
        self.store.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Has the values of all evaluations that have ended.
    pub fn snapshot(&self) -> Arc<Store> {
        self.lock().clone()
    }

    /// Each of the items may have put its name into the store, for which it takes no steps.
    pub fn note_live(&self, steps: u64, items: usize) {
        self.live_steps
            .store(steps.saturating_add(items as u64 * STEPS_PER_NODE), Ordering::Relaxed);
    }

    pub fn live_steps(&self) -> u64 {
        self.live_steps.load(Ordering::Relaxed)
    }

    /// Frees all values if most are garbage. The caller must then start a new generation.
    pub fn clear_if_mostly_garbage(&self) -> bool {
        let (mut store, live) = (self.lock(), self.live_steps());
        let is_due = store.weight() > live.saturating_mul(2).saturating_add(TOLERATED_GARBAGE);
        if is_due {
            *store = Arc::default();
        }
        is_due
    }
}

/// Formulas that are used together have near indices, which share a word here.
#[derive(Default)]
struct SparseBitSet {
    words: FxHashMap<usize, u64>,
    count: usize,
}

impl SparseBitSet {
    fn insert(&mut self, index: usize) {
        let (word, bit) = (self.words.entry(index / 64).or_default(), 1 << (index % 64));
        self.count += usize::from(*word & bit == 0);
        *word |= bit;
    }
}

/// The store that one evaluation builds in: a private one, or the shared one under its lock.
/// Unless [`StoreAccess::keep`] is called, dropping it takes back what was built under that lock.
pub(super) struct StoreAccess<'db> {
    /// The shared store is moved here while it is locked.
    store: Store,
    shared: Option<&'db SharedStore>,
    lock: Option<MutexGuard<'db, Arc<Store>>>,
    /// No other evaluation has seen what came after this.
    locked_at: StoreMark,
    /// The formulas from this index on were first built by this evaluation.
    own_from: usize,
    /// Those before it that this evaluation has built too.
    built_earlier: SparseBitSet,
}

impl<'db> StoreAccess<'db> {
    pub fn new(shared: Option<&'db SharedStore>) -> StoreAccess<'db> {
        let mut access = StoreAccess {
            locked_at: StoreMark::default(),
            store: Store::default(),
            shared,
            lock: None,
            own_from: 0,
            built_earlier: SparseBitSet::default(),
        };
        access.acquire();
        access.own_from = access.store.arena.count();
        access
    }

    pub fn is_private(&self) -> bool {
        self.shared.is_none()
    }

    fn acquire(&mut self) {
        let Some(shared) = self.shared else { return };
        std::mem::swap(&mut self.store, Arc::make_mut(self.lock.insert(shared.lock())));
        self.locked_at = self.store.mark();
    }

    fn release(&mut self) {
        if let Some(mut lock) = self.lock.take() {
            std::mem::swap(&mut self.store, Arc::make_mut(&mut lock));
        }
    }

    /// Runs a query that needs the store itself, or waits for a thread that does.
    pub fn unlocked<T>(&mut self, query: impl FnOnce() -> T) -> T {
        let count = self.store.arena.count();
        self.release();
        let result = query();
        self.acquire();
        if self.store.arena.count() > count {
            (self.own_from..count).for_each(|index| self.built_earlier.insert(index));
            self.own_from = self.store.arena.count();
        }
        result
    }

    pub fn keep(&mut self) {
        self.locked_at = self.store.mark();
    }

    #[inline]
    pub fn atom(&mut self, symbol: Symbol, bit: Option<u32>) -> Formula {
        self.build(Node::Atom(Atom::new(symbol, bit)))
    }

    #[inline]
    pub fn unary(&mut self, op: Unary, operand: Formula) -> Formula {
        self.build(Node::Unary(op, operand))
    }

    #[inline]
    pub fn binary(&mut self, op: Binary, left: Formula, right: Formula) -> Formula {
        self.build(Node::Binary(op, left, right))
    }

    /// The left fold of `&&` or `||`.
    pub fn fold(&mut self, op: Binary, operands: Vec<Formula>) -> Formula {
        let folded = operands.into_iter().reduce(|left, right| self.binary(op, left, right));
        folded.unwrap_or(Formula::constant(op == Binary::And))
    }

    #[inline]
    pub fn build(&mut self, node: Node) -> Formula {
        let formula = self.store.arena.intern(node);
        if formula.index() < self.own_from {
            self.built_earlier.insert(formula.index());
        }
        formula
    }

    /// The distinct formulas that were built. What others have built before makes no difference,
    /// so the steps of an item do not depend on the history of the document.
    pub fn built_count(&self) -> usize {
        self.built_earlier.count + self.store.arena.count() - self.own_from
    }
}

impl std::ops::Deref for StoreAccess<'_> {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.store
    }
}

impl std::ops::DerefMut for StoreAccess<'_> {
    fn deref_mut(&mut self) -> &mut Store {
        &mut self.store
    }
}

impl Drop for StoreAccess<'_> {
    fn drop(&mut self) {
        if self.lock.is_some() {
            self.store.rewind(self.locked_at);
            self.release();
        }
    }
}

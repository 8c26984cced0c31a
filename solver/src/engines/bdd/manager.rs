//! Assembles an OxiDD manager whose operations can be metered and stopped.
//!
//! OxiDD cannot be interrupted, but every recursive step asks its computed table first. Ours counts
//! those steps, and once told to stop it answers each with a constant, which ends the operation at once.

use std::cell::{Cell, RefCell};

use oxidd_cache::direct::DMApplyCache;
use oxidd_core::util::{DropWith, Own, Ref};
use oxidd_core::{
    ApplyCache, HasApplyCache, Manager as _, ManagerEventSubscriber, ManagerRef as _,
};
use oxidd_manager_index::manager as index;
use oxidd_manager_index::node::fixed_arity::NodeWithLevelCons;
use oxidd_manager_index::terminal_manager::StaticTerminalManagerCons;
use oxidd_rules_bdd::complement_edge::{BCDDFunction, BCDDOp, BCDDRules, BCDDTerminal, EdgeTag};
use rustc_hash::FxHasher;

/// The steps between two questions whether to go on: well under a millisecond.
pub const STEPS_PER_LOOK: u64 = 1024;
/// One for games and one for proofs, which alternate in an explanation.
const MOST_SPARE: usize = 2;

type Nodes = NodeWithLevelCons<2>;
type Terminals = StaticTerminalManagerCons<BCDDTerminal>;
type Node<'id> = <Nodes as index::InnerNodeCons<EdgeTag>>::T<'id>;
type Edge<'id> = index::Edge<'id, Node<'id>, EdgeTag>;
type TerminalManager<'id> = <Terminals as index::TerminalManagerCons<Nodes, EdgeTag, 1>>::T<'id>;
pub type Manager<'id> =
    index::Manager<'id, Node<'id>, EdgeTag, TerminalManager<'id>, BCDDRules, MeteredTable<'id>, 1>;
pub type ManagerRef = index::ManagerRef<Nodes, EdgeTag, Terminals, Parts, Parts, 1>;
pub type Function = BCDDFunction<index::Function<Nodes, EdgeTag, Terminals, Parts, Parts, 1>>;

pub struct Parts;

impl index::DiagramRulesCons<Nodes, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = BCDDRules;
}

impl index::ManagerDataCons<Nodes, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = MeteredTable<'id>;
}

/// An empty manager with its variables in order. A new one starts two threads that get no work, so
/// the last one of this size is taken if there is one.
pub fn lease(nodes: u32, table_entries: usize) -> ManagerRef {
    let spare = SPARE.with_borrow_mut(|spare| {
        Some(spare.remove(spare.iter().rposition(|kept| kept.1 == nodes)?).0)
    });
    let reset = |manager: &mut Manager| {
        *manager.apply_cache_mut() = MeteredTable::new(table_entries);
        manager.gc();
        manager.num_inner_nodes() == 0 && manager.reorder_count() == 0
    };
    match spare {
        Some(spare) if spare.with_manager_exclusive(|manager| reset(manager)) => spare,
        _ => index::new_manager(nodes, 1, 1, MeteredTable::new(table_entries)),
    }
}

pub fn keep(manager: &ManagerRef, nodes: u32) {
    SPARE.with_borrow_mut(|spare| {
        spare.drain(..spare.len().saturating_sub(MOST_SPARE - 1));
        spare.push((manager.clone(), nodes));
    });
}

thread_local! {
    static SPARE: RefCell<Vec<(ManagerRef, u32)>> = const { RefCell::new(Vec::new()) };
    static STEPS: Cell<u64> = const { Cell::new(0) };
    static STOPPED: Cell<bool> = const { Cell::new(false) };
}
scoped_tls_hkt::scoped_thread_local!(static GOES_ON: for<'a> &'a dyn Fn() -> bool);

/// Runs an operation, and asks `goes_on` after each [`STEPS_PER_LOOK`] steps. Gives the result,
/// which is void after a `false`, and the steps since the last question.
pub fn metered<T>(goes_on: &dyn Fn() -> bool, operation: impl FnOnce() -> T) -> (T, u64) {
    let result = GOES_ON.set(goes_on, operation);
    STOPPED.set(false);
    (result, STEPS.take())
}

#[inline]
fn take_step() -> bool {
    let steps = STEPS.get() + 1;
    STEPS.set(steps);
    steps < STEPS_PER_LOOK || ask()
}

#[cold]
fn ask() -> bool {
    if !STOPPED.get() && GOES_ON.with(|goes_on| goes_on()) {
        STEPS.set(0);
        return true;
    }
    STOPPED.set(true);
    STEPS.set(STEPS_PER_LOOK);
    false
}

pub struct MeteredTable<'id>(DMApplyCache<Manager<'id>, BCDDOp, FxHasher, 4>);

impl MeteredTable<'_> {
    pub fn new(entries: usize) -> Self {
        // SAFETY: the table lives only in a manager, whose collections it hears of below.
        MeteredTable(unsafe { DMApplyCache::with_capacity(entries) })
    }
}

impl<'id> ManagerEventSubscriber<Manager<'id>> for MeteredTable<'id> {
    fn pre_gc(&self, manager: &Manager<'id>) {
        self.0.pre_gc(manager);
    }

    unsafe fn post_gc(&self, manager: &Manager<'id>) {
        // SAFETY: the caller pairs this with `pre_gc`.
        unsafe { self.0.post_gc(manager) }
    }
}

impl<'id> DropWith<Edge<'id>> for MeteredTable<'id> {
    fn drop_with(self, drop_edge: impl Fn(Own<Edge<'id>>)) {
        self.0.drop_with(drop_edge);
    }
}

impl<'id> ApplyCache<Manager<'id>, BCDDOp> for MeteredTable<'id> {
    #[inline(always)]
    fn get_extended<const E: usize, const N: usize>(
        &self,
        manager: &Manager<'id>,
        operator: BCDDOp,
        operands: (&[Ref<'_, Edge<'id>>], &[u32]),
    ) -> Option<([Own<Edge<'id>>; E], [u32; N])> {
        if take_step() {
            return self.0.get_extended(manager, operator, operands);
        }
        let terminal = |_| manager.get_terminal(BCDDTerminal).expect("it is static");
        Some((std::array::from_fn(terminal), [0; N]))
    }

    #[inline(always)]
    fn add_extended(
        &self,
        manager: &Manager<'id>,
        operator: BCDDOp,
        operands: (&[Ref<'_, Edge<'id>>], &[u32]),
        values: (&[Ref<'_, Edge<'id>>], &[u32]),
    ) {
        if !STOPPED.get() {
            self.0.add_extended(manager, operator, operands, values);
        }
    }

    fn clear(&self, manager: &Manager<'id>) {
        self.0.clear(manager);
    }
}

impl<'id> HasApplyCache<Manager<'id>, BCDDOp> for MeteredTable<'id> {
    type ApplyCache = Self;

    #[inline]
    fn apply_cache(&self) -> &Self {
        self
    }

    #[inline]
    fn apply_cache_mut(&mut self) -> &mut Self {
        self
    }
}

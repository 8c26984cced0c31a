//! Model checking of many small formulas against one large system. Its reachable fair states are
//! computed once, and each case then takes a few preimages inside them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::transitions::TransitionSystem;
use super::variable_order::{LatchRole, Slot, VariableOrder};
use super::{SymbolicSearch, extend};
use crate::budget::{Budget, Halt};
use crate::engines::bdd::Bdd;
use crate::prover::tableau::{Gate, GateId, LatchId, LatchKind, TRUE, Tableau};

/// The latches that a case may have of its own, at the top of the order. One that needs more is no
/// small case, and is left to the prover.
const SPARE_SLOTS: usize = 24;

/// Shows that cases have no trace together with some common formulas. It finds no traces.
pub struct CaseFilter<'a> {
    tableau: Tableau,
    /// Those of the common formulas, in ascending order.
    promises: Vec<LatchId>,
    common: VariableOrder,
    /// Outlives a pause, and with it the order that sifting has found.
    blank: TransitionSystem<'a>,
    search: Option<SymbolicSearch<'a>>,
    has_reached_all: bool,
    /// For a gate, the fair states that are reached by steps in which it holds.
    reached_under: FxHashMap<GateId, Bdd>,
}

impl<'a> CaseFilter<'a> {
    pub fn new(
        tableau: Tableau,
        promises: Vec<LatchId>,
        budget: &'a Budget<'a>,
    ) -> Result<CaseFilter<'a>, Halt> {
        let common = VariableOrder::new(&tableau, &promises, budget)?;
        let placed = FxHashSet::from_iter(common.slots.iter().copied());
        let signals = (0..tableau.signals.len() as u32).map(Slot::Signal);
        let mut slots = [&[Slot::Spare; SPARE_SLOTS][..], &common.slots].concat();
        slots.extend(signals.filter(|slot| !placed.contains(slot)));
        let blank = TransitionSystem::over(slots, budget)?;
        let (search, has_reached_all, reached_under) = Default::default();
        Ok(CaseFilter { tableau, promises, common, blank, search, has_reached_all, reached_under })
    }

    /// Whether the formula with this index is shown to contradict the common ones. A local
    /// halt says that no case can be. After a pause, a second call keeps the common work.
    pub fn excludes(&mut self, formula: usize) -> Result<bool, Halt> {
        let (system, fair) = self.fair_states()?;
        match self.has_run(system, &fair, self.tableau.roots[formula]) {
            Err(halt) if halt.is_local() => Ok(false),
            other => other.map(|has_run| !has_run),
        }
    }

    fn fair_states(&mut self) -> Result<(TransitionSystem<'a>, Bdd), Halt> {
        let CaseFilter { tableau, promises, common, blank, .. } = self;
        let search = match &mut self.search {
            Some(search) => search,
            none => {
                let gates = blank.functions(tableau, common)?;
                let system = blank.with_latches(tableau, common, promises, gates)?;
                none.insert(SymbolicSearch::of(system))
            }
        };
        if !self.has_reached_all {
            search.reach()?;
            search.system = search.system.simplified_for(&search.states)?;
            self.has_reached_all = true;
        }
        search.keep_fair_states(tableau.finite)?;
        Ok((search.system.clone(), search.states.clone()))
    }

    /// May say yes in error, but never no.
    fn has_run(
        &mut self,
        common: TransitionSystem<'a>,
        fair: &Bdd,
        root: LatchId,
    ) -> Result<bool, Halt> {
        let (tableau, bdds) = (&self.tableau, &*common.bdds);
        // The fair states were reached from a start in which it is as the common formulas have it.
        if self.common.roles.contains_key(&root) {
            return Ok(!bdds.and(fair, &common.start)?.is_false());
        }
        let mut cone = VariableOrder::cone(tableau, &[root], &self.promises, bdds.budget)?;
        let is_own = |latch: &LatchId| !self.common.roles.contains_key(latch);
        let variables = cone.roles.iter().filter(|it| is_own(it.0) && *it.1 == LatchRole::Variable);
        let mut own = Vec::from_iter(variables.map(|it| *it.0));
        own.sort_unstable();
        let mut system = common.clone();
        own.iter().try_for_each(|&latch| system.place(latch))?;
        let gates = system.functions(tableau, &cone)?;
        let variable = |latch| system.variable(Slot::TableauLatch(latch));
        let (memories, promises): (Vec<_>, Vec<_>) =
            own.iter().partition(|latch| tableau.memories.binary_search(latch).is_ok());
        let doubtful = bdds.cube(promises.iter().map(|&latch| (variable(latch), false)))?.not();

        // An until that waits from the start may as well start where it is fulfilled.
        let mut late_start = None;
        if let Some(gate) = waiting_condition(tableau, root)
            && (gate == TRUE || gates.contains_key(&gate))
            && memories.is_empty()
        {
            if gate != TRUE && !self.reached_under.contains_key(&gate) {
                let spares = own.iter().flat_map(|&latch| [variable(latch), variable(latch) + 1]);
                let condition = bdds.exists(&gates[&gate], &bdds.set(spares)?)?;
                self.reached_under.insert(gate, reach_within(&common, fair, condition)?);
            }
            let reached = self.reached_under.get(&gate).unwrap_or(fair);
            late_start = Some(bdds.and(reached, &bdds.literal(variable(root), true)?)?);
        }

        cone.roles.retain(|latch, _| is_own(latch));
        cone.rules.retain(|rule| is_own(&rule.latch));
        let mut system = system.with_latches(tableau, &cone, &[root], gates)?;
        if let Some(start) = late_start {
            let is_fulfilled = system.next(root, false)?;
            system = system.with_rules(vec![is_fulfilled])?;
            system.start = start;
        }
        // The case may add signals to the state, which a step must then be possible with.
        let mut states = system.before(fair, None)?;
        if tableau.finite {
            states =
                bdds.or(&states, &system.before(&bdds.constant(true), system.goals.first())?)?;
        }
        let states = bdds.and(&states, fair)?;
        SymbolicSearch { states, doubtful, ..SymbolicSearch::of(system) }
            .keep_fair_states(tableau.finite)
    }
}

fn reach_within(system: &TransitionSystem, states: &Bdd, condition: Bdd) -> Result<Bdd, Halt> {
    let system = system.clone().with_rules(vec![condition])?;
    let mut reached = system.bdds.and(&system.start, states)?;
    let mut frontier = reached.clone();
    let image = |frontier: &Bdd| system.bdds.and(&system.after(frontier)?, states);
    extend(&system, &mut reached, &mut frontier, image)?;
    Ok(reached)
}

/// What holds in each step that postpones the latch, if it is that of an until or a strong release.
fn waiting_condition(tableau: &Tableau, latch: LatchId) -> Option<GateId> {
    let LatchKind::Eventuality(fulfilled) = tableau.latch(latch).kind else { return None };
    let again = |gate: GateId| tableau.gate(gate) == Gate::Promised(latch);
    let beside = |a: GateId, b: GateId, is_known: &dyn Fn(GateId) -> bool| {
        [(a, b), (b, a)].into_iter().find(|pair| is_known(pair.0)).map(|pair| pair.1)
    };
    let fulfilled_or = |gate: GateId| match tableau.gate(gate) {
        Gate::Or(a, b) => beside(a, b, &|gate| gate == fulfilled),
        _ => None,
    };
    let whole = tableau.latch(latch).gate;
    if let Gate::And(a, b) = tableau.gate(whole) {
        return beside(a, b, &|gate| fulfilled_or(gate).is_some_and(again));
    }
    match tableau.gate(fulfilled_or(whole)?) {
        Gate::And(a, b) => beside(a, b, &again),
        Gate::Promised(promised) if promised == latch => Some(TRUE),
        _ => None,
    }
}

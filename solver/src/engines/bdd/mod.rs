//! Binary decision diagrams with complement edges: OxiDD, under a budget.

mod interval;
mod manager;
mod sifting;
#[cfg(test)]
mod tests;

use std::cell::{Cell, RefCell};

use oxidd_core::function::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function as _, FunctionSubst,
};
use oxidd_core::util::AllocResult;
use oxidd_core::{HasApplyCache, HasLevel, InnerNode, Manager as _, ManagerRef as _, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Halt, fits};
pub use interval::Interval;
use manager::{Function, ManagerRef, MeteredTable, STEPS_PER_LOOK, metered};
use sifting::Sifter;

pub type Variable = u32;

/// So many variables are allowed however little the memory: together they take a few megabytes.
const FREE_VARIABLES: usize = 50_000;
/// Beyond that, a variable with its unique table counts as so many nodes.
const NODES_PER_VARIABLE: usize = 16;
/// An upper bound on a frame of OxiDD's recursion, in bytes.
const STACK_PER_VARIABLE: usize = if cfg!(debug_assertions) { 4096 } else { 512 };

/// A node, its place in the unique table, and its share of the computed table.
pub const BYTES_PER_NODE: usize = 40;
/// The computed table starts small, since most games are, and making it is their main cost.
const FIRST_TABLE_ENTRIES: usize = 1 << 10;
/// A larger computed table loses more to cache misses than it gains in hits.
const MOST_TABLE_ENTRIES: usize = 1 << 21;
/// The computed table grows after so many steps for each entry, by when most are overwritten.
const STEPS_PER_ENTRY: u64 = 8;
/// Fewer dead nodes are not worth a collection, which empties the computed table.
const FIRST_COLLECTION: usize = 1 << 14;
/// Collections come later and later, up to this many dead nodes: some 80 MiB.
const MOST_GARBAGE: usize = 1 << 21;
/// A manager that has done more is freed, since it never gives memory back.
const MOST_STEPS_FOR_REUSE: u64 = 1 << 19;
/// Each collection visits all variables, which would slow the next user down.
const MOST_VARIABLES_FOR_REUSE: usize = 512;

/// A Boolean function. Two of one [`Bdds`] are equal exactly if the functions are.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bdd(Function);

/// The root of a diagram that is not constant.
pub struct Decision {
    pub variable: Variable,
    pub high: Bdd,
    pub low: Bdd,
}

impl Bdd {
    pub fn not(&self) -> Bdd {
        Bdd(self.0.not().expect("negation makes no node"))
    }

    pub fn negated_if(&self, negates: bool) -> Bdd {
        if negates { self.not() } else { self.clone() }
    }

    pub fn is_false(&self) -> bool {
        !self.0.satisfiable()
    }

    pub fn is_true(&self) -> bool {
        self.0.valid()
    }

    pub fn size(&self) -> usize {
        let variables = self.0.with_manager_shared(|manager, _| manager.num_levels());
        with_stack_for(variables as usize, || self.0.node_count())
    }

    pub fn decision(&self) -> Option<Decision> {
        let (high, low) = self.0.cofactors()?;
        let variable = self.0.with_manager_shared(|manager, edge| {
            manager.level_to_var(manager.get_node(edge).level())
        });
        Some(Decision { variable, high: Bdd(high), low: Bdd(low) })
    }

    /// The variables that it depends on, in ascending order.
    pub fn support(&self) -> Vec<Variable> {
        self.0.with_manager_shared(|manager, root| {
            let (mut seen, mut levels) = (FxHashSet::default(), FxHashSet::default());
            let mut pending = vec![root];
            while let Some(edge) = pending.pop() {
                if let Node::Inner(node) = manager.get_node(edge)
                    && seen.insert(edge.node_id())
                {
                    levels.insert(node.level());
                    pending.extend(node.children());
                }
            }
            let mut support = Vec::from_iter(levels.into_iter().map(|it| manager.level_to_var(it)));
            support.sort_unstable();
            support
        })
    }

    pub fn evaluate(&self, value: impl Fn(Variable) -> bool) -> bool {
        let mut rest = self.clone();
        while let Some(Decision { variable, high, low }) = rest.decision() {
            rest = if value(variable) { high } else { low };
        }
        rest.is_true()
    }

    /// A path to `true` that takes the low branch where it can; `None` for `false`.
    pub fn pick(&self) -> Option<Vec<(Variable, bool)>> {
        let (mut rest, mut path) = (self.clone(), Vec::new());
        while let Some(Decision { variable, high, low }) = rest.decision() {
            path.push((variable, low.is_false()));
            rest = if low.is_false() { high } else { low };
        }
        rest.is_true().then_some(path)
    }
}

/// Functions that stand in for variables, all at once.
pub struct Substitution {
    id: u32,
    pairs: Vec<(Variable, Bdd)>,
}

impl<'s> oxidd_core::util::Substitution for &'s Substitution {
    type Replacement = &'s Function;

    fn id(&self) -> u32 {
        self.id
    }

    fn pairs(&self) -> impl ExactSizeIterator<Item = (Variable, &'s Function)> {
        self.pairs.iter().map(|(variable, function)| (*variable, &function.0))
    }
}

/// Makes and combines diagrams. Each step of an operation is a unit of the budget's effort.
pub struct Bdds<'a> {
    manager: ManagerRef,
    pub budget: &'a Budget<'a>,
    pub most_nodes: usize,
    variables: Cell<usize>,
    substitutions: Cell<u32>,
    table_entries: Cell<usize>,
    steps: Cell<u64>,
    /// The steps at which the table grows, and at which the nodes are counted.
    next_growth: Cell<u64>,
    next_count: Cell<u64>,
    /// The dead nodes that are tolerated, and the live ones at the last collection.
    garbage: Cell<usize>,
    live: Cell<usize>,
    sifter: RefCell<Option<Sifter>>,
}

impl<'a> Bdds<'a> {
    /// The variables start in the order of their numbers.
    pub fn new(variables: usize, most_nodes: usize, budget: &'a Budget<'a>) -> Result<Self, Halt> {
        let most_nodes = most_nodes.min(1 << 30);
        let bdds = Bdds {
            manager: manager::lease(most_nodes as u32, FIRST_TABLE_ENTRIES),
            budget,
            most_nodes,
            variables: Cell::new(0),
            substitutions: Cell::new(0),
            table_entries: Cell::new(FIRST_TABLE_ENTRIES),
            steps: Cell::new(0),
            next_growth: Cell::new(STEPS_PER_ENTRY * FIRST_TABLE_ENTRIES as u64),
            next_count: Cell::new(0),
            garbage: Cell::new(FIRST_COLLECTION),
            live: Cell::new(0),
            sifter: RefCell::new(None),
        };
        bdds.ensure_variables(variables)?;
        Ok(bdds)
    }

    /// Adds variables at the bottom until there are so many.
    pub fn ensure_variables(&self, count: usize) -> Result<(), Halt> {
        fits(count, FREE_VARIABLES.max(self.most_nodes / NODES_PER_VARIABLE))?;
        if count > self.variables.get() {
            // A manager that has served before may have them already.
            self.manager.with_manager_exclusive(|manager| {
                manager.add_vars((count as u32).saturating_sub(manager.num_levels()))
            });
            self.variables.set(count);
        }
        Ok(())
    }

    /// Lets the order change whenever the diagrams have grown. Below so many `fixed` variables, the
    /// blocks, given by their lengths, move as wholes; variables below them stay where they are.
    pub fn allow_reordering(&self, fixed: usize, blocks: Vec<usize>) {
        self.sifter.replace(Some(Sifter::new(fixed, blocks)));
    }

    /// For a diagram that is being built up: reorders now if it has grown, while that is cheap.
    pub fn reorder_for(&self, growing: &Bdd) -> Result<(), Halt> {
        let is_due = |sifter: &Sifter| sifter.is_outgrown_by(growing.size());
        if self.sifter.borrow().as_ref().is_some_and(is_due) { self.collect() } else { Ok(()) }
    }

    pub fn variables(&self) -> Variable {
        self.variables.get() as Variable
    }

    /// The place of a variable in the present order, from the top.
    pub fn level(&self, variable: Variable) -> u32 {
        self.manager.with_manager_shared(|manager| manager.var_to_level(variable))
    }

    pub fn constant(&self, value: bool) -> Bdd {
        Bdd(self.manager.with_manager_shared(|manager| Function::t(manager))).negated_if(!value)
    }

    pub fn literal(&self, variable: Variable, value: bool) -> Result<Bdd, Halt> {
        let made = self.manager.with_manager_shared(|manager| Function::var(manager, variable));
        Ok(Bdd(made.map_err(|_| Halt::OutOfMemory)?).negated_if(!value))
    }

    pub fn cube(&self, values: impl IntoIterator<Item = (Variable, bool)>) -> Result<Bdd, Halt> {
        let mut values = Vec::from_iter(values);
        values.sort_by_cached_key(|&(variable, _)| std::cmp::Reverse(self.level(variable)));
        values.into_iter().try_fold(self.constant(true), |cube, (variable, value)| {
            self.and(&self.literal(variable, value)?, &cube)
        })
    }

    /// Variables in the form that the quantifiers take.
    pub fn set(&self, variables: impl IntoIterator<Item = Variable>) -> Result<Bdd, Halt> {
        self.cube(variables.into_iter().map(|variable| (variable, true)))
    }

    pub fn and(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| a.0.and(&b.0))
    }

    pub fn or(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| a.0.or(&b.0))
    }

    pub fn minus(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Halt> {
        self.and(a, &b.not())
    }

    pub fn iff(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| a.0.equiv(&b.0))
    }

    pub fn ite(&self, condition: &Bdd, high: &Bdd, low: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| condition.0.ite(&high.0, &low.0))
    }

    pub fn exists(&self, function: &Bdd, set: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| function.0.exists(&set.0))
    }

    pub fn for_all(&self, function: &Bdd, set: &Bdd) -> Result<Bdd, Halt> {
        Ok(self.exists(&function.not(), set)?.not())
    }

    /// The relational product.
    pub fn and_exists(&self, a: &Bdd, b: &Bdd, set: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| a.0.apply_exists(BooleanOperator::And, &b.0, &set.0))
    }

    /// Gives the variables of the cube their values.
    pub fn cofactor(&self, function: &Bdd, cube: &Bdd) -> Result<Bdd, Halt> {
        self.apply(|| function.0.restrict(&cube.0))
    }

    pub fn substitution(&self, pairs: Vec<(Variable, Bdd)>) -> Substitution {
        Substitution { id: self.substitutions.replace(self.substitutions.get() + 1), pairs }
    }

    pub fn substitute(&self, function: &Bdd, substitution: &Substitution) -> Result<Bdd, Halt> {
        self.budget.spend(self.variables.get() / 2)?;
        self.apply(|| function.0.substitute(substitution))
    }

    /// A function that agrees with this one on the care set and is mostly smaller: the `restrict`
    /// of Coudert and Madre.
    pub fn simplify(&self, function: &Bdd, care: &Bdd) -> Result<Bdd, Halt> {
        let sifter = self.sifter.take();
        let simple = self.restrict(function, care, &mut FxHashMap::default());
        self.sifter.replace(sifter);
        simple.map(|simple| if simple.size() < function.size() { simple } else { function.clone() })
    }

    fn restrict(
        &self,
        function: &Bdd,
        care: &Bdd,
        known: &mut FxHashMap<(Bdd, Bdd), Bdd>,
    ) -> Result<Bdd, Halt> {
        let (Some(own), Some(cared)) = (function.decision(), care.decision()) else {
            return Ok(function.clone());
        };
        let key = (function.clone(), care.clone());
        if let Some(result) = known.get(&key) {
            return Ok(result.clone());
        }
        self.budget.spend(8)?;
        fits(known.len(), self.most_nodes / 4)?;
        let mut restrict =
            |function: &Bdd, care: &Bdd| crate::with_stack(|| self.restrict(function, care, known));
        let result = if self.level(cared.variable) < self.level(own.variable) {
            restrict(function, &self.or(&cared.high, &cared.low)?)?
        } else {
            let shares_root = cared.variable == own.variable;
            let (high, low) = if shares_root { (&cared.high, &cared.low) } else { (care, care) };
            if high.is_false() {
                restrict(&own.low, low)?
            } else if low.is_false() {
                restrict(&own.high, high)?
            } else {
                let (high, low) = (restrict(&own.high, high)?, restrict(&own.low, low)?);
                self.ite(&self.literal(own.variable, true)?, &high, &low)?
            }
        };
        known.insert(key, result.clone());
        Ok(result)
    }

    fn apply(&self, operation: impl Fn() -> AllocResult<Function>) -> Result<Bdd, Halt> {
        let mut has_collected = false;
        loop {
            self.maintain()?;
            // `Ok(false)` once the operation has outgrown the table and should start again.
            let state = Cell::new(Ok(true));
            let goes_on = || {
                self.steps.set(self.steps.get() + STEPS_PER_LOOK);
                let fits = self.steps.get() / 2 < self.next_growth.get();
                state.set(self.budget.spend(STEPS_PER_LOOK as usize).map(|()| fits));
                state.get() == Ok(true)
            };
            let (result, steps) =
                metered(&goes_on, || with_stack_for(self.variables.get(), &operation));
            self.steps.set(self.steps.get() + steps + 2);
            match (state.get()?, result) {
                (true, Ok(function)) => {
                    return self.budget.spend(steps as usize + 2).map(|()| Bdd(function));
                }
                (false, _) => {}
                (true, Err(_)) if has_collected => return Err(Halt::OutOfMemory),
                (true, Err(_)) => {
                    has_collected = true;
                    self.collect()?;
                }
            }
        }
    }

    /// Between operations: grows the computed table, collects garbage and reorders.
    fn maintain(&self) -> Result<(), Halt> {
        let steps = self.steps.get();
        if steps >= self.next_growth.get() {
            let entries = 4 * self.table_entries.get();
            let most = MOST_TABLE_ENTRIES.min(self.most_nodes / 4);
            self.table_entries.set(entries.min(most));
            self.manager.with_manager_exclusive(|manager| {
                *manager.apply_cache_mut() = MeteredTable::new(self.table_entries.get());
            });
            let is_last = entries >= most;
            self.next_growth.set(if is_last { u64::MAX } else { STEPS_PER_ENTRY * entries as u64 });
        }
        if steps < self.next_count.get() {
            return Ok(());
        }
        self.next_count.set(steps + 4096 + 8 * self.variables.get() as u64);
        let nodes = self.manager.with_manager_shared(|manager| manager.num_inner_nodes());
        let (live, room) = (self.live.get(), self.most_nodes.saturating_sub(self.live.get()));
        let sifts = self.sifter.borrow().as_ref().is_some_and(|it| it.wants_retry(steps));
        if nodes > live + self.garbage.get().max(live).min(room / 2)
            || sifts && live < self.most_nodes / 8
        {
            self.collect()
        } else {
            Ok(())
        }
    }

    fn collect(&self) -> Result<(), Halt> {
        self.garbage.set(MOST_GARBAGE.min(self.garbage.get() * 3 / 2));
        let mut live = self.manager.with_manager_shared(|manager| {
            self.budget.charge((manager.gc() + self.table_entries.get() / 8) as u64 / 4);
            manager.num_inner_nodes()
        });
        // OxiDD aborts if a swap of levels finds no room.
        if let Some(sifter) = &mut *self.sifter.borrow_mut()
            && live < self.most_nodes / 8
        {
            live = self.manager.with_manager_exclusive(|manager| {
                sifter.reorder_if_due(manager, live, self.steps.get(), self.budget)
            })?;
        }
        self.live.set(live);
        fits(live, self.most_nodes / 4 * 3)
    }
}

impl Drop for Bdds<'_> {
    fn drop(&mut self) {
        if self.steps.get() < MOST_STEPS_FOR_REUSE
            && self.variables.get() < MOST_VARIABLES_FOR_REUSE
        {
            manager::keep(&self.manager, self.most_nodes as u32);
        }
    }
}

/// OxiDD's operations recurse once for each variable.
fn with_stack_for<T>(variables: usize, operation: impl FnOnce() -> T) -> T {
    let stack = (64 << 10) + STACK_PER_VARIABLE * variables;
    stacker::maybe_grow(stack, 4 * stack, operation)
}

//! The BDD library, under the budget.

use std::cell::Cell;

use biodivine_lib_bdd::{BddVariable, BddVariableSet, op_function};

pub use biodivine_lib_bdd::Bdd;

use crate::budget::{Budget, Halt, within};

/// The most cases that one operation may look at. Its tables then take some 100 MiB.
const MAX_CASES: usize = 8_000_000;

/// The most nodes in a list of diagrams.
pub const MAX_NODES: usize = 8_000_000;

type Table = fn(Option<bool>, Option<bool>) -> Option<bool>;

/// Slot `n` has two variables: `2 * n` for the current step and `2 * n + 1` for the next.
pub struct Bdds<'a> {
    variables: BddVariableSet,
    pub budget: &'a Budget<'a>,
}

impl<'a> Bdds<'a> {
    pub fn new(slots: u16, budget: &'a Budget<'a>) -> Bdds<'a> {
        Bdds { variables: BddVariableSet::new_anonymous(2 * slots), budget }
    }

    pub fn constant(&self, value: bool) -> Bdd {
        if value { self.variables.mk_true() } else { self.variables.mk_false() }
    }

    pub fn literal(&self, variable: usize, value: bool) -> Bdd {
        self.variables.mk_literal(BddVariable::from_index(variable), value)
    }

    pub fn cube(&self, values: impl Iterator<Item = (usize, bool)>) -> Bdd {
        let values = values.map(|(variable, value)| (BddVariable::from_index(variable), value));
        let values = biodivine_lib_bdd::BddPartialValuation::from_values_iter(values);
        self.variables.mk_conjunctive_clause(&values)
    }

    pub fn and(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Halt> {
        self.apply(op_function::and, a, b)
    }

    pub fn or(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Halt> {
        self.apply(op_function::or, a, b)
    }

    pub fn minus(&self, a: &Bdd, b: &Bdd) -> Result<Bdd, Halt> {
        self.apply(op_function::and_not, a, b)
    }

    fn apply(&self, table: Table, a: &Bdd, b: &Bdd) -> Result<Bdd, Halt> {
        self.metered(a, b, |meter| Bdd::binary_op(a, b, |a, b| meter(table, a, b)))
    }

    /// The conjunction, with the variables that are marked quantified away.
    pub fn and_exists(
        &self,
        a: &Bdd,
        b: &Bdd,
        marked: impl Fn(usize) -> bool,
    ) -> Result<Bdd, Halt> {
        self.metered(a, b, |meter| {
            let and = |a, b| meter(op_function::and, a, b);
            let or = |a, b| meter(op_function::or, a, b);
            Bdd::binary_op_nested(a, b, |variable| marked(variable.to_index()), and, or)
        })
    }

    /// The library cannot be interrupted, but it asks a truth table about every case. Once the
    /// budget is gone, the table answers `false` to all, which ends the operation at once.
    fn metered(
        &self,
        a: &Bdd,
        b: &Bdd,
        operation: impl FnOnce(&dyn Fn(Table, Option<bool>, Option<bool>) -> Option<bool>) -> Bdd,
    ) -> Result<Bdd, Halt> {
        self.budget.spend(4 + (a.size() + b.size()) / 32)?;
        let (cases, state) = (Cell::new(0), Cell::new(Ok(())));
        let result = operation(&|table, a, b| {
            cases.set(cases.get() + 1);
            if cases.get() % 64 == 0 && state.get().is_ok() {
                state.set(within(cases.get(), MAX_CASES).and(self.budget.spend(12)));
            }
            if state.get().is_ok() { table(a, b) } else { Some(false) }
        });
        state.get().map(|()| result)
    }

    /// Moves a diagram over one step's variables to those of the next step, or of the current.
    pub fn shifted(&self, bdd: &Bdd, to_next: bool) -> Bdd {
        let mut nodes = bdd.clone().to_nodes();
        for node in nodes.iter_mut().skip(2) {
            node.var = BddVariable::from_index(node.var.to_index() & !1 | usize::from(to_next));
        }
        Bdd::from_nodes(&nodes).expect("the order of the variables is kept")
    }
}

/// The variables that the diagram depends on, in ascending order.
pub fn support(bdd: &Bdd) -> Vec<usize> {
    let mut used = vec![false; bdd.num_vars().into()];
    bdd.pointers().skip(2).for_each(|node| used[bdd.var_of(node).to_index()] = true);
    (0..used.len()).filter(|&variable| used[variable]).collect()
}

//! Evaluates parts of items for the editor, with a small budget and without waiting for queries
//! that another thread may be running.

use super::evaluator::{Evaluator, Frame};
use super::failure::EvalResult;
use super::{EvalError, Store, Value};
use crate::db::{Db, FileInput, Item};
use crate::hir::lower::{ExprId, LocalId};
use tlsf_ltl::formula::Formula;
use tlsf_ltl::formula::readable::Spellings;

/// About a tenth of a second.
const BUDGET: u64 = 25_000_000;

pub(super) struct Watch {
    item: Item,
    wanted: usize,
    instances: Instances,
}

/// The values that an expression with free variables takes while MAIN is expanded.
#[derive(Default)]
pub(crate) struct Instances {
    pub locals: Vec<LocalId>,
    /// The values of `locals`, and the expression's; `None` where that fails.
    pub found: Vec<(Vec<Value>, Option<Value>)>,
    /// There are others, or the budget did not reach far enough to tell.
    pub incomplete: bool,
}

pub(crate) struct EditorProbe<'db>(Evaluator<'db>);

impl<'db> EditorProbe<'db> {
    pub fn new(db: &'db dyn Db) -> EditorProbe<'db> {
        EditorProbe(Evaluator::private(db, BUDGET.min(FileInput::get(db).limits(db).steps)))
    }

    pub fn store(&mut self) -> &mut Store {
        &mut self.0.store
    }

    /// The value of a parameter, constant, bus or formula.
    pub fn item(&mut self, item: Item) -> Result<Value, EvalError> {
        self.0.constant(item).map_err(|stop| self.0.failure(stop))
    }

    /// What the enum or range in a declaration adds to MAIN.
    pub fn constraint(&mut self, bus: Item) -> Result<Formula, EvalError> {
        let value = self.item(bus)?;
        self.0.constraint(bus, value).map_err(|stop| self.0.failure(stop))
    }

    /// Those of all that it has evaluated.
    pub fn spellings(&self) -> Spellings {
        let notes = self.0.notes.iter().map(|notes| &notes.found);
        self.0.store.spellings(self.0.db, notes)
    }

    /// The value of an expression without free variables.
    pub fn value(&mut self, item: Item, id: ExprId) -> Result<Value, EvalError> {
        self.0
            .inside(item, |evaluator, frame| evaluator.eval(frame, id))
            .map_err(|stop| self.0.failure(stop))
    }

    /// The values of a binder without free variables, unless there are more than `most`.
    pub fn domain(&mut self, item: Item, binder: ExprId, most: u64) -> Option<Vec<Value>> {
        let (_, set) =
            self.0.inside(item, |evaluator, frame| evaluator.domain(frame, binder)).ok()?;
        (set.count() <= most).then(|| set.values().collect())
    }

    /// The value of the clause that a call takes, if its arguments have no free variables.
    pub fn clause_taken(
        &mut self,
        item: Item,
        callee: ExprId,
        arguments: &[ExprId],
    ) -> Option<ExprId> {
        let taken = self.0.inside(item, |evaluator, frame| {
            let base = evaluator.stack.len();
            let function = evaluator.push_arguments(frame, callee, arguments)?;
            evaluator.enter(frame, callee, function, base, |_, _, value| Ok(value))
        });
        taken.ok()
    }

    /// The first `wanted` distinct instances of an expression that evaluating `roots` comes by.
    pub fn instances(
        &mut self,
        item: Item,
        id: ExprId,
        roots: impl Iterator<Item = Item>,
        wanted: usize,
    ) -> Instances {
        let instances = Instances {
            locals: crate::hir::lower::body(self.0.db, item).free_locals(id),
            ..Instances::default()
        };
        (self.0.watched, self.0.watch) = (id, Some(Watch { item, wanted, instances }));
        let mut out_of_steps = false;
        for root in roots {
            out_of_steps |= self.0.constant(root).is_err() && self.0.unwinding.out_of_steps;
            if self.0.watch.as_ref().is_some_and(|watch| watch.instances.incomplete) {
                break;
            }
        }
        let instances = self.0.watch.take().map(|watch| watch.instances).unwrap_or_default();
        Instances { incomplete: instances.incomplete || out_of_steps, ..instances }
    }
}

impl<'db> Evaluator<'db> {
    /// Sees each value of an expression with the watched id, in any item.
    #[cold]
    pub fn observe(&mut self, frame: &Frame<'db>, value: EvalResult<Value>) -> EvalResult<Value> {
        let Some(watch) = self.watch.as_mut().filter(|watch| watch.item == frame.item) else {
            return value;
        };
        let instances = &mut watch.instances;
        let bindings: Vec<Value> = instances
            .locals
            .iter()
            .map(|local| self.stack[frame.base + local.0 as usize])
            .collect();
        if instances.incomplete
            || self.unwinding.out_of_steps && value.is_err()
            || instances.found.iter().any(|(known, _)| *known == bindings)
        {
            return value;
        }
        if instances.found.len() == watch.wanted {
            instances.incomplete = true;
            return Err(self.give_up());
        }
        instances.found.push((bindings, value.as_ref().ok().copied()));
        value
    }
}

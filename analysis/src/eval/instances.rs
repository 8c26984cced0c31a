//! The instances of a component: one for each value of its binders, with the values of its bindings.

use smol_str::SmolStr;
use tlsf_ltl::formula::{Arena, Atom, Node, element_name};
use tlsf_syntax::with_stack;

use super::evaluator::{Evaluator, Frame};
use super::failure::EvalResult;
use super::{EvalError, Store, Value};
use crate::db::{Db, FileInput, Item};
use crate::hir::item_diagnostic::ItemPart;
use crate::hir::lower::{ExprId, Instantiation, ItemKind, body};
use crate::hir::types::is_sound;

/// For the record of an instance, and for that of each of its bindings.
const STEPS_PER_RECORD: u64 = 128;

/// Signals of a file, by the name that formulas have for them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Wires {
    pub name: SmolStr,
    pub shape: Shape,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A single signal, or this one of a bus.
    Bit(Option<u32>),
    Bus {
        width: u32,
    },
    Array {
        length: u32,
        width: u32,
    },
}

impl Shape {
    /// The length if it is an array, and the width.
    pub fn size(self) -> (Option<u32>, u32) {
        match self {
            Shape::Bit(_) => (None, 1),
            Shape::Bus { width } => (None, width),
            Shape::Array { length, width } => (Some(length), width),
        }
    }
}

impl Wires {
    /// `None` for a value that is not just signals.
    pub fn of(store: &Store, value: Value) -> Option<Wires> {
        let (symbol, shape) = match value {
            Value::Formula(formula) if let Node::Atom(atom) = store.arena.node(formula) => {
                (atom.symbol, Shape::Bit(atom.bit()))
            }
            Value::Bus { symbol, width, .. } => (symbol, Shape::Bus { width }),
            Value::Array { symbol, length, domain } => {
                (symbol, Shape::Array { length, width: store.terms.width(domain) })
            }
            _ => return None,
        };
        Some(Wires { name: store.arena.name(symbol).clone(), shape })
    }

    /// One of its signals. What the shape lacks is 0.
    pub fn bit(&self, element: u32, bit: u32) -> Wires {
        match self.shape {
            Shape::Bit(_) => self.clone(),
            Shape::Bus { .. } => Wires { name: self.name.clone(), shape: Shape::Bit(Some(bit)) },
            Shape::Array { .. } => {
                Wires { name: element_name(&self.name, element), shape: Shape::Bit(Some(bit)) }
            }
        }
    }

    pub fn atom(&self, arena: &mut Arena, element: u32, bit: u32) -> Atom {
        let Wires { name, shape: Shape::Bit(bit) } = self.bit(element, bit) else {
            unreachable!("`bit` gives one signal")
        };
        Atom::new(arena.symbol(&name), bit)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum BoundValue {
    Number(i64),
    Wires(Wires),
    /// Anything else, as it is written.
    Other(String),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct InstanceValues {
    /// As in `i = 0, j = 2`.
    pub variables: SmolStr,
    /// For each binding.
    pub values: Vec<BoundValue>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct InstanceList {
    pub instances: Result<Vec<InstanceValues>, EvalError>,
    pub steps: u64,
}

#[salsa::tracked]
pub(crate) fn instances_of(db: &dyn Db, item: Item) -> InstanceList {
    let mut evaluator = Evaluator::shared(db, FileInput::get(db).limits(db).steps);
    let (mut variables, mut found) = (Vec::new(), Vec::new());
    let outcome = match &body(db, item).kind {
        ItemKind::Component(component) if is_sound(db, item) => {
            evaluator.inside(item, |it, frame| {
                it.instantiate(frame, component, &component.binders, &mut variables, &mut found)
            })
        }
        _ => Err(evaluator.give_up()),
    };
    let instances = outcome.map(|()| found).map_err(|stop| evaluator.failure(stop));
    InstanceList { instances, steps: evaluator.total_steps() }
}

impl<'db> Evaluator<'db> {
    fn instantiate(
        &mut self,
        frame: &Frame<'db>,
        component: &Instantiation,
        binders: &[ExprId],
        variables: &mut Vec<String>,
        found: &mut Vec<InstanceValues>,
    ) -> EvalResult<()> {
        if let Some((&binder, inner)) = binders.split_first() {
            return self.for_each_binding(frame, binder, |this, local| {
                let value = *this.local(frame, local);
                variables.push(format!("{} = {}", frame.body.local(local).name, this.show(value)));
                with_stack(|| this.instantiate(frame, component, inner, variables, found))?;
                variables.pop();
                Ok(())
            });
        }
        let records = 1 + component.bindings.len() + variables.len();
        self.spend_at(records as u64 * STEPS_PER_RECORD, frame.item.at(ItemPart::Name))?;
        let mut values = Vec::with_capacity(component.bindings.len());
        for &(_, id) in &component.bindings {
            values.push(match self.eval(frame, id)? {
                Value::Number(number) => BoundValue::Number(number),
                value => match Wires::of(&self.store, value) {
                    Some(wires) => BoundValue::Wires(wires),
                    None => BoundValue::Other(self.show(value)),
                },
            });
        }
        found.push(InstanceValues { variables: variables.join(", ").into(), values });
        Ok(())
    }
}

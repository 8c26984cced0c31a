//! New code, which knows where it needs parentheses.

use tlsf_syntax::{Fixity, Op, with_stack};

use super::shape::Step;
use crate::db::Db;
use crate::eval::{Store, Value, enum_value};
use crate::hir::connectives::operator_of;
use tlsf_ltl::formula::{Node, Unary, split_element};

/// No refactoring writes more bytes than this.
pub(super) const LONGEST: usize = 64 << 10;

/// The outermost operator of a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// A name, a literal, or something that ends in its own bracket.
    Closed,
    Prefix(Op),
    /// An infix operator, or a prefix operator with one in its operand: `!i == 0`.
    Infix(Op),
}

/// A place for an expression.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Slot {
    /// Between brackets or separators.
    Free,
    AfterPrefix,
    LeftOf(Op),
    RightOf(Op),
    /// Before the `[` of an index.
    Closed,
}

impl Slot {
    /// Whether text of this form can stand here without parentheses, and still be easy to read.
    pub fn takes(self, form: Form) -> bool {
        let (outer, groups) = match self {
            Slot::Free => return true,
            Slot::Closed => return form == Form::Closed,
            Slot::AfterPrefix => return !matches!(form, Form::Infix(_)),
            Slot::LeftOf(op) => (op, op.fixity() == Fixity::Left),
            Slot::RightOf(op) => (op, op.fixity() == Fixity::Right),
        };
        // Around these, TLSF groups otherwise than most readers do.
        let surprises =
            outer.level() >= Op::WeakUntil.level() || outer.level() == Op::Divide.level();
        match form {
            Form::Closed => true,
            Form::Prefix(inner) => inner.level() < outer.level(),
            Form::Infix(_) if surprises => false,
            Form::Infix(inner) => inner.level() < outer.level() || inner == outer && groups,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Piece {
    pub text: String,
    pub form: Form,
    pub steps: Vec<Step>,
}

impl Piece {
    pub fn atom(text: impl Into<String>, step: Step) -> Piece {
        Piece { text: text.into(), form: Form::Closed, steps: vec![step] }
    }

    pub fn global(name: &str) -> Piece {
        Piece::atom(name, Step::Global(name.into()))
    }

    /// The name may be that of an element of an array.
    fn signal(name: &str, bit: Option<u32>) -> Option<Piece> {
        let (name, element) = match split_element(name) {
            Some((array, index)) => (array, Some(index.parse().ok()?)),
            None => (name, None),
        };
        element.into_iter().chain(bit).try_fold(Piece::global(name), |piece, index: u32| {
            Some(piece.with_list(["[", "]"], vec![Piece::number(index.into())?], Some(Step::Index)))
        })
    }

    pub fn bool(value: bool) -> Piece {
        Piece::atom(value.to_string(), Step::Bool(value))
    }

    /// TLSF has no negative literals.
    pub fn number(number: i64) -> Option<Piece> {
        let literal = |number: i64| Piece::atom(number.to_string(), Step::Number(number));
        match number {
            0.. => Some(literal(number)),
            _ => literal(0).infix(Op::Subtract, " ", literal(number.checked_neg()?)),
        }
    }

    pub fn parenthesised(self) -> Piece {
        Piece { text: format!("({})", self.text), form: Form::Closed, ..self }
    }

    pub fn fitted(self, slot: Slot) -> Piece {
        if slot.takes(self.form) { self } else { self.parenthesised() }
    }

    /// `gap` follows the operator.
    pub fn infix(self, op: Op, gap: &str, right: Piece) -> Option<Piece> {
        let (mut left, right) = (self.fitted(Slot::LeftOf(op)), right.fitted(Slot::RightOf(op)));
        left.text.extend([" ", op.symbol(), gap, &right.text]);
        left.steps.extend(right.steps.into_iter().chain([Step::Operator(op, 2)]));
        Piece { form: Form::Infix(op), ..left }.unless_too_long()
    }

    /// `head` is the operator with its brackets and the space after it.
    pub fn prefix(op: Op, head: Piece, operand: Piece, last: Step) -> Option<Piece> {
        let operand = operand.fitted(Slot::AfterPrefix);
        let steps = [head.steps, operand.steps, vec![last]].concat();
        Piece { text: head.text + &operand.text, form: Form::Prefix(op), steps }.unless_too_long()
    }

    /// Follows the piece with a list in brackets. `last` is the step of the whole.
    pub fn with_list(mut self, brackets: [&str; 2], list: Vec<Piece>, last: Option<Step>) -> Piece {
        let texts: Vec<&str> = list.iter().map(|piece| piece.text.as_str()).collect();
        self.text.extend([brackets[0], &texts.join(", "), brackets[1]]);
        self.steps.extend(list.into_iter().flat_map(|piece| piece.steps).chain(last));
        self
    }

    /// Text that is no expression by itself.
    pub fn fragment(text: &str) -> Piece {
        Piece { text: text.into(), form: Form::Closed, steps: Vec::new() }
    }

    pub fn set(elements: Vec<Piece>) -> Piece {
        let step = Step::Set { elements: elements.len() };
        Piece::fragment("").with_list(["{", "}"], elements, Some(step))
    }

    pub fn unless_too_long(self) -> Option<Piece> {
        (self.text.len() <= LONGEST).then_some(self)
    }

    /// Code that evaluates to `value`, if it takes no more than `parts` names and operators.
    pub fn of_value(db: &dyn Db, store: &Store, value: Value, parts: &mut u32) -> Option<Piece> {
        *parts = parts.checked_sub(1)?;
        let mut part = |value| with_stack(|| Piece::of_value(db, store, value, parts));
        let formula = match value {
            Value::Number(number) => return Piece::number(number),
            Value::Bus { symbol, .. } | Value::Array { symbol, .. } => {
                return Piece::signal(store.arena.name(symbol), None);
            }
            Value::Term(_) => return None,
            Value::Enum { item, index } => {
                return Some(Piece::global(&enum_value(db, item, index).name));
            }
            Value::Set(id) => {
                return store.set(id).values().map(part).collect::<Option<_>>().map(Piece::set);
            }
            Value::Formula(formula) => formula,
        };
        match store.arena.node(formula) {
            Node::Constant(value) => Some(Piece::bool(value)),
            Node::Atom(atom) => Piece::signal(store.arena.name(atom.symbol), atom.bit()),
            Node::Unary(unary, operand) => {
                let (op, gap) =
                    (operator_of(unary.op()), if unary == Unary::Not { "" } else { " " });
                let step = match unary {
                    Unary::StrongNext => Step::Stepped { op, strong: true, bounds: 0 },
                    _ => Step::Operator(op, 1),
                };
                let head = Piece::fragment(&format!("{}{gap}", unary.symbol()));
                Piece::prefix(op, head, part(Value::Formula(operand))?, step)
            }
            Node::Binary(binary, left, right) => part(Value::Formula(left))?.infix(
                operator_of(binary.op()),
                " ",
                part(Value::Formula(right))?,
            ),
        }
    }
}

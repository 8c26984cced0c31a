//! The functions that a file has without defining them. Their names are not reserved.

use tlsf_syntax::Op;

use super::lower::{Expr, ExprId, ItemBody};
use super::resolve::Global;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    Next,
    Bit,
}

impl Builtin {
    pub const ALL: [Builtin; 2] = [Builtin::Next, Builtin::Bit];

    pub fn named(name: &str) -> Option<Builtin> {
        Builtin::ALL.into_iter().find(|builtin| builtin.name() == name)
    }

    /// What the name before a `(` stands for, unless the file declares that name.
    pub fn called(body: &ItemBody, globals: &[Option<Global>], callee: ExprId) -> Option<Builtin> {
        match body.expr(callee) {
            Expr::Callee(name) if globals[name.0 as usize].is_none() => {
                Builtin::named(body.name_of(name))
            }
            _ => None,
        }
    }

    /// Each name in the item that stands for one.
    pub fn uses(
        body: &ItemBody,
        globals: &[Option<Global>],
    ) -> impl Iterator<Item = (ExprId, Builtin)> {
        let searched = if globals.contains(&None) { body.exprs.len() } else { 0 };
        let ids = (0..searched as u32).map(ExprId);
        ids.filter_map(|id| Some((id, Builtin::called(body, globals, id)?)))
    }

    pub fn name(self) -> &'static str {
        match self {
            Builtin::Next => "next",
            Builtin::Bit => "bit",
        }
    }

    pub fn argument_label(self) -> &'static str {
        match self {
            Builtin::Next => "value: number or enum",
            Builtin::Bit => "p: LTL",
        }
    }

    /// In the form of the signature of a definition.
    pub fn label(self) -> String {
        let result = if self == Builtin::Next { "number or enum" } else { "number" };
        format!("{}({}): {result}", self.name(), self.argument_label())
    }

    pub fn doc(self) -> &'static str {
        match self {
            Builtin::Next => {
                "The value in the next step. On a finite trace, a comparison with it holds in the last step."
            }
            Builtin::Bit => "1 if the formula holds, and else 0.",
        }
    }
}

/// Why the operation is refused, given which of its operands depend on signals.
pub(crate) fn nonlinear(op: Op, varies: [bool; 2]) -> Option<String> {
    let needed = match (op, varies) {
        (Op::Multiply | Op::BigProduct, [true, true]) => "one factor of a product",
        (Op::Divide | Op::Modulo, [_, true]) => "a divisor",
        _ => return None,
    };
    let found = if varies == [true, true] { "both sides depend" } else { "this one depends" };
    Some(format!("{needed} must be known while expanding, but {found} on signals"))
}

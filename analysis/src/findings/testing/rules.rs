//! The text of an item that reads `p -> q`, perhaps under `G` and one big conjunction.

use tlsf_syntax::ast::{self, Expr};
use tlsf_syntax::{Node, Op, SyntaxKind, TextRange};

use crate::Analysis;
use crate::source_texts::one_line;

pub struct Rule<'a> {
    /// With their brackets, or empty.
    pub binders: String,
    pub premise: Expr<'a>,
    /// The whole implication.
    pub node: Node<'a>,
}

impl Analysis {
    /// `None` for an item of another shape, such as a call.
    pub(super) fn rule_at(&self, item: TextRange) -> Option<Rule<'_>> {
        let root = self.source.entry_at(item.start())?.item.tree(&self.db).root();
        let (mut expr, mut binders) = (ast::FormulaItem::cast(root)?.formula()?, String::new());
        loop {
            expr = match expr.without_parentheses() {
                Expr::Prefix(it) if it.operator().0 == Op::Globally && it.steps().is_none() => {
                    it.operand()?
                }
                Expr::Big(it)
                    if matches!(it.operator().0, Op::And | Op::BigAnd) && binders.is_empty() =>
                {
                    binders = one_line(it.0.child(SyntaxKind::Binders)?);
                    it.operand()?
                }
                Expr::Chain(it) if it.links().next()?.op == Op::Implies => {
                    return Some(Rule { binders, premise: it.first()?, node: it.0 });
                }
                _ => return None,
            };
        }
    }
}

//! Streams a formula with only the parentheses that TLSF or its readers need.

use std::io;

use super::writer::BasicWriter;
use crate::formula::{Arena, Binary, Fixity, Formula, Node, Unary};

enum Pending {
    Operand { formula: Formula, is_enclosed: bool },
    Operator(Binary),
    Closing,
}

pub(super) fn write(
    writer: &mut BasicWriter<'_>,
    arena: &Arena,
    formula: Formula,
) -> io::Result<()> {
    let mut pending = vec![Pending::Operand { formula, is_enclosed: false }];
    while let Some(next) = pending.pop() {
        writer.flush_if_full()?;
        let formula = match next {
            Pending::Operand { formula, is_enclosed: false } => formula,
            Pending::Operand { formula, is_enclosed: true } => {
                writer.push("(");
                pending.push(Pending::Closing);
                formula
            }
            Pending::Operator(op) => {
                [" ", op.symbol(), " "].into_iter().for_each(|text| writer.push(text));
                continue;
            }
            Pending::Closing => {
                writer.push(")");
                continue;
            }
        };
        match arena.node(formula) {
            Node::Constant(value) => writer.push(if value { "true" } else { "false" }),
            Node::Atom(atom) => writer.signal(arena.name(atom.symbol), atom.bit()),
            Node::Unary(op, formula) => {
                writer.push(op.symbol());
                writer.push(if op == Unary::Not { "" } else { " " });
                let is_enclosed = matches!(arena.node(formula), Node::Binary(..));
                pending.push(Pending::Operand { formula, is_enclosed });
            }
            Node::Binary(op, left, right) => {
                let operand = |formula, side| Pending::Operand {
                    formula,
                    is_enclosed: needs_parentheses(op, arena.node(formula), side),
                };
                let [left, right] = [operand(left, Fixity::Left), operand(right, Fixity::Right)];
                pending.extend([right, Pending::Operator(op), left]);
            }
        }
    }
    Ok(())
}

/// Around the binary temporal operators, TLSF groups otherwise than Spot and the textbooks.
fn needs_parentheses(outer: Binary, operand: Node, side: Fixity) -> bool {
    let Node::Binary(inner, ..) = operand else { return false };
    let is_temporal = outer.op().level() > Binary::Implies.op().level();
    let continues_chain = inner == outer && outer.op().fixity() == side;
    is_temporal || inner.op().level() >= outer.op().level() && !continues_chain
}

//! The one printer of formulas. It knows the size of a text before it writes any of it.

pub mod dialect;
mod precedence;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use crate::formula::{Fixity, Op};

use self::dialect::{Affixes, Notation, ToolDialect};
use self::precedence::{Precedence, Side};
use super::names::Names;
use crate::formula::{Arena, Atom, Binary, Formula, Node};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Parentheses {
    /// Only where TLSF or the target tool would otherwise group differently.
    #[default]
    Few,
    /// Around every subformula.
    All,
}

#[derive(Debug, Clone, Copy)]
pub struct Style {
    pub dialect: &'static ToolDialect,
    pub parentheses: Parentheses,
    pub quote: bool,
    pub finite: bool,
}

impl Style {
    /// `None` for an operator that the dialect lacks.
    pub fn spelling(&self, node: Node) -> Option<&'static str> {
        match node {
            Node::Constant(value) => Some(self.dialect.constants[usize::from(value)]),
            Node::Atom(_) => Some(""),
            Node::Unary(op, _) => self.dialect.unary(op, self.finite),
            Node::Binary(op, ..) => self.dialect.binary(op),
        }
    }
}

#[derive(Clone, Copy)]
enum PrintTask {
    Text(&'static str),
    Name(Atom),
    /// A formula without the parentheses or tags around it.
    Inside(Formula),
    /// A new line, that many levels deeper.
    Break(i8),
}

#[derive(Clone, Copy, Default)]
struct PrintedSize {
    /// Without indentation.
    bytes: u64,
    breaks: u64,
    /// The sum of the depths of the new lines.
    depths: u64,
}

pub struct FormulaPrinter {
    pub arena: Arena,
    pub names: Names,
    style: Style,
    /// For infix notation, by parent, child and side.
    enclosed: Vec<[bool; 2]>,
    extents: Vec<PrintedSize>,
}

/// Indentation is quadratic in the depth, so formulas deeper than this on average get none.
const DEEPEST_INDENTED: u64 = 256;
const INDENT: &[u8] = b"  ";

impl FormulaPrinter {
    /// `subformulas` are all that will be printed, operands first. The dialect has their operators.
    pub fn new(
        arena: Arena,
        names: Names,
        style: Style,
        subformulas: &[Formula],
    ) -> FormulaPrinter {
        let enclosed = match style.dialect.notation {
            Notation::Infix(readers) => enclosures(readers),
            _ => Vec::new(),
        };
        let extents = vec![PrintedSize::default(); arena.count()];
        let mut printer = FormulaPrinter { arena, names, style, enclosed, extents };
        let mut pieces = Vec::new();
        for &formula in subformulas {
            pieces.clear();
            printer.inside(formula, &mut pieces);
            printer.extents[formula.index()] = printer.extent(&pieces, 0);
        }
        printer
    }

    /// The bytes that [`FormulaPrinter::write`] writes, or `u64::MAX` if that is less.
    pub fn size(&self, formula: Formula, depth: u32) -> u64 {
        let (_, extent, indented) = self.whole(formula, depth);
        let indent = if indented { INDENT.len() as u64 } else { 0 };
        extent.bytes.saturating_add(extent.depths.saturating_mul(indent))
    }

    /// `depth` is that of the line on which the formula starts.
    pub fn write(&self, formula: Formula, mut depth: u32, out: &mut impl Write) -> io::Result<()> {
        let (mut pending, _, indented) = self.whole(formula, depth);
        pending.reverse();
        while let Some(piece) = pending.pop() {
            match piece {
                PrintTask::Text(text) => out.write_all(text.as_bytes())?,
                PrintTask::Name(atom) => out.write_all(self.names.of(atom).as_bytes())?,
                PrintTask::Inside(formula) => {
                    let start = pending.len();
                    self.inside(formula, &mut pending);
                    pending[start..].reverse();
                }
                PrintTask::Break(deeper) => {
                    depth = depth.saturating_add_signed(deeper.into());
                    out.write_all(b"\n")?;
                    if indented {
                        (0..depth).try_for_each(|_| out.write_all(INDENT))?;
                    }
                }
            }
        }
        Ok(())
    }

    fn whole(&self, formula: Formula, depth: u32) -> (Vec<PrintTask>, PrintedSize, bool) {
        let mut pieces = Vec::new();
        self.operand(None, Side::Left, formula, &mut pieces);
        let extent = self.extent(&pieces, depth.into());
        (pieces, extent, extent.depths <= extent.breaks.saturating_mul(DEEPEST_INDENTED))
    }

    fn extent(&self, pieces: &[PrintTask], mut depth: u64) -> PrintedSize {
        let mut sum = PrintedSize::default();
        for &piece in pieces {
            let text =
                |text: &str| PrintedSize { bytes: text.len() as u64, ..PrintedSize::default() };
            let part = match piece {
                PrintTask::Text(piece) => text(piece),
                PrintTask::Name(atom) => text(self.names.of(atom)),
                PrintTask::Inside(formula) => self.extents[formula.index()],
                PrintTask::Break(deeper) => {
                    depth = depth.saturating_add_signed(deeper.into());
                    PrintedSize { bytes: 1, breaks: 1, depths: 0 }
                }
            };
            sum.bytes = sum.bytes.saturating_add(part.bytes);
            sum.breaks = sum.breaks.saturating_add(part.breaks);
            let depths = part.depths.saturating_add(part.breaks.saturating_mul(depth));
            sum.depths = sum.depths.saturating_add(depths);
        }
        sum
    }

    fn inside(&self, formula: Formula, pieces: &mut Vec<PrintTask>) {
        if let Some((atom, (before, after))) = self.literal(formula) {
            let quote = self.style.quote.then_some(PrintTask::Text("\""));
            let before = (!before.is_empty()).then_some(PrintTask::Text(before));
            let after = (!after.is_empty()).then_some(PrintTask::Text(after));
            return pieces.extend(
                [before, quote, Some(PrintTask::Name(atom)), quote, after].iter().flatten(),
            );
        }
        let node = self.arena.node(formula);
        let (text, parent) = (PrintTask::Text(self.spelling(node)), Some(node));
        let (before, between) = match (self.style.dialect.notation, node) {
            (_, Node::Constant(_) | Node::Atom(_)) => return pieces.push(text),
            (Notation::Xml, _) => (None, Some(PrintTask::Break(0))),
            (Notation::Infix(_), Node::Binary(..)) => (None, Some(text)),
            _ => (Some(text), None),
        };
        pieces.extend(before);
        if let Node::Binary(_, left, _) = node {
            self.operand(parent, Side::Left, left, pieces);
            pieces.extend(between);
        }
        if let Node::Unary(_, last) | Node::Binary(_, _, last) = node {
            self.operand(parent, Side::Right, last, pieces);
        }
    }

    /// A formula with the parentheses or tags that it needs in that place.
    fn operand(
        &self,
        parent: Option<Node>,
        side: Side,
        formula: Formula,
        pieces: &mut Vec<PrintTask>,
    ) {
        use PrintTask::{Break, Inside, Text};
        let node = self.arena.node(formula);
        let child = operator(node).filter(|_| self.literal(formula).is_none());
        let dialect = self.style.dialect;
        let outer = match parent {
            None if dialect.is_conjoined => Some(Op::And),
            _ => parent.and_then(operator),
        };
        let enclosed = match (dialect.notation, outer, child) {
            (Notation::Infix(_), ..) if self.style.parentheses == Parentheses::All => true,
            (Notation::Infix(_), Some(parent), Some(child)) => {
                self.enclosed[parent as usize * Op::ALL.len() + child as usize][side as usize]
            }
            (Notation::Infix(_), Some(parent), None) if matches!(node, Node::Constant(_)) => {
                dialect.encloses_constants && parent.fixity() == Fixity::Prefix
            }
            (Notation::Xml, parent, Some(child)) => {
                let chained = matches!(node, Node::Binary(Binary::And | Binary::Or, ..));
                !(chained && side == Side::Left && parent == Some(child))
            }
            _ => false,
        };
        match self.style.dialect.notation {
            _ if !enclosed => pieces.push(Inside(formula)),
            Notation::Xml => {
                let tag = Text(self.spelling(node));
                pieces.extend([Text("<"), tag, Text(">"), Break(1), Inside(formula)]);
                pieces.extend([Break(-1), Text("</"), tag, Text(">")]);
            }
            _ => pieces.extend([Text("("), Inside(formula), Text(")")]),
        }
    }

    fn spelling(&self, node: Node) -> &'static str {
        self.style.spelling(node).expect("lacking operators are removed or refused before printing")
    }

    /// The signal, if the dialect writes the whole formula as its name.
    fn literal(&self, formula: Formula) -> Option<(Atom, Affixes)> {
        let dialect = self.style.dialect;
        dialect.literals.iter().chain([&(&[][..], dialect.signal)]).find_map(|&(row, affixes)| {
            let rest =
                row.iter().try_fold(formula, |rest, &wanted| match self.arena.node(rest) {
                    Node::Unary(op, operand) if op == wanted => Some(operand),
                    _ => None,
                })?;
            match self.arena.node(rest) {
                Node::Atom(atom) => Some((atom, affixes)),
                _ => None,
            }
        })
    }
}

pub fn operator(node: Node) -> Option<Op> {
    match node {
        Node::Constant(_) | Node::Atom(_) => None,
        Node::Unary(op, _) => Some(op.op()),
        Node::Binary(op, ..) => Some(op.op()),
    }
}

fn enclosures(readers: &[Precedence]) -> Vec<[bool; 2]> {
    let encloses = |parent: Op, side: Side, child: Op| {
        if parent.fixity() != Fixity::Prefix || child.fixity() != Fixity::Prefix {
            return readers.iter().any(|reader| reader.encloses(parent, side, child));
        }
        // A row of prefix operators has one reading. SyFCo writes `G (F a)` but `! F a`.
        let side = if parent == Op::Not { Side::Left } else { Side::Right };
        readers[0].encloses(parent, side, child)
    };
    let pairs = Op::ALL.iter().flat_map(|&parent| Op::ALL.iter().map(move |&it| (parent, it)));
    pairs
        .map(|(parent, child)| [Side::Left, Side::Right].map(|side| encloses(parent, side, child)))
        .collect()
}

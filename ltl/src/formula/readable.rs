//! Formulas for people: few parentheses, `g[0]`, wrapped by structure, and cut when long.
//!
//! The result reads the same under TLSF's precedence and under that of the textbooks.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::formula::Fixity;

use super::{Arena, Binary, Formula, Node, Unary};

const WIDTH: usize = 76;

pub struct Readable {
    pub text: String,
    /// The text is only the start, and ends in `…`.
    pub cut: bool,
}

/// The formulas that stand for `bus == VALUE`, each with the two names.
pub type Comparisons<'a> = FxHashMap<Formula, (&'a str, &'a str)>;

/// The formulas that numbers expand to, each as its author wrote it.
pub type Spellings = FxHashMap<Formula, Spelling>;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Spelling {
    pub text: SmolStr,
    /// Such as `x < 3`, and unlike `r[x]`.
    pub is_infix: bool,
}

/// At most about `lines` lines.
pub fn wrapped(arena: &Arena, spellings: &Spellings, formula: Formula, lines: usize) -> Readable {
    let mut printer = ReadablePrinter {
        arena,
        comparisons: &Comparisons::default(),
        spellings,
        text: String::new(),
        line_start: 0,
        lines_left: lines,
        bytes: lines * WIDTH,
        wraps: true,
    };
    printer.finish(formula)
}

/// One line of at most about `width` bytes.
pub fn flat(arena: &Arena, formula: Formula, width: usize) -> Readable {
    flat_with(arena, &Comparisons::default(), &Spellings::default(), formula, width)
}

/// Like [`flat`], with each of the comparisons and spellings in place of its bits.
pub fn flat_with(
    arena: &Arena,
    comparisons: &Comparisons<'_>,
    spellings: &Spellings,
    formula: Formula,
    width: usize,
) -> Readable {
    ReadablePrinter {
        arena,
        comparisons,
        spellings,
        text: String::new(),
        line_start: 0,
        lines_left: 1,
        bytes: width,
        wraps: false,
    }
    .finish(formula)
}

/// The space is used up. Every level of recursion writes something, so this bounds the depth too.
struct Full;

struct ReadablePrinter<'a> {
    arena: &'a Arena,
    comparisons: &'a Comparisons<'a>,
    spellings: &'a Spellings,
    text: String,
    line_start: usize,
    lines_left: usize,
    bytes: usize,
    wraps: bool,
}

impl<'a> ReadablePrinter<'a> {
    fn finish(&mut self, formula: Formula) -> Readable {
        let cut = self.formula(formula, 0).is_err();
        let mut text = std::mem::take(&mut self.text);
        if cut {
            text.truncate(text.trim_end().len());
            text += " …";
        }
        Readable { text, cut }
    }

    fn write(&mut self, text: &str) -> Result<(), Full> {
        if self.text.len() + text.len() > self.bytes {
            return Err(Full);
        }
        self.text += text;
        Ok(())
    }

    fn column(&self) -> usize {
        self.text.len() - self.line_start
    }

    fn new_line(&mut self, indent: usize) -> Result<(), Full> {
        self.lines_left = self.lines_left.checked_sub(1).filter(|&left| left > 0).ok_or(Full)?;
        self.write("\n")?;
        self.line_start = self.text.len();
        self.write(&" ".repeat(indent.min(WIDTH / 2)))
    }

    /// Writes the formula on this line if it fits there.
    fn try_flat(&mut self, formula: Formula, reserved: usize) -> Result<bool, Full> {
        match self.as_line(formula, reserved) {
            Some(line) => self.write(&line).map(|()| true),
            None => Ok(false),
        }
    }

    fn as_line(&self, formula: Formula, reserved: usize) -> Option<String> {
        let room = WIDTH.saturating_sub(self.column() + reserved);
        // Basic TLSF is at most four times as long, unless it has the bits of numbers.
        if self.spellings.is_empty() && self.arena.printed_size(formula) > 4 * room as u64 {
            return None;
        }
        let line = flat_with(self.arena, self.comparisons, self.spellings, formula, room);
        (!line.cut).then_some(line.text)
    }

    fn formula(&mut self, formula: Formula, indent: usize) -> Result<(), Full> {
        if self.wraps && self.try_flat(formula, 3)? {
            return Ok(());
        }
        if let Some(spelling) = self.spellings.get(&formula) {
            return spelling.text.split_inclusive(' ').try_for_each(|word| self.write(word));
        }
        if let Some((bus, sign, value)) = self.comparison(formula) {
            return self.write(&format!("{bus} {sign} {value}"));
        }
        stacker::maybe_grow(64 << 10, 1 << 20, || match self.arena.node(formula) {
            Node::Constant(value) => self.write(if value { "true" } else { "false" }),
            Node::Atom(atom) => match (self.arena.name(atom.symbol), atom.bit()) {
                (name, Some(bit)) => self.write(&format!("{name}[{bit}]")),
                (name, None) => self.write(name),
            },
            Node::Unary(op, operand) => {
                if self.wraps && self.column() > WIDTH - 4 {
                    self.new_line(indent + 2)?;
                }
                self.write(op.symbol())?;
                self.write(if op == Unary::Not { "" } else { " " })?;
                let is_infix = match self.spellings.get(&operand) {
                    Some(spelling) => spelling.is_infix,
                    None => {
                        matches!(self.arena.node(operand), Node::Binary(..))
                            || self.comparison(operand).is_some()
                    }
                };
                self.operand(operand, is_infix, indent)
            }
            Node::Binary(op, ..) => self.chain(formula, op, indent),
        })
    }

    fn comparison(&self, formula: Formula) -> Option<(&'a str, &'static str, &'a str)> {
        let (sign, equation) = match self.arena.node(formula) {
            Node::Unary(Unary::Not, operand) if !self.comparisons.contains_key(&formula) => {
                ("!=", operand)
            }
            _ => ("==", formula),
        };
        self.comparisons.get(&equation).map(|&(bus, value)| (bus, sign, value))
    }

    fn chain(&mut self, formula: Formula, op: Binary, indent: usize) -> Result<(), Full> {
        let operands = self.first_operands(formula, op);
        // Short operands share a line; long ones get one each.
        let fills = operands.iter().all(|&operand| self.arena.printed_size(operand) <= 24);
        for (index, &operand) in operands.iter().enumerate() {
            if index > 0 {
                self.write(" ")?;
                self.write(op.symbol())?;
                let fits =
                    fills && self.column() + self.arena.printed_size(operand) as usize + 2 <= WIDTH;
                if self.wraps && !fits { self.new_line(indent)? } else { self.write(" ")? }
            }
            self.operand(operand, self.needs_parentheses(op, operand), indent)?;
        }
        Ok(())
    }

    /// The operands of a run of one operator; of a long run, more than there is space for.
    fn first_operands(&self, formula: Formula, op: Binary) -> VecDeque<Formula> {
        let most = self.bytes / 4 + 2;
        let mut operands = VecDeque::new();
        let (mut rest, leans_left) = (formula, op.op().fixity() == Fixity::Left);
        while let Node::Binary(inner, left, right) = self.arena.node(rest)
            && inner == op
            && !self.comparisons.contains_key(&rest)
            && !self.spellings.contains_key(&rest)
            && (operands.is_empty() || matches!(op, Binary::And | Binary::Or))
        {
            if leans_left {
                operands.push_front(right);
                operands.truncate(most);
            } else {
                operands.push_back(left);
            }
            rest = if leans_left { left } else { right };
        }
        if leans_left {
            operands.push_front(rest)
        } else {
            operands.push_back(rest)
        }
        operands
    }

    fn needs_parentheses(&self, parent: Binary, operand: Formula) -> bool {
        let spelling = self.spellings.get(&operand);
        match (parent, self.arena.node(operand)) {
            _ if spelling.is_some_and(|spelling| !spelling.is_infix) => false,
            _ if spelling.is_some() || self.comparison(operand).is_some() => {
                !matches!(parent, Binary::And | Binary::Or | Binary::Implies | Binary::Equivalent)
            }
            (Binary::Implies | Binary::Equivalent, Node::Binary(Binary::And | Binary::Or, ..)) => {
                // Spread over several lines, its extent would not show.
                self.wraps && self.as_line(operand, 3).is_none()
            }
            // `&&` and `||` are associative, so their grouping need not show.
            (Binary::And | Binary::Or, Node::Binary(op, ..)) => op != parent,
            (_, node) => matches!(node, Node::Binary(..)),
        }
    }

    fn operand(
        &mut self,
        formula: Formula,
        parenthesised: bool,
        indent: usize,
    ) -> Result<(), Full> {
        if !parenthesised {
            return self.formula(formula, indent);
        }
        self.write("(")?;
        if !self.wraps {
            self.formula(formula, indent)?;
        } else if !self.try_flat(formula, 4)? {
            self.new_line(indent + 2)?;
            self.formula(formula, indent + 2)?;
            self.new_line(indent)?;
        }
        self.write(")")
    }
}

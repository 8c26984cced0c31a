//! Streams signals and formulas as text.

use std::io::{self, Write};

use crate::formula::{Arena, Formula, Node, Op, Unary, split_element};

const CHUNK: usize = 256 << 10;

/// Formulas of this size and more are copied if they are still in the buffer.
const WORTH_COPYING: u64 = 48;
const COPY_SLOTS: usize = 4096;

const SHORT: usize = 8;

/// Text that is padded, so that copying it takes neither a call nor a loop.
#[derive(Clone, Copy)]
struct Short {
    bytes: [u8; SHORT],
    length: usize,
}

impl Short {
    /// The symbol, and a space after it.
    const fn spaced(symbol: &str) -> Short {
        let mut bytes = [b' '; SHORT];
        let (start, rest) = bytes.split_at_mut(symbol.len());
        start.copy_from_slice(symbol.as_bytes());
        assert!(!rest.is_empty());
        Short { bytes, length: symbol.len() + 1 }
    }
}

static SYMBOLS: [Short; Op::ALL.len()] = {
    let (mut symbols, mut index) = ([Short::spaced(""); Op::ALL.len()], 0);
    while index < Op::ALL.len() {
        symbols[Op::ALL[index] as usize] = Short::spaced(Op::ALL[index].symbol());
        index += 1;
    }
    symbols
};

/// What is left to write of a binary formula once its left operand is done.
struct Later {
    op: crate::formula::Binary,
    right: Formula,
    parentheses: usize,
}

pub(super) struct BasicWriter<'w> {
    out: &'w mut dyn Write,
    buffer: Vec<u8>,
    pub line: u64,
    later: Vec<Later>,
    /// Where in the output some formulas start, each in the slot that its id picks.
    written: Vec<(Formula, u64)>,
    flushed: u64,
}

impl<'w> BasicWriter<'w> {
    pub fn new(out: &'w mut dyn Write, header: String) -> BasicWriter<'w> {
        BasicWriter {
            out,
            line: header.matches('\n').count() as u64,
            buffer: header.into_bytes(),
            later: Vec::new(),
            written: Vec::new(),
            flushed: 0,
        }
    }

    pub fn finish(self) -> io::Result<()> {
        self.out.write_all(&self.buffer)
    }

    #[inline]
    pub fn push(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }

    #[inline]
    pub fn flush_if_full(&mut self) -> io::Result<()> {
        if self.buffer.len() >= CHUNK { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.buffer)?;
        self.flushed += self.buffer.len() as u64;
        self.buffer.clear();
        Ok(())
    }

    #[inline]
    pub fn conjunct(&mut self, arena: &Arena, formula: Formula) -> io::Result<()> {
        self.push(super::INDENT);
        self.formula(arena, formula)?;
        self.end_line()
    }

    pub fn sparse_conjunct(&mut self, arena: &Arena, formula: Formula) -> io::Result<()> {
        self.push(super::INDENT);
        super::sparse::write(self, arena, formula)?;
        self.end_line()
    }

    #[inline]
    pub fn declaration(&mut self, name: &str, bit: Option<u32>) -> io::Result<()> {
        self.push(super::INDENT);
        self.signal(name, bit);
        self.end_line()
    }

    pub fn open(&mut self, keyword: &str) {
        self.push(&format!("  {keyword} {{\n"));
        self.line += 1;
    }

    pub fn close(&mut self) {
        self.push("  }\n");
        self.line += 1;
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.push(super::LINE_END);
        self.line += 1;
        self.flush_if_full()
    }

    #[inline]
    pub fn signal(&mut self, name: &str, bit: Option<u32>) {
        match split_element(name) {
            Some((array, index)) => [array, "_", index].into_iter().for_each(|it| self.push(it)),
            None => self.push(name),
        }
        if let Some(bit) = bit {
            self.buffer.push(b'_');
            self.push(itoa::Buffer::new().format(bit));
        }
    }

    /// Copies the formula from earlier in the buffer, or else notes that it starts here.
    #[inline]
    fn copy(&mut self, arena: &Arena, formula: Formula) -> bool {
        let (size, here) = (arena.printed_size(formula), self.flushed + self.buffer.len() as u64);
        if size < WORTH_COPYING || here < COPY_SLOTS as u64 {
            return false;
        }
        self.written.resize(COPY_SLOTS, (Formula::TRUE, 0));
        let slot = &mut self.written[formula.index() % COPY_SLOTS];
        let (known, start) = std::mem::replace(slot, (formula, here));
        let is_at_hand = known == formula && start >= self.flushed;
        if is_at_hand {
            let start = (start - self.flushed) as usize;
            self.buffer.extend_from_within(start..start + size as usize);
        }
        is_at_hand
    }

    fn formula(&mut self, arena: &Arena, mut formula: Formula) -> io::Result<()> {
        // The parentheses to close after the current operand.
        let mut open = 0;
        loop {
            self.flush_if_full()?;
            if !self.copy(arena, formula) {
                self.buffer.push(b'(');
                open += 1;
                match arena.node(formula) {
                    Node::Unary(op, operand) => {
                        self.push_short(match op {
                            Unary::StrongNext => {
                                const { Short::spaced(Unary::StrongNext.symbol()) }
                            }
                            _ => SYMBOLS[op.op() as usize],
                        });
                        formula = operand;
                        continue;
                    }
                    Node::Binary(op, left, right) => {
                        self.later.push(Later {
                            op,
                            right,
                            parentheses: std::mem::take(&mut open),
                        });
                        formula = left;
                        continue;
                    }
                    Node::Constant(value) => self.push(if value { "true" } else { "false" }),
                    Node::Atom(atom) => self.signal(arena.name(atom.symbol), atom.bit()),
                }
            }
            while open > 0 {
                let length = open.min(SHORT);
                self.push_short(Short { bytes: [b')'; SHORT], length });
                open -= length;
            }
            let Some(Later { op, right, parentheses }) = self.later.pop() else { return Ok(()) };
            self.buffer.push(b' ');
            self.push_short(SYMBOLS[op.op() as usize]);
            (formula, open) = (right, parentheses);
        }
    }

    #[inline]
    fn push_short(&mut self, text: Short) {
        let end = self.buffer.len() + text.length;
        self.buffer.extend_from_slice(&text.bytes);
        self.buffer.truncate(end);
    }
}

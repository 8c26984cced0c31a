//! Writes basic TLSF, in the layout of SyFCo.

use std::borrow::Cow;
use std::io::{self, Write};

use tlsf_syntax::Section;

use crate::formula::{Arena, Extent, Formula, Node};
use crate::specification::{Info, Signal, Specification};

const INDENT: &str = "    ";
const CHUNK: usize = 256 << 10;

/// Formulas of this size and more are copied if they are still in the buffer.
const WORTH_COPYING: u64 = 48;
const COPY_SLOTS: usize = 4096;

/// A formula, each of whose conjuncts gets a line.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub section: Section,
    pub arena: &'a Arena,
    pub formula: Formula,
    pub extent: Extent,
}

/// What a line stands for.
#[derive(Clone, Copy)]
pub(crate) enum Line<'a> {
    Signal(&'a Signal),
    /// The position of the piece.
    Conjunct(usize),
}

pub struct Basic<'a> {
    pub(crate) info: &'a Info,
    pub(crate) signals: [(Section, &'a [Signal]); 2],
    /// In the order of their sections.
    pub(crate) pieces: Cow<'a, [Piece<'a>]>,
}

impl<'a> Basic<'a> {
    pub fn of(specification: &'a Specification) -> Basic<'a> {
        let arena = &specification.arena;
        let piece = |conjunct: &crate::specification::Conjunct| {
            let formula = conjunct.formula;
            Piece { section: conjunct.section, arena, formula, extent: arena.extent(formula) }
        };
        let mut pieces: Vec<Piece<'a>> = specification.conjuncts.iter().map(piece).collect();
        pieces.sort_by_key(|piece| piece.section);
        let signals = [
            (Section::Inputs, &specification.inputs[..]),
            (Section::Outputs, &specification.outputs[..]),
        ];
        Basic { info: &specification.info, signals, pieces: pieces.into() }
    }

    fn header(&self) -> String {
        let Info { title, description, semantics, target, tags } = self.info;
        let tags = if tags.is_empty() {
            String::new()
        } else {
            format!("  TAGS:        {}\n", tags.join(", "))
        };
        format!(
            "INFO {{\n  TITLE:       \"{title}\"\n  DESCRIPTION: \"{description}\"\n  SEMANTICS:   {semantics}\n  TARGET:      {target}\n{tags}}}\n\nMAIN {{\n"
        )
    }

    fn sections(&self) -> impl Iterator<Item = (Section, Extent)> {
        let extent = |section| {
            self.pieces
                .iter()
                .filter(|piece| piece.section == section)
                .fold(Extent::default(), |sum, piece| sum + piece.extent)
        };
        Section::FORMULAS
            .into_iter()
            .map(move |section| (section, extent(section)))
            .filter(|(_, extent)| extent.conjuncts > 0)
    }

    /// The bytes that [`Basic::write`] writes, or `u64::MAX` if that is less.
    pub fn size(&self) -> u64 {
        let signals = self.signals.iter().map(|(section, signals)| {
            (
                *section,
                signals.iter().map(signal_extent).fold(Extent::default(), |sum, one| sum + one),
            )
        });
        let section_size = |(section, extent): (Section, Extent)| {
            let frame = (section.keyword().len() + "   {\n  }\n".len()) as u64;
            extent
                .conjuncts
                .saturating_mul((INDENT.len() + ";\n".len()) as u64)
                .saturating_add(extent.bytes)
                .saturating_add(frame)
        };
        signals
            .chain(self.sections())
            .map(section_size)
            .fold((self.header().len() + FOOTER.len()) as u64, u64::saturating_add)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_lines(out, |_, _| {})
    }

    /// Tells `on_line` the number and the meaning of each line in a section before writing it.
    pub(crate) fn write_lines(
        &self,
        out: &mut dyn Write,
        mut on_line: impl FnMut(u64, Line<'a>),
    ) -> io::Result<()> {
        let header = self.header();
        let line = header.matches('\n').count() as u64;
        let mut writer = Writer {
            out,
            buffer: header.into_bytes(),
            line,
            later: Vec::new(),
            written: Vec::new(),
            flushed: 0,
            piece_start: 0,
        };
        for (section, signals) in self.signals {
            writer.open(section);
            for signal in signals {
                for bit in signal.bits() {
                    on_line(writer.line, Line::Signal(signal));
                    writer.push(INDENT);
                    writer.signal(&signal.name, bit);
                    writer.end_line()?;
                }
            }
            writer.close();
        }
        for (section, _) in self.sections() {
            writer.open(section);
            for (position, piece) in
                self.pieces.iter().enumerate().filter(|(_, piece)| piece.section == section)
            {
                writer.piece_start = writer.flushed + writer.buffer.len() as u64;
                for conjunct in piece.arena.conjuncts(piece.formula) {
                    on_line(writer.line, Line::Conjunct(position));
                    writer.push(INDENT);
                    writer.formula(piece.arena, conjunct)?;
                    writer.end_line()?;
                }
            }
            writer.close();
        }
        writer.push(FOOTER);
        writer.out.write_all(&writer.buffer)
    }
}

const FOOTER: &str = "}\n\n";

pub(crate) fn signal_extent(signal: &Signal) -> Extent {
    let name = signal.name.len() as u64;
    let Some(width) = signal.width.map(u64::from) else {
        return Extent { conjuncts: 1, bytes: name };
    };
    // Each index has one digit, and one more for each power of ten that it reaches.
    let extra_digits: u64 = (1..10).map(|power| width.saturating_sub(10u64.pow(power))).sum();
    Extent { conjuncts: width, bytes: width * (name + 2) + extra_digits }
}

/// What is left to write of a binary formula once its left operand is done.
struct Later {
    op: crate::formula::Binary,
    right: Formula,
    parentheses: usize,
}

struct Writer<'w> {
    out: &'w mut dyn Write,
    buffer: Vec<u8>,
    line: u64,
    later: Vec<Later>,
    /// Where in the output some formulas start, each in the slot that its id picks.
    written: Vec<(Formula, u64)>,
    flushed: u64,
    /// Earlier entries of `written` belong to another arena.
    piece_start: u64,
}

impl Writer<'_> {
    #[inline]
    fn push(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn flush_if_full(&mut self) -> io::Result<()> {
        if self.buffer.len() >= CHUNK {
            self.out.write_all(&self.buffer)?;
            self.flushed += self.buffer.len() as u64;
            self.buffer.clear();
        }
        Ok(())
    }

    fn open(&mut self, section: Section) {
        self.push(&format!("  {} {{\n", section.keyword()));
        self.line += 1;
    }

    fn close(&mut self) {
        self.push("  }\n");
        self.line += 1;
    }

    fn end_line(&mut self) -> io::Result<()> {
        self.push(";\n");
        self.line += 1;
        self.flush_if_full()
    }

    #[inline]
    fn signal(&mut self, name: &str, bit: Option<u32>) {
        self.push(name);
        if let Some(bit) = bit {
            self.buffer.push(b'_');
            self.push(itoa::Buffer::new().format(bit));
        }
    }

    /// Copies the formula from earlier in the buffer, or else notes that it starts here.
    #[inline]
    fn copy(&mut self, arena: &Arena, formula: Formula) -> bool {
        let (size, here) = (arena.printed_size(formula), self.flushed + self.buffer.len() as u64);
        if size < WORTH_COPYING || here - self.piece_start < COPY_SLOTS as u64 {
            return false;
        }
        self.written.resize(COPY_SLOTS, (Formula::TRUE, 0));
        let slot = &mut self.written[formula.index() % COPY_SLOTS];
        let (known, start) = std::mem::replace(slot, (formula, here));
        let is_at_hand = known == formula && start >= self.flushed.max(self.piece_start);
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
                        self.push_symbol(op.symbol());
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
            (0..open).for_each(|_| self.buffer.push(b')'));
            let Some(Later { op, right, parentheses }) = self.later.pop() else { return Ok(()) };
            self.buffer.push(b' ');
            self.push_symbol(op.symbol());
            (formula, open) = (right, parentheses);
        }
    }

    /// With a space after it. For so few bytes, a loop beats a call to copy them.
    #[inline]
    fn push_symbol(&mut self, symbol: &str) {
        symbol.bytes().for_each(|byte| self.buffer.push(byte));
        self.buffer.push(b' ');
    }
}

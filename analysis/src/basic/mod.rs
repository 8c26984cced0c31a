//! Writes basic TLSF, in the layout of SyFCo.

mod joined;
mod printed;
mod writer;

use std::borrow::Cow;
use std::io::{self, Write};

use tlsf_syntax::Section;

use crate::formula::{Arena, Extent, Formula};
use crate::specification::{Conjunct, Info, Signal, Specification};
pub(crate) use joined::{Fragment, Joined};
pub(crate) use printed::Printed;
use writer::Writer;

const INDENT: &str = "    ";
const LINE_END: &str = ";\n";

/// Neighbouring lines of a section.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    pub section: Section,
    pub content: Content<'a>,
    pub extent: Extent,
}

#[derive(Clone, Copy)]
pub(crate) enum Content<'a> {
    /// Each of its conjuncts gets a line.
    Formula(&'a Arena, Formula),
    Printed(&'a Printed),
    Joined(&'a Joined),
}

/// Neighbouring lines of INPUTS or OUTPUTS.
#[derive(Clone, Copy)]
pub(crate) enum Declared<'a> {
    Signals(&'a [Signal]),
    Printed(&'a Printed),
}

impl Declared<'_> {
    fn extent(self) -> Extent {
        match self {
            Declared::Signals(signals) => signals.iter().map(signal_extent).sum(),
            Declared::Printed(printed) => printed.extent,
        }
    }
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
    pub(crate) signals: [(Section, Vec<Declared<'a>>); 2],
    /// In the order of their sections.
    pub(crate) pieces: Cow<'a, [Piece<'a>]>,
}

impl<'a> Basic<'a> {
    pub fn of(specification: &'a Specification) -> Basic<'a> {
        let arena = &specification.arena;
        let piece = |&Conjunct { section, formula, .. }| Piece {
            section,
            content: Content::Formula(arena, formula),
            extent: arena.extent(formula),
        };
        let mut pieces: Vec<Piece<'a>> = specification.conjuncts.iter().map(piece).collect();
        pieces.sort_by_key(|piece| piece.section);
        let Specification { info, inputs, outputs, .. } = specification;
        Basic::new(info, inputs, outputs, pieces.into())
    }

    pub(crate) fn new(
        info: &'a Info,
        inputs: &'a [Signal],
        outputs: &'a [Signal],
        pieces: Cow<'a, [Piece<'a>]>,
    ) -> Basic<'a> {
        let signals = [(Section::Inputs, inputs), (Section::Outputs, outputs)]
            .map(|(section, signals)| (section, vec![Declared::Signals(signals)]));
        Basic { info, signals, pieces }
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
        let extent = |section| -> Extent {
            self.pieces.iter().filter(|it| it.section == section).map(|it| it.extent).sum()
        };
        Section::FORMULAS
            .into_iter()
            .map(move |section| (section, extent(section)))
            .filter(|(_, extent)| extent.conjuncts > 0)
    }

    /// The bytes that [`Basic::write`] writes, or `u64::MAX` if that is less.
    pub fn size(&self) -> u64 {
        let signals = (self.signals.iter())
            .map(|(section, declared)| (*section, declared.iter().map(|it| it.extent()).sum()));
        let section_size = |(section, extent): (Section, Extent)| {
            let frame = (section.keyword().len() + "   {\n  }\n".len()) as u64;
            lines_size(extent).saturating_add(frame)
        };
        signals
            .chain(self.sections())
            .map(section_size)
            .fold((self.header().len() + FOOTER.len()) as u64, u64::saturating_add)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_lines(out, |_, _| {})
    }

    /// Tells `on_line` the number and the meaning of each line that it makes for a section.
    pub(crate) fn write_lines(
        &self,
        out: &mut dyn Write,
        mut on_line: impl FnMut(u64, Line<'a>),
    ) -> io::Result<()> {
        let mut writer = Writer::new(out, self.header());
        for (section, declared) in &self.signals {
            writer.open(*section);
            for &declared in declared {
                match declared {
                    Declared::Signals(signals) => {
                        for signal in signals {
                            for bit in signal.bits() {
                                on_line(writer.line, Line::Signal(signal));
                                writer.declaration(&signal.name, bit)?;
                            }
                        }
                    }
                    Declared::Printed(printed) => printed.write(&mut writer)?,
                }
            }
            writer.close();
        }
        for (section, _) in self.sections() {
            writer.open(section);
            for (position, piece) in
                self.pieces.iter().enumerate().filter(|(_, piece)| piece.section == section)
            {
                writer.change_arena();
                match piece.content {
                    Content::Formula(arena, formula) => {
                        for conjunct in arena.conjuncts(formula) {
                            on_line(writer.line, Line::Conjunct(position));
                            writer.conjunct(arena, conjunct)?;
                        }
                    }
                    Content::Printed(printed) => printed.write(&mut writer)?,
                    Content::Joined(joined) => joined.write(&mut writer)?,
                }
            }
            writer.close();
        }
        writer.push(FOOTER);
        writer.finish()
    }
}

const FOOTER: &str = "}\n\n";

fn lines_size(extent: Extent) -> u64 {
    let around_each = (INDENT.len() + LINE_END.len()) as u64;
    extent.conjuncts.saturating_mul(around_each).saturating_add(extent.bytes)
}

pub(crate) fn signal_extent(signal: &Signal) -> Extent {
    let name = signal.name.len() as u64;
    let Some(width) = signal.width.map(u64::from) else {
        return Extent { conjuncts: 1, bytes: name };
    };
    // Each index has one digit, and one more for each power of ten that it reaches.
    let extra_digits: u64 = (1..10).map(|power| width.saturating_sub(10u64.pow(power))).sum();
    Extent { conjuncts: width, bytes: width * (name + 2) + extra_digits }
}

//! Writes basic TLSF, in the layout of SyFCo.

mod sparse;
mod writer;

use std::borrow::Cow;
use std::io::{self, Write};

use crate::specification::Section;

use crate::formula::{Arena, Extent, Formula, basic_length};
use crate::specification::{Conjunct, Info, Signal, Specification};
use writer::BasicWriter;

const INDENT: &str = "    ";
const LINE_END: &str = ";\n";

/// A formula of a section. Each of its conjuncts gets a line.
#[derive(Clone, Copy)]
pub struct BasicItem {
    pub section: Section,
    pub formula: Formula,
}

/// What a line stands for.
#[derive(Clone, Copy)]
pub enum BasicLine<'a> {
    Signal(&'a Signal),
    /// The position of the item.
    Conjunct(usize),
}

pub struct Basic<'a> {
    info: &'a Info,
    /// With the keywords of their sections.
    signals: [(&'static str, &'a [Signal]); 2],
    arena: &'a Arena,
    items: Cow<'a, [BasicItem]>,
    is_readable: bool,
}

impl<'a> Basic<'a> {
    pub fn of(specification: &'a Specification) -> Basic<'a> {
        let Specification { info, inputs, outputs, arena, conjuncts, .. } = specification;
        let item = |&Conjunct { section, formula, .. }| BasicItem { section, formula };
        Basic::new(info, inputs, outputs, arena, conjuncts.iter().map(item).collect())
    }

    pub fn new(
        info: &'a Info,
        inputs: &'a [Signal],
        outputs: &'a [Signal],
        arena: &'a Arena,
        items: Cow<'a, [BasicItem]>,
    ) -> Basic<'a> {
        let signals = [("INPUTS", inputs), ("OUTPUTS", outputs)];
        Basic { info, signals, arena, items, is_readable: false }
    }

    /// Leaves out the needless parentheses, so [`Basic::size`] is only a bound.
    pub fn readable(self) -> Basic<'a> {
        Basic { is_readable: true, ..self }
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
            let items = self.items.iter().filter(|item| item.section == section);
            items.map(|item| self.arena.extent(item.formula)).sum()
        };
        Section::ALL
            .into_iter()
            .map(move |section| (section, extent(section)))
            .filter(|(_, extent)| extent.conjuncts > 0)
    }

    /// The bytes that [`Basic::write`] writes, or `u64::MAX` if that is less.
    pub fn size(&self) -> u64 {
        let signals = (self.signals.iter())
            .map(|&(keyword, signals)| (keyword, signals.iter().map(signal_extent).sum()));
        let section_size = |(keyword, extent): (&str, Extent)| {
            let frame = (keyword.len() + "   {\n  }\n".len()) as u64;
            lines_size(extent).saturating_add(frame)
        };
        signals
            .chain(self.sections().map(|(section, extent)| (section.keyword(), extent)))
            .map(section_size)
            .fold((self.header().len() + FOOTER.len()) as u64, u64::saturating_add)
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_lines(out, |_, _| {})
    }

    /// Tells `on_line` the number and the meaning of each line that it makes for a section.
    pub fn write_lines(
        &self,
        out: &mut dyn Write,
        mut on_line: impl FnMut(u64, BasicLine<'a>),
    ) -> io::Result<()> {
        let mut writer = BasicWriter::new(out, self.header());
        for (keyword, signals) in self.signals {
            writer.open(keyword);
            for signal in signals {
                for bit in signal.bits() {
                    on_line(writer.line, BasicLine::Signal(signal));
                    writer.declaration(&signal.name, bit)?;
                }
            }
            writer.close();
        }
        for (section, _) in self.sections() {
            writer.open(section.keyword());
            for (position, item) in
                self.items.iter().enumerate().filter(|(_, item)| item.section == section)
            {
                for conjunct in self.arena.conjuncts(item.formula) {
                    on_line(writer.line, BasicLine::Conjunct(position));
                    if self.is_readable {
                        writer.sparse_conjunct(self.arena, conjunct)?;
                    } else {
                        writer.conjunct(self.arena, conjunct)?;
                    }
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

pub fn signal_extent(signal: &Signal) -> Extent {
    let name = basic_length(&signal.name);
    let Some(width) = signal.width.map(u64::from) else {
        return Extent { conjuncts: 1, bytes: name };
    };
    // Each index has one digit, and one more for each power of ten that it reaches.
    let extra_digits: u64 = (1..10).map(|power| width.saturating_sub(10u64.pow(power))).sum();
    Extent { conjuncts: width, bytes: width * (name + 2) + extra_digits }
}

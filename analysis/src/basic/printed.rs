//! Lines that are printed ahead of their turn, so that they outlive what they were made from.

use std::io;

use super::lines_size;
use super::writer::{IN_MEMORY, Writer};
use crate::formula::{Arena, Extent, Formula};

pub(crate) struct Printed {
    text: Vec<u8>,
    pub extent: Extent,
}

impl Printed {
    pub fn of_formulas(arena: &Arena, formulas: &[Formula]) -> Printed {
        let extent = formulas.iter().map(|&formula| arena.extent(formula)).sum();
        let mut writer = Writer::in_memory(lines_size(extent) as usize);
        for conjunct in formulas.iter().flat_map(|&formula| arena.conjuncts(formula)) {
            writer.conjunct(arena, conjunct).expect(IN_MEMORY);
        }
        Printed { text: writer.into_buffer(), extent }
    }

    pub fn of_signals(names: &[&str]) -> Printed {
        let line = |name: &&str| Extent { conjuncts: 1, bytes: name.len() as u64 };
        let extent = names.iter().map(line).sum();
        let mut writer = Writer::in_memory(lines_size(extent) as usize);
        for name in names {
            writer.declaration(name, None).expect(IN_MEMORY);
        }
        Printed { text: writer.into_buffer(), extent }
    }

    pub(super) fn write(&self, writer: &mut Writer<'_>) -> io::Result<()> {
        writer.lines(&self.text, self.extent.conjuncts)
    }
}

//! Where a layout puts its text: first on a scale, then into the output.

use std::io::{self, BufWriter, Write};

use crate::export::print::FormulaPrinter;
use crate::formula::Formula;

pub struct Page<'a> {
    pub printer: &'a FormulaPrinter,
    sink: Sink<'a>,
}

enum Sink<'a> {
    /// Fails past the limit, so that measuring a huge text ends early.
    Scale {
        size: u64,
        limit: u64,
        line_open: bool,
    },
    Output(BufWriter<&'a mut dyn Write>),
}

#[derive(Debug, Clone, Copy)]
pub struct Measure {
    pub size: u64,
    /// The text does not end in a line break.
    pub line_open: bool,
}

impl<'a> Page<'a> {
    /// `None` if the text is larger than the limit.
    pub fn measure(
        printer: &FormulaPrinter,
        limit: u64,
        layout: impl FnOnce(&mut Page) -> io::Result<()>,
    ) -> Option<Measure> {
        let mut page = Page { printer, sink: Sink::Scale { size: 0, limit, line_open: false } };
        match (layout(&mut page), page.sink) {
            (Ok(()), Sink::Scale { size, line_open, .. }) => Some(Measure { size, line_open }),
            _ => None,
        }
    }

    pub fn write(
        printer: &'a FormulaPrinter,
        out: &'a mut dyn Write,
        layout: impl FnOnce(&mut Page) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut page = Page { printer, sink: Sink::Output(BufWriter::with_capacity(1 << 16, out)) };
        layout(&mut page)?;
        match &mut page.sink {
            Sink::Output(out) => out.flush(),
            Sink::Scale { .. } => Ok(()),
        }
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        match &mut self.sink {
            Sink::Output(out) => out.write_all(text.as_bytes()),
            Sink::Scale { .. } => self.weigh(text.len() as u64, !text.ends_with('\n')),
        }
    }

    pub fn formula(&mut self, formula: Formula) -> io::Result<()> {
        self.formula_at(formula, 0)
    }

    /// A formula that may span lines, the first of which is indented by `depth` levels.
    pub fn formula_at(&mut self, formula: Formula, depth: u32) -> io::Result<()> {
        match &mut self.sink {
            Sink::Output(out) => self.printer.write(formula, depth, out),
            Sink::Scale { .. } => self.weigh(self.printer.size(formula, depth), true),
        }
    }

    /// Each item between `before` and `after`, with `between` from one to the next.
    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        [before, after, between]: [&str; 3],
        mut item: impl FnMut(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        for (index, value) in items.into_iter().enumerate() {
            self.text(if index == 0 { "" } else { between })?;
            self.text(before)?;
            item(self, value)?;
            self.text(after)?;
        }
        Ok(())
    }

    pub fn formulas(&mut self, formulas: &[Formula], affixes: [&str; 3]) -> io::Result<()> {
        self.list(formulas.iter().copied(), affixes, Page::formula)
    }

    pub fn inputs(&mut self, affixes: [&str; 3]) -> io::Result<()> {
        self.list(self.printer.names.inputs(), affixes, |page, name| page.text(name))
    }

    pub fn outputs(&mut self, affixes: [&str; 3]) -> io::Result<()> {
        self.list(self.printer.names.outputs(), affixes, |page, name| page.text(name))
    }

    fn weigh(&mut self, bytes: u64, leaves_line_open: bool) -> io::Result<()> {
        if let Sink::Scale { size, limit, line_open } = &mut self.sink
            && bytes > 0
        {
            *size = size.saturating_add(bytes);
            *line_open = leaves_line_open;
            if size > limit || *size == u64::MAX {
                return Err(io::ErrorKind::FileTooLarge.into());
            }
        }
        Ok(())
    }
}

//! The timing diagram as lines of text.

use std::ops::Range;

use super::{Diagram, DiagramRow};

/// Longer traces are broken into blocks of about this many columns.
const COLUMNS: usize = 100;
const FEWEST_STEPS_IN_BLOCK: usize = 8;

impl Diagram {
    pub fn text(&self) -> String {
        let folded = self.folded();
        let (margin, cell, in_block) = folded.layout(COLUMNS);
        let mut out = String::new();
        for first in (0..folded.steps).step_by(in_block) {
            let steps = first..folded.steps.min(first + in_block);
            folded.write_block(&mut TextBlock { out: &mut out, steps, margin, cell });
            out.push('\n');
        }
        out + &self.summary() + "\n"
    }

    /// The last steps that fit into so many columns, without the closing sentence.
    pub fn text_of_last_steps(&self, columns: usize) -> String {
        let (margin, cell, in_block) = self.layout(columns);
        let (mut out, steps) = (String::new(), self.steps.saturating_sub(in_block)..self.steps);
        self.write_block(&mut TextBlock { out: &mut out, steps, margin, cell });
        out
    }

    /// The widths of the margin and of a step, and the steps in a block.
    fn layout(&self, columns: usize) -> (usize, usize, usize) {
        let margin = self.widest_name() + 4;
        let cell = self.widest_cell().max(4) + 1;
        (margin, cell, (columns.saturating_sub(margin) / cell).max(FEWEST_STEPS_IN_BLOCK))
    }

    fn write_block(&self, block: &mut TextBlock) {
        block.line("step", |step| (' ', self.heading(step), ' '));
        if let Some(start) = self.loop_start.filter(|&start| start < block.steps.end) {
            block.line("", |step| match step.checked_sub(start) {
                None => (' ', String::new(), ' '),
                Some(0) => ('[', "loop".to_owned(), '='),
                Some(_) => ('=', String::new(), '='),
            });
            if block.steps.end == self.steps {
                block.out.insert(block.out.len() - 1, ']');
            }
        }
        for (side, lanes) in self.sides() {
            block.out.push_str(side.heading);
            block.out.push('\n');
            lanes.iter().flat_map(|lane| lane.rows()).for_each(|row| block.row(row));
        }
    }
}

struct TextBlock<'a> {
    out: &'a mut String,
    steps: Range<usize>,
    margin: usize,
    cell: usize,
}

impl TextBlock<'_> {
    fn row(&mut self, row: DiagramRow) {
        let first = self.steps.start;
        match row {
            DiagramRow::Wave { name, in_bus, high } => {
                let indent = if in_bus { "    " } else { "  " };
                self.line(&format!("{indent}{name}"), |step| {
                    let (edge, level) = if high[step] { ('/', '‾') } else { ('\\', '_') };
                    let changed = step > 0 && high[step - 1] != high[step];
                    (if changed { edge } else { level }, String::new(), level)
                });
            }
            DiagramRow::Bus { name, values } => {
                self.line(&format!("  {name}"), |step| {
                    match values
                        .get(step)
                        .filter(|&value| step == first || values[step - 1] != *value)
                    {
                        Some(value) => ('|', value.to_string(), ' '),
                        None => (' ', String::new(), ' '),
                    }
                })
            }
        }
    }

    /// `cell` gives the first character of a step, its text, and what to fill the rest with.
    fn line(&mut self, label: &str, cell: impl Fn(usize) -> (char, String, char)) {
        // A width in a format string must be below 65536, and a name need not be.
        self.out.push_str(label);
        self.out.extend(std::iter::repeat_n(' ', self.margin - label.len()));
        for step in self.steps.clone() {
            let (edge, text, fill) = cell(step);
            self.out.push(edge);
            self.out.push_str(&text);
            self.out.extend(std::iter::repeat_n(fill, self.cell - 1 - text.len()));
        }
        self.out.truncate(self.out.trim_end_matches(' ').len());
        self.out.push('\n');
    }
}

//! The timing diagram as a picture. Its colours are CSS variables, so that an editor can theme it.

use std::fmt::{self, Write};

use super::{Diagram, DiagramRow, stretches};

/// In pixels: a character of the monospace font is at most this wide.
const CHARACTER: usize = 8;
const ROW: usize = 26;
const PADDING: usize = 12;
/// How far a wave reaches above and below the middle of its row.
const SWING: usize = 8;
/// How far an edge leans.
const SLOPE: usize = 2;

type Colour = (&'static str, &'static str);

const FOREGROUND: Colour = ("foreground", "#1f2328");
const BACKGROUND: Colour = ("background", "#ffffff");
const LOOP: Colour = ("loop", "#9a6700");
const GRID: Colour = ("grid", "#d0d7de");

/// The plain attribute is for viewers that know no CSS variables.
fn paint(property: &str, (name, fallback): Colour) -> String {
    format!(r#"{property}="{fallback}" style="{property}:var(--tlsf-{name},{fallback})""#)
}

fn escape(text: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match character {
            '&' | '<' | '>' | '"' | '\'' => out += &format!("&#{};", u32::from(character)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push(' '),
            _ => out.push(character),
        }
    }
    out
}

struct Canvas {
    out: String,
    left: usize,
    cell: usize,
}

impl Diagram {
    pub fn svg(&self) -> String {
        let left = 2 * PADDING + (self.widest_name() + 2) * CHARACTER;
        let cell = (self.widest_cell().max(4) + 2) * CHARACTER;
        let mut canvas = Canvas { out: String::new(), left, cell };
        self.folded().draw(&mut canvas, &self.summary()).expect("a string takes any text");
        canvas.out
    }

    fn draw(&self, canvas: &mut Canvas, summary: &str) -> fmt::Result {
        let rows = 2 + self.sides().count() + self.rows().count();
        let bottom = PADDING + rows * ROW;
        let height = bottom + ROW + PADDING;
        let width = canvas.x(self.steps).max(PADDING + summary.len() * CHARACTER) + PADDING;
        // `data-names` is the box of the names, which an editor keeps in sight while it scrolls.
        let left = canvas.left;
        writeln!(
            canvas.out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="13" data-names="0 0 {left} {bottom}">
<title>A trace of {}</title>
<rect width="{width}" height="{height}" {}/>"#,
            escape(if self.title.is_empty() { "the specification" } else { &self.title }),
            paint("fill", BACKGROUND),
        )?;
        if let Some(start) = self.loop_start {
            canvas.mark_loop(start, self.steps, bottom)?;
        }
        let lines =
            (0..=self.steps).map(|step| format!("M{} {}V{bottom}", canvas.x(step), PADDING + ROW));
        canvas.stroke(&lines.collect::<String>(), GRID, 1)?;
        canvas.text(PADDING, 1, "", FOREGROUND, "step")?;
        for step in 0..self.steps {
            let x = canvas.x(step) + canvas.cell / 2;
            canvas.text(x, 1, CENTRED, FOREGROUND, &self.heading(step))?;
        }
        let mut line = 2;
        for (side, lanes) in self.sides() {
            canvas.text(PADDING, line, r#" font-weight="bold""#, side.colour, side.heading)?;
            line += 1;
            for row in lanes.iter().flat_map(|lane| lane.rows()) {
                canvas.row(row, line, side.colour)?;
                line += 1;
            }
        }
        canvas.text(PADDING, line, "", FOREGROUND, summary)?;
        writeln!(canvas.out, "</svg>")
    }
}

const CENTRED: &str = r#" text-anchor="middle""#;

fn middle(line: usize) -> usize {
    PADDING + line * ROW + ROW / 2
}

impl Canvas {
    fn x(&self, step: usize) -> usize {
        self.left + step * self.cell
    }

    fn text(
        &mut self,
        x: usize,
        line: usize,
        more: &str,
        colour: Colour,
        text: &str,
    ) -> fmt::Result {
        let (y, fill, text) = (middle(line) + 4, paint("fill", colour), escape(text));
        writeln!(self.out, r#"<text x="{x}" y="{y}"{more} {fill}>{text}</text>"#)
    }

    fn stroke(&mut self, path: &str, colour: Colour, width: usize) -> fmt::Result {
        let stroke = paint("stroke", colour);
        writeln!(self.out, r#"<path d="{path}" fill="none" stroke-width="{width}" {stroke}/>"#)
    }

    fn shade(&mut self, path: &str, colour: Colour) -> fmt::Result {
        writeln!(self.out, r#"<path d="{path}" fill-opacity="0.12" {}/>"#, paint("fill", colour))
    }

    fn mark_loop(&mut self, start: usize, end: usize, bottom: usize) -> fmt::Result {
        let (from, to, y) = (self.x(start), self.x(end), PADDING + ROW);
        self.shade(&format!("M{from} {y}H{to}V{bottom}H{from}Z"), LOOP)?;
        self.stroke(&format!("M{to} {}v-12H{from}v12m-4 -5l4 5l4 -5", y + 8), LOOP, 2)?;
        self.text(from.midpoint(to), 0, CENTRED, LOOP, "loop")
    }

    fn row(&mut self, row: DiagramRow, line: usize, colour: Colour) -> fmt::Result {
        let y = middle(line);
        let (top, base) = (y - SWING, y + SWING);
        match row {
            DiagramRow::Wave { name, in_bus, high } => {
                let indent = PADDING + CHARACTER * if in_bus { 3 } else { 1 };
                self.text(indent, line, "", FOREGROUND, &name)?;
                let mut path = String::new();
                for (steps, &level) in stretches(high) {
                    let y = if level { top } else { base };
                    let from = self.x(steps.start) + if steps.start == 0 { 0 } else { SLOPE };
                    let to = self.x(steps.end) - if steps.end == high.len() { 0 } else { SLOPE };
                    write!(path, "{}{from} {y}H{to}", if steps.start == 0 { 'M' } else { 'L' })?;
                }
                self.shade(&format!("{path}V{base}H{}Z", self.left), colour)?;
                self.stroke(&path, colour, 2)
            }
            DiagramRow::Bus { name, values } => {
                self.text(PADDING + CHARACTER, line, "", FOREGROUND, name)?;
                for (steps, value) in stretches(values) {
                    let (from, to) = (self.x(steps.start), self.x(steps.end));
                    let (inner_from, inner_to) = (from + 2 * SLOPE, to - 2 * SLOPE);
                    let (top, base) = (top - 1, base + 1);
                    let outline = format!(
                        "M{from} {y}L{inner_from} {top}H{inner_to}L{to} {y}L{inner_to} {base}H{inner_from}Z"
                    );
                    writeln!(self.out, r#"<path d="{outline}" {}/>"#, paint("fill", BACKGROUND))?;
                    self.stroke(&outline, colour, 2)?;
                    self.text(from.midpoint(to), line, CENTRED, FOREGROUND, value)?;
                }
                Ok(())
            }
        }
    }
}

//! Byte offsets to lines and columns, and back.

use std::sync::{Arc, OnceLock};

use tlsf_syntax::{TextRange, TextSize};

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Bytes,
    Utf16,
    Characters,
}

impl Unit {
    fn length(self, character: char) -> usize {
        match self {
            Unit::Bytes => character.len_utf8(),
            Unit::Utf16 => character.len_utf16(),
            Unit::Characters => 1,
        }
    }
}

/// A place in the text, counted from its start in both ways.
#[derive(Clone, Copy)]
struct Checkpoint {
    bytes: u32,
    units: u32,
}

/// Each conversion is a binary search. The crate line-index goes through the wide characters of the
/// line instead, which makes a list of places on one long line quadratic.
struct LineIndex {
    line_starts: Vec<TextSize>,
    /// The start of the text, and the end of each character that has fewer units than bytes.
    checkpoints: Vec<Checkpoint>,
}

impl LineIndex {
    fn new(text: &str, unit: Unit) -> LineIndex {
        let mut line_starts = vec![TextSize::new(0)];
        for at in memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()) {
            if !text[at..].starts_with("\r\n") {
                line_starts.push(TextSize::new(at as u32 + 1));
            }
        }
        let mut checkpoints = vec![Checkpoint { bytes: 0, units: 0 }];
        if unit != Unit::Bytes {
            // Whole blocks of ASCII are skipped at the speed of vector instructions.
            const BLOCK: usize = 256;
            let (mut start, mut surplus) = (0, 0);
            while start < text.len() {
                let block = &text[start..text.ceil_char_boundary(start + BLOCK)];
                if !block.is_ascii() {
                    for (at, wide) in block.char_indices().filter(|(_, it)| !it.is_ascii()) {
                        let bytes = (start + at + wide.len_utf8()) as u32;
                        surplus += (wide.len_utf8() - unit.length(wide)) as u32;
                        checkpoints.push(Checkpoint { bytes, units: bytes - surplus });
                    }
                }
                start += block.len();
            }
        }
        LineIndex { line_starts, checkpoints }
    }

    fn units_before(&self, offset: TextSize) -> u32 {
        let bytes = u32::from(offset);
        let last = self.checkpoints[self.checkpoints.partition_point(|it| it.bytes <= bytes) - 1];
        last.units + (bytes - last.bytes)
    }

    /// May end inside a character, if `units` does.
    fn bytes_before(&self, units: u32) -> TextSize {
        let last = self.checkpoints[self.checkpoints.partition_point(|it| it.units <= units) - 1];
        TextSize::new(last.bytes + (units - last.units))
    }
}

/// Lines and columns count from 0. A line ends in LF, CRLF or CR.
pub struct Lines {
    text: Arc<String>,
    unit: Unit,
    index: OnceLock<LineIndex>,
}

impl Lines {
    pub fn new(text: Arc<String>, unit: Unit) -> Lines {
        Lines { text, unit, index: OnceLock::new() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| LineIndex::new(&self.text, self.unit))
    }

    pub fn line_of(&self, offset: TextSize) -> u32 {
        self.index().line_starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    pub fn position(&self, offset: TextSize) -> (u32, u32) {
        let (index, line) = (self.index(), self.line_of(offset));
        (line, index.units_before(offset) - index.units_before(index.line_starts[line as usize]))
    }

    /// A line without its end; past the last one, the end of the text.
    pub fn line(&self, line: u32) -> TextRange {
        let start_of = |line: u32| match self.index().line_starts.get(line as usize) {
            Some(&start) => start,
            None => TextSize::of(self.text()),
        };
        let whole = TextRange::new(start_of(line), start_of(line.saturating_add(1)));
        TextRange::at(whole.start(), TextSize::of(self.text[whole].trim_end_matches(['\r', '\n'])))
    }

    /// A position past the end of its line means that end; one inside a character, its start.
    pub fn offset(&self, line: u32, column: u32) -> TextSize {
        let (index, range) = (self.index(), self.line(line));
        let [start, end] = [range.start(), range.end()].map(|offset| index.units_before(offset));
        let offset = index.bytes_before(start.saturating_add(column).min(end));
        TextSize::new(self.text.floor_char_boundary(offset.into()) as u32)
    }

    /// The end of the first line.
    pub fn line_end(&self) -> &'static str {
        match self.text.as_bytes()[self.line(0).end().into()..] {
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            _ => "\n",
        }
    }
}

/// The text with each lone CR as LF, and so with the same offsets.
pub fn with_line_feeds(text: &str) -> String {
    let mut result = text.to_owned();
    for (at, _) in
        text.match_indices('\r').filter(|&(at, _)| text.as_bytes().get(at + 1) != Some(&b'\n'))
    {
        result.replace_range(at..=at, "\n");
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_agree_with_counting_from_the_start_of_the_line() {
        let rows = ["", "é", &"a𝒜é€ ".repeat(100), &"x".repeat(600), "€end"];
        for (unit, line_end) in
            [(Unit::Bytes, "\r"), (Unit::Utf16, "\r\n"), (Unit::Characters, "\n")]
        {
            let lines = Lines::new(Arc::new(rows.join(line_end)), unit);
            let mut offset = TextSize::new(0);
            for (line, row) in (0..).zip(rows) {
                let mut column = 0;
                for character in row.chars() {
                    assert_eq!(lines.position(offset), (line, column));
                    for _ in 0..unit.length(character) {
                        assert_eq!(lines.offset(line, column), offset);
                        column += 1;
                    }
                    offset += TextSize::of(character);
                }
                assert_eq!(lines.position(offset), (line, column));
                assert_eq!(lines.offset(line, u32::MAX), offset);
                offset += TextSize::of(line_end);
            }
            assert_eq!(lines.offset(u32::MAX, 3), TextSize::of(lines.text()));
        }
    }
}

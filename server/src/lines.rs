//! Byte offsets to lines and columns, and back.

use std::sync::{Arc, OnceLock};

use line_index::{LineCol, LineIndex, WideEncoding, WideLineCol};
use tlsf_syntax::{TextRange, TextSize};

/// What a column counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Unit {
    Bytes,
    #[default]
    Utf16,
    Characters,
}

impl Unit {
    fn wide(self) -> Option<WideEncoding> {
        match self {
            Unit::Bytes => None,
            Unit::Utf16 => Some(WideEncoding::Utf16),
            Unit::Characters => Some(WideEncoding::Utf32),
        }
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
        self.index.get_or_init(|| {
            if self.text.contains('\r') {
                LineIndex::new(&with_line_feeds(&self.text))
            } else {
                LineIndex::new(&self.text)
            }
        })
    }

    pub fn line_of(&self, offset: TextSize) -> u32 {
        self.index().line_col(offset).line
    }

    pub fn position(&self, offset: TextSize) -> (u32, u32) {
        let place = self.index().line_col(offset);
        let wide = self.unit.wide().and_then(|encoding| self.index().to_wide(encoding, place));
        (place.line, wide.map_or(place.col, |wide| wide.col))
    }

    /// A line without its end; past the last one, the end of the text.
    pub fn line(&self, line: u32) -> TextRange {
        match self.index().line(line) {
            Some(range) => TextRange::at(
                range.start(),
                TextSize::of(self.text[range].trim_end_matches(['\r', '\n'])),
            ),
            None => TextRange::empty(TextSize::of(self.text())),
        }
    }

    /// A position past the end of its line means that end; one inside a character, its start.
    pub fn offset(&self, line: u32, column: u32) -> TextSize {
        let range = self.line(line);
        let col = column.min(range.len().into());
        let narrow = self
            .unit
            .wide()
            .and_then(|encoding| self.index().to_utf8(encoding, WideLineCol { line, col }));
        let LineCol { col, .. } = narrow.unwrap_or(LineCol { line, col });
        range.start() + TextSize::new(self.text[range].floor_char_boundary(col as usize) as u32)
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

//! Cuts runs of whole items out of a long file, so that each can be parsed and dropped in turn.
//!
//! A quick scan guesses where items end. The parser then confirms each guess: no rule looks past a
//! `;`, so items that parse without errors read alike wherever they stand.

use std::ops::Range;

use wide::u8x16;

use crate::lexer::Lexer;
use crate::parser::{Letters, Parser};
use crate::{LeanTree, Parse, Section, TextSize, grammar};

/// A run is at least this part of the usual length.
const SHORTEST_PART: usize = 8;

/// Neighbouring items of one section.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Run {
    pub section: Section,
    /// In the whole text.
    pub range: Range<usize>,
    /// Where it was cut out, in the rest.
    pub place: TextSize,
}

impl Run {
    /// Gives nothing if the items may read differently in the whole text.
    pub fn parse<'a>(&self, text: &'a str, max_depth: u32) -> Option<LeanTree<'a>> {
        let items = |p: &mut Parser<'_>| grammar::run_of_items(p, self.section);
        LeanTree::parse(&text[self.range.start..=self.end_of_last_item(text)], max_depth, items)
    }

    /// The place of its last `;`, or of the `}` after it if it lacks that.
    pub(crate) fn end_of_last_item(&self, text: &str) -> usize {
        self.range.end - usize::from(text[..self.range.end].ends_with(';'))
    }
}

/// A file in parts. It has no syntax error if each run parses.
pub struct Split {
    /// The text without the runs, which is a file too.
    pub rest: String,
    pub parse: Parse,
    /// In source order.
    pub runs: Vec<Run>,
}

impl Split {
    /// With runs of about `run_bytes`. Gives nothing if there are none, or the rest has an error.
    pub fn of(text: &str, max_depth: u32, run_bytes: usize) -> Option<Split> {
        let ranges = if text.len() < run_bytes { Vec::new() } else { guess_runs(text, run_bytes) };
        Split::at(text, max_depth, ranges)
    }

    /// Like [`Split::of`], with these ranges as the runs. They are in order and do not overlap.
    pub fn at(text: &str, max_depth: u32, ranges: Vec<Range<usize>>) -> Option<Split> {
        if ranges.is_empty() {
            return None;
        }
        let cut_bytes: usize = ranges.iter().map(Range::len).sum();
        let (mut rest, mut copied) = (String::with_capacity(text.len() - cut_bytes), 0);
        let mut places = Vec::new();
        for range in &ranges {
            rest.push_str(&text[copied..range.start]);
            places.push(TextSize::of(&rest));
            copied = range.end;
        }
        rest.push_str(&text[copied..]);

        let parse = Some(Parse::new(&rest, max_depth)).filter(Parse::is_plain)?;
        let gaps = gaps_between_items(&parse, &rest);
        let run = |(range, place): (Range<usize>, _)| {
            let gap = gaps.binary_search_by_key(&place, |&(offset, _)| offset).ok()?;
            let is_ended = text[..range.end].ends_with(';') || text[range.end..].starts_with('}');
            is_ended.then_some(Run { section: gaps[gap].1, range, place })
        };
        let runs = ranges.into_iter().zip(places).map(run).collect::<Option<_>>()?;
        Some(Split { rest, parse, runs })
    }
}

impl Parse {
    /// A declared letter changes how it is read in every other part.
    fn is_plain(&self) -> bool {
        self.errors.is_empty() && self.declared_letters == Letters::NONE
    }
}

/// The end of each `{` and `;` that a signal or formula may follow, in order.
fn gaps_between_items(parse: &Parse, text: &str) -> Vec<(TextSize, Section)> {
    let mut gaps = Vec::new();
    for node in parse.file().sections().filter(|node| !node.section().in_global()) {
        let ends = node.0.children().filter_map(|child| match child {
            rowan::NodeOrToken::Node(item) => Some(item.range().end()),
            rowan::NodeOrToken::Token(token) => {
                (!token.kind().is_trivia()).then(|| token.range().end())
            }
        });
        let is_gap = |&end: &TextSize| text[..end.into()].ends_with(['{', ';']);
        gaps.extend(ends.filter(is_gap).map(|end| (end, node.section())));
    }
    gaps
}

fn guess_runs(text: &str, run_bytes: usize) -> Vec<Range<usize>> {
    let (mut runs, mut depth, mut offset) = (Vec::new(), 0, 0);
    // The whole items since the last run, inside a section of MAIN.
    let mut open: Option<Range<usize>> = None;
    let mut close = |run: Option<Range<usize>>| {
        runs.extend(run.filter(|run| run.len() > run_bytes / SHORTEST_PART));
    };
    while let Some(mark) = next_mark(text.as_bytes(), offset) {
        offset = mark + 1;
        match (text.as_bytes()[mark], &mut open) {
            (b';', Some(run)) => {
                // A long formula is a run of its own, so that it can be cut into parts.
                if offset - run.end >= run_bytes {
                    close(Some(std::mem::replace(run, run.end..offset)));
                }
                run.end = offset;
                if run.len() >= run_bytes {
                    close(open.replace(offset..offset));
                }
            }
            (b';', None) => {}
            (b'{', _) => {
                depth += 1;
                if depth == 2 && ends_in_section_of_main(&text[..mark]) {
                    open = Some(offset..offset);
                }
            }
            (b'}', _) => {
                depth -= 1;
                if let Some(run) = open.take_if(|_| depth < 2) {
                    // The last item may lack its `;`.
                    let last = Some(run.end..mark).filter(|last| {
                        last.len() >= run_bytes && !text[last.clone()].trim_ascii().is_empty()
                    });
                    close(Some(run));
                    close(last);
                }
            }
            _ => offset = Lexer::new(text, mark as u32).advance().end as usize,
        }
    }
    runs
}

fn ends_in_section_of_main(text: &str) -> bool {
    let text = text.trim_ascii_end();
    let sections = Section::ALL.into_iter().filter(|section| !section.in_global());
    sections.flat_map(Section::keywords).any(|keyword| text.ends_with(keyword))
}

/// Those that end or enclose items, and those that may start a comment or a string.
const MARKS: [u8; 5] = *b";{}/\"";

#[inline]
fn next_mark(bytes: &[u8], offset: usize) -> Option<usize> {
    let (chunks, tail) = bytes[offset..].as_chunks::<16>();
    for (index, &chunk) in chunks.iter().enumerate() {
        let is = |mark| u8x16::from_array(chunk).simd_eq(u8x16::splat(mark));
        let found = MARKS.map(is).into_iter().fold(u8x16::ZERO, |any, one| any | one).to_bitmask();
        if found != 0 {
            return Some(offset + 16 * index + found.trailing_zeros() as usize);
        }
    }
    Some(bytes.len() - tail.len() + tail.iter().position(|byte| MARKS.contains(byte))?)
}

//! The lines of a long formula, from the text of its parts.

use std::io;
use std::ops::Range;

use tlsf_syntax::{Parts, with_stack};

use super::INDENT;
use super::writer::{IN_MEMORY, Writer};
use crate::formula::{Arena, Binary, Extent, Formula, Node};

/// The whole formula first, and each fragment before those inside it.
pub(crate) struct Joined(pub Vec<Fragment>);

impl Joined {
    pub fn extent(&self) -> Extent {
        // Each as an operand, with its holes filled.
        let mut lengths = vec![0; self.0.len()];
        let length = |lengths: &[usize], fragment: &Fragment, range: &Range<usize>| {
            let fill = |sum, hole: &Hole| sum - hole.range.len() + lengths[hole.fragment];
            fragment.holes_in(range).iter().fold(range.len(), fill)
        };
        for (position, fragment) in self.0.iter().enumerate().rev() {
            lengths[position] = length(&lengths, fragment, &(0..fragment.text.len()));
        }
        let line = |(fragment, range)| Extent {
            conjuncts: 1,
            bytes: length(&lengths, fragment, range) as u64,
        };
        self.conjuncts().map(line).sum()
    }

    pub(super) fn write(&self, writer: &mut Writer<'_>) -> io::Result<()> {
        self.conjuncts().try_for_each(|(fragment, range)| {
            writer.push(INDENT);
            self.write_range(fragment, range, writer)?;
            writer.end_line()
        })
    }

    /// From left to right. One that is a hole gives way to those of its fragment.
    fn conjuncts(&self) -> impl Iterator<Item = (&Fragment, &Range<usize>)> {
        let enter = |position: usize| (&self.0[position], self.0[position].conjuncts.iter());
        let mut entered = vec![enter(0)];
        std::iter::from_fn(move || {
            loop {
                let (fragment, ranges) = entered.last_mut()?;
                match ranges.next().map(|range| (range, fragment.holes_in(range))) {
                    Some((range, [hole])) if hole.range == *range => {
                        entered.push(enter(hole.fragment));
                    }
                    Some((range, _)) => return Some((*fragment, range)),
                    None => _ = entered.pop(),
                }
            }
        })
    }

    fn write_range(
        &self,
        fragment: &Fragment,
        range: &Range<usize>,
        writer: &mut Writer<'_>,
    ) -> io::Result<()> {
        let mut copied = range.start;
        for hole in fragment.holes_in(range) {
            writer.text(&fragment.text[copied..hole.range.start])?;
            let inner = &self.0[hole.fragment];
            with_stack(|| self.write_range(inner, &(0..inner.text.len()), writer))?;
            copied = hole.range.end;
        }
        writer.text(&fragment.text[copied..range.end])
    }
}

/// One of the [`Parts`] of a formula. Only those around it tell whether it becomes lines of its
/// own or an operand, so it serves for both.
pub(crate) struct Fragment {
    /// As an operand.
    text: String,
    conjuncts: Vec<Range<usize>>,
    holes: Vec<Hole>,
}

struct Hole {
    /// With its parentheses.
    range: Range<usize>,
    fragment: usize,
}

impl Fragment {
    /// Gives nothing unless the formula has a hole for each of the `inner` fragments.
    pub fn of(arena: &Arena, formula: Formula, inner: &[usize]) -> Option<Fragment> {
        let mut writer = Writer::in_memory(arena.printed_size(formula) as usize);
        writer.formula(arena, formula).expect(IN_MEMORY);
        let text = String::from_utf8(writer.into_buffer()).ok()?;
        // The search for one character is the quicker.
        let names = text.match_indices(Parts::HOLE.chars().next()?).map(|(start, _)| start);
        let starts = Vec::from_iter(names.filter(|&start| text[start..].starts_with(Parts::HOLE)));
        let hole = |(start, &fragment)| Hole {
            range: start - "(".len()..start + Parts::HOLE.len() + ")".len(),
            fragment,
        };
        let holes = (starts.len() == inner.len()).then_some(starts)?.into_iter().zip(inner);
        let conjuncts = conjunct_ranges(arena, formula);
        Some(Fragment { text, conjuncts, holes: holes.map(hole).collect() })
    }

    fn holes_in(&self, range: &Range<usize>) -> &[Hole] {
        let before = |offset| self.holes.partition_point(|hole| hole.range.start < offset);
        &self.holes[before(range.start)..before(range.end)]
    }
}

/// Where [`Arena::conjuncts`] stand in the text of the formula.
fn conjunct_ranges(arena: &Arena, formula: Formula) -> Vec<Range<usize>> {
    let size = |formula| arena.printed_size(formula) as usize;
    let (mut ranges, mut later) = (Vec::new(), vec![(formula, 0)]);
    while let Some((formula, start)) = later.pop() {
        let end = start + size(formula);
        match arena.node(formula) {
            Node::Constant(true) => {}
            Node::Binary(Binary::And, left, right) => {
                later.extend([(right, end - ")".len() - size(right)), (left, start + "(".len())]);
            }
            _ => ranges.push(start..end),
        }
    }
    ranges
}

//! Lines that are printed ahead of their turn, so that they outlive what they were made from.

use std::ops::Range;

use tlsf_syntax::{Parts, with_stack};

use super::writer::Writer;
use super::{INDENT, LINE_END, lines_size};
use crate::formula::{Arena, Binary, Extent, Formula, Node};

const IN_MEMORY: &str = "nothing leaves the buffer";

pub(crate) struct Printed {
    pub text: Vec<u8>,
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

    /// The lines of the first fragment, with all holes filled.
    pub fn of_fragments(fragments: &[Fragment]) -> Printed {
        // A line takes at most two bytes more than its conjunction.
        let room = fragments.iter().map(|it| it.text.len() + 2 * it.conjuncts.len()).sum::<usize>();
        let text = Vec::with_capacity(room + INDENT.len());
        let mut printed = Printed { text, extent: Extent::default() };
        printed.add_lines(&fragments[0], fragments);
        printed
    }

    fn add_lines(&mut self, fragment: &Fragment, all: &[Fragment]) {
        for conjunct in &fragment.conjuncts {
            if let [hole] = fragment.holes_in(conjunct)
                && hole.range == *conjunct
            {
                with_stack(|| self.add_lines(&all[hole.fragment], all));
                continue;
            }
            self.text.extend(INDENT.as_bytes());
            let start = self.text.len();
            self.add_text(fragment, conjunct, all);
            let bytes = (self.text.len() - start) as u64;
            self.extent = self.extent + Extent { conjuncts: 1, bytes };
            self.text.extend(LINE_END.as_bytes());
        }
    }

    fn add_text(&mut self, fragment: &Fragment, range: &Range<usize>, all: &[Fragment]) {
        let mut copied = range.start;
        for hole in fragment.holes_in(range) {
            self.text.extend(&fragment.text.as_bytes()[copied..hole.range.start]);
            let inner = &all[hole.fragment];
            with_stack(|| self.add_text(inner, &(0..inner.text.len()), all));
            copied = hole.range.end;
        }
        self.text.extend(&fragment.text.as_bytes()[copied..range.end]);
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

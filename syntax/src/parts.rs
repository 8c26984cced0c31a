//! Cuts one long formula into parts that can be parsed apart, each with holes for those inside it.
//!
//! A part is what stands in a pair of parentheses, or the start of a chain of `&&` or `||`, which
//! group to the left. As with runs, a quick scan guesses and the parser confirms.

use std::cmp::Reverse;
use std::ops::Range;

use wide::u8x16;

use crate::lexer::{Lexer, past_operator};
use crate::parser::Parser;
use crate::{Fixity, LeanTree, Op, Run, SyntaxKind, grammar};

/// A part is longer than its hole, and is no index such as `(2)`.
const SHORTEST: usize = 8;

/// The whole formula first, and each part before those inside it.
pub struct Parts {
    parts: Vec<Part>,
    /// The most parts that add their depths up.
    levels: u32,
}

struct Part {
    range: Range<usize>,
    /// With a looser operator outside of parentheses, it would be no subformula.
    loosest: u8,
    inner: Vec<usize>,
}

impl Parts {
    /// The name that stands for each inner part. If one ends up in a comment, it is missing from
    /// the formula, which the caller must check.
    pub const HOLE: &str = "@'";

    /// Parts of about `part_bytes`, if the run is one formula that has several.
    pub fn of(run: &Run, text: &str, part_bytes: usize) -> Option<Parts> {
        let formula = run.range.start..run.end_of_last_item(text);
        let (own_text, part_bytes) = (&text[formula.clone()], part_bytes.max(SHORTEST));
        if formula.len() < 2 * part_bytes || own_text.contains(Parts::HOLE) {
            return None;
        }
        let mut cutter = Cutter { text, part_bytes, groups: Vec::new(), parts: Vec::new() };
        cutter.cut_formula(formula)?;
        (cutter.parts.len() > 1).then(|| Parts::nest(cutter.parts))
    }

    fn nest(mut parts: Vec<Part>) -> Parts {
        parts.sort_by_key(|part| (part.range.start, Reverse(part.range.end)));
        let (mut around, mut levels) = (vec![(0, 1)], 1);
        for position in 1..parts.len() {
            let start = parts[position].range.start;
            while around.pop_if(|&mut (outer, _)| parts[outer].range.end <= start).is_some() {}
            let (outer, level) = around[around.len() - 1];
            parts[outer].inner.push(position);
            let level = level + u32::from(start > parts[outer].range.start);
            around.push((position, level));
            levels = levels.max(level);
        }
        Parts { parts, levels }
    }

    /// The bytes of each part without those inside it.
    pub fn lengths(&self) -> impl ExactSizeIterator<Item = usize> {
        let length = |&position: &usize| self.parts[position].range.len();
        (self.parts.iter())
            .map(move |part| part.range.len() - part.inner.iter().map(length).sum::<usize>())
    }

    /// The parts that belong in the holes of this one, in source order.
    pub fn inner(&self, position: usize) -> &[usize] {
        &self.parts[position].inner
    }

    /// Writes the part to `item` and parses that. Gives nothing if it may read differently in the
    /// whole text, or is deeper than its share of the limit.
    pub fn parse<'a>(
        &self,
        position: usize,
        text: &str,
        max_depth: u32,
        item: &'a mut String,
    ) -> Option<LeanTree<'a>> {
        let Part { range, loosest, inner } = &self.parts[position];
        let mut copied = range.start;
        for hole in inner.iter().map(|&inner| &self.parts[inner].range) {
            item.extend([&text[copied..hole.start], Parts::HOLE]);
            copied = hole.end;
        }
        item.extend([&text[copied..range.end], ";"]);
        let formula = |p: &mut Parser<'_>| grammar::part_of_formula(p, *loosest);
        LeanTree::parse(item, max_depth / self.levels, formula)
    }
}

/// What stands in a pair of parentheses.
struct Group {
    range: Range<usize>,
    /// The bytes of it that belong to inner parts.
    cut_bytes: usize,
}

/// A group whose end is not known yet.
struct Open {
    start: usize,
    cut_bytes: usize,
    /// Where those directly inside it start in `Cutter::groups`.
    first_group: usize,
}

struct Cutter<'a> {
    text: &'a str,
    part_bytes: usize,
    groups: Vec<Group>,
    parts: Vec<Part>,
}

impl Cutter<'_> {
    fn cut_formula(&mut self, formula: Range<usize>) -> Option<()> {
        let text = &self.text[..formula.end];
        let mut open = Open { start: formula.start, cut_bytes: 0, first_group: 0 };
        let (mut around, mut skipped) = (Vec::new(), 0);
        for start in formula.clone().step_by(16) {
            let mut marks = marks_in(&text.as_bytes()[start..]);
            while marks != 0 {
                let at = start + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                match text.as_bytes()[at] {
                    _ if at < skipped => {}
                    b'(' => {
                        let first_group = self.groups.len();
                        let inner = Open { start: at + 1, cut_bytes: 0, first_group };
                        around.push(std::mem::replace(&mut open, inner));
                    }
                    b')' => {
                        let group = self.close(std::mem::replace(&mut open, around.pop()?), at)?;
                        open.cut_bytes += group.cut_bytes;
                        self.groups.push(group);
                    }
                    _ => skipped = Lexer::new(text, at as u32).advance().end as usize,
                }
            }
        }
        around.is_empty().then_some(())?;
        self.cut_chain(formula.clone(), 0)?;
        self.add(formula, Op::LOOSEST);
        Some(())
    }

    #[inline]
    fn close(&mut self, open: Open, end: usize) -> Option<Group> {
        let (range, mut cut_bytes) = (open.start..end, open.cut_bytes);
        if range.len() - cut_bytes >= self.part_bytes {
            if range.len() - cut_bytes >= 2 * self.part_bytes {
                self.cut_chain(range.clone(), open.first_group)?;
            }
            self.add(range.clone(), Op::LOOSEST);
            cut_bytes = range.len();
        }
        self.groups.truncate(open.first_group);
        Some(Group { range, cut_bytes })
    }

    /// Reads the tokens between the groups. Gives nothing if they show that the scan was misled.
    #[cold]
    fn cut_chain(&mut self, chain: Range<usize>, first_group: usize) -> Option<()> {
        let text = &self.text[..chain.end];
        let (mut lexer, mut next_group) = (Lexer::new(text, chain.start as u32), first_group);
        // The bytes up to here belong to other parts, if they are moved together.
        let (mut taken, mut loosest) = (chain.start, 0);
        while loosest <= Op::Or.level() {
            let token = Some(lexer.advance()).filter(|token| token.flaw.is_none())?;
            let op = match token.kind {
                SyntaxKind::Eof => break,
                SyntaxKind::LParen => {
                    let group = self.groups.get(next_group)?;
                    (group.range.start == token.end as usize).then_some(())?;
                    lexer = Lexer::new(text, group.range.end as u32 + 1);
                    (taken, next_group) = (taken + group.cut_bytes, next_group + 1);
                    None
                }
                SyntaxKind::Operator(op) => Some(op),
                SyntaxKind::Ident => past_operator(&text[token.span()]),
                _ => None,
            };
            let Some(op) = op.filter(|op| op.fixity() != Fixity::Prefix) else { continue };
            loosest = loosest.max(op.level());
            let end = token.start as usize;
            let is_cut = op.level() == loosest && matches!(&text[token.span()], "&&" | "||");
            if is_cut && end - taken >= self.part_bytes {
                self.add(chain.start..end, loosest);
                taken = end;
            }
        }
        Some(())
    }

    fn add(&mut self, range: Range<usize>, loosest: u8) {
        self.parts.push(Part { range, loosest, inner: Vec::new() });
    }
}

/// A bit for each of the first 16 bytes that is a parenthesis, or may start a comment or a string.
#[inline]
fn marks_in(bytes: &[u8]) -> u32 {
    let chunk = bytes.first_chunk().copied().unwrap_or_else(|| {
        std::array::from_fn(|position| bytes.get(position).copied().unwrap_or(b' '))
    });
    let is = |mark| u8x16::from_array(chunk).simd_eq(u8x16::splat(mark));
    (is(b'(') | is(b')') | is(b'/') | is(b'"')).to_bitmask()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Section;

    fn parts_of(item: &str) -> Option<Parts> {
        Parts::of(&Run { section: Section::Assert, range: 0..item.len(), place: 0.into() }, item, 8)
    }

    /// Each must parse.
    fn texts(item: &str) -> Vec<String> {
        let Some(parts) = parts_of(item) else { return Vec::new() };
        let text = |position| {
            let mut text = String::new();
            assert!(parts.parse(position, item, 100, &mut text).is_some(), "{text}");
            text
        };
        (0..parts.lengths().len()).map(text).collect()
    }

    #[test]
    fn long_groups_are_cut_from_the_inside() {
        assert_eq!(
            texts("G (((a U b) W c) R (d)) -> (e /* ) */);"),
            ["G (@') -> (@');", "(@') R (d);", "(a U b) W c;", "e /* ) */;"]
        );
    }

    #[test]
    fn a_chain_is_cut_only_before_its_loosest_operator_so_far() {
        assert_eq!(texts("a && b && c && d && e;"), ["@'&& d && e;", "a && b && c ;"]);
        assert_eq!(texts("a || b && c && d || e;"), ["@'|| e;", "a || b && c && d ;"]);
        for item in ["a -> b && c && d && e;", "a S b && c && d && e;", "a U b U c U d U e U f;"] {
            assert_eq!(texts(item), [""; 0], "{item}");
        }
    }

    #[test]
    fn a_formula_with_the_name_of_the_holes_or_a_stray_parenthesis_stays_whole() {
        for item in ["(a && b && c) U @'x;", "(a && b && c) U (d;", "(a && b && c) U d);"] {
            assert!(parts_of(item).is_none(), "{item}");
        }
    }

    #[test]
    fn the_parser_refuses_a_part_that_is_no_subformula() {
        let parses = |text: &str, loosest| {
            let part = Part { range: 0..text.len(), loosest, inner: Vec::new() };
            Parts::nest(vec![part]).parse(0, text, 100, &mut String::new()).is_some()
        };
        assert!(parses("a || b", Op::Or.level()) && parses("(a || b)", Op::And.level()));
        assert!(!parses("a || b", Op::And.level()));
        for text in ["", "a; b", "a;", "a // b", "a; // b", "a) && (b"] {
            assert!(!parses(text, Op::LOOSEST), "{text}");
        }
    }
}

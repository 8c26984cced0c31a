//! Follows the steps of a layout, and decides which wraps end a line.

use rowan::TextRange;

use super::layout::{Indent, Place, Step, Wrapping};
use super::margin::{self, Remark};
use super::{LINE_ENDS, Options, columns, last_line};

pub(super) fn print(steps: &[Step], text: &str, options: &Options, line_end: &str) -> String {
    let mut printer = Printer {
        steps,
        text,
        options,
        line_end,
        level_width: columns(&options.indent),
        output: String::with_capacity(text.len() + text.len() / 8),
        line: 0,
        column: 0,
        line_start: Start::default(),
        group: Group { start: Start::default(), wrapping: Wrapping::All, fits_on_line: None },
        outer_groups: Vec::new(),
        fits_until: 0,
        remarks: Vec::new(),
        last_comment: None,
    };
    if text.starts_with('\u{feff}') {
        printer.output.push('\u{feff}');
    }
    (0..steps.len()).for_each(|index| printer.step(index));
    margin::align(printer.output, &printer.remarks)
}

/// Where a line starts. Alignment takes spaces, so that it survives any width of a tab.
#[derive(Clone, Copy, Default)]
struct Start {
    levels: usize,
    spaces: usize,
}

#[derive(Clone, Copy)]
struct Group {
    start: Start,
    wrapping: Wrapping,
    /// The line on which the group was found to fit, up to its end or to a line end within it.
    fits_on_line: Option<usize>,
}

/// How far to measure, if no line ends before.
#[derive(Clone, Copy, PartialEq)]
enum Until {
    WrapAfterGroup,
    WrapOfGroup,
    AnyWrap,
}

struct Printer<'a> {
    steps: &'a [Step],
    text: &'a str,
    options: &'a Options,
    line_end: &'a str,
    level_width: usize,
    output: String,
    line: usize,
    column: usize,
    line_start: Start,
    group: Group,
    outer_groups: Vec<Group>,
    /// The steps before this one are known to fit on the current line.
    fits_until: usize,
    remarks: Vec<Remark>,
    /// With the offset of its end. It is a remark if the line ends there.
    last_comment: Option<(Remark, usize)>,
}

impl Printer<'_> {
    fn step(&mut self, index: usize) {
        let step = self.steps[index];
        match step {
            Step::Code(range) => {
                self.output.push_str(&self.text[range]);
                self.column += usize::from(range.len());
            }
            Step::Prose(range) => self.prose(&self.text[range]),
            Step::Comment(range, place) => self.comment(range, place),
            Step::Spaces(count) => self.spaces(count as usize),
            Step::Wrap if self.must_wrap(index) => self.end_line(false),
            Step::Wrap => self.spaces(1),
            Step::Line { blank } => {
                self.end_line(blank);
                self.measure_group(index + 1);
            }
            Step::Open(indent, wrapping) => {
                self.outer_groups.push(self.group);
                self.group = Group { start: self.start(indent), wrapping, fits_on_line: None };
                self.measure_group(index + 1);
            }
            Step::Close => self.group = self.outer_groups.pop().expect("groups are balanced"),
        }
    }

    fn column_of(&self, start: Start) -> usize {
        start.levels * self.level_width + start.spaces
    }

    fn deeper(&self, start: Start) -> Start {
        match start.spaces {
            0 => Start { levels: start.levels + 1, ..start },
            spaces => Start { spaces: spaces + self.level_width, ..start },
        }
    }

    /// Too far to the right, a group starts a level deeper than the one around it, or with it.
    fn start(&self, indent: Indent) -> Start {
        let levels = self.line_start.levels;
        let here = Start { levels, spaces: self.column.saturating_sub(levels * self.level_width) };
        let wanted = match indent {
            Indent::Aligned => here,
            Indent::Hanging => self.deeper(here),
            Indent::HangingTwice => self.deeper(self.deeper(here)),
            Indent::Line => self.line_start,
            Indent::Nested => self.deeper(self.line_start),
        };
        [wanted, self.deeper(self.group.start)]
            .into_iter()
            .find(|&start| self.column_of(start).max(start.levels) <= self.options.deepest_column())
            .unwrap_or(self.group.start)
    }

    fn measure_group(&mut self, from: usize) {
        self.group.fits_on_line = self.fits(from, Until::WrapAfterGroup).then_some(self.line);
    }

    fn must_wrap(&mut self, index: usize) -> bool {
        if self.group.fits_on_line.is_some_and(|line| line != self.line) {
            self.measure_group(index);
        }
        // Where indentation can no longer show the structure, lines are filled.
        let is_deepest =
            self.column_of(self.deeper(self.group.start)) > self.options.deepest_column();
        let until = match self.group.wrapping {
            _ if self.group.fits_on_line.is_some() => return false,
            _ if is_deepest => Until::AnyWrap,
            Wrapping::AsNeeded => Until::WrapOfGroup,
            Wrapping::All => return true,
        };
        self.column += 1;
        let fits = self.fits(index + 1, until);
        self.column -= 1;
        !fits
    }

    /// Looks no further than one line's worth of steps.
    fn fits(&mut self, from: usize, until: Until) -> bool {
        if from < self.fits_until {
            return true;
        }
        let (mut column, mut depth, mut group_end) = (self.column, 0usize, None);
        let mut end = from;
        while let Some(&step) = self.steps.get(end) {
            match step {
                Step::Open(..) => depth += 1,
                Step::Close if depth == 0 => group_end = group_end.or(Some(end)),
                Step::Close => depth -= 1,
                Step::Wrap if group_end.is_some() || until == Until::AnyWrap => break,
                Step::Wrap if depth == 0 && until == Until::WrapOfGroup => break,
                // The space before a comment beside the code counts as little as the comment.
                Step::Spaces(_)
                    if matches!(self.steps.get(end + 1), Some(Step::Comment(_, Place::Beside))) =>
                {
                    break;
                }
                _ => {}
            }
            let Some(width) = step.width(self.text) else { break };
            column += width;
            if column > self.options.width {
                return false;
            }
            end += 1;
        }
        if until != Until::AnyWrap {
            self.fits_until = group_end.unwrap_or(end);
        }
        true
    }

    fn end_line(&mut self, blank: bool) {
        let remark = self.last_comment.take().filter(|&(_, end)| end == self.output.len());
        self.remarks.extend(remark.map(|(remark, _)| remark));
        for _ in 0..=usize::from(blank) {
            self.output.push_str(self.line_end);
            self.line += 1;
        }
        self.line_start = self.group.start;
        self.indent();
    }

    fn indent(&mut self) {
        let Start { levels, spaces } = self.line_start;
        (0..levels).for_each(|_| self.output.push_str(&self.options.indent));
        self.column = levels * self.level_width;
        self.spaces(spaces);
    }

    fn spaces(&mut self, count: usize) {
        self.output.extend(std::iter::repeat_n(' ', count));
        self.column += count;
    }

    fn prose(&mut self, prose: &str) {
        self.output.push_str(prose);
        if prose.contains(LINE_ENDS) {
            self.line += 1;
            self.column = 0;
        }
        self.column += columns(last_line(prose));
    }

    fn comment(&mut self, range: TextRange, place: Place) {
        let comment = &self.text[range];
        let has_one_line = !comment.contains(LINE_ENDS);
        if place == Place::Leading && !has_one_line {
            let before = last_line(&self.text[..range.start().into()]);
            let indent = &before[..before.len() - before.trim_ascii_start().len()];
            return self.block_comment(comment, indent);
        }
        let is_heading = self.output.ends_with("{ ") || self.output.ends_with("} ");
        if place != Place::Leading && has_one_line && !is_heading {
            let (offset, continues) = (self.output.len(), place == Place::Below);
            let remark = Remark { offset, line: self.line, column: self.column, continues };
            self.last_comment = Some((remark, offset + comment.len()));
        }
        self.prose(comment);
    }

    /// The further lines of a comment move with its first, if all are indented at least as far.
    fn block_comment(&mut self, comment: &str, old_indent: &str) {
        let lines = || comment.split_inclusive(LINE_ENDS);
        let is_blank = |line: &str| line.trim_ascii().is_empty();
        if !lines().skip(1).all(|line| is_blank(line) || line.starts_with(old_indent)) {
            return self.prose(comment);
        }
        for (index, line) in lines().enumerate() {
            if index == 0 || is_blank(line) {
                self.prose(line);
            } else {
                self.indent();
                self.prose(&line[old_indent.len()..]);
            }
        }
    }
}

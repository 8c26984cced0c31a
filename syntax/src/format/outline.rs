//! The layout of blocks, sections, fields and items.

use rowan::{TextRange, TextSize};

use super::layout::{Indent, Join, Layout, Part, Step, Wrapping, parts};
use super::{Options, columns};
use crate::SyntaxKind::*;
use crate::{Block, Field, Node, ast};

impl<'a> Layout<'a> {
    pub fn of_file(
        root: Node<'_>,
        text: &'a str,
        with_scenarios: bool,
        options: &'a Options,
    ) -> Vec<Step> {
        let mut layout = Layout::new(text, options);
        let fields =
            ast::File(root).block(Block::Info).into_iter().flat_map(ast::BlockNode::fields);
        let semantics = fields.filter(|node| node.field() == Field::Semantics);
        layout.is_finite =
            semantics.flat_map(ast::FieldNode::value).any(|it| it.text() == "Finite");
        let mut end = TextSize::new(0);
        let kept = ast::File(root).scenarios_keyword().filter(|_| !with_scenarios);
        let is_kept =
            |part: &Part<'_>| kept.is_some_and(|it| it.range().start() < part.range.end());
        for block in parts(root).filter(|part| part.kind == BlockNode && !is_kept(part)) {
            layout.joined(Join::BlankLine, block);
            end = block.range.end();
        }
        // Other tools read what follows MAIN, such as the `//#!SYNTCOMP` trailer.
        let rest = TextRange::new(end, root.range().end());
        let is_empty = text[rest].trim_ascii().is_empty();
        layout.steps.push(if is_empty { Step::Line { blank: false } } else { Step::Prose(rest) });
        layout.steps
    }

    /// A block or a section.
    pub fn braced(&mut self, node: Node<'_>) {
        let (mut previous, mut follows_one_liner) = (None, false);
        for part in parts(node) {
            let is_first = previous == Some(LBrace);
            let one_liner = part.element.into_node().filter(|&node| self.stays_on_line(part, node));
            match part.kind {
                _ if let Some(section) = one_liner => {
                    let join = if follows_one_liner { Join::Line } else { Join::BlankLine };
                    self.gap(if is_first { Join::FirstLine } else { join }, part.gap);
                    self.one_liner(section);
                }
                BlockKeyword(_) | SectionKeyword(_) => self.part(part),
                LBrace => {
                    self.joined(Join::Space, part);
                    self.open(Indent::Nested, Wrapping::All);
                }
                RBrace if is_first && !self.has_comment(part.gap) => {
                    self.close();
                    self.part(part);
                }
                RBrace => {
                    self.close_block(if is_first { Join::FirstLine } else { Join::Line }, part)
                }
                _ if is_first => self.joined(Join::FirstLine, part),
                Semicolon => self.joined(Join::TightOrKept, part),
                SectionNode => self.joined(Join::BlankLine, part),
                _ => self.joined(Join::Line, part),
            }
            (previous, follows_one_liner) = (Some(part.kind), one_liner.is_some());
        }
    }

    /// Whether this is a list of signals or imports that the author gave one line, and that fits there.
    fn stays_on_line(&self, part: Part<'_>, node: Node<'_>) -> bool {
        let room = self.options.width.saturating_sub(columns(&self.options.indent));
        part.kind == SectionNode
            && node.child(Signal).or(node.child(Import)).is_some()
            && self.ends_line(part.gap)
            && !self.ends_line(part.range)
            && self.width_of(|layout| layout.one_liner(node)).is_some_and(|width| width <= room)
    }

    fn one_liner(&mut self, section: Node<'_>) {
        for part in parts(section) {
            let is_tight = matches!(part.kind, SectionKeyword(_) | Semicolon);
            self.joined(if is_tight { Join::Tight } else { Join::Space }, part);
        }
    }

    /// Closes a nested group, with the comments before `closer` still in it.
    pub fn close_block(&mut self, join: Join, closer: Part<'_>) {
        self.comments(join, closer.gap);
        self.close();
        self.steps.push(Step::Line { blank: false });
        self.part(closer);
    }

    pub fn field(&mut self, node: Node<'_>) {
        let longest = Field::ALL.map(|field| field.keyword().len()).into_iter().max().unwrap_or(0);
        let parts: Vec<Part<'_>> = parts(node).collect();
        let [keyword, colon, ref value @ ..] = parts[..] else { return };
        self.open(Indent::Hanging, Wrapping::All);
        self.part(keyword);
        self.joined(Join::Tight, colon);
        if let Some(&first) = value.first() {
            self.pad_before(first, longest - usize::from(keyword.range.len()));
            self.gap(Join::Space, first.gap);
            self.open(Indent::Aligned, Wrapping::AsNeeded);
            self.part(first);
            for pair in value.windows(2) {
                let join = match (pair[0].kind, pair[1].kind) {
                    (_, Comma | Semicolon) => Join::Tight,
                    (Comma, _) if keyword.kind == FieldKeyword(Field::Tags) => Join::Wrap,
                    // SyFCo refuses `Mealy, Strict`.
                    (Comma, _) => Join::Tight,
                    _ => Join::Space,
                };
                self.joined(join, pair[1]);
            }
            self.close();
        }
        self.close();
    }

    /// Spaces that put `part` into a column, unless a comment is in the way.
    fn pad_before(&mut self, part: Part<'_>, spaces: usize) {
        if !self.has_comment(part.gap) {
            self.pad(spaces);
        }
    }

    pub fn formula_item(&mut self, node: Node<'_>) {
        self.open(Indent::Hanging, Wrapping::All);
        let has_title = node.token(Colon).is_some();
        for part in parts(node) {
            match part.element.into_node() {
                Some(_) if has_title => self.joined(Join::Wrap, part),
                // Further lines are indented, so that each item stands out.
                Some(chain) if part.kind == Chain => self.chain(chain, true),
                _ => self.joined(Join::Tight, part),
            }
        }
        self.close();
    }

    pub fn signal(&mut self, node: Node<'_>) {
        self.open(Indent::Hanging, Wrapping::All);
        for (index, part) in parts(node).enumerate() {
            let is_spaced = index > 0 && matches!(part.kind, Name | Colon | Bounds);
            let join = if is_spaced { Join::Space } else { Join::Tight };
            self.without_wrapping(|layout| layout.joined(join, part));
        }
        self.close();
    }

    /// A component, or one of its bindings.
    pub fn component(&mut self, node: Node<'_>) {
        self.open(Indent::Hanging, Wrapping::All);
        for (index, part) in parts(node).enumerate() {
            let join = match part.kind {
                _ if index == 0 => Join::Tight,
                Semicolon => Join::Tight,
                Name | String | Bindings => Join::SpaceOrKept,
                _ => Join::Space,
            };
            self.joined(join, part);
        }
        self.close();
    }

    /// A parameter or a definition.
    pub fn definition(&mut self, node: Node<'_>) {
        let clauses = || node.child_nodes().filter(|child| child.kind() == Clause);
        let is_table =
            clauses().nth(1).is_some() || clauses().any(|clause| guard(clause).is_some());
        let guards = clauses().filter_map(|clause| self.aligned_width(guard(clause)?));
        let guard_width = guards.max().unwrap_or(0);
        self.open(Indent::Hanging, Wrapping::All);
        let mut previous = None;
        for part in parts(node) {
            let join = match part.kind {
                Name | Arguments | Semicolon => Join::Tight,
                Equals => Join::Space,
                _ if !is_table => Join::Wrap,
                _ if previous == Some(Equals) => Join::FirstLine,
                _ => Join::Line,
            };
            self.gap(join, part.gap);
            match part.element.into_node() {
                Some(clause) if part.kind == Clause => self.clause(clause, guard_width),
                _ => self.part(part),
            }
            previous = Some(part.kind);
        }
        self.close();
    }

    /// The width of a guard, unless it is too long for others to align with.
    fn aligned_width(&self, guard: Part<'_>) -> Option<usize> {
        let start = 3 * columns(&self.options.indent);
        self.width_of(|layout| layout.part(guard))
            .filter(|width| start + width <= self.options.deepest_column())
    }

    fn clause(&mut self, node: Node<'_>, guard_width: usize) {
        let [guard, colon, value] = parts(node).collect::<Vec<_>>()[..] else {
            return parts(node).for_each(|value| self.part(value));
        };
        self.open(Indent::Hanging, Wrapping::All);
        if let Some(width) = self.aligned_width(guard) {
            self.without_wrapping(|layout| layout.part(guard));
            self.pad_before(colon, guard_width - width);
        } else {
            self.part(guard);
        }
        self.joined(Join::Space, colon);
        self.joined(Join::Wrap, value);
        self.close();
    }

    /// An enum that is written on one line stays there if it fits.
    pub fn enumeration(&mut self, node: Node<'_>) {
        let start = 2 * columns(&self.options.indent);
        let fits = || {
            self.width_of(|layout| layout.variants(node, None))
                .is_some_and(|width| start + width <= self.options.width)
        };
        let is_table = self.ends_line(node.range()) || !fits();
        let names = node.child_nodes().filter_map(|variant| variant.child(Name));
        let widths = names.map(|name| usize::from(name.range().len()));
        let widest = widths.filter(|&width| width <= self.options.deepest_column()).max();
        if is_table {
            self.variants(node, Some(widest.unwrap_or(0)));
        } else {
            self.without_wrapping(|layout| layout.variants(node, None));
        }
    }

    /// With the width of a column of names, each variant gets a line.
    fn variants(&mut self, node: Node<'_>, name_width: Option<usize>) {
        self.open(Indent::Hanging, Wrapping::All);
        let mut previous = None;
        for part in parts(node) {
            let join = match (part.kind, previous, name_width) {
                (EnumKeyword | Semicolon, ..) => Join::Tight,
                (Variant, Some(Equals), Some(_)) => Join::FirstLine,
                (Variant, _, Some(_)) => Join::Line,
                (Variant, Some(Variant), None) => {
                    self.pad_before(part, 1);
                    Join::Space
                }
                _ => Join::Space,
            };
            self.gap(join, part.gap);
            match part.element.into_node() {
                Some(variant) if part.kind == Variant => self.variant(variant, name_width),
                _ => self.part(part),
            }
            previous = Some(part.kind);
        }
        self.close();
    }

    fn variant(&mut self, node: Node<'_>, name_width: Option<usize>) {
        let [name, colon, ref patterns @ ..] = parts(node).collect::<Vec<_>>()[..] else { return };
        let Some(&first) = patterns.first() else { return };
        self.part(name);
        self.joined(Join::Tight, colon);
        self.pad_before(first, name_width.unwrap_or(0).saturating_sub(name.range.len().into()));
        self.gap(Join::Space, first.gap);
        self.list(patterns);
    }
}

fn guard(clause: Node<'_>) -> Option<Part<'_>> {
    parts(clause).next().filter(|_| clause.token(Colon).is_some())
}

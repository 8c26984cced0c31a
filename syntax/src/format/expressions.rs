//! The layout of expressions.

use super::layout::{Indent, Join, Layout, Part, Step, Wrapping, parts};
use crate::SyntaxKind::*;
use crate::{Element, Node, Op, ast, with_stack};

impl Layout<'_> {
    /// A part without the gap before it.
    pub fn part(&mut self, part: Part<'_>) {
        let node = match part.element {
            Element::Token(_) if part.kind == String => {
                return self.steps.push(Step::Prose(part.range));
            }
            Element::Node(node) if !matches!(part.kind, Name | NameRef | Literal) => node,
            _ => return self.code(part.range),
        };
        with_stack(|| match part.kind {
            BlockNode | SectionNode => self.braced(node),
            FieldNode => self.field(node),
            FormulaItem | Import => self.formula_item(node),
            Component | Binding => self.component(node),
            Signal => self.signal(node),
            Parameter | Definition => self.definition(node),
            Enum => self.enumeration(node),
            Chain => self.chain(node, false),
            Prefix | Big => self.prefixes(node, Indent::Hanging),
            Steps | Index | Size | Bounds => self.without_wrapping(|layout| layout.unwrapped(node)),
            _ => self.bracketed(node),
        });
    }

    /// A line ends after an operator, or before it where the author began a line with one.
    pub fn chain(&mut self, node: Node<'_>, is_indented: bool) {
        let parts: Vec<Part<'_>> = parts(node).collect();
        let links = || parts[1..].chunks_exact(2).map(|link| (link[0], link[1]));
        let operators_lead = links()
            .map(|(operator, operand)| (self.ends_line(operator.gap), self.ends_line(operand.gap)))
            .find(|&(before, after)| before || after)
            .is_some_and(|(_, after)| !after);
        let is_list = is_junction(node);
        let is_aligned = is_list && !is_indented;
        self.open(if is_aligned { Indent::Aligned } else { Indent::Hanging }, wrapping(&parts));
        for (index, &part) in parts.iter().enumerate() {
            if index > 0 {
                let is_operator = index % 2 == 1;
                let other_side = parts[if is_operator { index + 1 } else { index - 1 }].gap;
                let wraps = is_operator == operators_lead && !self.ends_line(other_side);
                self.gap(if wraps { Join::Wrap } else { Join::SpaceOrKept }, part.gap);
            }
            match part.element.into_node() {
                // In `a && b || c`, the lines of the two chains must not start in one column.
                Some(inner) if part.kind == Chain => with_stack(|| self.chain(inner, is_list)),
                // The next operand must not look like a part of this one.
                Some(inner) if matches!(part.kind, Prefix | Big) && index == 0 && !is_aligned => {
                    with_stack(|| self.prefixes(inner, Indent::HangingTwice))
                }
                _ => self.part(part),
            }
        }
        self.close();
    }

    /// A run of prefix and big operators. It wraps after the last binders.
    fn prefixes(&mut self, node: Node<'_>, indent: Indent) {
        fn inner<'a>(node: &Node<'a>) -> Option<Node<'a>> {
            node.child_nodes().last().filter(|operand| matches!(operand.kind(), Prefix | Big))
        }
        let run: Vec<Node<'_>> = std::iter::successors(Some(node), inner).collect();
        let last_big = run.iter().rposition(|node| node.kind() == Big);
        let mut groups = 1;
        // `X !p` would no longer show that the author may have meant PSL's `X! p`.
        let is_finite = self.is_finite;
        let is_psl =
            |node| ast::Prefix::cast(node).is_some_and(|it| it.psl_mark(is_finite).is_some());
        self.open(indent, Wrapping::All);
        for (index, &node) in run.iter().enumerate() {
            let parts: Vec<Part<'_>> = parts(node).collect();
            let [operator, ref brackets @ .., operand] = parts[..] else { continue };
            self.part(operator);
            brackets.iter().for_each(|&brackets| self.joined(Join::Tight, brackets));
            let join = match &self.text[operator.range] {
                _ if Some(index) == last_big => Join::Wrap,
                _ if is_psl(node) => Join::Tight,
                "!" if index > 0 && is_psl(run[index - 1]) => Join::Space,
                "!" => Join::Tight,
                _ => Join::SpaceOrKept,
            };
            self.gap(join, operand.gap);
            if index + 1 == run.len() {
                self.part(operand);
            } else if join == Join::Wrap || join != Join::Tight && self.ends_line(operand.gap) {
                self.open(Indent::Hanging, Wrapping::All);
                groups += 1;
            }
        }
        (0..groups).for_each(|_| self.close());
    }

    /// `r[i + 1]`, `|s|`, `0..7` and the `[1:3]` of an operator.
    fn unwrapped(&mut self, node: Node<'_>) {
        let parts: Vec<Part<'_>> = parts(node).collect();
        let is_padded = match node.kind() {
            Steps => self.needs_padding(parts[1]),
            // Two bars side by side would be `||`.
            Size => {
                self.text[parts[1].range].starts_with('|')
                    || self.text[parts[1].range].ends_with('|')
            }
            _ => false,
        };
        let is_plain = node.child_nodes().all(|bound| matches!(bound.kind(), NameRef | Literal));
        self.part(parts[0]);
        for (index, pair) in parts.windows(2).enumerate() {
            let at_edge = index == 0 || index + 2 == parts.len();
            let at_colon = pair[0].kind == Colon || pair[1].kind == Colon;
            let at_dots = node.kind() == Bounds;
            let is_spaced = at_edge && is_padded || (at_colon || at_dots) && !is_plain;
            self.joined(if is_spaced { Join::Space } else { Join::Tight }, pair[1]);
        }
    }

    /// SyFCo takes the `[` of an operator and a sign directly after it for one token.
    fn needs_padding(&self, first: Part<'_>) -> bool {
        first.kind != Strong && self.text[first.range].starts_with(['!', '&', '|', '+', '*', '('])
    }

    /// Parentheses, calls, sets, binders and the arguments of a definition. The content lines up
    /// after the opening bracket, or is an indented block if the author began it on a new line.
    /// A closing bracket that has its own line keeps it.
    fn bracketed(&mut self, node: Node<'_>) {
        let parts: Vec<Part<'_>> = parts(node).collect();
        let (callee, rest) = parts.split_at(usize::from(node.kind() == Call));
        let [opener, ref content @ .., closer] = *rest else { return };
        callee.iter().for_each(|&callee| self.part(callee));
        self.gap(Join::Tight, opener.gap);
        let Some(&first) = content.first() else {
            self.part(opener);
            return self.joined(Join::Tight, closer);
        };
        let is_padded = match node.kind() {
            Binders => self.needs_padding(first),
            // After `(`, SyFCo expects these two signs to be the start of `(+)` and `(*)`.
            Paren | Call => self.text[first.range].starts_with(['+', '*']),
            _ => false,
        };
        let edge = if is_padded { Join::Space } else { Join::Tight };
        if self.ends_line(first.gap) {
            self.open(Indent::Line, Wrapping::All);
            self.part(opener);
            self.open(Indent::Nested, Wrapping::All);
            self.gap(Join::FirstLine, first.gap);
        } else if self.ends_line(closer.gap) {
            self.open(Indent::Aligned, Wrapping::All);
            self.part(opener);
            self.gap(edge, first.gap);
            self.open(Indent::Aligned, Wrapping::All);
        } else {
            self.part(opener);
            self.gap(edge, first.gap);
            self.list(content);
            return self.joined(edge, closer);
        }
        self.list(content);
        self.close_block(Join::Line, closer);
        self.close();
    }

    /// Parts with `,` or `..` between them, without the gap before the first.
    pub fn list(&mut self, parts: &[Part<'_>]) {
        if let [only] = parts {
            return self.part(*only);
        }
        self.open(Indent::Aligned, wrapping(parts));
        self.part(parts[0]);
        for pair in parts.windows(2) {
            let comma_leads = self.ends_line(pair[0].gap) && !self.has_comment(pair[0].gap);
            let join = match (pair[0].kind, pair[1].kind) {
                (_, Comma) => Join::Tight,
                (_, DotDot) => Join::Space,
                (Comma, _) if comma_leads => Join::Line,
                _ => Join::Wrap,
            };
            self.joined(join, pair[1]);
        }
        self.close();
    }
}

/// Whether the operands of a chain are equals, like the entries of a list.
fn is_junction(chain: Node<'_>) -> bool {
    chain
        .child_tokens()
        .next()
        .is_some_and(|token| matches!(token.kind(), Operator(Op::And | Op::Or)))
}

/// Many names and numbers fill their lines; larger operands get a line each.
fn wrapping(parts: &[Part<'_>]) -> Wrapping {
    let is_atom = |node: Node<'_>| matches!(node.kind(), Name | NameRef | Literal | Index);
    let is_small = |node: Node<'_>| {
        is_atom(node) || matches!(node.kind(), Prefix | Paren) && node.child_nodes().all(is_atom)
    };
    let mut operands = parts.iter().filter_map(|part| part.element.into_node());
    if operands.all(is_small) { Wrapping::AsNeeded } else { Wrapping::All }
}

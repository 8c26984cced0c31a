//! What the refactorings share: copying code out of an item, and replacing code in one.

use rustc_hash::FxHashMap;
use tlsf_syntax::{Edit, Element, Node, Op, Parse, SyntaxKind, TextRange, TextSize, ast};

use super::insertion::Line;
use super::piece::{Form, LONGEST, Piece, Slot};
use super::shape::{self, Owner, Step};
use crate::Analysis;
use crate::db::{Database, Db, File, Item};
use crate::hir::lower::{Expr, ExprId, ItemBody, LocalId, SourceMap, body, source_map};
use crate::hir::resolve::{Global, resolve};
use crate::hir::types::is_sound;
use crate::source::Entry;

/// A larger item is generated code, and reading it again on each cursor move would take too long.
const LARGEST_ITEM: usize = 256 << 10;

/// An item without errors. Its ranges count from its start.
pub(super) struct View<'a> {
    pub analysis: &'a Analysis,
    pub db: &'a dyn Db,
    pub entry: Entry,
    pub body: &'a ItemBody,
    pub map: &'a SourceMap,
    pub text: &'a str,
    pub parents: Vec<Option<ExprId>>,
    owner: Owner,
}

/// What stands for some of the names in a copy.
#[derive(Default)]
pub(super) struct Substitution {
    /// For a variable that is bound inside the copy, its new name.
    pub variables: FxHashMap<LocalId, Piece>,
    pub globals: FxHashMap<Global, Piece>,
}

/// A definition that a refactoring adds.
pub(super) struct Addition<'a> {
    pub name: &'a str,
    pub edits: Vec<Edit>,
    pub steps: Vec<Step>,
}

impl<'a> View<'a> {
    /// The item that holds a selection, and the selection in it without the blanks at its ends.
    pub fn around(
        analysis: &'a Analysis,
        db: &'a dyn Db,
        range: TextRange,
    ) -> Option<(View<'a>, TextRange)> {
        let selected = analysis.slice(range).trim_start();
        let code = selected.trim_end().trim_end_matches(';').trim_end();
        let range = TextRange::at(range.end() - TextSize::of(selected), TextSize::of(code));
        let entry = analysis.source.entry_at(range.start())?;
        let view = View::of(analysis, db, entry.item, Owner::Edited)?;
        entry.range.contains_range(range).then(|| (view, range - entry.range.start()))
    }

    pub fn of(
        analysis: &'a Analysis,
        db: &'a dyn Db,
        item: Item,
        owner: Owner,
    ) -> Option<View<'a>> {
        let entry = analysis.source.entry(item).filter(|it| !it.section.names_files())?;
        let errors = analysis.parse().errors();
        let next = errors.partition_point(|error| error.range.start() < entry.range.start());
        let has_slip = errors.get(next).is_some_and(|it| it.range.start() < entry.range.end());
        let text = analysis.slice(entry.range);
        if text.len() > LARGEST_ITEM || has_slip || !is_sound(db, item) {
            return None;
        }
        let (body, map) = (body(db, item), source_map(db, item));
        Some(View { analysis, db, entry, body, map, text, parents: shape::parents(body), owner })
    }

    pub fn global(&self, id: ExprId) -> Option<Global> {
        let (Expr::Global(name) | Expr::Callee(name)) = self.body.expr(id) else { return None };
        resolve(self.db, self.entry.item)[name.0 as usize]
    }

    pub fn parent(&self, id: ExprId) -> Option<ExprId> {
        self.parents[id.0 as usize]
    }

    /// The indentation of the line on which an expression starts.
    pub fn indent(&self, id: ExprId) -> &'a str {
        Line::at(self.analysis.text(), self.map.expr(id).range.start() + self.entry.range.start())
            .indent
    }

    /// A use of one of the item's variables, under this name.
    pub fn variable(&self, local: LocalId, name: &str) -> Piece {
        Piece::atom(name, Step::Use(self.owner, local))
    }

    /// An expression without the parentheses around it, as it is written but for the substitution.
    pub fn copy(&self, id: ExprId, substitution: &Substitution) -> Option<Piece> {
        let whole = self.map.expr(id).range;
        let (mut steps, mut edits, mut length) = (Vec::new(), Vec::new(), 0);
        for (part, expr) in self.body.subtree(id) {
            let piece = match expr {
                Expr::Local(local) => substitution.variables.get(&local),
                _ => self.global(part).and_then(|global| substitution.globals.get(&global)),
            };
            if let Some(piece) = piece {
                length += piece.text.len();
                if part == id || length > LONGEST {
                    return piece.clone().unless_too_long().filter(|_| part == id);
                }
                steps.extend_from_slice(&piece.steps);
                edits.push(self.edit(part, piece.clone()));
                continue;
            }
            shape::push(&mut steps, self.body, self.owner, expr);
            if let Expr::Member { local, .. } | Expr::Interval { local, .. } = expr
                && let Some(renamed) = substitution.variables.get(&local)
            {
                edits.push(Edit::replace(self.map.local(local).name, &renamed.text));
            }
        }
        edits.iter_mut().for_each(|edit| edit.range -= whole.start());
        let text = Edit::apply_all(&edits, &self.text[whole]);
        Piece { text, form: self.form(id), steps }.unless_too_long()
    }

    pub fn form(&self, id: ExprId) -> Form {
        let prefix = |id: ExprId| match self.body.expr(id) {
            Expr::Unary(..) if self.text[self.map.expr(id).range].starts_with('|') => None,
            Expr::Unary(op, operand)
            | Expr::Steps { op, operand, .. }
            | Expr::Big { op, operand, .. } => Some((op, operand)),
            _ => None,
        };
        let Some((op, mut operand)) = prefix(id) else {
            return if let Expr::Binary(op, ..) = self.body.expr(id) {
                Form::Infix(op)
            } else {
                Form::Closed
            };
        };
        let is_bare = |id| !self.map.expr(id).is_parenthesised();
        while let Some((_, inner)) = prefix(operand).filter(|_| is_bare(operand)) {
            operand = inner;
        }
        let has_infix = is_bare(operand) && matches!(self.body.expr(operand), Expr::Binary(..));
        if has_infix { Form::Infix(op) } else { Form::Prefix(op) }
    }

    fn slot(&self, id: ExprId) -> Slot {
        if self.map.expr(id).is_parenthesised() { Slot::Free } else { self.bare_slot(id) }
    }

    /// The place of an expression, if it had no parentheses.
    pub fn bare_slot(&self, id: ExprId) -> Slot {
        match self.parent(id).map(|parent| self.body.expr(parent)) {
            // In `X (x + y) == 0`, the parentheses keep the `X` from being ambiguous.
            Some(Expr::Binary(..)) if self.is_in_stepped_comparison(id) => Slot::AfterPrefix,
            Some(Expr::Binary(op, left, _)) if left == id => Slot::LeftOf(op),
            Some(Expr::Binary(op, ..)) => Slot::RightOf(op),
            Some(Expr::Member { .. }) => Slot::RightOf(Op::In),
            Some(Expr::Interval { .. }) => Slot::RightOf(Op::Less),
            Some(Expr::Index { bus, .. }) if bus == id => Slot::Closed,
            Some(
                Expr::Unary(_, operand) | Expr::Steps { operand, .. } | Expr::Big { operand, .. },
            ) if operand == id => Slot::AfterPrefix,
            _ => Slot::Free,
        }
    }

    /// Whether it is an operand of a comparison that follows `X` or `Y` without parentheses.
    fn is_in_stepped_comparison(&self, mut id: ExprId) -> bool {
        while let Some(parent) = self.parent(id) {
            match self.body.expr(parent) {
                Expr::Binary(op, ..)
                    if op.level() <= Op::In.level()
                        && !self.map.expr(parent).is_parenthesised() =>
                {
                    id = parent
                }
                Expr::Unary(op, operand) | Expr::Steps { op, operand, .. } => {
                    return operand == id && matches!(op, Op::Next | Op::Previous);
                }
                _ => return false,
            }
        }
        false
    }

    /// Puts a piece in place of an expression, inside the parentheses that this has.
    fn edit(&self, id: ExprId, piece: Piece) -> Edit {
        self.spaced(self.map.expr(id).range, piece.fitted(self.slot(id)).text)
    }

    /// Keeps the ends of new text from joining the tokens beside them.
    fn spaced(&self, range: TextRange, mut text: String) -> Edit {
        let joins = |left: Option<char>, right: Option<char>| {
            let is_word = |c: char| c.is_ascii_alphanumeric() || "_@'".contains(c);
            let is_sign = |c: char| "&|!<>=+-*/%~".contains(c);
            left.zip(right)
                .is_some_and(|(l, r)| is_word(l) && is_word(r) || is_sign(l) && is_sign(r))
        };
        if joins(self.text[..range.start().into()].chars().next_back(), text.chars().next()) {
            text.insert(0, ' ');
        }
        if joins(text.chars().next_back(), self.text[range.end().into()..].chars().next()) {
            text.push(' ');
        }
        Edit::replace(range, text)
    }

    /// The edits of the file that put a piece in place of an expression; `None` unless the result
    /// reads as it is meant to. Comments that the piece lacks move in front of it.
    pub fn replace(
        &self,
        id: ExprId,
        piece: Piece,
        added: Option<Addition<'_>>,
    ) -> Option<Vec<Edit>> {
        let meant = shape::of_item(self.body, Some((id, &piece.steps)));
        let span = self.map.expr(id);
        let other_edits = added.as_ref().map_or(&[][..], |added| &added.edits);
        let lost = |range| self.lost_comments(range, &piece, other_edits);
        let gap = |comment: &str| match comment.starts_with("//") {
            true => format!("{comment}\n{}", self.indent(id)),
            false => format!("{comment} "),
        };
        let moved: String = lost(span.range).into_iter().map(gap).collect();
        // The parentheses around the old expression go, where nothing needs them.
        let is_tidied = piece.form == Form::Closed && lost(span.outer).is_empty();
        let candidates = [
            (is_tidied && span.is_parenthesised()).then(|| (span.outer, piece.clone())),
            Some((span.range, piece.clone().fitted(self.slot(id)))),
            Some((span.range, piece.clone().parenthesised())),
        ];
        candidates.into_iter().flatten().find_map(|(range, piece)| {
            let mut edit = self.spaced(range, moved.clone() + &piece.text);
            edit.range += self.entry.range.start();
            let edits = [&[edit], other_edits].concat();
            self.reads_as(&edits, &meant, added.as_ref()).then_some(edits)
        })
    }

    /// The comments in a range that none of the new text has.
    fn lost_comments(&self, range: TextRange, piece: &Piece, edits: &[Edit]) -> Vec<&'a str> {
        let texts = edits.iter().map(|edit| &edit.text).chain([&piece.text]);
        let lines: Vec<&str> = texts.flat_map(|text| text.lines()).map(str::trim_end).collect();
        let is_kept = |comment: &str| {
            let mut parts = comment.lines().map(str::trim);
            let has = |line: &str, part| {
                if comment.starts_with("//") { line.ends_with(part) } else { line.contains(part) }
            };
            parts.all(|part| lines.iter().any(|line| has(line, part)))
        };
        let inside = self.entry.item.tree(self.db).root().descendants_in(range);
        let tokens = inside.filter_map(Element::into_token);
        tokens
            .filter(|it| it.kind() == SyntaxKind::Comment && range.contains_range(it.range()))
            .map(|comment| comment.text())
            .filter(|comment| !is_kept(comment))
            .collect()
    }

    /// Parses the result of the edits, and compares the items that they touch with their shapes.
    fn reads_as(&self, edits: &[Edit], meant: &[Step], added: Option<&Addition<'_>>) -> bool {
        self.db.check_cancelled();
        let (old, old_text) = (self.analysis.parse(), self.analysis.text());
        let mut ordered: Vec<&Edit> = edits.iter().collect();
        ordered.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
        let (mut text, mut parse) = (old_text.to_string(), None::<Parse>);
        for edit in ordered.into_iter().rev() {
            text.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
            parse = Some(parse.as_ref().unwrap_or(old).edited(&text, edit.range));
        }
        let Some(parse) = parse.filter(|new| new.errors().len() <= old.errors().len()) else {
            return false;
        };
        let scratch = Database::default();
        let has_shape = |node: Node<'_>, meant: &[Step]| {
            let body = body(
                &scratch,
                Item::new(
                    &scratch,
                    parse.tree().subtree(node),
                    self.entry.section,
                    File::builder().new(&scratch),
                ),
            );
            !body.broken && shape::are_alike(shape::of_item(body, None), meant.to_vec())
        };
        let mut items: Vec<_> = parse.file().sections().flat_map(ast::SectionNode::items).collect();
        if let Some(added) = added {
            let is_added =
                |item: &ast::Item<'_>| item.name().is_some_and(|it| it.text() == added.name);
            let new = items.iter().position(is_added).map(|position| items.remove(position));
            if !new.is_some_and(|new| has_shape(new.node(), &added.steps)) {
                return false;
            }
        }
        let entries = &self.analysis.source.entries;
        let position = entries.partition_point(|it| it.range.start() < self.entry.range.start());
        items.len() == entries.len() && has_shape(items[position].node(), meant)
    }
}

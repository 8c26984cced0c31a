//! Reads a formula back in plain English, in its author's names and calls.
//!
//! Each operator has one wording. A sentence takes an operand only where it cannot be grouped in
//! another way; any other operand is an entry of an indented list.

#[cfg(test)]
mod tests;
mod wording;

use tlsf_syntax::{Op, Section, TextRange};

use crate::Analysis;
use crate::db::FileInput;
use crate::hir::lower::{Expr, ExprId, ItemBody, ItemKind, SourceMap, body, source_map};
use crate::source::Entry;
use wording::relation;

/// Nobody reads more in a hover. The first also bounds the depth of the recursion.
const MOST_EXPRESSIONS: u32 = 300;
const MOST_LINES: usize = 32;

impl Analysis {
    /// The formula at this place, or the largest part around it that is short enough to be read.
    /// Code stands in backticks, and the entries of a list start with `- `.
    pub(crate) fn in_english(&self, entry: Entry, place: TextRange) -> Option<String> {
        let (body, map) = (body(&self.db, entry.item), source_map(&self.db, entry.item));
        if body.broken {
            return None;
        }
        let finite = FileInput::get(&self.db).finite(&self.db);
        let is_formula = matches!(body.kind, ItemKind::Formula(_));
        // A definition may be imported by a finite file.
        let reader =
            Reader { analysis: self, entry, body, map, finite, endless: is_formula && !finite };
        let around = Vec::from_iter(map.exprs_around(place - entry.range.start()));
        let (root, moment) = match (&body.kind, entry.section) {
            (&ItemKind::Formula(root), Section::Require | Section::Assert) => {
                (root, Moment::Always)
            }
            (&ItemKind::Formula(root), _) => (root, Moment::Start),
            _ => {
                let root = *around.last()?;
                let is_value = body.clauses().iter().any(|clause| clause.value == root);
                if !is_value || reader.is_fact(root) {
                    return None;
                }
                (root, Moment::Any)
            }
        };
        if let Some(whole) = reader.text(root, moment) {
            return Some(whole);
        }
        let parts = around.iter().take_while(|&&id| reader.is_short(id));
        let parts = Vec::from_iter(parts.filter(|&&id| !reader.is_fact(id)));
        let part = parts.into_iter().rev().find_map(|&id| reader.text(id, Moment::Any))?;
        Some(format!(
            "The item is too long to read back. This is the part around the cursor:\n\n{part}"
        ))
    }
}

/// The steps that a formula is about.
#[derive(Clone, Copy, PartialEq)]
enum Moment {
    Start,
    Always,
    /// The words before it have said which, and it calls that step "then".
    Any,
}

/// Words that may end by pointing to a list.
struct Phrase {
    words: String,
    list: Vec<Phrase>,
}

impl Phrase {
    fn of(words: String) -> Phrase {
        Phrase { words, list: Vec::new() }
    }

    /// An opening reaches to the end of the phrase, so such a phrase is never followed by words.
    fn after(self, opening: &str) -> Phrase {
        Phrase { words: format!("{opening}, {}", self.words), ..self }
    }

    fn write_list(&self, depth: usize, lines: &mut Vec<String>) {
        for entry in &self.list {
            let colon = if entry.list.is_empty() { "" } else { ":" };
            lines.push(format!("{}- {}{colon}", "  ".repeat(depth), entry.words));
            entry.write_list(depth + 1, lines);
        }
    }
}

/// Its methods fail if a quotation would be cut, since it could then stand for another formula.
struct Reader<'a> {
    analysis: &'a Analysis,
    entry: Entry,
    body: &'a ItemBody,
    map: &'a SourceMap,
    finite: bool,
    /// The traces are known to be infinite.
    endless: bool,
}

impl Reader<'_> {
    fn is_short(&self, id: ExprId) -> bool {
        let mut first = std::iter::successors(Some(id), |&id| self.body.first_operand(id));
        first.all(|part| id.0 - part.0 < MOST_EXPRESSIONS)
    }

    fn text(&self, id: ExprId, moment: Moment) -> Option<String> {
        if !self.is_short(id) || self.body.subtree(id).any(|(_, expr)| expr == Expr::Missing) {
            return None;
        }
        let phrase = self.phrase(id, moment)?;
        let (first, rest) = phrase.words.split_at(1);
        let end = if phrase.list.is_empty() { "." } else { ":" };
        let mut lines = vec![format!("{}{rest}{end}", first.to_uppercase())];
        phrase.write_list(0, &mut lines);
        if lines.len() <= MOST_LINES { Some(lines.join("\n")) } else { None }
    }

    fn phrase(&self, id: ExprId, moment: Moment) -> Option<Phrase> {
        match (moment, self.body.expr(id)) {
            (_, Expr::Big { op: op @ (Op::BigAnd | Op::BigOr), binders, operand })
                if op == Op::BigAnd || moment != Moment::Always =>
            {
                let quantifier = if op == Op::BigAnd { "every" } else { "some" };
                let mut phrase = self.phrase(operand, moment)?;
                for &binder in self.body.list(binders).iter().rev() {
                    let (Expr::Member { local, .. } | Expr::Interval { local, .. }) =
                        self.body.expr(binder)
                    else {
                        return None;
                    };
                    let (name, range) = (&self.body.local(local).name, self.quote(binder)?);
                    phrase = phrase.after(&format!("for {quantifier} `{name}` with {range}"));
                }
                Some(phrase)
            }
            (Moment::Any, _) => self.untimed(id),
            (Moment::Start, Expr::Binary(op @ (Op::And | Op::Or), ..))
                if self.state(id).is_none() =>
            {
                self.junction(id, op, moment)
            }
            (Moment::Start, Expr::Unary(Op::Globally, operand)) => {
                self.phrase(operand, Moment::Always)
            }
            (Moment::Start, Expr::Unary(Op::Finally, operand)) => {
                Some(self.phrase(operand, Moment::Any)?.after("in some step"))
            }
            (Moment::Start, _) => Some(self.untimed(id)?.after("at the start")),
            (Moment::Always, Expr::Binary(Op::Implies, premise, conclusion))
                if let Some(premise) = self.state(premise) =>
            {
                Some(self.phrase(conclusion, Moment::Any)?.after(&format!("whenever {premise}")))
            }
            (Moment::Always, _) => match self.recurrence(id) {
                Some(words) => Some(Phrase::of(words)),
                None => Some(self.phrase(id, Moment::Any)?.after("in every step")),
            },
        }
    }

    /// A formula that is no big operator, as seen from the step that is called "then".
    fn untimed(&self, id: ExprId) -> Option<Phrase> {
        if let Some(words) = self.clause(id) {
            return Some(Phrase::of(words));
        }
        let pointing = |words, operands: &[ExprId]| self.pointing(words, operands, Moment::Any);
        match self.body.expr(id) {
            Expr::Unary(Op::Not, operand) => pointing("this is false".to_owned(), &[operand]),
            Expr::Unary(_, operand) | Expr::Steps { operand, .. } => {
                pointing(format!("this holds {}", self.timing(id)?), &[operand])
            }
            Expr::Binary(op @ (Op::And | Op::Or), ..) => self.junction(id, op, Moment::Any),
            Expr::Binary(Op::Implies, premise, conclusion)
                if let Some(premise) = self.state(premise) =>
            {
                Some(self.phrase(conclusion, Moment::Any)?.after(&format!("if {premise}")))
            }
            Expr::Binary(op, left, right) => {
                let clauses = match op {
                    Op::Equivalent => self.state(left).zip(self.clause(right)),
                    _ => self.literal(left).zip(self.literal(right)),
                };
                match clauses {
                    Some((left, right)) => Some(Phrase::of(relation(op, &left, &right)?)),
                    None => pointing(
                        relation(op, "the first holds", "the second holds")?,
                        &[left, right],
                    ),
                }
            }
            _ => None,
        }
    }

    fn pointing(&self, words: String, operands: &[ExprId], moment: Moment) -> Option<Phrase> {
        let list = operands.iter().map(|&operand| self.phrase(operand, moment));
        Some(Phrase { words, list: list.collect::<Option<_>>()? })
    }

    fn junction(&self, id: ExprId, op: Op, moment: Moment) -> Option<Phrase> {
        let words = if op == Op::And { "all of these hold" } else { "at least one of these holds" };
        self.pointing(words.to_owned(), &self.chain(id, op), moment)
    }

    /// A state, perhaps with the steps in which it holds.
    fn clause(&self, id: ExprId) -> Option<String> {
        let (Some(timing), Expr::Unary(op, operand) | Expr::Steps { op, operand, .. }) =
            (self.timing(id), self.body.expr(id))
        else {
            return self.state(id);
        };
        if let (Op::Globally, Expr::Unary(..)) = (op, self.body.expr(id))
            && let Some(words) = self.recurrence(operand)
        {
            return Some(words);
        }
        Some(format!("{} {timing}", self.subject(operand, op)?))
    }

    /// A state under a temporal operator, if it is clear which of the two has the wider scope, or
    /// if that does not matter.
    fn subject(&self, id: ExprId, temporal: Op) -> Option<String> {
        let (all, any) = (self.group(id, Op::And), self.group(id, Op::Or));
        self.literal(id).or(match temporal {
            Op::Next | Op::Previous => all.or(any),
            Op::Finally | Op::Once => all.map(|all| all + " together").or(any),
            _ => all,
        })
    }

    /// `F p` in every step.
    fn recurrence(&self, id: ExprId) -> Option<String> {
        let (true, Expr::Unary(Op::Finally, operand)) = (self.endless, self.body.expr(id)) else {
            return None;
        };
        Some(format!("{} again and again", self.subject(operand, Op::Finally)?))
    }

    /// A condition on one step that takes a few words.
    fn state(&self, id: ExprId) -> Option<String> {
        if let Expr::Unary(Op::Not, operand) = self.body.expr(id)
            && let Some(members) = self.members(operand, Op::And)
        {
            let all = if members.len() == 2 { "both" } else { "all" };
            return Some(format!("{} do not {all} hold", wording::joined(&members, Op::And)));
        }
        self.literal(id).or_else(|| self.group(id, Op::And)).or_else(|| self.group(id, Op::Or))
    }

    fn group(&self, id: ExprId, op: Op) -> Option<String> {
        let verb = if op == Op::And { "hold" } else { "holds" };
        Some(format!("{} {verb}", wording::joined(&self.members(id, op)?, op)))
    }

    /// The quotations of a chain of literals.
    fn members(&self, id: ExprId, op: Op) -> Option<Vec<String>> {
        let chain = self.chain(id, op);
        if chain.len() < 2 {
            return None;
        }
        chain.into_iter().map(|member| self.literal(member).and(self.quote(member))).collect()
    }

    fn chain(&self, id: ExprId, op: Op) -> Vec<ExprId> {
        let (mut members, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match self.body.expr(id) {
                Expr::Binary(inner, left, right) if inner == op => pending.extend([right, left]),
                _ => members.push(id),
            }
        }
        members
    }

    fn literal(&self, id: ExprId) -> Option<String> {
        let (fact, verb) = match self.body.expr(id) {
            Expr::Unary(Op::Not, operand) => (operand, "is false"),
            _ => (id, "holds"),
        };
        if self.is_fact(fact) { Some(format!("{} {verb}", self.quote(fact)?)) } else { None }
    }

    /// A name, a call or a comparison: what is quoted, and not put into words.
    fn is_fact(&self, id: ExprId) -> bool {
        match self.body.expr(id) {
            Expr::Unary(op, _) | Expr::Binary(op, ..) | Expr::Big { op, .. } => {
                !(Op::Not..=Op::Triggered).contains(&op)
            }
            Expr::Steps { .. } => false,
            _ => true,
        }
    }

    fn timing(&self, id: ExprId) -> Option<String> {
        let (op, strong, bounds) = match self.body.expr(id) {
            Expr::Unary(op, _) => (op, false, &[][..]),
            Expr::Steps { op, strong, bounds, .. } => (op, strong, self.body.list(bounds)),
            _ => return None,
        };
        let bounds = bounds.iter().map(|&bound| self.quote(bound)).collect::<Option<Vec<_>>>()?;
        wording::timing(op, &bounds, wording::End::of(strong, self.finite, self.endless))
    }

    fn quote(&self, id: ExprId) -> Option<String> {
        let text = self.analysis.quotation(self.entry.item, self.map.expr(id).range);
        if text.ends_with('…') { None } else { Some(format!("`{text}`")) }
    }
}

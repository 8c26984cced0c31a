//! The operators, keywords and templates of expressions.

use tlsf_syntax::{Fixity, Op, Section, is_past_letter};

use super::expected::{Expected, Fit, SET, result_of};
use super::reader::{Open, Reader, is_big};
use super::{Completion, CompletionKind, Cursor};
use crate::db::FileInput;
use crate::hir::resolve::GlobalKind;
use crate::hir::types::TypeShape;

/// The forms with steps: label, snippet and meaning.
const STEPS: [(&str, &str, &str); 3] = [
    ("X[n]", "X[${1:2}] $0", "The operand holds `n` steps from now."),
    ("F[n:m]", "F[${1:0}:${2:2}] $0", "The operand holds in some step from `n` to `m`."),
    ("G[n:m]", "G[${1:0}:${2:2}] $0", "The operand holds in every step from `n` to `m`."),
];

const STRONG_NEXT: &str = "There is a next step, and the operand holds in it.";
const OTHERWISE: &str = "The guard that holds when no other does.";
const INTERVAL: &str = "Binds a variable to each number between the bounds.";
const MEMBER: &str = "Binds a variable to each element of the set, in ascending order.";
const RANGE: &str =
    "The numbers from the first to the last, in steps as from the first to the second.";

impl<'a> Cursor<'a> {
    /// What can start an operand, apart from names.
    pub(super) fn operand_starts(
        &self,
        reader: &Reader<'a>,
        expected: Expected,
    ) -> Vec<(Fit, Completion)> {
        let in_pattern = expected == Expected::Pattern;
        let ([variable], bound) = (self.new_variables(reader), self.likely_bound());
        let interval = format!("${{1:0}} <= ${{2:{variable}}} < ${{3:{bound}}}");
        let mut found = Vec::new();
        let mut offer = |shape: TypeShape, completion: Completion| {
            found.extend(expected.fit(shape).map(|fit| (fit, completion)));
        };
        if expected == Expected::Binder {
            offer(TypeShape::NAT, template(&interval, INTERVAL));
            offer(TypeShape::NAT, template(&format!("${{1:{variable}}} IN ${{2:set}}"), MEMBER));
        }
        if reader.is_at_clause_start() {
            let snippet = (!self.is_before(':')).then(|| "otherwise : $0".into());
            let keyword = Completion::new("otherwise", CompletionKind::Keyword);
            offer(TypeShape::FORMULA, Completion { snippet, ..keyword.explained(OTHERWISE) });
        }
        for value in ["true", "false"] {
            offer(TypeShape::FORMULA, Completion::new(value, CompletionKind::Keyword));
        }
        for op in self.operators(reader).filter(|op| op.fixity() == Fixity::Prefix) {
            if !is_big(op) {
                offer(result_of(op), operator(op));
            } else if !in_pattern {
                offer(result_of(op), big_operator(op, &interval));
            }
        }
        if FileInput::get(self.db).finite(self.db) {
            let strong = Completion::new("X[!]", CompletionKind::Operator);
            offer(TypeShape::FORMULA, strong.explained(STRONG_NEXT));
        }
        if !in_pattern {
            for (label, snippet, meaning) in STEPS {
                offer(
                    TypeShape::FORMULA,
                    Completion { label: label.into(), ..template(snippet, meaning) },
                );
            }
            let range = template(&format!("{{${{1:0}}, ${{2:1}} .. ${{3:{bound} - 1}}}}"), RANGE);
            offer(SET, Completion { filter: Some("range".into()), ..range });
        }
        found
    }

    /// The words that can follow an operand.
    pub(super) fn infix_operators(&self, reader: &Reader<'a>) -> Vec<Completion> {
        let innermost = reader.open.iter().rfind(|open| !matches!(open, Open::Operator { .. }));
        let fits = |op: &Op| match innermost {
            Some(&Open::Binder { comparisons, .. }) => comparisons == 0 && *op == Op::In,
            Some(Open::Index(_) | Open::Steps | Open::Bars) => false,
            _ => reader.section.holds_formulas() || reader.section == Section::Definitions,
        };
        let infix = self.operators(reader).filter(|op| op.fixity() != Fixity::Prefix);
        infix.filter(fits).map(operator).collect()
    }

    /// Those that are worth completing: big ones, and words that the file does not use as names.
    fn operators(&self, reader: &Reader<'a>) -> impl Iterator<Item = Op> {
        Op::ALL.iter().copied().filter(move |&op| {
            let symbol = op.symbol();
            let is_word = symbol.starts_with(|c: char| c.is_ascii_alphabetic());
            is_big(op) || is_word && !(is_past_letter(symbol) && self.is_taken(reader, symbol))
        })
    }

    fn is_taken(&self, reader: &Reader<'a>, name: &str) -> bool {
        self.analysis.scope().value(name).is_some()
            || reader.variables.iter().any(|variable| variable.text() == name)
    }

    pub(super) fn new_variables<const COUNT: usize>(&self, reader: &Reader<'a>) -> [String; COUNT] {
        let usual = ["i", "j", "k", "l", "m", "p", "q"].map(String::from).into_iter();
        let all = usual.chain((1..).map(|number| format!("index{number}")));
        let mut free = all.filter(|name| !self.is_taken(reader, name));
        std::array::from_fn(|_| free.next().expect("the names do not end"))
    }

    /// Most loops run up to the first parameter.
    fn likely_bound(&self) -> &'a str {
        let parameter = self.globals().find(|global| global.kind == GlobalKind::Parameter);
        parameter.map_or("2", |global| global.name(self.db))
    }
}

fn operator(op: Op) -> Completion {
    let completion = Completion::new(op.symbol(), CompletionKind::Operator);
    Completion { detail: Some(op.info().name.into()), ..completion.explained(op.info().doc) }
}

/// The operand comes in parentheses, since the variable is bound only in the next one.
fn big_operator(op: Op, binder: &str) -> Completion {
    let head = format!("{}[{binder}]", op.symbol());
    Completion {
        snippet: Some(format!("{head} ($0)")),
        filter: op.info().spellings.last().map(|word| word.to_ascii_lowercase()),
        detail: Some(op.info().name.into()),
        ..template(&head, op.info().doc)
    }
}

/// Labelled with its own text.
fn template(snippet: &str, meaning: &str) -> Completion {
    let completion = Completion::new(super::without_tab_stops(snippet), CompletionKind::Template);
    Completion { snippet: Some(snippet.into()), ..completion.explained(meaning) }
}

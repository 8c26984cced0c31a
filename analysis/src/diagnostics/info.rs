//! Checks the fields of INFO.

use tlsf_syntax::{Block, Edit, Field, Parse, SyntaxKind, TextRange, ast, nearest};

use crate::diagnostics::diagnostic::{Code, Diagnostic};
use crate::hir::info::{field, words};
use tlsf_ltl::specification::{Machine, Semantics};
use tlsf_ltl::wording::{excerpt, listed};

/// The fields that a file must have, each with a value to start from.
pub(crate) const REQUIRED: [(Field, &str); 4] = [
    (Field::Title, "\"\""),
    (Field::Description, "\"\""),
    (Field::Semantics, "Mealy"),
    (Field::Target, "Mealy"),
];

pub(crate) fn check(parse: &Parse, found: &mut Vec<Diagnostic>) {
    let Some(block) = parse.file().block(Block::Info) else {
        return found.extend(missing_block(parse));
    };
    for node in block.fields() {
        let keyword = node.keyword().range();
        match field(parse, node.field()).map(|first| first.keyword().range()) {
            Some(first) if first != keyword => {
                let message = format!("{} is given twice", node.field().keyword());
                let diagnostic = Diagnostic::new(Code::DuplicateField, keyword, message)
                    .with_related(first, "first given here");
                found.push(
                    diagnostic
                        .with_fix("Remove the second field", [Edit::replace(node.0.range(), "")]),
                );
            }
            _ if matches!(node.field(), Field::Semantics | Field::Target) => {
                found.extend(bad_semantics(node))
            }
            _ => {}
        }
    }
    let missing: Vec<_> =
        REQUIRED.into_iter().filter(|&(name, _)| field(parse, name).is_none()).collect();
    let hides_fields = ast::is_broken(block.0) || block.0.token(SyntaxKind::RBrace).is_none();
    if let Some(keyword) = block.keyword().filter(|_| !missing.is_empty() && !hides_fields) {
        let names = listed(missing.iter().map(|(name, _)| name.keyword()));
        let last = block
            .fields()
            .last()
            .map(|node| node.0.range())
            .or(block.0.token(SyntaxKind::LBrace).map(|brace| brace.range()));
        let edit = Edit::insert(last.unwrap_or(keyword.range()).end(), field_lines(&missing));
        let diagnostic =
            Diagnostic::new(Code::MissingField, keyword.range(), format!("INFO lacks {names}"));
        found.push(diagnostic.with_fix(format!("Add {names}"), [edit]));
    }
}

fn field_lines(fields: &[(Field, &str)]) -> String {
    fields
        .iter()
        .map(|(name, value)| format!("\n  {:13}{value}", format!("{}:", name.keyword())))
        .collect()
}

fn missing_block(parse: &Parse) -> Option<Diagnostic> {
    let first = parse.file().blocks().next().filter(|_| !parse.skipped_text())?;
    let message = "the file lacks `INFO { ... }` with TITLE, DESCRIPTION, SEMANTICS and TARGET";
    let edit =
        Edit::insert(first.0.range().start(), format!("INFO {{{}\n}}\n\n", field_lines(&REQUIRED)));
    let range = first.0.tokens().next().map_or(TextRange::default(), |token| token.range());
    Some(Diagnostic::new(Code::MissingField, range, message).with_fix("Add INFO", [edit]))
}

fn bad_semantics(node: ast::FieldNode<'_>) -> Option<Diagnostic> {
    let problem = |text: &str| match node.field() {
        Field::Target => text.parse::<Machine>().err(),
        _ => text.parse::<Semantics>().err(),
    };
    let text = excerpt(&words(node));
    let message = problem(&text)?;
    let Some(range) = node.value_range() else {
        let message = format!("{} needs a value, such as `Mealy`", node.field().keyword());
        return Some(Diagnostic::new(Code::BadSemantics, node.0.range(), message));
    };
    Some(match respell(&text).filter(|meant| problem(meant).is_none()) {
        Some(meant) => Diagnostic::new(
            Code::BadSemantics,
            range,
            format!("TLSF writes `{meant}`, not `{text}`"),
        )
        .with_fix(format!("Change to `{meant}`"), [Edit::replace(range, meant)]),
        None => Diagnostic::new(Code::BadSemantics, range, message),
    })
}

/// `Mealy,Strict` for `Mealy_Strict`, `mealy strict` and `MealyStrict`.
fn respell(text: &str) -> Option<String> {
    const WORDS: [&str; 4] = ["Mealy", "Moore", "Strict", "Finite"];
    let spaced =
        WORDS.iter().fold(text.to_owned(), |text, word| text.replace(word, &format!(" {word}")));
    let parts = spaced.split(|c: char| !c.is_ascii_alphabetic()).filter(|part| !part.is_empty());
    let meant = |part| if WORDS.contains(&part) { Some(part) } else { nearest(part, WORDS) };
    Some(parts.map(meant).collect::<Option<Vec<_>>>()?.join(","))
}
